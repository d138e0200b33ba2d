"""Settings for claim-level files: `[claims]` in `ulae.toml`."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from ulae_pipeline.model.settings.section import Positive, SettingsTable

# What a header may be mapped to under [columns], besides company, line and the measures.
CLAIM_COLUMNS = (
    "claim_id",
    "claim_part",
    "risk",
    "accident_date",
    "report_date",
    "close_date",
    "reopen_date",
    "valuation_date",
    "status",
    "transaction_date",
    "transaction_type",
    "cost_type",
    "amount",
    "recovery",
)

DateOrder = Literal["day_first", "month_first"]
StatusName = Literal["open", "closed", "reopened", "notice"]
TransactionName = Literal[
    "loss_payment",
    "dcc_payment",
    "recovery",
    "loss_reserve",
    "dcc_reserve",
    "open",
    "close",
    "reopen",
    "ignore",
]
ReserveAmounts = Literal["changes", "incurred_changes", "balances"]


def _code_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _as_date(value: Any) -> Any:
    try:
        return date.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        raise ValueError('a date must be written year first, such as "2024-12-31"') from None


def _month_and_day(text: str) -> str:
    try:
        return date.fromisoformat(f"2000-{text}").strftime("%m-%d")
    except ValueError:
        raise ValueError('year_end must be a month and a day, such as "06-30"') from None


Name = Annotated[str, Field(pattern=r"\S"), BeforeValidator(_code_as_text)]
Day = Annotated[date, BeforeValidator(_as_date)]
MonthAndDay = Annotated[str, AfterValidator(_month_and_day)]


class AsLabelled(SettingsTable):
    """Keys of `[claims.as_labelled."name.csv"]`: what is right although the figures deny it."""

    dates: bool = False
    """Most claims are reported before their accident, or closed before their report."""
    payments: bool = False
    """Payments to date mostly fall, or single payments only ever rise."""
    reserves: bool = False
    """Most closed claims hold a reserve, or most reserves are negative."""
    units: bool = False
    """Some columns or valuations are hundreds of times the size of the others."""


class ClaimSettings(SettingsTable):
    """Keys of `[claims]`."""

    date_order: DateOrder | None = None
    """How to read 03/04/2020, where no date in the table shows it."""
    date_format: Annotated[str, Field(pattern="%[Yy]")] | None = None
    """A pattern such as "%m%d%Y", tried before the usual forms."""
    placeholder_dates: list[Day] = Field(default_factory=list)
    """Dates that stand for no date, besides those before 1902 or after 2098."""
    year_end: MonthAndDay | None = None
    """The month and day on which the years end. Default: the study's, else the valuations'."""
    valuation_date: Day | None = None
    """The date up to which listings and transaction files run, where they give none."""
    statuses: dict[str, StatusName] = Field(default_factory=dict)
    """Your status code = open, closed, reopened or notice."""
    transaction_types: dict[str, TransactionName] = Field(default_factory=dict)
    """Your transaction type = what it is."""
    reserve_amounts: ReserveAmounts | None = None
    """What a reserve transaction's amount is. Default: what leaves closed claims with none."""
    recoveries: Literal["deduct", "ignore"] = "deduct"
    """Whether recoveries are taken off paid loss."""
    vanished: Literal["removed", "closed"] | None = None
    """What became of a claim that a later loss run lacks. Default: judged from the runs."""
    listing_payments: Literal["at_closing", "unknown"] | None = None
    """When a listing's closed claims were paid. Default: at closing if all are closed."""
    bad_row_share: Annotated[float, Field(ge=0, le=1)] | None = None
    """The share of a table's dollars that its bad rows may hold. Default: 0.2, or 0.5 if dated."""
    column_units: dict[str, dict[str, Positive]] = Field(default_factory=dict)
    """For each file, your header = what to multiply that column by for dollars."""
    as_labelled: dict[str, AsLabelled] = Field(default_factory=dict)
    """For each file, what is to be read as labelled although its figures say otherwise."""
    size_threshold: Positive = 10_000.0
    """The size, in the files' units, up to which handling a claim costs the same."""
    individual_claims: list[Name] = Field(default_factory=list)
    """Claims whose DCC is left to individual estimates."""
    individual_risks: list[Name] = Field(default_factory=list)
    """Policies or accounts, as in the `risk` column, whose claims are left likewise."""

    def trusted(self, file: str) -> AsLabelled:
        return self.as_labelled.get(file) or AsLabelled()
