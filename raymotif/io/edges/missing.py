"""The codes that --missing names: a cell that holds one is no edge."""

from __future__ import annotations

import re
from collections.abc import Collection
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.io.account import Account, counted
from raymotif.io.edges.raw import RawEdges

# What R, pandas, Stata, databases and spreadsheets write where a value is not known.
UNKNOWN = frozenset(("NA", "N/A", "n/a", "#N/A", "nan", "NaN", "NULL", "null", "None", ".", r"\N"))
# What a form offers to those who give no name. No id is spelt so.
DECLINED = (
    r"(?i)^((i )?(do not|don\W?t) know|not (sure|applicable|answered)|no (answer|response)"
    r"|(prefer not to|rather not) (say|answer))\.?$"
)


def is_among(texts: pa.Array | pa.ChunkedArray, codes: Collection[str]) -> np.ndarray:
    """A code that is a whole number also matches as a tool writes it: -9 as -9.0."""
    whole = [code for code in codes if re.fullmatch(r"-?[0-9]+", code)]
    spellings = [*codes, *(code + end for code in whole for end in (".0", ".00", ",0", ",00"))]
    return pc.is_in(texts, pa.array(spellings, pa.string())).to_numpy(zero_copy_only=False)


def matches(texts: pa.Array | pa.ChunkedArray, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def without_missing_weights(raw: RawEdges, account: Account) -> RawEdges:
    codes = []
    for code in account.options.missing:
        with suppress(ValueError):
            codes.append(float("nan" if code.upper() == "NA" else code))
    if raw.weights is None or not codes:
        return raw
    missing = np.isin(raw.weights, codes) | (np.isnan(raw.weights) & np.isnan(codes).any())
    note_missing(int(missing.sum()), account)
    return raw.keeping(np.flatnonzero(~missing))


def note_missing(count: int, account: Account) -> None:
    account.drop("missing_values", count, f"Took {counted(count, 'missing value')} as no edge.")
