"""Reading and writing graphs. Names resolve on first use, so that `raymotif --help` stays quick."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from raymotif.io.options import ReadOptions

if TYPE_CHECKING:
    from raymotif.io.escaping import escape_ids, quote_ids
    from raymotif.io.inspection import Inspection, inspect
    from raymotif.io.labelled import LabelledGraph
    from raymotif.io.reading import Reading, read_graph
    from raymotif.io.vertices import read_id_list
    from raymotif.io.writing import check_output, needs_escape
else:
    _HOMES = {
        "escaping": ("escape_ids", "quote_ids"),
        "inspection": ("Inspection", "inspect"),
        "labelled": ("LabelledGraph",),
        "reading": ("Reading", "read_graph"),
        "vertices": ("read_id_list",),
        "writing": ("check_output", "needs_escape"),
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
    "check_output",
    "escape_ids",
    "inspect",
    "needs_escape",
    "quote_ids",
    "read_graph",
    "read_id_list",
]
