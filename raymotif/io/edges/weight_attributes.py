"""Which of the edges' named attributes holds the weight."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.names import is_weight_name, plain
from raymotif.io.edges.raw import Place
from raymotif.io.edges.weights import is_number, parse_weights


def attribute_weights(
    edges: Sequence[Mapping[Any, Any]],
    place: Place,
    account: Account,
    synonym: str | None = None,
    declared: Collection[str] = (),
    promised: bool = False,
) -> np.ndarray | None:
    """The weights among each edge's attributes.

    `declared` are the attributes that the file's header names, and `promised` says that it promises weights.
    """
    options = account.options
    if options.ignores_weights:
        return None
    declared = [name for name in declared if is_weight_name(name)]
    promised = promised or bool(declared)
    if not edges:
        return np.zeros(0) if options.demands_weights or promised else None
    uses = Counter(name for edge in edges for name in edge)
    names = sorted({*uses, *declared}, key=str)
    if options.weight_column is None:
        found = _weight_names(edges, names, uses, synonym, options.weighted)
    else:
        found = _names_like(str(options.weight_column), names, uses)
    if len(found) > 1:
        raise InputError(
            f"The edges have rival attributes for the weight: {', '.join(map(shown, found))}. "
            "Name the right one, in its exact spelling, with --weight-column, or give --unweighted."
        )
    listed = ", ".join(map(shown, names[:8])) or "none"
    if not found:
        if promised and options.weight_column is None:
            return np.ones(len(edges))
        if options.demands_weights:
            raise InputError(
                f"The edges have no attribute {shown(options.weight_column or 'weight')}. Their attributes "
                f"are: {listed}. Name one with --weight-column, or read the graph without weights."
            )
        if names:
            account.notices.append(
                f"Ignored the edges' attributes {listed}. For weights, give --weight-column."
            )
        return None
    name = found[0]
    account.read_as["weight"] = f"attribute {shown(name)}"
    if lacking := len(edges) - uses[name]:
        if not (promised or options.demands_weights):
            raise partly_weighted()
        account.notices.append(f"Edges without the attribute {shown(name)} have weight 1: {lacking:,}.")
    values = (edge.get(name, 1) for edge in edges)
    cells = [str(int(value) if isinstance(value, bool | np.bool_) else value) for value in values]
    return parse_weights(pa.array(cells, pa.string()), place, account)


def _weight_names(
    edges: Sequence[Mapping[Any, Any]], names: list[Any], uses: Counter[Any], synonym: str | None, asked: bool
) -> list[Any]:
    """The attribute that holds the weights, with any that would hold them if a few edges were gone."""
    found = [name for name in names if is_weight_name(str(name))]
    if synonym in uses and not any(uses[name] == len(edges) for name in found):
        found.append(synonym)
    if not found:
        return names if asked and len(names) == 1 else []
    if asked and len(found) == 1:
        rest = [edge for edge in edges if found[0] not in edge]
        others = {name for edge in rest for name in edge}
        if len(others) == 1 and all(is_number(str(value)) for edge in rest for value in edge.values()):
            found += others
    return found


def _names_like(wanted: str, names: list[Any], uses: Counter[Any]) -> list[Any]:
    """The exact spelling wins, unless a single edge would take the choice from the others."""
    alike = [name for name in names if plain(str(name)) == plain(wanted)]
    exact = [name for name in alike if str(name) == wanted]
    return exact if exact and uses[exact[0]] >= min(2, max(uses[name] for name in alike)) else alike


def partly_weighted() -> InputError:
    """The receipt says whether a graph is weighted, so that must not hang on a single edge."""
    return InputError(
        "Only some of the edges have a weight. Give --weighted to count the others as 1, or --unweighted."
    )
