"""What the benchmarks share: where their graphs come from, the cut error, and Markdown tables."""

from __future__ import annotations

import argparse
import json
import os
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import raymotif
from benchmarks.catalogue import CATALOGUE
from benchmarks.fetching import FetchError, fetch
from benchmarks.graph_files import LABELS, save_graph, stand_in
from raymotif.io import LabelledGraph, read_graph

_BESIDE_THE_CLONE = Path(__file__).resolve().parents[2] / "shared"
_SCORER, _STRUCTURE = "tools/cut_error.py", "tools/structure.py"


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "raymotif")


@dataclass
class Reference:
    """Finds a graph in the folder, or else in the cache, at its publisher, or by generating a stand-in.

    The folder has the graphs as graphs/NAME.csv, and may have an independent scorer. Ask for a graph's
    `path` before sending this to another process, and both will use the same file.
    """

    folder: Path | None = None
    may_fetch: bool = False
    only_generated: bool = False
    _found: dict[str, Path] = field(default_factory=dict, repr=False)

    def path(self, name: str) -> Path:
        """Of a graph, or as NAME.labels of the labels of its vertices."""
        graph = name.removesuffix(LABELS)
        if graph not in self._found:
            self._found[graph] = self._find(graph)
        if not (file := self._found[graph].with_name(f"{name}.csv")).is_file():
            raise SystemExit(f"{file} is missing. Give --shared a folder that has it, or give --generated.")
        return file

    def graph(self, name: str) -> LabelledGraph:
        return read_graph(self.path(name)).graph

    def title(self, name: str) -> str:
        """What a table must call the graph, so that a stand-in never passes for the real one."""
        return f"generated, the size of {name}" if self.path(name) == _generated_path(name) else name

    @property
    def independent(self) -> bool:
        """Whether `cut_error` is by code that raymotif has no part in."""
        return self.folder is not None and (self.folder / _SCORER).is_file()

    def cut_error(self, name: str, released: LabelledGraph) -> float:
        """The triangle cut error of a release of the graph `name`."""
        if not self.independent:
            return raymotif.evaluate(self.path(name), released).cut_error
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, "released.csv")
            released.write(file, escape=False)
            return runpy.run_path(str(self.folder / _SCORER))["cut_error"](str(self.path(name)), str(file))

    def scores(self, name: str, released: LabelledGraph) -> dict[str, float]:
        """The `cut_error`, `communities_kept` and `degree_error`, by independent code where there is some."""
        if self.folder is None or not (self.folder / _STRUCTURE).is_file() or not find_spec("igraph"):
            own = raymotif.evaluate(self.path(name), released).to_dict()
            figures = own["communities_kept"], own["degree_error"]
            cut_error = self.cut_error(name, released) if self.independent else own["cut_error"]
        else:
            with tempfile.TemporaryDirectory() as scratch:
                released.write(file := Path(scratch, "released.csv"), escape=False)
                command = [sys.executable, "-B", self.folder / _STRUCTURE, self.path(name), file]
                theirs = json.loads(subprocess.check_output(command))
            figures, cut_error = (theirs["communities"], theirs["degrees"]), self.cut_error(name, released)
        return {"cut_error": cut_error, "communities_kept": figures[0], "degree_error": figures[1]}

    def _find(self, name: str) -> Path:
        cached = cache_folder() / "graphs" / f"{name}.csv"
        places = [self.folder / "graphs" / f"{name}.csv"] if self.folder else []
        for file in [] if self.only_generated else [*places, cached]:
            if file.is_file():
                return file
        if name not in CATALOGUE:
            raise SystemExit(
                f"There is no graph {name!r}. Put it in the --shared folder as graphs/{name}.csv, or choose "
                f"one of: {', '.join(CATALOGUE)}."
            )
        published, downloads = CATALOGUE[name], cache_folder() / "downloads"
        if self.may_fetch:
            try:
                fetch(published, cached, downloads)
            except FetchError as error:
                _note(
                    f"{name} was not fetched, so a generated graph stands in for it. The cause: {error}. "
                    f"If you can get the file another way, save it as {downloads / published.file_name}."
                )
            else:
                _note(f"Fetched {name} into {cached.parent}. Credit: {published.credit}.")
                return cached
        elif not self.only_generated:
            _note(f"{name} is not on this machine, so a generated graph stands in for it. --fetch gets it.")
        save_graph(*stand_in(published), _generated_path(name))
        return _generated_path(name)


def _generated_path(name: str) -> Path:
    return cache_folder() / "generated" / f"{name}.csv"


def _note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class _Parser(argparse.ArgumentParser):
    def parse_args(self, *given: Any) -> argparse.Namespace:
        arguments = super().parse_args(*given)
        if arguments.shared and not (arguments.shared / "graphs").is_dir():
            self.error(f"{arguments.shared} has no folder graphs. Check --shared, or leave it out.")
        folder = arguments.shared or (_BESIDE_THE_CLONE if (_BESIDE_THE_CLONE / "graphs").is_dir() else None)
        arguments.shared = Reference(folder, arguments.fetch, arguments.generated)
        if not arguments.shared.independent:
            _note("There is no independent scorer, so cut errors are by raymotif's own `evaluate`.")
        return arguments


def parser_with_shared(description: str | None) -> argparse.ArgumentParser:
    """A parser whose `shared` argument arrives as a `Reference`."""
    parser = _Parser(description=description)
    parser.add_argument(
        "--shared",
        metavar="DIR",
        type=Path,
        help=f"a folder with graphs/NAME.csv, and perhaps {_SCORER} (default: ../shared, if it is there)",
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--fetch", action="store_true", help="download missing graphs from their publishers")
    source.add_argument("--generated", action="store_true", help="use generated graphs for all of them")
    return parser


def print_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is made. Floats get three significant digits."""
    print(_line(header), "|---" * len(header) + "|", sep="\n", flush=True)
    for row in rows:
        print(_line(row), flush=True)
    print()


def mean_and_spread(errors: np.ndarray) -> str:
    digits = 4 if 0 < errors.mean() < 0.05 else 3
    return f"{errors.mean():.{digits}f}" + (f" ± {errors.std(ddof=1):.{digits}f}" if len(errors) > 1 else "")


def _line(cells: Sequence[object]) -> str:
    return "| " + " | ".join(map(_cell, cells)) + " |"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)
