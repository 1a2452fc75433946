"""Surveys: a row for each respondent, with a column for each person whom they name."""

from __future__ import annotations

import re
import shlex
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.edges.missing import DECLINED, UNKNOWN, is_among, matches
from raymotif.io.edges.names import checkbox, known_ends, plain
from raymotif.io.edges.raw import RawEdges
from raymotif.io.tables.headings import (
    is_detail_heading,
    is_id_heading,
    is_member_heading,
    is_total_heading,
    nominee_stem,
    numbered_groups,
)
from raymotif.io.tables.table import described

_NO_ANSWER = UNKNOWN | {"", "-", "none", "NONE", "nobody", "Nobody", "no one", "No one"}
_CODE = r"^(-[0-9]+|0|9[789]|99+[789]|88+|77+)(\.0+)?$"
_QUALTRICS = ("responseid", "startdate", "recordeddate")
_REDCAP = r"redcap_\w+|Repeat (Instrument|Instance)|Complete\?"
_AS_BOXES = "head each of those columns friend___ID, with its person's id in place of ID"


def is_no_answer(texts: pa.Array | pa.ChunkedArray) -> np.ndarray:
    return is_among(texts, _NO_ANSWER) | matches(texts, DECLINED)


def fits_pattern(name: str, pattern: str) -> bool:
    """In the pattern, * stands for a number and the punctuation before it, for a box, or for nothing."""
    if (box := checkbox(name)) and f"{box.question}*".casefold() == pattern.casefold():
        return True
    parts = map(re.escape, pattern.casefold().split("*"))
    return re.fullmatch(r"(?:[\W_]*\d+)?".join(parts), name.casefold()) is not None


def nominee_columns(names: list[str], free: list[int], likely: int | None = None) -> list[int]:
    """The columns that are named alike for nominees, or else the numbered ones that `likely` is one of."""
    stems: dict[str, list[int]] = {}
    for k in free:
        if stem := nominee_stem(names[k]):
            stems.setdefault(stem, []).append(k)
    named = [group for group in stems.values() if len(group) > 1]
    if len(named) > 1:
        choices = [shown(_as_option(names, group)) for group in named]
        raise InputError(
            f"It has several sets of nominees: {', '.join(choices)}. "
            f"Choose one, as in --target-column {choices[0]}."
        )
    numbered = (group for group in numbered_groups(names).values() if set(group) <= set(free))
    return named[0] if named else next((group for group in numbered if likely in group), [])


def _as_option(names: list[str], columns: list[int]) -> str:
    if box := checkbox(names[columns[0]]):
        return f"{box.question}*"
    patterns = (pattern for pattern, group in numbered_groups(names).items() if group == columns)
    return next(patterns, ",".join(str(k + 1) for k in columns))


def respondent_column(names: list[str], free: list[int]) -> int | None:
    found = [k for k in free if is_id_heading(names[k]) and not is_detail_heading(names[k])]
    if len(found) > 1:
        raise InputError(
            f"It looks like a survey, whose respondent could be in {described(names, found)}. "
            "Name that column with --source-column."
        )
    return found[0] if found else None


def check_only_two_numbered(names: list[str], end: int, free: list[int]) -> None:
    """The columns name1 and name2 are two ends only if there is no name3, and nobody who named them."""
    for pattern, group in numbered_groups(names).items():
        if end not in group:
            continue
        before = [names[k] for k in free if k < group[0] and names[k] and not is_detail_heading(names[k])]
        if known_ends(names):
            before = list(filter(is_member_heading, before))
        if len(group) > 2 or before:
            raise InputError(
                f"It has the numbered columns {described(names, group)}, so its ends are unclear. For a "
                f"survey, give --source-column with the respondent's column and --target-column "
                f"{shlex.quote(pattern)}. If they hold ticks, {_AS_BOXES}. For one edge a row, give "
                "--source-column and --target-column."
            )


def may_be_from_qualtrics(names: Sequence[str]) -> bool:
    return any(re.match(r"Q\d", name) or plain(name) in _QUALTRICS for name in names)


