"""What stewards do on Windows and macOS. Elsewhere than on Windows, its limits are simulated."""

import json
import ntpath
import os
import subprocess
import sys
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

from raymotif.io.storage import locations
from raymotif.stored import ledger_file
from tests.releasing.support import charges, receipt_of, write_manifest
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("workplace")

AS_ON_WINDOWS = """
import sys
if sys.platform != "win32":
    from tests.windows import pretend
    pretend()
"""
COMMANDS = """
from raymotif.cli import main

for line in sys.argv[1:]:
    try:
        main(line.split())
    except SystemExit as ending:
        assert not ending.code, line
"""


def as_on_windows(program, *arguments):
    variables = {name: value for name, value in os.environ.items() if name != "XDG_STATE_HOME"}
    path = os.pathsep.join([str(ROOT), *filter(None, [os.environ.get("PYTHONPATH")])])
    variables |= {"USERPROFILE": str(Path("home").absolute()), "PYTHONPATH": path}
    Path("home").mkdir(exist_ok=True)
    words = [sys.executable, "-c", AS_ON_WINDOWS + program, *arguments]
    ended = subprocess.run(words, capture_output=True, encoding="cp1252", env=variables, timeout=400)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


def test_releases_without_ray_and_the_analyses_need_nothing_of_posix():
    release = "release graph.csv --epsilon 1 --output out.csv --ray off --ledger ledger.db --dataset graph"
    manifest = write_manifest({"output": "batch/out.csv", "method": "rr", "epsilon": 1})
    shown = as_on_windows(
        COMMANDS,
        "release --help",
        "plan --help",
        "inspect graph.csv",
        f"{release} --method rr --pseudonyms key.csv",
        f"{release} --force --repetitions 1 --steps 2 --save-measurements saved",
        "resample saved --output again.csv --ray off --repetitions 1 --steps 2",
        f"batch {manifest} --ray off",
        "statement out.csv.receipt.json",
        "ledger show ledger.db",
        "evaluate graph.csv out.csv",
        "communities out.csv --count 2 --output groups.csv",
    )
    assert "epsilon = 1" in shown
    assert (receipt_of("out.csv")["finished"], charges()) == (True, [1, 1, 1])
    assert {"key.csv", "again.csv", "groups.csv"} <= set(os.listdir())
    assert [path.name for path in Path().rglob("*") if "raymotif" in path.name] == [".key.csv.raymotif-lock"]


LOCKS = """
import json, os, threading
from contextlib import ExitStack
from pathlib import Path
from raymotif.releasing.locking import lock, lock_beside
from raymotif.releasing.checkpoint.folder import Folder

def is_refused(take):
    try:
        take()
    except BlockingIOError:
        return True
    return False

first, second = Folder(Path("kept")), Folder(Path("kept"))
first.take()
seen = [is_refused(second.take)]
first.leave()
seen += [os.path.exists("kept"), is_refused(second.take)]

holder, waiter = ExitStack(), ExitStack()
lock_beside(Path("key.csv"), holder)
waiting = threading.Thread(target=lock_beside, args=(Path("key.csv"), waiter))
waiting.start()
waiting.join(0.3)
seen.append(waiting.is_alive())
holder.close()
waiting.join()

with open("graph.csv", "rb") as file:
    lock(file.fileno())
    seen.append(file.read() == Path("graph.csv").read_bytes())
print(json.dumps(seen))
"""


def test_the_locks_of_windows_keep_runs_apart_and_leave_files_readable():
    assert json.loads(as_on_windows(LOCKS)) == [True, False, False, True, True]


def test_paths_with_drives_backslashes_and_servers(monkeypatch):
    monkeypatch.setattr(locations, "os", SimpleNamespace(path=ntpath, fspath=os.fspath))
    assert ntpath.normpath(locations.beside(r"C:\data\batch.toml", "a.csv")) == r"C:\data\a.csv"
    assert locations.beside(r"C:\data\batch.toml", r"D:\a.csv") == r"D:\a.csv"
    assert locations.folder_of(r"C:\data\out.csv") == r"C:\data"
    assert locations.last_part(r"C:\Users\someone\graph.csv") == "graph.csv"
    assert locations.local_path("file:///C:/my%20data/a.csv") == "C:/my data/a.csv"
    assert ledger_file._uri_of(PureWindowsPath(r"C:\ledger.db")) == "file:///C:/ledger.db"
    assert ledger_file._uri_of(PureWindowsPath(r"\\host\share\a.db")) == "file:////host/share/a.db"
