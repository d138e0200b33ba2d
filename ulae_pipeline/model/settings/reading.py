"""Settings that say how to read the study's files."""

import codecs
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from ulae_pipeline.model.errors import suggest
from ulae_pipeline.model.measures import CalendarMeasures, ExperienceMeasures
from ulae_pipeline.model.settings.claims import (
    CLAIM_COLUMNS,
    ClaimSettings,
    DateOrder,
    Day,
    MonthAndDay,
    Name,
)
from ulae_pipeline.model.settings.section import Positive, SettingsTable, Year

UNIT_WORDS = {"dollars": 1.0, "units": 1.0, "thousands": 1e3, "millions": 1e6}
IGNORE = "ignore"
KEY_COLUMNS = (
    "company",
    "line",
    "accident_year",
    "report_year",
    "valuation_year",
    "age",
    "age_months",
    "age_years",
    "calendar_year",
    "category",
    "measure",
    "naic_code",
    "statement_year",
    "part",
    "exhibit",
    "row",
    "column",
    "value",
)
EXPERIENCE_MEASURES = tuple(ExperienceMeasures.dtypes_by_column())
CALENDAR_MEASURES = tuple(CalendarMeasures.dtypes_by_column())
MEASURES = tuple(dict.fromkeys(EXPERIENCE_MEASURES + CALENDAR_MEASURES))


def _unit_word(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    word = value.strip().casefold().removesuffix("s") + "s"
    if word not in UNIT_WORDS:
        raise ValueError("units must be a number without quotes, dollars, thousands or millions")
    return UNIT_WORDS[word]


def _one_of(known: tuple[str, ...], what: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known:
            raise ValueError(f"{name} is not {what}. {suggest(name, known)}")
        return name

    return AfterValidator(check)


def _known_encoding(name: str) -> str:
    try:
        "".encode(codecs.lookup(name).name)
    except LookupError:
        raise ValueError(f"{name} is not an encoding; try utf-8, utf-16 or cp1252") from None
    return name


Units = Annotated[Positive, BeforeValidator(_unit_word)]
ColumnName = Annotated[
    str, _one_of((*KEY_COLUMNS, *CLAIM_COLUMNS, *MEASURES, IGNORE), "an input column")
]


class FormSettings(SettingsTable):
    """What may be said of the whole study, of one file or of one sheet."""

    units: Units | None = None
    """What to multiply amounts in experience and calendar tables by, such as 1000."""
    columns: dict[str, ColumnName] = Field(default_factory=dict)
    """Your header or triangle title = our column name, or "ignore"."""
    company: Name | None = None
    """The company of tables that name none, and of a printed statement."""
    statement_year: Year | None = None
    """The year of a statement that does not give one."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the figures do not show it."""
    cumulative: bool | None = None
    """Whether payments and counts by accident year are to date (true) or for one year (false)."""


class SheetSettings(FormSettings):
    """Keys of `[files."book.xlsx".sheets."Name"]` and of `[files."book.xlsx".titles."Words"]`."""

    ignore: bool = False
    """Leave it unread."""
    line: Name | None = None
    """The line of business of tables that name none."""
    measure: Annotated[str, _one_of(MEASURES, "a measure")] | None = None
    """What a triangle, or a column headed value or amount, holds."""
    across: Literal["line", "company", "category"] | None = None
    """What the columns are, in a table of one measure with years down its side."""
    valuation_year: Year | None = None
    """The valuation of a table by accident year that does not give one."""
    valuation_date: Day | None = None
    """The valuation of a table of claims that does not give one."""
    date_order: DateOrder | None = None
    """How to read 03/04/2020 in a table of claims, in place of the order under [claims]."""
    repeated_rows: Literal["add", "once"] | None = None
    """Whether rows of one table with the same key are parts to add, or copies."""


class FileSettings(SheetSettings):
    """Keys of `[files."name.csv"]`. The name may be a pattern such as `old/*`."""

    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    """The text encoding, such as cp1252."""
    delimiter: Annotated[str, Field(pattern=r"^[\t -~]$")] | None = None
    """The character between fields."""
    sheets: dict[str, SheetSettings] = Field(default_factory=dict)
    """Settings for single sheets of a workbook."""
    titles: dict[str, SheetSettings] = Field(default_factory=dict)
    """Settings for the tables whose title contains these words."""


class ReadingSettings(FormSettings):
    """Top-level keys of `ulae.toml`."""

    year_end: MonthAndDay | None = None
    """The month and day of the valuations, such as "06-30", where the files give years alone."""
    files: dict[str, FileSettings] = Field(default_factory=dict)
    """Settings for single files."""
    claims: ClaimSettings = ClaimSettings()
    """Settings for loss runs, claim listings and transaction files."""
