"""The options as decisions of a schema, and a given schema as the options that leave nothing to guess."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any, Literal

from raymotif.errors import InputError
from raymotif.io.formats.table import FORMATS
from raymotif.io.notes import naming
from raymotif.io.options import ReadOptions
from raymotif.io.schema import SAVE_ANEW, Schema
from raymotif.io.sniff.columns import asked_targets
from raymotif.io.tables.headings import plain
from raymotif.io.tables.table import asked_column
from raymotif.values import flag

_UNSET = ReadOptions()
_COPIED = ("skip_rows", "merge", "relation", "missing", "split_cells")


def schema_of_options(options: ReadOptions) -> Schema:
    """What the options decide, whatever the source."""
    copied = {name: getattr(options, name) for name in (*_COPIED, "decimal")}
    return Schema(format="", weights=asked_weights(options), **copied)


def asked_weights(options: ReadOptions) -> Literal["count", "ignored", "values", "none"]:
    if options.ignores_weights:
        return "count" if options.count else "ignored"
    return "values" if options.demands_weights else "none"


def settled_options(options: ReadOptions, schema: Schema) -> ReadOptions:
    """The options that say what the schema says, and so overrule the same rules. None may contradict it."""
    if schema.vertex_list and options.vertices is None:
        raise InputError(f"The schema describes a vertex list. Give it with --vertices, or {SAVE_ANEW}.")
    if not schema.vertex_list and not isinstance(options.vertices, tuple | None):
        raise InputError(f"The schema describes no vertex list. Leave out --vertices, or {SAVE_ANEW}.")
    settled = _as_options(schema)
    for name in (item.name for item in fields(options)):
        given = getattr(options, name)
        is_given = name != "vertices" and given != getattr(_UNSET, name)
        if is_given and not _agrees(name, given, settled, schema):
            raise InputError(f"{flag(name)} contradicts the schema. Leave it out, or {SAVE_ANEW}.")
    settled["unweighted"] = options.unweighted or schema.weights == "ignored"
    settled["sheet"] = options.sheet or schema.sheet  # a position is checked once the workbook is open
    with naming("The schema"):
        return replace(options, **settled, weight_column=None)


def list_options(options: ReadOptions, schema: Schema | None) -> ReadOptions:
    """The options for the vertex list. The others describe the graph's file."""
    asked = ReadOptions(
        options.vertices,
        encoding=options.encoding,
        vertex_column=options.vertex_column,
        attributes=options.attributes,
    )
    if schema is None:
        return asked
    return replace(asked, format="edges", encoding=schema.encoding, sheet=schema.sheet)


def _as_options(schema: Schema) -> dict[str, Any]:
    layout = schema.layout and ("matrix" if schema.layout == "matrix" else "edges")
    return {
        **{name: getattr(schema, name) for name in (*_COPIED, "delimiter", "encoding", "decimal")},
        "format": layout or (schema.format if schema.format in FORMATS else None),
        "header": schema.header and schema.header != "none",
        "source_column": schema.source_column and str(schema.source_column),
        "target_column": ",".join(map(str, schema.target_columns)) or None,
        "weighted": schema.weighted and schema.weights != "count",
        "count": schema.weights == "count",
    }


def _agrees(name: str, given: Any, settled: dict[str, Any], schema: Schema) -> bool:
    listed = schema.vertex_list
    match name:
        case "weighted" | "unweighted":
            return schema.weighted == (name == "weighted")
        case "format":
            return settled[name] in (None, given) or given == schema.format
        case "encoding":
            return given in ({schema.encoding, listed and listed.encoding} - {None} or {given})
        case "source_column" if schema.headings:
            return _position(name, given, schema) == schema.source_column
        case "target_column" if schema.source_column:
            targets = asked_targets(list(schema.headings), given, schema.source_column - 1)
            # One column stands for those that are named like it, as alter does for alter2.
            return tuple(k + 1 for k in targets) in (schema.target_columns, schema.target_columns[:1])
        case "weight_column" if schema.weights == "column":
            return _position(name, given, schema) == schema.weight_column
        case "weight_column" if schema.weights == "attribute":
            return plain(str(given)) == plain(schema.weight_attribute or "")
        case "weight_column":
            return schema.weights == "values"
        case "vertex_column" if listed:
            return _position(name, given, listed) == listed.id_column
        case "missing":
            return set(given) == set(schema.missing)
    # An option that this kind of source has no use for is idle, as it is without a schema.
    return given == settled.get(name) or (name not in _COPIED and settled.get(name) is None)


def _position(option: str, given: str | int, schema: Schema) -> int | None:
    column = asked_column(option, given, schema.headings)
    return None if column is None else column + 1
