"""Each claim's state at each year-end, from loss runs. A valuation is taken as it was written."""

from functools import partial

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.table import Status, as_date
from ulae_pipeline.extracts.claims.wording import counted
from ulae_pipeline.extracts.report import listed
from ulae_pipeline.model.claim_tables import STILL_OPEN, YEAR_UNKNOWN
from ulae_pipeline.model.settings.claims import ClaimSettings

# Fewer claims than this leave a run by being voided or merged, not by a rule of the report.
_FEWEST_PURGED = 5
# How long a claim may take to be entered after it is reported.
ENTRY_DAYS = 90

_POSITIONS = f"""
create or replace table positions as
with parts as (
    select *, case
        when status in ({Status.OPEN}, {Status.REOPENED}) then true
        when status in ({Status.CLOSED}, {Status.NOTICE}) then false
        when has_close then not coalesce(close <= valuation, false)
            or coalesce(reopen > close and reopen <= valuation, false)
        else holds(case_loss + coalesce(case_dcc, 0)) end as is_open
    from given
), claims as (
    select claim, valuation, min(segment) as segment, max(risk) as risk, max(status) as status,
        min(accident) as given_accident, min(report) as given_report, max(close) as given_close,
        max(reopen) filter (reopen <= valuation) as reopen,
        bool_or(has_close) as has_close, bool_or(is_open) as is_open,
        sum(paid_loss) as paid_loss, sum(paid_dcc) as paid_dcc,
        sum(case_loss) as case_loss, sum(case_dcc) as case_dcc
    from parts group by claim, valuation
)
select *, year_of(valuation) as year, coalesce(given_accident, given_report) as accident,
    case when count(given_report) over (partition by segment, valuation) > 0
        then least(greatest(given_report, accident), valuation) end as report,
    case when given_close <= valuation then greatest(given_close, report) end as close
from claims;

create or replace table runs as
select *, year_of(valuation) as year, valuation = end_of(year_of(valuation)) as is_year_end,
    lag(valuation) over (partition by segment order by valuation) as previous
from (select distinct segment, valuation from positions);

insert into valuations select segment, year from runs where is_year_end;
"""

_HISTORIES = f"""
create or replace table histories as
with compared as (
    select positions.*, runs.previous, runs.is_year_end,
        lag(valuation) over claims as last_seen, lag(is_open) over claims as was_open,
        lag(status) over claims as last_status, lag(close) over claims as last_close,
        lag(segment) over claims as last_segment, lag(accident) over claims as last_accident,
        -- Without report dates, a claim was reported in the year that it first appears.
        coalesce(year_of(report), first_value(
            case when year_of(previous + 1) = positions.year or year_of(accident) = positions.year
                then positions.year end) over claims) as found_year
    from positions join runs using (segment, valuation)
    window claims as (partition by claim order by valuation)
), flagged as (
    select *, year_of(accident) as accident_year,
        case when found_year is not null
            then greatest(found_year, year_of(accident)) end as report_year,
        coalesce(case
            when last_seen is null then status = {Status.REOPENED} or reopen is not null
            when last_status = {Status.NOTICE} then false
            else (not was_open and (is_open or (close > last_seen and last_close is not null)))
                or reopen > last_seen
                or (status = {Status.REOPENED} and last_status = {Status.OPEN}) end,
            false) as reopens,
        case when not is_open and coalesce(was_open, true) then
            case when year_of(previous + 1) = year or found_year = year
                then year else {YEAR_UNKNOWN} end end as seen_closing
    from compared
)
select *,
    case when is_open then {STILL_OPEN} when not is_open then coalesce(year_of(close),
        last_value(seen_closing ignore nulls) over (partition by claim order by valuation))
        end as closed_year,
    sum(reopens::integer) over (partition by claim, year) as reopened
from flagged;
"""

