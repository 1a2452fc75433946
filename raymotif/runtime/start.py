"""Finding or starting the Ray that a release runs on."""

from __future__ import annotations

import logging
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import psutil

from raymotif.errors import InputError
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
from raymotif.runtime.traces import keeping_handlers_and_random, leaving_no_trace
from raymotif.runtime.trimming import abrupt_ending, trimmed
from raymotif.strategies import modules_of

_QUIET: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}
# Each of Ray's processes would otherwise start a BLAS thread a core, on importing NumPy.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
# As Ray lists them when they differ: the cluster's, and then this process's.
_VERSIONS = re.compile(r"Ray: (\S+)\s+Python: (\S+)")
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
        with leaving_no_trace(), _started_locally(cpus):
            yield
    else:
        with leaving_no_trace(), _joined(None if choice == "local" else choice):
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
            _shut_down()
            raise InputError(
                f"Could not join the Ray cluster at {address or 'the address of this job'}: "
                f"{str(error).rstrip('.')}. "
                "Check the address and the token, or use --ray local."
            ) from error
        except RuntimeError as error:
            _shut_down()
            if versions := _VERSIONS.findall(str(error)):
                raise _other_version(address, *versions) from error
            raise
        try:
            yield
        finally:
            _shut_down()


def _other_version(address: str | None, there: tuple[str, str], here: tuple[str, str]) -> InputError:
    return InputError(
        f"The Ray cluster at {address or 'the address of this job'} has Ray {there[0]} on Python {there[1]}, "
        f"but this process has Ray {here[0]} on Python {here[1]}. Ray needs both to be the same. Run "
        "raymotif in the environment of the cluster's nodes, install their versions here, or use --ray local."
    )


@contextmanager
def _started_locally(cpus: int | None) -> Iterator[None]:
    home = os.environ.get("HOME", "")
    with exiting_on_termination(), _folder_with_server() as folder, loopback_settings(folder):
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
                        _shut_down()
                finally:
                    # Ray's agents and workers outlast its shutdown, and a start cut short leaves more.
                    end(processes | _processes_of(folder))


def _processes_of(folder: Path) -> set[psutil.Process]:
    return at_home_in(folder, psutil.Process().children(recursive=True))


def _init(address: str | None, **options: Any) -> None:
    import ray

    with keeping_handlers_and_random():
        ray.init(address, **options, **_QUIET)


def _shut_down() -> None:
    import ray

    with keeping_handlers_and_random():
        ray.shutdown()
