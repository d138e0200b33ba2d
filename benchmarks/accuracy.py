"""Each method's error against the true run-off of simulated books.

python -m benchmarks.accuracy [--books N] [--first-seed SEED]
"""

import argparse
from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.other_books import DEPARTMENTS, Department, other_book
from ulae_pipeline import study_from_frames
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.simulate import SCENARIOS, simulate_book
from ulae_pipeline.simulate.book import Book

# No choice in the default selection was made on seeds from here on.
FIRST_UNSEEN_SEED = 100_000
TARGET = 0.55
_COUNTS = ["reported_claims", "closed_claims", "open_claims"]
_RESAMPLES = 2000


class Books(NamedTuple):
    experience: pd.DataFrame
    calendar: pd.DataFrame
    truth: pd.DataFrame  # by company: scenario, ulae, dcc, and the shares of its cost


def each_book(count: int, first_seed: int) -> Iterator[Book]:
    """Each book is a company of its own, from its own seed. The scenarios take turns."""
    for seed, scenario in _cases(count, first_seed):
        yield simulate_book(seed, scenario, company=f"SYNTHETIC {seed}")


def simulate(count: int, first_seed: int) -> Books:
    experience, calendar, truth = [], [], {}
    for book in each_book(count, first_seed):
        experience.append(book.experience())
        calendar.append(book.calendar())
        mix = book.assumptions.department
        shares = [mix.opening + mix.reopening, mix.maintaining, mix.closing, mix.paying]
        truth[book.company] = (
            book.assumptions.scenario.name,
            book.true_reserve("ulae"),
            book.true_reserve("dcc"),
            shares,
        )
    known = pd.DataFrame.from_dict(
        truth, orient="index", columns=["scenario", "ulae", "dcc", "shares"]
    )
    return Books(pd.concat(experience), pd.concat(calendar), known)


def simulate_others(count: int, first_seed: int, department: Department) -> Books:
    """From the second generator. Their truth has only the scenario and ULAE."""
    experience, calendar, truth = [], [], {}
    for seed, scenario in _cases(count, first_seed):
        book, company = other_book(seed, scenario, department), f"SYNTHETIC {seed}"
        experience.append(book.experience.assign(company=company))
        calendar.append(book.calendar.assign(company=company))
        truth[company] = (scenario, book.unpaid_ulae)
    known = pd.DataFrame.from_dict(truth, orient="index", columns=["scenario", "ulae"])
    return Books(pd.concat(experience), pd.concat(calendar), known)


def _cases(count: int, first_seed: int) -> Iterator[tuple[int, str]]:
    return zip(range(first_seed, first_seed + count), cycle(SCENARIOS))


def errors(reconciliation: pd.DataFrame, truth: pd.DataFrame, expense: str) -> pd.DataFrame:
    """Company by method: the reserve over the truth, less 1. A truth of nothing has no error."""
    rows = reconciliation[reconciliation.expense == expense].set_index("company")
    reserves = rows[["selected", *METHODS, "carried"]].dropna(axis=1, how="all")
    return reserves.div(truth[expense].where(truth[expense] > 0), axis=0) - 1


