"""The formats, one a row. Every command imports this, so a format's own module is loaded only on use."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from typing import Any, NamedTuple

MATRIX_MARKET_BANNER = rb"(?i)\s*%+[ \t]*MatrixMarket[ \t]+matrix[ \t]+(\w+)[ \t]+(\w+)[ \t]*([\w-]*)"
_COMMENTS = rb"(?i)(?:\s++|[#%][^\r\n]*+)*+"
NETWORKX_ROWS = rb"(?s:.{0,4096}?)(?<![^\r\n])[^#%\s,;]+[ \t,;][^\s,;]+[ \t,;]\{(?:'[^\n]*)?\}(?![^\r\n])"
# At least two blocks, and only neighbours that could not be a row of an edge list of numbers.
_LGL = (
    rb"\s*(?:# \S+\s*?[\r\n]++(?:(?:[^\s#,;|]++|[^\s#,;|\d][^\s,;|]*+ [\d.e+-]++)(?:[\r\n]++|\Z))*+){2,}+\Z"
)
_PAJEK_SECTION = rb"\*(?:vertices|network|partition|vector|permutation|cluster|hierarchy)(?!\S)"
# NetworkX's own banner, or lines such as "a: b c" from first to last.
_ADJACENCY_LIST = rb"#[^\n]*\n# GMT |(?:[^\s:,;#]++:(?:[ \t][^\r\n:]*+)?(?:[\r\n]++|\Z)){2,}+\Z"


class Format(NamedTuple):
    """The module `formats/NAME.py` has `read_NAME`, and `write_NAME` if the format can be written."""

    module: str
    opening: bytes | None = None  # a pattern for how a file starts
    extensions: tuple[str, ...] = ()  # only those that no edge list goes by: many a .net file is one
    binary: bool = False
    columnar: bool = False  # its module has `open_NAME`, which gives the typed columns that `read_NAME` takes
    fallback_encoding: str | None = None
    outputs: Mapping[str, Mapping[str, str]] = {}  # the extensions that it writes, with the writer's options
    forbidden: str | None = None  # a pattern for the characters that it cannot hold in an id or a value
    attribute_names: str | None = None  # a pattern for the names that it allows, if it holds attributes
    escapes: bool = False  # whether spreadsheets open it, so that ids which look like formulas are escaped

    def function(self, verb: str) -> Any:
        return getattr(import_module(f"{__package__}.{self.module}"), f"{verb}_{self.module}")


DELIMITED = Format(
    "delimited",
    outputs={".csv": {"delimiter": ","}, ".tsv": {"delimiter": "\t"}},
    forbidden=r"\x00",
    escapes=True,
)
# By the name that --format takes. The first opening that matches decides.
FORMATS = {
    "edges": DELIMITED,
    "matrix": DELIMITED,
    "parquet": Format("parquet", rb"PAR1\x15", (".parquet",), True, True, outputs={".parquet": {}}),
    "arrow": Format("arrow", rb"ARROW1\0|\xff\xff\xff\xff", binary=True, columnar=True),
    "xlsx": Format("workbook", rb"PK\x03\x04", (".xlsx",), binary=True),
    "gexf": Format("gexf", rb"(?is)\s*+(?:(?><!--.*?-->|<[?!][^>]*+>)\s*+){0,4}<(?:\w+:)?gexf", (".gexf",)),
    "graphml": Format(
        "graphml",
        rb"(?i)\s*<(?:\?xml|!--|!doctype|(?:\w+:)?graphml|html)",
        (".graphml",),
        outputs={".graphml": {}},
        forbidden=r"[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]",
        attribute_names=r"(?s).+",
    ),
    "gml": Format(
        "gml",
        _COMMENTS + rb'(?:\w++\s++(?:"[^"]*+"|[\d.]++)\s++){0,5}graph\s*\[',
        (".gml",),
        fallback_encoding="latin-1",
        outputs={".gml": {}},
        attribute_names=r"(?!(?i:id|label)$)[A-Za-z][A-Za-z0-9_]*",
    ),
    "mtx": Format("matrix_market", MATRIX_MARKET_BANNER, (".mtx",), outputs={".mtx": {}}),
    "pajek": Format("pajek", _COMMENTS + _PAJEK_SECTION, (".paj",)),
    "networkx": Format("networkx_edges", NETWORKX_ROWS),
    "dl": Format("ucinet", rb"(?i)\s*dl[\s,]++(?:n[rcm]?\s*[=\s]\s*\d|format\b)", (".dl",)),
    "sif": Format("sif", None, (".sif",)),
    "lgl": Format("lgl", _LGL, (".lgl",)),
    "adjlist": Format("adjacency_list", _ADJACENCY_LIST, (".adjlist",)),
}
OUTPUTS = {extension: kind for kind in FORMATS.values() for extension in kind.outputs}
