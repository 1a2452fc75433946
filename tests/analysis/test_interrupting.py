"""Every command says once that it was interrupted, and ends with the status of Ctrl-C."""

import os
import signal
import subprocess

import pytest

from tests.support import COMMAND


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")
@pytest.mark.parametrize(
    "words",
    [
        "evaluate pipe.csv other.csv",
        "sparsify pipe.csv --edges 5 --output out.csv",
        "communities pipe.csv --count 2 --output out.csv",
        "cut pipe.csv --set set.txt",
        "inspect pipe.csv",
    ],
    ids=lambda words: words.split()[0],
)
def test_ctrl_c_while_the_graph_is_read(words, tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    # Opening a pipe waits for its reader, so the signal finds the command at work.
    with (
        subprocess.Popen([*COMMAND, *words.split()], cwd=tmp_path, stderr=subprocess.PIPE, text=True) as run,
        open(tmp_path / "pipe.csv", "w"),
    ):
        run.send_signal(signal.SIGINT)
        _, shown = run.communicate()
    assert (run.returncode, shown) == (130, "Interrupted.\n")
