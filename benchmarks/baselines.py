"""What the product is measured against, each run as a process of its own.

python -m benchmarks.baselines chainladder|duckdb FILE
python -m benchmarks.baselines empty_graph GRAPH_JSON OUT
"""

import json
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def chainladder(file: str) -> None:
    """One chain ladder on two columns."""
    import chainladder as cl
    import pandas as pd

    rows = pd.read_csv(file, low_memory=False)
    rows = rows[rows.accident_year != "Prior"].astype({"accident_year": int})
    triangle = cl.Triangle(
        rows,
        origin="accident_year",
        development="valuation_year",
        columns=["paid_loss", "paid_dcc"],
        index=["company", "line"],
        cumulative=True,
    )
    print(cl.Chainladder().fit(triangle).ibnr_.sum().sum())


def duckdb(file: str) -> None:
    """The bare load, which is the floor."""
    import duckdb as db

    db.connect().execute("CREATE TABLE rows AS FROM read_csv(?, sample_size = 10000)", [file])


def describe_graph(file: str) -> None:
    """Writes the product's assets, edges and checks, so that `empty_graph` need not import it."""
    from ulae_pipeline.defs.definitions import defs

    graph = [
        {
            "deps": {
                spec.key.path[-1]: [dep.asset_key.path[-1] for dep in spec.deps]
                for spec in asset.specs
            },
            "checks": [(spec.asset_key.path[-1], spec.name) for spec in asset.check_specs],
        }
        for asset in defs.assets
    ]
    Path(file).write_text(json.dumps(graph))


def empty_graph(file: str, out: str) -> None:
    """The same graph with nothing in its assets, on an instance that keeps history as ours does."""
    import dagster as dg

    partitions = dg.DynamicPartitionsDefinition(name="year_ends")

    def empty(number: int, deps: dict[str, list[str]], checks: list[list[str]]) -> Any:
        @dg.multi_asset(
            name=f"step_{number}",
            specs=[
                dg.AssetSpec(key, deps=on, partitions_def=partitions) for key, on in deps.items()
            ],
            check_specs=[
                dg.AssetCheckSpec(name, asset=key, partitions_def=partitions)
                for key, name in checks
            ],
        )
        def nothing() -> Iterator[Any]:
            yield from (dg.MaterializeResult(asset_key=key) for key in deps)
            yield from (
                dg.AssetCheckResult(passed=True, asset_key=k, check_name=n) for k, n in checks
            )

        return nothing

    assets = [
        empty(number, **step) for number, step in enumerate(json.loads(Path(file).read_text()))
    ]
    Path(out).mkdir()
    quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    with dg.DagsterInstance.local_temp(
        out, overrides={"telemetry": {"enabled": False}}
    ) as instance:
        instance.add_dynamic_partitions("year_ends", ["2025"])
        dg.materialize(assets, quiet, instance, partition_key="2025")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    baselines: dict[str, Any] = {
        f.__name__: f for f in (chainladder, duckdb, describe_graph, empty_graph)
    }
    baselines[sys.argv[1]](*sys.argv[2:])
