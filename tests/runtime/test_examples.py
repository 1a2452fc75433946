"""The files that users copy to set up a cluster."""

import yaml
from ray.autoscaler._private.util import prepare_config, validate_config

from raymotif.batches.manifest import entry_from, read_manifest
from tests.support import ROOT


def test_cluster_yaml_passes_rays_validation_and_overrides_its_harmful_defaults():
    config = prepare_config(yaml.safe_load((ROOT / "cluster.yaml").read_text()))
    validate_config(config)
    for setting in ("ulimit -c 0", "RAY_task_oom_retries=", "RAY_AUTH_MODE=token", "RAY_USE_TLS=1"):
        assert setting in config["setup_commands"][-1]
    assert "RAY_grpc_client_keepalive_time_ms=" in config["setup_commands"][-1]
    for role in ("head", "worker"):
        commands = " ".join(config[f"{role}_start_ray_commands"])
        assert "ray stop" not in commands
        assert ". ~/raymotif-settings && ray start" in commands


def test_the_rayjob_is_never_retried():
    job = yaml.safe_load((ROOT / "jobs" / "rayjob.yaml").read_text())["spec"]
    assert job["backoffLimit"] == job["submitterConfig"]["backoffLimit"] == 0


def test_the_example_manifest_is_fit_for_a_job(monkeypatch):
    monkeypatch.setenv("RAY_JOB_CONFIG_JSON_ENV_VAR", "{}")
    monkeypatch.chdir(ROOT / "jobs")
    entries = [entry_from(row, "manifest.toml") for row in read_manifest("manifest.toml")]
    assert [entry.request.options.epsilon for entry in entries] == [2, 1]