def extra_header_rows(names: Sequence[str], rows: Sequence[Sequence[str]]) -> int:
    """Below its header, Qualtrics puts a row of the questions' text, and in CSV a row of import ids."""
    for count, row in enumerate(rows[:2], 1):
        if any(text.startswith('{"ImportId":') for text in row):
            return count
    labels = zip(names, rows[0] if rows else (), strict=False)
    return int(any(plain(name) == plain(label) and plain(name) in _QUALTRICS for name, label in labels))


def note_extra_header_rows(count: int, account: Account) -> None:
    account.drop(
        "header_rows", count, f"Skipped {counted(count, 'more row')} of header, as Qualtrics writes."
    )


def check_questions_are_named(names: Sequence[str], likely: Sequence[int]) -> None:
    """A survey tool starts each row with details of the response, none of which is an end."""
    if questions := dict.fromkeys(box.question for name in names if (box := checkbox(name))):
        choices = " or ".join(f"--target-column {shlex.quote(f'{name}*')}" for name in list(questions)[:8])
        raise InputError(
            "It is a survey with boxes to tick. Name the column of the respondent's id with --source-column, "
            f"and the question whose boxes are people with {choices}."
        )
    if any(re.fullmatch(_REDCAP, name) for name in names):
        raise InputError(
            "It is a survey from REDCap. Name the column of the respondent's id with --source-column, and "
            "those of the people named with --target-column. Give --missing '' for the rows that name nobody."
        )
    is_export = any(plain(name) in _QUALTRICS for name in names) and any(re.match(r"Q\d", n) for n in names)
    if is_export and sum(bool(names[k]) and not is_detail_heading(names[k]) for k in likely) > 2:
        raise InputError(
            "It is a survey from Qualtrics. Name the question that asks for the respondent's id with "
            "--source-column, and those that ask for others with --target-column, as in 'Q2*'."
        )


def check_no_row_of_questions(raw: RawEdges) -> None:
    """Many survey tools put the text of the questions below the header."""
    if len(raw.first) < 3:
        return
    texts = [raw.ids[end[0]].as_py() for end in (raw.first, raw.second)]
    if not all(" " in text for text in texts) or not any("?" in t or t.count(" ") > 3 for t in texts):
        return
    if 2 * pc.match_substring(raw.ids, " ").true_count < len(raw.ids) + 2:
        raise InputError(
            f"{raw.place(0).capitalize()} ({shown(texts[1])}) looks like the text of the questions. Remove "
            "it, or list the real vertices with --vertices."
        )


def check_no_row_of_totals(raw: RawEdges) -> None:
    if len(raw.first) and is_total_heading(label := raw.ids[raw.first[-1]].as_py()):
        raise InputError(
            f"The last respondent is {shown(label)}. If that row holds sums, remove it. Otherwise list the "
            "vertices with --vertices."
        )


def check_not_a_grid(raw: RawEdges, respondents: int, missing: Sequence[str]) -> None:
    """Under a column for each person stand marks, such as 1 or yes, which would become a few hubs.

    Nominees never look so: somebody would have named more people than the whole survey names.
    """
    given = ~(matches(raw.ids, _CODE) | is_no_answer(raw.ids) | is_among(raw.ids, missing))[raw.second]
    marks = np.flatnonzero(np.bincount(raw.second[given]))
    if 0 < 2 * len(marks) <= respondents and given.reshape(-1, respondents).sum(0).max() > len(marks):
        raise InputError(
            f"Its answers are marks such as {shown(raw.ids[marks[0]])}, as if it had a column for each "
            f"person. If so, {_AS_BOXES}. If the answers are ids, give --format edges."
        )


def check_no_codes(raw: RawEdges, respondents: int, missing: Sequence[str]) -> None:
    """A code for "nobody" would become a popular vertex. `raw` has a run of entries for each column."""
    never_asked = np.bincount(raw.first, minlength=len(raw.ids)) == 0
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
