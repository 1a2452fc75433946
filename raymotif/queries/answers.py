"""What a query returns. It holds public and released values only, so all of it may be published."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from raymotif.analysis.tables import columns
from raymotif.releasing.notebook import card

FORMAT_VERSION = 1
NOT_PRIVATE = (
    "--insecure-seed makes the noise predictable: these answers are NOT private. Do not publish them."
)


class Interval(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True)
class Answer:
    name: str
    cut: float  # noisy
    interval: Interval


@dataclass(frozen=True)
class Answers:
    """The noisy cuts that `query` returns.

    Attributes
    ----------
    motif, epsilon
        The motif that was counted, and what all the sets cost together.
    private
        False if the noise was seeded, and then nothing is protected.
    protected_unit
        The change to the graph that the noise hides, in words.
    confidence
        The chance that an interval holds the true cut, for each interval by itself.
    sets
        For each set, its `name`, its noisy `cut` and an `interval` (`low`, `high`).
    """

    motif: str
    epsilon: float
    private: bool
    protected_unit: str
    confidence: float
    sets: list[Answer]

    def to_dict(self) -> dict[str, Any]:
        """What `query --json` prints."""
        sets = [asdict(answer) | {"interval": list(answer.interval)} for answer in self.sets]
        return {"format_version": FORMAT_VERSION, **asdict(self), "sets": sets}

    def __str__(self) -> str:
        heading = "Set", f"Noisy {self.motif} cut", f"{self.confidence:.0%} interval"
        rows = [(answer.name, _figure(answer.cut), _range(answer.interval)) for answer in self.sets]
        return f"{columns([heading, *rows])}\n{self._footnote()}"

    def _repr_html_(self) -> str:
        rows = {
            answer.name: f"{_figure(answer.cut)} ({self.confidence:.0%} interval: {_range(answer.interval)})"
            for answer in self.sets
        }
        return card(f"Noisy {self.motif} cuts", rows, [self._footnote()])

    def _footnote(self) -> str:
        spent = f"Spent ε = {self.epsilon:g}."
        return f"{spent} Protected: {self.protected_unit}." if self.private else f"{spent} NOT private."


def _figure(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.15g}"


def _range(interval: Interval) -> str:
    return " to ".join(map(_figure, interval))
