"""The canonical tables: users' files, typed and checked, with the place of every figure."""

from dataclasses import dataclass, field

import pandas as pd

from ulae_pipeline.model.claim_tables import ClaimCohorts, OpenClaims
from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.keys import FIRST_YEAR, LAST_YEAR, PRIOR, TOTALS
from ulae_pipeline.model.measures import CalendarMeasures, ExperienceMeasures
from ulae_pipeline.model.schedule_p import PARTS
from ulae_pipeline.model.table import Table, key, measure, text


class Sourced(Table):
    source: int = key("The table that the row was read from: see `sources`.")
    source_row: int = key(
        "Its row there, counting from 1; 0 for a total of claims or an omitted row."
    )
    source_column: str | None = text("Its column there, where one row spans several.")


class Named(Table):
    company: str = key("The company's code or name; `all` where the input has none.")
    line: str = key("The line of business; `all` where the input has none.")


class StatementCells(Sourced, Named):
    """Schedule P, cell by cell, as printed: amounts in thousands and counts in units."""

    statement_year: int = key("The statement's year.", ge=FIRST_YEAR, le=LAST_YEAR)
    part: str = key("1, 2, 3, 4, 5.1, 5.2 or 5.3.", isin=list(PARTS))
    row: int = key("The accident year; 0 is Prior and 9999 is Totals.", ge=PRIOR, le=TOTALS)
    column: int = key("The printed column number.", ge=1, le=36)
    value: float = measure("The printed figure: 0 for a blank, missing for XXX.")
    is_blank: bool = key("Whether the cell was printed blank.")


class ExhibitLines(Sourced):
    """Lines of the statement's other exhibits, in dollars."""

    company: str = key("The company's code or name.")
    statement_year: int = key("The statement's year.", ge=FIRST_YEAR, le=LAST_YEAR)
    exhibit: str = key("Liabilities, UI Part 2, UI Part 2A or UI Part 3.")
    line: str = key("The printed line number, such as 17.1.")
    column: int = key("The printed column number.", ge=1)
    value: float = measure("The printed figure: 0 for a blank, missing for XXX.")


class ExperienceRows(Sourced, ExperienceMeasures, Named):
    """Figures by accident year and valuation. Rows may share a key, but never disagree."""

    origin: str = key("Whether years are by accident or by report.", isin=["accident", "report"])
    accident_year: int = key("The year of origin; 0 is Prior.", ge=PRIOR, le=LAST_YEAR)
    valuation_year: int = key("The year-end of the valuation.", ge=FIRST_YEAR, le=LAST_YEAR)


class CalendarRows(Sourced, CalendarMeasures, Named):
    """Figures by calendar year. Rows may share a key, but never disagree."""

    calendar_year: int = key("The calendar year.", ge=FIRST_YEAR, le=LAST_YEAR)
    category: str = key("The expense category of paid_ulae; empty for all of it.")


class Sources(Table):
    """Each table that was read: a file, a block of a sheet, or a page."""

    source: int = key("The number that rows of other tables refer to.", unique=True)
    file: str = key("The file's path within the study.")
    place: str = key("The sheet or page; empty for a whole file.")
    kind: str = key("What the table was taken to be.")
    rows: int = key("Rows or cells read.")
    units: float = key("What its amounts were multiplied by.")
    sha256: str = key("The file's hash.")
    left_in: float | None = measure(
        "Dollars to the unit, where a title gave it and none was scaled."
    )
    labelled: str | None = text("net or gross, where its titles or headers say one of them.")


def file_hashes(sources: pd.DataFrame) -> dict[str, str]:
    """By the file's name, in order."""
    return dict(sorted(zip(sources.file, sources.sha256, strict=True)))


class SourceColumns(Table):
    """Which of the user's columns became which of ours."""

    source: int = key("The table: see `sources`.")
    column: str = key("The canonical column.")
    header: str = key("The header as the user wrote it.")
    units: float = measure("What the column's figures were multiplied by.")
    figures_under: str | None = text("The figures' own header, where `header` is a label or title.")


class SourceTerms(Table):
    """What a figure is the sum of, where it is not one cell times its column's units."""

    source: int = key("The figure's table: see `sources`.")
    column: str = key("The figure's canonical column.")
    source_row: int = key("Its row; 0 for every row that has no terms of its own.")
    source_column: str | None = text("Its column in the file, where one row spans several.")
    factor: float = key("How far the figure moves for one more in this term, after units.")
    term: str = key("A canonical column under the figure's key, or one in `source_columns`.")
    years_back: int = key("How many year-ends before the figure a canonical term is valued.")
    cell_row: int = key("The row of a term that is one cell; otherwise 0.")
    cell_source: float | None = measure("That cell's table, if it is not the figure's own.")
    cell_column: str | None = text("That cell's column, where one row spans several.")
    cell_value: float = measure("That cell's figure, as it stands in the file.")


class ClaimSources(Named):
    """The claim-level tables that each company and line is rolled up from."""

    source: int = key("The table: see `sources`.")


@dataclass(frozen=True, kw_only=True)
class Extracts:
    """Everything read from a study's files."""

    statement_cells: pd.DataFrame = field(default_factory=StatementCells.conform)
    exhibit_lines: pd.DataFrame = field(default_factory=ExhibitLines.conform)
    experience_rows: pd.DataFrame = field(default_factory=ExperienceRows.conform)
    calendar_rows: pd.DataFrame = field(default_factory=CalendarRows.conform)
    claim_cohorts: pd.DataFrame = field(default_factory=ClaimCohorts.conform)
    open_claims: pd.DataFrame = field(default_factory=OpenClaims.conform)
    sources: pd.DataFrame = field(default_factory=Sources.conform)
    source_columns: pd.DataFrame = field(default_factory=SourceColumns.conform)
    source_terms: pd.DataFrame = field(default_factory=SourceTerms.conform)
    claim_sources: pd.DataFrame = field(default_factory=ClaimSources.conform)
    findings: pd.DataFrame = field(default_factory=Findings.conform)
    latest_year: int  # the default valuation: in the CAS layouts, the latest accident year
    year_end: str = "12-31"  # the month and day of every valuation
