"""What every method ends with."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from raymotif.graph import Graph


@dataclass(frozen=True)
class Synthesis:
    """A finished graph, with weights in units. The guarantee covers everything here."""

    graph: Graph
    details: dict[str, Any] = field(default_factory=dict)  # for the receipt
    warnings: tuple[str, ...] = ()
