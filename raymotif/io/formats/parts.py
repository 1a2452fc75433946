"""A folder of parts, as Spark, Hadoop, Dask and DuckDB write one table."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.weights import is_number
from raymotif.io.tables.column_types import decoded, of_one_type
from raymotif.io.tables.header_signs import holds_known_names, stands_apart
from raymotif.io.tables.typed import TypedTable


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


def joined_parts(parts: Mapping[str, Any], account: Account) -> bytes | TypedTable:
    """The parts, which are all text or all typed tables, as one."""
    if not isinstance(next(iter(parts.values())), TypedTable):
        if any("/" in name for name in parts):
            raise InputError(
                "Its parts are text, in subfolders that stand for a column. Write it as Parquet."
            )
        return _joined_text(list(parts.values()), account)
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


def _joined_text(parts: list[bytes], account: Account) -> bytes:
    """A header that each part repeats is skipped later, as in any files that were joined."""
    tops = [re.split(rb"[\r\n]", part, maxsplit=1)[0] for part in parts]
    headers = {top for top in tops if holds_known_names(_words(top), account.options)}
    if len(headers) > 1:
        raise InputError("Its parts have different headers. Write the table again, or give one file.")
    if account.options.header is not False and _has_shuffled_header(parts, set(tops), account):
        raise InputError(
            "Its parts start with the same headings in different orders. Write the table again with one "
            "order of columns, or give --no-header if those rows are edges."
        )
    return b"\n".join(parts)


def _has_shuffled_header(parts: list[bytes], tops: set[bytes], account: Account) -> bool:
    """Two parts may also start with one edge, once each way. Its ids are then like those of other rows."""
    orders = {tuple(_words(top)) for top in tops}
    if len(orders) < 2 or len({tuple(sorted(order)) for order in orders}) > 1:
        return False
    names = min(orders)
    below = [_words(line) for part in parts[:10] for line in part[: 2**12].splitlines()[1:]]
    return account.options.header or (not any(map(is_number, names)) and stands_apart(names, below))


def _words(line: bytes) -> list[str]:
    return re.split(r"[\t;,| ]", line.decode(errors="replace"))  # a sample may end within a character
