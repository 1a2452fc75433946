"""`cut`: the motif cut and the motif conductance of given sets."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from os import PathLike
from typing import Any

import numpy as np
import pyarrow as pa

from raymotif.analysis.four_cliques import four_clique_cut
from raymotif.analysis.inputs import check_weight_range, vertex_numbers
from raymotif.analysis.partition import read_labels
from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import ReadOptions, read_graph, read_id_list
from raymotif.motifs import MOTIFS
from raymotif.releasing.result import graph_of
from raymotif.sdp.low_rank import crossing
from raymotif.sdp.motif_forms import motif_form, row_sums
from raymotif.values import is_path

FORMAT_VERSION = 1
FOUR_CLIQUE = "4-clique"
# From a boolean mask to its cut, its volume and the volume of the rest.
Measure = Callable[[np.ndarray], tuple[float, float, float]]


@dataclass(frozen=True)
class SetCut:
    name: str
    size: int  # its vertices that are in the graph
    cut: float
    volume: float  # each instance of the motif, once for each of its vertices in the set
    conductance: float | None  # the cut over the smaller side's volume; None unless that is positive


@dataclass(frozen=True)
class Cuts:
    motif: str
    sets: list[SetCut]
    notices: list[str]

    def to_dict(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **asdict(self)}


def cut(
    graph: Any, sets: Any = None, *, labels: Any = None, motif: str = "triangle", **reading_options: Any
) -> Cuts:
    """Measure each set against the rest of `graph`.

    `sets` is one set, a list of sets, or a mapping from names to sets. A set is a collection of ids, or a
    file with one a line. `labels` adds a set for each label: a mapping from id to label, or a
    `vertex,label` file.
    """
    if motif not in (*MOTIFS, FOUR_CLIQUE):
        raise InputError(f"There is no motif {motif!r}. Choose one of: {', '.join(MOTIFS)}, {FOUR_CLIQUE}.")
    options = ReadOptions.from_keywords(reading_options)
    reading = read_graph(graph_of(graph), options, signed=True)
    read, notices = reading.graph, list(reading.notices)
    check_weight_range(read, "the graph")
    wanted = _named_sets(_by_name(sets, read.ids)) + _label_sets(labels)
    if not wanted:
        raise InputError("There is no set to measure. Give --set FILE, with one id a line, or --labels FILE.")
    numbers = [vertex_numbers(read.ids, ids) for _, ids in wanted]
    if all((found < 0).all() for found in numbers):
        raise InputError(
            f"No id of {wanted[0][0]} is in the graph, whose ids are like {read.ids[0].as_py()!r}. "
            "Check that both spell them alike."
        )
    measure, results = _measure(read, motif), []
    for (name, ids), found in zip(wanted, numbers, strict=True):
        if unknown := ids.filter(found < 0).to_pylist():
            notices.append(
                f"{name}: ids that are not in the graph, such as {unknown[0]!r}, are taken to be isolated "
                f"vertices ({len(unknown):,} in all)."
            )
        inside = np.zeros(read.vertex_count, bool)
        inside[found[found >= 0]] = True
        weight, volume, other_volume = measure(inside)
        smaller = min(volume, other_volume)
        results.append(
            SetCut(name, int(inside.sum()), weight, volume, weight / smaller if smaller > 0 else None)
        )
    return Cuts(motif, results, notices)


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


def _named_sets(sets: Mapping[Any, Any]) -> list[tuple[str, pa.Array]]:
    return [(str(name), _ids(str(name), members)) for name, members in sets.items()]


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


def _label_sets(labels: Any) -> list[tuple[str, pa.Array]]:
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


def _measure(graph: Graph, name: str) -> Measure:
    if name == FOUR_CLIQUE:
        return partial(four_clique_cut, graph)
    motif = MOTIFS[name]
    form = motif_form(graph, motif)
    volumes = motif.cut_scale * row_sums(form)
    return lambda inside: (
        motif.cut_scale * crossing(form, inside),
        float(volumes[inside].sum()),
        float(volumes[~inside].sum()),
    )
