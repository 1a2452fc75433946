"""Flags that several commands share."""

from typing import Annotated, Any

import typer


def method_flag(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="Method")


def budget_flag(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="Budget")


Graph = Annotated[str, typer.Argument(help="The graph: a path or a URI.")]
Epsilon = Annotated[
    float, typer.Option(metavar="E", help="The privacy budget. Smaller is more private and less accurate.")
]
Output = Annotated[
    str, typer.Option(metavar="FILE", help="Where to write: .csv, .tsv, .parquet, .graphml, .gml or .mtx.")
]
Force = Annotated[bool, typer.Option("--force", help="Overwrite existing files.")]
Quiet = Annotated[bool, typer.Option("--quiet", help="Show only notices, warnings and errors.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON for scripts.")]
NoEscape = Annotated[
    bool, typer.Option("--no-escape", help="Write ids such as =1+1 as they are, also in CSV and TSV.")
]
Sets = Annotated[
    list[str] | None, typer.Option("--set", metavar="FILE", help="A set, one id a line. Repeat for more.")
]
Labels = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="A vertex,label file or OUT.vertices.csv: a set for each label."),
]
Ledger = Annotated[str | None, budget_flag("FILE", "Charge this ledger, and refuse to overdraw it.")]
Dataset = Annotated[str | None, budget_flag("NAME", "The dataset to charge in the ledger.")]
Label = Annotated[str | None, budget_flag("TEXT", "What this charge is for, in the ledger.", "--label")]
Ray = Annotated[
    str | None,
    typer.Option(
        "--ray",
        metavar="local|off|ADDRESS",
        help="Where to run. By default in the job's cluster, else on a Ray of its own on this machine.",
    ),
]
MethodName = Annotated[str, method_flag("guided|paper|laplace|rr", "How to make the graph.", "--method")]
MotifName = Annotated[str, method_flag("triangle|wedge|edge", "The motif whose cuts are kept.", "--motif")]
Focus = Annotated[
    str,
    method_flag("balanced|triangles|communities", "What guided keeps best in a large graph.", "--focus"),
]
Delta = Annotated[float | None, method_flag("D", "The δ of paper. Default: 1e-6.")]
Repetitions = Annotated[int | None, method_flag("L", "Repetitions, which run side by side. Default: 4.")]
Steps = Annotated[int | None, method_flag("T", "Descent steps in each repetition.")]
Edges = Annotated[
    int | None, method_flag("M", "Edges in the output of guided. Default: the estimated count.")
]
UnweightedOutput = Annotated[
    bool,
    method_flag(None, "Have guided write a plain 0/1 graph, which is less accurate.", "--unweighted-output"),
]
InsecureSeed = Annotated[
    int | None, method_flag("N", "Repeatable noise for tests. The result is NOT private.")
]
