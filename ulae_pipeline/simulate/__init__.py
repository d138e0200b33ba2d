"""Synthetic insurers, built from individual claims, whose true run-off is known."""

from ulae_pipeline.simulate.assumptions import (
    Assumptions,
    Department,
    Profile,
    Reinsurance,
    Scenario,
)
from ulae_pipeline.simulate.book import SyntheticBook, build_book, simulate_book
from ulae_pipeline.simulate.catalogue import PROFILES, SCENARIOS, draw_assumptions
from ulae_pipeline.simulate.claim_files import loss_runs, transactions
from ulae_pipeline.simulate.other_exhibits import exhibit_lines
from ulae_pipeline.simulate.statements import statement_cells

Book = SyntheticBook  # its name in the first release

__all__ = [
    "PROFILES",
    "SCENARIOS",
    "Assumptions",
    "Book",
    "Department",
    "Profile",
    "Reinsurance",
    "Scenario",
    "SyntheticBook",
    "build_book",
    "draw_assumptions",
    "exhibit_lines",
    "loss_runs",
    "simulate_book",
    "statement_cells",
    "transactions",
]
