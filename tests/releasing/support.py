"""Looking at what a release left, and writing manifests."""

import json
from pathlib import Path

import raymotif

# Options that keep `guided` brief.
QUICK = {"repetitions": 2, "steps": 2}
CHARGED = {"ledger": "ledger.db", "dataset": "graph"}


def charges(dataset="graph", ledger="ledger.db"):
    balance = next(item for item in raymotif.ledger_show(ledger)["datasets"] if item["dataset"] == dataset)
    return [charge["epsilon"] for charge in balance["charges"]]


def receipt_of(output):
    return json.loads(Path(f"{output}.receipt.json").read_text())


def contents(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def write_manifest(*releases, path="batch.toml", ledger="ledger.db", **defaults):
    """Each release is of graph.csv at ε = 2, unless it says otherwise."""

    def table(title, values):
        return [
            title,
            *(f"{key} = {json.dumps(value)}" for key, value in values.items() if value is not None),
        ]

    lines = table("", {"ledger": ledger})
    lines += table("[defaults]", {"epsilon": 2, "dataset": "graph", "input": "graph.csv", **defaults})
    for release in releases:
        lines += table("[[release]]", release)
    Path(path).write_text("\n".join(lines) + "\n")
    return path
