"""The files that users copy to set up a cluster."""

import subprocess
from pathlib import Path

import pytest
import yaml
from ray.autoscaler._private.resource_demand_scheduler import _add_min_workers_nodes
from ray.autoscaler._private.util import prepare_config, validate_config, with_envs

from raymotif.batches.manifest import entry_from, read_manifest
from tests.support import ROOT


@pytest.fixture
def config():
    return prepare_config(yaml.safe_load((ROOT / "cluster.yaml").read_text()))


def test_cluster_yaml_passes_rays_validation_and_overrides_its_harmful_defaults(config):
    validate_config(config)
    for setting in ("ulimit -c 0", "RAY_task_oom_retries=", "RAY_AUTH_MODE=token", "RAY_USE_TLS=1"):
        assert setting in config["setup_commands"][-1]
    assert "RAY_grpc_client_keepalive_time_ms=" in config["setup_commands"][-1]
    for role in ("head", "worker"):
        commands = " ".join(config[f"{role}_start_ray_commands"])
        assert "ray stop" not in commands
        assert ". ~/raymotif-settings && ray start" in commands


def test_the_head_runs_the_autoscaler_that_starts_every_worker(config, tmp_path):
    (tmp_path / "raymotif-keys").mkdir()
    stand_in = 'ray() { echo "$RAY_enable_autoscaler_v2"; }'
    (start,) = with_envs(config["head_start_ray_commands"][-1:], {"RAY_enable_autoscaler_v2": "1"})
    script = "\n".join([stand_in, config["setup_commands"][-1], start])
    variables = {"HOME": str(tmp_path), "PATH": "/usr/bin:/bin"}
    shown = subprocess.run(["bash", "-c", script], env=variables, capture_output=True, text=True)
    assert shown.stdout == "0\n", shown.stderr

    kind, kinds = config["head_node_type"], config["available_node_types"]
    *_, added = _add_min_workers_nodes([{}], {kind: 1}, kinds, config["max_workers"], kind, [], None)
    assert added == {kind: len(config["provider"]["worker_ips"])}


def test_the_head_alone_gets_a_key_to_reach_the_workers(config):
    key = Path(config["auth"]["ssh_private_key"])
    assert not any(key.is_relative_to(for_every_node) for for_every_node in config["file_mounts"].values())


def test_the_rayjobs_volumes_can_be_written_and_keep_their_modes():
    job = yaml.safe_load((ROOT / "jobs" / "rayjob.yaml").read_text())["spec"]
    security = job["rayClusterSpec"]["headGroupSpec"]["template"]["spec"]["securityContext"]
    assert security["fsGroup"] > 0
    assert security["fsGroupChangePolicy"] == "OnRootMismatch"


def test_the_rayjob_is_never_retried():
    job = yaml.safe_load((ROOT / "jobs" / "rayjob.yaml").read_text())["spec"]
    assert job["backoffLimit"] == job["submitterConfig"]["backoffLimit"] == 0


def test_the_example_manifest_is_fit_for_a_job(monkeypatch):
    monkeypatch.setenv("RAY_JOB_CONFIG_JSON_ENV_VAR", "{}")
    monkeypatch.chdir(ROOT / "jobs")
    entries = [entry_from(row, "manifest.toml") for row in read_manifest("manifest.toml")]
    assert [entry.request.options.epsilon for entry in entries] == [2, 1]
