"""The ledger's SQLite file: its format, and transactions that are on disk once they end."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from typing import Literal

from raymotif.errors import InputError, RaymotifError

FORMAT_VERSION = 2
_APPLICATION_ID = int.from_bytes(b"RMLG")
_LOCK_SECONDS = 60.0

# Amounts are decimal text, since floating-point sums drift. A time of day would show how long reading took.
_SCHEMA = (
    "CREATE TABLE datasets (name TEXT PRIMARY KEY NOT NULL, epsilon TEXT NOT NULL, delta TEXT NOT NULL)",
    "CREATE TABLE charges (id INTEGER PRIMARY KEY, dataset TEXT NOT NULL REFERENCES datasets (name), "
    "epsilon TEXT NOT NULL, delta TEXT NOT NULL, method TEXT NOT NULL, private INTEGER NOT NULL, "
    "day TEXT NOT NULL)",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    "PRAGMA user_version = 1",
)
# From each version to the next. A new ledger takes these steps too, so it is the same as an upgraded one.
_UPGRADES = {
    1: (
        "ALTER TABLE charges ADD COLUMN charge_id TEXT",
        "ALTER TABLE charges ADD COLUMN label TEXT",
        "ALTER TABLE charges ADD COLUMN output TEXT",
        "ALTER TABLE charges ADD COLUMN protected_unit TEXT",
        "CREATE UNIQUE INDEX charge_ids ON charges (charge_id)",
    ),
}


class LedgerLockedError(RaymotifError):
    """The transaction was not made, so nothing was charged."""


@contextmanager
def transaction(path: str, purpose: Literal["read", "write", "create"]) -> Iterator[sqlite3.Connection]:
    """A connection inside one transaction, which is committed when the block ends.

    A writer takes the lock before it reads, so what it has read still holds when it commits. It also upgrades
    an older ledger. A reader leaves the file as it is.
    """
    if purpose != "create" and not os.path.exists(path):
        raise InputError(
            f"The ledger {path} does not exist. Check the path, or start one with `raymotif ledger init`."
        )
    uri = f"{_uri_of(Path(path))}?mode={'rwc' if purpose == 'create' else 'rw'}"
    try:
        with closing(sqlite3.connect(uri, timeout=_LOCK_SECONDS, isolation_level=None, uri=True)) as database:
            database.row_factory = sqlite3.Row
            # Deleting the journal is what commits. Only EXTRA syncs that, and macOS needs fullfsync too.
            database.execute("PRAGMA synchronous = EXTRA")
            database.execute("PRAGMA fullfsync = ON")
            database.execute("BEGIN" if purpose == "read" else "BEGIN IMMEDIATE")
            if purpose == "create" and os.path.getsize(path) == 0:
                for statement in _SCHEMA:
                    database.execute(statement)
            version = _checked_version(database, path)
            if purpose != "read":
                _upgrade(database, version)
            yield database
            database.execute("COMMIT")
    except sqlite3.Error as error:
        raise _explained(error, path) from None
    except (IndexError, KeyError):  # a column is missing
        raise damaged(path) from None


def damaged(path: str) -> InputError:
    return InputError(
        f"{path} is not a raymotif ledger, or is damaged. Check the path, or restore it from a backup: "
        "a new ledger would forget what has been spent."
    )


def _uri_of(path: PurePath) -> str:
    """The file's URI. SQLite refuses one with a host, so the server of a Windows share goes in the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _checked_version(database: sqlite3.Connection, path: str) -> int:
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise damaged(path)
    if (version := database.execute("PRAGMA user_version").fetchone()[0]) > FORMAT_VERSION:
        raise InputError(
            f"The ledger {path} has format {version}, and this raymotif reads up to {FORMAT_VERSION}. "
            "Upgrade raymotif."
        )
    if version < 1:
        raise damaged(path)
    return version


def _upgrade(database: sqlite3.Connection, version: int) -> None:
    for older in range(version, FORMAT_VERSION):
        for statement in _UPGRADES[older]:
            database.execute(statement)
        database.execute(f"PRAGMA user_version = {older + 1}")


def _explained(error: sqlite3.Error, path: str) -> RaymotifError:
    match getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF:
        case sqlite3.SQLITE_BUSY:
            return LedgerLockedError(
                f"Another process has kept the ledger {path} locked for {_LOCK_SECONDS:g} s. Nothing was "
                "spent. Close that process and try again."
            )
        case sqlite3.SQLITE_NOTADB | sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_ERROR:
            return damaged(path)
    return InputError(
        f"Cannot use the ledger {path}: {error}. Check that it is a file in a folder that exists, that you "
        "may write both, and that the disk has room."
    )
