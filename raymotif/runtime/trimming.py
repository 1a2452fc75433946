"""Leaving out the parts of Ray that one machine does not need, and for which `ray.init` has no switch."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from raymotif.runtime.fork_server import server_address
from raymotif.runtime.local import replaced

_BARE_PYTHON = [sys.executable, "-I", "-S"]
# Ray's node ends unless both of its agents run. It holds their input open for as long as it lives.
_IDLE_AGENT = [*_BARE_PYTHON, "-c", "import sys; sys.stdin.read()"]
_AGENTS_PORTS = (
    "metrics_agent_port",
    "metrics_export_port",
    "dashboard_agent_listen_port",
    "runtime_env_agent_port",
)
_NOT_IN_USE = "-1"


@contextmanager
def trimmed(folder: Path) -> Iterator[None]:
    """Start nodes with no autoscaler, log relay, dashboard, metrics or runtime environments."""
    from ray._private import services, utils
    from ray._private.node import Node

    start_process = services.start_ray_process

    def start_trimmed(command: list[str], kind: str, **options: Any) -> Any:
        if kind == "raylet" and os.name == "posix":
            command = _trimmed_raylet(command, folder)
            pipe = {"RAY_enable_pipe_based_agent_to_parent_health_check": "1"}
            options["env_updates"] = (options.get("env_updates") or {}) | pipe
        return start_process(command, kind, **options)

    def skip(*arguments: object, **keywords: object) -> None:
        pass

    with (
        replaced(Node, start_monitor=skip, start_log_monitor=skip, start_api_server=skip),
        # On Windows the node's agent then runs as it does where Ray is installed without its dashboard.
        replaced(utils, get_dashboard_dependency_error=ImportError),
        replaced(services, start_ray_process=start_trimmed),
    ):
        yield


def abrupt_ending() -> AbstractContextManager[None]:
    """Ray would wait while its processes put away what is about to be deleted."""
    from ray._private.node import Node

    kill = Node.kill_all_processes
    return replaced(Node, kill_all_processes=lambda node, **options: kill(node, check_alive=False))


def _trimmed_raylet(command: list[str], folder: Path) -> list[str]:
    from ray._raylet import get_port_filename  # type: ignore[attr-defined]

    flags = {name: value for name, _, value in (word.partition("=") for word in command)}
    # The node waits for its agents to write these.
    for port in _AGENTS_PORTS:
        Path(flags["--session_dir"], get_port_filename(flags["--node_id"], port)).write_text(_NOT_IN_USE)
    launcher = [*_BARE_PYTHON, str(Path(__file__).with_name("launcher.py")), str(server_address(folder))]
    worker = flags["--python_worker_command"].partition("setup_worker.py")[2].removeprefix('"')
    changed = {
        "--python_worker_command": subprocess.list2cmdline(launcher) + worker,
        "--dashboard_agent_command": subprocess.list2cmdline(_IDLE_AGENT),
        "--runtime_env_agent_command": subprocess.list2cmdline(_IDLE_AGENT),
    }
    kept = [word for word in command if word.partition("=")[0] not in changed]
    return kept + [f"{name}={value}" for name, value in changed.items()]
