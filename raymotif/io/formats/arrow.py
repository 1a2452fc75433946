"""Arrow's file and stream formats, also known as Feather."""

from __future__ import annotations

import pyarrow as pa

from raymotif.io.account import Account
from raymotif.io.edges.raw import RawEdges
from raymotif.io.storage import limits
from raymotif.io.tables.typed import TypedTable, bounded, read_typed_table, refusing_damage


def read_arrow(table: TypedTable, account: Account) -> RawEdges:
    account.read_as["format"] = "Arrow"
    return read_typed_table(table, account)


def open_arrow(data: bytes) -> TypedTable:
    with refusing_damage("Arrow"):
        if data.startswith(b"ARROW1"):
            file = pa.ipc.open_file(data)
            schema, source = file.schema, map(file.get_batch, range(file.num_record_batches))
        else:
            source = pa.ipc.open_stream(data)
            schema = source.schema
        batches, size = [], 0
        for batch in source:
            batch.validate(full=True)
            limits.check_expansion(len(data), size := size + batch.nbytes)
            batches.append(batch)
        table = pa.Table.from_batches(batches, schema)
        return TypedTable(schema.names, lambda k: bounded(table.column(k), len(data)))
