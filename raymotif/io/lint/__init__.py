"""The rules by which an input is refused, or its owner is warned, although it could be parsed.

A rule takes a subject and the options. It raises `InputError` to refuse, and yields its notices. Its
docstring says what it catches and what overrules it, and is its row in the manual.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import pyarrow as pa

from raymotif.io.lint import ends, first_rows, ids, listings, numbering, pairs, rows, vertex_list
from raymotif.io.lint.ends import Frame
from raymotif.io.lint.first_rows import TextEdges
from raymotif.io.lint.ids import CellIds
from raymotif.io.lint.listings import Cells, Listed
from raymotif.io.lint.vertex_list import ListIds, ListTable
from raymotif.io.options import ReadOptions
from raymotif.io.parse.rows import Roles, Rows
from raymotif.io.parse.text import Head
from raymotif.io.parse.vertex_list import ListRows
from raymotif.io.sniff.columns import EndsGuess


class Rule(NamedTuple):
    subject: type
    check: Callable[[Any, ReadOptions], Iterator[str] | None]
    unless: str | None = None  # an option with which it does not run at all


# In the order in which they run.
RULES = (
    Rule(Head, first_rows.header_but_for_one_row, unless="header"),
    Rule(Head, first_rows.edge_above_header),
    Rule(Head, first_rows.counts_or_edge),
    Rule(Head, first_rows.bracketed_rows),
    Rule(Head, first_rows.only_labels),
    Rule(Head, first_rows.unlabelled_matrix),
    Rule(Head, first_rows.labels_both_ways),
    Rule(Head, first_rows.bipartite_banner),
    Rule(Frame, ends.label_or_position),
    Rule(EndsGuess, ends.survey_export),
    Rule(EndsGuess, ends.square_of_values),
    Rule(EndsGuess, ends.numbered_columns),
    Rule(EndsGuess, ends.two_mode_table),
    Rule(EndsGuess, ends.ranked_choices),
    Rule(EndsGuess, ends.headings_of_vertices),
    Rule(Roles, ends.ignored_columns),
    Rule(Rows, rows.boxes_of_strangers, unless="vertices"),
    Rule(Rows, rows.inexact_floats, unless="vertices"),
    Rule(Rows, rows.row_of_questions, unless="vertices"),
    Rule(Rows, rows.second_header, unless="vertices"),
    Rule(Rows, rows.grid_of_marks),
    Rule(Rows, rows.row_of_totals, unless="vertices"),
    Rule(Rows, rows.coded_answer, unless="vertices"),
    Rule(Rows, pairs.column_of_non_edges),
    Rule(Rows, ends.period_as_ends),
    Rule(Rows, ends.rows_of_vertices),
    Rule(Rows, ends.damaged_matrix),
    Rule(Rows, ends.dates_as_ends),
    Rule(Rows, ends.time_as_source),
    Rule(Rows, ends.relation_as_target),
    Rule(Rows, ends.people_passed_over),
    Rule(Rows, ends.likelier_ends),
    Rule(Rows, ends.neighbours_in_a_row),
    Rule(Rows, numbering.ids_start_again),
    Rule(Rows, pairs.unknown_tie),
    Rule(TextEdges, first_rows.error_as_comment),
    Rule(TextEdges, first_rows.lgl_as_comments),
    Rule(TextEdges, first_rows.line_break_in_id),
    Rule(TextEdges, first_rows.sum_as_edge),
    Rule(TextEdges, first_rows.header_as_edge),
    Rule(Listed, listings.blanks_among_tabs, unless="delimiter"),
    Rule(Listed, listings.unsplit_neighbours, unless="delimiter"),
    Rule(Listed, listings.unsplit_sif_edge, unless="delimiter"),
    Rule(Listed, listings.other_delimiter),
    Rule(Listed, listings.weight_as_sif_vertex),
    Rule(Listed, listings.ignored_values),
    Rule(Listed, listings.unusable_labels),
    Rule(Listed, listings.changing_attribute),
    Rule(Cells, listings.sums_as_vertex),
    Rule(Cells, listings.coded_cell),
    Rule(ListRows, vertex_list.list_error_as_comment),
    Rule(ListRows, vertex_list.id_as_heading),
    Rule(ListRows, vertex_list.wide_row),
    Rule(ListRows, vertex_list.shifted_attribute),
    Rule(ListTable, vertex_list.ids_as_attribute),
    Rule(ListTable, vertex_list.footer_as_vertex),
    Rule(ListTable, vertex_list.sum_as_vertex),
    Rule(ListIds, vertex_list.ids_elsewhere, unless="vertex_column"),
    Rule(ListIds, vertex_list.heading_as_id),
    Rule(CellIds, ids.several_ids_in_a_cell, unless="split_cells"),
    Rule(CellIds, ids.code_for_nobody, unless="vertices"),
    Rule(CellIds, ids.damaged_id),
    Rule(CellIds, ids.respelt_among_text, unless="vertices"),
    Rule(pa.Array, ids.placeholder_id),
    Rule(pa.Array, ids.lookalike_ids),
)


def lint(subject: object, options: ReadOptions) -> Iterator[str]:
    """The notices of each rule about this kind of subject, unless one refuses it."""
    for rule in RULES:
        is_overruled = rule.unless and getattr(options, rule.unless) is not None
        if isinstance(subject, rule.subject) and not is_overruled:
            yield from rule.check(subject, options) or ()
