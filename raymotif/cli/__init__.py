"""The `raymotif` command: argument parsing and display, nothing else."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from raymotif import __version__
from raymotif.cli.analyses import communities, cut, evaluate, plan, sparsify
from raymotif.cli.batch import batch
from raymotif.cli.display import say, spell_what_cannot_be_shown
from raymotif.cli.group import Commands
from raymotif.cli.inspect import inspect
from raymotif.cli.ledger import ledger
from raymotif.cli.query import query
from raymotif.cli.releases import release, resample, statement
from raymotif.errors import RaymotifError

# Typer's own tracebacks can show local variables, and those hold the private graph.
app = typer.Typer(cls=Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"raymotif {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Turn a private graph into a synthetic one that keeps its motif cuts, with edge-level privacy."""


_COMMANDS = release, resample, batch, query, statement, plan, inspect, evaluate, cut, communities, sparsify
for command in _COMMANDS:
    app.command()(command)
app.add_typer(ledger, name="ledger")


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:  # the process is the command's own
        # Collecting would comb through the libraries' objects again and again as they load, and at the exit.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    spell_what_cannot_be_shown()
    try:
        app(arguments, prog_name="raymotif")
    except RaymotifError as error:
        say(f"Error: {error}")
        sys.exit(error.exit_code)
