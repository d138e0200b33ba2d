"""Write books as a study folder, with the truth and a label beside the inputs."""

import gzip
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.simulate.book import BASES, SyntheticBook
from ulae_pipeline.simulate.catalogue import require_known
from ulae_pipeline.simulate.claim_files import loss_runs, transactions
from ulae_pipeline.simulate.other_exhibits import exhibit_lines
from ulae_pipeline.simulate.statements import statement_cells

SHAPES = ("statements", "tables", "transactions", "loss_runs")

Files = dict[str, pd.DataFrame]


def study_files(
    books: Sequence[SyntheticBook],
    shapes: Iterable[str],
    basis: str = "gross",
    by_category: bool = False,
) -> Files:
    """The input files of one company's books, by name."""
    files: Files = {}
    shapes = set(shapes)
    for shape in shapes:
        require_known("shape", shape, SHAPES)
    if "statements" in shapes:
        for year in books[0].years:
            files[f"schedule_p_{year}.csv.gz"] = statement_cells(books, year)
        files["exhibits.csv"] = pd.concat(exhibit_lines(books, year) for year in books[0].years)
    if "tables" in shapes:
        files["experience.csv"] = for_each(books, lambda book: book.experience(basis))
    if "transactions" in shapes:
        files["transactions.csv.gz"] = for_each(books, transactions)
    if "loss_runs" in shapes:
        files["loss_runs.csv.gz"] = for_each(books, loss_runs)
    if shapes - {"statements"}:
        calendar = for_each(books, lambda book: book.calendar(basis))
        files["calendar.csv"] = calendar.drop(columns="paid_ulae") if by_category else calendar
    if by_category:
        files["ledger.csv"] = for_each(books, SyntheticBook.ledger)
    return files


def for_each(
    books: Sequence[SyntheticBook], table: Callable[[SyntheticBook], pd.DataFrame]
) -> pd.DataFrame:
    return pd.concat([table(book) for book in books], ignore_index=True)


def require_empty(folder: Path) -> None:
    """Synthetic files must never be mixed into, or written over, a real study."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        message = "This is not an empty folder."
        raise InputError([Problem(file=str(folder), message=message, remedy="Name a new one.")])


def write_folder(folder: Path, books: Sequence[SyntheticBook], files: Files, command: str) -> None:
    """Write the files, `truth.json` and a README that gives the command which made them."""
    require_empty(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in files.items():
            _write(
                folder / name, table.to_csv(index=False, lineterminator="\n", float_format="%.15g")
            )
        _write(folder / "truth.json", json.dumps(_truth(books), indent=1) + "\n")
        _write(folder / "README.md", _readme(books, files, command))
    except OSError as error:
        message = f"It cannot be written: {error.strerror}."
        problem = Problem(file=str(folder), message=message, remedy="Name another folder.")
        raise InputError([problem]) from error


def _write(path: Path, text: str) -> None:
    content = text.encode()
    # Without a timestamp, the same seed gives the same bytes.
    path.write_bytes(gzip.compress(content, 6, mtime=0) if path.suffix == ".gz" else content)


def _truth(books: Sequence[SyntheticBook]) -> dict[str, object]:
    def by_year(book: SyntheticBook, basis: str) -> object:
        table = book.truth(basis).drop(columns=["company", "line"]).set_index("year")
        return table.astype("int64").to_dict()

    return {
        "note": "Synthetic. The true run-off in dollars, to compare results with; not an input.",
        "company": books[0].company,
        "lines": {
            book.line: {
                "seed": book.seed,
                "assumptions": asdict(book.assumptions),
                **{basis: by_year(book, basis) for basis in BASES},
            }
            for book in books
        },
    }


def _readme(books: Sequence[SyntheticBook], files: Files, command: str) -> str:
    lines = "\n".join(
        f"| {book.line} | {book.assumptions.scenario.name} | {book.true_reserve('ulae'):,.0f} "
        f"| {book.true_reserve('dcc'):,.0f} |"
        for book in books
    )
    names = "\n".join(f"- `{name}`" for name in files)
    return f"""# Synthetic insurer

Every figure in this folder is simulated. No real insurer, claim or person is behind it.

    {command}

True unpaid amounts at the end of {books[0].years[-1]}, gross, in dollars:

| line | scenario | ULAE | DCC |
|---|---|---:|---:|
{lines}

`truth.json` has them for every year-end, gross and net, with each year's payments and the
assumptions. It is not an input. Schedule P is in thousands, and the other inputs in dollars:

{names}
"""
