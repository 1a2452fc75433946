"""The names that headers and attributes give to ends and weights."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

# Words that say what an end is, but not which. Where a file names its ends twice, the earlier word wins.
_NOUNS = (
    "id|node|vertex|user|person|name|character|protein|gene|actor|author|numeric"
    "|no|nr|number|code|key|account|student|pupil|member|participant|employee|individual|animal"
)
_STANDARD_ROLES = "source/target from/to src/dst source/destination src/dest src/tgt src/trg"
_ROLES = [
    tuple(pair.split("/"))
    for pair in (
        f"{_STANDARD_ROLES} 1/2 a/b origin/destination origin/dest sender/receiver sender/recipient "
        "start/end ego/alter respondent/alter respondent/nominee nominator/nominee caller/callee "
        "caller/called caller/receiver caller/recipient focal/partner initiator/recipient giver/receiver "
        "donor/recipient follower/followee follower/followed follower/following citing/cited mentor/mentee "
        "parent/child tail/head lender/borrower payer/payee buyer/seller winner/loser exporter/importer "
        "predator/prey bait/prey actor/recipient i/j u/v "
        "von/nach quelle/ziel origen/destino origem/destino source/cible bron/doel"
    ).split()
]
_NEED_A_NOUN = ("1", "2", "a", "b", "start", "end")
_END = re.compile(
    rf"((?:{_NOUNS})*)({'|'.join(sorted({role for pair in _ROLES for role in pair}))})((?:{_NOUNS})*)"
)


class Ends(NamedTuple):
    source: int
    target: int
    roles: tuple[str, ...]

    @property
    def is_standard(self) -> bool:
        """Whether the names could hardly be ids."""
        return "/".join(self.roles) in _STANDARD_ROLES.split()


class Checkbox(NamedTuple):
    question: str
    choice: str


def checkbox(name: str) -> Checkbox | None:
    """The parts of a heading such as friends___12 or Friends (choice=Ann). A fourth _ is a minus sign."""
    if found := re.fullmatch(r"(?s)(.*?[^_])___(.+)|(.+?)\s*\(choice=(.+)\)", name[:2000]):
        return Checkbox(found[1] or found[3], found[4] or re.sub(r"^_(?=\d)", "-", found[2]))
    return None


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def bare(name: str) -> str:
    """`plain`, and without a unit or a type, as in Weight (kg), weight:float or :START_ID(Person)."""
    name = re.sub(r"^_(start|end)$", r"\1_id", re.sub(r".*:(?=(START|END)_ID)", "", name[:200]))  # Neo4j's
    return plain(re.sub(r"(?<=.)[(\[:].*", "", name))


def words(name: str) -> list[str]:
    """The words of a heading such as pupil_no, StudentID or personId:ID(Person), in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?<=.)\(.*", "", name))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def is_weight_name(name: str) -> bool:
    return bare(name) in ("weight", "weights", "edgeweight")


def known_ends(names: Sequence[str]) -> list[Ends]:
    """The pairs of columns that are named as the two ends. More than one pair are rivals."""
    columns: dict[str, dict[str, int]] = {}
    for k, name in enumerate(names):
        if (found := _END.fullmatch(bare(name))) and (found[1] or found[3] or found[2] not in _NEED_A_NOUN):
            columns.setdefault(found[2], {}).setdefault(found[1] + found[3], k)
    pairs = []
    for roles in _ROLES:
        one, other = (columns.get(role, {}) for role in roles)
        # source_id and source_name are one end, named twice.
        if shared := sorted(one.keys() & other.keys(), key=_rank):
            pairs.append(Ends(one[shared[0]], other[shared[0]], roles))
        elif len(one) == len(other) == 1 and roles[0] not in _NEED_A_NOUN:
            pairs.append(Ends(min(one.values()), min(other.values()), roles))
    return pairs


def _rank(nouns: str) -> tuple[int, int]:
    order = _NOUNS.split("|")
    return next((k for k, noun in enumerate(order) if nouns.startswith(noun)), -1), len(nouns)
