import subprocess
import sys


def test_a_damaged_cache_is_compiled_anew(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    script = tmp_path / "script.py"
    script.write_text(
        "from raymotif.jit import kernel\n"
        "@kernel()\ndef double(x):\n    return 2 * x\n"
        "print(double(21), sum(double.stats.cache_hits.values()))"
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
        "from raymotif.jit import kernel, load_compiled\n"
        "@kernel()\ndef double(x):\n    return 2 * x\n"
        "load_compiled()\nprint(len(double.signatures), double(21), double(0.25))"
    )
    for loaded in ("0", "2"):
        shown = subprocess.run([sys.executable, script], capture_output=True, text=True)
        assert shown.stdout.split() == [loaded, "42", "0.5"], shown.stderr
