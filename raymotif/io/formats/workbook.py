"""Excel workbooks. A sheet becomes delimited text, one line a row, so the same rules apply to both."""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from itertools import chain
from typing import Any

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.damaged_ids import ERROR_VALUES
from raymotif.io.edges.python_ids import spelling
from raymotif.io.edges.raw import RawEdges
from raymotif.io.storage import limits
from raymotif.io.tables.delimiter import TITLE_ROWS
from raymotif.io.tables.header_signs import holds_known_names
from raymotif.io.tables.text import read_text_table


def read_workbook(data: bytes, account: Account) -> RawEdges:
    text = sheet_text(data, account, lambda cells: holds_known_names(cells, account.options))
    raw = read_text_table(text, account, "\t")
    account.read_as["format"] = f"xlsx, {account.read_as['format']}"
    del account.read_as["delimiter"]
    return raw


def sheet_text(data: bytes, account: Account, is_header: Callable[[list[str]], bool]) -> bytes:
    """One sheet, with tabs between its cells. Among several, it is the one with the wanted header."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that are not needed
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _chosen_sheet(book.worksheets, account, is_header)
            text = _as_text(sheet, len(data), account)
            _check_formulas_are_computed(data, sheet)
            return text
    except InputError:
        raise
    except Exception as error:  # zip, XML and openpyxl each have their own ways to refuse
        raise InputError(
            f"It cannot be read as an xlsx workbook ({shown(error)}). Save it again, as xlsx or CSV."
        ) from None


def _chosen_sheet(sheets: list[Any], account: Account, is_header: Callable[[list[str]], bool]) -> Any:
    wanted, names = account.options.sheet, ", ".join(shown(sheet.title) for sheet in sheets)
    for sheet in sheets:
        sheet.reset_dimensions()  # many programs record a wrong size, which would cut the rows short
    if wanted is not None:
        found = [sheet for sheet in sheets if sheet.title.casefold() == str(wanted).casefold()]
        by_position = [sheet for k, sheet in enumerate(sheets, 1) if str(k) == str(wanted)]
        found = by_position if isinstance(wanted, int) else found or by_position
        if not found:
            raise InputError(f"There is no sheet {shown(wanted)}. Give --sheet with one of: {names}.")
    else:
        filled = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _holds_something(sheet)]
        headed = [sheet for sheet in filled if _has_header(sheet, is_header)]
        # Beside notes or a list of vertices, the one sheet with the header of an edge list is meant.
        found = headed or filled or sheets[:1]
        if len(found) == 1 < len(filled):
            account.notices.append(
                f"Read only the sheet {shown(found[0].title)}. See --sheet for the others."
            )
        if len(found) > 1:
            raise InputError(f"Several sheets hold data: {names}. Choose one with --sheet.")
    account.read_as["sheet"] = found[0].title
    return found[0]


def _has_header(sheet: Any, is_header: Callable[[list[str]], bool]) -> bool:
    rows = sheet.iter_rows(max_row=TITLE_ROWS, values_only=True)
    return any(is_header([_spelled(value) for value in row]) for row in rows)


def _holds_something(sheet: Any) -> bool:
    return any(value is not None for row in sheet.iter_rows(values_only=True) for value in row)


def _as_text(sheet: Any, packed: int, account: Account) -> bytes:
    text, dates = io.StringIO(), 0
    errors = {*ERROR_VALUES} - {*account.options.missing}
    writer = csv.writer(text, delimiter="\t")
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > limits.SHEET_ROWS:
            raise InputError(f"It has more rows than Excel's limit of {limits.SHEET_ROWS:,}. Save it as CSV.")
        if error := next((value for value in row[:2] if value in errors), None):
            raise InputError(f"Row {number} holds the error {error}. Correct the formula.")
        dates += any(isinstance(value, datetime.date) for value in row[:2])
        cells = [_spelled(value) for value in row]
        if cells and cells[0].startswith(("#", "%")) and any(cells[1:]):
            # A cell cannot be quoted by its author, and a comment would fill only one.
            text.write('"' + cells[0].replace('"', '""') + '"\t')
            cells = cells[1:]
        writer.writerow(cells)
        limits.check_expansion(packed, text.tell())
    if dates:
        account.notices.append(
            f"Rows that start with a date: {dates:,}. Excel turns ids such as SEPT2 into dates."
        )
    return text.getvalue().encode()


def _check_formulas_are_computed(data: bytes, sheet: Any) -> None:
    """A script saves a formula with no result, or with 0 and a request to compute it on opening."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_expansion(len(data), sum(member.file_size for member in archive.infolist()))
        parts = [name for name in archive.namelist() if name.endswith(".xml")]
        if not any(re.search(rb"<(\w+:)?f[ >/]", archive.read(name)) for name in parts):
            return
        settings = b"".join(archive.read(name) for name in parts if name.endswith("workbook.xml"))
    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)[sheet.title]
    formulas.reset_dimensions()
    cells = zip(*(chain.from_iterable(one.iter_rows()) for one in (formulas, sheet)), strict=True)
    results = {written.coordinate: result for written, result in cells if written.data_type == "f"}
    asks_to_compute = re.search(rb'fullCalcOnLoad="(1|true)"', settings)
    are_placeholders = asks_to_compute and all(result.value == 0 for result in results.values())
    for place, result in results.items():
        if are_placeholders or (result.value is None and result.data_type != "str"):  # text may be empty
            raise InputError(
                f"The formula in cell {place} has not been computed. Open the workbook in Excel and save it, "
                "or write values in place of the formulas."
            )


def _spelled(value: object) -> str:
    return "" if value is None else spelling(value)
