"""Setting environment variables for a while, or for a child. An empty value stands for "unset"."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager


def environment_with(variables: Mapping[str, str]) -> dict[str, str]:
    """A copy of this process's environment, with these variables set."""
    merged = {**os.environ, **variables}
    return {name: value for name, value in merged.items() if value or name not in variables}


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set variables inside the block. What a library sets meanwhile is undone too."""
    before = dict(os.environ)
    _set_environment(environment_with(variables))
    try:
        yield
    finally:
        _set_environment(before)


def _set_environment(wanted: Mapping[str, str]) -> None:
    for name in os.environ.keys() - wanted.keys():
        del os.environ[name]
    os.environ.update(wanted)
