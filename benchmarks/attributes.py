"""What public attributes do for a release. Each graph needs a table, graphs/NAME.vertices.csv."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

import raymotif
from benchmarks.scoring import Reference, mean_and_spread, parser_with_shared, print_table
from raymotif.analysis.group_mixing import assortativity

_NOISE, _NOISE_VALUES = "noise", 8


def roster_of(graph: Path) -> pa.Table:
    """With one more column, of pure noise."""
    if not (file := graph.with_suffix(".vertices.csv")).is_file():
        raise SystemExit(
            f"{file} is missing. Give --shared a folder that has it: such tables are not fetched."
        )
    roster = pyarrow.csv.read_csv(file)
    return roster.append_column(_NOISE, [np.random.default_rng(0).integers(_NOISE_VALUES, size=len(roster))])


def rows(reference: Reference, cases: list[str], seeds: range) -> Iterator[list[object]]:
    for name, epsilon, declared in (case.split(":") for case in cases):
        roster = roster_of(path := reference.path(name))
        graph = raymotif.inspect(path, vertices=roster, attributes=roster.column_names[1:]).graph
        options = {"vertices": roster, "attributes": declared or None, "ray": "off"}
        with warnings.catch_warnings(action="ignore"):
            made = [raymotif.release(path, float(epsilon), insecure_seed=k, **options).graph for k in seeds]
        kept = (
            f"{one.name} {assortativity(graph, one.codes):.3f} → "
            f"{np.mean([assortativity(release, one.codes) for release in made]):.3f}"
            for one in graph.attributes
            if one.name != _NOISE
        )
        errors = np.array([reference.cut_error(name, release) for release in made])
        yield [name, epsilon, declared or "none", mean_and_spread(errors), "; ".join(kept)]


def main() -> None:
    everything = {
        "primary-school": "class,gender",
        **dict.fromkeys(["johns-hopkins", "cornell"], "gender,dorm,year"),
    }
    usual = [f"{name}:{epsilon}:{columns}" for name, columns in everything.items() for epsilon in (1, 0.5)]
    usual += ["johns-hopkins:0.5:", *(f"johns-hopkins:1:{columns}" for columns in ("", "dorm,year", _NOISE))]
    parser = parser_with_shared(__doc__)
    parser.add_argument("--cases", nargs="+", default=usual, metavar="GRAPH:EPSILON:COLUMNS")
    parser.add_argument("--seed", type=int, default=1000, help="the first")
    parser.add_argument("--seeds", type=int, default=1)
    given = parser.parse_args()
    header = ["Graph", "ε", "Declared", "Cut error", "Assortativity, original → release"]
    print_table(header, rows(given.shared, given.cases, range(given.seed, given.seed + given.seeds)))


if __name__ == "__main__":
    main()
