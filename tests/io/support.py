"""Small helpers for the tests of reading."""

from raymotif.io import ReadOptions, read_graph


def edges_of(graph):
    """The edges by id, as {(lesser, greater): weight}."""
    ids = graph.ids.to_pylist()
    return {(ids[s], ids[t]): w for s, t, w in zip(graph.sources, graph.targets, graph.weights, strict=True)}


def read(source, **options):
    return read_graph(source, ReadOptions(**options))
