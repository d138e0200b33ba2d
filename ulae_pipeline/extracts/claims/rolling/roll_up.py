"""Roll all of a study's claim tables up, once their companies and lines have their final names."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from ulae_pipeline.extracts.claims.reading.dates import day_of_year
from ulae_pipeline.extracts.claims.rolling import canonical, listings, loss_runs, placing, year_ends
from ulae_pipeline.extracts.claims.rolling.bad_rows import set_aside
from ulae_pipeline.extracts.claims.rolling.beside_tables import yield_to_tables
from ulae_pipeline.extracts.claims.rolling.choice import one_source_each
from ulae_pipeline.extracts.claims.rolling.database import Database, scratch_database
from ulae_pipeline.extracts.claims.rolling.pool import Pool
from ulae_pipeline.extracts.claims.rolling.snapshot_rows import snapshot_rows
from ulae_pipeline.extracts.claims.rolling.source_totals import tie_to_source
from ulae_pipeline.extracts.claims.rolling.totals import Totals, take_totals
from ulae_pipeline.extracts.claims.rolling.transaction_rows import families
from ulae_pipeline.extracts.claims.rolling.transactions import add_transaction_states
from ulae_pipeline.extracts.claims.rolling.units import into_one_unit
from ulae_pipeline.extracts.claims.table import (
    SNAPSHOTS,
    TRANSACTIONS,
    ClaimTable,
    as_date,
    day_number,
)
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, Where
from ulae_pipeline.model.claim_tables import ClaimCohorts, OpenClaims, amount_columns
from ulae_pipeline.model.errors import Problem
from ulae_pipeline.model.extract_tables import CalendarRows, ExperienceRows
from ulae_pipeline.model.settings.claims import ClaimSettings
from ulae_pipeline.model.table import Table

ROLLED_UP = "claims rolled up"


@dataclass(frozen=True)
class RolledUp:
    """`readings` join the study's others; `frames` are the tables that only claims have."""

    readings: list[Reading] = field(default_factory=list)
    frames: dict[type[Table], pd.DataFrame] = field(default_factory=dict)

    def yield_to(self, readings: Sequence[Reading], report: Report) -> None:
        others = [each for each in readings if each not in self.readings]
        for reading in self.readings:
            yield_to_tables(reading, others, report)

    def tables(self) -> dict[type[Table], pd.DataFrame]:
        """In the units that the readings were brought into."""
        units = self.readings[0].units if self.readings else 1.0
        return {
            table: table.conform(
                frame.assign(**{name: frame[name] * units for name in amount_columns(table)})
            )
            for table, frame in self.frames.items()
        }


def roll_up(readings: Sequence[Reading], settings: ClaimSettings, report: Report) -> RolledUp:
    every = [each for each in readings if isinstance(each, ClaimTable)]
    tables = [table for table in every if not table.is_only_details]
    # A table that has only asked questions is read on, so that all of them come at once.
    if not tables or report.problem_count > sum(table.questions for table in every):
        return RolledUp()
    problems, standard = report.problem_count, into_one_unit(tables, report)
    if report.problem_count > problems:
        return RolledUp()
    year_end = year_ends.choose_year_end(tables, [each for each in readings if each not in every])
    pool = Pool(tables)
    _refuse_unknown_names(pool, settings, report)
    with scratch_database(pool, year_end, report) as database:
        totals = _totals(database, settings, year_end)
    for table in every:
        table.year_end, table.rows = year_end, pd.DataFrame()
    if totals is None:
        return RolledUp()
    last_year = int(totals.valuations["valuation_year"].max())
    rows = {
        ExperienceRows: canonical.experience_rows(totals),
        CalendarRows: canonical.calendar_rows(totals),
    }
    claims = {
        ClaimCohorts: canonical.cohort_rows(totals, settings.size_threshold),
        OpenClaims: totals.open_claims,
    }
    return RolledUp(
        [
            _reading(schema, canonical.named(frame, pool.segments), tables, standard, last_year)
            for schema, frame in rows.items()
            if len(frame)
        ],
        {table: canonical.named(frame, pool.segments) for table, frame in claims.items()},
    )


def _totals(database: Database, settings: ClaimSettings, year_end: str) -> Totals | None:
    tables, report = database.pool.tables, database.report
    snapshots = [table for table in tables if table.kind == SNAPSHOTS]
    from_snapshots = _from_snapshots(database, snapshots, settings, year_end) if snapshots else None
    parts = []
    for family in families([table for table in tables if table.kind == TRANSACTIONS]):
        if totals := _from_transactions(database, family, settings, year_end):
            parts.append(totals)
    if report.problem_count:
        return None
    totals = Totals.joined(parts) if parts else from_snapshots
    if totals and parts and from_snapshots:
        totals = one_source_each(from_snapshots, totals, database)
    _refuse_without_year_ends(snapshots, totals, year_end, report)
    return None if report.problem_count else totals


