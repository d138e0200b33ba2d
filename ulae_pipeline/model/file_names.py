"""The product's own files, which the reading of a study must know to pass over."""

SETTINGS_FILE = "ulae.toml"
WAREHOUSE_FILE = "warehouse.duckdb"
RUN_FILE = "run.json"
