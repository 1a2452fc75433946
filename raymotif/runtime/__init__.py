"""Where a release runs: on Ray, which is imported only when it is needed, or in this process.

`start` joins a Ray, or starts a `local` one with its `fork_server` and `watchdog`. The `actor_pool` then
hosts each release's `coordinator`, which hands work to the `ray_executor`. `inline` does without Ray.
"""
