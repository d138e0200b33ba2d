"""Each claim's state at each year-end, from its transactions."""

from collections.abc import Sequence

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.rolling.loss_runs import ENTRY_DAYS
from ulae_pipeline.extracts.claims.rolling.reserve_amounts import define_reserve_changes
from ulae_pipeline.extracts.claims.rolling.status_events import BY_DATES, BY_RESERVES, status_events
from ulae_pipeline.extracts.claims.rolling.transaction_rows import start_transactions
from ulae_pipeline.extracts.claims.table import ClaimTable, Kind, as_date
from ulae_pipeline.extracts.report import listed
from ulae_pipeline.model.claim_tables import STILL_OPEN

_PAYS = f"kind in ({Kind.LOSS_PAYMENT}, {Kind.DCC_PAYMENT}) and amount > 0"

_CLAIMS = f"""
create or replace table claims as
select *, coalesce(given_accident, given_report) as accident,
    greatest(least(given_report, first_day), accident) as report
from (
    select claim, arg_min(segment, transaction) as segment, min(transaction) as first_day,
        arg_min(accident, transaction) as given_accident, min(report) as given_report,
        max(close) as close, max(reopen) as reopen, max(risk) as risk,
        min(transaction) filter (kind = {Kind.CLOSE}) as first_close,
        min(segment) < max(segment) or year_of(min(accident)) < year_of(max(accident)) as moves,
        min(status) < max(status) as status_changes
    from given group by claim
)
"""

_STATUS_CHANGES = """
create or replace table status_changes as
with events as (
    select claim, report as day, -1 as place, true as is_open, 0 as dated from claims
    union all
    select claim, greatest(day, report), place, is_open, day
    from ({events}) as events(claim, day, place, is_open) join claims using (claim)
)
select claim, day, place >= 0 as is_later,
    is_open::integer - lag(is_open::integer, 1, 0) over (
        partition by claim order by day, dated, place) as change
from events qualify change <> 0
"""

_YEARS = f"""
create or replace table claim_years as
select claim, year_of(day) as year,
    sum(amount) filter (kind in ({Kind.LOSS_PAYMENT}, {Kind.RECOVERY}))::decimal(18, 6)
        as paid_loss,
    sum(amount) filter (kind = {Kind.DCC_PAYMENT})::decimal(18, 6) as paid_dcc,
    sum(amount) filter (kind = {Kind.LOSS_RESERVE})::decimal(18, 6) as case_loss,
    sum(amount) filter (kind = {Kind.DCC_RESERVE})::decimal(18, 6) as case_dcc,
    min(day) filter ({_PAYS}) = max(day) filter ({_PAYS}) as pays_once,
    sum(change)::integer as change, sum(reopens)::integer as reopened,
    sum(change * (end_of(year_of(day)) - day))::integer as days_gained
from (
    select claim, greatest(day, accident) as day, kind, amount, 0 as change, 0 as reopens
    from (
        select claim, transaction as day, kind, amount from given
        where kind between {Kind.LOSS_PAYMENT} and {Kind.RECOVERY}
        union all select claim, day, kind, amount from reserve_changes
    ) join claims using (claim)
    union all
    select claim, day, null, null, change, (is_later and change = 1)::integer from status_changes
)
group by all having year <= $last_year
"""

_MOVES = """
create or replace table moves as
select claim, year_of(transaction) as year, arg_max(segment, transaction) as segment,
    year_of(arg_max(accident, transaction)) as accident_year
from given where claim in (select claim from claims where moves) group by all;
insert into claim_years (claim, year, change, reopened, days_gained)
select claim, year, 0, 0, 0 from moves anti join claim_years using (claim, year)
where year >= (select min(year) from claim_years as own where own.claim = moves.claim)
"""

_STATES = f"""
insert into states
with running as (
    select claim, year, lead(year, 1, 9999) over history as until, reopened, days_gained, pays_once,
        change, sum(change) over history as is_open,
        max(year) filter (change < 0 or reopened > 0) over history as last_closing,
        sum(paid_loss) over history as paid_loss, sum(paid_dcc) over history as paid_dcc,
        sum(case_loss) over history as case_loss, sum(case_dcc) over history as case_dcc,
        last_value(moves.segment ignore nulls) over history as moved_to,
        last_value(moves.accident_year ignore nulls) over history as moved_year
    from claim_years left join moves using (claim, year)
    window history as (partition by claim order by year rows unbounded preceding)
)
select claim, coalesce(moved_to, segment), year, until,
    least(coalesce(moved_year, year_of(accident)), year) as accident_year,
    greatest(year_of(report), accident_year) as report_year,
    case when $has_status then case when is_open = 1 then {STILL_OPEN}
        else coalesce(last_closing, year_of(report)) end end, risk,
    case when $has_paid_loss then coalesce(paid_loss, 0) end,
    case when $has_paid_dcc then coalesce(paid_dcc, 0) end,
    case when $has_case_loss then coalesce(case_loss, 0) end,
    case when $has_case_dcc then coalesce(case_dcc, 0) end,
    case when $has_reopenings then reopened end,
    case when $has_status and $has_paid_loss then (year = year_of(report) and is_open = 0
        and reopened = 0 and coalesce(pays_once, false))::integer end,
    case when $has_status
        then (is_open - change) * (end_of(year) - end_of(year - 1)) + days_gained end
from running join claims using (claim)
"""

