"""The families of books that the default selection is judged on."""

from collections.abc import Iterable, Iterator
from itertools import cycle
from typing import Any, NamedTuple

import pandas as pd

from benchmarks.other_books import DEPARTMENTS, Department, other_book
from benchmarks.real_books import REAL_DEPARTMENTS, RealDepartment, histories, real_book
from benchmarks.smooth_books import smooth_book
from ulae_pipeline.simulate import SCENARIOS, simulate_book
from ulae_pipeline.simulate.book import SyntheticBook

COUNTS = ("reported_claims", "closed_claims", "open_claims")


class Books(NamedTuple):
    """Each book is a company of its own."""

    experience: pd.DataFrame
    calendar: pd.DataFrame
    truth: pd.DataFrame  # by company: its scenario, and what is known of ulae, dcc and shares

    def without(self, *columns: str) -> "Books":
        return self._replace(experience=self.experience.drop(columns=[*columns], errors="ignore"))


def each_book(count: int, first_seed: int) -> Iterator[SyntheticBook]:
    for seed, scenario in _cases(count, first_seed):
        yield simulate_book(seed, scenario, company=f"SYNTHETIC {seed}")


def simulated(count: int, first_seed: int) -> Books:
    def truth(book: SyntheticBook) -> dict[str, Any]:
        mix = book.assumptions.department
        return {
            "scenario": book.assumptions.scenario.name,
            "ulae": book.true_reserve("ulae"),
            "dcc": book.true_reserve("dcc"),
            "shares": [mix.opening + mix.reopening, mix.maintaining, mix.closing, mix.paying],
        }

    return _gathered((b.experience(), b.calendar(), truth(b)) for b in each_book(count, first_seed))


def second(count: int, first_seed: int, department: Department) -> Books:
    books = ((name, other_book(seed, name, department)) for seed, name in _cases(count, first_seed))
    return _gathered(
        (b.experience, b.calendar, {"scenario": name, "ulae": b.unpaid_ulae}) for name, b in books
    )


def smooth(count: int, first_seed: int) -> Books:
    books = ((name, smooth_book(seed, name)) for seed, name in _cases(count, first_seed))
    return _gathered(
        (b.experience, b.calendar, {"scenario": name, "ulae": b.unpaid_ulae, "dcc": b.unpaid_dcc})
        for name, b in books
    )


def real(edition: str, first_seed: int, department: RealDepartment) -> Books:
    books = (
        (history.line, real_book(history, seed, department))
        for seed, history in enumerate(histories(edition), first_seed)
    )
    return _gathered(
        (triangle, ledger, {"scenario": line, "ulae": ulae})
        for line, (triangle, ledger, ulae) in books
    )


def synthetic_families(count: int, first_seed: int) -> Iterator[tuple[str, Books]]:
    """The simulator gets `count` books, and each of the others a third as many."""
    yield "Simulator", simulated(count, first_seed)
    for name, department in DEPARTMENTS.items():
        yield f"Second generator: {name}", second(count // 3, first_seed, department)
    yield "Smooth generator", smooth(count // 3, first_seed)


def real_families(edition: str, first_seed: int) -> Iterator[tuple[str, Books]]:
    for name, department in REAL_DEPARTMENTS.items():
        yield f"Real losses: {name}", real(edition, first_seed, department)


def _cases(count: int, first_seed: int) -> Iterator[tuple[int, str]]:
    """Each book has its own seed, and the scenarios take turns."""
    return zip(range(first_seed, first_seed + count), cycle(SCENARIOS))


def _gathered(books: Iterable[tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]]) -> Books:
    named = {f"SYNTHETIC {number}": book for number, book in enumerate(books)}
    return Books(
        pd.concat(book[0].assign(company=name) for name, book in named.items()),
        pd.concat(book[1].assign(company=name) for name, book in named.items()),
        pd.DataFrame.from_dict({name: book[2] for name, book in named.items()}, orient="index"),
    )