# A reopening without a date is put halfway to the claim's closing, or to the year's end.
_STATES = """
insert into states
with used as (
    select *, not lag(is_open) over (partition by claim order by valuation) as began_closed,
        case when is_open then end_of(year) else close end as last_day
    from histories
    where is_year_end or (segment, valuation) in (select (segment, valuation) from listings)
)
select claim, segment, year, year + 1, accident_year, report_year, closed_year, risk,
    paid_loss, paid_dcc, case_loss, case_dcc, case when is_open is not null then reopened end, null,
    case when not has_close or report is null then null
        when began_closed and reopened = 0 then 0
        when last_day is null then null
        when began_closed then greatest(0, last_day
            - greatest(end_of(year - 1), coalesce(reopen, (end_of(year - 1) + last_day) // 2)))
        else greatest(0, last_day - greatest(report, end_of(year - 1))) end
from used;
"""

_VANISHED = f"""
create or replace table vanished as
with following as (
    select segment, year, lead(year) over (partition by segment order by year) as next_year
    from valuations
), listed as (
    select segment, year, min(accident_year) as oldest,
        count(*) filter (closed_year <> {STILL_OPEN}) as closed
    from states group by all
), gone as (
    select states.*, next_year, lead(year) over (partition by claim order by year) as returns
    from states join following using (segment, year)
    qualify next_year is not null and coalesce(returns > next_year, true)
)
select gone.*, coalesce($is_closed,
    (accident_year < later.oldest
        and count(*) filter (accident_year < later.oldest) over run >= {_FEWEST_PURGED})
    or (count(*) over run >= {_FEWEST_PURGED} and (later.closed = 0
        or 2 * count(*) filter (closed_year <> {STILL_OPEN}) over run > earlier.closed))) as is_kept
from gone
    join listed as earlier using (segment, year)
    join listed as later on later.segment = gone.segment and later.year = next_year
window run as (partition by gone.segment, gone.year)
"""

_KEEP_VANISHED = f"""
insert into states
select claim, segment, next_year, coalesce(returns, 9999), accident_year, report_year,
    case when closed_year = {STILL_OPEN} then next_year else closed_year end, risk,
    paid_loss, paid_dcc, 0 * case_loss, 0 * case_dcc, 0 * reopened, null,
    case when closed_year <> {STILL_OPEN} then 0 * days_open end
from vanished where is_kept
"""
_PAID = "paid_loss + coalesce(paid_dcc, 0)"
_COST = f"coalesce({_PAID}, 0) + coalesce(case_loss + coalesce(case_dcc, 0), 0)"
_PARTS_VANISHED = f"""
with parts as (
    select segment, claim, part, year_of(valuation) as year, {_PAID} as paid from given
    where part > 0 and valuation = end_of(year_of(valuation))
)
select segment, claim, paid from parts
where paid <> 0 and (claim, year + 1) in (select (claim, year) from parts)
    and (claim, part, year + 1) not in (select (claim, part, year) from parts)
"""


def read_positions(database: Database) -> None:
    database.run(_POSITIONS)
    database.run(_HISTORIES)


def add_year_end_states(database: Database, settings: ClaimSettings) -> None:
    """Needs the table `listings`, whose valuation is used even if it is not a year-end."""
    database.run(_STATES)
    is_closed = None if settings.vanished is None else settings.vanished == "closed"
    database.run(_VANISHED, is_closed=is_closed)
    database.run(_KEEP_VANISHED)
    _note_interim_valuations(database)
    _note_comings_and_goings(database)
    _note_dates(database)


