"""Settings that may differ by line and by company."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ulae_pipeline.model.settings.section import (
    NonNegative,
    Positive,
    Reasoned,
    SettingsTable,
    Share,
    Year,
    require_sum_of_one,
)
from ulae_pipeline.model.settings.selection import Selection

Latest = Annotated[int, Field(ge=1)] | Literal["all"]
Curve = Literal["exponential", "inverse_power"]


class Averaging(Reasoned):
    """How yearly ratios become one."""

    average: Literal["weighted", "simple"] = "weighted"
    """Sum over sum, or the mean of the yearly ratios."""
    latest: Latest = 3
    """How many of the latest usable years to average."""
    exclude_years: list[Year] = Field(default_factory=list)
    """Years to leave out, before the latest are counted."""


class Development(Averaging):
    """How link ratios become a pattern. `exclude_years` names accident years."""

    latest: Latest = "all"
    """How many of the latest accident years to average at each age."""
    factors: list[Positive] = Field(default_factory=list)
    """Selected age-to-age factors from 12-24 months on. Later ages use the average."""
    cumulative_factors: list[Positive] = Field(default_factory=list)
    """Selected factors to ultimate from 12 months on. They win over `factors` and `tail`."""
    tail: Positive | Curve = 1.0
    """The factor from the oldest age to ultimate, or the curve to fit for it."""


class Patterns(SettingsTable):
    paid: Development = Development()
    reported: Development = Development()
    reported_claims: Development = Development()
    closed_claims: Development = Development()


class Ultimates(Reasoned):
    """How ultimate losses are estimated for the accident years that have none of their own."""

    method: (
        Literal[
            "automatic",
            "paid_chain_ladder",
            "reported_chain_ladder",
            "paid_bornhuetter_ferguson",
            "reported_bornhuetter_ferguson",
        ]
        | None
    ) = None
    """Default: automatic, or reported chain ladder for claims and with `estimate_ibnr = true`."""
    expected_loss_ratio: Annotated[float, Field(gt=0, le=5)] | None = None
    """Ultimate over earned premium, for Bornhuetter-Ferguson. Default: Cape Cod."""


LineBase = Literal["claims_incurred", "claims_opened_and_closed", "time_open", "loss_paid"]


class Allocation(Reasoned):
    to_accident_year: Literal["loss_paid", "claim_counts"] = "loss_paid"
    """How a calendar year's ULAE is spread over accident years."""
    shares: list[Share] = Field(default=[0.45, 0.05, 0.5], min_length=3, max_length=3)
    """For `loss_paid`: to the latest year, to the one before, and by loss paid."""
    to_line: dict[LineBase, Share] = Field(default_factory=dict)
    """Weights on the bases that split company ULAE. Without them its ratio serves each line."""
    difficulty: Positive = 1.0
    """A line's effort per unit of those bases, relative to the other lines."""

    @model_validator(mode="after")
    def _shares_add_up(self) -> Self:
        require_sum_of_one(self.shares, "the shares")
        if self.to_line:
            require_sum_of_one(list(self.to_line.values()), "the to_line weights")
        return self


class Category(Reasoned):
    """How one expense category of the ledger is reserved."""

    method: Literal["paid_to_paid", "kittel", "loss_activity", "conger_nolibos"] = "paid_to_paid"
    opening_share: Share | None = None
    """0 suits fees that are billed after the claim is paid."""
    ratio: NonNegative | None = None


class TimeStudy(Reasoned):
    """The shares of the department's effort by activity. They add up to 1."""

    opening: Share
    maintaining: Share = 0.0
    closing: Share = 0.0
    paying: Share = 0.0

    @property
    def shares(self) -> list[float]:
        return [self.opening, self.maintaining, self.closing, self.paying]

    @model_validator(mode="after")
    def _shares_add_up(self) -> Self:
        require_sum_of_one(self.shares, "the shares of the time study")
        return self


class CededShare(Reasoned):
    """The share of each gross reserve that reinsurers bear. Default: from Schedule P's Part 1."""

    ulae: Share | None = None
    dcc: Share | None = None


Rate = Annotated[float, Field(gt=-0.1, lt=0.5)]


class Discount(Reasoned):
    """For the present value shown beside the reserve, which itself stays undiscounted."""

    rate: Rate | None = None
    """One yearly rate, such as 0.04."""
    curve: list[Rate] = Field(default_factory=list)
    """Spot rates for payments in the first, second and later years. The last serves the rest."""
    payout: list[Share] = Field(default_factory=list)
    """The share of the reserve paid in each future year. Default: from the paid pattern."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.rate is not None and self.curve:
            raise ValueError("rate and curve are both set")
        if self.payout:
            require_sum_of_one(self.payout, "the shares of the payout")
        return self


class Scope(Reasoned):
    """Keys that stand at the top level, in `[lines.X]` and in `[companies.X]`."""

    basis: Literal["net", "gross"] | None = None
    """Of reinsurance. Default: gross given consecutive statements, else net."""
    opening_share: Share = 0.5
    """The share of a claim's ULAE spent on opening it."""
    claims_made: bool | None = None
    """True: no pure IBNR. Default: true where the line's name says so."""
    include_dcc: bool | None = None
    """Whether ratios and their base count DCC with loss. Default: where the data has both."""
    pure_ibnr_share: Share | None = None
    """Pure IBNR as a share of all IBNR, in place of the data's."""
    pure_ibnr_of_latest_ultimate: Share | None = None
    """Pure IBNR as a share of the latest accident year's ultimate, in place of the data's."""
    from_inception: bool | None = None
    """Whether the first calendar year is the book's first. Default: judged from the data."""
    estimate_ibnr: bool | None = None
    """Whether missing ultimates are estimated. Default: where the data has no IBNR of its own."""
    time_study: TimeStudy | None = None
    ceded_share: CededShare = CededShare()
    averaging: Averaging = Averaging()
    methods: dict[str, dict[str, Any]] = Field(default_factory=dict)
    patterns: Patterns = Patterns()
    ultimates: Ultimates = Ultimates()
    allocation: Allocation = Allocation()
    categories: dict[str, Category] = Field(default_factory=dict)
    selection: Selection = Selection()
    dcc_selection: Selection = Selection()
    discount: Discount = Discount()

    @model_validator(mode="after")
    def _has_no_rivals(self) -> Self:
        if self.pure_ibnr_share is not None and self.pure_ibnr_of_latest_ultimate is not None:
            raise ValueError("pure_ibnr_share and pure_ibnr_of_latest_ultimate are both set")
        is_stated = "opening_share" in self.model_fields_set
        if self.time_study and is_stated and self.time_study.opening != self.opening_share:
            raise ValueError("opening_share and time_study.opening differ, so keep one of them")
        return self
