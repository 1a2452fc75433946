"""One release from end to end: check, read, measure, synthesise, write. A batch shares the last three."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import replace
from functools import cache, partial

from raymotif.errors import BudgetExhaustedError, InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, Reading
from raymotif.methods import method_named
from raymotif.releasing.intake import read_input, weight_unit, with_public_ids
from raymotif.releasing.request import RESAMPLING_METHOD, Listener, Request, public_options
from raymotif.releasing.result import Destination, Release, UnwrittenError
from raymotif.releasing.unfinished.finding import Paid, find_paid
from raymotif.releasing.unfinished.folder import GRAPH, MEASUREMENTS
from raymotif.releasing.unfinished.keep import Keep, keeping, state_folder
from raymotif.releasing.unfinished.marker import marked
from raymotif.releasing.unfinished.resuming import (
    UNRESUMABLE_METHOD,
    advising,
    destination_on_resuming,
    resume,
)
from raymotif.runtime.coordinator import Coordinator
from raymotif.runtime.hosting import running_coordinators
from raymotif.runtime.interrupts import exiting_on_termination, interrupts_held
from raymotif.runtime.jobs import discreet_driver
from raymotif.runtime.leniency import warnings_never_raise
from raymotif.runtime.start import preparing_ray
from raymotif.stored.ledger_file import LedgerLockedError
from raymotif.stored.made_graph import save_made_graph
from raymotif.stored.measurements import SavedMeasurements, save_measurements
from raymotif.stored.receipt import Receipt, finished, new_receipt

_NOT_PRIVATE = "--insecure-seed makes the noise predictable: this release is NOT private. Do not publish it."


def run_release(request: Request, listener: Listener) -> Release:
    @contextmanager
    def coordinator() -> Iterator[Coordinator]:
        with (
            running_coordinators(request.ray, listener.phase) as coordinators,
            coordinators.open(request.options, request.account, listener.phase) as opened,
        ):
            yield opened

    request.check_options()
    read = cache(partial(read_input, request, listener))
    with (
        exiting_on_termination(),
        warnings_never_raise(),
        keeping(request) as keep,
        advising(request, keep),
        discreet_driver(),
        preparing_ray(request.ray, request.options.method),
    ):
        if paid := find_paid(request, keep, listener, read):
            destination = destination_on_resuming(request, paid, keep)
            return complete(request, paid, coordinator(), destination, keep, listener)
        request.check()
        reading = with_public_ids(request, read(), listener)
        read.cache_clear()  # with pseudonyms, it is a second copy
        return complete(request, reading, coordinator(), request.destination, keep, listener)


def complete(
    request: Request,
    start: Reading | Paid,
    coordinating: AbstractContextManager[Coordinator],
    destination: Destination | None,
    keep: Keep,
    listener: Listener,
) -> Release:
    """From the private graph, or from wherever an earlier run stopped, to the written release."""
    if isinstance(start, Paid):
        resume(request, start, keep, listener)
        if isinstance(start.work, Release):
            release = start.work
        else:
            with coordinating as coordinator:
                coordinator.adopt(start.work.measurements)
                release = _kept(synthesise(coordinator, start.vertices, start.work.receipt), keep)
        release = replace(release, resumed_from=start.note.when if start.note else None)
    else:
        with coordinating as coordinator:
            release = _pay_and_make(coordinator, request, start, keep, listener)
    with marked(destination) if destination else nullcontext():
        release = write(release, destination, listener)
        keep.finished = True
        keep.discard()
    return release


def _pay_and_make(
    coordinator: Coordinator, request: Request, reading: Reading, keep: Keep, listener: Listener
) -> Release:
    """A request to stop waits until there is something to resume from, where there will soon be."""
    with ExitStack() as holding:
        if request.options.method != UNRESUMABLE_METHOD:
            holding.enter_context(interrupts_held(lambda: listener.phase("Keeping what is paid for first")))
        receipt = measure(coordinator, request, reading, keep, listener)
        if request.options.method == RESAMPLING_METHOD:
            _save(
                SavedMeasurements(coordinator.measurements(), reading.graph, receipt), request, keep, listener
            )
            holding.close()
        return _kept(synthesise(coordinator, reading.graph, receipt), keep)


def measure(
    coordinator: Coordinator, request: Request, reading: Reading, keep: Keep, listener: Listener
) -> Receipt:
    """Spend the budget. Returns the receipt so far."""
    options, graph = request.options, reading.graph
    unit = weight_unit(request, graph)
    private = _scaled(graph, 1 / unit).to_table()
    if not keep.begin():
        listener.notice(
            f"{state_folder()} cannot be written, so this release cannot resume if it is cut short. Set "
            "XDG_STATE_HOME to a folder that can."
        )
    try:
        charges = coordinator.measure(private, graph.attributes)
    except (BudgetExhaustedError, InputError, LedgerLockedError):  # the ledger has refused
        keep.spent = False
        keep.discard()
        raise
    receipt = new_receipt(
        charges=charges,
        epsilon=options.epsilon,
        delta=method_named(options.method).delta(options),
        method=options.method,
        motif=options.motif,
        private=options.insecure_seed is None,
        weighted=graph.weighted,
        weight_unit=unit,
        vertex_count=graph.vertex_count,
        vertex_source=reading.vertex_source,
        options=public_options(options),
        pseudonyms=request.pseudonyms is not None,
        public_attributes=[attribute.name for attribute in graph.attributes],
    )
    return receipt | keep.terms.extras


def synthesise(coordinator: Coordinator, vertices: LabelledGraph, receipt: Receipt) -> Release:
    synthesis = coordinator.synthesise()
    warnings = [*synthesis.warnings, *([] if receipt["private"] else [_NOT_PRIVATE])]
    return Release(
        vertices.labelling(_scaled(synthesis.graph, receipt["weight_unit"])),
        finished(receipt, {**synthesis.details, "warnings": warnings}),
    )


def write(release: Release, destination: Destination | None, listener: Listener) -> Release:
    if destination is None:
        return release
    listener.phase("Writing")
    try:
        return destination.save(release)
    except InputError as error:  # it is no longer true that nothing is lost
        raise UnwrittenError(str(error), release) from None


def _save(saved: SavedMeasurements, request: Request, keep: Keep, listener: Listener) -> None:
    keep.put(MEASUREMENTS, lambda path: save_measurements(saved, path, True))
    if request.save_measurements is not None:
        try:
            save_measurements(saved, request.save_measurements, request.force)
        except InputError as error:
            listener.notice(
                f"The measurements were NOT saved. They are paid for, so the release goes on. {error}"
            )


def _kept(release: Release, keep: Keep) -> Release:
    with interrupts_held():
        keep.put(GRAPH, partial(save_made_graph, release.graph, release.receipt))
    return release


def _scaled(graph: Graph, factor: float) -> Graph:
    """A copy that owns its arrays, since those from Ray's store end with Ray. A 0/1 graph stays as it is."""
    weights = graph.weights * (factor if graph.weighted else 1)
    return Graph(graph.vertex_count, graph.sources.copy(), graph.targets.copy(), weights, graph.weighted)
