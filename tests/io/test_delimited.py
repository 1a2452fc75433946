"""Delimited text: each way of saving one graph gives that graph, or a message that says what to do."""

import bz2
import gzip
import lzma

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from raymotif.errors import InputError
from raymotif.io.tables.text import read_text_columns, records
from tests.io.support import edges_of, read

CLEAN = "source,target,weight\nann,bo,1.5\nbo,zoë,2\nann,zoë,0.25\n"
GRAPH = {("ann", "bo"): 1.5, ("bo", "zoë"): 2, ("ann", "zoë"): 0.25}
BODY = CLEAN.partition("\n")[2]
SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{
        f"ending {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n", " \n")
    },
    **{f"mark {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", " ", "   ", ", ", " \t")},
    **{pack.__name__: pack.compress(CLEAN.encode()) for pack in (gzip, bz2, lzma)},
    **{
        names: f"{names}\n{BODY}"
        for names in ("FROM,To,Weight", "id1,id2,weight", "Node 1,Node 2,Weight (kg)")
    },
    "unknown names but weight": "lender,borrower,weight\n" + BODY,
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"').replace("0.25", '"0,25"'),
    "all quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "padded quotes": CLEAN.replace(",bo,", ', "bo" ,'),
    "title": "Loans\n\n" + CLEAN,
    "title with commas": "Loans, by lender, in 2020\n,,\n" + CLEAN,
    "padded title": "Loans,,\n" + CLEAN,
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "empty rows": CLEAN.replace("\n", "\n,,\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "some trailing separators": CLEAN.replace("2\n", "2,\n"),
    "comments": '# a "note\n' + CLEAN.replace("2\n", '2\n% "another, one\n'),
    "comment in a code page": b"# caf\xe9\n" + CLEAN.encode(),
    "header in a comment": "# " + CLEAN,
    "joined files": CLEAN.replace("bo,zoë", "\ufeffsource,target,weight\nbo,zoë"),
    "end-of-file mark": CLEAN + "\x1a",
    "no last line end": CLEAN.rstrip(),
    "reordered": "weight,target,source\n1.5,bo,ann\n2,zoë,bo\n.25,zoë,ann\n",
    "pandas index": ",source,target,weight\n0,ann,bo,1.5\n1,bo,zoë,2\n2,ann,zoë,0.25\n",
    "R row names": '"source" "target" "weight"\n"1" "ann" "bo" 1.5\n"2" "bo" "zoë" 2\n"3" "ann" "zoë" 0.25\n',
    "NetworkX": "ann bo {'weight': 1.5}\nbo zoë {'kind': 'a b', 'weight': 2}\nann zoë {'weight': 0.25}\n",
    "KONECT": "% sym posweighted\n% 3 3 3\nann\tbo 1.5 7\nbo zoë 2 8\nann zoë\t.25 9\n",
    "both directions": CLEAN + "bo,ann,1.5\n",
}


@pytest.mark.parametrize("form", SAME)
def test_each_form_gives_the_same_graph(saved, form):
    graph = read(saved(SAME[form])).graph
    assert edges_of(graph) == GRAPH
    assert graph.vertex_count == 3


@pytest.mark.parametrize(
    ("content", "message", "options"),
    [
        (CLEAN.encode("cp1252"), "Line 3.*zoë.*--encoding cp1252", {"encoding": "cp1252"}),
        ("Loans\n" + BODY, "Line 1.*--skip-rows 1", {"skip_rows": 1, "weighted": True}),
        ("x,y,z\n" + CLEAN, "--skip-rows 1", {"skip_rows": 1}),
        (CLEAN.replace("1.5", "1") + "ann,bo,0.5\n", "line 2.*line 5.*--merge", {"merge": "sum"}),
        ("from;to;weight\nann;bo;1,500\nbo;zoë;2\nann;zoë;0,250\n", None, {}),
    ],
)
def test_doubt_is_settled_by_the_option_that_is_named(saved, content, message, options):
    if message:
        with pytest.raises(InputError, match=message):
            read(saved(content))
    assert edges_of(read(saved(content), **options).graph) == GRAPH


