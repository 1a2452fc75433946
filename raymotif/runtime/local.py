"""The settings of a Ray that raymotif starts itself: it contacts nothing outside and leaves nothing behind.

By default Ray probes a public address to learn its own, asks the clouds' metadata services about the
host, reports usage, and under `uv run` uploads the current folder. None of this may be set on a real cluster.
"""

from __future__ import annotations

import os
import secrets
import shutil
import site
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

from raymotif.runtime.janitor import watched

# Ray puts sockets 77 bytes below its folder, and their paths end at 103 on macOS. Windows has none.
_LONGEST_FOLDER = 26
_PREFIX = "rm"


def loopback_environment(folder: Path) -> dict[str, str]:
    """The variables for every process of a local Ray that keeps its files in `folder`."""
    return {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "off",
        "RAY_RUNTIME_ENV_HOOK": "",
        "RAY_TMPDIR": str(folder),
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": "",
        "RAY_AUTH_TOKEN_PATH": str(folder / "token"),
        # A certificate that is set for a cluster need not name this machine.
        "RAY_USE_TLS": "0",
        "HOME": str(folder),
        # Ray retries a task that it killed for want of memory for ever, whatever `max_retries` says.
        "RAY_task_oom_retries": "3",
        # Ray lowers its workers' priority by 15, which starves a release beside any other busy program.
        "RAY_worker_niceness": "0",
        # What the workers would otherwise look for in the real home: `--user` packages and Numba's cache.
        "PYTHONUSERBASE": site.getuserbase(),
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),
    }


@contextmanager
def private_folder() -> Iterator[Path]:
    """A fresh folder that only this user can enter, for Ray's home, token, logs and spilled objects."""
    short_enough = len(os.fsencode(tempfile.gettempdir())) + len(f"/{_PREFIX}") + 8 <= _LONGEST_FOLDER
    folder = Path(
        tempfile.mkdtemp(prefix=_PREFIX, dir=None if short_enough or sys.platform == "win32" else "/tmp")
    )
    with watched(folder):
        try:
            # Ray asks the metadata services unless this file is in its home.
            (folder / "ray_bootstrap_config.yaml").write_text("{}")
            (folder / "token").write_text(secrets.token_hex(32))
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def loopback_settings(folder: Path) -> Iterator[None]:
    """Apply the settings to this process, whether or not Ray is imported yet, and undo them afterwards."""
    # Importing Ray contacts nothing. Doing it first leaves the caller's later use of Ray as it would be.
    from ray._private import ray_constants

    try:
        with (
            environment(loopback_environment(folder)),
            # Ray read this from the environment when it was imported.
            replaced(ray_constants, ENABLE_RAY_CLUSTER=False),
            no_upload(),
        ):
            _reread_environment()
            yield
    finally:
        _reread_environment()


def _reread_environment() -> None:
    """Ray's compiled part keeps the token and the settings that it first saw, such as whether to use one."""
    from ray._raylet import AuthenticationTokenLoader, Config  # type: ignore[attr-defined]

    AuthenticationTokenLoader.instance().reset_cache()
    Config.initialize("")


def no_upload() -> AbstractContextManager[None]:
    """Under `uv run`, `ray.init` would upload the current folder, private graph and all."""
    from ray._private import ray_constants

    return replaced(ray_constants, RAY_ENABLE_UV_RUN_RUNTIME_ENV=False)


@contextmanager
def replaced(owner: object, **attributes: object) -> Iterator[None]:
    with ExitStack() as undo:
        for name, value in attributes.items():
            undo.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)
        yield


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set variables for a while; an empty value unsets one. What Ray sets meanwhile is undone too."""
    before = dict(os.environ)
    _set_environment(environment_with(variables))
    try:
        yield
    finally:
        _set_environment(before)


def environment_with(variables: Mapping[str, str]) -> dict[str, str]:
    merged = {**os.environ, **variables}
    return {name: value for name, value in merged.items() if value or name not in variables}


def _set_environment(wanted: Mapping[str, str]) -> None:
    for name in os.environ.keys() - wanted.keys():
        del os.environ[name]
    os.environ.update(wanted)
