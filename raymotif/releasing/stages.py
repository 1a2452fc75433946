"""One release from end to end: check, read, measure, synthesise, write. A batch shares the last three."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial

from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, Reading
from raymotif.process.interrupts import exiting_on_termination, interrupts_held
from raymotif.process.warning_filters import warnings_never_raise
from raymotif.releasing.checkpoint.facts import BatchFiles
from raymotif.releasing.checkpoint.folder import GRAPH, MEASUREMENTS, Checkpoint
from raymotif.releasing.checkpoint.store import CheckpointStore, State, open_store
from raymotif.releasing.intake import privacy_unit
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
from raymotif.releasing.starting import Start, find_start, take_up
from raymotif.runtime.coordinator import Coordinator
from raymotif.runtime.redaction import redacted_driver
from raymotif.runtime.start import preparing_ray, running_coordinators
from raymotif.stored.made_graph import MadeGraph, load_made_graph, save_made_graph
from raymotif.stored.measurements import SavedMeasurements, load_measurements, save_measurements
from raymotif.stored.receipt import Receipt, finished, new_receipt, with_unit_name
from raymotif.strategies import method_named

_NOT_PRIVATE = "--insecure-seed makes the noise predictable: this release is NOT private. Do not publish it."


def run_release(request: Request, listener: Listener) -> Release:
    """The release that is asked for, new or resumed, and written if it has an output."""

    @contextmanager
    def coordinator() -> Iterator[Coordinator]:
        with (
            running_coordinators(request.ray, listener.phase) as coordinators,
            coordinators.open(request.options, listener.phase) as opened,
        ):
            yield opened

    request.check_options()
    with (
        exiting_on_termination(),
        warnings_never_raise(),
        open_store(request) as store,
        redacted_driver(),
        preparing_ray(request.ray, request.options.method),
    ):
        start = find_start(store, BatchFiles(), listener)
        return complete(start, coordinator(), store, listener)


def complete(
    start: Start,
    coordinating: AbstractContextManager[Coordinator],
    store: CheckpointStore,
    listener: Listener,
) -> Release:
    """The written release, from the private graph or from wherever an earlier run stopped."""
    request, origin = store.request, start.origin
    if request.pseudonyms is not None:
        for notice in notices_about_key_place(request.pseudonyms, request.output):
            listener.notice(notice)
    if isinstance(origin, Checkpoint):
        take_up(origin, store, listener)
        release = _make_from(origin, coordinating, store)
    else:
        store.hold_room(origin.graph)
        with coordinating as coordinator:
            release = _pay_and_make(origin, coordinator, store, listener)
    store.free_room()
    release = write(release, start.destination, listener)
    store.finish()
    return release


def _make_from(
    checkpoint: Checkpoint, coordinating: AbstractContextManager[Coordinator], store: CheckpointStore
) -> Release:
    """The release that a checkpoint holds or leads to, kept."""
    work, note = checkpoint.work, checkpoint.note
    if isinstance(work, MadeGraph):
        made = Release(work.graph, work.receipt)
    else:
        with coordinating as coordinator:
            coordinator.adopt(work.measurements)
            made = synthesise(coordinator, work.vertices, work.receipt)
    receipt = with_unit_name(made.receipt, store.request.unit_name)
    release = Release(made.graph, receipt, resumed_from=note.when if note.began else None)
    is_kept = isinstance(work, MadeGraph) and receipt == work.receipt
    if not is_kept:
        _keep_graph(release, work.charge_id, store)
    return release


def _pay_and_make(
    reading: Reading, coordinator: Coordinator, store: CheckpointStore, listener: Listener
) -> Release:
    """A new release, kept. A request to stop waits for a checkpoint, if the method can have one."""
    request = store.request
    entry = ledger_entry(request, reading.graph)
    charge_id = entry.id if request.account else None
    with ExitStack() as holding:
        if request.options.method != UNRESUMABLE_METHOD:
            holding.enter_context(interrupts_held(lambda: listener.phase("Keeping what is paid for first")))
        receipt = measure(coordinator, request, reading, partial(pay, entry, store, listener))
        receipt = with_unit_name(receipt | store.run_key.extras, request.unit_name)
        if request.options.method == RESAMPLING_METHOD:
            saved = SavedMeasurements(coordinator.measurements(), reading.graph, receipt, charge_id)
            _keep_measurements(saved, store, listener)
            if store.state is State.RESUMABLE or not store.has_a_place:
                holding.close()
        release = synthesise(coordinator, reading.graph, receipt)
        _keep_graph(release, charge_id, store)
    return release


def measure(
    coordinator: Coordinator, request: Request, reading: Reading, paying: Callable[[], None]
) -> Receipt:
    """The receipt so far, once the budget is spent. `paying` is called just before the first noise."""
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
    """The synthetic graph and its finished receipt, from the measurements that the coordinator has."""
    synthesis = coordinator.synthesise()
    warnings = [*synthesis.warnings, *([] if receipt["private"] else [_NOT_PRIVATE])]
    public = {"singled_out": count_singled_out(vertices.attributes)} if vertices.attributes else {}
    return Release(
        vertices.labelling(_scaled(synthesis.graph, receipt["weight_unit"])),
        finished(receipt, {**public, **synthesis.details, "warnings": warnings}),
    )


def write(release: Release, destination: Destination | None, listener: Listener) -> Release:
    """The release with its receipt as it was written. A failure hands it back in an `UnwrittenError`."""
    if destination is None:
        return release
    listener.phase("Writing")
    try:
        return destination.save(release)
    except InputError as error:  # it is no longer true that nothing is lost
        raise UnwrittenError(str(error), release) from None


def _keep_measurements(saved: SavedMeasurements, store: CheckpointStore, listener: Listener) -> None:
    """Save them in the checkpoint, and where --save-measurements asks. A failure is only a notice."""
    request = store.request
    store.keep(MEASUREMENTS, lambda path: save_measurements(saved, path, True), load_measurements)
    if store.has_a_place and store.state is not State.RESUMABLE:
        listener.notice(
            "The measurements could not be kept, so the release cannot resume until its graph is made. A "
            "request to stop waits until then."
        )
    if request.save_measurements is not None:
        store.free_room(request.save_measurements)
        try:
            save_measurements(saved, request.save_measurements, request.force)
            load_measurements(request.save_measurements)
        except InputError as error:
            listener.notice(
                f"The measurements were NOT saved. They are paid for, so the release goes on. {error}"
            )


def _keep_graph(release: Release, charge_id: str | None, store: CheckpointStore) -> None:
    made = MadeGraph(release.graph, release.receipt, charge_id)
    with interrupts_held():
        store.keep(GRAPH, partial(save_made_graph, made), load_made_graph)


def _scaled(graph: Graph, factor: float) -> Graph:
    """A copy with any weights scaled. It owns its arrays, since those from Ray's store end with Ray."""
    weights = graph.weights * (factor if graph.weighted else 1)
    return Graph(graph.vertex_count, graph.sources.copy(), graph.targets.copy(), weights, graph.weighted)
