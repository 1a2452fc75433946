"""The schema: every decision about how a source is read. Every command imports this, so it stays light."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, TypeAlias, get_args, get_origin, get_type_hints

from raymotif.errors import InputError
from raymotif.io.formats.table import FORMATS
from raymotif.values import is_integer, is_path

FORMAT_NAME = "raymotif.schema"
FORMAT_VERSION = 1
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
_IN_MEMORY = ("table", "array", "sparse", "graph")
_TEXT_TABLES = ("delimited", "xlsx", "networkx")
_TABLES = (*_TEXT_TABLES, "parquet", "arrow", "table", "array")
SAVE_ANEW = "save a new schema with `raymotif inspect --save-schema`"


@dataclass(frozen=True, kw_only=True)
class Schema:
    """Every decision about how a source is read. It holds no cell but the headings, which may name people.

    Parameters
    ----------
    format, encoding, sheet, delimiter
        Where the cells are. A format in memory is `table`, `array`, `sparse` or `graph`.
    skip_rows, title_rows, count_line, footers
        What is skipped: lines by option, rows of a title, a first line of counts, and kinds of last rows.
    header, underlined, extra_header_rows
        Where the header is, and whether a line of dashes or the rows of a survey tool follow it.
    ids_like_headings
        Whether the first row is an edge although it reads like a header.
    layout, headings
        What a row of a table stands for, and the heading of each column. A matrix's labels are left out.
    row_labels, corner, labels_last, index
        Whether each row has a label, the header has a cell above those, and they are the last column, and
        whether the index of a pandas frame is a column or the labels.
    tight_colons, ragged
        Whether an adjacency list has lines such as `a:b,c`, and whether rows may have any number of fields.
    source_column, target_columns, weight_column, tie_column, relation_column, id_column
        The role of each column, by its position from 1.
    weights, weight_attribute, decimal
        Where the weights come from, the attribute that holds them, and their decimal mark.
    merge, relation, missing, split_cells
        The reading options of those names.
    ids, whole_numbers
        Whether declared vertices go by their labels or their numbers, and whether `12.0` is the id `12`.
    vertex_list
        The schema of the vertex list, if that is a file or a table.
    path
        The file that the schema was loaded from.
    """

    format: str
    encoding: str | None = None
    sheet: str | None = None
    delimiter: str | None = None
    skip_rows: int = 0
    title_rows: int = 0
    count_line: bool = False
    footers: tuple[Literal["row count", "sum", "id count"], ...] = ()
    header: Literal["row", "comment", "none"] | None = None
    ids_like_headings: bool = False
    underlined: bool = False
    extra_header_rows: int = 0
    layout: Literal["edges", "survey", "boxes", "matrix", "vertices"] | None = None
    headings: tuple[str, ...] = ()
    row_labels: bool = False
    corner: bool = False
    labels_last: bool = False
    index: Literal["column", "labels"] | None = None
    tight_colons: bool = False
    ragged: bool = False
    source_column: int | None = None
    target_columns: tuple[int, ...] = ()
    weight_column: int | None = None
    tie_column: int | None = None
    relation_column: int | None = None
    id_column: int | None = None
    weights: Literal["none", "ignored", "count", "column", "attribute", "values"] | None = None
    weight_attribute: str | None = None
    decimal: Literal[".", ","] | None = None
    merge: Literal["sum", "max"] | None = None
    relation: str | None = None
    missing: tuple[str, ...] = ()
    split_cells: str | None = None
    ids: Literal["labels", "numbers"] | None = None
    whole_numbers: bool = False
    vertex_list: Schema | None = None
    path: str | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        """A digest of the content, by which two runs are compared without storing a heading."""
        return "sha256:" + hashlib.sha256(self.to_json().encode(errors="backslashreplace")).hexdigest()

    @property
    def weighted(self) -> bool:
        """Whether the graph has weights."""
        return self.weights not in (None, "none", "ignored")

    def to_dict(self) -> dict[str, Any]:
        """The content of a schema file. It leaves out each decision that has its default."""
        parts = {"graph": self, "vertex_list": self.vertex_list}
        decisions = {name: _decisions(part) for name, part in parts.items() if part}
        return {"format": FORMAT_NAME, "format_version": FORMAT_VERSION, **decisions}

    def to_json(self) -> str:
        """The text of a schema file, with each list on one line."""
        text = json.dumps(self.to_dict(), indent=2, ensure_ascii=False, default=int)
        return re.sub(r"(?<=\[)\n {6}|\n {4}(?=\])|\n {5}(?= )", "", text) + "\n"

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the schema file, whole or not at all.

        Parameters
        ----------
        path
            A path or a URI.
        force
            Whether an existing file may be replaced.
        """
        from raymotif.io import storage

        content = self.to_json().encode(errors="backslashreplace")
        storage.write_atomically(path, lambda stream: stream.write(content), force=force)


SchemaLike: TypeAlias = Schema | Mapping[str, Any] | str | os.PathLike[str]
_DEFAULTS = {item.name: item.default for item in fields(Schema) if item.name not in ("vertex_list", "path")}


