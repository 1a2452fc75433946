"""`raymotif statement`."""

from typing import Annotated

import typer

from raymotif.cli.display import say


def statement(
    receipt: Annotated[str, typer.Argument(metavar="RECEIPT", help="A release's OUT.receipt.json.")],
) -> None:
    """Print in plain words, as Markdown, what a release protects: for an ethics board or a repository."""
    from raymotif.releasing.statement import statement

    say(statement(receipt).rstrip("\n"), result=True)
