"""A release in plain words, for an ethics board or a data repository. It is made from the receipt alone."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from raymotif.io.storage import Location
from raymotif.releasing.result import Release
from raymotif.stored.receipt import (
    Receipt,
    amounts_spent,
    epsilon_meaning,
    is_nearly_a_copy,
    plain_weight_sentence,
    unit_sentence,
)
from raymotif.stored.receipt_file import checked_receipt, load_receipt

_METHODS = {
    "guided": "It took noisy measurements of the original network, estimated the network behind the noise, "
    "and fitted a sparse network to that estimate.",
    "paper": "It ran the algorithm of Peng and Xu, which improves a network step by step, with noise in each "
    "step.",
    "laplace": "It added noise to the weight of every pair of vertices, linked or not. Nearly every pair is "
    "therefore listed, and a high weight suggests a real edge.",
    "rr": "It reported for every pair of vertices whether they are linked, and reversed answers at random. "
    "A positive weight stands for yes.",
}
_MOTIFS = {"triangle": "triangles", "wedge": "paths of two edges", "edge": "edges"}
_ARTICLE = (
    "Peng and Xu, *Differentially Private Synthetic Graphs Preserving Triangle-Motif Cuts*, COLT 2025, "
    "arXiv:2507.14835."
)
# Characters that Markdown or HTML can act on, and the dot of a name that would become a link.
_MARKUP = re.compile(r"[\\`*_\[\]<>#|~&$@:!]|(?<=www)\.|^[-+=]|(?<=\d)[.)](?= |$)", re.IGNORECASE)


def statement(receipt: Location | Mapping[str, Any] | Release) -> str:
    """Return a page of Markdown that says what a release protects and what it does not.

    Parameters
    ----------
    receipt
        The path or URI of a receipt, a receipt as a dict, or a `Release`.
    """
    given = receipt.receipt if isinstance(receipt, Release) else receipt
    facts = checked_receipt(given, "The receipt") if isinstance(given, Mapping) else load_receipt(given)
    sections = {
        "What was released": _released(facts),
        "What is protected": _protected(facts),
        "What is not protected": _not_protected(facts),
        "Many released edges are real": _real_edges(facts),
        "The error to expect": _error(facts),
        "Warnings given with the release": _bullets([_text(warning) for warning in facts["warnings"]]),
        "How to cite": _citation(facts),
    }
    blocks = ["# Privacy statement for a synthetic network", *_headline(facts)]
    for title, paragraphs in sections.items():
        blocks += [f"## {title}", *paragraphs] if paragraphs else []
    return "\n\n".join(blocks) + "\n"


def _headline(facts: Receipt) -> list[str]:
    if not facts["private"]:
        return ["**This release is NOT private. Do not publish it.**"]
    if is_nearly_a_copy(facts):
        return ["**This release is nearly a copy of the original network.**"]
    return []


def _released(facts: Receipt) -> list[str]:
    version, name, method = _text(facts["version"]), _text(facts["method"]), _METHODS.get(facts["method"], "")
    resampled = (
        "This network was drawn from the saved measurements of an earlier release. The figures below cover "
        "those measurements and all networks made from them together."
    )
    hidden = (
        "The names were hidden: each vertex has a random *pseudonym* in place of its id, and their order "
        "tells nothing of the ids. The key from ids to pseudonyms is not part of the release."
    )
    names = _attribute_names(facts)
    attributes = f"Each vertex comes with the *public attributes* {names}, which the owner declared public."
    return [
        f"The release is a synthetic network of {facts['vertex_count']:,} vertices. A *vertex* is a member "
        "of the network, such as a person, and an *edge* is a link between two of them."
        + (" Each edge of the original has a *weight*, such as a number of contacts." * facts["weighted"]),
        f"raymotif {version} made it with the method “{name}”. {method}".strip(),
        *([hidden] if facts.get("pseudonyms") else []),
        *([attributes] if names else []),
        *([resampled] if facts.get("resampled") else []),
    ]


def _protected(facts: Receipt) -> list[str]:
    if not facts["private"]:
        return [
            "Nothing. The noise came from a fixed seed, which is meant for tests. Whoever knows or guesses "
            f"the seed can remove the noise, so the stated {amounts_spent(facts)} gives no guarantee."
        ]
    unit = (
        f"any change to the weights that adds up to at most {facts['weight_unit']:g}, which is called one "
        "unit of weight below"
        if facts["weighted"]
        else "whether any one edge is present or absent"
    )
    delta = " δ (delta) is a small allowance on top: the chance of an outcome may pass that limit by δ."
    return [
        f"The release has *edge-level differential privacy* with {amounts_spent(facts)}. What this protects "
        f"is {unit}. Such a change to the original makes no outcome more than e^ε times as likely, so a "
        "smaller ε "
        "(epsilon) is a stronger guarantee." + (delta if facts["delta"] else ""),
        *filter(None, [unit_sentence(facts, _text)]),
        epsilon_meaning(facts["epsilon"], facts["delta"], facts["weighted"]),
        "The guarantee covers the network, its receipt, this page, and whatever is computed from them.",
    ]


def _not_protected(facts: Receipt) -> list[str]:
    vertices = (
        "The vertices came from a list that the owner treats as public."
        if facts["vertex_source"] == "list"
        else "The vertices were taken from the private data, so being listed can show that someone has an "
        "edge, and the guarantee does not cover that."
    )
    parts = "units of weight" if facts["weighted"] else "edges"
    heavy = (
        f"**Heavy edges.** {plain_weight_sentence(facts)} From that weight on, someone who was 50% sure "
        "of the edge may become 99% sure, and only its exact weight is hidden. A person's closest contacts "
        "are the likeliest to show."
    )
    who = (
        f"The vertices get no noise. {vertices} Pseudonyms add nothing to the guarantee: someone who knows "
        "part of the network, or anything else published about its members, may still work out who is who."
        if facts.get("pseudonyms")
        else f"The vertices and their ids get no noise. {vertices}"
    )
    names = _attribute_names(facts)
    attributes = (
        f"**The public attributes.** The values of {names} are exact. A rare value, or a rare combination of "
        f"them, can single a person out, even under a pseudonym.{_singled_out(facts)} The guarantee holds "
        "only if they were not computed from the edges."
    )
    return _bullets(
        [
            f"**Who is in the network.** {who}",
            *([attributes] if names else []),
            f"**Whole people.** For someone with k {parts}, the guarantee for all of them together is only k "
            "times ε. How well connected a person is, and the group that they belong to, may be plain to "
            "see.",
            *([heavy] if facts["weighted"] and facts["private"] else []),
            "**What the rest of the network suggests.** Two people with many friends in common can be "
            "guessed to be friends, whatever is done to hide their own edge.",
            "**Other releases.** Each further release from the same data adds its ε to this one. A receipt "
            "does not show whether there are any.",
        ]
    )


def _singled_out(facts: Receipt) -> str:
    if (count := facts.get("singled_out")) is None:
        return ""
    return (
        f" Here they single out {count:,} of the {facts['vertex_count']:,} vertices, counting those that "
        "share their values with no other."
    )


def _real_edges(facts: Receipt) -> list[str]:
    share = facts.get("expected_real_edge_share")
    figure = (
        "The receipt has no estimate of how many."
        if share is None
        else f"About {share:.0%} of the released edges are expected to be real."
    )
    if (weight := facts.get("expected_real_weight_share")) is not None:
        figure += f" About {weight:.0%} of the released weight is expected to lie on real edges."
    particular = "light one, but not about a heavy one" if facts["weighted"] else "one"
    doubt = (
        f" The guarantee limits how sure anyone can be about a particular {particular}." * facts["private"]
    )
    return [
        "“Synthetic” does not mean invented: the release can hold many edges of the original, and more so at "
        f"a larger ε. {figure}{doubt} No single released edge should be taken as a fact about anyone."
    ]


def _error(facts: Receipt) -> list[str]:
    error, motifs = facts.get("expected_cut_error"), _MOTIFS.get(facts["motif"]) or _text(facts["motif"])
    figure = (
        "The receipt has no estimate of this error."
        if error is None
        else f"The cut error to expect is about {error:.2g}. This is an estimate from the noisy "
        "measurements, and not a bound."
    )
    by_weight = ", each counted by the weights of its edges" * facts["weighted"]
    return [
        "The release aims to keep *cuts*: for any split of the vertices into two groups, the number of "
        f"{motifs} that cross the split{by_weight}. The *cut error* is the worst error of any cut, divided "
        "by the largest true cut. 0 is exact, and 1 is no better than a network without edges. "
        f"{figure}",
        "Small cuts are far less accurate than large ones. Where the released edges have weights, an "
        "analysis must use them.",
    ]


def _citation(facts: Receipt) -> list[str]:
    privacy = (
        f"edge-level differential privacy, {amounts_spent(facts)}" if facts["private"] else "not private"
    )
    return [
        "Publish the receipt with the network, and describe it as follows.",
        f"> Synthetic network made with raymotif {_text(facts['version'])} (method "
        f"“{_text(facts['method'])}”; {privacy}).",
        f"raymotif builds on {_ARTICLE}",
    ]


def _attribute_names(facts: Receipt) -> str:
    *others, last = [f"“{_text(name)}”" for name in facts.get("public_attributes", ())] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def _bullets(items: list[str]) -> list[str]:
    return ["\n".join(f"- {item}" for item in items)] if items else []


def _text(words: str) -> str:
    """The words on one line and with their markup escaped, since a receipt may be someone else's."""
    line = " ".join("".join(c if c.isprintable() else " " for c in words).split())
    return _MARKUP.sub(lambda mark: f"\\{mark[0]}", line)
