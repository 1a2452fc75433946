"""Finding or starting the Ray that a release runs on."""

from __future__ import annotations

import logging
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import psutil

from raymotif.errors import InputError
from raymotif.methods import modules_of
from raymotif.runtime.fork_server import forking_workers
from raymotif.runtime.interrupts import exiting_on_termination, uninterrupted
from raymotif.runtime.janitor import at_home_in, end, enrol
from raymotif.runtime.jobs import in_job
from raymotif.runtime.knocking import knock
from raymotif.runtime.local import (
    environment,
    environment_with,
    loopback_environment,
    loopback_settings,
    no_upload,
    private_folder,
)
from raymotif.runtime.trimming import abrupt_ending, trimmed

_QUIET: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}
# Each of Ray's processes would otherwise start a BLAS thread a core, on importing NumPy.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
_PREPARED: ContextVar[list[Path]] = ContextVar("prepared")


def is_connected() -> bool:
    return "ray" in sys.modules and sys.modules["ray"].is_initialized()


def check_ray_choice(choice: str | None) -> None:
    if choice not in (None, "off", "local", "auto") and not re.fullmatch(r"[^/\s]+:\d+", str(choice)):
        raise InputError(
            f"--ray must be local, off, auto or the HOST:PORT of a cluster's head, but is {choice!r}. "
            "To reach a cluster from outside, submit a job with `ray job submit`."
        )


@contextmanager
def running_ray(choice: str | None = None, cpus: int | None = None) -> Iterator[None]:
    """Be connected to Ray. One that the caller has started is used, and left running."""
    check_ray_choice(choice)
    if choice == "off" or is_connected():
        yield
    elif _starts_its_own(choice):
        with _started_locally(cpus):
            yield
    else:
        with _joined(None if choice == "local" else choice):
            yield


@contextmanager
def preparing_ray(choice: str | None, method: str) -> Iterator[None]:
    """If `running_ray` would start a Ray, its workers import the method meanwhile, on another core."""
    if not _starts_its_own(choice):
        yield
        return
    with _folder_with_server(method) as folder:
        outer = _PREPARED.set([folder])
        try:
            yield
        finally:
            _PREPARED.reset(outer)


def _starts_its_own(choice: str | None) -> bool:
    return choice in (None, "local") and not is_connected() and not in_job()


@contextmanager
def _folder_with_server(method: str = "guided") -> Iterator[Path]:
    if prepared := _PREPARED.get(None):
        yield prepared.pop()
        return
    with private_folder() as folder:
        variables = environment_with(loopback_environment(folder) | _ONE_THREAD)
        with forking_workers(folder, variables, modules_of(method)):
            yield folder


@contextmanager
def _joined(address: str | None) -> Iterator[None]:
    import ray

    with exiting_on_termination(), no_upload():
        try:
            if address not in (None, "auto"):
                knock(str(address))
            _init(address)
        except (OSError, ValueError, OverflowError, ray.exceptions.AuthenticationError) as error:
            ray.shutdown()
            raise InputError(
                f"Could not join the Ray cluster at {address or 'the address of this job'}: "
                f"{str(error).rstrip('.')}. "
                "Check the address and the token, or use --ray local."
            ) from error
        try:
            yield
        finally:
            ray.shutdown()


@contextmanager
def _started_locally(cpus: int | None) -> Iterator[None]:
    home = os.environ.get("HOME", "")
    with exiting_on_termination(), _folder_with_server() as folder, loopback_settings(folder):
        import ray

        try:
            with trimmed(folder), environment(_ONE_THREAD):
                _init("local", num_cpus=cpus, include_dashboard=False)
            enrol(folder, _processes_of(folder))
            # Ray's processes have their private home by now, and this one needs its own back.
            with environment({"HOME": home}):
                yield
        finally:
            with uninterrupted():
                processes = _processes_of(folder)
                try:
                    with abrupt_ending():
                        ray.shutdown()
                finally:
                    # Ray's agents and workers outlast its shutdown, and a start cut short leaves more.
                    end(processes | _processes_of(folder))


def _processes_of(folder: Path) -> set[psutil.Process]:
    return at_home_in(folder, psutil.Process().children(recursive=True))


def _init(address: str | None, **options: Any) -> None:
    """`ray.init` takes over SIGTERM, and would never give it back."""
    import ray

    before = signal.getsignal(signal.SIGTERM)
    try:
        ray.init(address, **options, **_QUIET)
    finally:
        if before is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, before)
