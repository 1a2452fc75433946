"""A pytest plugin for `benchmarks.faults`: it stops at the first failed assertion, and names that test."""

from __future__ import annotations

import importlib
from pathlib import Path

import pytest

VERDICT = "caught-by.txt"


def pytest_sessionstart(session: pytest.Session) -> None:
    source = Path(importlib.import_module("raymotif").__path__[0]).resolve()
    if source.parent != session.config.rootpath.resolve():
        raise pytest.UsageError(f"The tests import {source}, and not the copy that holds the fault.")


def pytest_runtest_makereport(item: pytest.Item, call: pytest.CallInfo[None]) -> None:
    """A crash does not count: it shows a clumsy fault, and not a watchful test."""
    failed = call.excinfo is not None and call.excinfo.type in (AssertionError, pytest.fail.Exception)
    if failed and call.when == "call":
        (item.config.rootpath / VERDICT).write_text(item.nodeid, "utf-8")
        item.session.shouldfail = "an assertion failed"
