"""Which column of a table of vertices holds their ids."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from raymotif.io.edges.names import plain

_ID_HEADINGS = ("id", "ids", "vertex", "vertices", "vertexid", "node", "nodes", "nodeid")
USUAL_HEADINGS = (*_ID_HEADINGS, "name", "label")
_MEMBERS = re.compile(
    "(actor|animal|child|employee|individual|member|participant|patient|person|pupil|respondent|staff|student"
    "|subject|user|worker)s?(id|name|no|nr|number|code)?|u?uid|identifier|code|key|(full|screen)?names?"
)


def words(name: str) -> list[str]:
    """The words of a heading such as pupil_no, StudentID or personId:ID(Person), in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?<=.)\(.*", "", name))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def is_id_heading(name: str) -> bool:
    parts = words(name)
    if plain(name) in USUAL_HEADINGS or _MEMBERS.fullmatch(plain(name)):
        return True
    return 1 < len(parts) < 5 and parts[-1] in ("id", "no", "nr", "number", "code", "key")


def id_column(names: Sequence[str], is_distinct: Callable[[int], bool]) -> int | None:
    """The column that the headings point to, or None. Any other column may hold something secret."""
    named = [k for k, name in enumerate(names) if name and not is_index_name(name)]
    if len(names) == 1:
        return 0
    if not named:
        return None
    if plain(names[named[0]]) in USUAL_HEADINGS:
        return named[0]
    if plainest := [k for k in named if plain(names[k]) in _ID_HEADINGS]:
        return plainest[0] if len(plainest) == 1 else None
    likely = [k for k in named if is_id_heading(names[k]) and is_distinct(k)]
    if not likely and _MEMBERS.fullmatch(plain(names[named[0]])):
        return named[0]
    if not likely:
        return named[0] if [k for k in named if is_distinct(k)] == named[:1] else None
    # Further right, a heading such as nhs_number or name is more likely an attribute.
    keyed = [k for k in likely if k == named[0] or words(names[k])[-1] == "id"]
    return keyed[0] if len(keyed) == 1 else None


def is_index_name(name: str) -> bool:
    """What pandas and R call a column of row numbers that had no heading."""
    return re.fullmatch(r"__index_level_\d+__|Unnamed: \d+|\.\.\.\d+", name) is not None
