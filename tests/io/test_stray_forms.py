"""Files that are cut off, joined, or laid out for another purpose, and would pass for some other graph."""

import pandas as pd
import pytest

from raymotif.errors import InputError
from tests.io.support import advised, drawn, read
from tests.io.test_field_tables import KITE, NAMES, TRIANGLE

GRID = "id,friend1,friend2,friend3,friend4\n1,,{1},{1},{0}\n2,{1},,{1},{0}\n3,{1},{1},,{1}\n4,{0},{0},{1},\n"


@pytest.mark.parametrize(
    "text", ["name,ann,bo,cy,di\n", "ann,bo,cy\n", ",ann,bo,cy\n", "id 101 102 103", "101,102,103,104,105\n"]
)
def test_the_labels_of_a_matrix_are_no_edge(saved, text):
    with pytest.raises(InputError, match=r"only one row.*--no-header"):
        read(saved(text))


def test_one_row_may_be_an_edge(saved):
    assert drawn(saved("ann,bo,cy,di\n"), header=False) == "ann-bo"
    assert drawn(saved("ann,bo,2.5\n"), weighted=True) == "ann-bo:2.5"
    assert drawn(saved("1 2 1 1246262420\n")) == "1-2"


@pytest.mark.parametrize(
    "text",
    [
        "name,ann,bo,cy,di\nann,0,1,1,0\n",
        "name,ann,bo,cy,di\nann,0,3,2,0\nbo,3,0,5,1\n",
        ",101,102,103,104\n101,0,1,1,0\n",
    ],
)
def test_the_first_rows_of_a_matrix_are_no_edges(held, text):
    with pytest.raises(InputError, match="no row for the column"):
        read(held(text))


def test_a_short_path_with_details_is_no_matrix(saved):
    assert drawn(saved("ann,bo,9,4\nbo,cy,7,9\n")) == "ann-bo bo-cy"


def test_the_head_of_a_frame_is_no_matrix():
    with pytest.raises(InputError, match="no row for the column 'c'"):
        read(pd.DataFrame(1, index=[*"abcdef"], columns=[*"abcdef"]).head(2))


@pytest.mark.parametrize("marks", [("", 1), (0, 1), ("no", "yes"), ("", "Often")])
@pytest.mark.parametrize("options", [{}, {"vertices": [*"1234"]}, {"missing": 0, "target_column": "friend*"}])
def test_a_survey_with_a_column_for_each_person_has_no_nominees(held, marks, options):
    with pytest.raises(InputError, match=r"column for each person.*--format edges"):
        read(held(GRID.format(*marks)), **options)


def test_a_survey_may_name_few_people(held):
    assert drawn(held(GRID.format("", 1)), format="edges") == "1-2 1-3 1-4"
    padded = "id,friend1,friend2,friend3\n1,0,0,0\n2,1,0,0\n3,1,0,0\n4,1,0,0\n"
    assert drawn(held(padded), vertices=[*"1234"]) == "1-2 1-3 1-4"


@pytest.mark.parametrize(
    "header",
    [
        "Your name,First friend,Second friend",
        "Your ID,Who is your 1st friend?,Who is your 2nd friend?",
        "child,playmate one,playmate two",
    ],
)
def test_no_nominee_is_dropped_under_ranked_headings(held, header):
    source = held(f"{header}\nann,bo,cy\nbo,cy,\ncy,ann,di\ned,bo,flo\n")
    with pytest.raises(InputError, match=r"survey.*--source-column 1 --target-column 2,3"):
        read(source)
    assert drawn(source, source_column=1, target_column="2,3") == "ann-bo ann-cy bo-cy bo-ed cy-di ed-flo"


def test_numbered_headings_in_any_language_are_a_header(saved):
    source = saved("Schüler;Freund1;Freund2\nann;bo;cy\nbo;cy;\n")
    with pytest.raises(InputError, match="--target-column 'freund"):
        read(source)
    assert drawn(source, source_column=1) == TRIANGLE


@pytest.mark.parametrize("nobody", ["NONE", "Nobody", "no one", r"\N"])
def test_words_for_no_answer(held, nobody):
    assert drawn(held(f"id,friend1,friend2\nann,bo,cy\nbo,cy,{nobody}\n")) == TRIANGLE


