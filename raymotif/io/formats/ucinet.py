"""UCINET's DL: a header, and then a full or half matrix, an edge list or a list of neighbours."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from raymotif.errors import InputError
from raymotif.io.edges.raw import Listing, chosen_relation, note_missing
from raymotif.io.formats.collecting import EdgeCollector
from raymotif.io.notes import Notes, shown
from raymotif.io.schema import Schema
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.cells import is_among
from raymotif.io.tables.table import cell

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_SECTION = re.compile(r"(?i)\b(?:(row|col|column|level|matrix)\s+)?labels\s*:")
_EMBEDDED = re.compile(r"(?i)\b(?:(?:row|col|column)\s+)?labels\s*[=:]?\s*embedded\b:?")
_LAYOUTS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el1": "edgelist1", "nl1": "nodelist1"}
Line = tuple[int, list[str]]


class _Header(NamedTuple):
    size: int
    layout: str
    diagonal: bool
    embedded: bool  # whether the data holds the labels
    labels: list[str]
    relations: list[str]


def read_dl(text: bytes, schema: Schema, notes: Notes) -> Listing:
    if not (data := re.search(rb"(?i)\bdata\s*:", text)):
        raise InputError("It has no line DATA:. Add one above the edges, or check --format.")
    header, found = _header(text[: data.start()].decode()), EdgeCollector(text)
    notes.read_as["format"] += f", {header.layout}"
    lines = [
        (line.start(), words)
        for line in re.compile(rb"[^\r\n]+").finditer(text, data.end())
        if (words := _words(line[0].decode()))
    ]
    for label in header.labels:
        found.vertex(label, 0)
    read = _read_lists if header.layout.endswith("list1") else _read_matrices
    read(lines, header, found)
    raw = found.edges()
    _check_one_case_each(raw.ids.to_pylist(), header.labels)
    if len(raw.ids) > header.size:
        raise InputError(f"It names {len(raw.ids):,} vertices, but declares N = {header.size}. Correct N.")
    texts = found.value_texts()
    coded = is_among(texts, schema.missing)
    wanted = ~coded
    if len(header.relations) > 1 or schema.relation:
        wanted &= chosen_relation(found.relations, schema, notes, header.relations)
    note_missing(int(coded.sum()), notes)
    kept = np.flatnonzero(wanted)
    return Listing(raw.keeping(kept), texts.take(kept), "matrix")


def _speller(labels: list[str]) -> Callable[[str], str]:
    """A function that spells a label as `labels` do, since UCINET ignores case. An exact match wins."""
    spellings = {label.casefold(): label for label in labels}
    exact = set(labels)
    return lambda word: word if word in exact else spellings.get(word.casefold(), word)


def _check_one_case_each(ids: list[str], listed: list[str]) -> None:
    """Without a list of labels, one row would choose the spelling for the others."""
    spellings: dict[str, str] = {}
    for label in sorted(set(ids) - set(listed)):
        if (other := spellings.setdefault(label.casefold(), label)) != label:
            raise InputError(
                f"The labels {shown(other)} and {shown(label)} differ only in case, which UCINET ignores. "
                "Spell them alike, or, if they are two vertices, list all the labels under LABELS:."
            )


def _words(line: str) -> list[str]:
    return [quoted or plain for quoted, plain in _WORD.findall(line)]


def _header(text: str) -> _Header:
    settings, *sections = _SECTION.split(_EMBEDDED.sub(" ", text))
    lists = {
        (kind or "row").lower()[:3]: _words(part)
        for kind, part in zip(sections[::2], sections[1::2], strict=True)
    }
    values = dict(re.findall(r"\b(n|nr|nc|nm|format|diagonal)\s*[=\s]\s*(\w+)", settings.lower()))
    layout, count = values.get("format", "fm"), values.get("nm", "1")
    layout = _LAYOUTS.get(layout, layout)
    labels = lists.get("row") or lists.get("col", [])
    size = values.get("n", values.get("nr", ""))
    columns = list(map(_speller(labels), lists.get("col", labels)))
    if layout.endswith("2") or values.get("nc", size) != size or columns != labels:
        raise InputError("It is a two-mode matrix. Save the ties among one kind of vertex.")
    if layout not in _LAYOUTS.values():
        raise InputError(f"Its format {shown(layout)} is not read. Export it as fullmatrix or edgelist1.")
    if not (re.fullmatch("[1-9][0-9]{0,20}", size) and re.fullmatch("[1-9][0-9]{0,3}", count)):
        raise InputError(
            "Its header must give N, the number of vertices, and any NM as whole numbers. Add it."
        )
    limits.check_declared(int(size))
    if labels and not len(labels) == len(set(labels)) == int(size):
        raise InputError(
            f"It must have {size} different labels, as N says. Put quotes around one with blanks."
        )
    relations = lists.get("lev") or lists.get("mat") or _numbers_to(count)
    if len(relations) != int(count):
        raise InputError(
            f"It must have {count} matrix labels, as NM says. Put quotes around one with blanks."
        )
    diagonal = not values.get("diagonal", "").startswith(("a", "no"))
    embedded = bool(_EMBEDDED.search(text))
    labels = labels if labels or embedded else _numbers_to(size)
    return _Header(int(size), layout, diagonal, embedded, labels, relations)


def _numbers_to(last: str) -> list[str]:
    return [str(k + 1) for k in range(int(last))]


def _read_lists(lines: list[Line], header: _Header, found: EdgeCollector) -> None:
    text, known, spell = found.text, set(header.labels), _speller(header.labels)

    def vertex(word: str, offset: int) -> int:
        if header.embedded or (spell(word) in known and not word.isdecimal()):
            return found.vertex(spell(word), offset)
        if not (re.fullmatch("[0-9]{1,20}", word) and 1 <= int(word) <= header.size):
            raise InputError(
                f"Line {line_at(text, offset)}: {shown(word)} is no vertex number from 1 to {header.size}. "
                "Correct it, or add LABELS EMBEDDED to the header."
            )
        return int(word) - 1

    is_edge, level = header.layout == "edgelist1", 0
    for offset, words in lines:
        if words == ["!"]:  # it ends one relation
            level += 1
            continue
        if level >= len(header.relations) or (is_edge and len(words) > 3):
            raise InputError(f"Line {line_at(text, offset)} holds more than its header says. Correct either.")
        first = vertex(words[0], offset)
        for word in words[1:2] if is_edge else words[1:]:
            value = (is_edge and cell(words, 2)) or "1"
            found.add(first, vertex(word, offset), offset, value, header.relations[level])


def _read_matrices(lines: list[Line], header: _Header, found: EdgeCollector) -> None:
    """Collect a matrix for each relation. A row may span lines, so only the order of the cells counts."""
    words = ((offset, word) for offset, line in lines for word in line)
    wrong_size = InputError(
        "Its matrix does not have the cells that N and the format call for. Copy it again."
    )

    def take() -> tuple[int, str]:
        if (item := next(words, None)) is None:
            raise wrong_size
        return item

    labels = header.labels
    for relation in header.relations:
        columns = [take()[1] for _ in range(header.size)] if header.embedded else labels
        labels = labels or columns
        spell = _speller(labels)
        columns = list(map(spell, columns))
        for row in range(header.size):
            source = spell(take()[1]) if header.embedded else columns[row]
            first = found.vertex(source, 0)
            start = row if header.layout == "upperhalf" else 0
            stop = row + 1 if header.layout == "lowerhalf" else header.size
            for column in range(start, stop):
                if column != row or header.diagonal:
                    offset, value = take()
                    if value != "0" and columns[column] != source:
                        found.add(first, found.vertex(columns[column], offset), offset, value, relation)
    if next(words, None):
        raise wrong_size
