"""The edge lists of NetworkX, in which each row ends with a dictionary of attributes."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weight_attributes import attribute_weights
from raymotif.io.tables.text import read_text_table

_ROW = re.compile(rb"(?<![^\r\n])([^#%\r\n][^\r\n]*?)[ \t,;](\{(?:'[^\r\n]*)?\})[ \t]*(?![^\r\n])")
# Python's own parser would refuse values such as np.float64(2.0).
_ITEM = re.compile(r"""'([^']*)': (?:np\.\w+\()?(?:'([^']*)'|"([^"]*)"|(\{[^}]*\}|[^,)}]*))""")


def read_networkx_edges(text: bytes, account: Account) -> RawEdges:
    attributes: list[dict[str, str]] = []
    parsed = lru_cache(2**12)(_attributes)

    def ends(row: re.Match[bytes]) -> bytes:
        attributes.append(parsed(row[2]))
        return row[1]

    bare = replace(account.options, weighted=False, weight_column=None)
    raw = read_text_table(_ROW.sub(ends, text), replace(account, options=bare))
    account.read_as["format"] = "NetworkX edge list"
    if len(attributes) != len(raw.first):
        raise InputError("Only some of its rows end with attributes in { }. Give the others an empty {}.")
    return replace(raw, weights=attribute_weights(attributes, raw.place, account))


def _attributes(dictionary: bytes) -> dict[str, str]:
    return {name: "".join(value) for name, *value in _ITEM.findall(dictionary.decode())}
