"""`raymotif evaluate`."""

from typing import Annotated, Any

import typer

from raymotif.cli import flags
from raymotif.cli.display import say, say_json, say_notices
from raymotif.cli.reading import with_reading_options
from raymotif.io.options import ReadOptions


@with_reading_options
def evaluate(
    original: Annotated[str, typer.Argument(help="The private graph, which the reading options describe.")],
    synthetic: Annotated[str, typer.Argument(help="The graph to score, from raymotif or any other tool.")],
    reading: ReadOptions,
    motif: flags.MotifName = "triangle",
    communities: Annotated[
        int | None,
        typer.Option(metavar="K", help="How many communities to compare; by default the best fit."),
    ] = None,
    synthetic_weighted: Annotated[
        bool, typer.Option("--synthetic-weighted", help="SYNTHETIC has weights in an unnamed third column.")
    ] = False,
    as_json: flags.Json = False,
    report: Annotated[str | None, typer.Option(metavar="FILE.html", help="Write a page with plots.")] = None,
    force: flags.Force = False,
    pseudonyms: Annotated[
        str | None, typer.Option(metavar="KEYFILE", help="The key, if SYNTHETIC was released with one.")
    ] = None,
) -> None:
    """Score a synthetic graph against its original. For the owner only: the result is not private."""
    from raymotif import analysis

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
    if as_json:
        say_json(scores)
    else:
        say(_summary(scores), result=True)
    if report is not None:
        say(f"Wrote {report}.")
    if as_json:
        say(scores["warning"])


def _summary(scores: dict[str, Any]) -> str:
    from raymotif.analysis import tables
    from raymotif.analysis.tables import columns, number, percent

    agreement = scores["communities"]
    parts = [
        f"Cut error for the {scores['motif']} motif: {tables.cut_error_headline(scores)}\n"
        f"Verdict: {scores['grade']}. {scores['verdict']}",
        tables.worst_cut_sentence(scores),
        columns([tables.CUT_HEADINGS, *tables.cut_rows(scores)]),
        columns([("", "Original", "Synthetic"), *tables.total_rows(scores)]),
        f"Degree error: {percent(scores['degree_error'])}. "
        f"A vertex's degree is off by {number(scores['degrees']['mean_absolute_error'])} on average.\n"
        f"Communities kept: {percent(scores['communities_kept'])}, where 100% is as good as having the "
        "original and 0% is chance.\n"
        f"Vertices that stay in their community: {percent(agreement['matched_share'])}, and "
        f"{percent(agreement['well_connected_share'])} of the better-connected half "
        f"({agreement['count']} communities, "
        f"adjusted Rand index {number(agreement['adjusted_rand_index'])}).",
        columns([tables.EXPOSURE_HEADINGS, *tables.exposure_rows(scores)]),
        scores["warning"],
    ]
    return "\n\n".join(parts)
