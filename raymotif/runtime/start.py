"""Joining or starting the Ray that a release runs on, and leaving the caller's process as it was."""

import faulthandler
import logging
import os
import random
import re
import signal
import socket
import ssl
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import ModuleType
from typing import Any

import psutil

from raymotif import internals
from raymotif.errors import InputError
from raymotif.executor import Announce
from raymotif.io.storage import Location
from raymotif.io.storage.locations import is_relative, local_path
from raymotif.process.environment import environment
from raymotif.process.interrupts import exiting_on_termination, uninterrupted
from raymotif.runtime import local, watchdog
from raymotif.runtime.coordinator import Coordinators, InlineCoordinators
from raymotif.runtime.redaction import in_job

_CONNECT_SECONDS = 10
_PREPARED: ContextVar[list[Path]] = ContextVar("prepared")
# A process has one Ray. Without this, a thread could end the Ray that another thread's release runs on.
_OWNING_RAY = threading.RLock()


def check_ray_choice(choice: str | None) -> None:
    """Refuse a value of `--ray` that names no place to run."""
    if choice not in (None, "off", "local", "auto") and not re.fullmatch(r"[^/\s]+:\d+", str(choice)):
        raise InputError(
            f"--ray must be local, off, auto or the HOST:PORT of a cluster's head, but is {choice!r}. "
            "To reach a cluster from outside, submit a job with `ray job submit`."
        )


def check_lasting(location: Location) -> None:
    """Refuse a file that would be lost with the job. For a ledger, the budget could then be spent again."""
    path = local_path(location)
    if in_job() and path and (is_relative(location) or internals.JOB_FOLDER in Path(path).resolve().parts):
        raise InputError(
            f"{location} is relative to the job's working folder, which is a copy and is lost when the job "
            "ends. Give an absolute path on shared storage, or a URI."
        )


@contextmanager
def running_coordinators(
    choice: str | None, announce: Announce, stopping: threading.Event | None = None
) -> Iterator[Coordinators]:
    """The coordinators for this value of `--ray`. `stopping` ends other threads' releases as Ctrl-C would."""
    if choice == "off":
        yield InlineCoordinators()
        return
    with ExitStack() as stack:
        stack.enter_context(_OWNING_RAY)
        if _is_connected():
            stack.close()
        else:
            announce("Starting Ray")
            stack.enter_context(running_ray(choice))
        from raymotif.runtime.actor_pool import ActorPool

        yield stack.enter_context(closing(ActorPool(stopping or threading.Event())))


@contextmanager
def running_ray(choice: str | None = None, cpus: int | None = None) -> Iterator[None]:
    """Be connected to Ray. One that the caller has started is used, and left running."""
    check_ray_choice(choice)
    if choice == "off" or _is_connected():
        yield
        return
    internals.warn_of_untried_ray()
    session = _started(cpus) if _starts_its_own(choice) else _joined(None if choice == "local" else choice)
    with exiting_on_termination(), session:
        yield


@contextmanager
def preparing_ray(choice: str | None, method: str) -> Iterator[None]:
    """If `running_ray` would start a Ray, let its workers import the method meanwhile, on another core."""
    with ExitStack() as stack:
        if _starts_its_own(choice):
            folder = stack.enter_context(_folder_with_server(method))
            stack.callback(_PREPARED.reset, _PREPARED.set([folder]))
        yield


def _is_connected() -> bool:
    return "ray" in sys.modules and sys.modules["ray"].is_initialized()


def _starts_its_own(choice: str | None) -> bool:
    return choice in (None, "local") and not _is_connected() and not in_job()


@contextmanager
def _folder_with_server(method: str = "guided") -> Iterator[Path]:
    if prepared := _PREPARED.get(None):
        yield prepared.pop()
        return
    with local.private_folder() as folder, local.running_fork_server(folder, method):
        yield folder


@contextmanager
def _started(cpus: int | None) -> Iterator[None]:
    """Run a Ray of our own, on loopback."""
    home = os.environ.get("HOME", "")
    with _folder_with_server() as folder, _imported_ray(local.loopback_environment(folder)):
        try:
            with environment(local.ONE_THREAD):
                _start(folder, cpus)
            watchdog.enrol(folder, _processes_of(folder))
            # Ray's processes have their private home by now, and this one needs its own back.
            with environment({"HOME": home}):
                yield
        finally:
            _end(folder)


