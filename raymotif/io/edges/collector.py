"""Gathering the edges of a format that is read line by line."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.raw import Place, RawEdges
from raymotif.io.edges.weights import parse_weights
from raymotif.io.storage.decoding import line_at


class EdgeCollector:
    def __init__(self, text: bytes) -> None:
        self.values: list[str] = []
        self.relations: list[str] = []
        self._text = text
        self._numbers: dict[str, int] = {}
        self._ends: list[int] = []
        self._offsets: list[int] = []

    @property
    def vertex_count(self) -> int:
        return len(self._numbers)

    def vertex(self, name: str, offset: int) -> int:
        if not name:
            raise InputError(f"An id is missing at line {line_at(self._text, offset)}. Fill it in.")
        return self._numbers.setdefault(name, len(self._numbers))

    def edge(self, one: str, other: str, offset: int, value: str = "1", relation: str = "") -> None:
        self._ends += self.vertex(one, offset), self.vertex(other, offset)
        self._offsets.append(offset)
        self.values.append(value)
        self.relations.append(relation)

    def edges(self) -> RawEdges:
        """Without weights."""
        first, second = np.array(self._ends, np.int32).reshape(-1, 2).T
        return RawEdges(pa.array(list(self._numbers), pa.string()), first, second, None, self._place)

    def _place(self, entry: int) -> str:
        return f"line {line_at(self._text, self._offsets[entry])}"


def refuse_weights(account: Account) -> None:
    if account.options.demands_weights:
        raise InputError("This format has no weights. Leave out --weighted and --weight-column.")


def weights_on_request(values: list[str], place: Place, account: Account) -> np.ndarray | None:
    """For a format that gives each edge a number, without saying whether it is a weight."""
    if account.options.demands_weights:
        return parse_weights(pa.array(values, pa.string()), place, account)
    if not account.options.ignores_weights and set(values) - {"1", "1.0"}:
        account.notices.append(
            "Ignored the edges' values. The graph is unweighted. For weights, give --weighted."
        )
    return None
