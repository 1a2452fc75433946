"""A cluster on loopback, made with `ray start` as a user would make one."""

import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from raymotif.runtime.local import environment, loopback_settings, private_folder
from tests.runtime.support import living, wait_until

RAY = [sys.executable, "-m", "ray.scripts.scripts"]
# Ports of the system's choosing, so that another Ray on the machine is not in the way.
_EVERY_NODE = (
    "--block --object-store-memory=100000000 --min-worker-port=0 --max-worker-port=0 "
    " --dashboard-agent-listen-port=0 --include-log-monitor=false"
)
# A dead node is noticed in seconds. One that is only slow has its usual time to answer.
_SETTINGS = {"RAY_health_check_period_ms": "500", "OPENBLAS_NUM_THREADS": "1"}


class Node:
    def __init__(self, folder, options):
        self._log = folder / f"start-{id(self)}.log"
        with self._log.open("w") as log:
            words = [*RAY, "start", *_EVERY_NODE.split(), *options.split()]
            self._starter = psutil.Popen(words, stdout=log, stderr=subprocess.STDOUT, start_new_session=True)

    def wait_until_up(self):
        wait_until(lambda: "Ray runtime started" in self._log.read_text() or self._starter.poll() is not None)
        assert self._starter.poll() is None, self._log.read_text()

    def processes(self):
        return self._starter.children(recursive=True)

    def kill(self):
        if self._starter.poll() is None:
            doomed = [self._starter, *self.processes()]
            for process in doomed:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            wait_until(lambda: not living(doomed))
            self._starter.wait()


@dataclass
class Cluster:
    folder: Path
    address: str
    dashboard: str
    head: Node

    @contextmanager
    def workers(self, count):
        with ExitStack() as stack:
            nodes = [Node(self.folder, f"--address={self.address} --num-cpus=1") for _ in range(count)]
            for node in nodes:
                stack.callback(node.kill)
            for node in nodes:
                node.wait_until_up()
            yield nodes

    def submit(self, working_dir, *entrypoint):
        words = [
            *RAY,
            "job",
            "submit",
            "--address",
            self.dashboard,
            "--working-dir",
            working_dir,
            "--",
            *entrypoint,
        ]
        return subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=400)


@contextmanager
def running_cluster():
    with private_folder() as folder, loopback_settings(folder), environment(_SETTINGS):
        port, dashboard_port, client_port = _free_ports(3)
        ports = f"--port={port} --dashboard-port={dashboard_port} --ray-client-server-port={client_port}"
        head = Node(folder, f"--head --num-cpus=2 {ports}")
        try:
            head.wait_until_up()
            yield Cluster(folder, f"127.0.0.1:{port}", f"http://127.0.0.1:{dashboard_port}", head)
        finally:
            head.kill()


def _free_ports(count):
    with ExitStack() as stack:
        return [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)
        ]
