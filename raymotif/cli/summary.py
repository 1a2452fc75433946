"""The closing words of a release."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from raymotif.cli.display import say
from raymotif.errors import RaymotifError

if TYPE_CHECKING:
    from raymotif.releasing.request import Request
    from raymotif.releasing.result import Destination, Release


def summarise(release: Release, output: str, quiet: bool, request: Request | None = None) -> None:
    """The summary is the command's result, so it goes to stdout. Warnings are shown even when quiet."""
    from raymotif.releasing.result import Destination

    if not quiet:
        lines = [*_lines(release, Destination(output)), *(_budget_lines(request) if request else [])]
        say("\n".join(lines), result=True)
    for warning in release.receipt["warnings"]:
        say(f"Warning: {warning}")


def _lines(release: Release, destination: Destination) -> list[str]:
    receipt, graph = release.receipt, release.graph
    spent = f"ε = {receipt['epsilon']:g}" + (f", δ = {receipt['delta']:g}" if receipt["delta"] else "")
    parts = ", ".join(f"{charge['name']} {charge['epsilon']:.3g}" for charge in receipt["charges"])
    protected = receipt["protected_unit"] if receipt["private"] else "nothing, since the noise was seeded"
    lines = [
        f"Wrote {destination.output}: a synthetic graph of {graph.vertex_count:,} vertices and "
        f"{graph.edge_count:,} edges.",
        f"Wrote {destination.receipt}: its receipt."
        + (" Both are safe to publish." if receipt["private"] else ""),
        f"Protected: {protected}.",
        f"Spent: nothing. The measurements cost {spent} when they were made, which covers this graph too."
        if receipt.get("resampled")
        else f"Spent: {spent} ({parts}). Another release of the same graph spends again.",
        receipt["vertex_note"],
    ]
    if "expected_cut_error" in receipt:
        lines.append(
            f"Expected {receipt['motif']} cut error: about {receipt['expected_cut_error']:.2g} "
            "(0 is exact, 1 is no better than an empty graph)."
        )
    if receipt["ids_escaped"]:
        lines.append(
            "Ids that a spreadsheet would run as formulas start with an added '. Keep the receipt beside the "
            "file so that raymotif can undo that, or use --no-escape."
        )
    return lines


def _budget_lines(request: Request) -> list[str]:
    from raymotif.io import storage
    from raymotif.stored.ledger import amounts

    lines = []
    if account := request.account:
        with suppress(RaymotifError):  # a ledger that is locked now must not fail a finished release
            lines.append(f"Remaining for {account.dataset}: {amounts(account.balance()['remaining'])}.")
    if request.save_measurements and storage.exists(request.save_measurements):
        lines.append(
            f"`raymotif resample` makes more graphs from {request.save_measurements}, for no more budget."
        )
    return lines
