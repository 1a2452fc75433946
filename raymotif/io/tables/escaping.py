"""Ids in CSV and TSV: quoted so that they read back exactly, and escaped so that none becomes a formula."""

from __future__ import annotations

import json

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.storage.locations import output_beside, receipt_beside

NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
_FORMULA_START = r"[=+@\t\r-]"


def looks_like_formula(ids: pa.Array) -> pa.Array:
    return pc.and_not(
        pc.match_substring_regex(ids, f"^'*{_FORMULA_START}"), pc.match_substring_regex(ids, NUMBER)
    )


def escape_ids(ids: pa.Array) -> pa.Array:
    """The ids, with ' before each that a spreadsheet would run.

    Parameters
    ----------
    ids
        An Arrow array of text.
    """
    return pc.if_else(looks_like_formula(ids), pc.utf8_replace_slice(ids, 0, 0, "'"), ids)


def unescape_ids(ids: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(ids, f"^'('*{_FORMULA_START})", r"\1", max_replacements=1)


def quote_ids(ids: pa.Array, delimiter: str = ",") -> pa.Array:
    """Each id as a field: in quotes only where a reader would split it, trim it or see a comment.

    Parameters
    ----------
    ids
        An Arrow array of text.
    delimiter
        A comma or a tab.
    """
    separators = r"\t" if delimiter == "\t" else r",;\t"  # many spreadsheets split a CSV at semicolons
    awkward = pc.match_substring_regex(
        ids, rf'["\r\n{separators}]|^[#% \x{{a0}}\x{{feff}}]|[ \x{{a0}}\x{{feff}}]$'
    )
    quoted = pc.replace_substring_regex(pc.replace_substring(ids, '"', '""'), r"(?s)^(.+)$", r'"\1"')
    return pc.if_else(awkward, quoted, ids)


def is_escaped_vertex_table(location: storage.Location) -> bool:
    output = output_beside(location)
    return output is not None and receipt_records_escaping(output, "vertex_table_escaped")


def receipt_records_escaping(location: storage.Location, key: str = "ids_escaped") -> bool:
    receipt = receipt_beside(location)
    if not storage.exists(receipt):
        return False
    try:
        return json.loads(storage.read_bytes(receipt)).get(key) is True
    except (ValueError, AttributeError, RecursionError):
        raise InputError(
            f"Its receipt {receipt} cannot be read, so it is unknown whether ids were escaped. "
            "Restore the receipt, or move it away."
        ) from None