def test_the_null_of_a_database_is_no_id(saved):
    assert advised(saved("1\t2\n2\t\\N\n")) == ["1-2"]


@pytest.mark.parametrize("row", ["({},{})", "('{}', '{}')", "[{}, {}],", "Row(src={}, dst={})"])
def test_brackets_around_a_row_are_no_part_of_its_ids(saved, row):
    with pytest.raises(InputError, match=r"Line 1.*brackets"):
        read(saved("\n".join(row.format(*pair) for pair in ("12", "23", "31"))))


def test_brackets_may_be_part_of_an_id(saved):
    assert drawn(saved("(a),(b)\n(b),f(c)\n")) == "(a)-(b) (b)-f(c)"
    assert drawn(saved('"(a","b)"\n"(a","c)"\n')) == "(a-b) (a-c)"


@pytest.mark.parametrize("header", ["", "source,target;\n"])
def test_a_semicolon_after_each_row_is_no_part_of_an_id(saved, header):
    source = saved(header + NAMES.replace("\n", ";\n"))
    with pytest.raises(InputError, match="--split-cells ';'"):
        read(source)
    assert drawn(source, split_cells=";") == TRIANGLE


@pytest.mark.parametrize("more", ["Source,Target\n", "from,to\n", "target,source\n", "id,label\nann,Ann\n"])
def test_another_header_further_down_is_no_edge(held, more):
    source = held(f"source,target\n{NAMES}{more}")
    with pytest.raises(InputError, match=r"(Line 5|Row 4).*another header.*--vertices"):
        read(source)
    assert drawn(source, vertices=["ann", "bo", "cy"]) == TRIANGLE


def test_the_words_of_a_header_may_be_ids(held):
    assert drawn(held("source,target\nfrom,to\nto,be\n")) == "be-to from-to"


def test_an_unknown_header_in_each_part_is_no_edge(tmp_path):
    for k, rows in enumerate([NAMES, "cy,di\n"]):
        (tmp_path / f"part-0000{k}.csv").write_text(f"links,rechts\n{rows}")
    with pytest.raises(InputError, match="--header"):
        read(tmp_path)
    assert drawn(tmp_path, header=True) == f"{TRIANGLE} cy-di"


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("source,target\n------,------", "{},{}"),
        ("src  target\n---  ------", "{}    {}"),
        (" source | target\n--------+--------", " {} | {}"),
        ("| source | target |\n|:---|---:|", "| {} | {} |"),
    ],
)
def test_a_rule_under_the_header_is_no_edge(saved, top, row):
    assert drawn(saved("\n".join([top, *(row.format(*pair) for pair in ("12", "23", "31", "34"))]))) == KITE


@pytest.mark.parametrize(
    ("text", "remedy", "options"),
    [
        ("ann,pp,bo\nbo,pp,cy\ncy,pp,ann\n", "Line 1.*--delimiter", {"delimiter": ","}),
        ("ann\tpp\tbo\nbo pp cy\ncy pp ann\n", "Line 2.*--delimiter", {"delimiter": "space"}),
        (
            "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\nann\tpp\tbo\nbo\tpp\tcy\ncy\tpp\tann\n",
            "header.*--format edges",
            {"format": "edges"},
        ),
    ],
)
def test_doubtful_sif_is_refused(saved, text, remedy, options):
    source = saved(text, "g.sif")
    with pytest.raises(InputError, match=remedy):
        read(source, relation="*")
    assert drawn(source, **options) == TRIANGLE


def test_a_lone_vertex_in_sif_may_have_a_long_name(saved):
    assert drawn(saved("ann\tpp\tbo\nMary Ann Lee\n", "g.sif")) == "ann-bo Mary Ann Lee"


@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize(
    "rows",
    [
        ["Your name/First friend/Second friend", "A a/B b/C c", "B b/C c/A a"],
        ["Bird ringed/Bird met/Body weight", "A a/B b/3", "B b/C c/4", "C c/A a/4"],
        ["A a/B b/a lift from school to home", "B b/C c/met", "C c/A a/met"],
    ],
)
def test_known_words_within_cells_do_not_make_blanks_the_delimiter(saved, rows, mark):
    source = saved("\n".join(rows).replace("/", mark))
    assert drawn(source, source_column=1) == "A a-B b A a-C c B b-C c"


