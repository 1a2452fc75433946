"""A plan, a graph's scores and the cuts of sets, as text for the terminal."""

from typing import Any

from raymotif.analysis import Cuts, Plan, tables
from raymotif.analysis.tables import columns, memory, number, percent


def plan_summary(made: Plan) -> str:
    charges = [(charge.name, f"{charge.epsilon:.4g}", f"{charge.delta:.4g}") for charge in made.charges]
    kind = "A weighted" if made.weighted else "An unweighted"
    parts = [
        f"{kind} graph of {made.vertex_count:,} vertices, by the method {made.method}.",
        made.epsilon_meaning,
        columns([("Budget", "ε", "δ"), *charges]) if charges else "",
        "\n".join(f"Noise: {sentence}" for sentence in made.noise),
        f"Memory: {memory(made.memory_bytes)}.",
        "\n".join(f"Warning: {warning}" for warning in made.warnings),
        f"This release would be refused: {made.refusal}" if made.refusal else "",
        f"Suggested method: {made.suggested_method}. {made.suggestion_reason}",
    ]
    return "\n\n".join(filter(None, parts))


def scores_summary(scores: dict[str, Any]) -> str:
    agreement = scores["communities"]
    parts = [
        f"Cut error for the {scores['motif']} motif: {tables.cut_error_headline(scores)}\n"
        f"Verdict: {scores['grade']}. {scores['verdict']}",
        tables.worst_cut_sentence(scores),
        columns([tables.CUT_HEADINGS, *tables.cut_rows(scores)]),
        columns([("", "Original", "Synthetic"), *tables.total_rows(scores)]),
        f"Degree error: {percent(scores['degree_error'])}. "
        f"A vertex's degree is off by {number(scores['degrees']['mean_absolute_error'])} on average.\n"
        f"Communities kept: {percent(scores['communities_kept'])}, where 100% is as good as having the "
        "original and 0% is chance.\n"
        f"Vertices that stay in their community: {percent(agreement['matched_share'])}, and "
        f"{percent(agreement['well_connected_share'])} of the better-connected half "
        f"({agreement['count']} communities, "
        f"adjusted Rand index {number(agreement['adjusted_rand_index'])}).",
        columns([tables.EXPOSURE_HEADINGS, *tables.exposure_rows(scores)]),
        scores["warning"],
    ]
    return "\n\n".join(parts)


def cuts_summary(found: Cuts, motif: str) -> str:
    rows = [("Set", "Vertices", f"{motif.capitalize()} cut", "Volume", "Conductance")]
    for one in found.sets:
        conductance = "undefined" if one.conductance is None else f"{one.conductance:.6g}"
        rows.append((one.name, str(one.size), f"{one.cut:.10g}", f"{one.volume:.10g}", conductance))
    return columns(rows)
