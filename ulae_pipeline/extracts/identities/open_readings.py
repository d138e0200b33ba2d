"""Let the figures say what a label left open, and ask where they do not."""

import re
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.identities.evidence import Column, Evidence, evidence_of
from ulae_pipeline.extracts.identities.outstanding import doubt_outstanding
from ulae_pipeline.extracts.identities.rules import (
    Bearing,
    Verdict,
    could_be_movements,
    covers_paid,
    fallen_years,
    is_same,
    negative_share,
    outlasts_payments,
    verdicts,
)
from ulae_pipeline.extracts.kinds.meanings import TO_DATE
from ulae_pipeline.extracts.labels.measure_names import in_words
from ulae_pipeline.extracts.reading import Reading, Unsettled
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.measures import CUMULATIVE, is_money
from ulae_pipeline.model.settings.reading import IGNORE, MOVEMENTS

_MOST_TRIED_TOGETHER = 3
_SHARE_OF_YEARS = 1 / 3
_OF_A_BALANCE = re.compile(r"\b(balances?|end|ending|closing|as (at|of))\b")


class SettledLabel(NamedTuple):
    name: str
    why: str
    is_proved: bool  # by an equality, and not only because the others are impossible


def settle_open_readings(readings: list[Reading], report: Report) -> None:
    for evidence in evidence_of(readings):
        falling = _doubt_what_falls(evidence)
        doubt_outstanding(evidence)
        doubts = {
            (reading, column): each
            for reading in evidence.readings
            for column, each in reading.unsettled.items()
            if len(each.names) > 1
        }
        choices = {column: _Trial(column, doubts, evidence).choice() for column in doubts}
        moved = {column[0] for column, c in choices.items() if c and c.name in MOVEMENTS}
        for column, each in doubts.items():
            reading, name = column
            otherwise = each.otherwise
            if _may_be_movements(column, each, evidence, is_beside_movements=reading in moved):
                otherwise = None
            if choice := choices[column]:
                _take(reading, name, choice, report)
            elif column in falling:
                _ask_if_cumulative(reading, name, falling[column], report)
            elif otherwise == IGNORE or (each.is_spare and _has_case(column, evidence)):
                message = f"{reading.where}: the column {each.text!r} was not used: it is unclear."
                report.note("warning", "column_not_used", message)
                _forget(reading, name)
            elif otherwise:
                del reading.unsettled[name]
            else:
                _ask(reading, name, report)


