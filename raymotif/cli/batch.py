"""`raymotif batch`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.display import as_json_text, printable, say, show
from raymotif.cli.flags import argument, option
from raymotif.cli.progress import listening

if TYPE_CHECKING:
    from raymotif.batches.outcome import Outcome


def batch(
    manifest: Annotated[str, argument("A TOML file that lists the releases.", "MANIFEST")],
    ray: flags.Ray = None,
    parallel: Annotated[int | None, option("N", "The most releases at once. Default: from the CPUs.")] = None,
    as_json: flags.Json = False,
    quiet: flags.Quiet = False,
) -> None:
    """Release many datasets side by side. A rerun skips what is finished and resumes what it can."""
    from raymotif.batches.outcome import exit_code
    from raymotif.batches.running import run_batch
    from raymotif.batches.wording import in_manifest_words

    with listening(quiet, spinner=False) as listener:
        outcomes = run_batch(manifest, ray, parallel, listener)
    for outcome in outcomes:
        if outcome.error:
            say(f"Error: {outcome.dataset}: {outcome.error}")
        for warning in outcome.receipt.get("warnings", ()) if outcome.receipt else ():
            say(f"Warning: {outcome.dataset}: {in_manifest_words(warning)}")
    if as_json:
        show(as_json_text([asdict(outcome) for outcome in outcomes]))
    elif not quiet:
        show(_table(outcomes))
    raise typer.Exit(exit_code(outcomes))


def _table(outcomes: "list[Outcome]") -> str:
    from raymotif.batches.wording import in_manifest_words

    rows = [["Dataset", "Status", "ε", "Vertices", "Expected cut error", "Output"], *map(_row, outcomes)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    receipts = [outcome.receipt for outcome in outcomes if outcome.receipt]
    lines.append(
        f"{len(receipts)} of {len(outcomes)} finished. Skipped and resumed releases spent nothing again."
    )
    notes = {receipt["vertex_note"] for receipt in receipts if receipt["vertex_source"] == "file"}
    lines += sorted(map(in_manifest_words, notes))
    return "\n".join(lines)


def _row(outcome: "Outcome") -> list[str]:
    receipt = outcome.receipt or {}
    figures = [
        format(receipt[key], form) if key in receipt else "-"
        for key, form in (("epsilon", "g"), ("vertex_count", ","), ("expected_cut_error", ".2g"))
    ]
    return [printable(outcome.dataset), outcome.status, *figures, printable(outcome.output)]
