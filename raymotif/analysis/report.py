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
    """The page's HTML. `names` are those of the original and the synthetic graph."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    for spell in (tables.number, tables.percent, tables.coefficient, tables.rounded_up):
        environment.filters[spell.__name__] = spell
    template = environment.from_string(files(__package__).joinpath("report.html").read_text("utf-8"))
    return template.render(
        scores,
        names=names,
        notices=notices,
        grades=GRADES,
        pictures=pictures(comparison),
        tables=tables,
        scores=scores,
        is_copy_grade=scores["grade"] == COPY_GRADE,
        version=__version__,
    )
