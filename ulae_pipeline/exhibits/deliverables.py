"""The workbooks and reports of a year-end: one for each company, or a portfolio summary."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ulae_pipeline.api.one_company import results_for_company
from ulae_pipeline.api.results import Results
from ulae_pipeline.exhibits.content.company import Company
from ulae_pipeline.exhibits.content.portfolio import Portfolio
from ulae_pipeline.exhibits.file_names import file_stem
from ulae_pipeline.exhibits.report.pages import company_report, portfolio_report
from ulae_pipeline.exhibits.whole_file import write_whole
from ulae_pipeline.exhibits.workbook.company_workbook import company_workbook
from ulae_pipeline.exhibits.workbook.portfolio_workbook import portfolio_workbook
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.errors import InputError, Problem, suggest

MOST_COMPANIES = 3
MOST_SEGMENTS = 75
# Past this, a sheet would need more page breaks, and a formula more arguments, than Excel allows.
MOST_LINES = 250


class _Kind(NamedTuple):
    name: str
    suffix: str
    of_company: Callable[[Company], bytes]
    of_portfolio: Callable[[Portfolio], bytes]


_WORKBOOK = _Kind("exhibits", ".xlsx", company_workbook, portfolio_workbook)
_REPORT = _Kind("report", ".html", company_report, portfolio_report)


def write_workbooks(results: Results, folder: Path) -> list[Path]:
    return _write(_WORKBOOK, results, folder)


def write_reports(results: Results, folder: Path) -> list[Path]:
    return _write(_REPORT, results, folder)


def company_files(results: Results, name: str | None = None) -> dict[str, bytes]:
    """One company's workbook and report by file name. Name the company if there are several."""
    segments = results[Segments]
    names = segments.company.unique().tolist()
    if name is None and len(names) > 1:
        remedy = f"Name one with --company. {suggest('', names)}"
        raise InputError(
            [Problem(message=f"The study has {len(names):,} companies.", remedy=remedy)]
        )
    name = names[0] if name is None else name
    if name not in names:
        raise InputError(
            [Problem(message=f"No company is named {name}.", remedy=suggest(name, names))]
        )
    if (lines := (segments.company == name).sum()) > MOST_LINES:
        message = f"{name} has {lines:,} lines, and a workbook holds the working of {MOST_LINES}."
        raise InputError([Problem(message=message, remedy="Run a study of fewer lines.")])
    if len(segments) > results.settings.detail_limit:
        results = results_for_company(results, name)
    company = Company(results, name)
    return {_name(kind, name, names): kind.of_company(company) for kind in (_WORKBOOK, _REPORT)}


def exhibit_names(segments: pd.DataFrame, detail_limit: int) -> dict[str, list[str]]:
    """The files that a run of these segments writes, by suffix."""
    return {
        kind.suffix: list(_companies_by_file(kind, segments, detail_limit))
        for kind in (_REPORT, _WORKBOOK)
    }


def _write(kind: _Kind, results: Results, folder: Path) -> list[Path]:
    files = _companies_by_file(kind, results[Segments], results.settings.detail_limit)
    return [
        write_whole(
            folder / file,
            kind.of_portfolio(Portfolio(results))
            if name is None
            else kind.of_company(Company(results, name)),
        )
        for file, name in files.items()
    ]


def _companies_by_file(
    kind: _Kind, segments: pd.DataFrame, detail_limit: int
) -> dict[str, str | None]:
    """None stands for the portfolio."""
    names = segments.company.unique().tolist()
    if len(names) > MOST_COMPANIES or len(segments) > min(MOST_SEGMENTS, detail_limit):
        return {f"portfolio{kind.suffix}": None}
    return {_name(kind, name, names): name for name in names}


def _name(kind: _Kind, name: str, names: list[str]) -> str:
    return f"{file_stem(kind.name, name, names)}{kind.suffix}"
