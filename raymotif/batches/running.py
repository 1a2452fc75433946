"""A batch from end to end: check every release, then run what is left side by side."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

from raymotif.batches.admission import LANE_BYTES, MemoryGate, lane_count
from raymotif.batches.manifest import Entry, entry_from, read_manifest
from raymotif.batches.outcome import Outcome, failure
from raymotif.batches.steps import carry_out, prepare
from raymotif.batches.wording import in_manifest_words
from raymotif.errors import InputError
from raymotif.io.storage import Location
from raymotif.io.storage.locations import local_path
from raymotif.io.storage.overlap import check_apart, check_outside_parts
from raymotif.process.interrupts import exiting_on_termination, uninterrupted
from raymotif.process.warning_filters import warnings_never_raise
from raymotif.releasing.locking import lock_in_place
from raymotif.releasing.request import UNRESUMABLE_METHOD, Listener
from raymotif.runtime.redaction import redacted_driver
from raymotif.runtime.start import check_ray_choice, running_coordinators
from raymotif.values import whole_number


def run_batch(manifest: Location, ray: str | None, parallel: int | None, listener: Listener) -> list[Outcome]:
    """One outcome for each release, in the manifest's order. Only a fault of the whole batch is raised."""
    check_ray_choice(ray)
    if parallel is not None:
        parallel = whole_number("parallel", parallel, least=1)
    batch = _Batch(manifest, listener)
    with exiting_on_termination(), _alone(manifest, listener), warnings_never_raise(), redacted_driver():
        try:
            batch.check()
            if batch.unsettled():
                batch.run(ray, parallel)
        except (KeyboardInterrupt, SystemExit) as stop:
            stop.__notes__ = [batch.advice()]  # in place of that for one release
            raise
    return [outcome for _, outcome in sorted(batch.outcomes.items())]


class _Batch:
    def __init__(self, manifest: Location, listener: Listener) -> None:
        self._manifest, self._listener = manifest, listener
        rows = read_manifest(manifest)
        self._names = [_names(row, index) for index, row in enumerate(rows)]
        self._entries: dict[int, Entry] = {}
        self.outcomes: dict[int, Outcome] = {}
        for index, row in enumerate(rows):
            with self._failing_alone(index):
                self._entries[index] = entry_from(row, manifest)

    def unsettled(self) -> list[int]:
        return [index for index in self._entries if index not in self.outcomes]

    def advice(self) -> str:
        """How to go on after an interruption."""
        requests = [self._entries[index].request for index in self.unsettled()]
        starts_over = any(entry.request.start_over for entry in self._entries.values())
        first = "take `start_over = true` out of the manifest, and " if starts_over else ""
        advice = f"Any budget stays spent, but what it paid for is kept: {first}run the batch again to go on."
        if any(request.options.method == UNRESUMABLE_METHOD for request in requests):
            advice += " A release by the method paper that was under way cannot resume, and spends again."
        return advice

    def check(self) -> None:
        entries = self._entries.values()
        check_apart(
            [file for entry in entries for file in entry.request.files_written],
            [self._manifest, *(file for entry in entries for file in entry.request.files_read)],
        )
        check_outside_parts(
            [file for entry in entries for file in entry.request.files_made],
            [table for entry in entries for table in entry.request.tables],
        )
        for index, entry in self._entries.items():
            with self._failing_alone(index):
                if receipt := prepare(entry):
                    self.outcomes[index] = Outcome(*self._names[index], "skipped", receipt)

    def run(self, ray: str | None, parallel: int | None) -> None:
        stopping, waiting = threading.Event(), self.unsettled()
        with running_coordinators(ray, self._listener.phase, stopping) as coordinators:
            capacity = coordinators.capacity()
            lanes = 1 if ray == "off" else min(parallel or lane_count(capacity), len(waiting))
            gate = MemoryGate(max(1, capacity.memory_bytes - lanes * LANE_BYTES))

            def release(index: int) -> None:
                with self._failing_alone(index):
                    ending = carry_out(self._entries[index], coordinators, gate, self._listener_of(index))
                    self.outcomes[index] = Outcome(*self._names[index], *ending)

            _side_by_side(release, waiting, lanes, stopping)

    def _listener_of(self, index: int) -> Listener:
        name, listener = self._names[index][0], self._listener
        return Listener(
            lambda phase: listener.phase(f"{name}: {phase}"),
            lambda text: listener.notice(f"{name}: {in_manifest_words(text)}"),
        )

    @contextmanager
    def _failing_alone(self, index: int) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.outcomes[index] = failure(*self._names[index], error)


def _names(row: dict[str, Any], index: int) -> tuple[str, str]:
    return str(row.get("dataset") or f"release {index + 1}"), str(row.get("output", ""))


def _side_by_side(
    work: Callable[[int], None], items: Sequence[int], lanes: int, stopping: threading.Event
) -> None:
    if lanes == 1:  # in this thread, where Ctrl-C arrives
        for item in items:
            work(item)
        return
    threads = ThreadPoolExecutor(lanes)
    try:
        list(threads.map(work, items))
    finally:
        stopping.set()
        # A thread that outlived Ray would start another by itself, with none of our settings.
        with uninterrupted():
            threads.shutdown(cancel_futures=True)


@contextmanager
def _alone(manifest: Location, listener: Listener) -> Iterator[None]:
    """Keep a second run of this batch out, since both would pay for each release."""
    path = local_path(manifest)
    with ExitStack() as held:
        try:
            locked = path and lock_in_place(path, held)
        except BlockingIOError:
            raise InputError(
                f"Another process is running the batch {manifest}. Wait for it to end."
            ) from None
        if not locked:
            listener.notice(
                f"The manifest {manifest} cannot be locked, so a second run of this batch at the same time "
                "could pay again. Start only one, or keep the manifest writable on a disk with file locks."
            )
        yield
