"""Pajek networks. NetworkX's reader stops at a second section of arcs, and needs a line for each vertex."""

from __future__ import annotations

import re
from collections.abc import Iterator

from raymotif.errors import InputError
from raymotif.io.edges.raw import Listing
from raymotif.io.formats.collecting import EdgeCollector, ids_from_one
from raymotif.io.notes import Notes, shown
from raymotif.io.schema import Schema
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.cells import is_number

_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_OTHER_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


def read_pajek(text: bytes, schema: Schema, notes: Notes) -> Listing:
    found = EdgeCollector(text)
    network = _Network(found)
    for start, words in _lines(text):
        try:
            network.read_line(start, words)
        except InputError as error:
            raise InputError(f"Line {line_at(text, start)}: {error}") from None
    if network.count is None:
        raise InputError("It has no *Vertices line. Add one, or check --format.")
    if network.matrix_cells % max(network.count**2, 1):
        raise InputError("Its *Matrix does not have a cell for each pair of vertices. Copy it again.")
    return Listing(
        found.edges(ids_from_one(network.count)),
        found.value_texts(),
        labels=[network.labels.get(k) for k in range(network.count)] if network.labels else None,
        relations=found.relations,
        joins_relations=not _has_pair_in_two_relations(found),
    )


def _has_pair_in_two_relations(found: EdgeCollector) -> bool:
    """Whether the relations overlap, as do those of several networks on the same vertices."""
    if len(set(found.relations)) < 2:
        return False
    pairs = [frozenset(ends) for ends in zip(found.ends[::2], found.ends[1::2], strict=True)]
    return len(set(zip(pairs, found.relations, strict=True))) > len(set(pairs))


def _lines(text: bytes) -> Iterator[tuple[int, list[str]]]:
    for line in re.finditer(rb"[^\r\n]+", text):
        content = line[0].decode().strip()
        if content and content[0] not in "%#":
            words = [a or b for a, b in _WORD.findall(content)] if '"' in content else content.split()
            yield line.start(), words


class _Network:
    """What the lines so far have declared, and the section that is being read."""

    def __init__(self, found: EdgeCollector) -> None:
        self.count: int | None = None
        self.labels: dict[int, str] = {}
        self.matrix_cells = 0
        self._link = found.add
        self._relation = ""
        self._relation_names: dict[str, str] = {}
        self._section = ""
        self._other_size_is_due = False  # a partition or a vector has a *Vertices line of its own

    def read_line(self, start: int, words: list[str]) -> None:
        if words[0].startswith("*"):
            self._begin(words[0].lower().partition(":")[0], words[1:])
            self._relation = self._relation_of_section(words)
        elif self._section == "*vertices":
            if (vertex := self._vertex(words[0])) in self.labels:
                raise InputError(f"The vertex {words[0]} is declared twice. Remove one.")
            self.labels[vertex] = "".join(words[1:2])
        elif self._section == "*matrix":
            self._add_cells(start, words)
        elif self._section in _EDGE_SECTIONS:
            self._add_edges(start, words)
        elif self._section not in _OTHER_SECTIONS:
            raise InputError("It stands before *Vertices. Start it with %, or check --format.")
        else:
            self._other_size_is_due = False

    def _relation_of_section(self, words: list[str]) -> str:
        """The name in a line such as *Arcs :2 "writes to". Without one it is 1, or the count of matrices."""
        if number := re.search(r":(\d+)", " ".join(words[:2])):
            return self._relation_names.setdefault(number[1], words[-1].rpartition(":")[2])
        if name := " ".join(word for word in words[1:] if not word.isdecimal()):
            return name
        earlier = self.matrix_cells // (self.count or 1) ** 2 if self._section == "*matrix" else 0
        return str(earlier + 1)

    def _add_cells(self, start: int, words: list[str]) -> None:
        size = self.count or 1
        for word in words:
            if word.strip("0.,"):
                if not is_number(word):
                    raise InputError(f"The cell {shown(word)} is not a number. Put 0 for no edge.")
                self._link(*divmod(self.matrix_cells % size**2, size), start, word, self._relation)
            self.matrix_cells += 1

    def _add_edges(self, start: int, words: list[str]) -> None:
        relation = self._relation
        if words[0].endswith(":"):  # "2:" names the relation of this line alone
            number = words.pop(0)[:-1]
            relation = self._relation_names.get(number, number)
        if self._section.endswith("list"):
            for word in words[1:]:
                self._link(self._vertex(words[0]), self._vertex(word.removeprefix("-")), start, "1", relation)
        elif len(words) < 2:
            raise InputError("An edge needs two vertices. Correct the line.")
        else:
            # A letter starts a drawing option, such as "c Blue".
            is_option = len(words) > 3 and words[2].isalpha()
            value = words[2] if len(words) > 2 and not is_option else "1"
            self._link(self._vertex(words[0]), self._vertex(words[1]), start, value, relation)

    def _begin(self, section: str, words: list[str]) -> None:
        is_other_size = section == "*vertices" and self._other_size_is_due
        self._other_size_is_due = section in _OTHER_SECTIONS
        if is_other_size:
            return
        if section in ("*vertices", "*network") and self.count is not None:
            raise InputError("A second network starts here. Save each in a file of its own.")
        if section == "*vertices":
            if not words or not re.fullmatch("[0-9]{1,30}", words[0]):
                raise InputError("*Vertices must be followed by their number. Add it.")
            self.count = int(words[0])
            limits.check_declared(self.count)
        elif section not in ("*network", *_EDGE_SECTIONS, *_OTHER_SECTIONS):
            raise InputError(f"The section {shown(section)} is unknown. Use *Edges or *Arcs.")
        elif section in _EDGE_SECTIONS and not self.count:
            raise InputError("No vertices are declared above. Put *Vertices and their number first.")
        self._section = section

    def _vertex(self, word: str) -> int:
        if not (word.isdecimal() and len(word) < 30 and 1 <= int(word) <= (self.count or 0)):
            raise InputError(
                f"{shown(word)} is not a vertex number from 1 to {self.count}. Correct it, or *Vertices."
            )
        return int(word) - 1
