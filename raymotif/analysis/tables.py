"""The scores in words and rows, the same on the terminal and in the report."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from rich.filesize import decimal

from raymotif.analysis.exposure import HEAVY_SHARE, WEIGHT_TOLERANCE
from raymotif.analysis.scores import CUT_FAMILIES

Scores = dict[str, Any]
CUT_HEADINGS = "Kind of split", "Average cut", "Average difference", "Largest difference"
EXPOSURE_HEADINGS = "What is exposed", "Share"
_EXPOSED = {
    "real_edge_share": "Synthetic edges that are real",
    "real_weight_share": "Synthetic weight that lies on real edges",
    "shown_edge_share": "Real edges that are shown",
    "closest_contact_share": "Vertices whose closest contact is shown",
    "heavy_edge_share": f"Heaviest {HEAVY_SHARE:.0%} of the edges shown to within {WEIGHT_TOLERANCE:.0%}",
}


def number(value: float | None) -> str:
    if value is None:
        return "undefined"
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def percent(share: float | None) -> str:
    return "undefined" if share is None else f"{share:,.1%}"


def coefficient(value: float | None) -> str:
    return "undefined" if value is None else f"{value:z.3f}"


def memory(size: int) -> str:
    return f"about {decimal(size, precision=0 if size < 10**9 else 1)}, besides Ray's own processes"


def rounded_up(bound: float | None) -> float | None:
    """The bound to three decimals, rounded up so that it still holds as it is shown."""
    return None if bound is None else math.ceil(bound * 1000) / 1000


def columns(rows: Sequence[Sequence[str]]) -> str:
    """A plain-text table: names to the left, figures to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])] for name, *figures in rows)
    return "\n".join("   ".join(line) for line in lines)


def triangles_name(scores: Scores) -> str:
    """What to call the triangle total. With weights it is a sum of products, and no number of triangles."""
    return "Weighted triangle total" if any(scores["weighted"].values()) else "Triangles"


def exposure_rows(scores: Scores) -> list[tuple[str, str]]:
    """A name and a share for each thing that the synthetic graph shows of the original."""
    shares = scores["exposure"]
    return [(name, percent(shares[key])) for key, name in _EXPOSED.items() if shares[key] is not None]


def total_rows(scores: Scores) -> list[tuple[str, str, str]]:
    """A name, its value in the original and its value in the synthetic graph."""
    degree = "weighted degree" if scores["weighted"]["original"] else "degree"
    pairs = {
        "Edges": scores["edges"],
        "Total edge weight": scores["total_weight"],
        triangles_name(scores): scores["triangles"],
        "Clustering coefficient": scores["clustering"],
        f"Mean {degree}": scores["degrees"]["mean"],
        f"Largest {degree}": scores["degrees"]["max"],
    }
    rows = [(name, number(pair["original"]), number(pair["synthetic"])) for name, pair in pairs.items()]
    for name, pair in scores.get("assortativity", {}).items():
        figures = coefficient(pair["original"]), coefficient(pair["synthetic"])
        rows.append((f"Assortativity by {name}", *figures))
    return rows


def mixing_rows(
    name: str, labels: Sequence[str], weights: Iterable[Iterable[float]]
) -> list[tuple[str, ...]]:
    """A mixing table with its headings, in whole numbers unless its weights are small."""
    table = [list(row) for row in weights]
    is_large = 10 <= max(abs(weight) for row in table for weight in row) < 1e15
    spell = "{:z,.0f}".format if is_large else number
    return [(name, *labels), *((label, *map(spell, row)) for label, row in zip(labels, table, strict=True))]


def cut_rows(scores: Scores) -> list[tuple[str, ...]]:
    """A row for each family of cuts, under `CUT_HEADINGS`."""
    return [
        (
            f"{CUT_FAMILIES[family]} ({errors['count']:,})",
            number(errors["mean_cut"]),
            f"{number(errors['mean_difference'])} ({percent(errors['relative_error'])})",
            number(errors["max_difference"]),
        )
        for family, errors in scores["cuts"].items()
    ]


def cut_error_headline(scores: Scores) -> str:
    error, bound = scores["cut_error"], rounded_up(scores["cut_error_upper_bound"])
    certainty = "exact" if scores["exact"] else f"proven to be at most {bound}"
    return "undefined" if error is None else f"{error:.3f} ({certainty})"


def worst_cut_sentence(scores: Scores) -> str:
    """Where the cut error comes from, in figures that a reader can check."""
    true, synthetic = scores["worst_cut"]["original"], scores["worst_cut"]["synthetic"]
    sentence = (
        f"The worst cut is {number(true)} in the original and {number(synthetic)} in the synthetic graph."
    )
    if not scores["largest_cut"]:
        return sentence
    return (
        f"{sentence} The difference, {number(abs(synthetic - true))}, is {percent(scores['cut_error'])} "
        f"of the original's largest cut, {number(scores['largest_cut'])}."
    )
