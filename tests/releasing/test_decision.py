"""The choice between resuming, refusing and starting anew, for each row of the manual's table."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from raymotif.releasing.checkpoint.decision import EarlierRun, Facts, Refuse, Resume, StartAnew, decide
from raymotif.releasing.checkpoint.folder import Checkpoint, Note
from raymotif.releasing.checkpoint.run_key import RunKey

FILE = RunKey("/graph.csv", "/a.csv", None, reading={}, options={}, extras={}, modified=[1])
IN_MEMORY = replace(FILE, source=None, output=None, modified=[None])
WITH_DATASET = replace(IN_MEMORY, account=["/ledger.db", "graph"])
OTHER_EPSILON = ["epsilon was 2.0"]
LEFT_OF_FINISHED = ["a.csv.receipt.json", "a.csv.measurements"]


def earlier(key=FILE, *, same_output=True, damaged=False, doubt=None, path=Path("/kept"), **found):
    note = Note(datetime(2026, 1, 2, tzinfo=UTC), key, [str(path)])
    run = EarlierRun(path, note, same_output, **found)
    if damaged or not run.kept_work:
        return run
    return replace(run, checkpoint=Checkpoint(object(), note, None, doubt))


def elsewhere(key=FILE, **found):
    return earlier(key, same_output=False, **found)


def facts(*runs, key=FILE, **asked):
    return Facts(key, "a.csv", earlier_runs=runs, **asked)


RESUMES = {
    "the same release": facts(earlier()),
    "another output": facts(elsewhere()),
    "modified, with --resume": facts(earlier(modified=True), resume=True),
    "other vertices, with --resume": facts(elsewhere(doubt="it has other vertices"), resume=True),
    "in memory, with the same output": facts(earlier(IN_MEMORY), key=IN_MEMORY),
    "in memory, with the same dataset": facts(elsewhere(WITH_DATASET), key=WITH_DATASET),
    "in memory, with --resume": facts(elsewhere(IN_MEMORY), key=IN_MEMORY, resume=True),
    "behind runs of no use": facts(
        earlier(kept_work=False), elsewhere(differences=OTHER_EPSILON), elsewhere()
    ),
    "a batch's measurements": facts(earlier(path=None), finished_files=LEFT_OF_FINISHED),
}
REFUSES = {
    "still going": (facts(locked_out=True, start_over=True), "Another process is making a.csv"),
    "modified": (facts(earlier(modified=True)), "has been modified since. Give --resume"),
    "modified, another output": (facts(elsewhere(modified=True)), "or give --start-over"),
    "other vertices": (facts(earlier(doubt="it has other vertices")), "but it has other vertices"),
    "other options": (facts(earlier(differences=OTHER_EPSILON), resume=True), "one (epsilon was 2.0)"),
    "other options, before a match": (facts(earlier(differences=OTHER_EPSILON), elsewhere()), "not this one"),
    "another graph in memory": (
        facts(earlier(IN_MEMORY, other_graph=True), key=IN_MEMORY, resume=True),
        "the graph had other vertices",
    ),
    "damaged": (facts(earlier(damaged=True)), "kept, but is damaged"),
    "--resume, and nothing": (facts(resume=True), "found no unfinished release"),
    "--resume, and nothing kept": (facts(earlier(kept_work=False), resume=True), "found no unfinished"),
    "a batch's output is gone": (
        facts(finished_files=LEFT_OF_FINISHED, start_over=True),
        "delete a.csv.receipt.json and a.csv.measurements to spend again",
    ),
    "a batch's output is gone, and it has other vertices": (
        facts(earlier(path=None, doubt="it has other vertices"), finished_files=LEFT_OF_FINISHED),
        "withdrawn since, or delete a.csv.receipt.json",
    ),
}
# With the notice, if there is one, and whether the earlier run's folders go once this one has paid.
STARTS_ANEW = {
    "nothing": (facts(), None, False),
    "nothing kept, in both copies": (facts(*[earlier(kept_work=False)] * 2), "ended with nothing", False),
    "nothing kept, another output": (facts(elsewhere(kept_work=False)), "ended with nothing", True),
    "nothing kept of another release": (facts(elsewhere(kept_work=False, differences=["x"])), None, False),
    "another output and options": (facts(elsewhere(differences=OTHER_EPSILON)), "(epsilon was 2.0)", False),
    "another output, damaged": (facts(elsewhere(damaged=True)), "(it is damaged", False),
    "--start-over": (facts(earlier(differences=OTHER_EPSILON), start_over=True), None, False),
    "--start-over, another output": (facts(elsewhere(modified=True), start_over=True), None, True),
    "--start-over, no name": (facts(elsewhere(IN_MEMORY), key=IN_MEMORY, start_over=True), None, False),
    "no name": (facts(elsewhere(IN_MEMORY), key=IN_MEMORY), "give --resume if it is", False),
    "no name, other vertices": (facts(elsewhere(IN_MEMORY, other_graph=True), key=IN_MEMORY), None, False),
    "no name, other options": (facts(elsewhere(IN_MEMORY, differences=["x"]), key=IN_MEMORY), None, False),
    "the same dataset, but another output": (
        facts(elsewhere(replace(WITH_DATASET, output="/b.csv")), key=WITH_DATASET),
        "give --resume if it is",
        False,
    ),
}


@pytest.mark.parametrize("row", RESUMES)
def test_it_resumes(row):
    run = RESUMES[row].earlier_runs[-1]
    assert decide(RESUMES[row]) == Resume(run.checkpoint, superseded=[] if run.same_output else [run])


@pytest.mark.parametrize("row", REFUSES)
def test_it_refuses(row):
    found, reason = REFUSES[row]
    assert reason in decide(found).reason


@pytest.mark.parametrize("row", STARTS_ANEW)
def test_it_starts_anew(row):
    found, notice, supersedes = STARTS_ANEW[row]
    decision = decide(found)
    assert [notice in text for text in decision.notices] == ([True] if notice else [])
    assert decision.superseded == (list(found.earlier_runs) if supersedes else [])


@st.composite
def any_facts(draw):
    key = draw(st.sampled_from([FILE, IN_MEMORY, WITH_DATASET]))
    rarely = st.sampled_from([False, False, False, True])
    run = st.builds(
        earlier,
        st.just(key),
        same_output=st.booleans(),
        kept_work=rarely.map(lambda lost: not lost),
        differences=rarely.map(lambda differs: OTHER_EPSILON if differs else []),
        damaged=rarely,
        modified=rarely,
        doubt=rarely.map(lambda doubted: "it has other vertices" if doubted else None),
        other_graph=st.just(False) if key.source else rarely,
    )
    asked = draw(st.sampled_from([{}, {"resume": True}, {"start_over": True}]))
    return facts(*draw(st.lists(run, max_size=3)), key=key, locked_out=draw(rarely), **asked)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(any_facts())
def test_nothing_is_paid_twice_discarded_or_resumed_under_other_terms_unasked(found):
    decision = decide(found)
    if isinstance(decision, Refuse):
        return
    assert not found.locked_out
    assert not any(run.differences or run.same_output for run in decision.superseded)
    if isinstance(decision, Resume):
        (run,) = (run for run in found.earlier_runs if run.checkpoint is decision.checkpoint)
        assert not (found.start_over or run.differences or run.other_graph)
        assert found.resume or not (run.modified or run.checkpoint.doubt)
        assert all(other is run or not other.kept_work for other in decision.superseded)
        return
    assert isinstance(decision, StartAnew)
    assert not found.resume
    for run in [] if found.start_over else [run for run in found.earlier_runs if run.kept_work]:
        assert not run.same_output
        assert not any(run is other for other in decision.superseded)
        if run.checkpoint and not (
            run.differences or run.other_graph
        ):  # only its lack of a name is against it
            assert found.run_key == IN_MEMORY
            assert decision.notices
