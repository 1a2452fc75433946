"""The kernels that a first run compiles ahead. As a script, this writes their list anew."""

import subprocess
import sys

import raymotif
from raymotif.jit import CACHED_KERNELS
from raymotif.jit.ahead import LIST, usual_kernels
from tests.support import ROOT


def default_release():
    raymotif.release(ROOT / "examples/communities.csv", 2, ray="off", insecure_seed=1, repetitions=1, steps=1)


def test_the_listed_kernels_are_in_use():
    default_release()
    used = [
        (name, signature) for name, one in CACHED_KERNELS.items() for signature in one.dispatcher.signatures
    ]
    assert usual_kernels()
    stale = [name for name, signature in usual_kernels() if (name, signature) not in used]
    assert not stale, "run: python -m tests.runtime.test_compiling"


SCRIPT = """
import sys
from pathlib import Path
from raymotif.jit import kernel
from raymotif.jit.ahead import compile_missing, missing_kernels

@kernel()
def double(x):
    return 2 * x

listing = Path(sys.argv[1])
print(flush=True)
sys.stdin.read()
compile_missing(listing) if sys.argv[2] == "ahead" else double(1)
print(sum(double.dispatcher.stats.cache_misses.values()), len(missing_kernels(listing)))
"""


def test_processes_that_want_a_kernel_at_once_compile_it_once(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "list").write_text("__main__.double (int64,)\n__main__.double (float64,)\ngone (int64,)\n")
    words = [sys.executable, tmp_path / "script.py", tmp_path / "list"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    both = [subprocess.Popen([*words, role], **pipes) for role in ("ahead", "calling")]
    for process in both:
        process.stdout.readline()
    for process in both:
        process.stdin.close()
    (ahead, missing), (calling, _) = (map(int, process.stdout.read().split()) for process in both)
    assert [process.wait() for process in both] == [0, 0]
    assert (ahead + calling, missing) == (2, 0)


if __name__ == "__main__":
    import raymotif.synthesis.pipeline

    lines = []

    def noting(name, compile_now):
        return lambda signature: lines.append(f"{name} {signature!r}\n") or compile_now(signature)

    for name, compiled in CACHED_KERNELS.items():
        compiled.cache.compile = noting(name, compiled.cache.compile)
    default_release()
    LIST.write_text("".join(lines))
