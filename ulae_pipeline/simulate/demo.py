"""The bundled demo: five synthetic lines, each with a different story, over ten statements."""

from pathlib import Path

import numpy as np
import pandas as pd

from ulae_pipeline.simulate.assumptions import Assumptions, Department, Reinsurance, Scenario
from ulae_pipeline.simulate.book import SyntheticBook, build_book
from ulae_pipeline.simulate.catalogue import PROFILES
from ulae_pipeline.simulate.claim_files import loss_runs
from ulae_pipeline.simulate.folder import for_each, study_files, write_folder
from ulae_pipeline.simulate.statements import years_shown

SEED = 2025
LEDGER_LINE = "H1"
LOSS_RUN_LINE = "H2"
# Enough for a three-year average; every year-end would double the demo's size.
_LOSS_RUNS_KEPT = 4

LINES = (
    Assumptions(
        profile=PROFILES["homeowners"],
        scenario=Scenario(name="catastrophe", catastrophe=0.9, event_years_ago=1),
        department=Department(ulae_ratio=0.11, opening=0.40, maintaining=0.23),
        claims_per_year=2500,
    ),
    Assumptions(
        profile=PROFILES["workers_compensation"],
        scenario=Scenario(name="shrinkage", growth=-0.12, years=5),
        department=Department(ulae_ratio=0.08, opening=0.23, maintaining=0.40),
        claims_per_year=1500,
    ),
    Assumptions(
        profile=PROFILES["general_liability"],
        scenario=Scenario(name="growth", growth=0.14, years=6),
        # No quota share, so no A&O is ceded and the ledger holds both gross and net.
        reinsurance=Reinsurance(quota_share=0.0),
        claims_per_year=700,
    ),
    Assumptions(
        profile=PROFILES["claims_made_liability"],
        scenario=Scenario(name="case_strengthening", case_strengthening=0.35),
        department=Department(ulae_ratio=0.09),
        reinsurance=Reinsurance(retention=8.0, quota_share=0.25),
        claims_per_year=500,
    ),
    Assumptions(
        profile=PROFILES["auto_physical_damage"],
        department=Department(ulae_ratio=0.12, opening=0.45, maintaining=0.18),
        claims_per_year=5000,
    ),
)


def demo_books() -> list[SyntheticBook]:
    return [build_book(assumptions, SEED) for assumptions in LINES]


def write_demo(folder: Path) -> None:
    """Statements, and small tables of what statements do not print."""
    books = demo_books()
    files = study_files(books, ["statements"])
    staff = for_each(books, SyntheticBook.calendar)
    files["claim_staff.csv"] = staff[["company", "line", "calendar_year", "claim_staff"]]
    files["exposure.csv"] = for_each(books, _exposure)
    files["ledger.csv"] = next(book for book in books if book.line == LEDGER_LINE).ledger()
    runs = loss_runs(next(book for book in books if book.line == LOSS_RUN_LINE))
    kept = runs.valuation_date.drop_duplicates().nlargest(_LOSS_RUNS_KEPT)
    files["loss_runs.csv.gz"] = runs[runs.valuation_date.isin(kept)]
    write_folder(folder, books, files, "ulae simulate DIR --demo")


def _exposure(book: SyntheticBook) -> pd.DataFrame:
    """Exposure for just the rows that the statements show."""
    rows = [
        (accident_year, year)
        for year in book.years
        for accident_year in range(year - years_shown(book.line, year) + 1, year + 1)
    ]
    accident_year, valuation_year = np.array(rows).T
    exposure = book.exposure[accident_year - book.assumptions.start_year]
    return book.frame(
        {"accident_year": accident_year, "valuation_year": valuation_year, "exposure": exposure}
    )
