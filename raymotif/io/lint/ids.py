"""Rules about ids that stand for several people or for nobody, or that a tool or a slip has changed."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.raw import RawEdges
from raymotif.io.notes import shown
from raymotif.io.options import ReadOptions
from raymotif.io.parse import ids as parse
from raymotif.io.schema import Schema
from raymotif.io.tables.cells import MAYBE_NOBODY, UNKNOWN, as_missing_options, is_among, matches

_RARE_IN_IDS = (";", "|", "\n")
_USUAL_IN_IDS = ("/", "&", "+", " and ", " ")
_LONG = r"^[1-9][0-9]{11,}(\.0)?$"  # Excel shows six digits of these, and saves what it shows
_SIX_DIGITS = r"^[0-9]{6}0+(\.0)?$"
_DITTO = r"""(?i)^(-? ?(["“”„〃]{1,2}|'') ?-?|ditto|same as above)$"""


def several_ids_in_a_cell(raw: RawEdges, listed: pa.Array | None, options: ReadOptions) -> None:
    """Refuses a cell whose parts are ids elsewhere, such as `ann;bo`. Overruled by `--split-cells`."""
    ids = raw.ids
    if raw.own_ids is not None:
        return
    suspects = ids.filter(pc.match_substring_regex(ids, r"[;|\n,/&+ ]"))
    suspects = suspects.filter(~matches(suspects, r"^[0-9]+,(0+|[0-9]+E\+[0-9]+)$"))
    if listed is not None:
        suspects = suspects.filter(pc.invert(pc.is_in(suspects, listed)))
    if not len(suspects):
        return
    known = {*ids.to_pylist(), *(() if listed is None else listed.to_pylist())}
    for mark in (*_RARE_IN_IDS, ",", *_USUAL_IN_IDS):
        cells = {text: {*parse.cell_parts(text, mark)} for text in suspects.to_pylist() if mark in text}
        uses = Counter(chain.from_iterable(cells.values()))
        joined = [t for t, parts in cells.items() if _is_joined(t, mark, parts, known, uses)]
        # Among many names such as New York, a few are made of other names by chance.
        if joined and (mark not in _USUAL_IN_IDS or 3 * len(joined) > len(cells)):
            name = {"\n": "newline", " ": "space"}.get(mark, shown(mark))
            held = "several ids" if len(cells[joined[0]]) > 1 else "a list of ids"
            raise InputError(
                f"The cell {shown(joined[0])} seems to hold {held}. Give --split-cells {name} to make "
                f"an edge to each, or --split-cells {parse.NO_SPLITTING} if it is one id."
            )


def code_for_nobody(raw: RawEdges, listed: pa.Array | None, options: ReadOptions) -> None:
    """Refuses an id such as `NA` or `-9` among other ids. Overruled by `--missing` or `--vertices`."""
    ids = raw.ids
    is_word = is_among(ids, UNKNOWN) | matches(ids, MAYBE_NOBODY)
    is_number = matches(ids, r"^(-1|-[789]+|99[89]+)(\.0)?$")
    others = ids.filter(~(is_word | is_number))
    if len(others) in (0, len(ids)):
        return
    is_no_source = raw.uses[0] == 0
    longest = pc.max(pc.utf8_length(others)).as_py()
    if not matches(others, "[0-9]").all():
        is_word = is_among(ids, UNKNOWN) & is_no_source & (longest > 2)  # NA is also the code of a country
    # Beside weights, --missing takes a code of plain digits to be about them.
    is_far_out = (pc.utf8_length(ids).to_numpy() > longest + 1) & (raw.weights is None)
    is_number &= is_no_source & (is_far_out | (matches(ids, "^-") & (not matches(others, "^-").any())))
    if codes := set(ids.filter(is_word | is_number).to_pylist()) - set(options.missing):
        raise InputError(
            f"The id {shown(min(codes))} looks like a code for nobody. Give {as_missing_options(codes)} to "
            "drop its rows, or list the real vertices with --vertices."
        )


def damaged_id(raw: RawEdges, listed: pa.Array | None, options: ReadOptions) -> None:
    """Refuses an error such as `#REF!`, and a rounded number such as `4.47701E+11`, under which people may
    have merged. Overruled by `--missing` for an error, and by `--vertices` for a number that it lists."""
    parse.check_not_damaged(raw.ids, but=listed)
    if listed is not None:
        return
    long = raw.ids.filter(matches(raw.ids, _LONG))  # a second tool turns 4.47701E+11 into 447701000000
    is_padded = len(long) > 1 and matches(long, _SIX_DIGITS).all()
    if is_padded and any(text[3:6] != "000" for text in long.to_pylist()):
        raise InputError(f"{parse.rounded_id(long[0].as_py())} If they are right, list them with --vertices.")


def respelt_among_text(raw: RawEdges, listed: pa.Array | None, options: ReadOptions) -> None:
    """Refuses `12.0` among whole numbers and a few other ids, or beside `12`. Where at least half of the
    pairs have other ids, it stays as it is. Overruled by `--vertices`, or a schema of whole numbers."""
    ids = raw.ids
    is_overruled = isinstance(options.schema, Schema) and options.schema.whole_numbers
    if is_overruled or not (wholes := parse.whole_spellings(ids)):
        return
    is_text = ~(matches(ids, parse.WHOLE) | is_among(ids, wholes))
    if not is_text.any():
        return
    pairs = raw.pairs()
    with_text = np.count_nonzero(is_text[pairs.row] | is_text[pairs.col])
    if with_text < max(2, pairs.nnz / 2):
        old, new = next(iter(wholes.items()))
        raise InputError(
            f"The id {shown(old)} would be read as {shown(new)}, but {shown(ids.filter(is_text)[0])} is no "
            "whole number. Write the numbers plainly, or list the vertices with --vertices."
        )
    present = set(ids.to_pylist())
    twins = [(text, whole) for text, whole in wholes.items() if whole in present]
    if len(twins) > 1:
        raise InputError(
            f"Several ids are written in two ways, such as {shown(twins[0][0])} and {shown(twins[0][1])}, "
            "among ids that are not numbers. Spell each in one way, or list the vertices with --vertices."
        )


def placeholder_id(ids: pa.Array, options: ReadOptions) -> Iterator[str]:
    """Notes an id such as `unknown`, a ditto mark, or a date that Excel may have made of an id."""
    if nobody := ids.filter(is_among(ids, UNKNOWN) | matches(ids, MAYBE_NOBODY)).to_pylist():
        yield f"'{nobody[0]}' was read as an id. If it means nobody, give --missing {shlex.quote(nobody[0])}."
    if dittos := ids.filter(matches(ids, _DITTO)).to_pylist():
        yield f"{dittos[0]!r} was read as an id. If it means the cell above, write that out."
    if dates := ids.filter(matches(ids, r"^[0-9]{1,2}-(Mar|Sep|Oct|Dec)$"))[:1].to_pylist():
        yield f"{dates[0]!r} was read as an id. Excel turns ids such as SEPT2 into dates."


def lookalike_ids(ids: pa.Array, options: ReadOptions) -> Iterator[str]:
    """Notes ids that differ only in case, Unicode form, padding or a trailing `.0`."""
    keys = ids
    if not pc.all(pc.string_is_ascii(ids)).as_py():
        keys = pc.utf8_normalize(keys, "NFKC")
    keys = pc.utf8_trim(pc.utf8_lower(keys), " .")
    if pc.any(pc.match_substring(keys, ".0")).as_py():
        keys = pc.replace_substring_regex(keys, r"^([0-9]+)\.0+$", r"\1")
    if keys.equals(ids) or len(keys.unique()) == len(ids):
        return
    counts = keys.value_counts()
    shared = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    one, other = (ascii(text[:40]) for text in ids.filter(pc.equal(keys, shared[0]))[:2].to_pylist())
    yield (
        f"Some ids look alike but are separate vertices, such as {one} and {other}. "
        "If they mean one vertex, spell them the same."
    )


def _is_joined(text: str, mark: str, parts: set[str], known: set[str], uses: Counter[str]) -> bool:
    """The more usual the mark is within a name, the more evidence it takes."""
    ids = len(parts & known)
    if len(parts) < 2:  # forms end each answer with a semicolon, and some spreadsheets each row
        return mark == ";" and ids == 1
    if mark in _RARE_IN_IDS:
        recurs = mark == ";" and any(uses[part] > 1 for part in parts)
        return bool(ids) or recurs or all(part.isdecimal() for part in parts)
    if mark == ",":
        return ids > 1 or (ids == 1 and (", " not in text or all(part[-1].isdecimal() for part in parts)))
    return ids == len(parts)
