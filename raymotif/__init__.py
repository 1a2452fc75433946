"""Differentially private synthetic graphs that keep triangle-motif cuts."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Resolved on first use: every Ray worker imports this package, and needs little of it.
_HOMES = {
    "raymotif.api": (
        "release",
        "resample",
        "batch",
        "query",
        "statement",
        "inspect",
        "ledger_init",
        "ledger_show",
        "Release",
        "Outcome",
        "Answers",
        "UnwrittenError",
    ),
    "raymotif.analysis": ("evaluate", "cut", "communities", "mixing", "sparsify", "plan"),
    "raymotif.errors": ("RaymotifError", "InputError", "BudgetExhaustedError", "PrivacyWarning"),
}
__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'raymotif' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
