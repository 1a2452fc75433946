"""The cluster of cluster.yaml, with keys made as docs/cluster.md says. It stands in for `ray up` and SSH."""

import re
import shutil
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import yaml

from tests.runtime.cluster import TakingJobs
from tests.runtime.hosts import Network, finished, private_network
from tests.support import ROOT

AS_A_USER = '. ~/raymotif-settings; exec "$@"'
# Three nodes share one machine.
_SMALL = " --num-cpus=1 --object-store-memory=100000000 --include-log-monitor=false"
_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",
    "RAY_worker_niceness": "0",
    # Idle nodes should cost little. No test reads metrics, fills the memory or needs a spare worker.
    "RAY_enable_metrics_collection": "0",
    "REPORTER_UPDATE_INTERVAL_MS": "600000",
    "RAY_memory_monitor_refresh_ms": "0",
    "RAY_raylet_report_resources_period_milliseconds": "500",
    "RAY_enable_worker_prestart": "0",
    "RAY_prestart_worker_first_driver": "0",
    "PYTHONPATH": "~/without-extras${PYTHONPATH:+:$PYTHONPATH}",
    # A silent node is given up after some 10 s, and not after a minute.
    "RAY_health_check_period_ms": "500",
    "RAY_health_check_timeout_ms": "2000",
    "RAY_health_check_failure_threshold": "3",
    "RAY_grpc_client_keepalive_time_ms": "2000",
    "RAY_grpc_client_keepalive_timeout_ms": "8000",
}
# An installed wheel brings neither, and Arrow and OpenDP would import them in every process.
_WITHOUT_EXTRAS = """
import sys

class Finder:
    def find_spec(self, name, *place):
        if name in ("pandas", "polars"):
            raise ModuleNotFoundError(name, name=name)

sys.meta_path.insert(0, Finder())
"""


@dataclass
class RealCluster(TakingJobs):
    folder: Path
    network: Network
    dashboard = "http://127.0.0.1:8265"

    @property
    def head(self):
        return self.network.hosts[0]

    @property
    def address(self):
        return f"{self.head.address}:6379"

    @property
    def client_address(self):
        return f"ray://{self.head.address}:10001"

    def processes(self):
        return [process for host in self.network.hosts for process in host.processes()]

    def start(self, *words):
        return self.head.start(AS_A_USER, *words)

    def run(self, *words):
        return finished(self.start(*words))

    def work_done(self):
        """How many workers of each host have run each actor and task so far, by that host's own logs."""
        return Counter(
            (host.address, name)
            for host in self.network.hosts
            for log in host.folder.glob("tmp/raymotif/session_2*/logs/worker-*.out")
            for name in set(re.findall(r"^:(?:actor|task)_name:(\w+)$", log.read_text(), re.MULTILINE))
        )


@contextmanager
def running_real_cluster(folder):
    config = yaml.safe_load((ROOT / "cluster.yaml").read_text())
    with private_network(
        folder, [config["provider"]["head_ip"], *config["provider"]["worker_ips"]]
    ) as network:
        head, *workers = network.hosts
        laptop = network.switch
        laptop.do(_key_steps())
        for host in network.hosts:
            _set_up(host, config, laptop)
        # The autoscaler would start the workers through SSH.
        _start(head, config["head_start_ray_commands"], _SMALL + " --no-monitor")
        with ThreadPoolExecutor() as threads:
            commands = config["worker_start_ray_commands"]
            list(threads.map(lambda host: _start(host, commands, _SMALL, RAY_HEAD_IP=head.address), workers))
        yield RealCluster(folder, network)


def _key_steps():
    return re.search(r"## The token and TLS.*?```sh\n(.*?)```", (ROOT / "docs/cluster.md").read_text(), re.S)[
        1
    ]


def _set_up(host, config, laptop):
    """This environment takes the place of one with the wheel installed."""
    (host.home / "raymotif-env").symlink_to(sys.prefix)
    (host.home / "without-extras").mkdir()
    (host.home / "without-extras/sitecustomize.py").write_text(_WITHOUT_EXTRAS)
    # Without this file, which `ray up` writes, Ray asks the clouds' metadata services about the host.
    (host.home / "ray_bootstrap_config.yaml").write_text("{}")
    for there, here in config["file_mounts"].items():
        if "wheel" not in there:
            shutil.copytree(laptop.home / here.removeprefix("~/"), host.home / there.removeprefix("~/"))
    for command in config["setup_commands"]:
        if not re.search(r"-m venv|pip install", command):
            host.do(command)
    with (host.home / "raymotif-settings").open("a") as settings:
        settings.writelines(f"export {name}={value}\n" for name, value in _SETTINGS.items())


def _start(host, commands, flags, **variables):
    for command in commands:
        # What it leaves running must not hold the pipes open.
        script = f"{{ {command}{flags * ('ray start' in command)}; }} >~/log 2>&1 || {{ cat ~/log; exit 1; }}"
        host.do(script, **variables)
