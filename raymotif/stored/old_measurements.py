"""Saved measurements of versions 1 and 2, converted to today's layout. Nothing else knows of those versions.

They held one record of fixed fields: each array as a member of the zip, and each number in the header.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from raymotif.privacy.queries.mixing_table import cell_count
from raymotif.stored.measurement_list import Entry


def upgraded(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> dict[str, Any]:
    """The header of version 3, with its arrays in their places. Raises if a field is lacking."""
    old = {name: value for name, value in (header["scalars"] | arrays).items() if value is not None}
    receipt = header["receipt"]
    if (old["vertex_count"], old["weighted"]) != (receipt["vertex_count"], receipt["weighted"]):
        raise ValueError("the receipt is of another graph")
    return {**header, "measurements": list(_entries(old))}


def _entries(old: dict[str, Any]) -> Iterator[Entry]:
    core, weighted, pairs = old["core"], old["weighted"], ("pairs", old["pair_epsilon"])
    for row, epsilon in enumerate(old.get("mixing_epsilons", ())):
        if epsilon:  # 0 stood for a table that was not measured, and zeros filled each row
            width, charge = int(old["mixing_widths"][row]), (f"mixing table {row + 1}", float(epsilon))
            table = old["mixing_tables"][row, : cell_count(width)]
            yield _entry("mixing table", table, charge, row=row, width=width)
    if "degrees" in old:
        yield _entry("degrees", old["degrees"], ("degrees", old["degree_epsilon"]), sensitivity=2)
    if "triangles" in old:
        charge = "triangle total", old["triangle_epsilon"]
        yield _entry("triangle total", np.array(old["triangles"]), charge, "ladder")
    yield _entry(
        "pair answers", old["answers"], pairs, "laplace" if weighted else "randomised response", core=core
    )
    if "rim_degrees" in old:
        degrees = np.concatenate([old["rim_degrees"], old["spoke_degrees"]])
        yield _entry("rim degrees", degrees, pairs, sensitivity=2, core=core)
    if "counts" in old:
        counts, groups, noise = old["counts"], old["groups"], "laplace" if weighted else "discrete laplace"
        yield _entry("wave counts", counts, pairs, noise, waves=old["waves"], groups=groups)
        totals, charge = old["group_totals"], ("group totals", old["group_epsilon"])
        yield _entry("group totals", totals, charge, groups=groups, group_count=counts.shape[-1], core=core)


def _entry(
    query: str,
    value: np.ndarray,
    charge: tuple[str, float],
    noise: str = "laplace",
    sensitivity: int = 1,
    **parameters: Any,
) -> Entry:
    name, epsilon = charge
    return {
        "query": query,
        "parameters": parameters,
        "value": value,
        "noise": {"kind": noise, "sensitivity": sensitivity, "epsilon": epsilon},
        "charge": {"name": name, "epsilon": epsilon},
    }
