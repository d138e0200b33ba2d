"""When claims open and close, by whatever their transactions show of it."""

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.table import Kind, Status

# Fewer claims than this, each closed under one part alone, do not show that to be the rule.
_FEWEST_TO_TELL = 5

# Each is a query of claim, day, order within the day, whether it is then open, and the part.
_BY_TYPE = f"""
select claim, transaction as day, case when kind = {Kind.OPEN} then 0 else sequence end as place,
    kind <> {Kind.CLOSE} as is_open, part
from given where kind >= {Kind.OPEN}"""
_BY_STATUS = f"""
select claim, transaction as day, sequence as place,
    status in ({Status.OPEN}, {Status.REOPENED}) as is_open, part
from given where status > 0"""

# These have no part.
BY_DATES = """
select claim, close, 2, false from claims where close is not null
union all select claim, reopen, 1, true from claims where reopen > close"""
BY_RESERVES = """
select claim, day, 1, holds(sum(sum(amount)) over (partition by claim order by day))
from (select claim, day, amount from reserve_changes
    union all select claim, first_day, 0 from claims)
group by claim, day"""

# A part that has only payments, such as a recovery's, is not being handled on its own.
_PARTS = f"""
select claim, part, min(transaction) as day, max(close) as close from given where part > 0
group by claim, part having bool_or(kind >= {Kind.LOSS_RESERVE} or status > 0)"""

# A claim with a change of status that names no part goes by the whole.
_WHILE_ANY_PART_IS = f"""
with events as ({{events}}), whole as (select claim from events where coalesce(part, 0) = 0),
of_parts as (
    select claim, day, place, is_open, part from events where claim not in (from whole)
    union all select claim, day, -1, true, part from ({_PARTS}) where claim not in (from whole)
), changes as (
    select claim, day, place, is_open::integer - lag(is_open::integer, 1, 0) over (
        partition by claim, part order by day, place) as change
    from of_parts
)
select claim, day, greatest(place, 0), sum(change) over (partition by claim order by day, place) > 0
from changes
union all select claim, day, place, is_open from events where claim in (from whole)"""

_CLOSED_PARTS = f"""
select count(*), count(*) filter (closed > 1) from (
    select claim, count(distinct part) as closed from ({{events}})
    where not is_open and claim in (select claim from ({_PARTS}) group by claim having count(*) > 1)
    group by claim)"""


def status_events(
    database: Database, kinds: set[int], *, has_close_dates: bool, has_parts: bool
) -> str | None:
    """A query of claim, day, order within the day, and whether the claim is then open."""
    # A status that never changes is today's, repeated on every row.
    if Kind.CLOSE in kinds or database.row("select bool_or(status_changes) from claims")[0]:
        events = _BY_TYPE if Kind.CLOSE in kinds else _BY_STATUS
        if has_parts and _parts_close_apart(database, events):
            return _WHILE_ANY_PART_IS.format(events=events)
        return f"select claim, day, place, is_open from ({events})"
    if has_close_dates and has_parts:
        unclosed = f"select claim from ({_PARTS}) where close is null"
        database.run(f"update claims set close = null where claim in ({unclosed})")
    return BY_DATES if has_close_dates else None


def _parts_close_apart(database: Database, events: str) -> bool:
    """Some systems close a whole claim with one row, under its first claimant."""
    claims, closed_in_parts = database.row(_CLOSED_PARTS.format(events=events))
    return bool(claims and (closed_in_parts or claims < _FEWEST_TO_TELL))
