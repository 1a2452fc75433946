"""One release from end to end: check, read, measure, synthesise, write."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from raymotif.errors import BudgetExhaustedError, InputError, RaymotifError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, Reading, read_graph
from raymotif.methods import method_named
from raymotif.methods.options import ReleaseOptions
from raymotif.privacy.real_values import MOST_TOTAL_WEIGHT
from raymotif.releasing.request import Listener, Request, public_options
from raymotif.releasing.result import Destination, Release, UnwrittenError
from raymotif.runtime.coordinator import Coordinator
from raymotif.runtime.hosting import running_coordinators
from raymotif.runtime.jobs import NOTICES_WITHHELD, discreet_errors, in_job
from raymotif.runtime.leniency import warnings_never_raise
from raymotif.stored.measurements import SavedMeasurements, save_measurements
from raymotif.stored.receipt import Receipt, finished, new_receipt

_NOT_PRIVATE = "--insecure-seed makes the noise predictable: this release is NOT private. Do not publish it."


def run_release(request: Request, listener: Listener) -> Release:
    request.check()
    reading = read_input(request, listener)
    with (
        warnings_never_raise(),
        running_coordinators(request.ray, listener.phase) as coordinators,
        coordinators.open(request.options, request.account, listener.phase) as coordinator,
    ):
        receipt = measure(coordinator, request, reading, listener)
        with already_paid():
            return write(synthesise(coordinator, reading.graph, receipt), request.destination, listener)


def read_input(request: Request, listener: Listener) -> Reading:
    """Read the private graph, and refuse one that cannot be released. Nothing is spent yet."""
    options = request.options
    for notice in method_named(options.method).idle_notices(options):
        listener.notice(notice)
    listener.phase("Reading the graph")
    with discreet_errors(request.source):
        reading = read_graph(request.source, request.reading)
        for notice in [NOTICES_WITHHELD] if in_job() else reading.notices:
            listener.notice(notice)
        _check_weights(reading.graph, _unit(request, reading.graph))
        if request.destination:
            request.destination.check(reading.graph.ids)
    check_possible(reading.graph.vertex_count, reading.graph.weighted, options)
    return reading


def check_possible(vertex_count: int, weighted: bool, options: ReleaseOptions) -> None:
    if vertex_count < 2:
        raise InputError("The graph has a single vertex, so there is nothing to release. Check the input.")
    if refusal := method_named(options.method).forecast(vertex_count, weighted, options).refusal:
        raise InputError(refusal)


def measure(
    coordinator: Coordinator,
    request: Request,
    reading: Reading,
    listener: Listener,
    extras: Mapping[str, Any] | None = None,
) -> Receipt:
    """Spend the budget, and save the measurements if asked to. Returns the receipt so far, with `extras`."""
    options, graph = request.options, reading.graph
    unit = _unit(request, graph)
    try:
        charges = coordinator.measure(_scaled(graph, 1 / unit).to_table())
    except RaymotifError as error:
        if request.account and not isinstance(error, InputError | BudgetExhaustedError):
            error.args = (f"{error} The ledger may hold this release's charge: see `raymotif ledger show`.",)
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
    ) | dict(extras or {})
    if request.save_measurements is not None:
        saved = SavedMeasurements(coordinator.measurements(), graph, receipt)
        try:
            save_measurements(saved, request.save_measurements, request.force)
        except InputError as error:
            listener.notice(
                f"The measurements were NOT saved. They are paid for, so the release goes on. {error}"
            )
    return receipt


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


@contextmanager
def already_paid() -> Iterator[None]:
    try:
        yield
    except RaymotifError as error:
        error.args = (f"{error} The budget stays spent, but any saved measurements can be used again.",)
        raise


def _unit(request: Request, graph: Graph) -> float:
    return request.reading.weight_unit if graph.weighted else 1.0


def _check_weights(graph: Graph, unit: float) -> None:
    if graph.weights.sum() > MOST_TOTAL_WEIGHT * unit:
        raise InputError(
            f"The weights add up to more than {MOST_TOTAL_WEIGHT:.0e} times --weight-unit ({unit:g}), which "
            "is too fine a unit for exact noise. Raise --weight-unit to the size of change you must protect."
        )


def _scaled(graph: Graph, factor: float) -> Graph:
    """A copy that owns its arrays, since those from Ray's store end with Ray. A 0/1 graph stays as it is."""
    weights = graph.weights * (factor if graph.weighted else 1)
    return Graph(graph.vertex_count, graph.sources.copy(), graph.targets.copy(), weights, graph.weighted)
