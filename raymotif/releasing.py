"""One release from end to end: check, read, measure, synthesise, write."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, ReadOptions, read_graph, storage
from raymotif.methods import method_named
from raymotif.methods.options import ReleaseOptions
from raymotif.privacy.real_values import MOST_TOTAL_WEIGHT
from raymotif.privacy.receipt import finished, new_receipt
from raymotif.result import Destination, Release
from raymotif.runtime.start import check_ray_choice, open_coordinator

_NOT_PRIVATE = "--insecure-seed makes the noise predictable: this release is NOT private. Do not publish it."


@dataclass(frozen=True, repr=False)
class Request:
    source: Any
    options: ReleaseOptions
    reading: ReadOptions = field(default_factory=ReadOptions)
    destination: Destination | None = None
    ray: str | None = None

    @staticmethod
    def from_keywords(source: Any, keywords: Mapping[str, Any]) -> Request:
        """Sort the flat options of `raymotif.release` into their groups."""
        left = dict(keywords)

        def take(group: type) -> dict[str, Any]:
            return {item.name: left.pop(item.name) for item in fields(group) if item.name in left}

        options, reading, destination, ray = (
            take(ReleaseOptions),
            take(ReadOptions),
            take(Destination),
            left.pop("ray", None),
        )
        if left:
            raise InputError(f"A release has no option {min(left)!r}. `raymotif release --help` lists them.")
        return Request(
            source,
            ReleaseOptions(**options),
            ReadOptions(**reading),
            None if destination.get("output") is None else Destination(**destination),
            ray,
        )


@dataclass(frozen=True)
class Listener:
    """Hears of a release as it runs."""

    phase: Callable[[str], None] = lambda text: None
    notice: Callable[[str], None] = lambda text: None  # may come from private data: for the owner only


def run_release(request: Request, listener: Listener) -> Release:
    options, destination = request.options, request.destination
    method = method_named(options.method)
    _check_places(request)
    for flag in method.idle_options(options):
        listener.notice(f"{flag} has no effect with --method {options.method}.")

    listener.phase("Reading the graph")
    reading = read_graph(request.source, request.reading)
    for notice in reading.notices:
        listener.notice(notice)
    graph = reading.graph
    unit = request.reading.weight_unit if graph.weighted else 1.0
    _check_graph(graph, unit, options)
    if destination:
        destination.check(graph.ids)

    with open_coordinator(options, request.ray, listener.phase) as coordinator:
        receipt = new_receipt(
            charges=coordinator.measure(_scaled(graph, 1 / unit).to_table()),
            epsilon=options.epsilon,
            delta=method.delta(options),
            method=options.method,
            motif=options.motif,
            private=options.insecure_seed is None,
            weighted=graph.weighted,
            weight_unit=unit,
            vertex_count=graph.vertex_count,
            vertex_source=reading.vertex_source,
        )
        synthesis = coordinator.synthesise()
        synthetic = graph.labelling(_scaled(synthesis.graph, unit))

    warnings = [*synthesis.warnings, *([] if receipt["private"] else [_NOT_PRIVATE])]
    release = Release(synthetic, finished(receipt, {**synthesis.details, "warnings": warnings}))
    if destination:
        listener.phase("Writing")
        release = destination.save(release)
    return release


def _check_places(request: Request) -> None:
    check_ray_choice(request.ray)
    if request.destination is None:
        return
    request.destination.check()
    inputs = [
        place for place in (request.source, request.reading.vertices) if isinstance(place, str | os.PathLike)
    ]
    for written in request.destination.files:
        if any(storage.same_file(written, read) for read in inputs):
            raise InputError(f"{written} is also an input, and would be lost. Choose another --output.")


def _check_graph(graph: LabelledGraph, unit: float, options: ReleaseOptions) -> None:
    if graph.vertex_count < 2:
        raise InputError("The graph has a single vertex, so there is nothing to release. Check the input.")
    if graph.weights.sum() > MOST_TOTAL_WEIGHT * unit:
        raise InputError(
            f"The weights add up to more than {MOST_TOTAL_WEIGHT:.0e} times --weight-unit ({unit:g}), which "
            "is too fine a unit for exact noise. Raise --weight-unit to the size of change you must protect."
        )
    refusal = method_named(options.method).forecast(graph.vertex_count, graph.weighted, options).refusal
    if refusal:
        raise InputError(refusal)


def _scaled(graph: Graph, factor: float) -> Graph:
    """A copy that owns its arrays, since those from Ray's store end with Ray. A 0/1 graph stays as it is."""
    weights = graph.weights * (factor if graph.weighted else 1)
    return Graph(graph.vertex_count, graph.sources.copy(), graph.targets.copy(), weights, graph.weighted)
