"""A head on loopback, made with `ray start` as a user would make one."""

import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from raymotif.internals import ray_environment
from raymotif.runtime.local import ONE_THREAD, loopback_environment, private_folder
from tests.runtime.support import kill_all, wait_until

RAY = [sys.executable, "-m", "ray.scripts.scripts"]
# Ports of the system's choosing, so that another Ray on the machine is not in the way.
_START = (
    "start --head --block --num-cpus=2 --object-store-memory=100000000 --include-log-monitor=false "
    "--min-worker-port=0 --max-worker-port=0 --dashboard-agent-listen-port=0 "
    "--port={} --dashboard-port={} --ray-client-server-port={}"
)


class TakingJobs:
    def submit(self, working_dir, *entrypoint):
        return self.run(*self.submission(working_dir, *entrypoint))

    def submission(self, working_dir, *entrypoint):
        options = ["--address", self.dashboard, "--working-dir", working_dir]
        return [*RAY, "job", "submit", *options, "--", *entrypoint]


@dataclass
class Cluster(TakingJobs):
    folder: Path
    address: str
    dashboard: str
    client_address: str
    starter: psutil.Popen

    def processes(self):
        return self.starter.children(recursive=True)

    def run(self, *words):
        return subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=400)


@contextmanager
def running_cluster():
    with private_folder() as folder, ray_environment(loopback_environment(folder) | ONE_THREAD):
        ports, log = _free_ports(3), folder / "start.log"
        with log.open("w") as shown:
            words = [*RAY, *_START.format(*ports).split()]
            starter = psutil.Popen(words, stdout=shown, stderr=subprocess.STDOUT, start_new_session=True)
        head, dashboard, client = (f"127.0.0.1:{port}" for port in ports)
        cluster = Cluster(folder, head, f"http://{dashboard}", f"ray://{client}", starter)
        try:
            wait_until(lambda: "Ray runtime started" in log.read_text() or starter.poll() is not None)
            assert starter.poll() is None, log.read_text()
            yield cluster
        finally:
            if starter.poll() is None:
                kill_all([starter, *cluster.processes()])
                starter.wait()


def _free_ports(count):
    with ExitStack() as stack:
        return [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)
        ]