def _start(folder: Path, cpus: int | None) -> None:
    """Start a trimmed Ray. That rests on private names, so however it fails, a plain one is tried next."""
    try:
        with local.trimmed(folder):
            _init("local", num_cpus=cpus, include_dashboard=False)
    except Exception as error:
        _end(folder)
        _init("local", num_cpus=cpus, include_dashboard=False)
        message = f"Ray's quick start failed ({error!r}), so it was started in the usual, slower way."
        warnings.warn(message, RuntimeWarning, stacklevel=1)


def _end(folder: Path) -> None:
    with uninterrupted():
        processes = _processes_of(folder)
        try:
            with internals.abrupt_shutdown(), _handlers_and_random_kept() as ray:
                ray.shutdown()
        finally:
            # Ray's agents and workers outlast its shutdown, and a start cut short leaves more.
            watchdog.end(processes | _processes_of(folder))


def _processes_of(folder: Path) -> set[psutil.Process]:
    return watchdog.at_home_in(folder, psutil.Process().children(recursive=True))


@contextmanager
def _joined(address: str | None) -> Iterator[None]:
    """Be connected to the cluster at the address, or else to that of this job."""
    with _imported_ray(internals.NO_UPLOAD):
        try:
            _join(address)
            yield
        finally:
            with _handlers_and_random_kept() as ray:
                ray.shutdown()


def _join(address: str | None) -> None:
    from ray.exceptions import AuthenticationError

    cluster = f"Ray cluster at {address or 'the address of this job'}"
    try:
        if address not in (None, "auto"):
            check_connectivity(str(address))
        _init(address)
    except (OSError, ValueError, OverflowError, AuthenticationError) as error:
        raise InputError(
            f"Could not join the {cluster}: {str(error).rstrip('.')}. "
            "Check the address and the token, or use --ray local."
        ) from error
    except RuntimeError as error:
        if len(versions := internals.mismatched_versions(error)) != 2:
            raise
        there, here = (f"Ray {ray} on Python {python}" for ray, python in versions)
        raise InputError(
            f"The {cluster} has {there}, but this process has {here}. Ray needs both to be the same. Run "
            "raymotif in the environment of the cluster's nodes, install their versions here, or use "
            "--ray local."
        ) from error


def check_connectivity(address: str) -> None:
    """Raise `OSError` if the address is dead or only one side uses TLS. Ray would try for minutes."""
    host, _, port = address.rpartition(":")
    with socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS) as connection:
        there = _answers_in_tls(connection)
    here = os.environ.get("RAY_USE_TLS", "0").lower() in ("1", "true")
    if there and not here:
        raise ConnectionError("it uses TLS, so set RAY_USE_TLS and the certificate as its nodes do")
    if there is False and here:
        raise ConnectionError("it does not use TLS, but RAY_USE_TLS is set here")


def _answers_in_tls(connection: socket.socket) -> bool | None:
    """Whether it does, or None if there is no telling. Only a greeting is sent: Ray checks certificates."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    context.set_alpn_protocols(["h2"])
    try:
        context.wrap_socket(connection).close()
    except ssl.SSLError as error:
        if error.reason == "WRONG_VERSION_NUMBER":
            return False
        return True if "ALERT" in (error.reason or "") else None
    except OSError:
        return None
    return True


@contextmanager
def _imported_ray(variables: Mapping[str, str]) -> Iterator[None]:
    """Import Ray with these variables. Afterwards they, the hooks for errors and logging are as they were."""
    with ExitStack() as undo:
        undo.callback(setattr, sys, "excepthook", sys.excepthook)
        undo.callback(logging.setLogRecordFactory, logging.getLogRecordFactory())
        if not faulthandler.is_enabled():
            undo.callback(faulthandler.disable)
        undo.enter_context(internals.ray_environment(variables))
        logger = logging.getLogger("ray")  # as the import has set it up, and as the caller would find it
        undo.callback(logger.setLevel, logger.level)
        for handler in logger.handlers:
            undo.callback(handler.setFormatter, handler.formatter)
        yield


@contextmanager
def _handlers_and_random_kept() -> Iterator[ModuleType]:
    """Ray, to be started or ended. Either takes over SIGTERM and crashes, and draws from `random`."""
    with internals.crash_handlers_kept(), ExitStack() as undo:
        undo.callback(random.setstate, random.getstate())
        random.seed()  # or Ray would draw the same ids at its next start
        on_termination = signal.getsignal(signal.SIGTERM)
        if on_termination is not None and threading.current_thread() is threading.main_thread():
            undo.callback(signal.signal, signal.SIGTERM, on_termination)
        yield sys.modules["ray"]


def _init(address: str | None, **options: Any) -> None:
    with _handlers_and_random_kept() as ray:
        ray.init(address, **options, logging_level=logging.ERROR, log_to_driver=False)