class _Trial:
    """One column under each of its readings, with those of the other open columns beside it."""

    def __init__(self, column: Column, doubts: dict[Column, Unsettled], evidence: Evidence) -> None:
        self._column, self._own, self._evidence = column, doubts[column], evidence
        cells = evidence.known(column)
        self._given = evidence.given([c for c in evidence.columns if c not in doubts], cells)
        others = [c for c in doubts if c != column and (evidence.known(c) & cells).any()]
        self._others = {each: doubts[each].names for each in others[:_MOST_TRIED_TOGETHER]}

    def choice(self) -> SettledLabel | None:
        if self._own.otherwise in self._own.names and self._column[0].options.own.as_labelled:
            return None
        proved = [(name, why) for name in self._own.names if (why := self._proof(name))]
        if len(proved) == 1:
            return SettledLabel(*proved[0], is_proved=True)
        alone = {name: self._verdicts({self._column: name}) for name in self._own.names}
        bars = {
            name: next((why for bearing, why in found if bearing is Bearing.IMPOSSIBLE), None)
            for name, found in alone.items()
        }
        left = [name for name, bar in bars.items() if not bar]
        if len(left) != 1 or alone[left[0]] or left[0] == self._own.otherwise:
            return None
        return SettledLabel(
            left[0], f"Otherwise {next(filter(None, bars.values()))}", is_proved=False
        )

    def _ties_to_closing_rows(self, name: str) -> bool:
        """A note ends with the liabilities: ultimate less paid, and any for earlier years."""
        paid, ibnr = (name.replace("ultimate_", state) for state in ("paid_", "ibnr_"))
        if not name.startswith("ultimate_") or not {paid, ibnr} <= self._given.keys():
            return False
        payments, (reading, _) = self._given[paid]
        is_latest = ~np.isnan(self._given[ibnr][0])
        unpaid = (self._evidence.columns[self._column] - payments)[is_latest].sum() / reading.units
        rows = reading.liabilities
        return any(abs(unpaid + old - row) <= 1e-3 * abs(row) for row in rows for old in (0, *rows))

    def _proof(self, name: str) -> str | None:
        if self._ties_to_closing_rows(name):
            return "Less the payments, it then gives the liabilities in the closing rows"
        for names in product(*self._others.values()):
            wholes = [each.removesuffix("_in_year") for each in (name, *names)]
            tried = {self._column: name} | dict(zip(self._others, names, strict=True))
            if len(set(wholes)) < len(wholes):
                tried = {self._column: name}
            found = self._verdicts(tried)
            if found and all(bearing is Bearing.HOLDS for bearing, _ in found):
                return f"Then {found[0][1]}"
        return None

    def _verdicts(self, tried: dict[Column, str]) -> list[tuple[Bearing, str]]:
        """Those that concern this column, in the user's words."""
        evidence, name = self._evidence, tried[self._column]
        figures = {each: known for each, (known, _) in self._given.items()}
        sources = {each: column for each, (_, column) in self._given.items()}
        own = evidence.as_measure(self._column, name)
        found = []
        whole = name.removesuffix("_in_year")
        if whole in figures and (same := is_same(own[whole], figures[whole])) is not None:
            # Two tables may differ in basis, but one table has no two columns of IBNR.
            is_barred = sources[whole][0] is self._column[0] and whole.startswith(("case", "ibnr"))
            bearing = Bearing.IMPOSSIBLE if is_barred else Bearing.UNLIKELY
            verb = "equals" if same else "conflicts with"
            says = f"{self._own.text!r} {verb} {label_of(sources[whole])}"
            found.append((Bearing.HOLDS if same else bearing, says))
        for column, each in tried.items():
            read = evidence.as_measure(column, each)
            figures |= read
            sources |= dict.fromkeys(read, column)
        return found + [
            (each.bearing, worded(each, sources))
            for each in verdicts(figures, evidence)
            if own.keys() & set(each.names)
        ]


def label_of(column: Column) -> str:
    return repr(column[0].headers[column[1]])


def worded(verdict: Verdict, sources: dict[str, Column]) -> str:
    return verdict.says.format(*(label_of(sources[name]) for name in verdict.names))


def _doubt_what_falls(evidence: Evidence) -> dict[Column, str]:
    """Opens the measures that nothing calls cumulative, and that do not look it."""
    falling = {}
    for (reading, name), figures in evidence.columns.items():
        each = reading.unsettled.get(name)
        is_said = name in reading.said_cumulative or reading.options.cumulative is not None
        if (
            not evidence.by_origin
            or name not in TO_DATE
            or is_said
            or reading.options.own.as_labelled
        ):
            continue
        if _covers_paid((reading, name), evidence):
            continue
        fallen, years = fallen_years(figures, evidence)
        # Reported amounts do fall, as case reserves are taken down.
        if fallen and fallen >= _SHARE_OF_YEARS * (1 if name in CUMULATIVE else 2) * years:
            text = reading.headers[name]
            each = each or Unsettled(names=(name,), text=text)
            reading.unsettled[name] = replace(each, names=(f"{name}_in_year", name), otherwise=None)
            falling[reading, name] = (
                f"{text!r} falls with age in {fallen} of {years} accident years, so it may be "
                "incremental."
            )
    return falling


def _covers_paid(column: Column, evidence: Evidence) -> bool:
    paid = column[1].replace("reported_", "paid_")
    others = [c for c in evidence.columns if c != column and c[1].startswith(paid)]
    given = evidence.given(others, evidence.known(column))
    if paid not in given or fallen_years(given[paid][0], evidence)[0]:
        return False
    return covers_paid(evidence.columns[column], given[paid][0], evidence)


