"""What a synthetic line of business is made of: its claims, department, treaties and scenario."""

from dataclasses import dataclass, field

import numpy as np

from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.schedule_p import CLAIMS_MADE_LINES, YEARS_SHOWN

# A burst of inflation outlives the last statement, but not the longest claims.
INFLATION_YEARS_AHEAD = 5
# Amounts in a profile are at the prices of this many years before the last year-end.
PRICE_BASE_YEARS_AGO = 10


@dataclass(frozen=True, kw_only=True)
class Profile:
    """How a line's claims behave. Times are means, in years."""

    line: str  # Schedule P's letter
    warm_up_years: int  # written before the first year shown; a statement looks back ten
    claim_size: float
    size_spread: float  # standard deviation of log size
    report_lag: float
    time_open: float
    size_delay: float  # log delay added by each standard deviation of log size
    nil_share: float  # claims closed without a loss payment
    partial_share: float  # claims paid in instalments
    reopen_share: float
    defended_share: float  # claims with any DCC
    dcc_ratio: float  # DCC over size, on a defended claim
    case_adequacy: float  # first case reserve over what a claim of typical size needs

    @property
    def claims_made(self) -> bool:
        return self.line in CLAIMS_MADE_LINES


@dataclass(frozen=True, kw_only=True)
class Department:
    """What handling claims costs. The five weights split a claim's lifetime cost at base prices."""

    ulae_ratio: float = 0.10  # lifetime cost over loss and DCC, at base prices
    opening: float = 0.30
    maintaining: float = 0.33
    closing: float = 0.10
    reopening: float = 0.02
    paying: float = 0.25  # follows dollars of loss and DCC; the other four follow counts
    age_slope: float = 0.15  # rise in the cost of a year open, for each year since report
    size_elasticity: float = 0.25  # a claim's effort goes as its size to this power
    noise: float = 0.04  # standard deviation of a calendar year's log cost


@dataclass(frozen=True, kw_only=True)
class Reinsurance:
    """An excess treaty on each claim's loss, then a quota share of the rest, DCC and ULAE."""

    retention: float = 12.0  # in mean claim sizes, at the accident year's prices
    quota_share: float = 0.15


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """What departs from a steady book. Rates are yearly, and effects can be combined."""

    name: str = "steady"
    years: int = 6  # growth, extra inflation or run-off covers this many of the latest years
    growth: float = 0.0
    run_off: bool = False
    extra_loss_inflation: float = 0.0
    extra_wage_inflation: float = 0.0
    catastrophe: float = 0.0  # claims from one event, as a multiple of a year's claims
    case_strengthening: float = 0.0  # the rise in every case reserve from one day on
    event_years_ago: int = 0  # of the catastrophe or strengthening; 0 is the last year


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """Everything but the seed that decides a book."""

    profile: Profile
    department: Department = field(default_factory=Department)
    reinsurance: Reinsurance = field(default_factory=Reinsurance)
    scenario: Scenario = field(default_factory=Scenario)
    claims_per_year: float = 1000.0  # before the scenario starts
    loss_trend: float = 0.03
    wage_trend: float = 0.025
    ibnr_error: float = 0.12  # standard deviation of the log error in a year-end's booked IBNR
    years: int = 10  # year-ends shown
    last_year: int = 2025

    def __post_init__(self) -> None:
        if self.years < 1 or self.profile.warm_up_years < YEARS_SHOWN:
            raise ValueError(f"A book needs a year to show, after {YEARS_SHOWN} of warm-up.")
        if not self.start_year <= self.event_year <= self.last_year:
            raise ValueError(f"The scenario's event in {self.event_year} is outside the book.")

    @property
    def first_year(self) -> int:
        """The first year-end shown."""
        return self.last_year - self.years + 1

    @property
    def start_year(self) -> int:
        """The first accident year written."""
        return self.first_year - self.profile.warm_up_years

    @property
    def event_year(self) -> int:
        return self.last_year - self.scenario.event_years_ago

    def volume(self) -> Floats:
        """Business written in each accident year, as a multiple of that before the scenario."""
        years = np.arange(self.start_year, self.last_year + 1)
        years_in = np.maximum(years - (self.last_year - self.scenario.years), 0)
        writing = (years_in == 0) | (not self.scenario.run_off)
        return np.where(writing, (1.0 + self.scenario.growth) ** years_in, 0.0)

    def loss_prices(self, time: Floats) -> Floats:
        return self._prices(time, self.loss_trend, self.scenario.extra_loss_inflation)

    def wages(self, time: Floats) -> Floats:
        return self._prices(time, self.wage_trend, self.scenario.extra_wage_inflation)

    def _prices(self, time: Floats, trend: float, extra: float) -> Floats:
        from_end = time - (self.last_year + 1)
        logs = np.log1p(trend) * (from_end + PRICE_BASE_YEARS_AGO)
        if extra:
            span = self.scenario.years
            logs += np.log1p(extra) * np.clip(from_end + span, 0, span + INFLATION_YEARS_AHEAD)
        return np.asarray(np.exp(logs))
