"""Matrix Market. SciPy's reader mirrors symmetric entries, which would count each row twice."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import bulk
from raymotif.io.listing import Account, Listing, Place, counted, shown
from raymotif.io.numbers import parse_weights
from raymotif.io.records import line_of_row, records
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.writers import ID_COMMENT

BANNER = re.compile(rb"(?i)\s*%+[ \t]*MatrixMarket[ \t]+matrix[ \t]+(\w+)[ \t]+(\w+)[ \t]*([\w-]*)")


def read_matrix_market(text: bytes, account: Account) -> Listing:
    account.read_as["format"] = "Matrix Market"
    check_line_lengths(text)
    storage, field, symmetry = _banner(text)
    dense, options = storage == "array", account.options
    head = list(islice(records(text, " ", BANNER.match(text).end()), 2))  # type: ignore[union-attr]
    sizes = head[0].cells if head else []
    if len(sizes) != 3 - dense or not all(re.fullmatch("[0-9]{1,30}", size) for size in sizes):
        raise InputError(
            "The line of sizes is missing or damaged. Put rows, columns and entries below the banner."
        )
    count = int(sizes[0])
    if count != int(sizes[1]):
        raise InputError(f"The matrix is {sizes[0]} by {sizes[1]}. An adjacency matrix must be square.")
    limits.check_declared(count)
    start = head[1].start if len(head) > 1 else len(text)
    place = partial(line_of_row, text, " ", start)

    width = 1 if dense else 2 if field == "pattern" else 3
    if field == "pattern" and len(head) > 1 and len(head[1].cells) == 3:
        width = 3
        if not options.demands_weights:
            account.notices.append("Ignored the third column, as the banner says pattern. See --weighted.")
    if width == 2 and options.demands_weights:
        raise InputError("--weighted needs values, and the banner says pattern. Leave the option out.")
    columns = _columns(text, start, width)
    general = symmetry in ("general", "")
    declared = int(sizes[2]) if not dense else count**2 if general else count * (count + 1) // 2
    if len(columns[0]) != declared:
        raise InputError(
            f"It declares {counted(declared, 'entry', 'entries')} but holds {len(columns[0]):,}, so it may "
            "be cut short. Copy it again, or correct the line of sizes."
        )
    weighted = (field != "pattern" or options.demands_weights) and not options.ignores_weights
    values = parse_weights(columns[-1], place, account) if weighted or dense else None
    ids = _ids(text[: head[0].start], count)
    if not dense:
        first, second = (_indices(column, count, place) for column in columns[:2])
        return Listing(ids, first, second, values, place)
    assert values is not None
    kept = np.flatnonzero(values)
    first, second = np.divmod(kept, count) if general else (part[kept] for part in np.triu_indices(count))
    listing = Listing(ids, first, second, None, lambda entry: place(int(kept[entry])))
    return replace(listing, weights=values[kept]) if weighted else listing


def _banner(text: bytes) -> tuple[str, str, str]:
    if not (found := BANNER.match(text)):
        raise InputError("It has no %%MatrixMarket banner. Add one, or give --format edges for an edge list.")
    storage, field, symmetry = (word.decode().lower() for word in found.groups())
    if (
        storage not in ("coordinate", "array")
        or field not in ("pattern", "real", "double", "integer")
        or symmetry not in ("general", "symmetric", "")
    ):
        kind = shown(f"{storage} {field} {symmetry}")
        raise InputError(
            f"A matrix of the kind {kind} is no graph. Save it as real, and general or symmetric."
        )
    return storage, field, symmetry


def _columns(text: bytes, start: int, width: int) -> list[pa.ChunkedArray]:
    if quick := bulk.read_columns(text, start, " ", width, list(range(width))):
        return quick[0]
    columns: list[list[str]] = [[] for _ in range(width)]
    for row in records(text, " ", start):
        if len(row.cells) != width:
            raise InputError(
                f"Line {line_at(text, row.start)} has {counted(len(row.cells), 'field')} where the banner "
                f"calls for {width}. Correct the line or the banner."
            )
        for column, cell in zip(columns, row.cells, strict=True):
            column.append(cell)
    return [pa.chunked_array([column], pa.string()) for column in columns]


def _indices(column: pa.ChunkedArray, count: int, place: Place) -> np.ndarray:
    whole = pc.and_(pc.ascii_is_decimal(column), pc.less(pc.binary_length(column), 19))
    numbers = pc.if_else(whole, column, "0").cast(pa.int64()).to_numpy()
    if (outside := (numbers < 1) | (numbers > count)).any():
        entry = int(np.argmax(outside))
        raise InputError(
            f"The index {shown(column[entry])} at {place(entry)} is not a whole number from 1 to {count}. "
            "Correct it, or the line of sizes."
        )
    return (numbers - 1).astype(np.int32)


def _ids(comments: bytes, count: int) -> pa.Array:
    """The ids that raymotif wrote into the comments, or else the row numbers."""
    spelled = re.findall(re.escape(ID_COMMENT.encode()) + rb"([^\r\n]*)", comments)
    if not spelled:
        return pa.array(np.arange(1, count + 1)).cast(pa.string())
    try:
        ids = pa.array(json.loads(b"[" + b",".join(spelled) + b"]"), pa.string())
        if len(ids) == len(ids.drop_null().unique()) == count:
            return ids
    except (ValueError, TypeError, RecursionError):
        pass
    raise InputError(
        "The ids in its comments do not match its rows. Restore the file, or remove those comments."
    )
