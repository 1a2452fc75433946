"""The codes that --missing names: a cell that holds one is no edge."""

from __future__ import annotations

import re
import shlex
from collections.abc import Collection, Iterable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.edges.raw import RawEdges

# What R, pandas, Stata, databases and spreadsheets write where a value is not known.
UNKNOWN = frozenset(("NA", "N/A", "n/a", "#N/A", "nan", "NaN", "NULL", "null", "None", ".", r"\N"))
# What a form offers to those who give no name. No id is spelt so.
DECLINED = (
    r"(?i)^((i )?(do not|don\W?t) know|not (sure|applicable|answered)|no (answer|response)"
    r"|(prefer not to|rather not) (say|answer))\.?$"
)
MAYBE_NOBODY = rf"{DECLINED}|^(-|\?+|unknown|refused|declined|missing|none|nobody|n\.?a\.?|<na>|\.[a-z])$"


def is_among(texts: pa.Array | pa.ChunkedArray, codes: Collection[str]) -> np.ndarray:
    """A code that is a whole number also matches as a tool writes it: -9 as -9.0."""
    whole = [code for code in codes if re.fullmatch(r"-?[0-9]+", code)]
    spellings = [*codes, *(code + end for code in whole for end in (".0", ".00", ",0", ",00"))]
    return pc.is_in(texts, pa.array(spellings, pa.string())).to_numpy(zero_copy_only=False)


def matches(texts: pa.Array | pa.ChunkedArray, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def as_missing_options(codes: Iterable[str]) -> str:
    return " ".join(f"--missing {shlex.quote(code)}" for code in sorted(codes))


def check_nobody_is_no_id(raw: RawEdges, account: Account) -> None:
    """A code for nobody would become a vertex that joins all who named nobody. It is unlike the other ids."""
    ids = raw.ids
    is_word = is_among(ids, UNKNOWN) | matches(ids, MAYBE_NOBODY)
    is_number = matches(ids, r"^(-1|-[789]+|99[89]+)(\.0)?$")
    others = ids.filter(~(is_word | is_number))
    if len(others) in (0, len(ids)):
        return
    is_no_source = np.bincount(raw.first, minlength=len(ids)) == 0
    longest = pc.max(pc.utf8_length(others)).as_py()
    if not matches(others, "[0-9]").all():
        is_word = is_among(ids, UNKNOWN) & is_no_source & (longest > 2)  # NA is also the code of a country
    # Beside weights, --missing takes a code of plain digits to be about them.
    is_far_out = (pc.utf8_length(ids).to_numpy() > longest + 1) & (raw.weights is None)
    is_number &= is_no_source & (is_far_out | (matches(ids, "^-") & (not matches(others, "^-").any())))
    if codes := set(ids.filter(is_word | is_number).to_pylist()) - set(account.options.missing):
        raise InputError(
            f"The id {shown(min(codes))} looks like a code for nobody. Give {as_missing_options(codes)} to "
            "drop its rows, or list the real vertices with --vertices."
        )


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
