"""The modules of io/ import each other in one direction, and the table of formats is complete."""

import ast
from graphlib import TopologicalSorter

import pytest

from raymotif.io.formats.table import FORMATS
from tests.support import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "raymotif/io").rglob("*.py")
}
# Each room imports only from those before it. The notes and the schema are open to all.
ROOMS = ["storage", "tables", "edges", "formats", "parse", "sniff", "lint"]


def imported_by(module):
    """Also inside functions and under TYPE_CHECKING, where a circle can hide."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in MODULES else node.module for name in names}
    return found & MODULES.keys()


def test_there_is_no_import_circle():
    order = list(TopologicalSorter({module: imported_by(module) for module in MODULES}).static_order())
    assert order.index("raymotif.io.write") < order.index("raymotif.io.labelled")


@pytest.mark.parametrize("room", ROOMS)
def test_a_room_imports_only_from_below(room):
    inside = [module for module in MODULES if module.startswith(f"raymotif.io.{room}")]
    used = {name.split(".")[2] for module in inside for name in imported_by(module)}
    assert used <= {
        *ROOMS[: ROOMS.index(room) + 1],
        "notes",
        "schema",
        *["options"] * (room in ("sniff", "lint")),
    }


def test_each_format_has_its_functions():
    for kind in FORMATS.values():
        is_table = kind.columnar or kind.name in ("delimited", "xlsx", "networkx")
        verbs = [*["read"] * (not is_table), *["write"] * bool(kind.outputs), *["open"] * kind.columnar]
        assert all(callable(kind.function(verb)) for verb in verbs)
