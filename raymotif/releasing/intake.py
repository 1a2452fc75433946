"""Reading the private graph, and refusing one that cannot be released. Nothing is spent yet."""

from __future__ import annotations

from dataclasses import replace

from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import Reading, read_graph
from raymotif.options import ReleaseOptions
from raymotif.privacy.real_values import MOST_TOTAL_WEIGHT
from raymotif.privacy.units import PrivacyUnit
from raymotif.releasing.pseudonyms import pseudonymised
from raymotif.releasing.request import Listener, Request
from raymotif.runtime.redaction import NOTICES_WITHHELD, in_job, redacted_errors
from raymotif.strategies import method_named


def read_input(request: Request, listener: Listener) -> Reading:
    options = request.options
    for notice in method_named(options.method).idle_notices(options):
        listener.notice(notice)
    listener.phase("Reading the graph")
    with redacted_errors(request.source):
        reading = read_graph(request.source, request.reading)
        for notice in [NOTICES_WITHHELD] if in_job() else reading.notices:
            listener.notice(notice)
        check_weights(reading.graph, privacy_unit(request, reading.graph).weight)
    for notice in request.idle_notices(reading.graph.weighted):
        listener.notice(notice)
    check_possible(reading.graph.vertex_count, reading.graph.weighted, options)
    return reading


def with_public_ids(request: Request, reading: Reading, listener: Listener) -> Reading:
    """The graph under the ids that will be published. Refuses an output whose format cannot hold them."""
    if request.pseudonyms is not None:
        reading = replace(reading, graph=pseudonymised(reading.graph, request.pseudonyms, listener.notice))
    if request.destination:
        with redacted_errors(request.source):
            request.destination.check(reading.graph)
    return reading


def check_possible(vertex_count: int, weighted: bool, options: ReleaseOptions) -> None:
    if vertex_count < 2:
        raise InputError("The graph has a single vertex, so there is nothing to release. Check the input.")
    if refusal := method_named(options.method).forecast(vertex_count, weighted, options).refusal:
        raise InputError(refusal)


def privacy_unit(request: Request, graph: Graph) -> PrivacyUnit:
    """What the request protects in this graph, for the curator, the receipt and the ledger alike."""
    return PrivacyUnit.default(graph.weighted, request.reading.weight_unit)


def check_weights(graph: Graph, unit: float) -> None:
    if graph.weights.sum() > MOST_TOTAL_WEIGHT * unit:
        raise InputError(
            f"The weights add up to more than {MOST_TOTAL_WEIGHT:.0e} times --weight-unit ({unit:g}), which "
            "is too fine a unit for exact noise. Raise --weight-unit to the size of change you must protect."
        )
