"""An empty file that stands while an output is written, so that a rerun knows the output for its own."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.storage import Location
from raymotif.io.storage.locations import with_suffix
from raymotif.releasing.result import Destination


def marker_of(output: Location) -> str:
    return with_suffix(output, ".unfinished")


def is_marked(output: Location) -> bool:
    """A file of that name with anything in it is someone else's."""
    with suppress(InputError):
        return storage.exists(marker_of(output)) and not storage.read_bytes(marker_of(output))
    return False


def unmark(output: Location) -> None:
    if is_marked(output):
        with suppress(InputError):
            storage.remove(marker_of(output))


@contextmanager
def marked(destination: Destination) -> Iterator[None]:
    output = destination.output
    with suppress(InputError):  # writing will fail too, and say why
        destination.check()  # the marker must not claim a file that has appeared meanwhile
        storage.write_atomically(marker_of(output), lambda file: None)
    try:
        yield
    except BaseException:
        with suppress(InputError):
            if not storage.exists(output):
                unmark(output)
        raise
    unmark(output)