def load_schema(given: SchemaLike) -> Schema:
    """The checked schema in a file, a mapping or a `Schema`. No message quotes its content."""
    path = os.fspath(given) if is_path(given) else getattr(given, "path", None)
    try:
        content = (
            given.to_dict() if isinstance(given, Schema) else _json_in(given) if is_path(given) else given
        )
        return replace(_from_dict(content), path=path)
    except _Fault as fault:
        name = f"The schema {path}" if path else "The schema"
        raise InputError(f"{name} {fault}, or {SAVE_ANEW}.") from None


def chosen_options(schema: Schema) -> list[Any]:
    """The decisions that say which graph is meant, without a heading or how the file happens to be saved."""
    columns = [schema.source_column, schema.target_columns, schema.weight_column, schema.id_column]
    weights = [schema.weights, schema.decimal == ",", schema.merge]
    rows = [schema.skip_rows, schema.relation, schema.missing, schema.split_cells]
    return [columns, weights, rows, schema.vertex_list and chosen_options(schema.vertex_list)]


class _Fault(Exception):
    """What is wrong with a schema, and a first remedy."""


def _json_in(path: str | os.PathLike[str]) -> object:
    from raymotif.io import storage

    content = storage.read_bytes(path)
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise _Fault("is not JSON. Correct it") from None


def _decisions(schema: Schema) -> dict[str, Any]:
    given = {name: value for name in _DEFAULTS if (value := getattr(schema, name)) != _DEFAULTS[name]}
    return {name: list(value) if isinstance(value, tuple) else value for name, value in given.items()}


def _from_dict(content: object) -> Schema:
    if not isinstance(content, Mapping) or content.get("format") != FORMAT_NAME:
        raise _Fault("is not a schema of raymotif. Check that it is the right one")
    if content.get("format_version") != FORMAT_VERSION:
        raise _Fault(f"is not of version {FORMAT_VERSION}, which this raymotif reads. Upgrade raymotif")
    if unknown := content.keys() - {"format", "format_version", "graph", "vertex_list"}:
        raise _Fault(f"has the unknown key {unknown.pop()!r}. Remove it")
    listed = _part(content["vertex_list"], "vertex_list") if "vertex_list" in content else None
    return replace(_part(content.get("graph"), "graph"), vertex_list=listed)


def _part(decisions: object, part: str) -> Schema:
    if not isinstance(decisions, Mapping) or "format" not in decisions:
        raise _Fault(f"has no format under {part!r}. Add it")
    kinds = get_type_hints(Schema)
    for name, value in decisions.items():
        if name not in _DEFAULTS:
            raise _Fault(f"has the unknown key {name!r} under {part!r}. Remove it")
        if not _is_of_type(value, kinds[name]):
            raise _Fault(f"has an impossible value for {name!r} under {part!r}. Correct it")
    values: dict[str, Any] = {name: tuple(v) if isinstance(v, list) else v for name, v in decisions.items()}
    schema = Schema(**values)
    for name, fits in _consistency(schema, is_list=part == "vertex_list").items():
        if not fits:
            raise _Fault(f"has no {name!r} under {part!r} that fits the rest. Correct it")
    return schema


def _is_of_type(value: object, kind: Any) -> bool:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Literal:
        return value in arguments
    if origin is tuple:
        return isinstance(value, list | tuple) and all(_is_of_type(item, arguments[0]) for item in value)
    if arguments:
        return any(_is_of_type(value, option) for option in arguments)
    return is_integer(value) and 0 <= value < 2**31 if kind is int else isinstance(value, kind)


def _consistency(schema: Schema, is_list: bool) -> dict[str, bool]:
    """For each decision that depends on others, whether it agrees with them."""
    columns, mark = range(1, len(schema.headings) + 1), schema.delimiter
    has_ends = schema.layout in ("edges", "survey", "boxes")
    targets, is_text = schema.target_columns, schema.format in (*_TEXT_TABLES, "sif", "adjlist")
    has_its_targets = len(targets) == 1 if schema.layout == "edges" else 0 < len(targets) == len({*targets})
    is_mark = mark is not None and len(mark) == 1 and mark.isascii() and mark not in '"\r\n\0'
    details = {name: getattr(schema, name) for name in ("weight_column", "tie_column", "relation_column")}
    return {
        "format": schema.format in (*_IN_MEMORY, *(kind.name for kind in FORMATS.values())),
        "delimiter": is_mark or (mark is None and (is_list or not is_text)),
        "header": schema.header is not None or schema.format not in _TEXT_TABLES,
        "layout": (schema.layout == "vertices") == is_list
        and bool(schema.layout) == (schema.format in _TABLES),
        "source_column": not has_ends or schema.source_column in columns,
        "target_columns": not has_ends
        or (has_its_targets and {*targets} <= {*columns} - {schema.source_column}),
        "id_column": not is_list or schema.id_column in columns,
        **{name: column is None or column in columns for name, column in details.items()},
        "weights": is_list or schema.weights is not None,
    }
