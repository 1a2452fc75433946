"""How a release shows in a notebook, and the card that the other results use too."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape

from raymotif.graph import Graph
from raymotif.stored.receipt import Receipt, amounts_spent, cautions, epsilon_meaning, plain_weight_sentence

# The classes keep a notebook from reading text between two dollar signs as a formula.
_CARD = '<div class="tex2jax_ignore mathjax_ignore"><p><b>{}</b></p><table>{}</table>{}</div>'
_ROW = '<tr><th style="text-align: left">{}</th><td style="text-align: left">{}</td></tr>'


def card(title: str, rows: Mapping[str, str | None], notes: Iterable[str]) -> str:
    """A card in HTML, in which all that is given stays text. A row of None is left out."""
    table = "".join(_ROW.format(escape(name), escape(text)) for name, text in rows.items() if text)
    page = _CARD.format(escape(title), table, "".join(f"<p>{escape(note)}</p>" for note in notes))
    return page.encode(errors="replace").decode()  # a file name need not be valid Unicode


def release_html(graph: Graph, receipt: Receipt) -> str:
    """A release's card: only what the guarantee covers, and no id, since a notebook keeps its output."""
    private = receipt["private"]
    error, share = receipt.get("expected_cut_error"), receipt.get("expected_real_edge_share")
    weight = receipt.get("expected_real_weight_share")
    rows = {
        "Graph": f"{graph.vertex_count:,} vertices and {graph.edge_count:,} edges",
        "Method": receipt["method"],
        "Budget": amounts_spent(receipt),
        "Protected": receipt["protected_unit"] if private else "nothing, since the noise was seeded",
        "One unit of weight": receipt.get("unit_name"),
        "Ids": "pseudonyms" if receipt.get("pseudonyms") else "as in the input",
        "Public attributes": ", ".join(receipt.get("public_attributes", ())),
        f"Expected {receipt['motif']} cut error": None if error is None else f"about {error:.2g}",
        "Expected share of real edges": None if share is None else f"about {share:.0%}",
        "Expected share of weight on real edges": None if weight is None else f"about {weight:.0%}",
    }
    meaning = [epsilon_meaning(receipt["epsilon"], receipt["delta"], receipt["weighted"])] * private
    return card(
        "Release" if private else "Release (NOT private)",
        rows,
        filter(None, [*meaning, plain_weight_sentence(receipt), *cautions(receipt)]),
    )
