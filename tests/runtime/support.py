"""Watching the processes and files of a Ray."""

import os
import re
import shutil
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

MARK = "zq7marked"
_PATIENCE_SECONDS = 240


def wait_until(condition):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return value


def living(processes):
    def is_alive(process):
        with suppress(psutil.Error):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return [process for process in processes if is_alive(process)]


def kill_all(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    wait_until(lambda: not living(processes))


def titled(processes, title):
    """A Ray worker takes the name of what it is running, such as ray::Repetition.run."""
    found = []
    for process in processes:
        with suppress(psutil.Error):
            if any(word.rpartition("/")[2] == title for word in process.cmdline()[:1]):
                found.append(process)
    return found


def files_with_mark(*folders):
    found = set()
    for folder in folders:
        for parent, _, names in os.walk(folder):
            for path in (Path(parent, name) for name in names):
                with suppress(FileNotFoundError):
                    if path.is_file() and MARK.encode() in path.read_bytes():
                        found.add(path.name)
    return found


def run_on_loopback_alone(words, **options):
    """Run a command where it can reach nothing, and check that it tries no address but loopback."""
    traced = "strace -f --seccomp-bpf -qq -s0 -e trace=connect,sendto,sendmsg,sendmmsg,bind -o trace"
    # strace ends only when every process that it follows has ended.
    result = subprocess.run(
        [*_isolation(), *traced.split(), *words], capture_output=True, text=True, timeout=400, **options
    )
    trace = Path("trace").read_text()
    found = re.findall(r'inet_(?:addr\(|pton\(AF_INET6, )"([^"]+)"', trace)
    addresses = {address.removeprefix("::ffff:") for address in found}
    assert set() < addresses <= {"127.0.0.1", "::1"}, result.stderr
    assert "htons(53)" not in trace
    return result


def _isolation():
    """The words that run a command in a network namespace that has only loopback."""
    if all(map(shutil.which, ("unshare", "ip", "strace"))):
        for flags in ("-n", "-rn"):
            words = ["unshare", flags, "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
            if subprocess.run([*words, "strace", "true"], capture_output=True).returncode == 0:
                return words
    pytest.skip("needs strace, ip and the right to make a network namespace")
