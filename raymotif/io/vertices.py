"""Lists of ids."""

from typing import Any

import pyarrow as pa

from raymotif.io import storage
from raymotif.io.listing import Account, Listing


def read_id_list(location: storage.Location, encoding: str | None = None) -> pa.Array:
    """The distinct ids in a file that has one a line."""
    return pa.array(storage.read_bytes(location).decode(encoding or "utf-8").split(), pa.string()).unique()


def read_vertices(account: Account, listing: Listing) -> tuple[pa.Array, None]:
    listed: Any = account.options.vertices
    return pa.array(map(str, listed)).unique() if isinstance(listed, tuple) else read_id_list(listed), None
