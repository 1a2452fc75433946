import os
import sqlite3

import pytest

from raymotif.runtime.coordinator import Coordinator
from tests.releasing.interrupting import before


@pytest.fixture
def output_folder(workplace):
    os.mkdir("out")


@pytest.fixture
def impatient_sqlite(monkeypatch):
    """SQLite gives up on a locked file at once, as it would after the ledger's minute of waiting."""
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda path, **options: connect(path, **options | {"timeout": 0}))


@pytest.fixture
def cut_short(command):
    def run(*words):
        with before(Coordinator, "synthesise"):
            result = command(*words)
        assert result.returncode == 130
        return result

    return run


@pytest.fixture
def for_nothing(command):
    """Runs a command that must resume, and may not measure."""

    def run(*words):
        with before(Coordinator, "measure", lambda: pytest.fail("measured again")):
            result = command(*words)
        assert result.returncode == 0, result.stderr
        assert "Resumed the release that was paid for at 20" in result.stderr
        return result

    return run
