"""The sets of vertices that a caller gives to `cut` or `query`, in any of their forms."""

import csv
import io
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from os import PathLike
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import read_id_list, storage
from raymotif.io.edges.graph_with_ids import ID_COLUMN
from raymotif.io.edges.python_ids import spelling
from raymotif.io.storage.locations import output_beside
from raymotif.io.tables.escaping import is_escaped_vertex_table, unescape_ids
from raymotif.values import is_path

_REMEDY = (
    "Give a UTF-8 CSV file with the columns vertex and label, as `raymotif communities` writes, or a "
    "release's OUT.vertices.csv."
)


class VertexSet(NamedTuple):
    name: str
    ids: pa.Array
    named_by_path: bool


def read_sets(sets: Any, labels: Any) -> list[VertexSet]:
    """The sets, told from the caller's values alone, since their number and names may be published."""
    wanted = _named_sets(_by_name(sets)) + _label_sets(labels)
    if not wanted:
        raise InputError("There is no set to measure. Give --set FILE, with one id a line, or --labels FILE.")
    return wanted


def spelling_advice(graph_ids: pa.Array) -> str:
    """What to do about a set that has none of the graph's ids."""
    advice = "Check that both spell them alike."
    if pc.any(pc.match_substring_regex(graph_ids, "^[({]")).as_py():
        advice += " A list of tuples is several sets, so give one set of tuples as [ids]."
    return advice


def read_labels(path: storage.Location) -> dict[str, str]:
    """The label of each id in a CSV file with the columns vertex and label."""
    return next(iter(_label_columns(path).values()))


def _label_columns(path: storage.Location) -> dict[str, dict[str, str]]:
    """For each column of labels, the label of each id. Only a release's own table may leave one out."""
    is_own = output_beside(path) is not None
    try:
        text = storage.read_bytes(path).decode("utf-8-sig")
        rows = csv.DictReader(io.StringIO(text, newline=""))
        columns: dict[str, dict[str, str]] = {name: {} for name in _label_headings(rows.fieldnames, is_own)}
        for row in rows:
            vertex, where = row.get(ID_COLUMN), f"{path}: line {rows.line_num}"
            for name, labels in columns.items():
                if not vertex or not (row.get(name) or (is_own and name in row)):
                    raise InputError(f"{where} has no vertex or no label. {_REMEDY}")
                label = row[name] or ""
                if labels.setdefault(vertex, label) != label:
                    raise InputError(f"{where} gives {vertex!r} a second label. Keep one.")
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{path} cannot be read: {error}. {_REMEDY}") from None
    return columns


def _label_headings(header: Sequence[str] | None, is_own: bool) -> list[str]:
    """The columns of labels. Sets' names can be published, so several count only if all are public."""
    others = [name for name in header or () if name != ID_COLUMN]
    return others if "label" not in others and (len(others) == 1 or (others and is_own)) else ["label"]


def _by_name(sets: Any) -> Mapping[Any, Any]:
    """Each set under its name: the caller's, or its file's, or its place in the list."""
    if sets is None or isinstance(sets, Mapping):
        return sets or {}
    if is_path(sets):
        return {sets: sets}
    is_one_set = isinstance(sets, Set) and all(isinstance(item, tuple) for item in sets)
    if isinstance(sets, Iterable) and not is_one_set:
        sets = list(sets)
        if _are_sets(sets):
            return {item if is_path(item) else f"set {place}": item for place, item in enumerate(sets, 1)}
    return {"the set": sets}


def _are_sets(items: list[Any]) -> bool:
    """Whether they are sets, and not the ids of one. Tuples are ids only beside other ids."""
    groups = [
        item for item in items if isinstance(item, Iterable | PathLike) and not isinstance(item, str | bytes)
    ]
    return 0 < len(groups) == len(items) or not all(isinstance(group, Hashable) for group in groups)


def _named_sets(sets: Mapping[Any, Any]) -> list[VertexSet]:
    return [
        VertexSet(str(name), _ids(str(name), members), is_path(members) and name == members)
        for name, members in sets.items()
    ]


def _ids(name: str, members: Any) -> pa.Array:
    if is_path(members):
        ids = read_id_list(members)
    elif isinstance(members, Iterable):
        ids = pa.array([spelling(member) for member in members], pa.string())
    else:
        raise InputError(f"A set must be a file or a list of ids, but {name} is {members!r}.")
    if not len(ids):
        raise InputError(f"There are no ids in {name}. List at least one.")
    return ids


def _label_sets(labels: Any) -> list[VertexSet]:
    if labels is None:
        return []
    if not is_path(labels):
        if not isinstance(labels, Mapping):
            raise InputError("labels must be a vertex,label file or a mapping from id to label.")
        return _sets_of_column("label", labels)
    is_escaped, sets = is_escaped_vertex_table(labels), []
    for heading, column in _label_columns(labels).items():
        texts = pa.array([heading, *column.values()])
        name, *values = (unescape_ids(texts) if is_escaped else texts).to_pylist()
        sets += _sets_of_column(name, {v: value for v, value in zip(column, values, strict=True) if value})
    return sets


def _sets_of_column(heading: str, labels: Mapping[Any, Any]) -> list[VertexSet]:
    members: dict[str, list[Any]] = {}
    for vertex, label in labels.items():
        members.setdefault(f"{heading} {label}", []).append(vertex)
    # Shorter first, so that label 10 follows label 9.
    return _named_sets({name: members[name] for name in sorted(members, key=lambda name: (len(name), name))})
