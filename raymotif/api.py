"""The Python front door for making releases."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from raymotif.batches.outcome import Outcome
from raymotif.batches.running import run_batch
from raymotif.errors import PrivacyWarning
from raymotif.io import Inspection, ReadOptions
from raymotif.io import inspect as inspect_graph
from raymotif.io.storage import Location
from raymotif.options import ReleaseOptions
from raymotif.queries.answers import NOT_PRIVATE, Answers
from raymotif.queries.asking import answer, prepare
from raymotif.queries.kept import keeping_answers
from raymotif.releasing.request import Listener, Request
from raymotif.releasing.resampling import run_resample
from raymotif.releasing.result import Destination, Release, UnwrittenError
from raymotif.releasing.stages import run_release
from raymotif.releasing.statement import statement
from raymotif.runtime.interrupts import interrupts_held
from raymotif.runtime.jobs import check_lasting
from raymotif.runtime.leniency import warnings_never_raise
from raymotif.stored.ledger import Account, balances
from raymotif.stored.receipt import cautions

__all__ = [
    "Answers",
    "Outcome",
    "Release",
    "UnwrittenError",
    "batch",
    "inspect",
    "ledger_init",
    "ledger_show",
    "query",
    "release",
    "resample",
    "statement",
]


def release(
    graph: Any,
    epsilon: float,
    *,
    # The fields of Request. A new option needs only its line here, with the type and default of its field.
    output: Location | None = None,
    force: bool = False,
    escape: bool = True,
    pseudonyms: Location | None = None,
    ledger: Location | None = None,
    dataset: str | None = None,
    save_measurements: Location | None = None,
    resume: bool = False,
    start_over: bool = False,
    ray: str | None = None,
    label: str | None = None,
    unit_name: str | None = None,
    # Those of ReleaseOptions.
    method: str = "guided",
    motif: str = "triangle",
    delta: float | None = None,
    repetitions: int | None = None,
    steps: int | None = None,
    step_size: float | None = None,
    solver: str = "newton",
    edges: int | None = None,
    unweighted_output: bool = False,
    nonnegative: bool = False,
    insecure_seed: int | None = None,
    focus: str = "balanced",
    # Those of ReadOptions.
    vertices: Location | Iterable[Any] | None = None,
    vertex_column: str | int | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    weight_column: str | int | None = None,
    weighted: bool = False,
    unweighted: bool = False,
    count: bool = False,
    merge: str | None = None,
    weight_unit: float = 1.0,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    skip_rows: int = 0,
    sheet: str | int | None = None,
    missing: Sequence[str] = (),
    split_cells: str | None = None,
    relation: str | None = None,
    attributes: Sequence[str] = (),
    **others: Any,
) -> Release:
    """Make a synthetic graph under edge-level differential privacy, and spend `epsilon` on it.

    `graph` is a path or URI, an Arrow table, a pandas or Polars frame, a NetworkX or igraph graph, a NumPy
    or SciPy matrix, a list of pairs or a `Release`. The keywords are the options that
    `raymotif release --help` explains, and any other is refused. A Ray that the caller has started is used
    and left running. Notices and warnings arrive as `PrivacyWarning`, which no filter can turn into an error.

    If a call is cut short after it has paid, the same call finishes that release for nothing, and says so.
    """
    keywords = dict(locals())  # first, while the parameters are all that there is
    del keywords["graph"], keywords["others"]
    request = Request.from_keywords(graph, keywords | others)
    notices: list[str] = []
    try:
        result = run_release(request, Listener(notice=notices.append))
    finally:
        warn_of(notices)
    warn_of(cautions(result.receipt))
    return result


def resample(
    measurements: Location,
    output: Location | None = None,
    *,
    force: bool = False,
    escape: bool = True,
    ray: str | None = None,
    repetitions: int | None = None,
    steps: int | None = None,
    edges: int | None = None,
    unweighted_output: bool | None = None,
    insecure_seed: int | None = None,
    **others: Any,
) -> Release:
    """Make another graph from the file that `save_measurements=` wrote, for no more budget.

    `repetitions`, `steps`, `edges` and `unweighted_output` stay as they were unless they are given.
    """
    destination = None if output is None else Destination(output, force, escape)
    changes = {
        "repetitions": repetitions,
        "steps": steps,
        "edges": edges,
        "unweighted_output": unweighted_output,
        "insecure_seed": insecure_seed,
    }
    result = run_resample(measurements, changes | others, destination, ray, Listener())
    warn_of(cautions(result.receipt))
    return result


def batch(manifest: Location, *, ray: str | None = None, parallel: int | None = None) -> list[Outcome]:
    """Run the releases of a TOML manifest side by side, and skip or resume what an earlier run began.

    A release that fails raises nothing: look at each outcome's `status` and `error`.
    """
    notices: list[str] = []
    outcomes = run_batch(manifest, ray, parallel, Listener(notice=notices.append))
    for outcome in outcomes:
        notices += (
            [f"{outcome.dataset}: {text}" for text in cautions(outcome.receipt)] if outcome.receipt else []
        )
    warn_of(notices)
    return outcomes


def query(
    graph: Any,
    sets: Any = None,
    *,
    epsilon: float,
    labels: Any = None,
    motif: str = "triangle",
    ledger: Location | None = None,
    dataset: str | None = None,
    insecure_seed: int | None = None,
    label: str | None = None,
    **reading_options: Any,
) -> Answers:
    """Answer the motif cut of each set with noise and a 95% interval, and spend `epsilon` on them together.

    `sets` and `labels` are as for `cut`, and must not have been chosen by looking at the private edges. All
    of the result may be published. Notices are for the owner alone, and arrive as `PrivacyWarning`.
    `label` names the charge in the ledger.
    """
    options = ReleaseOptions(epsilon, motif=motif, insecure_seed=insecure_seed)
    reading = ReadOptions.from_keywords(reading_options)
    request = Request(graph, options, reading, ledger=ledger, dataset=dataset, label=label)
    notices: list[str] = []
    try:
        prepared = prepare(request, sets, labels, notices.append)
    finally:
        warn_of(notices)
    warn_of([prepared.warning] if prepared.warning else [])
    with keeping_answers() as keep, interrupts_held():
        answers = keep(answer(prepared))
    warn_of([] if answers.private else [NOT_PRIVATE])
    return answers


def inspect(source: Any, **reading_options: Any) -> Inspection:
    """Read `source` exactly as a release would, and report on it. It spends no budget."""
    return inspect_graph(source, **reading_options)


def ledger_init(ledger: Location, dataset: str, epsilon: float, delta: float = 0.0) -> None:
    """Add a dataset to a new or existing ledger, with the most that all its releases may ever spend."""
    check_lasting(ledger)
    Account.at(ledger, dataset).open(epsilon, delta)


def ledger_show(ledger: Location) -> dict[str, Any]:
    """Under "datasets", each one's `limit`, what is `spent` and `remaining`, and its `charges`."""
    return balances(ledger)


def warn_of(messages: Iterable[str]) -> None:
    """Warn at the line that called the caller."""
    with warnings_never_raise():
        for message in messages:
            warnings.warn(message, PrivacyWarning, stacklevel=3)