def _from_snapshots(
    database: Database, tables: Sequence[ClaimTable], settings: ClaimSettings, year_end: str
) -> Totals | None:
    report, problems = database.report, database.report.problem_count
    for table in tables:
        placing.place_valuations(table)
    year_ends.date_snapshots(tables, year_end, report)
    if report.problem_count > problems:
        return None
    placing.date_listed_claims(tables)
    for table in tables:
        set_aside(table, database.pool, report)
    if not all(len(table.rows) for table in tables):
        return None
    database.start(snapshot_rows(tables, database))
    if report.problem_count:
        return None
    if settings.vanished is None and any(x.options.own.cumulative is False for x in tables):
        # A run of one period's payments has no reason to list a claim that had none.
        settings = settings.model_copy(update={"vanished": "closed"})
    loss_runs.read_positions(database)
    listings.find_listings(database, settings)
    loss_runs.add_year_end_states(database, settings)
    listings.add_earlier_year_ends(database)
    totals = take_totals(database, settings)
    tie_to_source(database, totals, SNAPSHOTS)
    return totals


def _from_transactions(
    database: Database, tables: Sequence[ClaimTable], settings: ClaimSettings, year_end: str
) -> Totals | None:
    report, problems = database.report, database.report.problem_count
    for table in tables:
        placing.place_transactions(table)
    last_year = None
    if any(table.rows["transaction"].notna().any() for table in tables):
        last_year = year_ends.last_full_year(tables, year_end, report)
        placing.date_transactions_claims(tables, day_number(day_of_year(last_year, year_end)))
    for table in tables:
        set_aside(table, database.pool, report)
    if last_year is None or report.problem_count > problems or any(x.questions for x in tables):
        return None
    add_transaction_states(database, tables, last_year)
    totals = take_totals(database, settings)
    tie_to_source(database, totals, TRANSACTIONS)
    return totals


def _refuse_without_year_ends(
    tables: Sequence[ClaimTable], totals: Totals | None, year_end: str, report: Report
) -> None:
    valued = set(totals.cohorts["segment"]) if totals else set()
    for table in tables:
        if len(unvalued := table.rows[~table.rows["segment"].isin(valued)]):
            message = (
                f"The years end on {year_end}, and the claims from this row on are valued at no "
                f"such date: the latest that they show is {as_date(unvalued['valuation'].max())}."
            )
            problem = table.where.problem(
                message,
                "Give a loss run at a year-end.",
                row=int(unvalued["row"].iat[0]),
                answers=year_ends.year_end_answers(table, unvalued["valuation"].max(), year_end),
            )
            report.refuse(problem)


def _refuse_unknown_names(pool: Pool, settings: ClaimSettings, report: Report) -> None:
    """A misspelt entry would leave a claim to the formula unnoticed."""
    found = {at for t in pool.tables if "risk" in t.rows for at in t.rows["risk"].unique().tolist()}
    is_known = {
        "claims": pool.has_id(settings.individual_claims).tolist(),
        "risks": [at in found for at in range(len(settings.individual_risks))],
    }
    for what, role in (("claims", "claim_id"), ("risks", "risk")):
        for name, exists in zip(
            getattr(settings, f"individual_{what}"), is_known[what], strict=True
        ):
            if not exists:
                problem = Problem(
                    file="ulae.toml",
                    key=f"claims.individual_{what}",
                    value=name,
                    message=f"No claim has this in its {role} column.",
                    remedy=f"Write it as the file does, or map the right column to {role}.",
                )
                report.refuse(problem)


def _reading(
    schema: type[Table],
    rows: pd.DataFrame,
    tables: Sequence[ClaimTable],
    last: ClaimTable,
    last_year: int,
) -> Reading:
    others = f" with {len(tables) - 1} other table(s)" if len(tables) > 1 else ""
    frame = rows.dropna(axis=1, how="all").assign(source_row=0)
    texts = [name for name in ("origin", "category") if name in frame]
    reading = Reading(
        where=Where(last.where.file, f"rolled up{others}"),
        options=last.options,
        kind=ROLLED_UP,
        schema=schema,
        frame=frame.astype(dict.fromkeys(texts, "category")),
        latest_year=last_year,
        year_end=last.year_end,
        sha256=last.sha256,
    )
    declared = last.declared_units.get("paid_loss")
    return replace(
        reading, declared_units=dict.fromkeys(reading.amounts, declared) if declared else {}
    )
