"""The evaluation as one HTML page that needs nothing else to open."""

from collections.abc import Sequence
from importlib.resources import files

import jinja2

from raymotif import __version__
from raymotif.analysis import tables
from raymotif.analysis.comparison import Comparison
from raymotif.analysis.plots import pictures
from raymotif.analysis.scores import COPY_GRADE, GRADES


def render_report(
    comparison: Comparison, scores: tables.Scores, names: tuple[str, str], notices: Sequence[str]
) -> str:
    """`names` are those of the original and the synthetic graph."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters.update(number=tables.number, percent=tables.percent, rounded_up=tables.rounded_up)
    environment.filters.update(coefficient=tables.coefficient)
    template = environment.from_string(files(__package__).joinpath("report.html").read_text("utf-8"))
    return template.render(
        scores,
        names=names,
        notices=notices,
        grades=GRADES,
        pictures=pictures(comparison),
        total_rows=tables.total_rows(scores),
        mixing_rows=tables.mixing_rows,
        cut_headings=tables.CUT_HEADINGS,
        cut_rows=tables.cut_rows(scores),
        worst_cut_sentence=tables.worst_cut_sentence(scores),
        triangles_name=tables.triangles_name(scores),
        exposure_headings=tables.EXPOSURE_HEADINGS,
        exposure_rows=tables.exposure_rows(scores),
        is_copy_grade=scores["grade"] == COPY_GRADE,
        version=__version__,
    )
