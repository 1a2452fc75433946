"""How a flag is declared, and the flags that several commands share."""

from typing import Annotated, Any

import typer

# The panels of the help.
METHOD, BUDGET = "Method", "Budget"


def argument(text: str, placeholder: str | None = None) -> Any:
    return typer.Argument(metavar=placeholder, help=text)


def option(placeholder: str | None, text: str, panel: str | None = None, name: str | None = None) -> Any:
    """A flag that takes a value. Without a `name`, it is named after its parameter."""
    names = [name] if name else []
    return typer.Option(*names, metavar=placeholder, help=text, rich_help_panel=panel)


def switch(name: str, text: str, panel: str | None = None) -> Any:
    return option(None, text, panel, name)


Graph = Annotated[str, argument("The graph: a path or a URI.")]
Epsilon = Annotated[float, option("E", "The privacy budget. Smaller is more private and less accurate.")]
Output = Annotated[str, option("FILE", "Where to write: .csv, .tsv, .parquet, .graphml, .gml or .mtx.")]
Force = Annotated[bool, switch("--force", "Overwrite existing files.")]
Quiet = Annotated[bool, switch("--quiet", "Show only notices, warnings and errors.")]
Json = Annotated[bool, switch("--json", "Print JSON for scripts.")]
NoEscape = Annotated[bool, switch("--no-escape", "Write ids such as =1+1 as they are, also in CSV and TSV.")]
Sets = Annotated[list[str] | None, option("FILE", "A set, one id a line. Repeat for more.", name="--set")]
Labels = Annotated[
    str | None, option("FILE", "A vertex,label file or OUT.vertices.csv: a set for each label.")
]
Ledger = Annotated[str | None, option("FILE", "Charge this ledger, and refuse to overdraw it.", BUDGET)]
Dataset = Annotated[str | None, option("NAME", "The dataset to charge in the ledger.", BUDGET)]
Label = Annotated[str | None, option("TEXT", "What this charge is for, in the ledger.", BUDGET)]
_RAY_HELP = "Where to run. By default in the job's cluster, else on a Ray of its own on this machine."
Ray = Annotated[str | None, option("local|off|ADDRESS", _RAY_HELP)]
MethodName = Annotated[str, option("guided|paper|laplace|rr", "How to make the graph.", METHOD)]
MotifName = Annotated[str, option("triangle|wedge|edge", "The motif whose cuts are kept.", METHOD)]
Focus = Annotated[
    str, option("balanced|triangles|communities", "What guided keeps best in a large graph.", METHOD)
]
Delta = Annotated[float | None, option("D", "The δ of paper. Default: 1e-6.", METHOD)]
Repetitions = Annotated[int | None, option("L", "Repetitions, which run side by side. Default: 4.", METHOD)]
Steps = Annotated[int | None, option("T", "Descent steps in each repetition.", METHOD)]
Edges = Annotated[
    int | None, option("M", "Edges in the output of guided. Default: the estimated count.", METHOD)
]
UnweightedOutput = Annotated[
    bool,
    switch("--unweighted-output", "Have guided write a plain 0/1 graph, which is less accurate.", METHOD),
]
InsecureSeed = Annotated[
    int | None, option("N", "Repeatable noise for tests. The result is NOT private.", METHOD)
]
