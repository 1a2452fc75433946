"""The figures of an evaluation and the verdict on them, as plain data."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from raymotif.analysis.agreement import adjusted_rand_index, communities_kept, matched_share
from raymotif.analysis.comparison import Comparison
from raymotif.analysis.exposure import exposure

FORMAT_VERSION = 1
NOT_PRIVATE = (
    "This evaluation was computed from the original graph, without noise. It is not private: do not "
    "publish it or any figure in it."
)
CUT_FAMILIES = {"random": "Random groups", "single_vertex": "Single vertices", "community": "Communities"}
# Each grade with the cut error at which it ends.
GRADES = (
    (0.05, "very close", "It can stand in for the original in work on the large-scale structure."),
    (0.2, "close", "The large-scale structure is kept. Figures for small groups may be wrong."),
    (0.5, "rough", "The broad outline is kept, but figures computed from it are only approximate."),
    (1.0, "poor", "Much of the structure is lost. Do not rely on figures computed from it."),
    (np.inf, "unusable", "By this measure it is no better than a graph with no edges."),
)
# It stands in for the grades that praise, since an accurate copy is no success.
COPY_GRADE, _PRAISED_ERROR = "nearly a copy", 0.2
# The large cuts can be kept while the communities or their ties are not, and the verdict must not hide that.
_LEAST_AGREEMENT, _LARGEST_TIES_ERROR = 2 / 3, 0.5


def scores(comparison: Comparison, ids: Sequence[str]) -> dict[str, Any]:
    """What `evaluate --json` prints, but for the notices and the attributes' mixing."""
    original, synthetic, worst = comparison.original, comparison.synthetic, comparison.worst
    grade, verdict = _verdict(comparison)
    exposed = exposure(original.graph, synthetic.graph)
    if exposed["nearly_a_copy"]:
        grade, verdict = _as_a_copy(grade, verdict, worst.error)
    agreement = _community_agreement(comparison)
    cuts = {family: _cut_errors(comparison, family) for family in CUT_FAMILIES}
    if agreement["count"] and agreement["well_connected_share"] < _LEAST_AGREEMENT:
        verdict += " The communities found in it differ much from the original's."
    ties_error = cuts["community"]["relative_error"] or 0
    if ties_error > _LARGEST_TIES_ERROR:
        verdict += f" The ties between communities are off by {ties_error:,.0%}, so do not rely on those."
    degrees = original.graph.strengths(), synthetic.graph.strengths()
    return {
        "format_version": FORMAT_VERSION,
        "private": False,
        "warning": NOT_PRIVATE,
        "motif": comparison.motif.name,
        "cut_error": worst.error,
        "cut_error_upper_bound": worst.upper_bound,
        "exact": worst.exact,
        "grade": grade,
        "verdict": verdict,
        "exposure": exposed,
        "largest_cut": comparison.largest_cut,
        "worst_cut": {
            **_both(float(original.cuts["worst"][0]), float(synthetic.cuts["worst"][0])),
            "vertices": [ids[vertex] for vertex in np.flatnonzero(worst.inside).tolist()],
        },
        "cuts": cuts,
        "vertex_count": len(ids),
        "edges": _both(original.graph.edge_count, synthetic.graph.edge_count),
        "total_weight": _both(float(original.graph.weights.sum()), float(synthetic.graph.weights.sum())),
        "weighted": _both(*(bool((one.graph.weights != 1).any()) for one in (original, synthetic))),
        "triangles": _both(original.triangles, synthetic.triangles),
        "clustering": _both(original.clustering, synthetic.clustering),
        "degrees": _degree_errors(*degrees),
        "degree_error": _ratio(np.abs(degrees[1] - degrees[0]).sum(), degrees[0].sum()),
        "communities": agreement,
        "communities_kept": communities_kept(original.graph, synthetic.graph),
    }


def _both(original: float | None, synthetic: float | None) -> dict[str, Any]:
    return {"original": original, "synthetic": synthetic}


def _verdict(comparison: Comparison) -> tuple[str, str]:
    """The grade of the cut error, and its advice."""
    error, motif = comparison.worst.error, comparison.motif.name
    if error is None or comparison.largest_cut == 0:
        synthetic = "but the synthetic graph has some" if error is None else "nor has the synthetic graph"
        remedy = "Compare the totals" + ("." if motif == "edge" else ", or evaluate with --motif edge.")
        return "none", f"The original has no {motif}s, {synthetic}, so these cuts say little. {remedy}"
    # Rounding must not lift an empty graph, which scores exactly 1, into a better grade.
    return next((grade, advice) for end, grade, advice in GRADES if error < end - 1e-9)


def _as_a_copy(grade: str, verdict: str, error: float | None) -> tuple[str, str]:
    """The grade and the advice for a graph that is nearly a copy."""
    warning = (
        "It shows nearly all the original's edges, or its heaviest. Publish it only if those may be known."
    )
    if grade != "none" and error is not None and error < _PRAISED_ERROR:
        return COPY_GRADE, warning
    return grade, f"{verdict} {warning}"


def _cut_errors(comparison: Comparison, family: str) -> dict[str, Any]:
    """The mean and the largest error in one family of cuts, absolute and relative."""
    true = comparison.original.cuts[family]
    gaps = np.abs(comparison.synthetic.cuts[family] - true)
    return {
        "count": len(true),
        "mean_cut": float(true.mean()),
        "mean_difference": float(gaps.mean()),
        "max_difference": float(gaps.max()),
        "max_error": _ratio(gaps.max(), comparison.largest_cut),
        "relative_error": _ratio(gaps.sum(), true.sum()),
    }


def _ratio(gap: float, scale: float) -> float | None:
    """`gap` over `scale`: 0 if there is no gap, and else None if there is no scale."""
    if gap == 0:
        return 0.0
    return float(gap / scale) if scale > 0 else None


def _degree_errors(true: np.ndarray, synthetic: np.ndarray) -> dict[str, Any]:
    """How two weighted degree sequences (n,) differ, by vertex and as distributions (Wasserstein-1)."""
    return {
        "mean": _both(float(true.mean()), float(synthetic.mean())),
        "max": _both(float(true.max()), float(synthetic.max())),
        "mean_absolute_error": float(np.abs(synthetic - true).mean()),
        "distribution_distance": float(np.abs(np.sort(synthetic) - np.sort(true)).mean()),
    }


def _community_agreement(comparison: Comparison) -> dict[str, Any]:
    """How well the two splits agree. A vertex with no edge in the original has no community to agree on."""
    degrees = comparison.original.graph.strengths()
    connected = degrees > 0
    first, second = comparison.original.labels[connected], comparison.synthetic.labels[connected]
    if not len(first):
        return {"count": 0, "matched_share": None, "well_connected_share": None, "adjusted_rand_index": None}
    # Noise hides a vertex with few edges by design, so the share of all vertices understates what is kept.
    well_connected = degrees[connected] >= np.median(degrees[connected])
    return {
        "count": len(np.unique(first)),
        "matched_share": matched_share(first, second),
        "well_connected_share": matched_share(first[well_connected], second[well_connected]),
        "adjusted_rand_index": adjusted_rand_index(first, second),
    }
