"""Reading a batch's manifest into one request for each release."""

from __future__ import annotations

import hashlib
import json
import tomllib
from dataclasses import dataclass, fields, replace
from typing import Any

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.schema import chosen_options
from raymotif.io.storage import Location
from raymotif.io.storage.locations import beside, with_suffix
from raymotif.releasing.request import RESAMPLING_METHOD, Request

_PATHS = ("input", "output", "vertices", "schema", "ledger", "save_measurements", "pseudonyms")
_SHAPE = (
    "It holds an optional ledger, an optional [defaults] table, and a [[release]] table for each release."
)


@dataclass(frozen=True, repr=False)
class Entry:
    """One release of a manifest."""

    request: Request
    output: str
    # Tells a rerun whether the reading options, or the names of the dataset, input and key, have changed.
    digest: str


def read_manifest(manifest: Location) -> list[dict[str, Any]]:
    """The options of each release, with the defaults filled in."""
    try:
        tables = tomllib.loads(storage.read_bytes(manifest).decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"The manifest {manifest} is not TOML in UTF-8: {error}. Correct it.") from None
    defaults, releases = tables.pop("defaults", {}), tables.pop("release", [])
    if unknown := tables.keys() - {"ledger"}:
        raise InputError(f"The manifest {manifest} has {min(unknown)!r} at its top level. {_SHAPE}")
    if not (isinstance(releases, list) and all(isinstance(table, dict) for table in [defaults, *releases])):
        raise InputError(f"The manifest {manifest} has the wrong shape. {_SHAPE}")
    if not releases:
        raise InputError(f"The manifest {manifest} lists no release. {_SHAPE}")
    return [{**tables, **_as_keywords(defaults), **_as_keywords(release)} for release in releases]


def entry_from(row: dict[str, Any], manifest: Location) -> Entry:
    _check_keys(row)
    keywords = {
        key: beside(manifest, value) if key in _PATHS and isinstance(value, str) else value
        for key, value in row.items()
    }
    if "ledger" not in keywords:
        keywords.pop("dataset", None)
    request = Request.from_keywords(keywords.pop("input"), keywords)
    output = keywords["output"]
    if request.options.method == RESAMPLING_METHOD and request.save_measurements is None:
        request = replace(request, save_measurements=usual_measurements(output))
    request.check_options()
    return Entry(request, output, _digest(row, request))


def usual_measurements(output: Location) -> str:
    return with_suffix(output, ".measurements")


def _as_keywords(table: dict[str, Any]) -> dict[str, Any]:
    """The table under Python's keywords. A key may also be spelt as its flag is."""
    keywords = {key.replace("-", "_"): value for key, value in table.items()}
    if "no_escape" in keywords:
        value = keywords.pop("no_escape")
        keywords["escape"] = not value if isinstance(value, bool) else value
    return keywords


def _check_keys(row: dict[str, Any]) -> None:
    for key in ("input", "output", "epsilon", *(["dataset"] if "ledger" in row else [])):
        if key not in row:
            raise InputError(f"It has no `{key}`. Give one in its [[release]] table.")
    for key in ("input", "output", "dataset"):
        if key in row and not (isinstance(row[key], str) and row[key]):
            raise InputError(f"`{key}` must be text in quotes, but is {row[key]!r}.")
    for key in ("ray", "quiet"):
        if key in row:
            raise InputError(f"`{key}` holds for a whole batch. Give --{key} to the command instead.")


def _digest(row: dict[str, Any], request: Request) -> str:
    """A checksum of the manifest's own words, never of the graph. A receipt is public, and paths are not."""
    given = {
        option.name: value
        for option in fields(request.reading)
        if (value := getattr(request.reading, option.name)) != option.default
    }
    if "vertices" in given:
        given["vertices"] = row["vertices"] if isinstance(row["vertices"], str) else "listed"
    if "schema" in given:
        given["schema"] = chosen_options(given["schema"])
    if "pseudonyms" in row:
        given["pseudonyms"] = row["pseudonyms"]
    words = json.dumps([row.get("dataset"), row["input"], given], sort_keys=True)
    return hashlib.sha256(words.encode()).hexdigest()[:16]
