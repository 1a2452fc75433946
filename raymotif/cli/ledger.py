"""`raymotif ledger init` and `raymotif ledger show`."""

from typing import Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.display import as_json_text, show
from raymotif.cli.flags import argument, option
from raymotif.cli.group import Commands

ledger = typer.Typer(
    cls=Commands, no_args_is_help=True, help="Keep a limit on what each dataset may ever spend."
)

_PURPOSE = {"label": "Label", "output": "Output", "protected_unit": "Protected"}

File = Annotated[str, argument("The ledger, on a disk with working file locks.", "FILE")]


@ledger.command()
def init(
    file: File,
    dataset: Annotated[str, option("NAME", "The name that releases will charge.")],
    epsilon: Annotated[float, option("E", "The most ε for all its releases together.")],
    delta: Annotated[float, option("D", "The most δ. Only --method paper needs any.")] = 0,
) -> None:
    """Add a dataset and its limit to a new or existing ledger."""
    from raymotif.api import ledger_init
    from raymotif.stored.ledger import amounts

    ledger_init(file, dataset, epsilon, delta)
    limit = amounts({"epsilon": epsilon, "delta": delta})
    show(f"Added {dataset} to {file}, with a limit of {limit}.")


@ledger.command("show")
def show_balances(file: File, as_json: flags.Json = False) -> None:
    """Show each dataset's limit, its charges, and what remains."""
    from raymotif.stored.ledger import amounts, balances

    shown = balances(file)
    if as_json:
        show(as_json_text(shown))
        return
    for balance in shown["datasets"]:
        lines = [balance["dataset"]]
        lines += [
            f"  {part.capitalize():10} {amounts(balance[part])}" for part in ("limit", "spent", "remaining")
        ]
        for charge in balance["charges"]:
            seeded = "" if charge["private"] else ", seeded and NOT private"
            lines.append(f"  {charge['day']} {amounts(charge)} by {charge['method']}{seeded}")
            lines += [f"    {name:10} {charge[key]}" for key, name in _PURPOSE.items() if charge.get(key)]
        show("\n".join(lines))
