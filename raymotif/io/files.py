"""Telling the format of a file, and handing it to that format's reader."""

from __future__ import annotations

from dataclasses import replace

import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.decoding import as_utf8, unpacked
from raymotif.io.delimited import read_delimited
from raymotif.io.escaping import receipt_records_escaping, unescape_ids
from raymotif.io.listing import Account, Listing


def read_file(location: storage.Location, account: Account) -> Listing:
    data = unpacked(storage.read_bytes(location), account)
    return _unescaped(read_delimited(as_utf8(data, account), account), location, account)


def _unescaped(listing: Listing, location: storage.Location, account: Account) -> Listing:
    if not pc.any(pc.starts_with(listing.ids, "'")).as_py() or not receipt_records_escaping(location):
        return listing
    ids = unescape_ids(listing.ids)
    if len(ids.unique()) < len(ids):
        raise InputError("Its receipt says that ids are escaped, but one occurs both ways. Restore the file.")
    account.notices.append("Removed the ' before escaped ids, as its receipt records.")
    return replace(listing, ids=ids)