def test_a_known_header_may_mix_blanks_and_tabs(saved):
    assert drawn(saved("source target\tweight\nann bo\t2\nbo cy\t3\n")) == "ann-bo:2 bo-cy:3"


def notices(source, **options):
    return " ".join(read(source, **options).notices)


@pytest.mark.parametrize("mark", " \t")
@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("ann pp bo 2\nbo pp cy 3\n", "ann-bo:2 bo-cy:3"),
        ("11 pp 12 0.5\n12 pp 13 1\n", "11-12:0.5 12-13:1"),
    ],
)
def test_weights_in_sif_are_no_vertices(saved, text, graph, mark):
    source = saved(text.replace(" ", mark), "g.sif")
    with pytest.raises(InputError, match=r"--format edges .*--weight-column 4.*--format sif"):
        read(source)
    assert drawn(source, format="edges", source_column=1, target_column=3, weight_column=4) == graph
    assert "--weight-column 4" in notices(source, format="sif")


def test_numbers_in_sif_may_be_vertices(saved):
    assert "--weight-column 4" in notices(saved("11 pp 12 1\n12 pp 13 2\n", "g.sif"))
    for text in ("1 pp 2 3\n2 pp 4\n4 pp 5 6 7\n", "ann pp bo 7\n7 pp cy di\n", "ann pp 7\nbo pp cy\n"):
        assert not notices(saved(text, "g.sif"))


@pytest.mark.parametrize("text", ["1 2 3\n2\t3\n3 4\n", "1 2 3\t\n2 3\n3 4\n"])
def test_a_line_of_blanks_among_tabs_is_no_single_id(saved, text):
    source = saved(text, "g.adjlist")
    with pytest.raises(InputError, match=r"Line 1.*--delimiter space.*--delimiter tab"):
        read(source)
    assert drawn(source, delimiter="space") == KITE
    assert "1 2 3" in drawn(source, delimiter="tab", split_cells="none")


@pytest.mark.parametrize("text", ["ann\tbo cy\nbo\tdi ed\n", "ann\tbo\nbo cy\n"])
def test_blanks_that_may_divide_neighbours_get_a_notice(saved, text):
    assert "--delimiter space" in notices(saved(text, "g.adjlist"))


def test_names_among_tabs_may_hold_blanks(saved):
    source = saved("Ann Lee\tBo Ek\tCy\nMary Ann Lee\n", "g.adjlist")
    assert (drawn(source), notices(source)) == ("Ann Lee-Bo Ek Ann Lee-Cy Mary Ann Lee", "")


@pytest.mark.parametrize("mark", ['""""', "''", "〃", "”", "Ditto"])
@pytest.mark.parametrize("options", [{}, {"vertices": ["ann", "bo", "cy"]}])
def test_a_ditto_mark_gets_a_notice(held, mark, options):
    assert "the cell above" in notices(held(f"source,target\nann,bo\n{mark},cy\n"), **options)


@pytest.mark.parametrize("answer", ["don't know", "Don\u2019t Know", "Prefer not to say", "NOT SURE"])
def test_an_answer_that_declines_is_nobody(held, answer):
    source = held(f"id,friend1,friend2\nann,bo,cy\nbo,cy,{answer}\n")
    assert drawn(source) == TRIANGLE
    assert answer in read(source).read_as["no answer"]
    assert "--missing" in notices(held(f"source,target\nann,bo\nbo,{answer}\n"))


@pytest.mark.parametrize("answer", ["?", "Unknown", "refused"])
def test_an_answer_that_could_be_a_name_gets_a_notice(saved, answer):
    source = saved(f"id,friend1,friend2\nann,bo,cy\nbo,cy,{answer}\n")
    assert "--missing" in notices(source)
    assert (drawn(source, missing=answer), notices(source, missing=answer)) == (TRIANGLE, "")


