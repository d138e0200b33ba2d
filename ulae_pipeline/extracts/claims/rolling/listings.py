"""Earlier year-ends of a segment that has one valuation, as far as its claims' dates show them."""

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.table import as_date
from ulae_pipeline.model.claim_tables import STILL_OPEN, YEAR_UNKNOWN
from ulae_pipeline.model.settings.claims import ClaimSettings

_LISTINGS = """
create or replace table listings as
with chosen as (
    select segment, coalesce(max(valuation) filter (is_year_end), max(valuation)) as valuation
    from runs group by segment having count(*) filter (is_year_end) <= 1
), described as (
    select segment, valuation, any_value(year) as year, bool_and(is_year_end) as is_year_end,
        coalesce(bool_and(bool_and(is_open)) over (partition by valuation), false) as are_open,
        coalesce(bool_and(bool_and(not is_open)) over (partition by valuation), false)
            as are_closed,
        count(report) > 0 as has_reports,
        bool_or(has_close) as has_close, count(paid_loss) > 0 as has_paid
    from histories join chosen using (segment, valuation) group by segment, valuation
)
select *, has_reports and not are_open as has_history,
    has_history and has_close and coalesce($at_closing, are_closed) as at_closing
from described
"""

_UNDATED = """
from histories join listings using (segment, valuation)
where listings.has_close and not is_open and close is null
"""

_HISTORY = f"""
update states set days_open = 0,
    closed_year = case when closed_year = {YEAR_UNKNOWN} then report_year else closed_year end
where claim in (select claim {_UNDATED});
update states set reopened = null where segment in (select segment from listings);

insert into states
with claims as (
    select states.*, at_closing, histories.report, coalesce(close, histories.report) as close,
        listings.has_close
    from states join listings using (segment, year) join histories using (claim, valuation)
    where has_history
), years as (
    select *, unnest(list_distinct([report_year, greatest(closed_year, report_year)])) as past
    from claims
), flagged as (
    select *, closed_year between 1 and past as is_closed from years where past < year
)
select claim, segment, past, case when closed_year > past then closed_year else year end,
    accident_year, report_year,
    case when not has_close then null when is_closed then closed_year else {STILL_OPEN} end, risk,
    case when at_closing then paid_loss * is_closed::integer end,
    case when at_closing then paid_dcc * is_closed::integer end, null, null, null, null,
    case when has_close then
        (case when is_closed then close else end_of(past) end) - greatest(report, end_of(past - 1))
    end
from flagged;

insert into valuations
select segment, unnest(range(first_year, listings.year)) from listings join (
    select segment, min(report_year) - (min(accident_year) < min(report_year))::integer
        as first_year
    from states group by segment
) using (segment)
where has_history and (is_year_end or at_closing or not has_paid);
"""


def find_listings(database: Database, settings: ClaimSettings) -> None:
    chosen = settings.listing_payments
    database.run(_LISTINGS, at_closing=None if chosen is None else chosen == "at_closing")


def add_earlier_year_ends(database: Database) -> None:
    database.run(_HISTORY)
    database.note(
        "warning",
        "claim_dates",
        f"select segment, claim, 0 {_UNDATED}",
        "<is|are> closed without a closing date, and <is|are> taken as closed when reported.",
    )
    for listing in database.frame("from listings order by segment").itertuples():
        said = []
        if listing.are_open:
            said.append(
                "Every claim listed is open. If closed claims were left out, payments to date and "
                "counts are too low."
            )
        if listing.are_closed:
            said.append(
                "Every claim listed is closed. If open claims were left out, there is nothing to "
                "show what is unpaid, and the counts of recent years are too low."
            )
        if listing.at_closing and listing.has_paid:
            said.append(
                "With one valuation, each closed claim is taken as paid in the year that it "
                'closed; to leave past payments unknown, set listing_payments = "unknown" under '
                "[claims]."
            )
        elif listing.has_paid:
            said.append(
                "One valuation shows neither each year's payments nor how losses develop. Add "
                "earlier loss runs or transactions; or paid_loss by calendar year, and "
                "ultimate_loss by accident year."
            )
        if not listing.is_year_end:
            said.append(
                f"The claims run to {as_date(listing.valuation)}, and what follows the year-end "
                "before that is left out."
            )
        if said:
            database.note_segment(listing.segment, "warning", "claim_listing", " ".join(said))
