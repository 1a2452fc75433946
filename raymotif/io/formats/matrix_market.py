"""Matrix Market. SciPy's reader mirrors symmetric entries, which would count each row twice."""

from __future__ import annotations

import json
import re
from functools import partial
from itertools import islice
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import GraphWithIds
from raymotif.io.edges.raw import Listing, RawEdges
from raymotif.io.formats.collecting import ids_from_one
from raymotif.io.formats.lines import edge_texts, spelled, write_joined
from raymotif.io.formats.table import MATRIX_MARKET_BANNER
from raymotif.io.notes import Notes, counted, shown
from raymotif.io.schema import Schema
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.table import Place
from raymotif.io.tables.text import line_of_row, read_text_columns, records

ID_COMMENT = "% raymotif.id.v1 "  # the format has no place for ids, so they go into comments


def read_mtx(text: bytes, schema: Schema, notes: Notes) -> Listing:
    storage, field, symmetry, banner_end = _banner(text)
    dense, wants_values = storage == "array", schema.weights == "values"
    head = list(islice(records(text, " ", banner_end), 2))
    sizes = head[0].cells if head else []
    if len(sizes) != (2 if dense else 3) or not all(re.fullmatch("[0-9]{1,30}", size) for size in sizes):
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
        if not wants_values:
            notes.add("Ignored the third column, as the banner says pattern. See --weighted.")
    if width == 2 and wants_values:
        raise InputError("--weighted needs values, and the banner says pattern. Leave the option out.")
    columns = _columns(text, start, width)
    general = symmetry in ("general", "")
    declared = int(sizes[2]) if not dense else count**2 if general else count * (count + 1) // 2
    if len(columns[0]) != declared:
        raise InputError(
            f"It declares {counted(declared, 'entry', 'entries')} but holds {len(columns[0]):,}, so it may "
            "be cut short. Copy it again, or correct the line of sizes."
        )
    ids, promises = _ids(text[: head[0].start], count), field != "pattern"
    if not dense:
        first, second = (_indices(column, count, place) for column in columns[:2])
    else:
        first, second = np.divmod(np.arange(declared), count) if general else np.triu_indices(count)
    values = columns[-1] if dense or promises or wants_values else None
    raw = RawEdges(ids, first, second, None, place)
    return Listing(raw, values, "dense" if dense else "list", promises_weights=promises)


def _banner(text: bytes) -> tuple[str, str, str, int]:
    """The three words of the banner, and where it ends."""
    if not (found := re.match(MATRIX_MARKET_BANNER, text)):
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
    return storage, field, symmetry, found.end()


def _columns(text: bytes, start: int, width: int) -> list[pa.ChunkedArray]:
    if quick := read_text_columns(text, start, " ", width, list(range(width))):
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
    written = re.findall(re.escape(ID_COMMENT.encode()) + rb"([^\r\n]*)", comments)
    if not written:
        return ids_from_one(count)
    try:
        ids = pa.array(json.loads(b"[" + b",".join(written) + b"]"), pa.string())
        if len(ids) == len(ids.drop_null().unique()) == count:
            return ids
    except (ValueError, TypeError, RecursionError):
        pass
    raise InputError(
        "The ids in its comments do not match its rows. Restore the file, or remove those comments."
    )


def write_mtx(graph: GraphWithIds, stream: BinaryIO) -> None:
    count, kind = graph.vertex_count, "real" if graph.weighted else "pattern"
    stream.write(f"%%MatrixMarket matrix coordinate {kind} symmetric\n".encode())
    write_joined(stream, ID_COMMENT, spelled(graph.ids, json.dumps), "\n")
    stream.write(f"{count} {count} {graph.edge_count}\n".encode())
    for source, target, weight in edge_texts(graph, ids_from_one(count)):
        write_joined(stream, target, " ", source, *((" ", weight) if graph.weighted else ()), "\n")
