"""Bytes at paths and URIs: where they are, how they are written atomically, and how they become text."""

from raymotif.io.storage.atomic import check_writable, write_atomically
from raymotif.io.storage.files import exists, files_under, make_folder, read_bytes, remove
from raymotif.io.storage.locations import Location, check_location, is_remote, is_uri

__all__ = [
    "Location",
    "check_location",
    "check_writable",
    "exists",
    "files_under",
    "is_remote",
    "is_uri",
    "make_folder",
    "read_bytes",
    "remove",
    "write_atomically",
]
