"""The Python front door for making releases."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from raymotif.batches.outcome import Outcome
from raymotif.batches.running import run_batch
from raymotif.errors import PrivacyWarning
from raymotif.io import Inspection, ReadOptions
from raymotif.io import inspect as inspect_graph
from raymotif.io.schema import SchemaLike
from raymotif.io.storage import Location
from raymotif.options import ReleaseOptions
from raymotif.process.interrupts import interrupts_held
from raymotif.process.warning_filters import warnings_never_raise
from raymotif.queries.answers import NOT_PRIVATE, Answers
from raymotif.queries.asking import answer, prepare
from raymotif.queries.kept import keeping_answers
from raymotif.releasing.request import Listener, Request
from raymotif.releasing.resampling import run_resample
from raymotif.releasing.result import Destination, Release, UnwrittenError
from raymotif.releasing.stages import run_release
from raymotif.releasing.statement import statement
from raymotif.runtime.start import check_lasting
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
    schema: SchemaLike | None = None,
    **others: Any,
) -> Release:
    """Make a synthetic graph under edge-level differential privacy, and spend `epsilon` on it.

    Returns the graph with its receipt. Notices and warnings arrive as `PrivacyWarning`, which no filter can
    turn into an error. If a call is cut short after it has paid, the same call finishes that release for
    nothing, and says so.

    Parameters
    ----------
    graph
        The private graph: a path or URI, an Arrow table, a pandas or Polars frame, a NetworkX or igraph
        graph, a NumPy or SciPy matrix, a list of pairs or a `Release`.
    epsilon
        The privacy budget. Smaller is more private and less accurate.
    output, force, escape
        Where and how to save the release, as for `Release.write`. By default it is only returned.
    pseudonyms
        A key file, which is made or reused, for publishing random labels in place of the ids.
    ledger, dataset
        The ledger to charge, and the dataset in it. A release that would overdraw it is refused.
    save_measurements
        Where to keep the noisy measurements of "guided", for `resample`.
    resume
        Only finish an unfinished release, even if the input has changed.
    start_over
        Discard an unfinished release, and spend again.
    ray
        Where to run: "local", "off", "auto" or a cluster's HOST:PORT. By default in the job's cluster, else
        on a Ray of its own on this machine. A Ray that the caller has started is used, and left running.
    label
        What the charge is for, in the ledger.
    unit_name
        What one `weight_unit` is, such as "20 seconds together".
    method
        How to make the graph: "guided", "paper", "laplace" or "rr" (randomised response).
    motif
        The motif whose cuts are kept: "triangle", "wedge" or "edge".
    delta
        The δ of "paper", by default 1e-6.
    repetitions, steps
        The number of repetitions, by default 4, and of descent steps in each.
    step_size, solver
        The step size η of "paper", and its SDP solver: "newton" or "scs".
    edges
        The number of edges in the output of "guided", by default the estimated count.
    unweighted_output
        Have "guided" make a plain 0/1 graph, which is less accurate.
    nonnegative
        Clip the weights of "laplace" and "rr" at zero.
    insecure_seed
        Makes the noise repeatable, for tests. The result is NOT private.
    focus
        What "guided" keeps best in a large graph: "balanced", "triangles" or "communities".
    vertices, vertex_column, attributes
        The public vertex set and its attributes. See `raymotif.io.ReadOptions` for each.
    source_column, target_column, weight_column, missing, split_cells, relation
        Where the edges are in `graph`. See `raymotif.io.ReadOptions`.
    weighted, unweighted, count, merge, weight_unit
        What the weights are, and the change in them that is protected. See `raymotif.io.ReadOptions`.
    format, delimiter, header, encoding, decimal, skip_rows, sheet, schema
        How the file is laid out. See `raymotif.io.ReadOptions`.
    **others
        Any other keyword is refused with an `InputError`.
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

    Returns the new graph with its receipt.

    Parameters
    ----------
    measurements
        The path or URI of that file.
    output, force, escape, ray
        As for `release`.
    repetitions, steps, edges, unweighted_output
        As for `release`. Each stays as it was in the first release unless it is given.
    insecure_seed
        Makes the result repeatable. It is as private as the measurements are.
    **others
        Any other keyword is refused with an `InputError`.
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

    Returns an outcome for each release. One that fails raises nothing: look at its `status` and `error`.

    Parameters
    ----------
    manifest
        The file that lists the releases.
    ray
        Where to run, as for `release`.
    parallel
        The most releases at once. By default it follows from the number of CPUs.
    """
    notices: list[str] = []
    outcomes = run_batch(manifest, ray, parallel, Listener(notice=notices.append))
    for outcome in outcomes:
        if outcome.receipt:
            notices += [f"{outcome.dataset}: {text}" for text in cautions(outcome.receipt)]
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

    Returns the answers, all of which may be published. Notices are for the owner alone, and arrive as
    `PrivacyWarning`.

    Parameters
    ----------
    graph, epsilon, ledger, dataset, label, insecure_seed
        As for `release`.
    sets, labels
        As for `cut`. They must not have been chosen by looking at the private edges.
    motif
        The motif to count: "triangle", "wedge" or "edge".
    **reading_options
        How to read `graph`. See `raymotif.io.ReadOptions`.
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
    """Read a graph exactly as a release would, and return its exact, private figures. It spends no budget.

    Parameters
    ----------
    source
        The graph, in any form that `release` takes.
    **reading_options
        How to read it. See `raymotif.io.ReadOptions`.
    """
    return inspect_graph(source, **reading_options)


def ledger_init(ledger: Location, dataset: str, epsilon: float, delta: float = 0.0) -> None:
    """Add a dataset to a new or existing ledger, with the most that all its releases may ever spend.

    Parameters
    ----------
    ledger
        The ledger's path, on a disk with working file locks.
    dataset
        The name that releases and queries will charge.
    epsilon, delta
        The limits. Only the method "paper" needs any δ.
    """
    check_lasting(ledger)
    Account.at(ledger, dataset).open(epsilon, delta)


def ledger_show(ledger: Location) -> dict[str, Any]:
    """Return, under "datasets", each one's `limit`, what is `spent` and `remaining`, and its `charges`.

    Parameters
    ----------
    ledger
        The ledger's path.
    """
    return balances(ledger)


def warn_of(messages: Iterable[str]) -> None:
    """Issue each as a `PrivacyWarning`, at the line that called the public function."""
    with warnings_never_raise():
        for message in messages:
            warnings.warn(message, PrivacyWarning, stacklevel=3)
