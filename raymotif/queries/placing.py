"""From the caller's sets to vertex numbers and to names that can be published.

Whether the graph has an id changes neither a name nor a number's meaning: an id that it lacks becomes a
vertex without edges. An answer therefore does not show who is in the graph's file.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pyarrow as pa

from raymotif.analysis.vertex_sets import VertexSet, spelling_advice
from raymotif.errors import InputError
from raymotif.io import Reading
from raymotif.io.edges.to_graph import numbers_in
from raymotif.io.notes import counted, shown
from raymotif.io.tables.escaping import unescape_ids


def public_names(sets: Sequence[VertexSet]) -> Iterator[str]:
    """A distinct name for each set. A path loses its folders, which can hold a user's name or a password."""
    taken: set[str] = set()
    repeats: Counter[str] = Counter()
    for one in sets:
        name = plain = _file_name(one.name) if one.named_by_path else one.name
        while name in taken:
            repeats[plain] += 1
            name = f"{plain} ({repeats[plain] + 1})"
        taken.add(name)
        yield name


def _file_name(path: str) -> str:
    return re.split(r"[/\\]", re.split("[?#]", path)[0] if "://" in path else path)[-1]


def numbered(sets: Sequence[VertexSet], graph_ids: pa.Array) -> tuple[list[np.ndarray], int]:
    """Each set's vertices, and the number of vertices once the absent ids are added.

    An id stands for itself with and without the ' that escapes a formula. To choose between the two by
    looking at the graph would let one edge move many vertices from one side to the other.
    """
    written = [one.ids.cast(pa.string()) for one in sets]
    spelled = [pa.concat_arrays([ids, unescape_ids(ids)]).unique() for ids in written]
    wanted = pa.concat_arrays(spelled)
    everyone = pa.concat_arrays([graph_ids, wanted.filter(numbers_in(graph_ids, wanted) < 0).unique()])
    ends = np.cumsum([len(ids) for ids in spelled])
    return np.split(numbers_in(everyone, wanted), ends[:-1]), len(everyone)


def check_spelling(sets: Sequence[VertexSet], reading: Reading, notice: Callable[[str], None]) -> None:
    """Save the budget from ids that are spelled otherwise than in the graph. Only the owner hears of it.

    A list of vertices is public, so each set is held against it. A file's vertices follow from its edges, so
    without a list a query is refused only if it names none of them at all.
    """
    ids, listed = reading.graph.ids, reading.vertex_source == "list"
    wanted = pa.concat_arrays([one.ids.cast(pa.string()) for one in sets])
    lacking = (numbers_in(ids, wanted) < 0) & (numbers_in(ids, unescape_ids(wanted)) < 0)
    absent = np.split(lacking, np.cumsum([len(one.ids) for one in sets])[:-1])
    if not listed and lacking.all():
        raise InputError(
            f"No id of any set is in the graph. {spelling_advice(ids)} `raymotif inspect --edges` shows "
            "the graph's. If these vertices have no edges, give --vertices with a list of all "
            "vertices. Nothing was spent."
        )
    for one, missing in zip(sets, absent, strict=True):
        if listed and missing.all():
            raise InputError(
                f"No id of {one.name} is in the list of vertices. {spelling_advice(ids)} Nothing was spent."
            )
        if missing.any():
            notice(
                f"{one.name} has {counted(int(missing.sum()), 'id')} that the graph lacks, such as "
                f"{shown(one.ids[int(missing.argmax())].as_py())}. Such an id counts as a vertex without "
                "edges. Do not publish this notice."
            )
