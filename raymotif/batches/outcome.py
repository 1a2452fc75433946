"""How each release of a batch ended."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from raymotif.batches.wording import in_manifest_words
from raymotif.errors import RaymotifError
from raymotif.runtime.redaction import in_job
from raymotif.stored.receipt import Receipt

Status = Literal["released", "resumed", "skipped", "failed"]


@dataclass(frozen=True)
class Outcome:
    """What became of one release of a batch.

    Attributes
    ----------
    dataset, output
        Its dataset in the manifest, or else "release N" by its place there, and where its graph belongs.
    status
        "released", "resumed", "skipped" or "failed". Only "released" and "failed" can have spent in this run.
    receipt
        Its receipt, unless it failed.
    error, exit_code
        If it failed, the message and the status with which `raymotif release` would have exited.
    """

    dataset: str
    output: str
    status: Status
    receipt: Receipt | None = None
    error: str | None = None
    exit_code: int = 0


def failure(dataset: str, output: str, error: Exception) -> Outcome:
    """A failed outcome. It keeps the message alone, since the exception's frames hold the private graph."""
    if isinstance(error, RaymotifError):
        message, code = in_manifest_words(str(error)), error.exit_code
    else:
        detail = "" if in_job() else f": {error}"
        cause = f"Unexpected {type(error).__name__}{detail}. Run this release by itself to see the traceback."
        message, code = " ".join([cause, *map(in_manifest_words, getattr(error, "__notes__", ()))]), 1
    return Outcome(dataset, output, "failed", error=message, exit_code=code)


def exit_code(outcomes: Iterable[Outcome]) -> int:
    """A batch's exit status: the lowest among its failures, so 3 means that only budgets stood in the way."""
    return min((outcome.exit_code for outcome in outcomes if outcome.exit_code), default=0)