# A first year-end of zeros shows that what the next one holds was all paid within its year.
_VALUATIONS = """
insert into valuations
select segment, unnest(range(greatest(first_year, $earliest), $last_year + 1)) from (
    select segment, min(year) - (min(accident_year) < min(year))::integer as first_year
    from states group by segment
)
"""


def add_transaction_states(
    database: Database, tables: Sequence[ClaimTable], last_year: int
) -> None:
    rows = start_transactions(tables, database)
    database.run(_CLAIMS)
    kinds = set(rows["kind"].unique().tolist())
    has_reserves = bool(kinds & {Kind.LOSS_RESERVE, Kind.DCC_RESERVE})
    first_day, is_late = _note_late_start(database)
    events = status_events(
        database, kinds, has_close_dates="close" in rows, has_parts="part" in rows
    )
    database.run(_STATUS_CHANGES.format(events=events or BY_DATES))
    database.run(
        """create or replace table witnesses as select claim from status_changes group by claim
        having min(day) >= $start and (sum(change) = 0 or $are_all)""",
        start=first_day - ENTRY_DAYS,
        are_all=events is None,
    )
    has_dcc_reserves = Kind.DCC_RESERVE in kinds
    if has_reserves:
        convention = define_reserve_changes(database, tables, has_dcc_reserves, events is not None)
        has_dcc_reserves |= convention.covers_dcc
    else:
        database.run(
            """create or replace view reserve_changes as
            select claim, transaction as day, kind, amount from given where false"""
        )
    if events is None:
        _fall_back_on_reserves(database, tables, has_reserves)
    has_status = events is not None or has_reserves
    database.run(_YEARS, last_year=last_year)
    database.run(_MOVES)
    has_payments = bool(kinds & {Kind.LOSS_PAYMENT, Kind.DCC_PAYMENT})
    database.run(
        _STATES,
        has_status=has_status,
        has_reopenings=has_status and events != BY_DATES,
        has_paid_loss=has_payments,
        has_paid_dcc=has_payments and bool(kinds & {Kind.DCC_PAYMENT, Kind.DCC_RESERVE}),
        has_case_loss=has_reserves,
        has_case_dcc=has_dcc_reserves,
    )
    earliest = database.row("select year_of($day)", day=first_day)[0] if is_late else 0
    database.run(_VALUATIONS, earliest=earliest, last_year=last_year)
    _note_oddities(database)


def _fall_back_on_reserves(
    database: Database, tables: Sequence[ClaimTable], has_reserves: bool
) -> None:
    if has_reserves:
        database.run(_STATUS_CHANGES.format(events=BY_RESERVES))
    message = (
        f"{listed([table.where for table in tables], 3)}: nothing says when claims close, so "
        + (
            "a claim counts as open while it holds a reserve."
            if has_reserves
            else "there are no counts of open claims. Add closing transactions or a close_date."
        )
    )
    database.report.note("info", "claim_status", message)


def _note_late_start(database: Database) -> tuple[int, bool]:
    (first_day,) = database.row("select min(first_day) from claims")
    earlier = f"select segment, claim, 0 from claims where year_of(report) < year_of({first_day:d})"
    earlier += f" and report < {first_day - ENTRY_DAYS:d}"
    database.note(
        "warning",
        "transactions_start_late",
        earlier,
        f"<was|were> reported well before the first transaction, on {as_date(first_day)}. "
        "Unless the "
        "file opens with their balances, their payments to date and reserves are incomplete, and "
        "so is IBNR. Export transactions from each claim's start, or use loss runs.",
    )
    return first_day, bool(database.row(f"select count(*) from ({earlier})")[0])


def _note_oddities(database: Database) -> None:
    for check, flagged, said in (
        (
            "claim_dates",
            "given_accident is null",
            "<has|have> no accident date, so the report date stands in for it.",
        ),
        (
            "claim_dates",
            "least(given_report, first_day) < given_accident",
            "<was|were> reported, or <has|have> transactions, before the accident. These "
            "are put on its date.",
        ),
        (
            "claim_dates",
            "least(close, first_close) < given_report",
            "closed before <it was|they were> reported, and <is|are> taken as reported and "
            "closed on one day.",
        ),
        (
            "claim_dates",
            "year_of(first_day) < year_of(given_report)",
            "<has|have> transactions in a year before <its|their> report, and <is|are> "
            "taken as reported by then.",
        ),
        (
            "claims_moved",
            "moves",
            "changed line or accident year. Each year-end has them where they then stood, so the "
            "move shows as a fall in the old line or year and a rise in the new.",
        ),
    ):
        database.note(
            "warning", check, f"select segment, claim, 0 from claims where {flagged}", said
        )
