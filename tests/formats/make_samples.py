"""`python -m tests.formats.make_samples FOLDER` writes a sample of each stored format into a new folder.

Run it when a format gets a new version, and keep that format's samples with their graphs. Samples that are
committed are never made again.
"""

import contextlib
import os
import shutil
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pyarrow as pa

import raymotif
from benchmarks.small_core import small_core
from raymotif.io import storage
from raymotif.runtime.coordinator import Coordinator
from tests.releasing.support import QUICK, write_manifest
from tests.support import ROOT, community_graph, write_edges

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
    raymotif.release(
        "graph.csv", save_measurements="rim.measurements", settings=small_core(24, 12, 3), **options
    )


def make_attributes():
    """Text and numbers, each with a missing value."""
    vertices = [f"v{k:05}" for k in range(36)]
    roster = pa.table({"id": vertices, "ward": ["north", "=süd", None] * 12, "year": [9, None, 10, 10] * 9})
    options = {"vertices": roster, "attributes": "ward,year", "ray": "off", **QUICK}
    raymotif.release("graph.csv", EPSILON, save_measurements="attributes.measurements", **options)


def make_tables():
    """With mixing tables: narrower than their attribute, beside a rim, and of weights under pseudonyms."""
    rows = [f"v{k:05},{k % 3},{k % 7}\n" for k in range(36)]
    Path("roster.csv").write_text("id,form,house\n" + "".join(rows))
    options = {"vertices": "roster.csv", "attributes": "form,house", "ray": "off", **QUICK}
    raymotif.release(
        "graph.csv",
        EPSILON,
        save_measurements="rim-tables.measurements",
        settings=small_core(24, 12, 3),
        **options,
    )
    options |= {"pseudonyms": "key.csv", "output": "hidden.csv"}
    raymotif.release("weighted.csv", 0.5, save_measurements="weighted-tables.measurements", **options)


def make_school():
    """All core, with a table that has room for more values than the budget could tell apart."""
    survey, roster = (ROOT / "examples" / name for name in ("survey.csv", "roster.csv"))
    options = {"vertices": roster, "attributes": "class", "ray": "off", **QUICK}
    raymotif.release(survey, 1, save_measurements="school.measurements", **options)


def make_unfinished():
    """Cut short after its charge. The note's paths are those of this folder, which should be /srv/study."""
    raymotif.ledger_init("ledger.db", "unfinished", 1)
    options = {"vertices": "roster.csv", "attributes": "house", "ray": "off", **QUICK}
    with (
        mock.patch.dict(os.environ, XDG_STATE_HOME=os.path.abspath("state")),
        mock.patch.object(Coordinator, "synthesise", side_effect=KeyboardInterrupt),
        contextlib.suppress(KeyboardInterrupt),
    ):
        raymotif.release(
            "graph.csv", 0.5, output="late.csv", ledger="ledger.db", dataset="unfinished", **options
        )
    shutil.rmtree("state")


def make_labelled_ledger():
    """In a folder of its own, since the ledger of the other samples has many charges."""
    Path("labelled").mkdir()
    options = {"ledger": "labelled/ledger.db", "dataset": "graph"}
    raymotif.ledger_init(**options, epsilon=4)
    raymotif.release(
        "graph.csv", 2, method="rr", ray="off", output="report.csv", label="For the annual report", **options
    )
    raymotif.query("graph.csv", ["v00001", "v00002"], epsilon=0.5, **options)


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
        make_tables()
        make_school()
        make_unfinished()
        make_labelled_ledger()
        make_outputs()
        make_batch()
