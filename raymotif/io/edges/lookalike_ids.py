"""Ids are exact text. Where two differ only as a slip of typing or exporting would, the owner is told."""

import shlex

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.io.account import Account
from raymotif.io.edges.missing import MAYBE_NOBODY, UNKNOWN, is_among, matches

_DITTO = r"""(?i)^(-? ?(["“”„〃]{1,2}|'') ?-?|ditto|same as above)$"""


def note_lookalikes(ids: pa.Array, account: Account) -> None:
    if nobody := ids.filter(is_among(ids, UNKNOWN) | matches(ids, MAYBE_NOBODY)).to_pylist():
        account.notices.append(
            f"'{nobody[0]}' was read as an id. If it means nobody, give --missing {shlex.quote(nobody[0])}."
        )
    if dittos := ids.filter(pc.match_substring_regex(ids, _DITTO)).to_pylist():
        account.notices.append(
            f"{dittos[0]!r} was read as an id. If it means the cell above, write that out."
        )
    if dates := ids.filter(pc.match_substring_regex(ids, r"^[0-9]{1,2}-(Mar|Sep|Oct|Dec)$"))[:1].to_pylist():
        account.notices.append(f"{dates[0]!r} was read as an id. Excel turns ids such as SEPT2 into dates.")
    if len(ids) < 2:
        return
    keys = ids
    if not pc.all(pc.string_is_ascii(ids)).as_py():
        keys = pc.utf8_normalize(keys, "NFKC")
    keys = pc.utf8_trim(pc.utf8_lower(keys), " .")
    if pc.any(pc.match_substring(keys, ".0")).as_py():
        keys = pc.replace_substring_regex(keys, r"^([0-9]+)\.0+$", r"\1")
    if keys.equals(ids) or len(keys.unique()) == len(ids):
        return
    counts = keys.value_counts()
    shared = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    one, other = (ascii(text[:40]) for text in ids.filter(pc.equal(keys, shared[0]))[:2].to_pylist())
    account.notices.append(
        f"Some ids look alike but are separate vertices, such as {one} and {other}. "
        "If they mean one vertex, spell them the same."
    )
