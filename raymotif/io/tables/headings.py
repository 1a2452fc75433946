"""What a heading says about its column."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

# Words that say what an end is, but not which. Where a file names its ends twice, the earlier word wins.
_NOUNS = (
    "id|node|vertex|user|person|name|character|protein|gene|actor|author|numeric"
    "|no|nr|number|code|key|notes|student|pupil|member|participant|employee|individual|animal"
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
ID_HEADINGS = ("id", "ids", "vertex", "vertices", "vertexid", "node", "nodes", "nodeid")
USUAL_HEADINGS = (*ID_HEADINGS, "name", "label")
_NOMINEE = re.compile(
    "(best|close)?(advice|advis[eo]r|alter|buddy|choice|classmate|colleague|confidante?|contact|friend"
    "|neighbou?r|nom|nomination|nominee|partner|peer|pick|target|tie)s?(id|name|no|code)?"
)
_TIMES = {"time", "timestamp", "ts", "t", "date", "datetime", "day", "week", "month", "year", "wave", "when"}
_DETAILS = {"duration", "amount", "count", "value", "type", "kind", "index", "row", "note", "notes"}
_RECORDS = re.compile("(edge|tie|link|row|record|response|event|call|message|transaction)(id|no|number)")
_VERDICT = re.compile(
    "(is|has|are)?(friends?(hip)?|knows?|nominated|named|chosen|selected|likes?|advice|contact|met|related)"
)
_AMOUNT = re.compile(r"|[vx]\d*|[ny]|count|freq|frequency|value|score|label|answer|response")
_RESPONDENT = re.compile(
    "(ego|respondent|interview|participant|subject|case|record)(u*id|no|nr|number|code)?"
)
_GROUP = re.compile(
    "(household|hh|family|class|classroom|school|village|site|team|group)(u*id|no|nr|number|code)?"
    "|(net|network|graph)id"
)
_RANK = re.compile(
    r"\b(\d+( (st|nd|rd|th))?|best|first|second|third|fourth|fifth|sixth"
    r"|(one|two|three|four|five|six|[a-j])$)\b"
)
# Words that headings are made of, and that are seldom a whole word of an id.
_HEADING_WORDS = re.compile(
    "ids?|names?|nodes?|vertex|who|whom|your|(co)?author|follower|manager|team|subject|object|timestamp"
)
QUALTRICS_HEADINGS = ("responseid", "startdate", "recordeddate")


class Ends(NamedTuple):
    source: int
    target: int
    roles: tuple[str, ...]

    @property
    def is_standard(self) -> bool:
        """Whether the names could hardly be ids."""
        return "/".join(self.roles) in _STANDARD_ROLES.split()

    def partner(self, column: int) -> int:
        return self.target if column == self.source else self.source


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


def _test_for(spell: Callable[[str], str], pattern: str) -> Callable[[str], bool]:
    """A test of whether a heading, once it is spelt so, is the pattern."""
    compiled = re.compile(pattern)
    return lambda name: compiled.fullmatch(spell(name)) is not None


is_weight_name = _test_for(bare, "weights?|edgeweight")
is_member_heading = _test_for(
    plain,
    "(actor|animal|child|ego|employee|individual|member|participant|patient|person|pupil|respondent|staff"
    "|student|subject|user|worker)s?(id|name|no|nr|number|code)?|[up]u?id|identifier|code|key"
    "|(full|screen)?names?",
)
is_tie_heading = _test_for(
    bare, "(is|has|are)?(tie|tied|edge|link|linked|connected|adjacent)(exists|present)?|exists|present"
)
is_relation_heading = _test_for(
    bare, "(edge|tie|link)?(relation|relationship|interaction|layer)(type)?|(edge|tie|link)?(type|kind)"
)
# Something that a vertex has.
is_trait_heading = _test_for(
    bare,
    "labels?|(first|last|sur)?name|age|sex|gender|(modularity)?class|grade|form|group|department|role|club"
    "|community|cluster|module|membership|(in|out)?degree|colou?r|lat|latitude|[a-z]*centrality",
)
is_total_heading = _test_for(
    plain, "(grand|row|column|col)?(totals?|sums?)|all|summe|gesamt|totaal|totale|suma|somme|σ"
)
# What pandas and R call a column of row numbers that had no heading.
is_index_heading = _test_for(str, r"__index_level_\d+__|Unnamed: \d+(\.\d+)*|\.\.\.\d+")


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


def is_id_heading(name: str) -> bool:
    parts = words(name)
    if plain(name) in USUAL_HEADINGS or is_member_heading(name):
        return True
    return 1 < len(parts) < 5 and parts[-1] in ("id", "no", "nr", "number", "code", "key")


def id_columns(names: Sequence[str], among: Sequence[int]) -> list[int]:
    """Those that are headed as the id of a vertex, and not as that of a row or an event."""
    return [k for k in among if is_id_heading(names[k]) and not is_detail_heading(names[k])]


def is_nominee_heading(name: str) -> bool:
    return nominee_stem(name) is not None


def nominee_stem(name: str) -> str | None:
    """None if the heading names no nominee."""
    stem = unranked(box.question if (box := checkbox(name)) else name)
    return stem if _NOMINEE.fullmatch(stem) else None


def unranked(name: str) -> str:
    """What friend2, Friend B and second_friend share."""
    return plain(_RANK.sub("", " ".join(words(name))))


def has_heading_words(name: str) -> bool:
    return any(map(_HEADING_WORDS.fullmatch, words(name)))


def is_verdict_heading(name: str) -> bool:
    """Whether a yes or no under it would probably say if the pair is an edge."""
    return any(map(_VERDICT.fullmatch, [bare(name), *words(name)[-1:]]))


def is_amount_heading(name: str) -> bool:
    """Whether the numbers under it could be how much of a tie a pair has. No heading at all allows that."""
    is_of_ties = any(word in ("tie", "ties", "edge", "link", "strength") for word in words(name)[-1:])
    return is_of_ties or _AMOUNT.fullmatch(bare(name)) is not None


def is_respondent_heading(name: str) -> bool:
    """Whether it names the person that a row was collected from."""
    return plain(name) in ("id", "responseid") or is_member_heading(name) or _ends_in(_RESPONDENT, name)


def is_group_heading(name: str) -> bool:
    return _ends_in(_GROUP, name)


def _ends_in(pattern: re.Pattern[str], name: str) -> bool:
    return any(pattern.fullmatch("".join(words(name)[-count:])) for count in (1, 2))


def is_covariate_heading(name: str) -> bool:
    """Whether it sorts the pairs into kinds, so that 0 is one more kind."""
    return is_trait_heading(name) or is_group_heading(name) or not {"same", "sign"}.isdisjoint(words(name))


def is_time_heading(name: str) -> bool:
    return not _TIMES.isdisjoint(words(name)[-1:]) and "per" not in words(name)


def is_detail_heading(name: str) -> bool:
    """Whether it names something that an edge has, and so no end."""
    parts = words(name)
    return bool(parts and parts[-1] in _TIMES | _DETAILS) or _RECORDS.fullmatch(plain(name)) is not None


def may_head_an_end(name: str) -> bool:
    return bool(name) and not is_detail_heading(name)


def is_footer(text: str) -> bool:
    """Whether it could label a last row of sums, as do Total, Total: 31 and n = 31."""
    found = re.fullmatch(r"(?i)(\D+?)[ :=(]+[0-9]+\)?", text[:80])
    label = found[1] if found else text
    return is_total_heading(label) or bool(re.match(r"(?i)total\b|(n|count) ?[:=]", text))


def are_placeholders(names: Sequence[str]) -> bool:
    """Whether these only count the columns, as in V1, V2 from R, 0, 1 from pandas or _c0, _c1 from Spark."""
    found = re.fullmatch(r"(?i)(|v|x|f|_c|col_?|column[_ ]?|var|field_?)([01])", names[0]) if names else None
    return bool(found and list(names) == [f"{found[1]}{int(found[2]) + k}" for k in range(len(names))])


def numbered_groups(names: Sequence[str]) -> dict[str, list[int]]:
    """The columns whose names differ only in their last number, under a pattern such as friend*."""
    groups: dict[str, list[int]] = {}
    for k, name in enumerate(() if are_placeholders([name for name in names if name]) else names):
        if (found := re.fullmatch(r"(.*\D|)\d+(\D*)", name[:200])) and plain(found[1] + found[2]):
            groups.setdefault(f"{found[1]}*{found[2]}".casefold(), []).append(k)
    return {pattern: columns for pattern, columns in groups.items() if len(columns) > 1}


def column_names(header: Sequence[str], width: int) -> list[str]:
    """One for each column, and empty where the header has nothing to say about it."""
    names = ["" if is_index_heading(name) else name for name in header]
    return [*names, *[""] * (width - len(names))]


def fits_pattern(name: str, pattern: str) -> bool:
    """In the pattern, * stands for a number and the punctuation before it, for a box, or for nothing."""
    if (box := checkbox(name)) and f"{box.question}*".casefold() == pattern.casefold():
        return True
    parts = map(re.escape, pattern.casefold().split("*"))
    return re.fullmatch(r"(?:[\W_]*\d+)?".join(parts), name.casefold()) is not None


def may_be_from_qualtrics(names: Sequence[str]) -> bool:
    return any(re.match(r"Q\d", name) or plain(name) in QUALTRICS_HEADINGS for name in names)


def extra_header_rows(names: Sequence[str], rows: Sequence[Sequence[str]]) -> int:
    """Below its header, Qualtrics puts a row of the questions' text, and in CSV a row of import ids."""
    for count, row in enumerate(rows[:2], 1):
        if any(text.startswith('{"ImportId":') for text in row):
            return count
    labels = zip(names, rows[0] if rows else (), strict=False)
    return int(
        any(plain(name) == plain(label) and plain(name) in QUALTRICS_HEADINGS for name, label in labels)
    )
