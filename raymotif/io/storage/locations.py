"""Telling what a path or URI names, without touching it."""

from __future__ import annotations

import os
import posixpath
import re
from urllib.parse import quote, unquote, urlsplit

from raymotif.errors import InputError
from raymotif.values import is_path

Location = str | os.PathLike[str]

_VERTEX_TABLE = ".vertices.csv"


def is_uri(location: Location) -> bool:
    return isinstance(location, str) and re.match(r"[A-Za-z][A-Za-z0-9+.-]+://", location) is not None


def is_remote(location: Location) -> bool:
    return is_uri(location) and not str(location).lower().startswith("file://")


def check_location(location: Location) -> None:
    if not is_path(location) or "\0" in str(location) or not str(location):
        raise InputError(f"{location!r} is not a path. Give the path or URI of a file.")


def local_path(location: Location) -> str | None:
    """The absolute path on this machine, or None for a place on a remote file system."""
    check_location(location)
    if not is_uri(location):
        return os.path.join(os.getcwd(), os.path.expanduser(location))
    if is_remote(location):
        return None
    path = unquote(urlsplit(str(location)).path)
    return path[1:] if os.path.splitdrive(path[1:])[0].endswith(":") else path  # file:///C:/ on Windows


def is_relative(location: Location) -> bool:
    return not is_uri(location) and not os.path.isabs(os.path.expanduser(location))


def identity(location: Location) -> object:
    """Equal for two names of one file, through links too. The file does not have to exist."""
    if (path := local_path(location)) is None:
        return urlsplit(str(location))[:3]
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


def folder_of(location: Location) -> str:
    return _with_path(location, _folder_part(location))


def beside(neighbour: Location, location: str) -> str:
    """A relative location, taken from the folder of `neighbour`. Any other stays as it is."""
    if not is_relative(location):
        return location
    return _with_path(neighbour, posixpath.join(_folder_part(neighbour), location))


def inside(folder: Location, name: str) -> str:
    name = quote(name, "/=") if is_uri(folder) else name
    return _with_path(folder, posixpath.join(path_part(folder), name))


def with_suffix(location: Location, suffix: str) -> str:
    """The name of a companion file. The query of a URI stays at its end."""
    return _with_path(location, path_part(location) + suffix)


def receipt_beside(output: Location) -> str:
    return with_suffix(output, ".receipt.json")


def vertex_table_beside(output: Location) -> str:
    return with_suffix(output, _VERTEX_TABLE)


def output_beside(vertex_table: Location) -> str | None:
    """The inverse of `vertex_table_beside`, for a name that could come from it."""
    path = path_part(vertex_table)
    return (
        _with_path(vertex_table, path.removesuffix(_VERTEX_TABLE)) if path.endswith(_VERTEX_TABLE) else None
    )


def companions_of(output: Location) -> tuple[str, str]:
    """The files that describe an output, and so must not outlive it."""
    return receipt_beside(output), vertex_table_beside(output)


def path_part(location: Location) -> str:
    """The location without the query of a URI."""
    return os.fspath(location).partition("?")[0] if is_uri(location) else os.fspath(location)


def last_part(location: Location) -> str:
    return (posixpath if is_uri(location) else os.path).basename(path_part(location))


def _folder_part(location: Location) -> str:
    return (posixpath if is_uri(location) else os.path).dirname(path_part(location))


def _with_path(location: Location, path: str) -> str:
    return path + os.fspath(location).removeprefix(path_part(location))