def by_scenario(error: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    """Median absolute error, then the median error and the 90th percentile of the absolute one."""
    size = error.abs()
    table = size.groupby(truth.scenario).median().reindex(list(SCENARIOS)).T
    return table.assign(all=size.median(), bias=error.median(), p90=size.quantile(0.9))


def coverage(reconciliation: pd.DataFrame, truth: pd.DataFrame, expense: str) -> pd.Series:
    """How often the range holds the truth. A book without a range counts as a miss."""
    rows = reconciliation[reconciliation.expense == expense].set_index("company")
    rows = rows.reindex(truth.index)
    holds = truth[expense].between(rows.selected_low, rows.selected_high)
    shares = holds.groupby(truth.scenario).mean().reindex(list(SCENARIOS))
    return pd.concat([shares, pd.Series({"all": holds.mean()})])


def against_paid_to_paid(error: pd.DataFrame) -> tuple[float, float, float]:
    """The ratio of the two median absolute errors, with a 90% bootstrap interval."""
    pairs = error[["selected", "paid_to_paid"]].abs().dropna().to_numpy()
    drawn = np.random.default_rng(0).integers(len(pairs), size=(_RESAMPLES, len(pairs)))
    medians, whole = np.median(pairs[drawn], axis=1), np.median(pairs, axis=0)
    low, high = np.quantile(medians[:, 0] / medians[:, 1], [0.05, 0.95])
    return float(whole[0] / whole[1]), float(low), float(high)


def report(books: Books) -> Iterator[str]:
    truth = books.truth
    study = study_from_frames(experience=books.experience, calendar=books.calendar)
    results = study.run()
    without_counts = study_from_frames(
        experience=books.experience.drop(columns=_COUNTS), calendar=books.calendar
    ).run()
    yield f"{len(truth):,} synthetic books. Median absolute error, in percent."
    for title, rows, expense in (
        ("ULAE", results.reconciliation, "ulae"),
        ("ULAE without claim counts", without_counts.reconciliation, "ulae"),
        ("DCC", results.reconciliation, "dcc"),
    ):
        yield f"## {title}"
        yield from _scores(rows, truth, expense)

    told = {
        company: {"methods": {"claim_effort": {"shares": shares}}}
        for company, shares in truth.shares.items()
    }
    error = errors(study.with_settings({"companies": told}).run().reconciliation, truth, "ulae")
    ratio, low, high = against_paid_to_paid(error)
    yield (
        f"Told each department's true shares, the default's error is "
        f"{error.selected.abs().median():.1%}: {ratio:.2f} of paid-to-paid's "
        f"(90% interval {low:.2f} to {high:.2f})."
    )

    flags = results.table("diagnostics").pivot(
        index="company", columns="diagnostic", values="is_flagged"
    )
    flags["weights identified"] = results.table("fitted_weights").set_index("company").is_identified
    yield "## Books flagged, in percent"
    yield _markdown(100 * flags.groupby(truth.scenario).mean().reindex(list(SCENARIOS)).T)


def report_others(count: int, first_seed: int) -> Iterator[str]:
    shown = ["selected", "paid_to_paid", "kittel", "conger_nolibos", "claim_effort"]
    for name, department in DEPARTMENTS.items():
        experience, calendar, truth = simulate_others(count, first_seed, department)
        rows = study_from_frames(experience=experience, calendar=calendar).run().reconciliation
        yield f"## The second generator: {name}"
        yield from _scores(rows, truth, "ulae", shown)


def _scores(
    rows: pd.DataFrame, truth: pd.DataFrame, expense: str, shown: list[str] | None = None
) -> Iterator[str]:
    error = errors(rows, truth, expense)
    error = error[shown] if shown else error
    table = by_scenario(error, truth)
    table.loc["range holds the truth"] = coverage(rows, truth, expense)
    yield _markdown(100 * table, error.count())
    if expense == "ulae":
        yield _verdict(error, table)


def _verdict(error: pd.DataFrame, table: pd.DataFrame) -> str:
    ratio, low, high = against_paid_to_paid(error)
    worse = [name for name in SCENARIOS if table[name].selected > table[name].paid_to_paid]
    return (
        f"The default's error is {ratio:.2f} of paid-to-paid's (90% interval {low:.2f} to "
        f"{high:.2f}); the target of {TARGET} is {'met' if ratio <= TARGET else 'missed'}. "
        f"Scenarios in which it is worse: {', '.join(worse) or 'none'}."
    )


def _markdown(table: pd.DataFrame, books: pd.Series | None = None) -> str:
    cells = table.map("{:.1f}".format, na_action="ignore")
    if books is not None:
        cells["books"] = books.astype(str)
    lines = [["", *cells.columns], ["---", *["---:"] * cells.shape[1]]]
    lines += [[name, *row] for name, *row in cells.fillna("").itertuples()]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def chosen_books(description: str) -> tuple[int, int]:
    """From the command line: how many, and the first seed."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--books", type=int, default=2400)
    parser.add_argument("--first-seed", type=int, default=FIRST_UNSEEN_SEED)
    arguments = parser.parse_args()
    return arguments.books, arguments.first_seed


def main() -> None:
    count, first_seed = chosen_books(__doc__)
    others = report_others(count // len(DEPARTMENTS), first_seed)
    print(*report(simulate(count, first_seed)), *others, sep="\n\n")


if __name__ == "__main__":
    main()
