"""Telling the owner what a run that ends early has cost, and how to go on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from raymotif.errors import RaymotifError
from raymotif.releasing.checkpoint.keep import Keep
from raymotif.releasing.request import UNRESUMABLE_METHOD, Request


@contextmanager
def advising(request: Request, keep: Keep) -> Iterator[None]:
    """Adds the advice to whatever ends a run after its charge."""
    try:
        yield
    except RaymotifError as error:
        if keep.spent:
            error.args = (f"{error} {_advice(request, keep, failed=True)}",)
        raise
    except BaseException as error:
        if keep.spent:
            error.add_note(_advice(request, keep, failed=isinstance(error, Exception)))
        elif not isinstance(error, Exception):
            error.add_note("This run has spent nothing.")
        raise


def _advice(request: Request, keep: Keep, failed: bool) -> str:
    if keep.finished:
        return "The release was finished all the same."
    if keep.resumable:
        first = "once that is put right, " if failed else ""
        # A single release may take another name, as an error about its output advises.
        where = " It resumes only under this output." if keep.terms.extras else ""
        return (
            f"The budget stays spent, but what it paid for is kept: {first}run {_rerun(request, keep)} to "
            f"finish for nothing.{where}"
        )
    charge = "Any charge stays spent" + (" (see `raymotif ledger show`)" if keep.terms.account else "")
    if request.options.method == UNRESUMABLE_METHOD:
        return f"{charge}, and --method paper cannot resume, so another run spends again."
    return f"{charge}, and nothing is kept to resume from, so another run spends again."


def _rerun(request: Request, keep: Keep) -> str:
    """The command that resumes. With --start-over, the same one would discard the work and pay again."""
    terms = keep.terms
    resume = "" if terms.source or terms.output or terms.account else " with --resume (resume=True)"
    if request.start_over:
        return f"it again{resume}{' and' if resume else ''} without --start-over"
    return f"the same command again{resume}"
