"""Which columns of a table hold the two ends and the weight."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.names import is_weight_name, known_ends, plain
from raymotif.io.options import ReadOptions
from raymotif.values import flag


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None

    @property
    def used(self) -> list[int]:
        return [column for column in self if column is not None]


def choose_columns(
    names: Sequence[str] | None, width: int, account: Account, banner: bool = False
) -> Columns:
    """`names` is the header, if there is one. `banner` is set where the file says that it has weights."""
    options = account.options
    labels = [*(names or ()), *[""] * (width - len(names or ()))]
    source, target, weight = (
        asked_column(option, labels, options)
        for option in ("source_column", "target_column", "weight_column")
    )
    asked = [column for column in (source, target, weight) if column is not None]
    if len(set(asked)) < len(asked):
        raise InputError("One column is chosen twice. Give each of the --…-column options its own column.")
    named_weights = [k for k, name in enumerate(labels) if is_weight_name(name) and k not in asked]
    known = known_ends(labels) or ()
    _check_unique([k for k in known if source is None or target is None], labels)
    # A column without a name under a header is usually an index, so it is taken last.
    order = dict.fromkeys([*known, *sorted(range(width), key=lambda k: not labels[k])])
    free = [k for k in order if k not in asked and k not in named_weights]
    guessed = [source, target].count(None)
    if len(free) < guessed:
        raise InputError(
            f"An edge needs two columns of ids, and the columns are: {described(labels)}. "
            "Check --delimiter, or give --source-column and --target-column."
        )
    source = free.pop(0) if source is None else source
    target = free.pop(0) if target is None else target

    if guessed == 2 and not known and plain(labels[source]) == "target":
        raise InputError("It has a target column but no source. Give --source-column and --target-column.")

    if options.ignores_weights:
        weight = None
    elif weight is None and named_weights:
        if len(named_weights) > 1:
            raise InputError("Several columns are named weight. Give --weight-column with a position.")
        weight = named_weights[0]
    elif weight is None and (options.weighted or (banner and free)):
        if not free:
            raise InputError("--weighted needs a third column, and there is none. Leave the option out.")
        weight = min(free, key=lambda k: (k < max(source, target), k))
    columns = Columns(source, target, weight)
    if guessed and names and not known and free:
        account.notices.append(
            f"The ends were taken from {described(labels, [source, target])}. "
            "To change that, give --source-column and --target-column."
        )
    _report(columns, labels, account)
    return columns


def asked_column(option: str, labels: list[str], options: ReadOptions) -> int | None:
    wanted = getattr(options, option)
    if wanted is None:
        return None
    if isinstance(wanted, str) and not wanted.isdecimal():
        for spell in (str, plain):
            found = [k for k, name in enumerate(labels) if name and spell(name) == spell(wanted)]
            if len(found) == 1:
                return found[0]
            _check_unique(found, labels)
    elif 1 <= int(wanted) <= len(labels):
        return int(wanted) - 1
    elif wanted in labels:
        return labels.index(wanted)
    raise InputError(
        f"There is no column {shown(wanted)} for {flag(option)}. "
        f"Give a name or a position from 1, out of: {described(labels)}."
    )


def _check_unique(columns: list[int], labels: list[str]) -> None:
    for column in columns:
        if [plain(name) for name in labels].count(plain(labels[column])) > 1:
            raise InputError(
                f"Several columns are named {shown(labels[column])}. "
                "Give --source-column, --target-column or --weight-column with a position."
            )


def _report(columns: Columns, labels: list[str], account: Account) -> None:
    for role, column in columns._asdict().items():
        if column is not None:
            account.read_as[role] = described(labels, [column])
    ignored = [k for k in range(len(labels)) if k not in columns.used]
    if ignored:
        notice = f"Ignored {described(labels, ignored)}."
        if columns.weight is None and not account.options.ignores_weights:
            notice += " The graph is unweighted. For weights, give --weighted or --weight-column."
        account.notices.append(notice)


def described(labels: list[str], columns: Sequence[int] | None = None) -> str:
    columns = range(len(labels)) if columns is None else columns
    parts = [f"column {k + 1}" + (f" ({shown(labels[k])})" if labels[k] else "") for k in columns[:8]]
    return ", ".join(parts) + (f" and {len(columns) - 8:,} more" if len(columns) > 8 else "")
