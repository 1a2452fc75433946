"""The ways to turn a private graph into a synthetic one. Each is: measure, then synthesise."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from raymotif.strategies.method import Method

_CLASSES = {
    "guided": ("guided.method", "Guided"),
    "paper": ("paper.method", "Paper"),
    "laplace": ("baselines", "Laplace"),
    "rr": ("baselines", "RandomisedResponse"),
}
_IMPORTED_LATE = {"guided": ("raymotif.synthesis.pipeline",)}


def method_named(name: str) -> Method:
    """Imports only the method asked for, which keeps each Ray process small."""
    module, class_name = _CLASSES[name]
    return getattr(import_module(f"raymotif.strategies.{module}"), class_name)()


def modules_of(name: str) -> list[str]:
    """What the method's workers will import."""
    return [f"raymotif.strategies.{_CLASSES[name][0]}", *_IMPORTED_LATE.get(name, ())]
