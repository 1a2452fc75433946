# A Ray cluster on machines that you reach by SSH. Put in their addresses and your user, then:
#   uv build --wheel && ray up cluster.yaml
# docs/cluster.md says who can see the private graph there.
cluster_name: raymotif
auth_mode: token

provider:
  type: local
  head_ip: 192.0.2.10
  worker_ips: [192.0.2.11, 192.0.2.12]

auth:
  ssh_user: raymotif

# The wheel alone. Never mount a folder that holds data.
file_mounts:
  ~/raymotif-wheel: ./dist

setup_commands:
  - python3 -m venv ~/raymotif-env
  - ~/raymotif-env/bin/pip install ~/raymotif-wheel/raymotif-*.whl
  - grep -qs raymotif-env ~/.bashrc || echo '. ~/raymotif-env/bin/activate' >> ~/.bashrc

# Ray's own defaults would end every Ray process on the machine, and turn on core dumps, which would hold
# the private graph. Its logs and spilled objects are readable by all, so they go in a closed folder.
# Without RAY_task_oom_retries, a task that does not fit in memory is retried for ever.
head_start_ray_commands:
  - install -d -m 700 /var/tmp/raymotif
  - ulimit -c 0; RAY_task_oom_retries=3 ray start --head --port=6379 --temp-dir=/var/tmp/raymotif --dashboard-host=127.0.0.1 --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - install -d -m 700 /var/tmp/raymotif
  - ulimit -c 0; RAY_task_oom_retries=3 ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
