"""The long privacy audit, with the secure noise that real releases use."""

from __future__ import annotations

import argparse
from collections.abc import Iterator

from benchmarks.auditing import CONFIDENCE, MEASUREMENTS, PLANTED_FAULTS, WHOLE_RELEASES, Audit
from benchmarks.scoring import print_table

_EPSILON = 1.0
_MORE_FOR_A_MEASUREMENT = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=2000, help="releases of each of the two graphs")
    releases = parser.parse_args().trials

    def row(audit: Audit) -> list[object]:
        trials = releases * (_MORE_FOR_A_MEASUREMENT if audit in MEASUREMENTS else 1)
        bound = audit.lower_bound(_EPSILON, trials, seeded=False)
        return [audit.subject, audit.neighbours.name, trials, f"{bound:.2f}"]

    def faulty_rows() -> Iterator[list[object]]:
        for fault, audit in PLANTED_FAULTS:
            with fault():
                yield [fault.__name__.replace("_", " "), *row(audit)]

    header = ["Audited", "Neighbours", "Trials a graph", f"ε is at least ({CONFIDENCE:.0%})"]
    print(f"The promise is ε = {_EPSILON:g}.\n")
    print_table(header, map(row, [*WHOLE_RELEASES, *MEASUREMENTS]))
    print_table(["Planted fault", *header], faulty_rows())


if __name__ == "__main__":
    main()
