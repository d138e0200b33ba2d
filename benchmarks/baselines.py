"""What the product is measured against, each run as a process of its own.

python -m benchmarks.baselines chainladder|duckdb FILE
"""

import sys
import warnings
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


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    baselines: dict[str, Any] = {f.__name__: f for f in (chainladder, duckdb)}
    baselines[sys.argv[1]](*sys.argv[2:])
