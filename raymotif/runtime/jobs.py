"""What is different inside a Ray job: its folder is a throw-away copy, and its terminal is Ray's log."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from raymotif.errors import InputError, RaymotifError
from raymotif.io.storage import Location
from raymotif.io.storage.locations import is_relative, local_path
from raymotif.runtime.discretion import withheld
from raymotif.values import is_path

# Said whether or not there are any, since that too depends on the private graph.
NOTICES_WITHHELD = (
    "Ray keeps a job's log, so notices about the input are not shown. `raymotif inspect` shows them."
)


def in_job() -> bool:
    """Whether `ray job submit` started this process."""
    return "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ


def check_lasting(location: Location) -> None:
    """Refuse a file that would be lost with the job. For a ledger, the budget could then be spent again."""
    path = local_path(location)
    if in_job() and path and (is_relative(location) or "working_dir_files" in Path(path).resolve().parts):
        raise InputError(
            f"{location} is relative to the job's working folder, which is a copy and is lost when the job "
            "ends. Give an absolute path on shared storage, or a URI."
        )


@contextmanager
def discreet_driver() -> Iterator[None]:
    """The driver holds the private graph too, so in a job it shows no library's warning or error text."""
    if not in_job():
        yield
        return
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except RaymotifError:
        raise
    except Exception as error:
        raise withheld(error, "outside a job") from None


@contextmanager
def discreet_errors(source: object) -> Iterator[None]:
    """An error about the content of a graph may quote ids and weights, so a job's log gets another."""
    try:
        yield
    except Exception as error:
        if not in_job() or str(error).startswith(("Cannot read ", "Cannot reach ")):
            raise
        name = source if is_path(source) else "The graph"
        raise InputError(
            f"{name} cannot be used as it is. The cause may quote private data, so it is kept out of the "
            "job's log. Run `raymotif inspect` with the same reading options, or the release itself, outside "
            "a job to see it."
        ) from None
