"""What the benchmarks share: the reference graphs, an independent cut error, and Markdown tables."""

from __future__ import annotations

import argparse
import runpy
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from raymotif.io import LabelledGraph, read_graph


class Reference:
    """A folder with the graphs as graphs/NAME.csv, and the scorer as tools/cut_error.py."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self._cut_error = runpy.run_path(str(self._file("tools/cut_error.py")))["cut_error"]

    def path(self, name: str) -> Path:
        return self._file(f"graphs/{name}.csv")

    def graph(self, name: str) -> LabelledGraph:
        return read_graph(self.path(name)).graph

    def cut_error(self, name: str, released: LabelledGraph) -> float:
        """The triangle cut error of a release of the graph `name`, by code that raymotif has no part in."""
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, "released.csv")
            released.write(file, escape=False)
            return self._cut_error(str(self.path(name)), str(file))

    def _file(self, relative: str) -> Path:
        if not (file := self.folder / relative).is_file():
            raise SystemExit(f"{file} is missing. Name the folder of reference data with --shared DIR.")
        return file


def parser_with_shared(description: str | None) -> argparse.ArgumentParser:
    """A parser whose `shared` argument arrives as a `Reference`."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--shared",
        metavar="DIR",
        type=Reference,
        default=str(Path(__file__).resolve().parents[2] / "shared"),
        help="the folder of reference data (default: ../shared)",
    )
    return parser


def print_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is made. Floats get three significant digits."""
    print(_line(header), "|---" * len(header) + "|", sep="\n", flush=True)
    for row in rows:
        print(_line(row), flush=True)
    print()


def _line(cells: Sequence[object]) -> str:
    return "| " + " | ".join(map(_cell, cells)) + " |"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)
