"""Excel workbooks. A sheet becomes delimited text, one line a row, so the same rules apply to both."""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

from raymotif.errors import InputError
from raymotif.io.edges.python_ids import spelling
from raymotif.io.notes import Notes, shown
from raymotif.io.storage import limits
from raymotif.io.tables.cells import ERROR_VALUES


def sheet_text(
    data: bytes, choose: Callable[[list[Any]], Any], missing: Sequence[str], notes: Notes
) -> tuple[str, bytes]:
    """The title of the sheet that `choose` picks, and its text, with tabs between the cells."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that are not needed
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # many programs record a wrong size, which would cut the rows short
            sheet = choose(book.worksheets)
            notes.read_as["sheet"] = sheet.title
            text = _as_text(sheet, len(data), missing, notes)
            _check_formulas_are_computed(data, sheet)
            return sheet.title, text
    except InputError:
        raise
    except Exception as error:  # zip, XML and openpyxl each have their own ways to refuse
        raise InputError(
            f"It cannot be read as an xlsx workbook ({shown(error)}). Save it again, as xlsx or CSV."
        ) from None


def _as_text(sheet: Any, packed: int, missing: Sequence[str], notes: Notes) -> bytes:
    text, dates = io.StringIO(), 0
    errors = {*ERROR_VALUES} - {*missing}
    writer = csv.writer(text, delimiter="\t")
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > limits.SHEET_ROWS:
            raise InputError(f"It has more rows than Excel's limit of {limits.SHEET_ROWS:,}. Save it as CSV.")
        if error := next((value for value in row[:2] if value in errors), None):
            raise InputError(f"Row {number} holds the error {error}. Correct the formula.")
        dates += any(isinstance(value, datetime.date) for value in row[:2])
        cells = [cell_text(value) for value in row]
        if cells and cells[0].startswith(("#", "%")) and any(cells[1:]):
            # A cell cannot be quoted by its author, and a comment would fill only one.
            text.write('"' + cells[0].replace('"', '""') + '"\t')
            cells = cells[1:]
        writer.writerow(cells)
        limits.check_expansion(packed, text.tell())
    if dates:
        notes.add(f"Rows that start with a date: {dates:,}. Excel turns ids such as SEPT2 into dates.")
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


def cell_text(value: object) -> str:
    return "" if value is None else spelling(value)
