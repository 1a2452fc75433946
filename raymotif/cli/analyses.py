"""The commands of `raymotif.analysis`, which spend no budget. It loads on use, to keep `--help` quick."""

from typing import Annotated

from raymotif.cli import flags
from raymotif.cli.display import as_json_text, say, say_notices, show
from raymotif.cli.flags import argument, option, switch
from raymotif.cli.reading import with_reading_options
from raymotif.io.options import ReadOptions


def plan(
    vertex_count: Annotated[int, option("N", "The number of vertices, which is public.")],
    epsilon: flags.Epsilon,
    method: flags.MethodName = "guided",
    motif: flags.MotifName = "triangle",
    weighted: Annotated[bool, switch("--weighted", "The graph has weights.")] = False,
    delta: flags.Delta = None,
    repetitions: flags.Repetitions = None,
    steps: flags.Steps = None,
    as_json: flags.Json = False,
    focus: flags.Focus = "balanced",
) -> None:
    """Show what a release would spend and need, and what its ε means. It reads no data."""
    from raymotif import analysis
    from raymotif.cli.analysis_summaries import plan_summary

    shaping = {"method": method, "motif": motif, "delta": delta, "repetitions": repetitions, "steps": steps}
    made = analysis.plan(vertex_count, epsilon, weighted=weighted, focus=focus, **shaping)
    show(as_json_text(made.to_dict()) if as_json else plan_summary(made))


@with_reading_options
def evaluate(
    original: Annotated[str, argument("The private graph, which the reading options describe.")],
    synthetic: Annotated[str, argument("The graph to score, from raymotif or any other tool.")],
    reading: ReadOptions,
    motif: flags.MotifName = "triangle",
    communities: Annotated[
        int | None, option("K", "How many communities to compare; by default the best fit.")
    ] = None,
    synthetic_weighted: Annotated[
        bool, switch("--synthetic-weighted", "SYNTHETIC has weights in an unnamed third column.")
    ] = False,
    as_json: flags.Json = False,
    report: Annotated[str | None, option("FILE.html", "Write a page with plots.")] = None,
    force: flags.Force = False,
    pseudonyms: Annotated[
        str | None, option("KEYFILE", "The key, if SYNTHETIC was released with one.")
    ] = None,
) -> None:
    """Score a synthetic graph against its original. For the owner only: the result is not private."""
    from raymotif import analysis
    from raymotif.cli.analysis_summaries import scores_summary

    scores = analysis.evaluate(
        original,
        synthetic,
        motif=motif,
        communities=communities,
        synthetic_weighted=synthetic_weighted,
        report=report,
        force=force,
        pseudonyms=pseudonyms,
        **vars(reading),
    ).to_dict()
    say_notices(scores["notices"])
    show(as_json_text(scores) if as_json else scores_summary(scores))
    if report is not None:
        say(f"Wrote {report}.")
    if as_json:
        say(scores["warning"])


@with_reading_options
def cut(
    graph: flags.Graph,
    reading: ReadOptions,
    sets: flags.Sets = None,
    labels: flags.Labels = None,
    motif: Annotated[str, option("NAME", "triangle, wedge, edge or 4-clique.")] = "triangle",
    as_json: flags.Json = False,
) -> None:
    """Measure the motif cut and the motif conductance of sets of vertices."""
    from raymotif import analysis
    from raymotif.cli.analysis_summaries import cuts_summary

    by_path = {path: path for path in sets or ()}
    found = analysis.cut(graph, by_path, labels=labels, motif=motif, **vars(reading))
    say_notices(found.notices)
    show(as_json_text(found.to_dict()) if as_json else cuts_summary(found, motif))


@with_reading_options
def communities(
    graph: flags.Graph,
    count: Annotated[int, option("K", "How many communities to find.")],
    output: Annotated[str, option("OUT.csv", "Where to write the columns vertex,label.")],
    reading: ReadOptions,
    motif: flags.MotifName = "triangle",
    no_escape: flags.NoEscape = False,
    force: flags.Force = False,
) -> None:
    """Find communities by motif spectral clustering. On a release it costs no budget."""
    from raymotif import analysis

    options = dict(vars(reading))
    options["count_rows"] = options.pop("count")
    found = analysis.communities(
        graph, count, motif=motif, output=output, force=force, escape=not no_escape, **options
    )
    say_notices(found.notices)
    show(f"Wrote {output}. Community sizes: {', '.join(map(str, found.sizes))}.")


@with_reading_options
def sparsify(
    graph: flags.Graph,
    edges: Annotated[int, option("M", "The most edges to keep.")],
    output: flags.Output,
    reading: ReadOptions,
    motif: flags.MotifName = "triangle",
    seed: Annotated[int, option("N", "Another seed gives another sample.")] = 0,
    no_escape: flags.NoEscape = False,
    force: flags.Force = False,
) -> None:
    """Keep fewer edges, reweighted so that motif cuts stay. On a release it costs no budget."""
    from raymotif import analysis

    made = analysis.sparsify(
        graph,
        edges,
        motif=motif,
        seed=seed,
        output=output,
        force=force,
        escape=not no_escape,
        **vars(reading),
    )
    say_notices(made.notices)
    show(
        f"Wrote {output}, with {made.graph.edge_count:,} of {made.input_edges:,} edges. No noise was added: "
        "it has the privacy guarantee of its input, and none if the input is the private graph."
    )
