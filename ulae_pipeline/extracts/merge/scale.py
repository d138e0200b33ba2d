"""Catch a table in dollars beside one in thousands.

Each table's largest amounts suggest how much loss a year its segments have. Books differ, but two
tables of the same book do not differ by anything near a thousand times.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.kinds.ratios import LARGEST_PERCENT, ratio_answers
from ulae_pipeline.extracts.look_ahead import DISAGREEMENT
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, together
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.extract_tables import ExperienceRows, StatementCells
from ulae_pipeline.model.keys import ALL, PRIOR, TOTALS
from ulae_pipeline.model.schedule_p import PART_1_AMOUNTS, SUMMARY, THOUSAND

_SEGMENT = ["company", "line"]


class Yardstick(NamedTuple):
    name: str
    prefixes: tuple[str, ...]
    share_of_loss: float  # a usual size, beside a year's loss
    leeway: float  # how many times larger or smaller than that is still believable


# The steadier first: a table is measured against the steadiest that covers its segment.
_YARDSTICKS = (
    Yardstick(
        "loss",
        (
            "paid_loss",
            "reported_loss",
            "incurred_loss",
            "ultimate_",
            "current_rep",
            "prior_paid_loss",
        ),
        1.0,
        60,
    ),
    Yardstick("premium", ("earned_premium",), 1.5, 100),
    Yardstick("ULAE", ("paid_ulae", "carried_ulae"), 0.08, 60),
    Yardstick("reserves", ("case_loss", "ibnr_loss"), 1.0, 150),
    Yardstick("DCC", ("paid_dcc", "reported_dcc", "incurred_dcc", "case_dcc"), 0.1, 150),
)


def check_scales(readings: list[Reading], report: Report) -> None:
    parts = [
        size.rename("size")
        .reset_index()
        .astype({"company": "str", "line": "str"})
        .assign(table=at, stick=stick)
        for at, reading in enumerate(readings)
        for stick, size in _sizes(reading).items()
    ]
    if len(parts) < 2:
        return
    sizes = pd.concat(parts, ignore_index=True)
    sizes["is_table"] = ~sizes["table"].map({at: r.is_statement for at, r in enumerate(readings)})
    sizes = sizes[sizes["size"] > 0].sort_values(["is_table", "stick", "table"], kind="stable")
    by_line = sizes[sizes["line"] != ALL].drop_duplicates(_SEGMENT)
    firsts = dict.fromkeys(("table", "stick", "is_table"), "first")
    wholes = by_line.groupby("company", as_index=False).agg({"size": "sum", **firsts})
    references = pd.concat([wholes.assign(line=ALL), sizes]).drop_duplicates(_SEGMENT)
    pairs = sizes[sizes["is_table"]].merge(references, on=_SEGMENT, suffixes=("", "_other"))
    ratios = np.log(pairs["size"] / pairs["size_other"]).groupby(
        [pairs[name] for name in ("table", "stick", "table_other", "stick_other")]
    )
    reported = set()
    for (table, stick, other, other_stick), logged in ratios.median().items():
        own, theirs = _YARDSTICKS[stick], _YARDSTICKS[other_stick]
        if abs(logged) > np.log(max(own.leeway, theirs.leeway)) and table not in reported:
            reported.add(table)
            times = float(np.exp(logged)) * own.share_of_loss / theirs.share_of_loss
            _report(readings[table], own, readings[other], theirs, times, report)


def _sizes(reading: Reading) -> dict[int, pd.Series]:
    """For each yardstick that the table has, the yearly loss that it suggests by segment."""
    frame = reading.frame
    if reading.schema is StatementCells:
        parts, columns = frame["part"], frame["column"]
        losses = [PART_1_AMOUNTS[name] for name in ("paid_loss", "case_loss", "ibnr_loss")]
        is_loss = (parts == "1") & columns.isin(losses) | parts.isin(["2", "3"]) & (columns <= 10)
        is_year = (frame["row"] != PRIOR) & (frame["row"] != TOTALS) & (frame["line"] != SUMMARY)
        cells = frame.loc[is_loss & is_year, [*_SEGMENT, "value"]]
        return {0: cells.groupby(_SEGMENT)["value"].max() * THOUSAND}
    if not reading.amounts:
        return {}
    if "category" in frame and reading.names("category") != [""]:
        years = [*_SEGMENT, "calendar_year"]
        frame = frame.groupby(years, as_index=False)[reading.amounts].sum(min_count=1)
    is_year = frame["accident_year"] != PRIOR if reading.schema is ExperienceRows else slice(None)
    sizes: dict[int, pd.Series] = {}
    for at, stick in enumerate(_YARDSTICKS):
        names = [name for name in reading.amounts if name.startswith(stick.prefixes)]
        # Reserves and DCC vary too much to question a table that has better evidence.
        if names and (stick.name == "ULAE" or not sizes):
            rows = frame[_SEGMENT].assign(size=reduce(np.fmax, (frame[name] for name in names)))
            sizes[at] = rows.loc[is_year].groupby(_SEGMENT)["size"].max() / stick.share_of_loss
    return sizes


def _report(
    reading: Reading,
    own: Yardstick,
    other: Reading,
    theirs: Yardstick,
    times: float,
    report: Report,
) -> None:
    size = f"{times:,.0f} times" if times >= 1 else f"1/{1 / times:,.0f} of"
    is_same = other.where == reading.where
    place = "the same table" if is_same else other.where
    message = (
        f"Its figures for {own.name} are about {size} those for {theirs.name} in {place}, "
        "as if one were in dollars and the other in thousands."
    )
    if is_same or (_is_stated(reading) and _is_stated(other)):
        report.note("warning", "units", f"{reading.where}: {message} Both were taken as given.")
        return
    ratio = times * theirs.share_of_loss / own.share_of_loss
    big, small = (reading, other) if ratio > 1 else (other, reading)
    ratio = max(ratio, 1 / ratio)
    answers = []
    for word in [] if small.is_statement else ["millions", "thousands"][ratio < 50_000 :]:
        pair = ((small, word), (big, "dollars"))
        settings = (_in_units(each, units) for each, units in pair if not each.is_statement)
        answers.append(
            together(f"{small.where} is in {word}, and {big.where} in dollars.", settings)
        )
    both = (_in_units(each, "dollars") for each in (small, big) if not each.is_statement)
    answers.append(together("Both are in dollars.", both))
    if small.schema is ExperienceRows and small.frame[small.amounts].max().max() <= LARGEST_PERCENT:
        answers += ratio_answers(small.where)
    problem = reading.where.problem(message, "Say what their units are.", answers=answers)
    report.refuse(problem, f"{DISAGREEMENT} units")


def _in_units(reading: Reading, word: str) -> Answer:
    return reading.where.answer("", f'units = "{word}"')


def _is_stated(reading: Reading) -> bool:
    own = reading.options.own
    is_set = own.units or own.column_units or own.as_labelled
    return bool(reading.is_statement or is_set or reading.declared_units)