def _may_be_movements(
    column: Column, each: Unsettled, evidence: Evidence, *, is_beside_movements: bool
) -> bool:
    """A reserve in a table of increments, which adds up to balances that are never negative."""
    if each.otherwise is None or each.names[-1] not in MOVEMENTS:
        return False
    figures = evidence.columns[column]
    adds_up = (evidence.to_date(figures)[evidence.age > 0] > 0).any()
    if not (adds_up and could_be_movements(figures, evidence)) or column[0].options.own.as_labelled:
        return False
    is_likely = is_beside_movements or negative_share(figures, evidence) > _SHARE_OF_YEARS
    return is_likely or not _is_balance(column, each.text, evidence)


def _is_balance(column: Column, text: str, evidence: Evidence) -> bool:
    """By our own name for it, by its words, or by the payments beside it."""
    if text.lower() == column[1] or _OF_A_BALANCE.search(words(text)):
        return True
    payments = [c for c in evidence.columns if re.fullmatch("paid_.*_in_year", c[1])]
    given = evidence.given(payments, evidence.known(column))
    own = f"paid_{column[1].partition('_')[2]}_in_year"
    names = (own, "paid_loss_in_year", "paid_loss_and_dcc_in_year")
    paid = next((given[name][0] for name in names if name in given), None)
    return paid is not None and outlasts_payments(evidence.columns[column], paid, evidence)


def _has_case(column: Column, evidence: Evidence) -> bool:
    others = (each for each in evidence.columns if each[1].startswith(("case_", "reported_loss")))
    cells = evidence.known(column)
    return any(each != column and (evidence.known(each) & cells).any() for each in others)


def _take(reading: Reading, column: str, choice: SettledLabel, report: Report) -> None:
    each, name = reading.unsettled.pop(column), choice.name
    if name != each.otherwise:
        message = f"{reading.where}: {each.text!r} is taken as {in_words(name)}. {choice.why}."
        report.note("info" if choice.is_proved else "warning", "settled_by_figures", message)
    if each.otherwise == IGNORE or (name != column and name in reading.frame):
        _forget(reading, column)
        return
    if is_money(name) != is_money(column):
        reading.column_units[column] = units = reading.units if is_money(name) else 1.0
        before = reading.units if is_money(column) else 1.0
        reading.frame[column] = reading.frame[column] * units / before
    reading.rename_column(column, name)


def _forget(reading: Reading, column: str) -> None:
    reading.drop_column(column)
    del reading.headers[column]


def _ask(reading: Reading, column: str, report: Report) -> None:
    each = reading.unsettled[column]
    answers = [reading.calling(column, name, f"It is {in_words(name)}.") for name in each.names]
    if IGNORE not in each.names and each.text not in reading.titled:
        answers.append(reading.calling(column, IGNORE, f"It is {in_words(IGNORE)}."))
    names = " or ".join(name for name in each.names if name != IGNORE)
    problem = reading.where.problem(
        f"This may be {names}, and the figures do not show which.",
        "Say which it is.",
        row=each.header_row,
        value=each.text,
        answers=answers,
    )
    report.refuse(problem)
    _forget(reading, column)


def _ask_if_cumulative(reading: Reading, column: str, message: str, report: Report) -> None:
    text, where = reading.unsettled.pop(column).text, reading.where
    # Our own name for a column says that it is to date. The `measure` setting says only what of.
    if (text == column and text not in reading.titled) or reading.options.mapped(text):
        remedy = f"Set {where.setting('cumulative = true or cumulative = false')}."
        report.note("warning", "looks_incremental", f"{where}: {message} {remedy}")
        return
    answers = [
        where.answer("Each figure is for one year.", "cumulative = false"),
        where.answer("The figures are to date.", "cumulative = true"),
    ]
    report.refuse(where.problem(message, "Say which it is.", answers=answers))
    _forget(reading, column)