@pytest.mark.parametrize(("cell", "as_point", "as_comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)])
def test_thousands_or_decimals(saved, cell, as_point, as_comma):
    path = saved(f"source;target;weight\na;b;{cell}\n")
    with pytest.raises(InputError, match=r"line 2.*--decimal"):
        read(path)
    assert read(path, decimal=".").graph.weights == [as_point]
    assert read(path, decimal=",").graph.weights == [as_comma]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("\ufeff\r\n", "empty"),
        ("# nothing\n", "empty"),
        ("source,target\n", "empty"),
        ("a\nb\n", "Line 1.*1 field"),
        ("a,b\r\nc\r\nd,e\r\n", "Line 2.*1 field"),
        ("a,b\r\r\n\r\r\n,e\r\r\n", "missing at line 3"),
        ("a b\nMary Ann c\nd e\n", "Line 2.*3 fields"),
        ("source,target\na,b\nSmith, J,c\n", "Line 3.*quotes"),
        ("source,target,weight\na,b,1,5\n", "Line 2.*4 fields"),
        ('source,target\n"a,b\nc,d\n', "Line 2.*quote"),
        ('source,target\n"a"x,b\n', "Line 2.*quote"),
        (CLEAN + "c,d,\n", "line 5 is missing"),
        (CLEAN + "c,d\n", "line 5 is missing"),
        (CLEAN + "c,d,heavy\n", "'heavy' at line 5"),
        (CLEAN + "c,d,-1\n", "line 5 is negative"),
        (CLEAN + "c,d,nan\n", "line 5 is not a finite"),
        (CLEAN + "c,d,1e999\n", "line 5 is not a finite"),
        (CLEAN + 'c,d,"1,5"\n', "different decimal marks"),
        (CLEAN + "Total,,3.75\n", "missing at line 5"),
        ("source,target,Source\na,b,c\n", "Several columns"),
        ("target,weight\na,1\n", "two columns"),
        ("target,kind,weight\na,x,1\n", "no source"),
        (",a,b\na,0,1\nb,1,0\nc,1,1\n", "Line 4.*square"),
        ("a,b,\n0,1,a\n1,0,b\n", "labels in column 3"),
        ("% bip unweighted\n1 1\n", "bipartite"),
        ("0 1 1\n1 0 0\n1 0 0\n", "--format matrix"),
        ('{"nodes": [], "links": []}', "JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cannot be decompressed"),
    ],
)
def test_faults_are_named_with_their_file_and_line(saved, content, message):
    with pytest.raises(InputError, match=rf"graph\.csv.*{message}"):
        read(saved(content))


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("7,007\n7,+7\n7,7.0\n", ["+7", "007", "7", "7.0"]),
        ("10,9\n9,0\n00,0\n", ["0", "00", "10", "9"]),
        ("10,2\n2,3\n", ["10", "2", "3"]),
        ("NA,null\nC#,5%\n", ["5%", "C#", "NA", "null"]),
        ('"#a"," b"\n5" nail,"c ""d"""\n', [" b", "#a", '5" nail', 'c "d"']),
        ("Mary Ann\tLee, Bo\nLee, Bo\tCy\n", ["Cy", "Lee, Bo", "Mary Ann"]),
        ("Lee, A;Lee, B\nLee, B;Lee, C\n", ["Lee, A", "Lee, B", "Lee, C"]),
        ("Mary Ann,Bo Lee\nBo Lee,Cy Day\n", ["Bo Lee", "Cy Day", "Mary Ann"]),
        ("a,source\nsource,target\n", ["a", "source", "target"]),
        ("a,b,\nb,c,late\n", ["a", "b", "c"]),
        ("a\t\tb\nc\tb\n", ["a", "b", "c"]),
        ("a b 1,5\nb c 2,5\n", ["a", "b", "c"]),
        ("a,b\nc,c\n", ["a", "b", "c"]),
    ],
)
def test_ids_are_exact_text(saved, content, ids):
    assert read(saved(content)).graph.vertices() == ids