def _note_interim_valuations(database: Database) -> None:
    interim = database.frame(
        """select valuation, bool_or(year > last_year) as is_later
        from runs join (select segment, max(year) as last_year from valuations group by all)
            using (segment)
        where not is_year_end group by all order by all"""
    )
    if earlier := [as_date(day) for day in interim["valuation"][~interim["is_later"]]]:
        message = (
            f"The loss runs have {counted(len(earlier), 'valuation')} between year-ends "
            f"({listed(earlier, 3)}), used only to count reopenings."
        )
        database.report.note("info", "interim_valuations", message)
    if later := [as_date(day) for day in interim["valuation"][interim["is_later"]]]:
        message = (
            f"The loss runs valued at {listed(later, 3)} are after the last year-end, and were not "
            "used. To reserve at such a date, set year_end in ulae.toml and give runs a year apart."
        )
        database.report.note("warning", "after_year_end", message)


def _note_comings_and_goings(database: Database) -> None:
    database.note(
        "warning",
        "claims_vanished",
        f"select segment, claim, {_PAID} from vanished where not is_kept",
        lambda paid: (
            f"<is|are> missing from a later year-end's loss run, with {paid:,.2f} paid. "
            "<It is|They are> taken as "
            "voided: the totals follow the run, so that year's payments are lower by as much. "
            'If they were closed and dropped from the report, set vanished = "closed" under '
            "[claims]."
        ),
    )
    database.note(
        "warning",
        "claims_vanished",
        f"select segment, claim, {_PAID} from vanished where is_kept",
        lambda paid: (
            "<is|are> missing from a later year-end's loss run, and kept as closed at the "
            f"{paid:,.2f} last shown as paid; anything paid on them since is not in the data. If "
            'they were voided, set vanished = "removed" under [claims].'
        ),
    )
    database.note(
        "warning",
        "claims_vanished",
        _PARTS_VANISHED,
        lambda paid: (
            f"<loses|lose> a claimant or part in a later year-end's loss run, with {paid:,.2f} "
            "paid. The "
            "totals follow the run, so that year's payments are lower by as much. Export every "
            "part, closed or not."
        ),
    )
    database.note(
        "warning",
        "claims_appeared",
        f"""select segment, claim, {_PAID} from histories
        where last_seen is null and report < end_of(year - 1) - {ENTRY_DAYS}
            and (segment, year - 1) in (select (segment, year) from valuations)""",
        lambda paid: (
            f"first <appears|appear> long after being reported, with {paid:,.2f} already "
            "paid. That "
            "counts as paid in the year that <it appears|they appear>."
        ),
    )
    database.note(
        "warning",
        "claims_moved",
        f"""select segment, claim, {_PAID} from histories
        where segment <> last_segment or accident_year <> year_of(last_accident)""",
        lambda paid: (
            f"changed line or accident year between valuations, with {paid:,.2f} paid. Each "
            "valuation is used as written, so the move shows as a fall in the old line or year "
            "and a rise in the new."
        ),
    )


def _note_dates(database: Database) -> None:
    for flagged, said in (
        (
            "given_accident is null",
            "<has|have> no accident date, so the report date stands in for it.",
        ),
        (
            "given_report is null and report is not null",
            "<has|have> no report date, so the accident date stands in for it.",
        ),
        (
            "given_report < given_accident",
            "<was|were> reported before the accident, and <is|are> taken as reported on its date.",
        ),
        (
            "given_report > valuation and is_year_end",
            "<is|are> in a loss run before the report date, and <is|are> taken as reported "
            "by then.",
        ),
        (
            "given_close < report",
            "closed before <it was|they were> reported, and <is|are> taken as closed on the "
            "report date.",
        ),
    ):
        claims = f"""select segment, claim, arg_max({_COST}, valuation)
            from histories where {flagged} group by all"""
        database.note("warning", "claim_dates", claims, partial(_with_cost, said))
    for (segment,) in database.frame(
        """select distinct segment from given
        where coalesce(status, 0) = 0 and not has_close and case_loss is not null order by all"""
    ).itertuples(index=False):
        message = (
            "Claims without a status or a closing date count as open while they hold a reserve."
        )
        database.note_segment(segment, "info", "claim_status", message)


def _with_cost(said: str, cost: float) -> str:
    return f"{said} <Its|Their> paid plus case is {cost:,.2f}."
