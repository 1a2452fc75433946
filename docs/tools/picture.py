"""Draws docs/release.png: the invented clubs of examples/communities.csv beside a real release of them.

Run `python -m docs.tools.picture`. Each person has the same place on both sides, so that the edges compare.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection

import raymotif
from docs.tools.examples import ROOT

EPSILON = 2
CLUB_COLOURS = "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#6a3d9a"
REAL, INVENTED = "#555555", "#d62f00"


def main() -> None:
    source = ROOT / "examples" / "communities.csv"
    original = raymotif.inspect(source).graph.to_networkx()
    release = raymotif.release(source, EPSILON, ray="off").to_networkx()
    members = sorted(original)
    clubs = np.unique([member.partition("-")[0] for member in members], return_inverse=True)[1]
    places = nx.spring_layout(original, k=0.2, iterations=200, seed=3)
    invented = sum(not original.has_edge(*edge) for edge in release.edges) / len(release.edges)

    figure, panels = plt.subplots(1, 2, figsize=(11, 4.6), layout="constrained")
    titles = "The private graph", f"Its release at ε = {EPSILON}"
    notes = "300 invented people, coloured by club", f"The red edges, {invented:.0%} of all, are not real"
    for panel, graph, title, note in zip(panels, (original, release), titles, notes, strict=True):
        lines = [(places[a], places[b]) for a, b in graph.edges]
        colours = [REAL if original.has_edge(*edge) else INVENTED for edge in graph.edges]
        widths = [0.35 * min(weight, 2) for *_, weight in graph.edges(data="weight", default=1)]
        panel.add_collection(LineCollection(lines, colors=colours, linewidths=widths, alpha=0.45))
        x, y = np.array([places[member] for member in members]).T
        panel.scatter(x, y, 22, np.array(CLUB_COLOURS)[clubs], edgecolors="white", linewidths=0.5, zorder=2)
        panel.set_title(title, fontsize=15, fontweight="bold")
        panel.text(0.5, -0.03, note, ha="center", fontsize=12, transform=panel.transAxes)
        panel.set_axis_off()
    figure.savefig(ROOT / "docs" / "release.png", dpi=110, facecolor="white")


if __name__ == "__main__":
    main()
