"""The closing words of a release."""

from __future__ import annotations

from contextlib import suppress

from raymotif.cli.display import show_paid_result, tell
from raymotif.errors import RaymotifError
from raymotif.io import storage
from raymotif.io.storage.locations import Location, vertex_table_beside
from raymotif.releasing.request import Request
from raymotif.releasing.result import Destination, Release
from raymotif.stored.ledger import amounts
from raymotif.stored.receipt import (
    amounts_by_charge,
    amounts_spent,
    epsilon_meaning,
    plain_weight_sentence,
    unit_sentence,
)


def summarise(release: Release, output: str, quiet: bool, request: Request | None = None) -> None:
    """The summary is the command's result, so it goes to stdout. Warnings are shown even when quiet."""
    if not quiet:
        lines = [*_lines(release, Destination(output)), *(_budget_lines(request) if request else [])]
        show_paid_result("\n".join(lines))  # a failure here would tempt a script to release again
    for warning in release.receipt["warnings"]:
        tell(f"Warning: {warning}")


def _lines(release: Release, destination: Destination) -> list[str]:
    receipt, graph = release.receipt, release.graph
    protection = "nothing, since the noise was seeded."
    if receipt["private"]:
        meaning = epsilon_meaning(receipt["epsilon"], receipt["delta"], receipt["weighted"])
        protection = f"{receipt['protected_unit']}. {meaning}"
    about_weights = f"{unit_sentence(receipt)} {plain_weight_sentence(receipt)}".strip()
    lines = [
        f"Wrote {destination.output}: a synthetic graph of {graph.vertex_count:,} vertices and "
        f"{graph.edge_count:,} edges.",
        f"Wrote {destination.receipt}: its receipt. `raymotif statement` puts it in plain words.",
        *_attribute_lines(release, destination.output),
        f"Protected: {protection}",
        *([about_weights] if about_weights else []),
        f"Spent: {_spending(release)}",
        receipt["vertex_note"],
    ]
    if receipt.get("pseudonyms"):
        lines.append("The ids are pseudonyms, which add nothing to the guarantee. Never publish their key.")
    if (share := receipt.get("expected_real_edge_share")) is not None:
        lines.append(f"Expected share of real edges: about {share:.0%} of those in the output.")
    if (share := receipt.get("expected_real_weight_share")) is not None:
        lines.append(f"Expected share of weight on real edges: about {share:.0%} of that in the output.")
    if "expected_cut_error" in receipt:
        lines.append(
            f"Expected {receipt['motif']} cut error: about {receipt['expected_cut_error']:.2g} "
            "(0 is exact, 1 is no better than an empty graph)."
        )
    if "expected_communities_kept" in receipt:
        lines.append(
            f"Expected communities kept: at most about {receipt['expected_communities_kept']:.0%} "
            "(100% is as good as having the original)."
        )
    if "group_modularity" in receipt:
        lines.append(
            f"Groups: {receipt['group_count']}, with a modularity of about "
            f"{receipt['group_modularity']:.2f} in the private graph "
            "(0 is chance, and clear communities have 0.4 or more)."
        )
    if receipt["ids_escaped"]:
        lines.append(
            "Ids that a spreadsheet would run as formulas start with an added '. Keep the receipt beside the "
            "file so that raymotif can undo that, or use --no-escape."
        )
    return lines


def _attribute_lines(release: Release, output: Location) -> list[str]:
    names = ", ".join(attribute.name for attribute in release.graph.attributes)
    if "vertex_table_escaped" in release.receipt:
        return [f"Wrote {vertex_table_beside(output)}: each vertex's exact public attributes ({names})."]
    return [f"Its vertices have their exact public attributes ({names})."] if names else []


def _spending(release: Release) -> str:
    receipt, spent = release.receipt, amounts_spent(release.receipt)
    if receipt.get("resampled"):
        return f"nothing. The measurements cost {spent} when they were made, which covers this graph too."
    if release.resumed_from:
        return f"nothing more. This run resumed the release that cost {spent} at {release.resumed_from}."
    return f"{amounts_by_charge(receipt)}. Another release of the same graph spends again."


def _budget_lines(request: Request) -> list[str]:
    lines = []
    if account := request.account:
        with suppress(RaymotifError):  # a ledger that is locked now must not fail a finished release
            lines.append(f"Remaining for {account.dataset}: {amounts(account.balance()['remaining'])}.")
    if request.save_measurements and storage.exists(request.save_measurements):
        lines.append(
            f"`raymotif resample` makes more graphs from {request.save_measurements}, for no more budget."
        )
    return lines
