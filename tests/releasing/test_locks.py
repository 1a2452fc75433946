"""Two runs are kept apart on NFS too, and the owner is told where they cannot be."""

import errno
import os
import threading
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import Mock

import pytest

from raymotif.releasing import pseudonyms
from raymotif.releasing.locking import lock_beside
from tests.releasing.support import charges, write_manifest

fcntl = pytest.importorskip("fcntl")
pytestmark = pytest.mark.usefixtures("workplace")

RELEASE = "release graph.csv --epsilon 1 --method rr --ray off --output out.csv --force --pseudonyms key.csv"


@pytest.fixture
def as_on_nfs(monkeypatch):
    flock = fcntl.flock

    def only_for_writers(file, operation):
        if fcntl.fcntl(file, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(errno.EBADF, "Bad file descriptor")
        flock(file, operation)

    monkeypatch.setattr(fcntl, "flock", only_for_writers)


@pytest.fixture
def manifest():
    return write_manifest({"output": "a.csv"}, method="rr")


@pytest.fixture
def only_readable(manifest, monkeypatch):
    """Modes would not stop root."""
    real_open = os.open

    def guarded(path, flags, *arguments, **options):
        if Path(path).name == Path(manifest).name and flags & os.O_RDWR:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real_open(path, flags, *arguments, **options)

    monkeypatch.setattr(os, "open", guarded)


@pytest.mark.parametrize("hindrance", ["as_on_nfs", "only_readable"])
def test_a_running_batch_keeps_a_second_out(command, manifest, request, hindrance):
    with open(manifest, "a") as running:
        fcntl.flock(running, fcntl.LOCK_EX)
        request.getfixturevalue(hindrance)
        assert "Another process" in command("batch", manifest, "--ray off").stderr
    assert charges() == []
    alone = command("batch", manifest, "--ray off")
    assert (alone.returncode, "cannot be locked" in alone.stderr) == (0, False)


def test_a_batch_that_cannot_be_locked_says_so_and_runs(command, manifest, as_on_nfs, only_readable):
    result = command("batch", manifest, "--ray off")
    assert (result.returncode, "cannot be locked" in result.stderr) == (0, True)


def test_a_key_is_locked_on_nfs_while_it_is_written_and_no_file_is_left(command, as_on_nfs, monkeypatch):
    save_key, refused = pseudonyms.save_key, []

    def watched(key, path):
        for lock_file in Path().glob("*.raymotif-lock"):
            with open(lock_file, "a") as other, pytest.raises(BlockingIOError):
                fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
            refused.append(lock_file)
        save_key(key, path)

    monkeypatch.setattr(pseudonyms, "save_key", watched)
    assert "cannot be locked" not in command(RELEASE).stderr
    assert (len(refused), list(Path().glob("*.raymotif-lock"))) == (1, [])


def test_a_key_that_cannot_be_locked_is_reported_when_it_is_added_to(command, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", Mock(side_effect=OSError(errno.ENOLCK, "No locks available")))
    adding, reading = command(RELEASE), command(RELEASE)
    assert (adding.returncode, reading.returncode) == (0, 0)
    assert "The key key.csv cannot be locked" in adding.stderr
    assert "The key key.csv cannot be locked" not in reading.stderr
    assert list(Path().glob("*.raymotif-lock")) == []


def test_runs_take_turns_although_each_removes_the_lock_file():
    count = Path("count")
    count.write_text("0")

    def add():
        for _ in range(50):
            with ExitStack() as held:
                assert lock_beside(count, held)
                count.write_text(str(int(count.read_text()) + 1))

    threads = [threading.Thread(target=add) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert count.read_text() == "200"


@pytest.mark.parametrize("has_locks", [True, False])
def test_an_output_that_cannot_be_locked_says_so(command, monkeypatch, has_locks):
    if not has_locks:
        monkeypatch.setattr(fcntl, "flock", Mock(side_effect=OSError(errno.ENOLCK, "No locks available")))
    result = command(RELEASE)
    assert (result.returncode, "second run with this output" in result.stderr) == (0, not has_locks)
