"""`python -m tests.formats.make_samples FOLDER` writes a sample of each stored format into a new folder.

Run it when a format gets a new version, and keep that format's samples with their graphs. Samples that are
committed are never made again.
"""

import contextlib
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pyarrow as pa

import raymotif
from benchmarks.small_core import small_core
from raymotif.io import storage
from tests.releasing.support import QUICK, write_manifest
from tests.support import community_graph, write_edges

# So little noise that a graph from the measurements shows whether they were understood.
EPSILON = 12


def make_releases():
    graph = community_graph(36)
    weights = np.random.default_rng(0).integers(1, 5, graph.edge_count) * 2
    write_edges(graph, "graph.csv")
    write_edges(graph.with_weights(weights), "weighted.csv")
    raymotif.ledger_init("ledger.db", "graph", 40.5, delta=1e-5)
    options = {"epsilon": EPSILON, "ray": "off", "ledger": "ledger.db", "dataset": "graph", **QUICK}
    raymotif.release("graph.csv", save_measurements="unweighted.measurements", **options)
    raymotif.release("weighted.csv", save_measurements="weighted.measurements", weight_unit=2, **options)
    with small_core(24, 12, 3):
        raymotif.release("graph.csv", save_measurements="rim.measurements", **options)


def make_attributes():
    """Text and numbers, each with a missing value."""
    vertices = [f"v{k:05}" for k in range(36)]
    roster = pa.table({"id": vertices, "ward": ["north", "=süd", None] * 12, "year": [9, None, 10, 10] * 9})
    options = {"vertices": roster, "attributes": "ward,year", "ray": "off", **QUICK}
    raymotif.release("graph.csv", EPSILON, save_measurements="attributes.measurements", **options)


def make_outputs():
    """With an id that needs escaping, and a vertex without an edge."""
    Path("odd.csv").write_text("source,target\n=1+1,b\nb,c\nalone,alone\n")
    release = raymotif.release("odd.csv", 1000, method="rr", ray="off")
    release.write("release.csv")
    release.graph.write("release.parquet")
    release.graph.write("release.mtx")
    Path("odd.csv").unlink()


def make_batch():
    """Its second release is cut short between the output and the receipt."""
    write = storage.write_atomically

    def cut_short(location, *arguments, **keywords):
        if str(location).endswith("second.csv.receipt.json"):
            raise KeyboardInterrupt
        write(location, *arguments, **keywords)

    raymotif.ledger_init("ledger.db", "batch", 4)
    releases = {"output": "batch/first.csv"}, {"output": "batch/second.csv", "delimiter": "comma"}
    manifest = write_manifest(*releases, dataset="batch", **QUICK)
    with mock.patch.object(storage, "write_atomically", cut_short), contextlib.suppress(KeyboardInterrupt):
        raymotif.batch(manifest, ray="off")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    with contextlib.chdir(sys.argv[1]):
        make_releases()
        make_attributes()
        make_outputs()
        make_batch()
