"""`cut`: the motif cut and the motif conductance of given sets."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from raymotif.analysis.four_cliques import four_clique_cut
from raymotif.analysis.inputs import idle_attributes, read_signed, vertex_numbers
from raymotif.analysis.vertex_sets import read_sets, spelling_advice
from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import ReadOptions
from raymotif.io.edges.python_ids import spelling
from raymotif.motifs import MOTIFS
from raymotif.sdp.low_rank import crossing
from raymotif.sdp.motif_forms import motif_form, row_sums
from raymotif.values import is_path

FORMAT_VERSION = 1
FOUR_CLIQUE = "4-clique"


@dataclass(frozen=True)
class SetCut:
    """How one set stands to the rest of the graph.

    Attributes
    ----------
    name, size
        The set's name, and how many of its vertices are in the graph.
    cut
        The weight of the motif's instances that have vertices both in and out of the set.
    volume
        The weight of all instances, each counted once for each of its vertices in the set.
    conductance
        The cut over the smaller side's volume, or None unless that is positive.
    """

    name: str
    size: int
    cut: float
    volume: float
    conductance: float | None


@dataclass(frozen=True)
class Cuts:
    """What `cut` returns. It is as private, or as public, as the graph.

    Attributes
    ----------
    motif, sets
        The motif that was counted, and a `SetCut` for each set.
    notices
        What was left out in reading, and which ids are not in the graph.
    """

    motif: str
    sets: list[SetCut]
    notices: list[str]

    def to_dict(self) -> dict[str, Any]:
        """What `cut --json` prints."""
        return {"format_version": FORMAT_VERSION, **asdict(self)}


def cut(
    graph: Any, sets: Any = None, *, labels: Any = None, motif: str = "triangle", **reading_options: Any
) -> Cuts:
    """Return the motif cut, volume and conductance of each set against the rest. It adds no noise.

    Parameters
    ----------
    graph
        The graph, in any form that `release` takes.
    sets
        One set, a list of sets, or a mapping from names to sets. A set is a collection of ids, or a file with
        one a line. A list of tuples is a list of sets, unless the graph has the tuples as ids and nothing
        inside them.
    labels
        Adds a set for each label: a mapping from id to label, a `vertex,label` file, or a release's
        `OUT.vertices.csv`.
    motif
        The motif to count: "triangle", "wedge", "edge" or "4-clique".
    **reading_options
        How to read `graph`. See `raymotif.io.ReadOptions`.
    """
    if motif not in (*MOTIFS, FOUR_CLIQUE):
        raise InputError(f"There is no motif {motif!r}. Choose one of: {', '.join(MOTIFS)}, {FOUR_CLIQUE}.")
    options = ReadOptions.from_keywords(reading_options)
    reading = read_signed(graph, options)
    read, notices = reading.graph, reading.notices + idle_attributes(options, "cut")
    wanted = read_sets(_with_tuples_as_ids(sets, read.ids), labels)
    numbers = [vertex_numbers(read.ids, ids) for _, ids, _ in wanted]
    if all((found < 0).all() for found in numbers):
        raise InputError(
            f"No id of {wanted[0].name} is in the graph, whose ids are like {read.ids[0].as_py()!r}. "
            f"{spelling_advice(read.ids)}"
        )
    cut_of, results = _cut_function(read, motif), []
    for (name, ids, _), found in zip(wanted, numbers, strict=True):
        if unknown := ids.filter(found < 0).to_pylist():
            notices.append(
                f"{name}: ids that are not in the graph, such as {unknown[0]!r}, are taken to be isolated "
                f"vertices ({len(unknown):,} in all)."
            )
        inside = np.zeros(read.vertex_count, bool)
        inside[found[found >= 0]] = True
        weight, volume, other_volume = cut_of(inside)
        smaller = min(volume, other_volume)
        conductance = weight / smaller if smaller > 0 else None
        results.append(SetCut(name, int(inside.sum()), weight, volume, conductance))
    return Cuts(motif, results, notices)


def _with_tuples_as_ids(sets: Any, ids: pa.Array) -> Any:
    """`sets`, or a single set if it lists tuples of which some are ids, while nothing inside them is."""

    def has_any(items: Iterable[Any]) -> bool:
        return bool((vertex_numbers(ids, pa.array(map(spelling, items), pa.string())) >= 0).any())

    if isinstance(sets, Mapping) or is_path(sets) or not isinstance(sets, Iterable):
        return sets
    items = list(sets)
    are_tuples = all(isinstance(item, tuple | frozenset) for item in items)
    if are_tuples and has_any(items) and not has_any(chain.from_iterable(items)):
        return {"the set": items}
    return sets if isinstance(sets, Collection) else items


def _cut_function(graph: Graph, name: str) -> Callable[[np.ndarray], tuple[float, float, float]]:
    """A function from a boolean mask (n,) to its cut, its volume and the volume of the rest."""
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
