"""Where a benchmark's graphs come from: a folder, the cache, a publisher, or a generator."""

import gzip
import io
import pickle
import runpy
import sys
import tarfile
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import fetching
from benchmarks.catalogue import CATALOGUE, Counts
from benchmarks.scoring import Reference, cache_folder, parser_with_shared
from docs.tools.examples import agrees, examples_of
from raymotif.analysis.vertex_sets import read_labels
from raymotif.io import read_graph
from tests.support import ROOT, SHARED, needs_shared, random_graph, write_edges

# A triangle with a tail. The lists also have an edge in both directions, and a vertex with only a loop.
TAILED = Counts(4, 4, 1)
PAIRS = [(10, 11), (11, 10), (11, 12), (12, 10), (12, 13), (14, 14)]
SNAP = "# Directed graph\n# FromNodeId\tToNodeId\n" + "".join(f"{i}\t{j}\r\n" for i, j in PAIRS)
CSV = "id1,id2\n" + "".join(f"{i},{j}\n" for i, j in PAIRS)
GML = (
    'Creator "x"\ngraph\n[\n directed 1\n'
    + "".join(
        f' node\n [\n id {k}\n label "blog {20 - k}"\n value {int(k > 11)}\n ]\n' for k in range(10, 15)
    )
    + "".join(f" edge\n [\n source {i}\n target {j}\n value 2\n ]\n" for i, j in PAIRS)
    + "]\n"
)
CONTACTS = "".join(f"{20 * k}\t{i}\t{j}\t1A\t1B\n" for k, (i, j) in enumerate(PAIRS))


def zipped(name, content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("README.txt", "About this graph")
        archive.writestr(f"../folder/{name}", content)
    return packed.getvalue()


def tarred(name, content):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        (item := tarfile.TarInfo(f"folder/{name}")).size = len(content)
        archive.addfile(item, io.BytesIO(content))
    return packed.getvalue()


def publish(publisher, name, content, counts=None):
    """Packed as the real publisher packs it."""
    one = publisher.catalogue[name] = replace(
        publisher.catalogue[name], counts=counts or CATALOGUE[name].counts
    )
    if one.member:
        content = (zipped if one.url.endswith(".zip") else tarred)(one.member, content)
    elif one.url.endswith(".gz"):
        content = gzip.compress(content)
    publisher.files[one.file_name] = content


@pytest.mark.parametrize(
    ("name", "text", "total_weight"),
    [
        ("ca-grqc", SNAP, 4),
        ("email-enron", SNAP + "20\t21\r\n", 4),
        ("chameleon", CSV, 4),
        ("deezer-hu", CSV, 4),
        ("polblogs", GML, 4),
        ("celegans", GML, 10),
        ("primary-school", CONTACTS, 5),
    ],
    ids=lambda value: str(value)[:14],
)
def test_a_graph_is_fetched_once_and_credited(name, text, total_weight, publisher, capsys):
    publish(publisher, name, text.encode(), TAILED)
    for reference in (Reference(may_fetch=True), Reference(may_fetch=True), Reference()):
        graph = reference.graph(name)
        assert (reference.title(name), sorted(graph.degrees())) == (name, [1, 2, 2, 3])
        assert (graph.weighted, graph.weights.sum()) == (total_weight > 4, total_weight)
    assert len(publisher.asked) == 1
    assert CATALOGUE[name].credit in capsys.readouterr().err
    assert CATALOGUE[name].credit in (cache_folder() / f"graphs/{name}.credit.txt").read_text("utf-8")


def test_labels_follow_their_vertices(publisher):
    publish(publisher, "polblogs", GML.encode(), TAILED)
    labels = read_labels(Reference(may_fetch=True).path("polblogs.labels"))
    assert labels == {"0": "0", "1": "0", "2": "1", "3": "1"}


@needs_shared
@pytest.mark.parametrize(
    "file", ["jazz.net", "caltech.mtx", "email-eu-core.txt", "lesmis.gml", "hospital.gz"]
)
def test_files_as_they_circulate_give_the_reference_graphs(file, publisher):
    name, content = file.partition(".")[0], (SHARED / "graphs/as-found" / file).read_bytes()
    publish(publisher, name, gzip.decompress(content) if file.endswith(".gz") else content)
    fetched, known = Reference(may_fetch=True).graph(name), read_graph(SHARED / f"graphs/{name}.csv").graph
    assert fetched.weighted == known.weighted
    assert sorted(fetched.strengths()) == sorted(known.strengths())


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        (lambda site, patch: site.files.clear(), "404"),
        (lambda site, patch: site.files.update({"wikipedia.zip": b"<html>Moved</html>"}), "not an archive"),
        (
            lambda site, patch: site.files.update({"wikipedia.zip": zipped("other.csv", CSV)}),
            "not an archive",
        ),
        (lambda site, patch: publish(site, "chameleon", b"", TAILED), "cannot be read"),
        (lambda site, patch: publish(site, "chameleon", CSV.encode() + b"10,13\n", TAILED), "another graph"),
        (lambda site, patch: setattr(site, "bytes_withheld", 9), "cut short"),
        (lambda site, patch: patch.setattr(fetching, "_MOST_BYTES", 50), "far larger"),
        (lambda site, patch: site.server.shutdown() or site.server.server_close(), "did not answer"),
    ],
    ids=["gone", "a page", "other file", "empty", "other graph", "cut short", "huge", "no server"],
)
def test_a_failed_fetch_keeps_nothing_and_a_stand_in_says_what_it_is(
    trouble, cause, publisher, monkeypatch, capsys
):
    publish(publisher, "chameleon", CSV.encode(), TAILED)
    trouble(publisher, monkeypatch)
    publisher.catalogue["chameleon"] = replace(publisher.catalogue["chameleon"], counts=Counts(30, 60, 0))
    assert Reference(may_fetch=True).title("chameleon") == "generated, the size of chameleon"
    assert cause in capsys.readouterr().err
    assert not (cache_folder() / "graphs").exists()


