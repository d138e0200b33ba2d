"""The date of a table that has no valuation column: from a setting, a title or a name."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from ulae_pipeline.extracts.cells.dates import MONTH_NAME, parse_date
from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.dates import day_of_year, period_end
from ulae_pipeline.extracts.claims.table import day_number
from ulae_pipeline.extracts.claims.wording import date_order_answers
from ulae_pipeline.extracts.labels.titles import announced_dates
from ulae_pipeline.extracts.options import Options
from ulae_pipeline.extracts.report import Report

_WHEN_PRINTED = re.compile(r"\b((?<!loss )run|printed) $", re.IGNORECASE)
_CUT_OFF = re.compile(r"\b(through|thru|up to|until|as on|end(ed|ing)?|cut ?off( date)?)$")
# Such a period says which claims are listed, and they may be valued later.
_OF_CLAIMS = re.compile(r"\b(accidents?|loss dates?|dates? of \w+|occurr\w+|reported|injuries)\b")
_OTHER_DATE = re.compile(
    r"\b((?<!loss )run|print\w*|generated|prepared|created"
    r"|policy|policies|term|effective|expir\w+)\b"
)
_QUIET_DAYS = 365
_IN_A_NAME = re.compile(
    r"(?<!\d)(\d{4}[-. ]\d\d?[-. ]\d\d?|\d\d?[-. ]\d\d?[-. ](\d{4}|\d\d)|\d{8}"
    rf"|(\d\d[-. ]?)?{MONTH_NAME.pattern}[-. ]?(\d\d(st|th)?,? )?\d{{4}}"
    r"|\d{4}[-. ]?(\d\d|q[1-4])|q[1-4][- ]?\d{4})(?!\d)",
    re.IGNORECASE,
)
_RANGE_OF_YEARS = re.compile(r"(?<!\d)(\d{4})[- ](\d\d)(?![-. ]?\d)")


def year_end_setting(options: Options) -> str | None:
    return options.study.claims.year_end or options.study.year_end


def table_valuation(block: ClaimBlock, latest_event: float, report: Report) -> date | None:
    own = block.options.own
    if own.valuation_date:
        return own.valuation_date
    if own.valuation_year:
        return day_of_year(own.valuation_year, year_end_setting(block.options) or "12-31")
    if titled := next(_in_titles(block, report), None):
        return titled
    if named := next(_in_names(block), None):
        message = (
            f"{block.where} is taken to be valued at {named}, by its name. If it is not, set "
            f"{block.where.setting('valuation_date')}."
        )
        report.note("info", "valuation_assumed", message)
    stated = named or block.options.study.claims.valuation_date
    return stated or _end_of_titled_period(block, latest_event, report)


def _in_titles(block: ClaimBlock, report: Report) -> Iterator[date]:
    settings, order = block.options.study.claims, block.options.date_order
    for text, before, how in announced_dates((*block.titles, *block.surroundings)):
        # A loss run's titles give other dates too, and any day may be its valuation.
        if words(how) == "at" or _WHEN_PRINTED.search(before):
            continue
        parsed = parse_date(text, settings.date_format)
        if all(parsed) and parsed.day_first != parsed.month_first and not order:
            message = f"Its valuation date, {text}, could have the day or the month first."
            if not any("date_order" in str(each) for each in block.questions):
                block.ask(report, message, date_order_answers(block.where), [])
        if day := parsed.under(order) or parsed.under(None) or period_end(text):
            yield day


def _end_of_titled_period(block: ClaimBlock, latest_event: float, report: Report) -> date | None:
    """A month-end in a title, in whatever words, if the data could well run up to it."""
    days = []
    for title in (*block.titles, *block.surroundings):
        for found in _IN_A_NAME.finditer(title.replace("/", "-")):
            before = words(re.split(r"[|;]", title[: found.start()])[-1])
            parsed = parse_date(found[0])
            for day in filter(None, parsed if any(parsed) else [period_end(found[0])]):
                is_cut_off = bool(_CUT_OFF.search(before)) and not _OF_CLAIMS.search(before)
                fits = is_cut_off or 0 <= day_number(day) - latest_event <= _QUIET_DAYS
                if fits and (day + timedelta(1)).day == 1 and not _OTHER_DATE.search(before):
                    days.append((is_cut_off, day))
    if not days:
        return None
    is_cut_off, day = max(days)
    message = (
        f"{block.where} is taken to be valued at {day}, by its title. If it is not, set "
        f"{block.where.setting('valuation_date')}."
    )
    report.note("info" if is_cut_off else "warning", "valuation_assumed", message)
    return day


def _in_names(block: ClaimBlock) -> Iterator[date]:
    """Only a month's last day: any other date in a name is more likely when it was exported."""
    for name in block.names:
        spaced = _RANGE_OF_YEARS.sub(
            lambda m: "" if int(m[2]) == (int(m[1]) + 1) % 100 else m[0], name.replace("_", "-")
        )
        days = set()
        for found in _IN_A_NAME.finditer(spaced):
            parsed = parse_date(found[0])
            days |= set(filter(None, parsed if any(parsed) else [period_end(found[0])]))
        if len(days) == 1 and ((day := days.pop()) + timedelta(1)).day == 1:
            yield day
