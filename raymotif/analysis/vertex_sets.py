"""The sets of vertices that a caller gives to `cut` or `query`, in any of their forms."""

import csv
import io
from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import Any, NamedTuple

import pyarrow as pa

from raymotif.analysis.inputs import vertex_numbers
from raymotif.errors import InputError
from raymotif.io import read_id_list, storage
from raymotif.values import is_path


class VertexSet(NamedTuple):
    name: str
    ids: pa.Array
    named_by_path: bool


def read_sets(sets: Any, labels: Any, graph_ids: pa.Array) -> list[VertexSet]:
    wanted = _named_sets(_by_name(sets, graph_ids)) + _label_sets(labels)
    if not wanted:
        raise InputError("There is no set to measure. Give --set FILE, with one id a line, or --labels FILE.")
    return wanted


def read_labels(path: storage.Location) -> dict[str, str]:
    """The label of each id in a CSV file with the columns vertex and label."""
    remedy = "Give a UTF-8 CSV file with the columns vertex and label, as `raymotif communities` writes."
    labels: dict[str, str] = {}
    try:
        rows = csv.DictReader(io.StringIO(storage.read_bytes(path).decode("utf-8-sig"), newline=""))
        for row in rows:
            vertex, label = row.get("vertex"), row.get("label")
            if not vertex or not label:
                raise InputError(f"{path}: line {rows.line_num} has no vertex or no label. {remedy}")
            if labels.setdefault(vertex, label) != label:
                raise InputError(f"{path}: line {rows.line_num} gives {vertex!r} a second label. Keep one.")
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{path} cannot be read: {error}. {remedy}") from None
    return labels


def _by_name(sets: Any, ids: pa.Array) -> Mapping[Any, Any]:
    if sets is None or isinstance(sets, Mapping):
        return sets or {}
    if is_path(sets):
        return {sets: sets}
    if isinstance(sets, Iterable) and _are_sets(sets := list(sets), ids):
        return {item if is_path(item) else f"set {place}": item for place, item in enumerate(sets, 1)}
    return {"the set": sets}


def _are_sets(items: list[Any], ids: pa.Array) -> bool:
    """As opposed to the ids of one set. A tuple may be either, as in a grid, so the graph decides."""
    groups = [
        item for item in items if isinstance(item, Iterable | PathLike) and not isinstance(item, str | bytes)
    ]
    if not groups or (vertex_numbers(ids, pa.array(map(str, groups), pa.string())) >= 0).any():
        return False
    return len(groups) == len(items) or not all(isinstance(group, Hashable) for group in groups)


def _named_sets(sets: Mapping[Any, Any]) -> list[VertexSet]:
    return [
        VertexSet(str(name), _ids(str(name), members), is_path(members) and name == members)
        for name, members in sets.items()
    ]


def _ids(name: str, members: Any) -> pa.Array:
    if is_path(members):
        ids = read_id_list(members)
    elif isinstance(members, Iterable):
        ids = pa.array([str(member) for member in members], pa.string())
    else:
        raise InputError(f"A set must be a file or a list of ids, but {name} is {members!r}.")
    if not len(ids):
        raise InputError(f"There are no ids in {name}. List at least one.")
    return ids


def _label_sets(labels: Any) -> list[VertexSet]:
    if labels is None:
        return []
    if is_path(labels):
        labels = read_labels(labels)
    if not isinstance(labels, Mapping):
        raise InputError("labels must be a vertex,label file or a mapping from id to label.")
    members: dict[str, list[Any]] = {}
    for vertex, label in labels.items():
        members.setdefault(f"label {label}", []).append(vertex)
    # Shorter first, so that label 10 follows label 9.
    return _named_sets({name: members[name] for name in sorted(members, key=lambda name: (len(name), name))})
