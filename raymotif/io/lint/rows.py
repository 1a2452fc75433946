"""Rules about rows and answers that are no edges, as surveys and joined files have them."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.lint.ends import AS_BOXES
from raymotif.io.notes import shown
from raymotif.io.options import ReadOptions
from raymotif.io.parse.ids import EXACT_FLOATS, rounded_id
from raymotif.io.parse.rows import Rows
from raymotif.io.tables.cells import is_among, is_no_answer, is_number, matches
from raymotif.io.tables.headings import USUAL_HEADINGS, checkbox, is_total_heading

_CODE = r"^(-[0-9]+|0|9[789]|99+[789]|88+|77+)(\.0+)?$"
_HEADINGS = (*USUAL_HEADINGS, "source", "target", "from", "to", "src", "dst")


def boxes_of_strangers(rows: Rows, options: ReadOptions) -> None:
    """Refuses boxes to tick of which none is headed with a respondent's id. Overruled by `--vertices`."""
    if rows.layout != "boxes":
        return
    choices = [box.choice for k in rows.roles.targets if (box := checkbox(rows.table.names[k]))]
    if not is_among(rows.table.texts(rows.roles.source), choices).any():
        raise InputError(
            f"No box is headed with the id of a respondent: one has {shown(choices[0])}. Give "
            "--source-column a column that spells the respondents as the boxes do, or correct the headings."
        )


def inexact_floats(rows: Rows, options: ReadOptions) -> None:
    """Refuses ids in a column of floats that are too long to be exact. Overruled by `--vertices`."""
    limits_by_type = {pa.float32(): 2**24, pa.float64(): EXACT_FLOATS}
    for column in rows.table.columns(rows.roles.ends):
        limit = limits_by_type.get(column.type)
        if limit and (largest := pc.max(pc.abs(column)).as_py() or 0) > limit:
            raise InputError(rounded_id(str(largest)))


def row_of_questions(rows: Rows, options: ReadOptions) -> None:
    """Refuses the text of a survey's questions below the header. Overruled by `--vertices`."""
    raw = rows.raw
    if len(raw.first) < 3 or not any(rows.table.names):
        return
    texts = [raw.ids[end[0]].as_py() for end in (raw.first, raw.second)]
    if not all(" " in text for text in texts) or not any("?" in t or t.count(" ") > 3 for t in texts):
        return
    if 2 * pc.match_substring(raw.ids, " ").true_count < len(raw.ids) + 2:
        raise InputError(
            f"{raw.place(0).capitalize()} ({shown(texts[1])}) looks like the text of the questions. Remove "
            "it, or list the real vertices with --vertices."
        )


def second_header(rows: Rows, options: ReadOptions) -> None:
    """Refuses another header further down, such as `id,label`. Overruled by `--vertices`."""
    if not any(rows.table.names):
        return
    raw, names = rows.raw, [rows.table.names[k] for k in rows.roles.ends]
    words = [*_HEADINGS, *(name.lower() for name in names if name and not is_number(name))]
    if (is_heading := is_among(pc.utf8_lower(raw.ids), words)).sum() < 2:
        return
    first, second = is_heading[raw.first], is_heading[raw.second]
    if first.any() and (first == second).all():
        entry = int(np.argmax(first))
        cells = ", ".join(raw.ids[end[entry]].as_py() for end in (raw.first, raw.second))
        raise InputError(
            f"{raw.place(entry).capitalize()} ({shown(cells)}) looks like another header. Remove it, with "
            "any rows below it that are no edges, or list the real vertices with --vertices."
        )


def grid_of_marks(rows: Rows, options: ReadOptions) -> None:
    """Refuses a survey whose answers are marks such as `yes`, and not ids. Overruled by `--format edges`."""
    if rows.layout != "survey" or options.format == "edges":
        return
    # Among nominees, nobody names more people than the whole survey does.
    raw, respondents, missing = rows.raw, rows.length, options.missing
    given = ~(matches(raw.ids, _CODE) | is_no_answer(raw.ids) | is_among(raw.ids, missing))[raw.second]
    marks = np.flatnonzero(np.bincount(raw.second[given]))
    if 0 < 2 * len(marks) <= respondents and given.reshape(-1, respondents).sum(0).max() > len(marks):
        raise InputError(
            f"Its answers are marks such as {shown(raw.ids[marks[0]])}, as if it had a column for each "
            f"person. If so, {AS_BOXES}. If the answers are ids, give --format edges."
        )


def row_of_totals(rows: Rows, options: ReadOptions) -> None:
    """Refuses a survey whose last respondent is `Total` or the like. Overruled by `--vertices`."""
    raw = rows.raw
    is_survey = rows.layout != "edges" and len(raw.first) > 0
    if is_survey and is_total_heading(label := raw.ids[raw.first[-1]].as_py()):
        raise InputError(
            f"The last respondent is {shown(label)}. If that row holds sums, remove it. Otherwise list the "
            "vertices with --vertices."
        )


def coded_answer(rows: Rows, options: ReadOptions) -> None:
    """Refuses an answer such as `-9` that looks like a code. Overruled by `--missing` or `--vertices`."""
    if rows.layout == "edges":
        return
    raw, respondents, missing = rows.raw, rows.length, options.missing
    never_asked = raw.uses[0] == 0
    answers = raw.second.reshape(-1, respondents) if respondents else raw.second
    longest = pc.max(pc.utf8_length(raw.ids.filter(~never_asked))).as_py() or 0
    for code in np.flatnonzero(never_asked & matches(raw.ids, _CODE) & ~is_among(raw.ids, missing)):
        text = raw.ids[code].as_py()
        uses = (answers == code).sum(0)
        is_far_out = float(text) <= 0 or len(text) > longest
        if text.startswith("-") or uses.max() > 1 or (is_far_out and uses.sum() > 1):
            raise InputError(
                f"The answer {shown(text)} at {raw.place(int(np.argmax(raw.second == code)))} looks like a "
                f"code for no answer. Give --missing {text}, or list the real vertices with --vertices."
            )
