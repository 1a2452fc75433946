"""Ray logs the size of what passes through its store, and the private table's size is its edge count."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

_FEWEST_ROWS = 4096


def padded(table: pa.Table) -> pa.Table:
    """With rows of zeros up to a power of two, so that a log can tell the size only roughly."""
    rows = max(_FEWEST_ROWS, 1 << (len(table) - 1).bit_length())
    columns = [np.pad(column.to_numpy(), (0, rows - len(table))) for column in table.columns]
    return pa.table(columns, schema=table.schema)


def unpadded(table: pa.Table) -> pa.Table:
    """An edge's target is above its source, so it is never 0."""
    return table.slice(0, int(np.count_nonzero(table["target"].to_numpy())))
