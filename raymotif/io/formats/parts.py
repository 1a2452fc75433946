"""A folder of parts, as Spark, Hadoop, Dask and DuckDB write one table."""

from __future__ import annotations

import re
from collections.abc import Mapping
from urllib.parse import unquote

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.tables.cells import decoded, of_one_type
from raymotif.io.tables.table import TypedTable


def part_names(names: list[str]) -> list[str]:
    """The files that hold the rows. Any other folder is refused, since its files need not be one table."""
    if any(name.startswith(("_temporary/", "_delta_log/")) for name in names):
        raise InputError(
            "It is a folder from an unfinished job, or a Delta table, so its parts may not be the rows of "
            "the table. Write the table again, as plain Parquet."
        )
    if not are_parts(names):
        raise InputError("It is a folder, and not one of parts such as part-00000. Give the name of a file.")
    return visible_parts(names)


def are_parts(names: list[str]) -> bool:
    pattern = r"([^/=]+=[^/]*/)*((part|data)([-_.]|-[mr]-)\d[^/]*|[^/]*\d[^/]*\.parquet)"
    return bool(parts := visible_parts(names)) and all(re.fullmatch(pattern, name) for name in parts)


def visible_parts(names: list[str]) -> list[str]:
    return [name for name in names if not re.search(r"(^|/)[._][^=/]*(/|$)", name)]


def joined_tables(parts: Mapping[str, TypedTable]) -> TypedTable:
    tables = [_with_partition(name, table) for name, table in parts.items()]
    names = tables[0].names
    if any(sorted(table.names) != sorted(names) for table in tables):
        raise InputError("Its parts have different columns. Write the table again, or give one file.")

    def column(k: int) -> pa.ChunkedArray:
        pieces = [decoded(t.column(k if t.names == names else t.names.index(names[k]))) for t in tables]
        if len({piece.type for piece in pieces}) > 1:
            pieces = of_one_type(pieces)
        return pa.chunked_array([chunk for piece in pieces for chunk in piece.chunks], pieces[0].type)

    return TypedTable(names, column)


def _with_partition(name: str, table: TypedTable) -> TypedTable:
    """A folder such as year=2020 stands for a column that its files leave out."""
    pairs = (map(unquote, folder.split("=", 1)) for folder in name.split("/")[:-1])
    extra = {key: value for key, value in pairs if key not in table.names}
    values = ["" if value == "__HIVE_DEFAULT_PARTITION__" else value for value in extra.values()]

    def column(k: int) -> pa.ChunkedArray:
        if k < len(table.names):
            return table.column(k)
        return pa.chunked_array([pa.repeat(values[k - len(table.names)], len(table.column(0)))])

    return TypedTable([*table.names, *extra], column)
