"""Whether a run resumes, refuses or starts anew: the manual's table, as a pure function.

In doubt the owner is asked, by a refusal, or told, by a notice.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from raymotif.releasing.checkpoint.folder import Checkpoint, Note
from raymotif.releasing.checkpoint.run_key import RunKey

_START_OVER = "give --start-over to discard it and spend again"


@dataclass(frozen=True)
class EarlierRun:
    """What one earlier run has left, and how it compares with this one."""

    path: Path | None  # of its folder, or None for a batch's saved measurements
    note: Note  # an undated one stands in if it has none that can be read
    same_output: bool
    kept_work: bool = True  # False if it ended between its charge and the keeping
    differences: Sequence[str] = ()  # between its run key and this one's
    checkpoint: Checkpoint | None = None  # None if it is damaged, or was not opened since it cannot be used
    modified: bool = False  # the input or the vertex list has another time
    other_graph: bool = False  # the input is in memory or from a pipe, and has other vertices


@dataclass(frozen=True)
class Facts:
    """All that the decision rests on."""

    run_key: RunKey
    output: str  # as the user gave it
    resume: bool = False
    start_over: bool = False
    locked_out: bool = False  # a run with this output is still going
    earlier_runs: Sequence[EarlierRun] = ()  # with this output first, and then the newest first
    finished_files: Sequence[str] = ()  # what is left of a batch's finished release whose output is gone


@dataclass(frozen=True)
class Resume:
    checkpoint: Checkpoint
    superseded: Sequence[EarlierRun] = ()  # runs with other outputs, whose place this one takes


@dataclass(frozen=True)
class Refuse:
    reason: str


@dataclass(frozen=True)
class StartAnew:
    notices: Sequence[str] = ()
    superseded: Sequence[EarlierRun] = ()


Decision = Resume | Refuse | StartAnew


def decide(facts: Facts) -> Decision:
    """What the run does. The first earlier run that calls for resuming or refusing settles it."""
    if facts.locked_out:
        return Refuse(
            f"Another process is making {facts.output}. This run has spent nothing. Wait for that one to "
            "end, or choose another output."
        )
    notices: list[str] = []
    superseded: list[EarlierRun] = []
    for run in facts.earlier_runs:
        row = _with_this_output(run, facts) if run.same_output else _with_another_output(run, facts)
        if isinstance(row, Refuse):
            return row
        superseded += row.superseded
        if isinstance(row, Resume):
            return Resume(row.checkpoint, superseded)
        notices += row.notices
    if facts.finished_files:
        return Refuse(
            f"The receipt of {facts.output} says that it was finished, but the file is gone. Put it back, or "
            f"{_deleting_finished(facts)}."
        )
    if facts.resume:
        return Refuse(
            "--resume found no unfinished release with this input and these options, and has spent "
            "nothing. Check them, or leave out --resume to make a new release."
        )
    return StartAnew(list(dict.fromkeys(notices)), superseded)


def _with_this_output(run: EarlierRun, facts: Facts) -> Decision:
    """The rows for an earlier run of the same output, which is never replaced without --start-over."""
    if facts.start_over:
        return StartAnew()
    if not run.kept_work:
        return StartAnew([_nothing_kept(run.note)])
    if run.differences:
        return _another_release(run, facts, "; ".join(run.differences))
    if run.checkpoint is None:
        return Refuse(
            f"An unfinished release of {facts.output} is kept in {run.path}, but is damaged or from a "
            f"newer raymotif. Restore it or upgrade, or {_START_OVER}."
        )
    if refusal := _changed_input(run, run.checkpoint, facts):
        return refusal
    if run.other_graph:
        return _another_release(run, facts, "the graph had other vertices, or they had other attributes")
    return Resume(run.checkpoint)


def _with_another_output(run: EarlierRun, facts: Facts) -> Decision:
    """The rows for an earlier run of the same input, or of any graph without a name if this has none."""
    now, then = facts.run_key, run.note.run_key
    is_file = now.source is not None
    is_named = is_file or (now.account is not None and now.output == then.output)
    if run.differences:
        return StartAnew([_left(run.note, "; ".join(run.differences))] if run.kept_work and is_file else [])
    if not run.kept_work:
        return StartAnew([_nothing_kept(run.note)], superseded=[run])
    if facts.start_over:
        return StartAnew(superseded=[run] if is_named else [])
    if run.checkpoint is None:
        return StartAnew([_left(run.note, "it is damaged or from a newer raymotif")] if is_named else [])
    if refusal := _changed_input(run, run.checkpoint, facts):
        return refusal
    if run.other_graph:
        return StartAnew()
    if not (is_named or facts.resume):  # two graphs in memory can share their vertices
        return StartAnew([_left(run.note, "give --resume if it is of this very graph")])
    return Resume(run.checkpoint, superseded=[run])


def _changed_input(run: EarlierRun, checkpoint: Checkpoint, facts: Facts) -> Refuse | None:
    """The refusal if someone may have withdrawn from the input since, unless --resume overrules it."""
    change = "the input or its vertex list has been modified since" if run.modified else checkpoint.doubt
    if change is None or facts.resume:
        return None
    otherwise = _deleting_finished(facts) if facts.finished_files and run.path is None else _START_OVER
    return Refuse(
        f"A release of this graph was paid for {checkpoint.when} and is unfinished, but {change}. Give "
        "--resume to finish it from the graph as it was, with anyone who has withdrawn since, or "
        f"{otherwise}."
    )


def _another_release(run: EarlierRun, facts: Facts, difference: str) -> Refuse:
    return Refuse(
        f"A release of {facts.output} was paid for at {run.note.when} and is unfinished, but it is not this "
        f"one ({difference}). Put that back to finish it for nothing, choose another output, or "
        f"{_START_OVER}."
    )


def _deleting_finished(facts: Facts) -> str:
    """How to replace a finished release. If `start_over` did, a batch would pay for each that was moved."""
    return f"delete {' and '.join(facts.finished_files)} to spend again"


def _nothing_kept(note: Note) -> str:
    return (
        f"The run of {note.when} ended with nothing that it could resume from. What it was charged stays "
        "spent, and this run spends again."
    )


def _left(note: Note, reason: str) -> str:
    return (
        f"This run spends again, although a release of {note.run_key.source or 'a graph on these vertices'} "
        f"was paid for at {note.when} and is unfinished ({reason}). Delete {' and '.join(note.copies)} if it "
        "is not wanted."
    )
