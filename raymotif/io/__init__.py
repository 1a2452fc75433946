"""Reading and writing graphs. Names resolve on first use, so that `raymotif --help` stays quick."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from raymotif.io.options import ReadOptions
from raymotif.io.schema import Schema

if TYPE_CHECKING:
    from raymotif.io.inspection import Inspection, inspect
    from raymotif.io.labelled import LabelledGraph
    from raymotif.io.read import Reading, read_graph
    from raymotif.io.tables.escaping import escape_ids, quote_ids
    from raymotif.io.vertex_list import read_id_list
    from raymotif.io.write import check_output, needs_escape
else:
    _HOMES = {
        "tables.escaping": ("escape_ids", "quote_ids"),
        "inspection": ("Inspection", "inspect"),
        "labelled": ("LabelledGraph",),
        "read": ("Reading", "read_graph"),
        "vertex_list": ("read_id_list",),
        "write": ("check_output", "needs_escape"),
    }

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Inspection",
    "LabelledGraph",
    "ReadOptions",
    "Reading",
    "Schema",
    "check_output",
    "escape_ids",
    "inspect",
    "needs_escape",
    "quote_ids",
    "read_graph",
    "read_id_list",
]
