"""The scratch database in which claims are rolled up. It is given numbers, and never any text."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from tempfile import TemporaryDirectory
from typing import Any

import duckdb
import pandas as pd

from ulae_pipeline.extracts.claims.reading.dates import day_of_year
from ulae_pipeline.extracts.claims.rolling.pool import Pool
from ulae_pipeline.extracts.claims.table import AMOUNTS
from ulae_pipeline.extracts.claims.wording import agreeing, counted
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.findings import Finding, Severity

_MEMORY_LIMIT = "1GB"
_EXAMPLES = 4
_DATES = ("valuation", "transaction", "accident", "report", "close", "reopen")
# Decimals, so that sums are exact and do not depend on the order of the rows.
_TYPES = {
    **dict.fromkeys(_DATES, "integer"),
    **dict.fromkeys((*AMOUNTS, "amount"), "decimal(18, 6)"),
    **dict.fromkeys(("status", "kind"), "tinyint"),
    **dict.fromkeys(("segment", "risk", "sequence", "row", "part", "bucket", "label"), "integer"),
    "claim": "bigint",
    "has_close": "boolean",
}
_SETUP = """
create macro end_of(y) as (
    make_date((y + getvariable('carry'))::integer, getvariable('month'), getvariable('day'))
    - date '1970-01-02')::integer;
create macro calendar_year(d) as year(date '1970-01-01' + d::integer)::integer;
create macro year_of(d) as calendar_year(d) + (d > end_of(calendar_year(d)))::integer;
create macro total(x) as case when count(x) = count(*) then sum(x) end;
create macro holds(x) as abs(x) >= 0.005;
"""
# A row holds from its year up to `until`. `closed_year` is null where the status is not known.
_STATES = """
create or replace table states (
    claim bigint, segment integer, year integer, until integer,
    accident_year integer, report_year integer, closed_year integer, risk integer,
    paid_loss decimal(18, 6), paid_dcc decimal(18, 6),
    case_loss decimal(18, 6), case_dcc decimal(18, 6),
    reopened integer, single_payment integer, days_open integer
);
create or replace table valuations (segment integer, year integer);
"""


class Database:
    def __init__(self, connection: duckdb.DuckDBPyConnection, pool: Pool, report: Report) -> None:
        self._connection = connection
        self.pool = pool
        self.report = report

    def run(self, sql: str, **parameters: Any) -> None:
        self._connection.execute(sql, parameters or None)

    def frame(self, sql: str, **parameters: Any) -> pd.DataFrame:
        return self._connection.execute(sql, parameters or None).df()

    def row(self, sql: str, **parameters: Any) -> tuple[Any, ...]:
        return self._connection.execute(sql, parameters or None).fetchall()[0]

    def start(self, rows: pd.DataFrame) -> None:
        """Shows the rows as `given`, with every column, and empties the results."""
        self._connection.register("pooled", rows)
        sources = {name: f'pooled."{name}"' if name in rows else "null" for name in _TYPES}
        columns = (f'{sources[name]}::{to} as "{name}"' for name, to in _TYPES.items())
        self.run(f"create or replace view given as select {', '.join(columns)} from pooled")
        self.run(_STATES)

    def note(
        self, severity: Severity, check: str, claims: str, say: str | Callable[[float], str]
    ) -> None:
        """A finding for each segment in a query of segment, claim and amount."""
        found = self._connection.execute(
            f"""select segment, count(*), sum(amount)::double, min(claim, {_EXAMPLES})
            from (select segment, claim, sum(amount) as amount
                  from ({claims}) as flagged(segment, claim, amount) group by all)
            group by segment order by segment"""
        ).fetchall()
        for segment, count, amount, examples in found:
            named = listed(sorted(self.pool.claim_ids(examples).to_pylist()))
            which = f"{counted(count, 'claim')} ({named}{', ...' if count > len(examples) else ''})"
            said = say if isinstance(say, str) else say(amount or 0.0)
            self.note_segment(segment, severity, check, f"{which} {agreeing(count, said)}")

    def note_segment(self, segment: int, severity: Severity, check: str, message: str) -> None:
        self.report.findings.append(Finding(severity, *self.pool.segments[segment], check, message))


@contextmanager
def scratch_database(pool: Pool, year_end: str, report: Report) -> Iterator[Database]:
    with TemporaryDirectory(prefix="ulae-claims-") as folder:
        config: dict[str, Any] = {
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "temp_directory": folder,
            "memory_limit": _MEMORY_LIMIT,
            "preserve_insertion_order": False,
        }
        with duckdb.connect(config=config) as connection:
            database = Database(connection, pool, report)
            new_year = day_of_year(2001, year_end) + timedelta(1)
            database.run("set enable_progress_bar = false")
            database.run("set variable carry = $carry", carry=new_year.year - 2001)
            database.run("set variable month = $month", month=new_year.month)
            database.run("set variable day = $day", day=new_year.day)
            database.run(_SETUP)
            yield database
