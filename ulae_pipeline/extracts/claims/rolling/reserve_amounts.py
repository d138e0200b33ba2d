"""What a reserve transaction's amount is. The right reading leaves closed claims with nothing."""

from collections.abc import Sequence
from typing import NamedTuple

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.table import ClaimTable, Kind
from ulae_pipeline.extracts.claims.wording import claims_answer, counted
from ulae_pipeline.extracts.report import listed
from ulae_pipeline.model.settings.claims import ReserveAmounts

_CONVINCING = 0.9
_FEWEST_TO_REFUSE = 5
_SET_IT = (
    'Set reserve_amounts under [claims] in ulae.toml: "changes" if payments have their own '
    'reserve transactions, "incurred_changes" if payments draw the reserve down, or "balances".'
)
_ANSWERS = [
    claims_answer(f"A reserve row holds {meaning}.", f'reserve_amounts = "{name}"')
    for name, meaning in (
        ("changes", "the change in the case reserve"),
        ("incurred_changes", "the change in paid plus case"),
        ("balances", "the new case reserve"),
    )
]
_IS_RESERVE = f"kind in ({Kind.LOSS_RESERVE}, {Kind.DCC_RESERVE})"

# A balance replaces that under its own label, such as Contents Reserve. Labels such as Reserve
# Revised, and blanks that mean nothing held, are told by closed claims that would keep a reserve.
_BALANCES = [
    f"""select claim, transaction as day, kind, amount - lag(amount, 1, 0) over (
        partition by claim, part, kind, replaces order by transaction, sequence) as amount
    from (
        select claim, part, kind, {replaces} as replaces, transaction, min(sequence) as sequence,
            sum(amount) as amount
        from given where {_IS_RESERVE} group by claim, part, kind, replaces, transaction, "row")"""
    for replaces in ("label", "bucket")
]


class Convention(NamedTuple):
    name: ReserveAmounts
    meaning: str
    changes: str  # a query of claim, day, kind and the change in that reserve
    covers_dcc: bool = False  # whether the loss reserve is for DCC too


def _drawn_down(dcc_reserve: Kind) -> str:
    return f"""
    select claim, transaction as day, case kind when {Kind.LOSS_PAYMENT} then {Kind.LOSS_RESERVE}
        when {Kind.DCC_PAYMENT} then {dcc_reserve} else kind end as kind,
        case when {_IS_RESERVE} then amount else -amount end as amount
    from given where {_IS_RESERVE} or kind = {Kind.LOSS_PAYMENT}
        or (kind = {Kind.DCC_PAYMENT} and {dcc_reserve} <> {Kind.IGNORE})"""


def _conventions(has_dcc_reserves: bool) -> list[Convention]:
    drawn = "a change in the claim's whole cost, which payments draw down"
    targets = [Kind.DCC_RESERVE] if has_dcc_reserves else [Kind.IGNORE, Kind.LOSS_RESERVE]
    return [
        Convention(
            "changes",
            "a change in what is outstanding, which payments do not draw down",
            f"select claim, transaction as day, kind, amount from given where {_IS_RESERVE}",
        ),
        *(
            Convention("incurred_changes", drawn, _drawn_down(target), target is Kind.LOSS_RESERVE)
            for target in targets
        ),
        *(Convention("balances", "the new amount outstanding", query) for query in _BALANCES),
    ]


def define_reserve_changes(
    database: Database, tables: Sequence[ClaimTable], has_dcc_reserves: bool, has_status: bool
) -> Convention:
    """Makes the view `reserve_changes`. Needs `witnesses`: the claims that should hold nothing."""
    chosen = tables[0].options.study.claims.reserve_amounts
    suggested = next(filter(None, (table.reserve_amounts for table in tables)), "changes")
    candidates = [each for each in _conventions(has_dcc_reserves) if chosen in (None, each.name)]
    candidates.sort(key=lambda each: each.name != suggested)
    best, most, witnesses = candidates[0], -1, 0
    for convention in candidates:
        settled, witnesses = database.row(
            f"""select count(*) filter (not holds(held)), count(*) from (
                select sum(amount) as held from ({convention.changes})
                where claim in (from witnesses) group by claim)"""
        )
        if settled > most:
            best, most = convention, settled
        # The two readings of balances may differ on a few claims only.
        if settled >= (1 if convention.name == "balances" else _CONVINCING) * witnesses:
            break
    changes = best.changes
    if best.name == "balances":  # they take a sort, so they are worked out once
        database.run(f"create or replace table balance_changes as {changes}")
        changes = "from balance_changes"
    database.run(f"create or replace view reserve_changes as {changes}")
    if chosen:
        return best
    if has_status and witnesses >= _FEWEST_TO_REFUSE and 2 * most < witnesses:
        message = (
            "Most closed claims are left with a reserve, however the reserve amounts are read."
        )
        database.report.refuse(
            tables[0].where.problem(message, "Say what they are.", answers=_ANSWERS)
        )
    places = listed([table.where for table in tables], 3)
    message = f"{places}: a reserve transaction's amount is taken as {best.meaning}. "
    message += (
        f"That leaves {counted(most, 'finished claim')} with no reserve." if most else _SET_IT
    )
    database.report.note("info" if most else "warning", "reserve_amounts", message)
    return best
