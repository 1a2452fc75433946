"""What a driver that is killed outright leaves behind is ended and removed, and nothing else is."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.runtime.support import kill_all, living, wait_until

# As a worker that is still starting does, it makes the folder of its logs again and again.
LATE_WORKER = """
import os, pathlib, time
for _ in range(2400):
    pathlib.Path(os.environ["HOME"], "logs").mkdir(parents=True, exist_ok=True)
    time.sleep(0.1)
"""
DRIVER = f"""
import os, subprocess, sys, psutil
from raymotif.runtime.watchdog import enrol
from raymotif.runtime.local import private_folder

def started(program, **variables):
    words = [sys.executable, "-c", program]
    return psutil.Popen(words, env=os.environ | variables, stdout=subprocess.DEVNULL)

with private_folder() as folder:
    enrolled = started("import time; time.sleep(240)")
    enrol(folder, [enrolled])
    late = started({LATE_WORKER!r}, HOME=str(folder))
    stranger = started("import time; time.sleep(240)")
    print(folder, enrolled.pid, late.pid, stranger.pid, sep="\\n", flush=True)
    sys.stdin.read()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="there the launcher of Python stands between processes")
def test_a_worker_that_started_after_the_roster_was_written_is_ended_too():
    with psutil.Popen(
        [sys.executable, "-c", DRIVER], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as driver:
        folder = Path(driver.stdout.readline().strip())
        enrolled, late, stranger = (psutil.Process(int(driver.stdout.readline())) for _ in range(3))
        (watchdog,) = set(driver.children()) - {enrolled, late, stranger}
        try:
            driver.kill()
            wait_until(lambda: not living([watchdog]))
            assert living([enrolled, late, stranger]) == [stranger]
            assert not folder.exists()
        finally:
            kill_all([enrolled, late, stranger, watchdog])
