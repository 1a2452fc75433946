"""Undoing what importing and starting Ray change in the caller's process."""

from __future__ import annotations

import faulthandler
import logging
import random
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from raymotif.runtime.local import environment, replaced


@contextmanager
def leaving_no_trace() -> Iterator[None]:
    """Imports Ray. Afterwards the environment, the hooks for errors and the logging are as they were."""
    with environment({}), ExitStack() as undo:
        undo.callback(setattr, sys, "excepthook", sys.excepthook)
        undo.callback(logging.setLogRecordFactory, logging.getLogRecordFactory())
        if not faulthandler.is_enabled():
            undo.callback(faulthandler.disable)
        import ray  # noqa: F401  It sets its logger up, which is then as the caller would find it.

        logger = logging.getLogger("ray")
        undo.callback(logger.setLevel, logger.level)
        for handler in logger.handlers:
            undo.callback(handler.setFormatter, handler.formatter)
        yield


@contextmanager
def keeping_handlers_and_random() -> Iterator[None]:
    """For Ray's start and end, which take over SIGTERM and the signals of crashes, and draw from `random`."""
    from ray._private import ray_constants

    with replaced(ray_constants, RAY_DISABLE_FAILURE_SIGNAL_HANDLER=True), ExitStack() as undo:
        undo.callback(random.setstate, random.getstate())
        random.seed()  # or Ray would draw the same ids at its next start
        on_termination = signal.getsignal(signal.SIGTERM)
        if on_termination is not None and threading.current_thread() is threading.main_thread():
            undo.callback(signal.signal, signal.SIGTERM, on_termination)
        yield
