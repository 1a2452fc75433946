"""What makes two runs the same release. Nothing here is worked out from the content of the graph."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any
from urllib.parse import parse_qs, urlsplit

from raymotif.errors import InputError
from raymotif.io import ReadOptions, storage
from raymotif.io.formats.parts import visible_parts
from raymotif.io.storage.locations import local_path
from raymotif.options import ReleaseOptions
from raymotif.releasing.request import AFTER_MEASURING, RESAMPLING_METHOD, Request
from raymotif.values import is_path

# In their URIs, the name before the @ is the container, and not a user.
_AZURE_SCHEMES = ("abfs", "abfss", "wasb", "wasbs")


@dataclass(frozen=True)
class RunKey:
    """What identifies a release, in plain JSON values. A note stores these fields by their names."""

    source: str | None  # None for a graph in memory or from a pipe, which has no name to be known by
    output: str | None
    account: list[str] | None
    reading: dict[str, Any]
    options: dict[str, Any]
    extras: dict[str, Any]  # what a batch adds to the receipt
    modified: list[int | None]  # stamps that change with the input and with the vertex list, where known
    key: str | None = None  # the file of pseudonyms

    @staticmethod
    def of(request: Request, extras: Mapping[str, Any]) -> RunKey:
        """The key of a request, with the times that its input files have now."""
        account, vertices = request.account, request.reading.vertices
        inputs = [request.source, *([] if vertices is None else [vertices])]
        listed = None if vertices is None else name_of(vertices) or "a list"
        return RunKey(
            source=name_of(request.source),
            output=name_of(request.output),
            account=[os.path.realpath(account.ledger), account.dataset] if account else None,
            reading=_plain({**_values(request.reading), "vertices": listed}),
            options=_plain(request.options.to_json()),
            extras=dict(extras),
            modified=list(map(_modified, inputs)),
            key=name_of(request.pseudonyms),
        )

    @staticmethod
    def restored(stored: Mapping[str, Any]) -> RunKey:
        """The key that a note holds. Raises `TypeError` if a field is lacking or of another type."""
        key = RunKey(**stored)
        names = [key.source, key.output, key.key, *(key.account or ())]
        if not (
            all(isinstance(name, str | None) for name in names)
            and all(isinstance(values, dict) for values in (key.reading, key.options, key.extras))
            and isinstance(key.modified, list)
            and key.modified
        ):
            raise TypeError("the note is damaged")
        return key

    @property
    def is_of_batch(self) -> bool:
        return bool(self.extras)

    def changes_since(self, before: RunKey) -> list[str]:
        """Each thing that rules out finishing `before` as this release. The output does not."""
        free = AFTER_MEASURING if self.options["method"] == RESAMPLING_METHOD else ()
        account = " in ".join(reversed(before.account or ["not set"]))
        others = {
            f"the input was {before.source or 'not a file'}": before.source != self.source,
            f"the dataset was {account}": before.account != self.account,
            f"pseudonyms was {before.key or 'not set'}": before.key != self.key,
            "it was part of a batch" if before.is_of_batch else "it was not part of a batch": (
                before.extras != self.extras
            ),
        }
        return [
            *changed_options(before.options, self.options, free),
            *_changed(before.reading, self.reading, _values(ReadOptions())),
            *(change for change, happened in others.items() if happened),
        ]

    def modified_since(self, before: RunKey) -> bool:
        """Whether the input or the vertex list has another time. One that has gone has not changed."""
        return any(now not in (None, then) for now, then in zip(self.modified, before.modified, strict=False))


def changed_options(
    before: Mapping[str, Any], now: Mapping[str, Any], free: Collection[str] = ()
) -> list[str]:
    """A phrase for each changed option that is not `free`. One that `before` lacks had its default."""
    compared = {name: value for name, value in _plain(now).items() if name not in free}
    defaults = {"settings": None, **ReleaseOptions(now["epsilon"]).to_json()}
    return _changed(before, {"settings": None, **compared}, defaults)


def name_of(place: object) -> str | None:
    """One name for a file from whichever folder it is given, and a URI without its credentials."""
    if not is_path(place):
        return None
    if (path := local_path(place)) is None:
        return _remote_name(str(place))
    is_stream = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return None if is_stream else os.path.realpath(path)


def _remote_name(uri: str) -> str:
    """All that says which file it is: the server, the container or bucket, and the path."""
    parts = urlsplit(uri)
    container = f"{parts.username}@" if parts.scheme in _AZURE_SCHEMES and parts.username else ""
    servers = parse_qs(parts.query).get("endpoint_override", [])
    server = "".join(f"?endpoint_override={name.rpartition('@')[2]}" for name in servers[:1])
    return f"{parts.scheme}://{container}{parts.netloc.rpartition('@')[2]}{parts.path}{server}"


def _changed(before: Mapping[str, Any], now: Mapping[str, Any], defaults: Mapping[str, Any]) -> list[str]:
    then = {**_plain(defaults), **before}
    return [
        f"{name} was {'not set' if then[name] is None else json.dumps(then[name], ensure_ascii=False)}"
        for name in now
        if then[name] != now[name]
    ]


def _modified(place: object) -> int | None:
    """A file's time of modification, or for a folder a checksum of the names and times of all its parts."""
    path = local_path(place) if is_path(place) and name_of(place) else None
    if path is None or not os.path.exists(path):
        return None
    with suppress(InputError, OSError):  # reading it says what is wrong
        if (names := storage.files_under(path)) is None:
            return os.stat(path).st_mtime_ns
        times = {name: os.stat(os.path.join(path, name)).st_mtime_ns for name in visible_parts(names)}
        return int.from_bytes(hashlib.sha256(json.dumps(times).encode()).digest()[:8])
    return None


def _values(options: Any) -> dict[str, Any]:
    return {item.name: getattr(options, item.name) for item in fields(options)}


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    return json.loads(json.dumps(values, default=str))
