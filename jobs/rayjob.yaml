# A batch on Kubernetes, with KubeRay 1.6 or later: kubectl apply -f jobs/rayjob.yaml
# Supply an image with raymotif installed, and two volume claims. Only the head pod mounts them.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: raymotif-batch
spec:
  entrypoint: raymotif batch /data/manifest.toml
  # A retry could be a second release, which spends again.
  backoffLimit: 0
  submitterConfig:
    backoffLimit: 0
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions:
      mode: token
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"
      template:
        spec:
          # A new volume belongs to root, so the image's user could not write to it without this group.
          # Without the policy, each start would open the closed files on the volumes to the group again.
          securityContext:
            fsGroup: 100
            fsGroupChangePolicy: OnRootMismatch
          containers:
            - name: head
              image: registry.example.com/raymotif:0.1.0
              env:
                - {name: RAY_USAGE_STATS_ENABLED, value: "0"}
                - {name: RAY_task_oom_retries, value: "3"}
                - {name: RAY_grpc_client_keepalive_time_ms, value: "10000"}
                - {name: RAY_grpc_client_keepalive_timeout_ms, value: "50000"}
                # Unfinished releases are kept here, since the pod's home does not last.
                - {name: XDG_STATE_HOME, value: /var/lib/raymotif/state}
              resources:
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts:
                - {name: data, mountPath: /data}
                - {name: ledger, mountPath: /var/lib/raymotif}
          volumes:
            - name: data
              persistentVolumeClaim: {claimName: raymotif-data}
            # A block volume (ReadWriteOnce), not NFS: the ledger needs file locks that work.
            - name: ledger
              persistentVolumeClaim: {claimName: raymotif-ledger}
    workerGroupSpecs:
      - groupName: workers
        replicas: 2
        minReplicas: 2
        maxReplicas: 2
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: registry.example.com/raymotif:0.1.0
                env:
                  - {name: RAY_USAGE_STATS_ENABLED, value: "0"}
                  - {name: RAY_task_oom_retries, value: "3"}
                  - {name: RAY_grpc_client_keepalive_time_ms, value: "10000"}
                  - {name: RAY_grpc_client_keepalive_timeout_ms, value: "50000"}
                resources:
                  limits: {cpu: "4", memory: 8Gi}
