"""Files that are cut off, joined, or laid out for another purpose, and would pass for some other graph."""

import pandas as pd
import pytest

from raymotif.errors import InputError
from tests.io.support import drawn, read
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


def test_the_null_of_a_database_gets_a_notice(saved):
    assert r"--missing '\N'" in read(saved("1\t2\n2\t\\N\n")).notices[0]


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
