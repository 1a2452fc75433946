"""How public attributes can undo pseudonyms."""

from __future__ import annotations

import numpy as np

from raymotif.attributes import Attribute
from raymotif.errors import InputError
from raymotif.io import LabelledGraph
from raymotif.io.notes import shown
from raymotif.io.tables.cells import is_number

# A shorter id, such as A or 4B, and a number of fewer digits, such as a year, equals a value by chance.
_SHORTEST_TELLING_TEXT, _SHORTEST_TELLING_NUMBER = 3, 6


def check_attributes_name_nobody(graph: LabelledGraph) -> None:
    """Refuse an attribute that holds real ids: of others, as a supervisor does, or the vertex's own."""
    ids = graph.ids.to_pylist()
    telling = {vertex for vertex in ids if len(vertex) >= _shortest_telling(vertex)}
    for attribute in graph.attributes:
        pairs = zip(ids, attribute.column(), strict=True)
        own = [str(value) == vertex for vertex, value in pairs if value is not None]
        if 2 * sum(own) > len(own) or not telling.isdisjoint(map(str, set(attribute.values) - {None})):
            raise InputError(
                f"The attribute {shown(attribute.name)} holds real ids, which --pseudonyms is there to hide. "
                "Leave it out of --attributes, or give its values other names."
            )


def attributes_like_ids(graph: LabelledGraph) -> list[str]:
    """The attributes whose values are mostly ids too short to be sure of. 1, 2, 3 are taken for codes."""
    ids, names = set(graph.ids.to_pylist()), []
    for attribute in graph.attributes:
        values = {str(value) for value in attribute.values if value is not None}
        if 2 * len(shared := values & ids) > len(values) and not _is_a_run(shared):
            names.append(attribute.name)
    return names


def count_singled_out(attributes: tuple[Attribute, ...]) -> int:
    """The vertices that share their combination of values with no other."""
    if not attributes:
        return 0
    _, sizes = np.unique(np.column_stack([item.codes for item in attributes]), axis=0, return_counts=True)
    return int(np.count_nonzero(sizes == 1))


def _is_a_run(texts: set[str]) -> bool:
    numbers = [int(text) for text in texts if text.isdecimal()]
    return len(numbers) == len(texts) and max(numbers) - min(numbers) < len(numbers)


def _shortest_telling(vertex: str) -> int:
    return _SHORTEST_TELLING_NUMBER if is_number(vertex) else _SHORTEST_TELLING_TEXT