def test_a_row_that_only_looks_like_a_header_is_an_edge_with_a_notice(saved):
    path = saved("wer,wen\nann,bo\nbo,cy\n")
    assert read(path).graph.edge_count == 3
    assert "--header" in read(path).notices[0]
    assert read(path, header=True).graph.edge_count == 2
    assert read(path, source_column="Wer", target_column="wen").graph.edge_count == 2
    assert not read(path, header=False).notices


@pytest.mark.parametrize("twins", [("Bo", "bo"), ("7", "7.0"), ("é", "e\u0301"), ("a b", "a\xa0b")])
def test_ids_that_look_alike_stay_apart_with_a_notice(saved, twins):
    reading = read(saved("source,target\nx,{}\nx,{}\n".format(*twins)))
    assert reading.graph.vertex_count == 3
    assert "look alike" in reading.notices[0]


def test_a_title_above_tabs_and_a_row_of_totals(saved):
    reading = read(saved("Our loans\t\nfrom\tto\n1\t2\nTotal\t2\n"))
    assert reading.dropped == {"title_rows": 1}
    assert "'Total'" in reading.notices[-1]


def test_an_unnamed_third_column_is_a_weight_only_on_request(saved):
    path = saved("a b 3\nb a 4\nb c 5\n")
    assert edges_of(read(path).graph) == {("a", "b"): 1, ("b", "c"): 1}
    assert "--weighted" in read(path).notices[0]
    assert edges_of(read(path, count=True).graph) == {("a", "b"): 2, ("b", "c"): 1}
    assert edges_of(read(path, weighted=True, merge="max").graph) == {("a", "b"): 4, ("b", "c"): 5}
    with pytest.raises(InputError, match="no column '4'"):
        read(path, weight_column=4)


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,c\na,0,2.5,0\nb,2.5,0,0\nc,0,0,0\n",
        "Loans\nname;a;b;c\nc;;;\na;-;2,5;\nb;2,5;x;\n",
        '"a" "b" "c"\n"a" 0 2.5 0\n"b" 2.5 0 0\n"c" 0 0 0\n',
        "\ta\tb\tc\na\nb\t2.5\nc\n",
    ],
)
def test_labelled_matrix(saved, content):
    assert edges_of(read(saved(content)).graph) == {("a", "b"): 1}
    graph = read(saved(content), weighted=True).graph
    assert (edges_of(graph), graph.vertices()) == ({("a", "b"): 2.5}, ["a", "b", "c"])


def test_a_matrix_without_labels_is_numbered_on_request(saved):
    assert edges_of(read(saved("0 1 0\n1 0 0\n0 0 0\n"), format="matrix").graph) == {("1", "2"): 1}


def test_the_vertex_list_fixes_the_vertices(saved):
    for listed in ("ann\r\nbo\r\n\r\nLee, Cy\r\n".encode("utf-16"), 'Id,Age\nann,3\nbo,4\n"Lee, Cy",5\n'):
        reading = read(saved(CLEAN), vertices=saved(listed, "ids.txt"))
        assert reading.graph.vertices() == ["Lee, Cy", "ann", "bo"]
        assert (reading.graph.edge_count, reading.dropped) == (1, {"outside_vertex_list": 2})
    with pytest.raises(InputError, match=r"ids\.txt.*empty"):
        read(saved(CLEAN), vertices=saved("\n", "ids.txt"))


CELLS = st.sampled_from(
    ["a", "7", "", " b ", "#c", 'd"', '"e,f"', '" g"', '"h""\n"', ' "i"', '"j', "\xa0k", "\t"]
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.tuples(CELLS, CELLS), max_size=4),
    st.sampled_from(", \t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_the_quick_reader_agrees_with_the_exact_one(rows, mark, ending):
    text = ending.join(mark.join(row) for row in [("x", "y"), *rows]).encode()
    if quick := read_text_columns(text, 0, mark, 2, [0, 1]):
        exact = [[*row.cells, ""][: max(2, len(row.cells))] for row in records(text, mark)]
        assert list(map(list, zip(*(column.to_pylist() for column in quick[0]), strict=True))) == exact
