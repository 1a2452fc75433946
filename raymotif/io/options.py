"""How to read a graph. Every command imports this, so it imports nothing heavy."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NoReturn

from raymotif.errors import InputError
from raymotif.io.formats.table import FORMATS
from raymotif.io.schema import DELIMITERS, Schema, SchemaLike, load_schema
from raymotif.values import flag, is_integer, is_path, is_real

_FORMAT_ALIASES = {
    "csv": "edges",
    "tsv": "edges",
    "text": "edges",
    "net": "pajek",
    "feather": "arrow",
    "ucinet": "dl",
}
_DELIMITER_ALIASES = {**DELIMITERS, "\\t": "\t", "spaces": " ", "whitespace": " "}
# A released weight, or a sum of them, lies within twenty powers of ten of the unit, and must fit a float.
_LEAST_UNIT, _MOST_UNIT = 1e-280, 1e280
_PAIRS = Schema(
    format="array", layout="edges", headings=("", ""), source_column=1, target_columns=(2,), weights="none"
)
_CONFLICTS = (
    ("weighted", "unweighted"),
    ("weight_column", "unweighted"),
    ("count", "unweighted"),
    ("count", "weight_column"),
)


@dataclass(frozen=True)
class ReadOptions:
    """The reading options. `None` leaves the choice to the file.

    Parameters
    ----------
    vertices, vertex_column, attributes
        The public vertex set as a file, a table or a list, its column of ids, and its public columns.
    source_column, target_column, weight_column
        A heading or a position from 1. The target may be a pattern or a list, and the weight an attribute.
    weighted, unweighted, count
        Read weights that nothing names as such, ignore the weights, or count each row as one unit of weight.
    merge, weight_unit
        "sum" or "max" for the weights of a repeated pair, and the change in weight that is protected.
    format, encoding, sheet
        The file's format, its text encoding, and the name or position of a worksheet.
    delimiter, header, skip_rows, decimal
        What divides the cells, whether a row names the columns, the lines to ignore, and the decimal mark.
    missing, split_cells, relation
        The codes for no edge, what divides several ids in one cell, and the kind of edge to read.
    schema
        A `Schema`, its `to_dict()` or its file. Nothing is then guessed, and no option may contradict it.
    """

    vertices: str | os.PathLike[str] | Iterable[Any] | None = field(default=None, repr=False)
    source_column: str | int | None = None
    target_column: str | int | None = None
    weight_column: str | int | None = None
    weighted: bool = False
    unweighted: bool = False
    count: bool = False
    merge: str | None = None
    weight_unit: float = 1.0
    format: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    encoding: str | None = None
    decimal: str | None = None
    skip_rows: int = 0
    sheet: str | int | None = None
    vertex_column: str | int | None = field(default=None, repr=False)
    missing: Sequence[str] = field(default=(), repr=False)  # one code or several, as text or as numbers
    split_cells: str | None = field(default=None, repr=False)
    relation: str | None = field(default=None, repr=False)
    attributes: Sequence[str] = field(default=(), repr=False)  # a list of names, or "a,b"
    schema: SchemaLike | None = field(default=None, repr=False)  # a Schema, once it is checked

    def __post_init__(self) -> None:
        self._check_types()
        self._check_choices()
        if self.schema is not None:
            self._set("schema", load_schema(self.schema))
        for one, other in _CONFLICTS:
            if getattr(self, one) and getattr(self, other):
                raise InputError(f"{flag(one)} and {flag(other)} contradict each other. Give only one.")
        if self.vertex_column is not None and (self.vertices is None or isinstance(self.vertices, tuple)):
            raise InputError("--vertex-column names a column of the vertex list. Give --vertices a table.")
        if self.count and self.merge == "max":
            raise InputError("--count adds rows up, so it contradicts --merge max. Give only one.")

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> ReadOptions:
        """The options from keywords, of which an unknown one is refused.

        Parameters
        ----------
        keywords
            The value of each option that is given.
        """
        names = [option.name for option in fields(cls)]
        if unknown := sorted(set(keywords) - set(names)):
            raise InputError(f"There is no reading option {unknown[0]!r}. Choose from: {', '.join(names)}.")
        return cls(**keywords)

    @property
    def inputs(self) -> list[Any]:
        """What is read besides the graph, and so must never be written over."""
        return [self.vertices, getattr(self.schema, "path", None)]

    @property
    def ignores_weights(self) -> bool:
        """Whether the source's weights are left unread."""
        return self.unweighted or self.count

    @property
    def demands_weights(self) -> bool:
        """Whether the source must have weights."""
        return (self.weighted or self.weight_column is not None) and not self.count

    def _check_types(self) -> None:
        for name in ("weighted", "unweighted", "count", "header"):
            value = getattr(self, name)
            if not isinstance(value, bool) and (name, value) != ("header", None):
                self._refuse(name, "true or false")
        for name in ("merge", "format", "delimiter", "encoding", "decimal", "split_cells", "relation"):
            if not isinstance(getattr(self, name), str | None):
                self._refuse(name, "text")
        for name in ("source_column", "target_column", "weight_column", "sheet", "vertex_column"):
            value = getattr(self, name)
            is_name, is_position = isinstance(value, str) and value, is_integer(value) and value >= 1
            if not (value is None or is_name or is_position):
                self._refuse(name, "a name, or a position from 1")
        if not (is_integer(self.skip_rows) and self.skip_rows >= 0):
            self._refuse("skip_rows", "a whole number, 0 or more")
        unit = self.weight_unit
        if not (is_real(unit) and _LEAST_UNIT <= unit <= _MOST_UNIT):
            self._refuse("weight_unit", f"a finite number above 0 (from {_LEAST_UNIT:g} to {_MOST_UNIT:g})")
        self._set("weight_unit", float(unit))
        self._set("missing", self._missing_codes())
        self._set("attributes", self._attribute_names())
        if not (self.vertices is None or is_path(self.vertices) or _is_table(self.vertices)):
            self._set("vertices", self._listed_vertices())

    def _missing_codes(self) -> tuple[str, ...]:
        given: Any = () if self.missing is None else self.missing
        codes = list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]
        if not all(isinstance(code, str) or is_real(code) for code in codes):
            self._refuse("missing", "a code such as -9 or NA, or a list of them")
        return tuple(code if isinstance(code, str) else str(code).removesuffix(".0") for code in codes)

    def _attribute_names(self) -> tuple[str, ...]:
        given: Any = () if self.attributes is None else self.attributes
        if isinstance(given, str):
            given = [name.strip() for name in given.split(",")]
        items = given if isinstance(given, Iterable) else [given]
        names = [str(item) if is_integer(item) and item >= 1 else item for item in items]
        if not all(isinstance(name, str) and name for name in names):
            self._refuse("attributes", "names of columns, such as class,year, or their positions from 1")
        return tuple(sorted(names) if isinstance(given, set | frozenset) else names)

    def _listed_vertices(self) -> tuple[Any, ...]:
        listed = self.vertices
        if isinstance(listed, bytes) or not isinstance(listed, Iterable):
            self._refuse("vertices", "a file, or a list of ids")
        for convert in ("to_pylist", "tolist"):  # Arrow and NumPy would yield their own scalars
            if hasattr(listed, convert):
                return tuple(getattr(listed, convert)())
        return tuple(listed)

    def _check_choices(self) -> None:
        if self.merge not in (None, "sum", "max"):
            self._refuse("merge", "sum or max")
        if self.decimal not in (None, ".", ","):
            self._refuse("decimal", "'.' or ','")
        if self.format is not None:
            name = _FORMAT_ALIASES.get(self.format.lower(), self.format.lower())
            if name not in FORMATS:
                self._refuse("format", f"one of {', '.join(FORMATS)}")
            self._set("format", name)
        if self.delimiter is not None:
            mark = _DELIMITER_ALIASES.get(self.delimiter.lower(), self.delimiter)
            if len(mark) != 1 or not mark.isascii() or mark in '"\r\n\0':
                self._refuse("delimiter", f"one ASCII character, or one of {', '.join(DELIMITERS)}")
            self._set("delimiter", mark)
        if self.split_cells is not None:
            if not self.split_cells:
                self._refuse("split_cells", "a separator, such as ';'")
            marks = {**_DELIMITER_ALIASES, "newline": "\n", "\\n": "\n"}
            self._set("split_cells", marks.get(self.split_cells.lower(), self.split_cells))
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)  # unlike a lookup, this refuses codecs such as zlib
            except (LookupError, ValueError):
                self._refuse("encoding", "a text encoding, such as utf-8, utf-16 or cp1252")
            self._set("encoding", codecs.lookup(self.encoding).name)

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _refuse(self, name: str, wanted: str) -> NoReturn:
        raise InputError(f"{flag(name)} must be {wanted}, not {getattr(self, name)!r}.")


def for_graph_alone(options: ReadOptions) -> ReadOptions:
    """The options that describe the form of the graph's file, for another file of that form."""
    schema = replace(options.schema, vertex_list=None) if isinstance(options.schema, Schema) else None
    return replace(options, vertices=None, vertex_column=None, attributes=(), weight_unit=1.0, schema=schema)


def for_vertices_alone(options: ReadOptions) -> ReadOptions:
    """The options under which an empty list of pairs reads as the vertices of the same vertex list."""
    listed = options.schema.vertex_list if isinstance(options.schema, Schema) else None
    schema = replace(_PAIRS, vertex_list=listed) if listed else None
    return ReadOptions(
        options.vertices, vertex_column=options.vertex_column, encoding=options.encoding, schema=schema
    )


def _is_table(value: object) -> bool:
    """An Arrow table or a frame. Its type is asked, since a lazy frame would compute its columns."""
    return hasattr(type(value), "columns")