def test_a_file_saved_by_hand_is_used_in_place_of_the_publisher(publisher):
    publish(publisher, "ca-grqc", SNAP.encode(), TAILED)
    (cache_folder() / "downloads").mkdir(parents=True)
    (cache_folder() / "downloads/ca-GrQc.txt.gz").write_bytes(publisher.files["ca-GrQc.txt.gz"])
    assert (Reference(may_fetch=True).title("ca-grqc"), publisher.asked) == ("ca-grqc", [])


@pytest.mark.parametrize("name", ["jazz", "polblogs", "hospital", "primary-school"])
def test_nothing_is_fetched_unasked_and_a_stand_in_has_the_real_size(name, publisher):
    reference = parser_with_shared(None).parse_args([]).shared
    graph, published = reference.graph(name), CATALOGUE[name]
    assert (graph.edge_count, graph.weighted, publisher.asked) == (
        published.counts.edges,
        published.weighted,
        [],
    )
    assert 0.95 * published.counts.vertices <= graph.vertex_count <= published.counts.vertices
    assert set(graph.vertices()) <= set(read_labels(reference.path(f"{name}.labels")))
    assert pickle.loads(pickle.dumps(reference)).title(name) == f"generated, the size of {name}"


def test_a_folder_comes_first_and_its_scorer_is_used_if_it_has_one(tmp_path, capsys):
    (tmp_path / "graphs").mkdir()
    write_edges(random_graph(12, 0.7, 0), tmp_path / "graphs/jazz.csv")

    def parsed(*more):
        return parser_with_shared(None).parse_args(["--shared", str(tmp_path), *more]).shared

    graph = parsed("--fetch").graph("jazz")
    heavier = graph.labelling(graph.with_weights(np.full(graph.edge_count, 2)))
    assert parsed().cut_error("jazz", heavier) == pytest.approx(2**3 - 1)
    assert "raymotif's own `evaluate`" in capsys.readouterr().err
    assert parsed("--generated").graph("jazz").vertex_count > 12
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools/cut_error.py").write_text("def cut_error(original, synthetic):\n    return 0.25\n")
    assert parsed().cut_error("jazz", heavier) == 0.25


def test_a_wrong_folder_or_name_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit):
        parser_with_shared(None).parse_args(["--shared", str(tmp_path / "mistyped")])
    assert "has no folder graphs" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="There is no graph 'jaz'"):
        Reference().path("jaz")


def test_the_docs_credit_every_graph():
    page = (ROOT / "docs/benchmarks.md").read_text("utf-8")
    assert [
        name for name, one in CATALOGUE.items() if f"| {name} |" not in page or one.credit not in page
    ] == []


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_the_page_on_benchmarks_shows_what_its_command_prints(monkeypatch, capsys):
    (example,) = examples_of((ROOT / "docs/benchmarks.md").read_text("utf-8"))
    words = example.code.split()
    module, *arguments = words[words.index("-m") + 1 :]
    monkeypatch.setattr(sys, "argv", ["", *arguments])
    runpy.run_module(module, run_name="__main__")
    shown = capsys.readouterr()
    assert agrees(shown.err + shown.out, example.shown)
