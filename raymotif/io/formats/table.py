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
    """Its module has `write_NAME` if it can be written, and `read_NAME` unless it is read as a table."""

    name: str  # in a schema
    title: str
    module: str
    opening: bytes | None = None  # a pattern for how a file starts
    extensions: tuple[str, ...] = ()  # only those that no edge list goes by: many a .net file is one
    binary: bool = False
    columnar: bool = False  # its module has `open_NAME`, which gives its typed columns
    by_lines: bool = True  # whether the limit on the length of a line applies
    fallback_encoding: str | None = None
    outputs: Mapping[str, Mapping[str, str]] = {}  # the extensions that it writes, with the writer's options
    forbidden: str | None = None  # a pattern for the characters that it cannot hold in an id or a value
    attribute_names: str | None = None  # a pattern for the names that it allows, if it holds attributes
    escapes: bool = False  # whether spreadsheets open it, so that ids which look like formulas are escaped

    def function(self, verb: str) -> Any:
        return getattr(import_module(f"{__package__}.{self.module}"), f"{verb}_{self.name}")


_GEXF = rb"(?is)\s*+(?:(?><!--.*?-->|<[?!][^>]*+>)\s*+){0,4}<(?:\w+:)?gexf"
_UCINET = rb"(?i)\s*dl[\s,]++(?:n[rcm]?\s*[=\s]\s*\d|format\b)"
DELIMITED = Format(
    "delimited",
    "",
    "delimited",
    outputs={".csv": {"delimiter": ","}, ".tsv": {"delimiter": "\t"}},
    forbidden=r"\x00",
    escapes=True,
)
# By the name that --format takes. The first opening that matches decides.
FORMATS = {
    "edges": DELIMITED,
    "matrix": DELIMITED,
    "parquet": Format(
        "parquet",
        "Parquet",
        "columnar",
        rb"PAR1\x15",
        (".parquet",),
        binary=True,
        columnar=True,
        outputs={".parquet": {}},
    ),
    "arrow": Format("arrow", "Arrow", "columnar", rb"ARROW1\0|\xff\xff\xff\xff", binary=True, columnar=True),
    "xlsx": Format("xlsx", "xlsx", "workbook", rb"PK\x03\x04", (".xlsx",), binary=True),
    "gexf": Format("gexf", "GEXF", "gexf", _GEXF, (".gexf",), by_lines=False),
    "graphml": Format(
        "graphml",
        "GraphML",
        "graphml",
        rb"(?i)\s*<(?:\?xml|!--|!doctype|(?:\w+:)?graphml|html)",
        (".graphml",),
        by_lines=False,
        outputs={".graphml": {}},
        forbidden=r"[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]",
        attribute_names=r"(?s).+",
    ),
    "gml": Format(
        "gml",
        "GML",
        "gml",
        _COMMENTS + rb'(?:\w++\s++(?:"[^"]*+"|[\d.]++)\s++){0,5}graph\s*\[',
        (".gml",),
        by_lines=False,
        fallback_encoding="latin-1",
        outputs={".gml": {}},
        attribute_names=r"(?!(?i:id|label)$)[A-Za-z][A-Za-z0-9_]*",
    ),
    "mtx": Format(
        "mtx", "Matrix Market", "matrix_market", MATRIX_MARKET_BANNER, (".mtx",), outputs={".mtx": {}}
    ),
    "pajek": Format("pajek", "Pajek", "pajek", _COMMENTS + _PAJEK_SECTION, (".paj",)),
    "networkx": Format("networkx", "NetworkX edge list", "delimited", NETWORKX_ROWS),
    "dl": Format("dl", "UCINET DL", "ucinet", _UCINET, (".dl",)),
    "sif": Format("sif", "SIF", "neighbour_lists", None, (".sif",)),
    "lgl": Format("lgl", "LGL", "neighbour_lists", _LGL, (".lgl",)),
    "adjlist": Format("adjlist", "adjacency list", "neighbour_lists", _ADJACENCY_LIST, (".adjlist",)),
}
OUTPUTS = {extension: kind for kind in FORMATS.values() for extension in kind.outputs}
