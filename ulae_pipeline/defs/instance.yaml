# Written by ulae, which replaces any change to it.

# Nothing leaves the machine.
telemetry:
  enabled: false
nux:
  enabled: false

# DuckDB takes one writer.
concurrency:
  runs:
    max_concurrent_runs: 1

# Steps print nothing, and capturing it would start two more processes for each run.
compute_logs:
  module: dagster.core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
