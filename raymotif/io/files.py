"""Reading an edge list from a file."""

import numpy as np
import pyarrow as pa

from raymotif.io import storage
from raymotif.io.listing import Account, Listing


def read_file(location: storage.Location, account: Account) -> Listing:
    lines = storage.read_bytes(location).decode("utf-8-sig").splitlines()
    rows = [line.replace(",", " ").split() for line in lines if line.strip() and line[0] not in "#%"]
    header = rows.pop(0) if rows and rows[0][0] == "source" else []
    ends = pa.array([row[k] for k in (0, 1) for row in rows], pa.string()).dictionary_encode()
    first, second = np.split(ends.indices.to_numpy(), 2)
    options = account.options
    weighted = ("weight" in header or options.demands_weights) and not options.ignores_weights
    weights = np.array([float(row[2]) for row in rows]) if weighted else None
    return Listing(ends.dictionary, first, second, weights, lambda row: f"row {row + 1}")
