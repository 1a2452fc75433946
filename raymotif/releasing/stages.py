"""One release from end to end: check, read, measure, synthesise, write. A batch shares the last three."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import cache, partial

from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, Reading
from raymotif.releasing.checkpoint.advice import advising
from raymotif.releasing.checkpoint.finding import find_paid
from raymotif.releasing.checkpoint.folder import GRAPH, MEASUREMENTS
from raymotif.releasing.checkpoint.keep import Keep, keeping
from raymotif.releasing.checkpoint.leftovers import remove_marker, starting_over
from raymotif.releasing.checkpoint.paid import Paid
from raymotif.releasing.checkpoint.resuming import destination_on_resuming, resume
from raymotif.releasing.intake import privacy_unit, read_input, with_public_ids
from raymotif.releasing.paying import ledger_entry, pay
from raymotif.releasing.pseudonyms import notices_about_key_place
from raymotif.releasing.request import (
    RESAMPLING_METHOD,
    UNRESUMABLE_METHOD,
    Listener,
    Request,
    public_options,
)
from raymotif.releasing.result import Destination, Release, UnwrittenError
from raymotif.releasing.singling_out import count_singled_out
from raymotif.runtime.coordinator import Coordinator
from raymotif.runtime.hosting import running_coordinators
from raymotif.runtime.interrupts import exiting_on_termination, interrupts_held
from raymotif.runtime.jobs import discreet_driver
from raymotif.runtime.leniency import warnings_never_raise
from raymotif.runtime.start import preparing_ray
from raymotif.stored.made_graph import MadeGraph, load_made_graph, save_made_graph
from raymotif.stored.measurements import SavedMeasurements, load_measurements, save_measurements
from raymotif.stored.receipt import Receipt, finished, new_receipt, with_unit_name
from raymotif.strategies import method_named

_NOT_PRIVATE = "--insecure-seed makes the noise predictable: this release is NOT private. Do not publish it."


def run_release(request: Request, listener: Listener) -> Release:
    @contextmanager
    def coordinator() -> Iterator[Coordinator]:
        with (
            running_coordinators(request.ray, listener.phase) as coordinators,
            coordinators.open(request.options, listener.phase) as opened,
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
        start: Reading | Paid
        if paid := find_paid(request, keep, listener, read):
            start, destination = paid, destination_on_resuming(request, paid, keep)
        else:
            checked = starting_over(request, keep)
            checked.check()
            start, destination = with_public_ids(checked, read(), listener), request.destination
        read.cache_clear()  # it is a second copy with pseudonyms, and of no more use on resuming
        return complete(request, start, coordinator(), destination, keep, listener)


def complete(
    request: Request,
    start: Reading | Paid,
    coordinating: AbstractContextManager[Coordinator],
    destination: Destination | None,
    keep: Keep,
    listener: Listener,
) -> Release:
    """From the private graph, or from wherever an earlier run stopped, to the written release."""
    if request.pseudonyms is not None:
        for notice in notices_about_key_place(request.pseudonyms, request.output):
            listener.notice(notice)
    if isinstance(start, Paid):
        resume(request, start, keep, listener)
        release = _make_from(start, coordinating, request.unit_name)
        _keep_graph(release, start.charge_id, keep)
    else:
        keep.reserve(request, start.graph)
        with coordinating as coordinator:
            release = _pay_and_make(coordinator, request, start, keep, listener)
    keep.room.free_all()
    release = write(release, destination, listener)
    keep.finished = True
    keep.discard()
    if destination:
        remove_marker(destination.output)
    return release


def _make_from(
    paid: Paid, coordinating: AbstractContextManager[Coordinator], unit_name: str | None
) -> Release:
    if isinstance(paid.work, Release):
        release = paid.work
    else:
        with coordinating as coordinator:
            coordinator.adopt(paid.work.measurements)
            release = synthesise(coordinator, paid.vertices, paid.work.receipt)
    resumed_from = paid.note.when if paid.note and paid.began else None
    return Release(release.graph, with_unit_name(release.receipt, unit_name), resumed_from)


def _pay_and_make(
    coordinator: Coordinator, request: Request, reading: Reading, keep: Keep, listener: Listener
) -> Release:
    """A request to stop waits until there is something to resume from, where there will be."""
    entry = ledger_entry(request, reading.graph)
    charge_id = entry.id if request.account else None
    with ExitStack() as holding:
        if request.options.method != UNRESUMABLE_METHOD:
            holding.enter_context(interrupts_held(lambda: listener.phase("Keeping what is paid for first")))
        receipt = measure(coordinator, request, reading, partial(pay, request, entry, keep, listener))
        receipt = with_unit_name(receipt | keep.terms.extras, request.unit_name)
        if request.options.method == RESAMPLING_METHOD:
            saved = SavedMeasurements(coordinator.measurements(), reading.graph, receipt, charge_id)
            _save(saved, request, keep, listener)
            if keep.resumable or not keep.has_a_place:
                holding.close()
        release = synthesise(coordinator, reading.graph, receipt)
        _keep_graph(release, charge_id, keep)
    return release


def measure(
    coordinator: Coordinator, request: Request, reading: Reading, paying: Callable[[], None]
) -> Receipt:
    """Spend the budget, and return the receipt so far."""
    options, graph = request.options, reading.graph
    unit = privacy_unit(request, graph)
    charges = coordinator.measure(_scaled(graph, 1 / unit.weight).to_table(), graph.attributes, unit, paying)
    return new_receipt(
        charges=charges,
        epsilon=options.epsilon,
        delta=method_named(options.method).delta(options),
        method=options.method,
        motif=options.motif,
        private=options.insecure_seed is None,
        weighted=graph.weighted,
        unit=unit,
        vertex_count=graph.vertex_count,
        vertex_source=reading.vertex_source,
        options=public_options(options),
        pseudonyms=request.pseudonyms is not None,
        public_attributes=[attribute.name for attribute in graph.attributes],
    )


def synthesise(coordinator: Coordinator, vertices: LabelledGraph, receipt: Receipt) -> Release:
    synthesis = coordinator.synthesise()
    warnings = [*synthesis.warnings, *([] if receipt["private"] else [_NOT_PRIVATE])]
    public = {"singled_out": count_singled_out(vertices.attributes)} if vertices.attributes else {}
    return Release(
        vertices.labelling(_scaled(synthesis.graph, receipt["weight_unit"])),
        finished(receipt, {**public, **synthesis.details, "warnings": warnings}),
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
    keep.put(MEASUREMENTS, lambda path: save_measurements(saved, path, True), load_measurements)
    if keep.has_a_place and not keep.resumable:
        listener.notice(
            "The measurements could not be kept, so the release cannot resume until its graph is made. A "
            "request to stop waits until then."
        )
    if request.save_measurements is not None:
        keep.room.free(request.save_measurements)
        try:
            save_measurements(saved, request.save_measurements, request.force)
            load_measurements(request.save_measurements)
        except InputError as error:
            listener.notice(
                f"The measurements were NOT saved. They are paid for, so the release goes on. {error}"
            )


def _keep_graph(release: Release, charge_id: str | None, keep: Keep) -> None:
    made = MadeGraph(release.graph, release.receipt, charge_id)
    with interrupts_held():
        keep.put(GRAPH, partial(save_made_graph, made), load_made_graph)


def _scaled(graph: Graph, factor: float) -> Graph:
    """A copy that owns its arrays, since those from Ray's store end with Ray. A 0/1 graph stays as it is."""
    weights = graph.weights * (factor if graph.weighted else 1)
    return Graph(graph.vertex_count, graph.sources.copy(), graph.targets.copy(), weights, graph.weighted)
