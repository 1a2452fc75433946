"""Reading a graph that is already in memory."""

from raymotif.io.labelled import LabelledGraph
from raymotif.io.listing import Account, Listing


def read_object(graph: LabelledGraph, account: Account) -> Listing:
    weights = graph.weights if graph.weighted else None
    return Listing(graph.ids, graph.sources, graph.targets, weights, lambda k: f"edge {k + 1}", graph.own_ids)
