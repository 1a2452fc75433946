"""`read_graph`: any source in, one labelled graph out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, naming
from raymotif.io.edges.damaged_ids import with_mended_ids
from raymotif.io.edges.joined_ids import NO_SPLITTING, check_no_joined_ids
from raymotif.io.edges.lookalike_ids import note_lookalikes
from raymotif.io.edges.missing import check_nobody_is_no_id, without_missing_weights
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.relations import EVERY_RELATION
from raymotif.io.edges.to_graph import assemble, numbers_in
from raymotif.io.formats.detection import read_file
from raymotif.io.labelled import LabelledGraph
from raymotif.io.memory.objects import read_object
from raymotif.io.options import ReadOptions
from raymotif.io.public_attributes import public_attributes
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
    """Read a file, table, frame, graph, matrix or list of pairs. `signed` allows negative weights."""
    account = Account(options)
    is_file = is_path(source)
    name = source if is_file else "The graph"
    with naming(name):
        raw = read_file(source, account) if is_file else replace(read_object(source, account), typed=True)
        _check_options_had_a_use(raw, account)
        raw = without_missing_weights(raw, account)
    listed = own_ids = roster = None
    if options.vertices is not None:
        raw = spelled_as_in_python(raw)
        with naming(options.vertices if is_path(options.vertices) else "The vertex list"):
            listed, own_ids, roster = read_vertices(account, raw)

    with naming(name):
        if raw.from_cells:
            if options.split_cells is None and raw.own_ids is None:
                check_no_joined_ids(raw.ids, listed)
            if listed is None:
                check_nobody_is_no_id(raw, account)
            raw = with_mended_ids(raw, listed, account)
        ids, own_ids = (raw.ids, raw.own_ids) if listed is None else (listed, own_ids)
        order = pc.sort_indices(ids).to_numpy()
        ids = ids.take(order).cast(pa.string())
        if not len(ids):
            raise InputError(
                "It is empty: there are no edges and no vertices. Check that it is the right one."
            )
        note_lookalikes(raw.ids if listed is None else pa.concat_arrays([raw.ids, ids]).unique(), account)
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
    own_ids = None if own_ids is None else own_ids.take(order.astype(np.int64))
    labelled = LabelledGraph(graph, ids, own_ids, public_attributes(ids, roster, raw.vertex_columns, account))
    vertex_source = "file" if options.vertices is None else "list"
    return Reading(labelled, vertex_source, account.notices, account.read_as, account.dropped)


def _check_options_had_a_use(raw: RawEdges, account: Account) -> None:
    options = account.options
    if options.relation not in (None, EVERY_RELATION) and "relation" not in account.read_as:
        raise InputError(
            "It names no relations, so --relation cannot choose one. Leave the option out, or head the "
            "column that holds them relation."
        )
    if options.split_cells not in (None, NO_SPLITTING) and not raw.from_cells:
        raise InputError("It has no cells of ids for --split-cells to split. Leave the option out.")
