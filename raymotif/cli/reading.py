"""The reading options, declared once for every command that reads a graph."""

import functools
from collections.abc import Callable
from dataclasses import Field, fields
from inspect import Parameter, signature
from typing import Annotated, Any

from raymotif.cli.flags import option
from raymotif.io.formats.table import FORMATS
from raymotif.io.options import ReadOptions
from raymotif.io.schema import DELIMITERS
from raymotif.values import flag

_TEXT = str | None
# The type, the placeholder and the help of each field of ReadOptions.
_FLAGS: dict[str, tuple[Any, str | None, str]] = {
    "vertices": (_TEXT, "FILE", "The public vertex set, as a list or a table. Other ids are dropped."),
    "source_column": (_TEXT, "COLUMN", "The column of one end: a name, or a position from 1."),
    "target_column": (_TEXT, "COLUMN", "The column of the other end, or a survey's columns: 'friend*'."),
    "weight_column": (_TEXT, "COLUMN", "The column or attribute that holds the weights."),
    "weighted": (bool, None, "Read weights from an unnamed third column, or from a matrix's cells."),
    "unweighted": (bool, None, "Ignore the weights."),
    "count": (bool, None, "Each row is one unit of weight, as in a log of contacts."),
    "merge": (_TEXT, "sum|max", "How to combine the weights of a repeated pair."),
    "weight_unit": (float, "NUMBER", "The size of the change in weight that is protected."),
    "format": (_TEXT, "NAME", f"One of {', '.join(FORMATS)}."),
    "delimiter": (_TEXT, "MARK", f"One character, or one of {', '.join(DELIMITERS)}."),
    "header": (bool | None, None, "Whether the first row names the columns."),
    "encoding": (_TEXT, "NAME", "The text encoding, such as utf-8, utf-16 or cp1252."),
    "decimal": (_TEXT, "MARK", "The decimal mark in weights: '.' or ','."),
    "skip_rows": (int, "N", "Ignore the first N lines, such as a title."),
    "sheet": (_TEXT, "SHEET", "The worksheet of an xlsx file: a name, or a position from 1."),
    "vertex_column": (_TEXT, "COLUMN", "The column of the --vertices table that holds the ids."),
    "missing": (list[str], "CODE", "A code that means no edge or nobody, such as -9. Repeat for more."),
    "split_cells": (_TEXT, "SEPARATOR", "Split a cell that holds several ids at this, such as ';'."),
    "relation": (_TEXT, "NAME", "The kind of edge to read, in a file with several. '*' joins them all."),
    "attributes": (list[str], "A,B", "Public columns of --vertices, by name or position, or attributes."),
    "schema": (_TEXT, "FILE", "Read by this schema, from `inspect --save-schema`, and guess nothing."),
}


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the command's parameter `reading: ReadOptions` by one flag for each option."""
    declared = signature(command, eval_str=True)
    own = [parameter for parameter in declared.parameters.values() if parameter.name != "reading"]
    # The prefix keeps a command's own parameter apart from an option of the same name.
    added = {f"reading_{item.name}": item for item in fields(ReadOptions)}
    taken = {parameter.name for parameter in own}

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = {item.name: arguments.pop(name) for name, item in added.items()}
        given["attributes"] = ",".join(given["attributes"]) if given["attributes"] else ()
        command(**arguments, reading=ReadOptions(**given))

    parameters = own + [_parameter(name, item, taken) for name, item in added.items()]
    run.__signature__ = declared.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _parameter(name: str, item: Field[Any], taken: set[str]) -> Parameter:
    kind, placeholder, text = _FLAGS[item.name]
    # `communities --count K` has its own meaning, so there the reading option is --count-rows.
    special = {"header": "--header/--no-header", "count": "--count-rows" if "count" in taken else "--count"}
    declared = option(placeholder, text, "Reading", special.get(item.name, flag(item.name)))
    return Parameter(name, Parameter.KEYWORD_ONLY, default=item.default, annotation=Annotated[kind, declared])
