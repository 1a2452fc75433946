"""The rules by which an input is refused, or its owner is warned, although it could be parsed.

A rule takes what its stage of the reading has made, and the options. It raises `InputError` to refuse, and
yields its notices. Its docstring says what it catches and what overrules it, and is its row in the manual.
"""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from raymotif.io.lint import ends, first_rows, ids, listings, numbering, pairs, rows, vertex_list
from raymotif.io.options import ReadOptions

TableStage = Literal["head", "frame", "ends", "roles", "rows", "comments", "commented", "text"]
VertexListStage = Literal["list rows", "list", "list end", "list ids"]
Stage = Literal[TableStage, "listing", "matrix", "weights", VertexListStage, "cells", "ids"]


class Rule(NamedTuple):
    stage: Stage
    check: Callable[..., Iterator[str] | None]
    unless: str | None = None  # an option with which it does not run at all


# In the order in which they run.
RULES = (
    Rule("head", first_rows.header_added),
    Rule("head", first_rows.header_but_for_one_row, unless="header"),
    Rule("head", first_rows.edge_above_header),
    Rule("head", first_rows.counts_or_edge),
    Rule("head", first_rows.bracketed_rows),
    Rule("head", first_rows.only_labels),
    Rule("head", first_rows.unlabelled_matrix),
    Rule("head", first_rows.labels_both_ways),
    Rule("head", first_rows.bipartite_banner),
    Rule("frame", ends.label_or_position),
    Rule("ends", ends.survey_export),
    Rule("ends", ends.square_of_values),
    Rule("ends", ends.numbered_columns),
    Rule("ends", ends.two_mode_table),
    Rule("ends", ends.ranked_choices),
    Rule("ends", ends.headings_of_vertices),
    Rule("roles", ends.ignored_columns),
    Rule("rows", rows.boxes_of_strangers, unless="vertices"),
    Rule("rows", rows.inexact_floats, unless="vertices"),
    Rule("rows", rows.row_of_questions, unless="vertices"),
    Rule("rows", rows.second_header, unless="vertices"),
    Rule("rows", rows.grid_of_marks),
    Rule("rows", rows.row_of_totals, unless="vertices"),
    Rule("rows", rows.coded_answer, unless="vertices"),
    Rule("rows", pairs.column_of_non_edges),
    Rule("rows", ends.period_as_ends),
    Rule("rows", ends.rows_of_vertices),
    Rule("rows", ends.damaged_matrix),
    Rule("rows", ends.dates_as_ends),
    Rule("rows", ends.time_as_source),
    Rule("rows", ends.relation_as_target),
    Rule("rows", ends.people_passed_over),
    Rule("rows", ends.likelier_ends),
    Rule("rows", ends.neighbours_in_a_row),
    Rule("rows", numbering.ids_start_again),
    Rule("rows", pairs.unknown_tie),
    Rule("comments", first_rows.error_as_comment),
    Rule("commented", first_rows.lgl_as_comments),
    Rule("text", first_rows.line_break_in_id),
    Rule("text", first_rows.sum_as_edge),
    Rule("text", first_rows.header_as_edge),
    Rule("listing", listings.blanks_among_tabs, unless="delimiter"),
    Rule("listing", listings.unsplit_neighbours, unless="delimiter"),
    Rule("listing", listings.unsplit_sif_edge, unless="delimiter"),
    Rule("listing", listings.other_delimiter),
    Rule("listing", listings.weight_as_sif_vertex),
    Rule("listing", listings.ignored_values),
    Rule("listing", listings.unusable_labels),
    Rule("listing", listings.changing_attribute),
    Rule("matrix", listings.sums_as_vertex),
    Rule("matrix", listings.coded_cell),
    Rule("weights", listings.open_decimal_mark),
    Rule("list rows", vertex_list.heading_added),
    Rule("list rows", vertex_list.id_as_heading),
    Rule("list rows", vertex_list.wide_row),
    Rule("list rows", vertex_list.shifted_attribute),
    Rule("list", vertex_list.ids_as_attribute),
    Rule("list end", vertex_list.footer_as_vertex),
    Rule("list end", vertex_list.sum_as_vertex),
    Rule("list ids", vertex_list.ids_elsewhere, unless="vertex_column"),
    Rule("list ids", vertex_list.heading_as_id),
    Rule("cells", ids.several_ids_in_a_cell, unless="split_cells"),
    Rule("cells", ids.code_for_nobody, unless="vertices"),
    Rule("cells", ids.damaged_id),
    Rule("cells", ids.respelt_among_text, unless="vertices"),
    Rule("ids", ids.placeholder_id),
    Rule("ids", ids.lookalike_ids),
)


def lint(stage: Stage, subject: tuple[object, ...], options: ReadOptions) -> Iterator[str]:
    """The notices of each rule of this stage, unless one refuses the input."""
    for rule in RULES:
        is_overruled = rule.unless and getattr(options, rule.unless) is not None
        if rule.stage == stage and not is_overruled:
            yield from rule.check(*subject, options) or ()
