"""The receipt: what a release spent and what it protects. It holds public and released values only."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from raymotif import __version__
from raymotif.privacy.budget import Charge
from raymotif.privacy.units import PrivacyUnit
from raymotif.synthesis.real_edges import NEARLY_A_COPY

FORMAT_VERSION = 1
# Above this, the odds e^ε are past 20,000 to 1 and no longer worth printing.
_WEAK_EPSILON = 10
# An edge of w units may multiply the odds by e^(εw). At these, even chances can become 99%, and Laplace noise
# at the whole ε lets a threshold tell the edge from none 19 times in 20.
_PLAIN_ODDS = 99

Receipt = dict[str, Any]

_VERTEX_NOTES = {
    "file": "The vertex set was taken from the input and is treated as public. A vertex with a single edge "
    "gives away that it has one; list the vertices with --vertices to avoid that.",
    "list": "The vertex set was given as a list and is treated as public.",
}
_SETTLED = {
    **dict.fromkeys(("epsilon", "delta", "weight_unit"), float),
    **dict.fromkeys(("method", "motif", "protected_unit", "vertex_source", "vertex_note"), str),
    **dict.fromkeys(("private", "weighted"), bool),
    "vertex_count": int,
    "options": dict,
}


def epsilon_meaning(epsilon: float, delta: float, weighted: bool) -> str:
    """A sentence on how sure of a secret the release can make someone who had even odds."""
    secret = "a given unit of weight" if weighted else "a given edge"
    if epsilon > _WEAK_EPSILON:
        return f"At ε = {epsilon:g} the guarantee is nearly void: a release may all but prove {secret}."
    # Rounded up, with enough decimals to stay below 100%.
    doubt = 100 / (1 + math.exp(epsilon))
    steps = 10 ** max(1, -math.floor(math.log10(doubt)))
    surest = math.ceil((100 - doubt) * steps) / steps
    exception = f", apart from a failure probability on the order of δ = {delta:g}" if delta else ""
    return (
        f"At ε = {epsilon:g}, someone who knows the rest of the graph and is 50% sure of {secret} can be "
        f"at most {surest:g}% sure after seeing the release{exception}."
    )


def unit_sentence(receipt: Receipt, escape: Callable[[str], str] = str) -> str:
    """What the owner has said that one unit of weight is, or nothing."""
    return f"One unit of weight is “{escape(receipt['unit_name'])}”." if receipt.get("unit_name") else ""


def plain_weight_sentence(receipt: Receipt) -> str:
    """From what weight an edge can be plain to see, or nothing if a whole edge or nothing is protected."""
    if not (receipt["weighted"] and receipt["private"]):
        return ""
    units = math.log(_PLAIN_ODDS) / receipt["epsilon"]
    figure, weight = (f"{float(f'{value:.2g}'):,.15g}" for value in (units, units * receipt["weight_unit"]))
    in_units = "" if receipt["weight_unit"] == 1 else f" ({figure} units)"
    return f"An edge of weight {weight} or more{in_units} can be plain to see."


def amounts_spent(receipt: Receipt) -> str:
    delta = f", δ = {receipt['delta']:.15g}" if receipt["delta"] else ""
    return f"ε = {receipt['epsilon']:.15g}{delta}"


def amounts_by_charge(receipt: Receipt) -> str:
    parts = ", ".join(f"{charge['name']} {charge['epsilon']:.3g}" for charge in receipt["charges"])
    return amounts_spent(receipt) + (f" ({parts})" if parts else "")


def new_receipt(
    *,
    epsilon: float,
    delta: float,
    method: str,
    motif: str,
    private: bool,
    charges: Sequence[Charge],
    weighted: bool,
    unit: PrivacyUnit,
    vertex_count: int,
    vertex_source: str,
    options: Mapping[str, Any],
    pseudonyms: bool = False,
    public_attributes: Sequence[str] = (),
) -> Receipt:
    """The part of a receipt that is settled once the measuring is over."""
    return {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "epsilon": epsilon,
        "delta": delta,
        "method": method,
        "motif": motif,
        "private": private,
        "charges": [asdict(charge) for charge in charges],
        "protect": unit.name,
        "protected_unit": unit.description,
        "weighted": weighted,
        "weight_unit": unit.weight,
        "vertex_count": vertex_count,
        "vertex_source": vertex_source,
        "vertex_note": _VERTEX_NOTES[vertex_source],
        "public_attributes": list(public_attributes),
        "options": dict(options),
        **({"pseudonyms": True} if pseudonyms else {}),
    }


def with_unit_name(receipt: Receipt, unit_name: str | None) -> Receipt:
    """The receipt with the owner's words for one unit of weight, if it has weights."""
    return receipt | {"unit_name": unit_name} if unit_name and receipt["weighted"] else receipt


def restored_receipt(receipt: Receipt) -> Receipt:
    """A checked receipt of any age, with all that `new_receipt` gives today."""
    check_settled(receipt)
    # Before receipts named their unit, there was only the default.
    return {**receipt, "protect": receipt.get("protect", PrivacyUnit.default(receipt["weighted"]).name)}


def check_settled(receipt: Receipt) -> None:
    """Raise an error of any kind unless a stored receipt has what every receipt has had, well formed."""
    for key, kind in _SETTLED.items():
        if not isinstance(receipt[key], kind):
            raise TypeError(key)
    names = receipt.get("public_attributes", [])
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise TypeError("public_attributes")
    if not isinstance(receipt.get("unit_name", ""), str):
        raise TypeError("unit_name")
    spent = [Charge(**charge).epsilon for charge in receipt["charges"]]
    if not (0 < math.fsum(spent) <= receipt["epsilon"] and 0 < receipt["weight_unit"] < math.inf):
        raise ValueError("the figures do not add up")


def finished(receipt: Receipt, details: Mapping[str, Any]) -> Receipt:
    """The receipt with what the method adds about its result."""
    whole = {**receipt, **details, "finished": True}
    if (share := whole.get("expected_real_edge_share") or 0) > NEARLY_A_COPY:
        warning = (
            f"The output is nearly a copy of the private graph: about {share:.0%} of its edges are expected "
            "to be real. Publish it only if those edges may be known. A smaller --epsilon hides more."
        )
        whole["warnings"] = [*whole.get("warnings", ()), warning]
    return whole


def is_nearly_a_copy(receipt: Receipt) -> bool:
    """Whether the output nearly copies the private graph. If it is dense, only a warning may tell."""
    warned = any("nearly a copy" in warning for warning in receipt["warnings"])
    return warned or (receipt.get("expected_real_edge_share") or 0) > NEARLY_A_COPY


def cautions(receipt: Receipt) -> list[str]:
    """What to read before publishing."""
    return [*([receipt["vertex_note"]] if receipt["vertex_source"] == "file" else []), *receipt["warnings"]]
