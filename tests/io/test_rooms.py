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
# Each room imports only from those before it. The options and the table of formats are open to all.
ROOMS = ["storage", "edges", "tables", "formats", "memory"]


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
    assert used <= {*ROOMS[: ROOMS.index(room) + 1], "account", "options"}


def test_each_format_is_one_file_and_one_row():
    files = {name.rpartition(".")[2] for name in MODULES if name.startswith("raymotif.io.formats.")}
    assert files - {"table", "detection", "lines", "parts", "xml_walk"} == {
        kind.module for kind in FORMATS.values()
    }
    for kind in FORMATS.values():
        verbs = ["read", *["write"] * bool(kind.outputs), *["open"] * kind.columnar]
        assert all(callable(kind.function(verb)) for verb in verbs)
