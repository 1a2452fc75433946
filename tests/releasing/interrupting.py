"""Releases to cut short, and ways to do it."""

import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

UNCHARGED = "release graph.csv --epsilon 2 --ray off --output out/a.csv --quiet"
RELEASE = f"{UNCHARGED} --ledger ledger.db --dataset graph"
GUIDED, RR = "--repetitions 1 --steps 1", "--method rr"
PAPER = f"--method paper {GUIDED}"


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


@contextmanager
def before(owner, name, deed=ctrl_c):
    original = getattr(owner, name)

    def planted(*arguments, **options):
        deed()
        return original(*arguments, **options)

    with pytest.MonkeyPatch.context() as patched:
        patched.setattr(owner, name, planted)
        yield


KILLED = """
import os, pkgutil, signal, sys
from raymotif.cli import main

owner, _, name = sys.argv[1].rpartition(".")
setattr(pkgutil.resolve_name(owner), name, lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL))
main(sys.argv[2:])
"""


def killed_at(moment, *words):
    run = subprocess.run([sys.executable, "-c", KILLED, moment, *" ".join(words).split()])
    assert run.returncode == -signal.SIGKILL
