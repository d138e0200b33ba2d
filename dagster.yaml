# Nothing leaves the machine.
telemetry:
  enabled: false
nux:
  enabled: false

# DuckDB takes one writer.
concurrency:
  runs:
    max_concurrent_runs: 1

# The UI keeps every event of a run; the terminal shows only its failures.
python_logs:
  python_log_level: WARNING

# Steps print nothing, and capturing it would start two more processes for each run.
compute_logs:
  module: dagster.core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager

# Without this, `dagster dev` discards its run history when it stops. `ulae run` keeps its own here.
storage:
  sqlite:
    base_dir: ulae-output/.dagster
