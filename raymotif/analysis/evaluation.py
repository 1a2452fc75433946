"""`evaluate`: how close a synthetic graph, from any tool, is to its original."""

from dataclasses import dataclass
from typing import Any

from raymotif.analysis.comparison import Comparison, compare
from raymotif.analysis.group_mixing import mixing_scores
from raymotif.analysis.inputs import check_weight_range
from raymotif.analysis.notebook import evaluation_html
from raymotif.analysis.pairing import on_one_vertex_set, read_synthetic
from raymotif.analysis.scores import scores
from raymotif.analysis.tables import rounded_up
from raymotif.io import ReadOptions, read_graph, storage
from raymotif.io.storage.locations import identity, last_part
from raymotif.io.storage.overlap import check_not_an_input
from raymotif.motifs import motif_named
from raymotif.values import is_path, whole_number


@dataclass(frozen=True, repr=False)
class Evaluation:
    """What `evaluate` returns. It comes from the original without noise, so do not publish it.

    Attributes
    ----------
    notices
        What the owner should know of how the two graphs were read and matched.
    """

    _scores: dict[str, Any]
    _comparison: Comparison
    _names: tuple[str, str]
    notices: list[str]

    @property
    def cut_error(self) -> float | None:
        """The worst cut's error over the largest true cut. None if only the synthetic graph has the motif."""
        return self._scores["cut_error"]

    @property
    def cut_error_upper_bound(self) -> float | None:
        """A proven bound on the error of every cut, also of those that the search has missed."""
        return self._scores["cut_error_upper_bound"]

    @property
    def communities_kept(self) -> float | None:
        """How well the synthetic graph's communities fit the original: 1 is as its own do, 0 is chance."""
        return self._scores["communities_kept"]

    @property
    def degree_error(self) -> float | None:
        """The errors of all degrees, over the sum of the true ones."""
        return self._scores["degree_error"]

    def to_dict(self) -> dict[str, Any]:
        """Every figure, as `evaluate --json` prints it."""
        return {**self._scores, "notices": self.notices}

    def to_html(self) -> str:
        """The page that `evaluate --report` writes."""
        from raymotif.analysis.report import render_report  # Matplotlib is slow to import

        return render_report(self._comparison, self._scores, self._names, self.notices)

    def __repr__(self) -> str:
        error = None if self.cut_error is None else round(self.cut_error, 3)
        bound = rounded_up(self.cut_error_upper_bound)
        return f"Evaluation(cut_error={error}, cut_error_upper_bound={bound}, private=False)"

    def _repr_html_(self) -> str:
        return evaluation_html(self.to_dict())


def evaluate(
    original: Any,
    synthetic: Any,
    *,
    motif: str = "triangle",
    communities: int | None = None,
    synthetic_weighted: bool = False,
    report: storage.Location | None = None,
    force: bool = False,
    pseudonyms: storage.Location | None = None,
    **reading_options: Any,
) -> Evaluation:
    """Score a synthetic graph against its original. The scores that it returns are not private.

    Parameters
    ----------
    original, synthetic
        The two graphs, in any form that `release` takes. The second may come from any tool.
    motif
        The motif whose cuts are compared: "triangle", "wedge" or "edge".
    communities
        How many communities to compare. By default, the number that fits the original best.
    synthetic_weighted
        Read the synthetic graph's weights from an unnamed third column.
    report, force
        Where to write an HTML page with plots, and whether to overwrite a file there.
    pseudonyms
        The key file, if `synthetic` was released with one.
    **reading_options
        How to read `original`. See `raymotif.io.ReadOptions`.
    """
    chosen, options = motif_named(motif), ReadOptions.from_keywords(reading_options)
    if communities is not None:
        communities = whole_number("communities", communities, least=2)
    if report is not None:
        check_not_an_input(report, original, synthetic, *options.inputs, pseudonyms)
        storage.check_writable(report, force)
    names = _name(original, "the original"), _name(synthetic, "the synthetic graph")
    true = read_graph(original, options)
    is_same_file = is_path(original) and is_path(synthetic) and identity(original) == identity(synthetic)
    released = true if is_same_file else read_synthetic(synthetic, options, synthetic_weighted, true.graph)
    for reading, name in zip((true, released), names, strict=True):
        check_weight_range(reading.graph, name)
    ids, first, second, notices = on_one_vertex_set(true.graph, released.graph, pseudonyms)
    notices += [f"Original: {notice}" for notice in true.notices]
    notices += [f"Synthetic: {notice}" for notice in released.notices]

    comparison = compare(first, second, chosen, communities)
    figures = scores(comparison, ids) | mixing_scores(first, second, true.graph.attributes)
    evaluation = Evaluation(figures, comparison, names, notices)
    if report is not None:
        page = evaluation.to_html().encode(errors="replace")  # a file name need not be valid Unicode
        storage.write_atomically(report, lambda stream: stream.write(page), force=force)
    return evaluation


def _name(source: Any, otherwise: str) -> str:
    """What a report calls a graph: a path's last part, as the rest can hold a user name or a password."""
    return last_part(source) if is_path(source) else otherwise
