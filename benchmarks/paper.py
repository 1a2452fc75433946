"""The triangle cut error of `paper` beside the other methods, from ε = 1 to 256, with default settings."""

from __future__ import annotations

import statistics
import warnings

import raymotif
from benchmarks.scoring import parser_with_shared, print_table
from raymotif.errors import PrivacyWarning

METHODS = ("paper", "laplace", "rr", "guided")


def main() -> None:
    parser = parser_with_shared(__doc__)
    parser.add_argument("--graph", default="jazz", help="an unweighted reference graph (default: jazz)")
    parser.add_argument("--runs", type=int, default=1, help="report the median of this many (default: 1)")
    parser.add_argument("--epsilons", type=float, nargs="+", default=[1, 4, 16, 64, 256], metavar="E")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    arguments = parser.parse_args()
    reference, name = arguments.shared, arguments.graph
    warnings.simplefilter("ignore", PrivacyWarning)

    def error(method: str, epsilon: float) -> float:
        release = raymotif.release(reference.path(name), epsilon, method=method, ray="off")
        return reference.cut_error(name, release.graph)

    def row(epsilon: float) -> list[object]:
        errors = ([error(method, epsilon) for _ in range(arguments.runs)] for method in arguments.methods)
        return [f"{epsilon:g}", *(f"{statistics.median(runs):.3f}" for runs in errors)]

    print(f"Cut error ({reference.title(name)}), the median of {arguments.runs}:\n")
    print_table(["ε", *(f"`{method}`" for method in arguments.methods)], map(row, arguments.epsilons))


if __name__ == "__main__":
    main()
