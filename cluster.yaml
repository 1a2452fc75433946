# A Ray cluster on machines that you reach by SSH. Put in their addresses and your user, make the keys as
# docs/cluster.md says, and then:
#   uv build --wheel && ray up cluster.yaml
cluster_name: raymotif

provider:
  type: local
  head_ip: 192.0.2.10  # also in the head's start command
  worker_ips: [192.0.2.11, 192.0.2.12]

auth:
  ssh_user: raymotif
  # The head gets a copy, with which it starts the workers. Use a key for this cluster alone.
  ssh_private_key: ~/.ssh/raymotif

# Never mount a folder that holds data.
file_mounts:
  ~/raymotif-wheel: ./dist
  ~/raymotif-keys: ~/raymotif-keys

setup_commands:
  - python3 -m venv ~/raymotif-env
  - ~/raymotif-env/bin/pip install ~/raymotif-wheel/raymotif-*.whl
  # Core dumps would hold the private graph. Without RAY_task_oom_retries, a task that does not fit in
  # memory is retried for ever. Without the keepalive, one on a node that falls silent is awaited for minutes.
  # `ray up` chooses the second autoscaler, which counts the head as a worker and so starts one too few.
  - |
    chmod 700 ~/raymotif-keys
    cat > ~/raymotif-settings <<'END'
    ulimit -c 0
    export PATH=~/raymotif-env/bin:$PATH
    export RAY_AUTH_MODE=token RAY_AUTH_TOKEN_PATH=~/raymotif-keys/token
    export RAY_USE_TLS=1 RAY_TLS_SERVER_KEY=~/raymotif-keys/tls.key
    export RAY_TLS_SERVER_CERT=~/raymotif-keys/tls.crt RAY_TLS_CA_CERT=~/raymotif-keys/tls.crt
    export RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=off
    export RAY_task_oom_retries=3
    export RAY_enable_autoscaler_v2=0
    export RAY_grpc_client_keepalive_time_ms=10000 RAY_grpc_client_keepalive_timeout_ms=50000
    END
    grep -qs raymotif-settings ~/.bashrc || echo '. ~/raymotif-settings' >> ~/.bashrc

# Ray's own commands would end every Ray process on the machine. Its logs and spilled objects are readable
# by all, so they go in a closed folder.
head_start_ray_commands:
  - install -d -m 700 /var/tmp/raymotif
  - . ~/raymotif-settings && ray start --head --node-ip-address=192.0.2.10 --port=6379 --temp-dir=/var/tmp/raymotif --dashboard-host=127.0.0.1 --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - install -d -m 700 /var/tmp/raymotif
  - . ~/raymotif-settings && ray start --address=$RAY_HEAD_IP:6379
