"""Keeping what is written apart from what is read. Not even --force lifts these refusals."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from raymotif.errors import InputError
from raymotif.io.storage.locations import Location, companions_of, identity, local_path
from raymotif.values import is_path


def check_not_an_input(output: Location, *inputs: Any) -> None:
    """Refuse an output that is an input or lies inside one. Writing it deletes its companions too."""
    check_apart([output, *companions_of(output)], inputs)
    check_outside_parts([output], inputs)


def check_apart(written: Iterable[Location], read: Iterable[Any]) -> None:
    """Refuse to write a file twice, or one that is read. Of `read`, only the paths count."""
    inputs = [source for source in read if is_path(source)]
    uses = {
        identity(companion): f"the name of a file that describes {source}"
        for source in inputs
        for companion in companions_of(source)
    }
    uses |= {identity(source): "an input, a ledger or a key, which would be lost" for source in inputs}
    for location in written:
        if (file := identity(location)) in uses:
            raise InputError(
                f"{location} would be written, but is also {uses[file]}. Give each file its own name."
            )
        uses[file] = "another output, which would be lost"


def check_outside_parts(written: Iterable[Location], tables: Iterable[Any]) -> None:
    inputs = {identity(table): table for table in tables if is_path(table)}
    for location in written:
        for folder in map(identity, _folders_that_show(location)):
            if folder in inputs:
                raise InputError(
                    f"{location} would be written inside {inputs[folder]}, which is read, and all of whose "
                    "files count as parts of one table. Write it to another folder."
                )


def _folders_that_show(location: Location) -> Iterator[Path]:
    """The local folders in which a reader of parts would find it. It skips names that start with . or _."""
    if (path := local_path(location)) is None:
        return
    file = Path(os.path.realpath(os.path.dirname(path)), os.path.basename(path))
    for child in (file, *file.parents):
        if child.name.startswith((".", "_")):
            return
        yield child.parent
