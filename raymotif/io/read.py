"""`read_graph`: any source in, one labelled graph out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, naming
from raymotif.io.edges.lookalike_ids import note_lookalikes
from raymotif.io.edges.to_graph import assemble, numbers_in
from raymotif.io.formats.detection import read_file
from raymotif.io.in_memory import read_object
from raymotif.io.labelled import LabelledGraph
from raymotif.io.options import ReadOptions
from raymotif.io.vertex_list import read_vertices, spelled_as_in_python
from raymotif.values import is_path

_DEFAULTS = ReadOptions()


@dataclass(frozen=True, repr=False)
class Reading:
    """A graph as read. All but `vertex_source` is private, and for the owner's terminal only."""

    graph: LabelledGraph
    vertex_source: str  # "file" or "list"
    notices: list[str]
    read_as: dict[str, str]
    dropped: dict[str, int]


def read_graph(source: Any, options: ReadOptions = _DEFAULTS, *, signed: bool = False) -> Reading:
    """Read a file, table, frame, NetworkX graph or SciPy matrix. `signed` allows negative weights."""
    account = Account(options)
    is_file = is_path(source)
    with naming(source if is_file else "The graph"):
        raw = read_file(source, account) if is_file else replace(read_object(source, account), typed=True)
    if options.vertices is None:
        ids, own_ids = raw.ids, raw.own_ids
    else:
        raw = spelled_as_in_python(raw)
        with naming(options.vertices if is_path(options.vertices) else "The vertex list"):
            ids, own_ids = read_vertices(account, raw)

    order = pc.sort_indices(ids).to_numpy()
    ids = ids.take(order).cast(pa.string())
    with naming(source if is_file else "The graph"):
        if not len(ids):
            raise InputError(
                "It is empty: there are no edges and no vertices. Check that it is the right one."
            )
        note_lookalikes(raw.ids, account)
        if options.vertices is None:
            number = np.empty(len(ids), np.int32)
            number[order] = np.arange(len(ids))
        else:
            number = numbers_in(ids, raw.ids)
        graph = assemble(raw, ids, number, account, signed)
        if options.weight_unit != _DEFAULTS.weight_unit and not graph.weighted:
            raise InputError(
                f"--weight-unit is {options.weight_unit:g}, but the graph was read without weights, where a "
                "whole edge is protected. Leave it out, or give --weighted, --weight-column or --count."
            )
    labelled = LabelledGraph(graph, ids, None if own_ids is None else own_ids.take(order.astype(np.int64)))
    vertex_source = "file" if options.vertices is None else "list"
    return Reading(labelled, vertex_source, account.notices, account.read_as, account.dropped)
