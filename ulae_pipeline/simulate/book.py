"""One synthetic line of business: what an actuary would be given, and the truth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.keys import PRIOR, Floats, year_label
from ulae_pipeline.simulate.accounts import Accounts, Measures, keep_accounts
from ulae_pipeline.simulate.assumptions import Assumptions
from ulae_pipeline.simulate.catalogue import draw_assumptions, require_known
from ulae_pipeline.simulate.claims import Claims, Events, draw_claims, draw_events
from ulae_pipeline.simulate.department import Spending, spend
from ulae_pipeline.simulate.grid import YearAxes, in_year
from ulae_pipeline.simulate.randomness import stream

COMPANY = "SYNTHETIC"
BASES = ("gross", "net")

_CLAIMS_PER_EXPOSURE = 0.05
_PUBLIC_COUNTS = ("reported_claims", "closed_claims", "open_claims")


@dataclass(frozen=True, kw_only=True)
class SyntheticBook:
    """A line's whole history and run-off. Only `truth` looks past the last year-end."""

    company: str
    seed: int
    assumptions: Assumptions
    grid: YearAxes
    claims: Claims
    events: Events
    spending: Spending
    accounts: Accounts

    @property
    def line(self) -> str:
        return self.assumptions.profile.line

    @property
    def years(self) -> range:
        """The year-ends shown."""
        return range(self.assumptions.first_year, self.assumptions.last_year + 1)

    @property
    def exposure(self) -> Floats:
        """Earned exposure by accident year."""
        expected_claims = self.assumptions.claims_per_year * self.assumptions.volume()
        return np.rint(expected_claims / _CLAIMS_PER_EXPOSURE)

    def experience(self, basis: str = "gross") -> pd.DataFrame:
        """The experience table. Prior is cumulative too, and starts a year-end early."""
        first = self.grid.index(self.years[0])
        row, column = np.triu_indices(len(self.years) + 1)
        measures = self._amounts(basis) | {n: self.accounts.counts[n] for n in _PUBLIC_COUNTS}
        table = {}
        for name, figures in measures.items():
            with_prior = np.vstack([figures[:first].sum(axis=0), figures[first:]])
            table[name] = with_prior[row, first - 1 + column]
        table["earned_premium"][row == 0] = np.nan
        table["exposure"] = np.where(row == 0, np.nan, self.exposure[first - 1 + row])
        labels = np.array([year_label(year) for year in (PRIOR, *self.years)])
        keys = {"accident_year": labels[row], "valuation_year": self.years[0] - 1 + column}
        return self.frame(keys | table)

    def calendar(self, basis: str = "gross") -> pd.DataFrame:
        """The calendar table: the ledger's paid ULAE, claim staff and reopenings."""
        return self._by_year(
            "calendar_year",
            paid_ulae=in_year(self._amounts(basis)["paid_ulae"].sum(axis=0)),
            claim_staff=self.spending.claim_staff,
            reopened_claims=in_year(self.accounts.counts["reopened_claims"].sum(axis=0)),
        )

    def ledger(self) -> pd.DataFrame:
        """Gross paid ULAE by calendar year and expense category."""
        wide = self._by_year("calendar_year", **self.spending.by_category)
        keys = ["company", "line", "calendar_year"]
        long = wide.melt(keys, var_name="category", value_name="paid_ulae")
        return long.sort_values("calendar_year", kind="stable", ignore_index=True)

    def truth(self, basis: str = "gross") -> pd.DataFrame:
        """At each year-end: what will be paid later on accidents so far, and the year's paid."""
        amounts = self._amounts(basis)
        kept = 1.0 if basis == "gross" else 1 - self.assumptions.reinsurance.quota_share
        unpaid_ulae = self.grid.unpaid(self.spending.caused.cumsum(axis=1)).sum(axis=0)
        return self._by_year(
            "year",
            unpaid_ulae=np.rint(kept * unpaid_ulae),
            unpaid_dcc=self.grid.unpaid(amounts["paid_dcc"]).sum(axis=0),
            unpaid_loss=self.grid.unpaid(amounts["paid_loss"]).sum(axis=0),
            **{n: in_year(amounts[n].sum(axis=0)) for n in ("paid_ulae", "paid_dcc", "paid_loss")},
        )

    def true_reserve(self, expense: str = "ulae", basis: str = "gross") -> float:
        """Unpaid `ulae`, `dcc` or `loss` at the last year-end."""
        require_known("expense", expense, ("ulae", "dcc", "loss"))
        return float(self.truth(basis)[f"unpaid_{expense}"].iloc[-1])

    def frame(self, columns: dict[str, np.ndarray]) -> pd.DataFrame:
        """A table of this book's, with its company and line in front."""
        return pd.DataFrame({"company": self.company, "line": self.line, **columns})

    def _amounts(self, basis: str) -> Measures:
        require_known("basis", basis, BASES)
        return self.accounts.gross if basis == "gross" else self.accounts.net

    def _by_year(self, key: str, **figures: Floats) -> pd.DataFrame:
        shown = slice(self.grid.index(self.years[0]), self.grid.index(self.years[-1]) + 1)
        years = {key: self.grid.calendar_years[shown]}
        return self.frame(years | {name: values[shown] for name, values in figures.items()})


def require_one_company(books: Sequence[SyntheticBook], year: int) -> None:
    """A statement is one company's, has each line once, and cannot see into the run-off."""
    if len({book.company for book in books}) != 1 or len({b.line for b in books}) < len(books):
        raise ValueError("A statement needs books of one company, each of a different line.")
    if any(year not in book.years for book in books):
        raise ValueError(f"{year} is not among the year-ends of every book.")


def build_book(assumptions: Assumptions, seed: int, company: str = COMPANY) -> SyntheticBook:
    """The book that these assumptions and this seed give."""
    line = assumptions.profile.line
    claims = draw_claims(assumptions, stream(seed, "claims", line))
    if not len(claims.size):
        remedy = "Raise the claims per year, or shorten the run-off."
        raise InputError([Problem(message=f"Line {line} has no claims.", remedy=remedy)])
    events = draw_events(claims, assumptions, stream(seed, "events", line))
    start, last = assumptions.start_year, assumptions.last_year
    end = max(int(events.time.max()), last)
    grid = YearAxes(np.arange(start, last + 1), np.arange(start, end + 1))
    spending = spend(claims, events, grid, assumptions, stream(seed, "department", line))
    accounts = keep_accounts(
        claims, events, spending.caused.sum(axis=0), grid, assumptions, stream(seed, "ibnr", line)
    )
    return SyntheticBook(
        company=company,
        seed=seed,
        assumptions=assumptions,
        grid=grid,
        claims=claims,
        events=events,
        spending=spending,
        accounts=accounts,
    )


def simulate_book(
    seed: int,
    scenario: str = "steady",
    profile: str | None = None,
    *,
    years: int = 10,
    last_year: int = 2025,
    claims_per_year: float | None = None,
    company: str = COMPANY,
) -> SyntheticBook:
    """A book whose assumptions are drawn from the seed, apart from those given."""
    drawn = draw_assumptions(seed, scenario, profile)
    size = drawn.claims_per_year if claims_per_year is None else claims_per_year
    chosen = replace(drawn, years=years, last_year=last_year, claims_per_year=size)
    return build_book(chosen, seed, company)
