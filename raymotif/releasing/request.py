"""What a caller asks of a release, and all that can be checked before the graph is read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from raymotif.errors import InputError
from raymotif.io import ReadOptions, storage
from raymotif.io.storage import Location
from raymotif.io.storage.locations import companions_of
from raymotif.io.storage.overlap import check_apart, check_outside_parts
from raymotif.options import ReleaseOptions
from raymotif.releasing.pseudonyms import check_key_place
from raymotif.releasing.result import Destination
from raymotif.runtime.start import check_lasting, check_ray_choice
from raymotif.stored.ledger import Account
from raymotif.strategies import method_named
from raymotif.values import flag, is_line, is_path

# The others' measurements are their output, or (paper) go on reading the private graph.
RESAMPLING_METHOD = "guided"
# Each of its steps reads the private graph and draws noise, so it has nothing to keep until it ends.
UNRESUMABLE_METHOD = "paper"
# The options of guided that play no part in measuring.
AFTER_MEASURING: tuple[str, ...] = ("repetitions", "steps", "edges", "unweighted_output")


@dataclass(frozen=True)
class Listener:
    """Hears of a release as it runs."""

    phase: Callable[[str], None] = lambda text: None
    notice: Callable[[str], None] = lambda text: None  # may come from private data: for the owner only


@dataclass(frozen=True, repr=False)
class Request:
    source: Any
    options: ReleaseOptions
    reading: ReadOptions = field(default_factory=ReadOptions)
    output: Location | None = None
    force: bool = False
    escape: bool = True
    ray: str | None = None
    ledger: Location | None = None
    dataset: str | None = None
    save_measurements: Location | None = None
    resume: bool = False
    start_over: bool = False
    pseudonyms: Location | None = None
    label: str | None = None
    unit_name: str | None = None

    @staticmethod
    def from_keywords(source: Any, keywords: Mapping[str, Any]) -> Request:
        """Sort the flat options of `raymotif.release` into their groups."""
        left = dict(keywords)

        def take(items: Iterable[Any]) -> dict[str, Any]:
            return {item.name: left.pop(item.name) for item in items if item.name in left}

        options, reading, own = (
            take(fields(ReleaseOptions)),
            take(fields(ReadOptions)),
            take(fields(Request)[3:]),
        )
        if left:
            raise InputError(f"A release has no option {min(left)!r}. `raymotif release --help` lists them.")
        return Request(source, ReleaseOptions(**options), ReadOptions(**reading), **own)

    @property
    def destination(self) -> Destination | None:
        return None if self.output is None else Destination(self.output, self.force, self.escape)

    @property
    def account(self) -> Account | None:
        if self.ledger is None and self.dataset is None:
            return None
        if self.ledger is None or self.dataset is None:
            raise InputError("--ledger and --dataset go together. Give both, or neither.")
        return Account.at(self.ledger, self.dataset)

    @property
    def tables(self) -> list[Any]:
        """The inputs that may be a folder of parts."""
        return [self.source, self.reading.vertices]

    @property
    def files_read(self) -> list[Location]:
        places = [self.source, *self.reading.inputs, self.pseudonyms]
        if account := self.account:
            places += [account.ledger, f"{account.ledger}-journal"]
        return [place for place in places if is_path(place)]

    @property
    def files_written(self) -> list[Location]:
        """The output and the saved measurements, with their companions, which writing them deletes."""
        places = [place for place in (self.output, self.save_measurements) if place is not None]
        for place in places:
            storage.check_location(place)
        return [file for place in places for file in (place, *companions_of(place))]

    @property
    def files_made(self) -> list[Location]:
        """The files written and the key of pseudonyms, which is made if it is not there."""
        return [*self.files_written, *([] if self.pseudonyms is None else [self.pseudonyms])]

    def check_options(self) -> None:
        """Refuse what is wrong without a look at any file's content."""
        check_ray_choice(self.ray)
        for name in ("force", "resume", "start_over"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{flag(name)} must be true or false, but is {getattr(self, name)!r}.")
        for name in ("label", "unit_name"):
            if (text := getattr(self, name)) is not None and not is_line(text):
                raise InputError(f"{flag(name)} must be one line of printable text, but is {text!r}.")
        if self.resume and self.start_over:
            raise InputError("--resume and --start-over contradict each other. Give only one.")
        if self.save_measurements is not None and self.options.method != RESAMPLING_METHOD:
            raise InputError(
                f"--method {self.options.method} has no measurements to save. Leave out --save-measurements, "
                f"or use --method {RESAMPLING_METHOD}."
            )
        if self.pseudonyms is not None:
            check_key_place(self.pseudonyms)
        check_apart(self.files_written, self.files_read)
        check_outside_parts(self.files_made, self.tables)
        for location in [*self.files_written, *([] if self.ledger is None else [self.ledger])]:
            check_lasting(location)

    def idle_notices(self, weighted: bool) -> list[str]:
        """A notice for each name that was given to something that is not there."""
        idle = {
            "--label has no effect without --ledger.": self.label is not None and self.ledger is None,
            "--unit-name has no effect, since the graph was read without weights.": (
                self.unit_name is not None and not weighted
            ),
        }
        return [notice for notice, applies in idle.items() if applies]

    def check_before_paying(self) -> None:
        """Refuse a new release whose files cannot be written, or whose budget is not there."""
        if self.destination:
            self.destination.check()
        if self.save_measurements is not None:
            if storage.exists(self.save_measurements) and not self.force:
                raise InputError(
                    f"{self.save_measurements} already exists. If it is from a release that was cut short, "
                    "`raymotif resample` finishes that for no more budget. Otherwise choose another name, "
                    "or give --force to overwrite it."
                )
            storage.check_writable(self.save_measurements, self.force)
        if account := self.account:
            account.check(self.options.epsilon, method_named(self.options.method).delta(self.options))


def public_options(options: ReleaseOptions) -> dict[str, Any]:
    """The options that a receipt may show: all but the seed."""
    return {name: value for name, value in options.to_json().items() if name != "insecure_seed"}
