"""Plant privacy faults, one at a time, in a copy of the source, and show which test catches each."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import cache_from_source
from pathlib import Path

from benchmarks.fault_list import FAULTS, Fault
from benchmarks.fault_witness import VERDICT
from benchmarks.scoring import print_table

ROOT = Path(__file__).resolve().parent.parent
_PARTS = ("raymotif", "tests", "benchmarks", "docs", "examples", "jobs")
_FILES = ("pyproject.toml", "uv.lock", "README.md", "CONTRIBUTING.md", "LICENSE", "cluster.yaml")
_MOST_SECONDS = 3600


def copy_project(copy: Path) -> None:
    """Numba's cache comes along, and stays valid because the files keep their times."""
    for part in _PARTS:
        shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("*.pyc"))
    for name in _FILES:
        shutil.copy2(ROOT / name, copy)


def with_fault(fault: Fault, source: str) -> str:
    if (count := source.count(fault.right)) != 1:
        raise ValueError(
            f"The text of {fault.name} stands {count} times in raymotif/{fault.file}, and must stand once. "
            "Bring its entry in benchmarks/fault_list.py up to date."
        )
    faulty = source.replace(fault.right, fault.wrong)
    compile(faulty, fault.file, "exec")
    return faulty


@contextmanager
def planted(fault: Fault, copy: Path) -> Iterator[None]:
    path = copy / "raymotif" / fault.file
    source = path.read_text("utf-8")

    def write(text: str) -> None:
        path.write_text(text, "utf-8")
        # Python would trust bytecode from a file of the same size, written in the same second.
        Path(cache_from_source(str(path))).unlink(missing_ok=True)

    write(with_fault(fault, source))
    try:
        yield
    finally:
        write(source)


def run_tests(copy: Path, tests: Sequence[str]) -> subprocess.CompletedProcess[str]:
    (copy / VERDICT).unlink(missing_ok=True)
    words = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-o",
        "addopts=--import-mode=importlib",
        "--tb=line",
        "-p",
        "benchmarks.fault_witness",
        *tests,
    ]
    environment = os.environ | {"PYTHONPATH": str(copy)}  # for the processes that tests start
    return subprocess.run(
        words, cwd=copy, env=environment, capture_output=True, text=True, timeout=_MOST_SECONDS
    )


def require_passing(copy: Path, tests: Sequence[str]) -> None:
    if (ended := run_tests(copy, tests)).returncode:
        sys.exit(f"{ended.stdout}{ended.stderr}\nThe tests fail with no fault planted. Mend them first.")


def catcher(fault: Fault, copy: Path, tests: Sequence[str]) -> str | None:
    """The first of `tests` in which an assertion fails under the fault."""
    with planted(fault, copy):
        run_tests(copy, tests)
    return (copy / VERDICT).read_text("utf-8") if (copy / VERDICT).exists() else None


def main() -> None:
    by_name = {fault.name: fault for fault in FAULTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="FAULT", help="the faults to plant (default: all)")
    parser.add_argument("--list", action="store_true", help="print the names of the faults")
    parser.add_argument("--named-tests-only", action="store_true", help="never go on to the whole suite")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in by_name]:
        parser.error(f"There is no fault {unknown[0]!r}. --list prints their names.")
    if arguments.list:
        print(*by_name, sep="\n")
        return
    faults, missed = [by_name[name] for name in arguments.names or by_name], []

    def row(fault: Fault, copy: Path) -> list[str]:
        test = catcher(fault, copy, fault.tests.split())
        if not test and not arguments.named_tests_only and (test := catcher(fault, copy, ["tests"])):
            require_passing(copy, [test])
        if not test:
            missed.append(fault.name)
        return [fault.name, fault.file, test or "NOT CAUGHT"]

    with tempfile.TemporaryDirectory(prefix="raymotif-faults-") as folder:
        copy_project(copy := Path(folder))
        require_passing(copy, sorted({test for fault in faults for test in fault.tests.split()}))
        print("With no fault planted, the tests pass.\n")
        print_table(["Fault", "In", "Caught by"], (row(fault, copy) for fault in faults))
    print(f"Caught {len(faults) - len(missed)} of {len(faults)}.")
    if missed:
        sys.exit(f"No assertion failed for: {', '.join(missed)}. Write a test for each.")


if __name__ == "__main__":
    main()
