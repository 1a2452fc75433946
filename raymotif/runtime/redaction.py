"""Keeping the words of a process that may hold private data out of Ray's logs and its records of tasks.

Ray stores what a worker or a job's driver prints and the text of what it raises. Either can quote a value.
"""

import ctypes
import os
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from raymotif.errors import InputError, RaymotifError
from raymotif.internals import JOB_VARIABLE
from raymotif.values import is_path

# Said whether or not there are any, since that too depends on the private graph.
NOTICES_WITHHELD = (
    "Ray keeps a job's log, so notices about the input are not shown. `raymotif inspect` shows them."
)
_FRAMES_SHOWN = 3


@dataclass(frozen=True, repr=False)
class _Failure:
    """An error that travels as a result, since Ray keeps no record of those."""

    error: RaymotifError


def call_redacted(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a worker, silently. Whoever gets the result passes it through `delivered`."""
    from ray.exceptions import RayError

    with _silence():
        try:
            return function(*arguments)
        except RaymotifError as error:
            return _Failure(error)
        except RayError as error:  # a loss, in Ray's own words, which the caller may be able to make good
            raise error from None
        except BaseException as error:
            if isinstance(error, SystemExit) and isinstance(error.code, int | None):
                raise  # Ray is ending this worker
            return _Failure(_redacted(error, "with --ray off, outside a job,"))


def delivered(result: Any) -> Any:
    """The value that `call_redacted` returned. If that is a failure, it is raised."""
    if isinstance(result, _Failure):
        raise result.error
    return result


def in_job() -> bool:
    """Whether `ray job submit` started this process."""
    return JOB_VARIABLE in os.environ


@contextmanager
def redacted_driver() -> Iterator[None]:
    """In a job, drop libraries' warnings and the text of their errors. The driver holds the graph too."""
    if not in_job():
        yield
        return
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except RaymotifError:
        raise
    except Exception as error:
        raise _redacted(error, "outside a job") from None


@contextmanager
def redacted_errors(source: object) -> Iterator[None]:
    """In a job, replace an error about the content of a graph, since it may quote ids and weights."""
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


def _redacted(error: BaseException, elsewhere: str) -> RaymotifError:
    """An error that gives the kind of this one and its place in the code, without its text."""
    frames = list(traceback.walk_tb(error.__traceback__))[-_FRAMES_SHOWN:]
    places = ", called from ".join(
        f"{frame.f_code.co_name} ({PurePath(frame.f_code.co_filename).name}, line {line})"
        for frame, line in reversed(frames)
    )
    return RaymotifError(
        f"Unexpected {type(error).__name__} in {places}. Its text may quote private data, so it is kept out "
        f"of Ray's logs. Run the release {elsewhere} to see it."
    )


@contextmanager
def _silence() -> Iterator[None]:
    """Drop warnings and all output, also that of compiled code. The worker may serve others afterwards."""
    with ExitStack() as stack:
        nowhere = stack.enter_context(open(os.devnull, "w", encoding="utf-8", errors="replace"))
        _flush()
        for descriptor in (1, 2):
            original = os.dup(descriptor)
            stack.callback(os.close, original)
            stack.callback(os.dup2, original, descriptor)
            os.dup2(nowhere.fileno(), descriptor)
        stack.callback(_flush)
        stack.enter_context(redirect_stdout(nowhere))
        stack.enter_context(redirect_stderr(nowhere))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        yield


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    with suppress(OSError, TypeError):  # where there is no C library to ask
        ctypes.CDLL(None).fflush(None)
