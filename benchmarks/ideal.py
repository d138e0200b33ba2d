"""The error on the simulator's books of an estimator with knowledge that no actuary has.

It knows the simulator's cost model, the ranges that departments are drawn from, future wages, and
every claim to its end. It lacks only the department itself, which it infers from the ledger.

python -m benchmarks.ideal [--books N] [--first-seed SEED]
"""

from collections.abc import Sequence
from dataclasses import astuple, replace

import numpy as np
import pandas as pd

from benchmarks.accuracy import against_paid_to_paid, parser_for_books
from benchmarks.families import each_book
from ulae_pipeline import study_from_frames
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.simulate import draw_assumptions
from ulae_pipeline.simulate.assumptions import Department
from ulae_pipeline.simulate.book import SyntheticBook
from ulae_pipeline.simulate.department import work_done
from ulae_pipeline.simulate.randomness import LINGERS

_CANDIDATES = 4000
# The work is counted at these powers of claim size, and interpolated between them.
_ELASTICITIES = np.linspace(0.0, 0.5, 5)
_SHARES = ["opening", "maintaining", "closing", "reopening", "paying"]


def candidates(departments: Sequence[Department]) -> pd.DataFrame:
    return pd.DataFrame(map(astuple, departments), columns=list(vars(departments[0])))


def ideal_reserves(book: SyntheticBook, departments: pd.DataFrame) -> dict[str, float]:
    """The median over the candidate departments, each weighted by how well it fits the ledger."""
    on_claims, on_payments = _costs(book, departments)
    ledger, now = book.calendar().paid_ulae.to_numpy(), book.grid.index(book.years[-1]) + 1
    misfit = np.log(ledger / (on_claims + on_payments)[:, now - len(ledger) : now])
    years = np.arange(len(ledger))
    precision = np.linalg.inv(LINGERS ** np.abs(years[:, None] - years))
    level = misfit @ precision.sum(axis=0) / precision.sum()
    misfit -= level[:, None]
    noise = departments.noise.to_numpy()
    squares = (misfit @ precision * misfit).sum(axis=1)
    fit = -squares / noise**2 / 2 - (len(ledger) - 1) * np.log(noise)

    ahead = np.arange(1, on_claims.shape[1] - now + 1)
    scale = np.exp(level[:, None] + misfit[:, -1:] * LINGERS**ahead)
    claims, payments = ((cost[:, now:] * scale).sum(axis=1) for cost in (on_claims, on_payments))

    def median(reserves: Floats) -> float:
        weights = np.exp(fit - fit.max())
        return float(np.quantile(reserves, 0.5, weights=weights, method="inverted_cdf"))

    return {
        "knowing future payments too": median(claims + payments),
        "taking unpaid loss as booked": median(claims + payments * _booked_over_true(book)),
    }


def _costs(book: SyntheticBook, departments: pd.DataFrame) -> tuple[Floats, Floats]:
    """Candidate by calendar year, up to a constant: the cost that follows wages, and the rest."""
    assumptions, midyear = book.assumptions, book.grid.calendar_years + 0.5

    def counted(elasticity: float, slope: float) -> Floats:
        department = Department(size_elasticity=elasticity, age_slope=slope)
        varied = replace(assumptions, department=department)
        return np.asarray(work_done(book.claims, book.events, book.grid, varied).sum(axis=1))

    flat, steep = (np.array([counted(e, slope) for e in _ELASTICITIES]) for slope in (0.0, 1.0))
    nearness = np.column_stack(
        [np.interp(departments.size_elasticity, _ELASTICITIES, row) for row in np.eye(len(flat))]
    )
    scale = np.maximum(flat.sum(axis=2, keepdims=True), 1.0)
    work, aged = (np.tensordot(nearness, each / scale, 1) for each in (flat, steep - flat))
    work += departments.age_slope.to_numpy()[:, None, None] * aged
    prices = assumptions.loss_prices(midyear)
    work[:, -1] /= prices
    shares = departments[_SHARES].to_numpy()[:, :, None]
    costs = shares * work / np.maximum(work.sum(axis=2, keepdims=True), 1e-12)
    return costs[:, :-1].sum(axis=1) * assumptions.wages(midyear), costs[:, -1] * prices


def _booked_over_true(book: SyntheticBook) -> float:
    rows = book.experience()
    latest = rows[rows.valuation_year == book.years[-1]]
    booked = latest[["case_loss", "ibnr_loss", "case_dcc", "ibnr_dcc"]].to_numpy().sum()
    true = book.true_reserve("loss") + book.true_reserve("dcc")
    return float(booked / true) if true else 1.0


def main() -> None:
    departments = candidates([draw_assumptions(seed).department for seed in range(_CANDIDATES)])
    experience, calendar, errors = [], [], {}
    given = parser_for_books(__doc__).parse_args()
    for book in each_book(given.books, given.first_seed):
        experience.append(book.experience())
        calendar.append(book.calendar())
        errors[book.company] = ideal_reserves(book, departments) | {"truth": book.true_reserve()}
    study = study_from_frames(experience=pd.concat(experience), calendar=pd.concat(calendar))
    product = study.run().reconciliation.query("expense == 'ulae'").set_index("company")
    reserves = pd.DataFrame.from_dict(errors, orient="index")
    reserves = reserves.join(product[["selected", "paid_to_paid"]])
    error = reserves.div(reserves.pop("truth"), axis=0) - 1
    print("| Estimator | Median error | Of paid-to-paid's | 90% interval |\n|---|---:|---:|---|")
    for name in error.columns.drop("paid_to_paid"):
        ratio, low, high = against_paid_to_paid(error.assign(selected=error[name]))
        size = error[name].abs().median()
        print(f"| {name} | {size:.1%} | {ratio:.2f} | {low:.2f} to {high:.2f} |")


if __name__ == "__main__":
    main()
