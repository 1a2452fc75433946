import errno
import importlib
import os
import signal
import subprocess
import sys
import threading
from unittest.mock import Mock

import numba
import pytest
from llvmlite.binding import ExecutionEngine

from raymotif import jit
from raymotif.jit.fingerprint import fingerprint
from tests.support import ROOT


def test_a_damaged_cache_is_compiled_anew(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    script = tmp_path / "script.py"
    script.write_text(
        "from raymotif.jit import kernel\n"
        "@kernel()\ndef double(x):\n    return 2 * x\n"
        "print(double(21), sum(double.dispatcher.stats.cache_hits.values()))"
    )

    def run():
        return subprocess.run([sys.executable, script], capture_output=True, text=True).stdout.split()

    assert run() == ["42", "0"]
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    assert run() == ["42", "0"]
    assert run() == ["42", "1"]


def test_what_is_cached_can_be_loaded_ahead_and_nothing_is_compiled_for_that(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    script = tmp_path / "script.py"
    script.write_text(
        "from raymotif.jit import kernel\nfrom raymotif.jit.ahead import load_compiled\n"
        "@kernel()\ndef double(x):\n    return 2 * x\n"
        "load_compiled()\nprint(len(double.dispatcher.signatures), double(21), double(0.25))"
    )
    for loaded in ("0", "2"):
        shown = subprocess.run([sys.executable, script], capture_output=True, text=True)
        assert shown.stdout.split() == [loaded, "42", "0.5"], shown.stderr


SHAPES = """
import numpy as np
from raymotif.jit import kernel

SIDE, DEPTH, HIDDEN, UNUSED = 1, 20, 300, 0
TABLE = np.array([0] * 2000 + [4000] + [0] * 2000)

@kernel(inline=True)
def inlined(x):
    return x + HIDDEN + 50000
"""
USER = """
import shapes
from shapes import SIDE, TABLE, inlined
from raymotif.jit import kernel

@kernel()
def total(x):
    return SIDE + shapes.DEPTH + TABLE[2000 + x] + inlined(x)
"""


@pytest.fixture
def imported(tmp_path, monkeypatch):
    """Imports a module from the test's folder, as a new process would."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(jit, "CACHED_KERNELS", {})

    def forget():
        importlib.invalidate_caches()
        for path in tmp_path.glob("*.py"):
            sys.modules.pop(path.stem, None)

    def load(name):
        forget()
        return importlib.import_module(name)

    yield load
    forget()


@pytest.mark.parametrize(
    ("old", "new", "expected", "hits"),
    [
        ("= 1,", "= 2,", 54322, 0),
        ("20,", "30,", 54331, 0),
        ("300", "400", 54421, 0),
        ("4000", "5000", 55321, 0),
        ("50000", "60000", 64321, 0),
        ("x + HIDDEN", "x - HIDDEN", 53721, 0),
        ("300, 0", "300, 7", 54321, 1),
    ],
)
def test_the_cache_notices_a_change_to_what_a_kernel_uses_from_another_file(
    imported, tmp_path, old, new, expected, hits
):
    (tmp_path / "user.py").write_text(USER)
    (tmp_path / "shapes.py").write_text(SHAPES)
    assert imported("user").total(0) == 54321
    (tmp_path / "shapes.py").write_text(SHAPES.replace(old, new))
    total = imported("user").total
    assert len(total.cache.signatures()) == hits
    assert (total(0), sum(total.dispatcher.stats.cache_hits.values())) == (expected, hits)


def test_no_fingerprint_of_a_real_kernel_differs_between_processes():
    for path in (ROOT / "raymotif").rglob("*.py"):
        if "\n@kernel()" in path.read_text("utf-8"):
            importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    names = [name for name in jit.CACHED_KERNELS if name.startswith("raymotif.")]
    program = (
        "import pkgutil, sys; from raymotif.jit.fingerprint import fingerprint\n"
        "print(*(fingerprint(pkgutil.resolve_name(name).dispatcher) for name in sys.argv[1:]))"
    )
    shown = subprocess.run([sys.executable, "-c", program, *names], capture_output=True, text=True)
    assert names
    assert shown.stdout.split() == [fingerprint(jit.CACHED_KERNELS[name].dispatcher) for name in names], (
        shown.stderr
    )


# The C library's `raise` sends the signal from inside the compiled code.
STOPPING = """
import ctypes
import numpy as np
from raymotif.jit import kernel

send = ctypes.CDLL(None)["raise"]
send.argtypes, send.restype = [ctypes.c_int], ctypes.c_int

@kernel()
def stopped(send, number):
    send(number)
    return np.zeros(1), np.ones(1)

@kernel()
def double(x):
    return 2 * x
"""
needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs the signals and locks of POSIX")


@pytest.fixture
def stopping(imported, tmp_path):
    (tmp_path / "stopping.py").write_text(STOPPING)
    return lambda: imported("stopping")


@needs_posix
def test_a_request_to_stop_inside_a_kernel_raises_what_it_does_elsewhere(stopping):
    module = stopping()
    with pytest.raises(KeyboardInterrupt):
        module.stopped(module.send, int(signal.SIGINT))
    for number in (signal.SIGTERM, signal.SIGHUP):
        before = signal.signal(number, lambda number, frame: sys.exit(number))
        try:
            with pytest.raises(SystemExit) as ending:
                module.stopped(module.send, int(number))
        finally:
            signal.signal(number, before)
        assert ending.value.code == number
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@needs_posix
@pytest.mark.parametrize("cached", [False, True], ids=["compiling", "loading"])
def test_ctrl_c_is_not_lost_while_llvm_calls_back(stopping, monkeypatch, cached):
    if cached:
        stopping().double(1)
    double, find = stopping().double, ExecutionEngine._find_module_ptr

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return find(*arguments)

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(ExecutionEngine, "_find_module_ptr", interrupted)
        double(1)
    assert (double(21), sum(double.dispatcher.stats.cache_hits.values())) == (42, cached)


@needs_posix
def test_ctrl_c_does_not_wait_for_another_process_that_is_compiling(stopping):
    import fcntl

    double = stopping().double
    ctrl_c = threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT])
    with (double.cache.folder / "stopping.double.lock").open("a") as lock, pytest.raises(KeyboardInterrupt):
        fcntl.flock(lock, fcntl.LOCK_EX)
        ctrl_c.start()
        double(1)
    assert double.dispatcher.signatures == []


@needs_posix
def test_a_cache_that_cannot_be_locked_is_reported_and_stops_nothing(stopping, monkeypatch):
    monkeypatch.setattr("fcntl.flock", Mock(side_effect=OSError(errno.ENOLCK, "No locks available")))
    with pytest.warns(RuntimeWarning, match=r"No locks available.*NUMBA_CACHE_DIR"):
        assert stopping().double(21) == 42
