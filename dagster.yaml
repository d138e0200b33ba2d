# Nothing leaves the machine.
telemetry:
  enabled: false

# Without this, `dagster dev` discards its run history when it stops.
storage:
  sqlite:
    base_dir: ulae-output/dagster

# DuckDB takes one writer.
concurrency:
  runs:
    max_concurrent_runs: 1