def test_a_tie_that_is_not_known_is_no_yes(held):
    source = held("source,target,tie\nann,bo,yes\nbo,cy,no\ncy,ann,Don't know\n")
    with pytest.raises(InputError, match=r"neither yes nor no.*--missing"):
        read(source)
    assert drawn(source, missing="Don't know") == "ann-bo cy"


@pytest.mark.parametrize("footer", ["(3 rows)", "(3 rows)\r\n\r\n", "\n(3 rows affected)\n", "(3 Zeilen)\n"])
@pytest.mark.parametrize("mark", " ,|")
@pytest.mark.parametrize("header", ["", "source,target\n"])
def test_the_row_count_of_a_database_is_no_edge(saved, header, mark, footer):
    source = saved((header + NAMES).replace(",", mark) + footer)
    assert drawn(source) == TRIANGLE
    assert "which counts the rows" in notices(source)


def test_the_row_count_of_a_database_is_no_vertex(saved):
    assert drawn(saved(NAMES), vertices=saved("id\nann\nbo\ncy\n(3 rows)\n", "list.txt")) == TRIANGLE


@pytest.mark.parametrize(
    ("text", "home"),
    [
        ("<gexf><graph><nodes/>\n{}</graph></gexf>", "edges"),
        (
            '<gexf><graph><edges><edge source="b" target="c"/></edges><nodes>\n{}</nodes></graph></gexf>',
            "edges",
        ),
        ("<graphml><graph><edges>\n{}</edges></graph></graphml>", "graph"),
    ],
)
def test_an_edge_out_of_place_in_xml_is_not_lost(saved, text, home):
    with pytest.raises(InputError, match=f"line 2.*<{home}>"):
        read(saved(text.format('<edge source="a" target="b"/>'), "g.xml"))


def test_data_in_graphml_may_hold_any_element(saved):
    inner = '<data key="d"><x><edge source="x" target="y"/></x></data><edge source="a" target="b"/>'
    assert drawn(saved(f"<graphml><graph>{inner}</graph></graphml>", "g.graphml")) == "a-b"


@pytest.mark.parametrize(
    ("texts", "options"),
    [
        (["links,rechts\n1,2\n2,3\n", "rechts,links\n3,1\n4,3\n"], {}),
        (["links,rechts,w\n1,2,7\n2,3,8\n", "w,rechts,links\n9,3,1\n9,4,3\n"], {"header": True}),
    ],
)
def test_unknown_headers_in_different_orders_are_refused(saved, tmp_path, texts, options):
    for k, text in enumerate(texts):
        saved(text, f"part-0000{k}.csv")
    with pytest.raises(InputError, match=r"different orders.*--no-header"):
        read(tmp_path, **options)


@pytest.mark.parametrize(
    ("texts", "options", "graph"),
    [
        (["ann,bo\nbo,cy\n", "bo,ann\ncy,ann\n"], {}, TRIANGLE),
        (["1,2\n3,4\n", "2,1\n4,3\n"], {}, "1-2 3-4"),
        (["ann,bo\ncy,di\n", "bo,ann\ndi,cy\n"], {"header": False}, "ann-bo cy-di"),
    ],
)
def test_parts_may_start_with_one_edge_each_way(saved, tmp_path, texts, options, graph):
    for k, text in enumerate(texts):
        saved(text, f"part-0000{k}.csv")
    assert drawn(tmp_path, **options) == graph


@pytest.mark.parametrize("footer", ["Total,6", "Total: 3,", "Grand total (3),", "n = 3,", "Total,6\nMean,2"])
def test_a_footer_of_a_roster_gets_a_notice(held, footer):
    roster = held(f"id,age\nann,1\nbo,2\ncy,3\n{footer}\n")
    assert "If it is a footer" in notices([("ann", "bo")], vertices=roster)


def test_a_sum_in_the_column_of_ids_gets_a_notice(saved):
    roster = saved("class,id\na,1\na,2\nb,3\nTotal,6\n", "list.csv")
    assert "'6' as an id" in notices(saved("1,2\n2,3\n"), vertices=roster)


def test_a_vertex_may_be_called_total(saved):
    roster = saved("id,land\nBP,uk\nN3,uk\nsum2,uk\nTotal,fr\n", "list.csv")
    assert not notices(saved("source,target\nBP,Total\n"), vertices=roster)
