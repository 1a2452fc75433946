"""The pictures of the report, as PNG data. No vertex id is drawn into them."""

import base64
import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from raymotif.analysis.comparison import Comparison
from raymotif.analysis.scores import CUT_FAMILIES
from raymotif.graph import Graph

_BLUE, _ORANGE, _GREEN, _RED, _GREY = "#1f5fa8", "#e07b00", "#00896b", "#c1272d", "#8a94a0"
_MATRIX_CELLS = 160


def pictures(comparison: Comparison) -> dict[str, str]:
    """Each picture by name, as a data URI."""
    original, synthetic = _matrices(comparison)
    figures = {
        "group_cuts": _cuts(comparison, {"random": (_BLUE, "o", 14), "community": (_GREEN, "s", 40)}, True),
        "vertex_cuts": _cuts(comparison, {"single_vertex": (_BLUE, "o", 14)}, False),
        "degrees": _degrees(comparison),
        "original_matrix": original,
        "synthetic_matrix": synthetic,
    }
    return {name: _data_uri(figure) for name, figure in figures.items()}


def _canvas(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure((width, height), layout="constrained")
    axes = figure.add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def _cuts(comparison: Comparison, styles: dict[str, tuple[str, str, int]], with_worst: bool) -> Figure:
    figure, axes = _canvas(4.4, 4.2)
    true, synthetic = comparison.original.cuts, comparison.synthetic.cuts
    for family, (colour, marker, size) in styles.items():
        look = {"c": colour, "marker": marker, "s": size, "alpha": 0.65, "linewidths": 0}
        axes.scatter(true[family], synthetic[family], label=CUT_FAMILIES[family], **look)  # type: ignore[arg-type]
    if with_worst:
        axes.scatter(true["worst"], synthetic["worst"], c=_RED, marker="X", s=90, label="The worst cut")
    limits = (*axes.get_xlim(), *axes.get_ylim())
    span = min(limits), max(limits)
    axes.plot(span, span, color=_GREY, linewidth=1, zorder=0, label="A perfect copy")
    axes.set(xlim=span, ylim=span, xlabel="Cut in the original", ylabel="Cut in the synthetic graph")
    if 1e4 <= span[1] < 1e12:
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.legend(frameon=False, fontsize=9)
    return figure


def _degrees(comparison: Comparison) -> Figure:
    figure, axes = _canvas(8.8, 3.2)
    sides = {"Original": (comparison.original, _BLUE), "Synthetic": (comparison.synthetic, _ORANGE)}
    for name, (side, colour) in sides.items():
        degrees = np.sort(side.graph.strengths())
        axes.step(degrees, np.arange(len(degrees), 0, -1), where="pre", color=colour, linewidth=2, label=name)
    axes.set(yscale="log", xlabel="Degree", ylabel="Vertices with at least that degree")
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_minor_formatter("")
    axes.legend(frameon=False)
    return figure


def _matrices(comparison: Comparison) -> list[Figure]:
    """Both adjacency matrices in the order of the original's communities, on one colour scale."""
    labels = comparison.original.labels
    order = np.lexsort((-comparison.original.graph.strengths(), labels))
    cells = min(_MATRIX_CELLS, len(order))
    cell = np.argsort(order) * cells // len(order)
    images = [_binned(side.graph, cell, cells) for side in (comparison.original, comparison.synthetic)]
    filled = images[0][images[0] > 0]
    shading = PowerNorm(0.5, 0, np.quantile(filled, 0.98) if len(filled) else 1)
    figures = []
    for image in images:
        figure, axes = _canvas(4.4, 4.4)
        axes.imshow(image, "Blues", shading, interpolation="nearest", extent=(0, len(order), len(order), 0))
        ends = np.cumsum(np.bincount(labels)).tolist()
        for start, end in zip([0, *ends], ends, strict=False):
            axes.plot([start, end, end, start, start], [start, start, end, end, start], _ORANGE, linewidth=1)
        axes.set(xticks=[], yticks=[])
        axes.spines[:].set(visible=True, color=_GREY)
        figures.append(figure)
    return figures


def _binned(graph: Graph, cell: np.ndarray, cells: int) -> np.ndarray:
    """The mean weight between the vertices of each two cells, where it is positive, (cells, cells)."""
    sums = np.bincount(cell[graph.sources] * cells + cell[graph.targets], graph.weights, cells * cells)
    upper, sizes = sums.reshape(cells, cells), np.bincount(cell)
    return ((upper + upper.T) / np.outer(sizes, sizes)).clip(min=0)


def _data_uri(figure: Figure) -> str:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=160, metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
