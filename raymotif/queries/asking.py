"""One query from end to end: `prepare` checks and reads for nothing, and `answer` pays. It needs no Ray."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from raymotif.analysis.inputs import idle_attributes
from raymotif.analysis.vertex_sets import read_sets
from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import read_graph
from raymotif.motifs import EDGE, motif_named
from raymotif.options import SMALLEST_EPSILON
from raymotif.privacy.budget import Budget
from raymotif.privacy.curator import Curator
from raymotif.privacy.mechanisms.cuts import CONFIDENCE, noisy_cuts
from raymotif.privacy.noise import Noise
from raymotif.privacy.units import PrivacyUnit
from raymotif.process.warning_filters import warnings_never_raise
from raymotif.queries.answers import Answer, Answers, Interval
from raymotif.queries.forecast import drowned_warning
from raymotif.queries.kept import notices_of_kept_answers
from raymotif.queries.placing import check_spelling, numbered, public_names
from raymotif.releasing.intake import check_weights, privacy_unit
from raymotif.releasing.request import Request
from raymotif.runtime.redaction import NOTICES_WITHHELD, in_job, redacted_driver, redacted_errors
from raymotif.stored.ledger import QUERY_METHOD, LedgerEntry


@dataclass(frozen=True, eq=False, repr=False)
class Query:
    """Checked, and ready to be paid for. It holds the private graph."""

    request: Request
    graph: Graph  # with its weights in units
    unit: PrivacyUnit
    public_vertex_count: int | None
    names: list[str]
    sets: list[np.ndarray]
    warning: str | None  # that the answers will be drowned, which follows from public values


def prepare(request: Request, sets: Any, labels: Any, notice: Callable[[str], None]) -> Query:
    """The query, read and checked. Of the request's options, it uses ε, the motif and the seed."""
    options = request.options
    request.check_options()
    if account := request.account:
        account.check(options.epsilon, 0.0, QUERY_METHOD)
    for text in notices_of_kept_answers() + ([NOTICES_WITHHELD] if in_job() else []):
        notice(text)
    tell = (lambda text: None) if in_job() else notice
    with redacted_driver():
        with redacted_errors(request.source):
            reading = read_graph(request.source, request.reading)
            read, unit = reading.graph, privacy_unit(request, reading.graph)
            idle = idle_attributes(request.reading, "query") + request.idle_notices(read.weighted)
            for text in reading.notices + idle:
                tell(text)
            check_weights(read, unit.weight)
        wanted = read_sets(sets, labels)
        _check_possible(request, read.weighted, len(wanted))
        check_spelling(wanted, reading, tell)
        members, vertex_count = numbered(wanted, read.ids)
    graph = Graph(vertex_count, read.sources, read.targets, read.weights / unit.weight, read.weighted)
    listed = read.vertex_count if reading.vertex_source == "list" else None
    warning = drowned_warning(motif_named(options.motif), members, options.epsilon, listed, unit.weight)
    return Query(request, graph, unit, listed, list(public_names(wanted)), members, warning)


def _check_possible(request: Request, weighted: bool, set_count: int) -> None:
    options = request.options
    if weighted and motif_named(options.motif) is not EDGE:
        raise InputError(
            f"A query cannot protect the {options.motif} cuts of a weighted graph, since one unit of weight "
            "can move them without limit. Give --unweighted to ignore the weights, or --motif edge, or make "
            "a release and use `raymotif cut` on it."
        )
    if options.epsilon / set_count < SMALLEST_EPSILON:
        raise InputError(
            f"--epsilon {options.epsilon:g} leaves less than {SMALLEST_EPSILON:g} for each of the "
            f"{set_count:,} sets. Raise it, or ask about fewer sets."
        )


def answer(query: Query) -> Answers:
    """The noisy cuts. The charge is on disk before any noise is drawn."""
    options, weighted = query.request.options, query.graph.weighted
    private, protected = options.insecure_seed is None, query.unit.description
    if account := query.request.account:
        entry = LedgerEntry(options.epsilon, 0.0, QUERY_METHOD, private, protected, query.request.label)
        account.charge(entry)
    curator = Curator(query.graph, query.unit, Budget(options.epsilon), Noise(options.insecure_seed))
    with warnings_never_raise(), redacted_driver():
        cuts, radius = noisy_cuts(curator, motif_named(options.motif), query.sets, query.public_vertex_count)
    scale = query.unit.weight
    sets = [
        _as_weight(name, cut * scale, radius * scale) if weighted else _as_count(name, cut, radius)
        for name, cut in zip(query.names, cuts, strict=True)
    ]
    return Answers(options.motif, options.epsilon, private, protected, CONFIDENCE, sets)


def _as_weight(name: str, cut: float, radius: float) -> Answer:
    """No cut is negative, so neither is an answer. Digits far below the noise go, and the ends round out."""
    digits = 2 - math.floor(math.log10(radius))
    wider = radius + 10**-digits / 2
    low, middle, high = (max(0.0, round(value, digits)) for value in (cut - wider, cut, cut + wider))
    return Answer(name, middle, Interval(low, high))


def _as_count(name: str, cut: float, radius: float) -> Answer:
    """The truth is a whole number, so the interval needs only the whole numbers in it."""
    middle = max(0, round(cut))
    low, high = max(0, math.ceil(cut - radius)), math.floor(cut + radius)
    return Answer(name, middle, Interval(min(low, middle), max(high, middle)))
