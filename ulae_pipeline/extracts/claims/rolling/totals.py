"""From claims' states to totals by cohort, and the claims open at each year-end."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.table import AMOUNTS
from ulae_pipeline.model.claim_tables import STILL_OPEN, YEAR_UNKNOWN
from ulae_pipeline.model.settings.claims import ClaimSettings

FLOWS = ("reopened_claims", "ultimate_reopened", "single_payment_claims", "days_open")

# DCC is part of a claim's size unless its reserves are unknown while those for loss are known.
_COHORTS = f"""
with sized as (
    select *, paid_loss + case when case_loss is null or case_dcc is not null
            then coalesce(paid_dcc, 0) else 0 end as paid,
        paid + case_loss + coalesce(case_dcc, 0) as incurred
    from states
), spans as (
    select segment, accident_year, report_year, closed_year, year, until, count(*) as claims,
        total(paid_loss) as paid_loss, total(paid_dcc) as paid_dcc,
        total(case_loss) as case_loss, total(case_dcc) as case_dcc,
        total(paid - least(paid, $threshold::decimal(18, 6))) as excess_paid,
        total(incurred - least(incurred, $threshold::decimal(18, 6))) as excess_incurred,
        total(reopened) as reopened, total(sign(reopened) * incurred) as reopened_cost,
        total(single_payment) as single_payment, total(days_open) as days_open
    from sized group by all
), yearly as (
    select spans.*, valuations.year as valuation_year,
        (valuations.year = spans.year)::integer as is_new
    from spans join valuations on valuations.segment = spans.segment
        and valuations.year >= spans.year and valuations.year < until
)
select segment, valuation_year, accident_year, report_year, closed_year,
    sum(claims)::double as claims,
    total(paid_loss)::double as paid_loss, total(paid_dcc)::double as paid_dcc,
    total(case_loss)::double as case_loss, total(case_dcc)::double as case_dcc,
    total(excess_paid)::double as excess_paid, total(excess_incurred)::double as excess_incurred,
    total(is_new * reopened)::double as reopened_claims,
    total(is_new * reopened_cost)::double as ultimate_reopened,
    total(is_new * single_payment)::double as single_payment_claims,
    total(case when is_new = 1 then days_open else claims * (closed_year = {STILL_OPEN})::integer
        * (end_of(valuation_year) - end_of(valuation_year - 1)) end)::double as days_open
from yearly group by all order by all
"""

_HOLDS = "(holds(case_loss) or holds(case_dcc))"
_AT_YEAR_ENDS = """
from states join valuations on valuations.segment = states.segment
    and valuations.year >= states.year and valuations.year < until"""
_OPEN_CLAIMS = f"""
select states.segment, valuations.year as valuation_year, claim, accident_year,
    coalesce(report_year, {YEAR_UNKNOWN}) as report_year,
    case_loss::double as case_loss, case_dcc::double as case_dcc,
    coalesce(risk >= 0, false) as is_individual
{_AT_YEAR_ENDS}
where case_loss is not null and (closed_year = {STILL_OPEN} or {_HOLDS})
order by 1, 2, 3
"""
_LATEST = f"""
select states.segment, claim, case_loss + coalesce(case_dcc, 0) {_AT_YEAR_ENDS}
where (valuations.segment, valuations.year) in (
    select (segment, max(year)) from valuations group by segment) and
"""


@dataclass(frozen=True)
class Totals:
    """Each frame has `segment` and `valuation_year`."""

    valuations: pd.DataFrame
    cohorts: pd.DataFrame
    open_claims: pd.DataFrame

    def of(self, segments: Collection[int], years: Collection[int] | None = None) -> Self:
        def kept(frame: pd.DataFrame) -> pd.DataFrame:
            wanted = frame["segment"].isin(segments)
            return frame[wanted if years is None else wanted & frame["valuation_year"].isin(years)]

        return type(self)(kept(self.valuations), kept(self.cohorts), kept(self.open_claims))

    def by_year(self) -> pd.DataFrame:
        """Claims and amounts by segment and year-end."""
        groups = self.cohorts.groupby(["segment", "valuation_year"])
        return groups[["claims", *AMOUNTS]].sum(skipna=False)

    @classmethod
    def joined(cls, parts: Collection["Totals"]) -> Self:
        frames = zip(*((p.valuations, p.cohorts, p.open_claims) for p in parts), strict=True)
        return cls(*(pd.concat(each, ignore_index=True) for each in frames))


def take_totals(database: Database, settings: ClaimSettings) -> Totals:
    database.note(
        "warning",
        "closed_with_reserve",
        f"{_LATEST} closed_year <> {STILL_OPEN} and {_HOLDS}",
        lambda held: (
            f"<is|are> closed at the last year-end, with {held:,.2f} of reserves. It is kept."
        ),
    )
    database.note(
        "warning",
        "negative_reserves",
        f"{_LATEST} case_loss + coalesce(case_dcc, 0) < -0.005",
        lambda held: (
            f"<has|have> negative reserves at the last year-end, {held:,.2f} in all. It is kept."
        ),
    )
    cohorts = database.frame(_COHORTS, threshold=settings.size_threshold)
    open_claims = database.frame(_OPEN_CLAIMS)
    # Reserves for DCC that are all nothing are held within those for loss.
    has_estimates = (open_claims["case_dcc"] != 0).groupby(open_claims["segment"]).transform("any")
    open_claims["case_dcc"] = open_claims["case_dcc"].where(has_estimates.astype(bool))
    ids = database.pool.claim_ids(open_claims.pop("claim"))
    is_named = pc.is_in(ids, value_set=pa.array(settings.individual_claims, pa.string()))
    open_claims["is_individual"] |= is_named.to_numpy(zero_copy_only=False)
    open_claims["claim_id"] = pd.array(ids, dtype="str")
    return Totals(
        database.frame(
            "select distinct segment, year as valuation_year from valuations order by all"
        ),
        cohorts.astype(dict.fromkeys(("report_year", "closed_year"), np.float64)),
        open_claims,
    )
