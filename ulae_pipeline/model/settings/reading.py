"""Settings that say how to read the study's files."""

import codecs
import re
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
# These are read, and then restated as measures that the canonical tables have.
KINDS_OF_COST = ("loss", "dcc", "loss_and_dcc")
UNPAID = tuple(f"unpaid_{kind}" for kind in KINDS_OF_COST)
MOVEMENTS = tuple(
    f"{state}_{kind}_in_year"
    for state in ("reported", "case", "ibnr", "ultimate")
    for kind in KINDS_OF_COST
    if (state, kind) != ("ultimate", "dcc")
)
READABLE = (*MEASURES, *UNPAID, *MOVEMENTS)
CELL_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,6}):([A-Z]{1,3})([1-9]\d{0,6})")

Axis = Literal[
    "accident_year",
    "report_year",
    "valuation_year",
    "calendar_year",
    "age",
    "measure",
    "line",
    "company",
    "category",
]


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


def _cell_range(text: str) -> str:
    plain = text.upper().replace("$", "").replace(" ", "")
    found = CELL_RANGE.fullmatch(plain)
    if not found or (
        (len(found[1]), found[1]) >= (len(found[3]), found[3]) or int(found[2]) > int(found[4])
    ):
        raise ValueError("give the top left and bottom right cells of the table, as in B4:H14")
    return plain


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Units = Annotated[Positive, BeforeValidator(_unit_word)]
ColumnName = Annotated[
    str, _one_of((*KEY_COLUMNS, *CLAIM_COLUMNS, *READABLE, IGNORE), "an input column")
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
    measure: Annotated[str, _one_of(READABLE, "a measure")] | None = None
    """What a triangle, or a column headed value or amount, holds."""
    down: Axis | None = None
    """What the rows are, as the first column names them."""
    across: Axis | None = None
    """What the other columns are, as the top row names them."""
    figures: Literal["amounts", "percent_of_premium", "ratio_to_premium"] | None = None
    """Whether 65 is an amount, or 65% of earned premium. A ratio gives that as 0.65."""
    column_units: dict[str, Units] = Field(default_factory=dict)
    """Your header or row label = its units, where they are not those of its table."""
    omitted: Literal["no_movement", "unknown"] | None = None
    """What it means that an accident year has no figures at a valuation."""
    as_labelled: bool = False
    """Take the figures as their labels say, even where they do not fit together."""
    valuation_year: Year | None = None
    """The valuation of a table by accident year that does not give one."""
    valuation_date: Day | None = None
    """The valuation of a table of claims that does not give one."""
    date_order: DateOrder | None = None
    """How to read 03/04/2020 in a table of claims, in place of the order under [claims]."""
    repeated_rows: Literal["add", "once"] | None = None
    """Whether rows of one table with the same key are parts to add, or copies."""
    repeated_columns: Literal["add"] | None = None
    """Columns of one table that hold the same measure are parts to add."""


class RangeSettings(SheetSettings):
    """Keys of `[files."book.xlsx".ranges."Any name"]`, for a table that is not found unaided."""

    cells: Annotated[str, AfterValidator(_cell_range)]
    """The table with its row of headers and its column of labels, such as "B4:H14"."""
    sheet: str | None = None
    """Its sheet, in a workbook."""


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
    ranges: dict[str, RangeSettings] = Field(default_factory=dict)
    """Tables that are named by their cells."""
    only_sheets: Annotated[list[str], BeforeValidator(_as_list)] = Field(default_factory=list)
    """The sheet, or the list of sheets, to read. The others are left out."""


class ReadingSettings(FormSettings):
    """Top-level keys of `ulae.toml`."""

    year_end: MonthAndDay | None = None
    """The month and day of the valuations, such as "06-30", where the files give years alone."""
    files: dict[str, FileSettings] = Field(default_factory=dict)
    """Settings for single files."""
    claims: ClaimSettings = ClaimSettings()
    """Settings for loss runs, claim listings and transaction files."""
