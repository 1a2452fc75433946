"""What a library should leave as it found it."""

import faulthandler
import logging
import os
import random
import signal
import sys
import threading
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from tests.support import ROOT

_SET_BY_IMPORTS = ("RAY_CLIENT_MODE", "KMP_DUPLICATE_LIB_OK")


def as_in_a_new_shell():
    """The environment without what the tests' own imports have put in it, and with the tests importable."""
    variables = {name: value for name, value in os.environ.items() if name not in _SET_BY_IMPORTS}
    return variables | {"PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))}


@contextmanager
def changes_to_the_process():
    """A list that afterwards names what has changed. A library may add its own loggers and filters."""
    changes, before = [], _state()
    yield changes
    after = _state()
    changes += [name for name in before if after.get(name) != before[name]]
    changes += after["environment"].items() ^ before["environment"].items()


def _state():
    loggers = [logging.root, *logging.root.manager.loggerDict.values()]
    return {
        "environment": dict(os.environ),
        "hooks": (sys.excepthook, sys.unraisablehook, threading.excepthook, warnings.showwarning),
        "streams": (sys.stdout, sys.stderr),
        "random": random.getstate(),
        "NumPy": (np.random.get_state()[1].tobytes(), np.random.get_state()[2:], np.geterr()),  # noqa: NPY002
        "signal handlers": {number: signal.getsignal(number) for number in signal.valid_signals()},
        "handlers of crashes": (faulthandler.is_enabled(), _crashes_caught()),
        "log records": logging.getLogRecordFactory(),
        "filters of all warnings": [rule for rule in warnings.filters if rule[1:3] == (None, Warning)],
        **{
            f"logger {logger.name}": (logger.level, [(one, one.formatter) for one in logger.handlers])
            for logger in loggers
            if isinstance(logger, logging.Logger)
        },
    }


def _crashes_caught():
    """By compiled code too, which only Linux tells."""
    if sys.platform != "linux":
        return None
    caught = int(Path("/proc/self/status").read_text().partition("SigCgt:")[2].split()[0], 16)
    crashes = (signal.SIGSEGV, signal.SIGBUS, signal.SIGTRAP, signal.SIGABRT, signal.SIGILL, signal.SIGFPE)
    return [number for number in crashes if caught >> (number - 1) & 1]
