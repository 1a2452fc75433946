"""A seeded release does not depend on the caller's BLAS threads."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import community_graph, run_command, write_edges

pytestmark = pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="needs two cores")
TWO_THREADS = {"OPENBLAS_NUM_THREADS": "2"}


def test_the_command_in_a_fresh_process_agrees_with_ray(workplace):
    write_edges(community_graph(200, groups=4, inside=0.5), "graph.csv")
    release = "release graph.csv --epsilon 2 --insecure-seed 1 --repetitions 1 --steps 2"
    for choice in ("off", "local"):
        words = f"{release} --ray {choice} --output {choice}.csv".split()
        result = run_command(*words, env=os.environ | TWO_THREADS)
        assert result.returncode == 0, result.stderr
    assert Path("off.csv").read_bytes() == Path("local.csv").read_bytes()


# A copy of a library is another library to the loader, so it stands for any that a method imports late.
LOADED_LATE = """
import ctypes, os, shutil, numpy
from threadpoolctl import threadpool_info
from raymotif.runtime.inline import on_one_thread

def load():
    import scipy.linalg
    ctypes.CDLL(shutil.copy(threadpool_info()[0]["filepath"], os.path.abspath("libopenblas_late.so")))
    return {pool["num_threads"] for pool in threadpool_info()}

print(on_one_thread(load), os.environ["OPENBLAS_NUM_THREADS"], "OMP_NUM_THREADS" in os.environ)
print({pool["num_threads"] for pool in threadpool_info() if "_late" not in pool["filepath"]})
"""


def test_a_library_that_is_loaded_in_mid_call_has_one_thread_too(tmp_path, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    words = [sys.executable, "-c", LOADED_LATE]
    result = subprocess.run(words, capture_output=True, text=True, cwd=tmp_path, env=os.environ | TWO_THREADS)
    assert result.stdout == "{1} 2 False\n{2}\n", result.stderr


IN_THREADS = """
import threading, numpy
from threadpoolctl import threadpool_info
from raymotif.runtime.inline import on_one_thread

def counts():
    return {pool["num_threads"] for pool in threadpool_info()}

def second():
    inside.set()
    first_over.wait(60)
    print(counts())

inside, first_over = threading.Event(), threading.Event()
other = threading.Thread(target=on_one_thread, args=(second,))
on_one_thread(lambda: other.start() or inside.wait(0.2))
first_over.set()
other.join()
print(counts())
"""


def test_a_call_that_ends_leaves_the_limit_on_one_in_another_thread():
    words = [sys.executable, "-c", IN_THREADS]
    result = subprocess.run(words, capture_output=True, text=True, env=os.environ | TWO_THREADS)
    assert result.stdout == "{1}\n{2}\n", result.stderr
