"""Settle which measure each column, row label or triangle holds, or ask."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.labels.lines import line_in_titles
from ulae_pipeline.extracts.labels.measure_names import known_measures, measure_names
from ulae_pipeline.extracts.labels.measures import (
    Label,
    header_label,
    is_other_quantity,
    parse_label,
)
from ulae_pipeline.extracts.labels.titles import declared_units, units_in_titles
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report, Unreadable, quoted
from ulae_pipeline.model.measures import CUMULATIVE
from ulae_pipeline.model.settings.reading import IGNORE

# These grow with age, unless the table gives them year by year.
TO_DATE = (*CUMULATIVE, "reported_loss", "reported_dcc", "reported_loss_and_dcc")
_EXPENSES = ("dcc", "ulae", "loss_and_dcc")


class Meaning(NamedTuple):
    name: str
    text: str  # the header, label or title that it was read from
    is_assumed_cumulative: bool
    units: float | None
    basis: str | None


class Interpreter:
    """Reads the labels of one table."""

    def __init__(self, block: Block, report: Report, *, by_origin: bool) -> None:
        self._block = block
        self._report = report
        self._by_origin = by_origin
        self._own_text = (*block.titles, *block.names)

    def of_labels(self, texts: Sequence[str]) -> list[Meaning | None]:
        """For headers, or for the labels in a measure column. None for one that is not used."""
        labels = [self._mapped(text) or header_label(text) for text in texts]
        if any(map(_is_of_cessions, self._own_text)):
            labels = [self._mapped(text) for text in texts]
        named = {label.subject for label in labels if label}
        choices = [
            self._choices(label, text, named) if label else []
            for text, label in zip(texts, labels, strict=True)
        ]
        clear = {names[0] for names in choices if len(names) == 1}
        for at, label in enumerate(labels):
            # Beside "Reported Claim Counts", "Reported Claims" can only be the amount.
            remaining = [name for name in choices[at] if name not in clear]
            if label and label.subject == "claims" and len(remaining) == 1:
                choices[at] = remaining
        meanings: list[Meaning | None] = []
        for text, label, names in zip(texts, labels, choices, strict=True):
            if len(names) > 1 and not _is_redundant(names, clear):
                self._ask(text, names, self._block.where.mapping(text, names[0]))
            meanings.append(
                self._meaning(names[0], text, label) if label and len(names) == 1 else None
            )
        return meanings

    def of_title(self) -> Meaning | None:
        """For a triangle or a value column. None where the title names some other quantity."""
        block = self._block
        if name := block.options.own.measure:
            if name not in known_measures(by_origin=self._by_origin):
                kind = "by accident year" if self._by_origin else "by calendar year"
                remedy = f"Correct {block.where.setting('measure')}."
                raise Unreadable(f"A table {kind} cannot hold {name}.", remedy)
            return self._meaning(name, name, Label(exact=name))
        title = next(filter(self._is_telling, self._own_text), None)
        if title and not block.options.mapped(title):
            title = _telling_part(title)
        mapped = block.options.mapped(title or "")
        if mapped == IGNORE or (not mapped and any(map(_is_of_cessions, self._own_text))):
            return None
        if title and not mapped and is_other_quantity(title):
            return None
        label = self._mapped(title or "") or parse_label(title or "")
        if title and "several" not in (label.state, label.subject):
            names = self._choices(label, title, set())
            if names and not mapped and title not in block.names and not block.where.title:
                names = list(dict.fromkeys(names + self._named_by_sheet(label)))
            if len(names) > 1:
                self._ask(title, names, block.where.setting(f"measure = {quoted(names[0])}"))
            if len(names) != 1:
                return None
            if not label.subject and _has_unknown_words(title) and not mapped:
                message = (
                    f"{block.where}: {title!r} does not say of what, and is taken as {names[0]}. "
                    f"If it is not, set {block.where.setting('measure')}."
                )
                self._report.note("warning", "read_as", message)
            return self._meaning(names[0], title, label)
        example = block.where.setting('measure = "paid_loss"')
        raise Unreadable(
            "Nothing says which one measure these figures are.",
            f"Put a title such as Cumulative Paid Loss above them, or set {example} "
            "(or ignore = true).",
            row=block.header_row,
        )

    def _is_telling(self, title: str) -> bool:
        label = parse_label(title)
        if self._block.options.mapped(title) or is_other_quantity(title) or header_label(title):
            return True
        # "ULAE Reserve Study" names the work, not the figures.
        return label.state not in (None, "reserve")

    def _named_by_sheet(self, titled: Label) -> list[str]:
        """The measure in the name of a one-table sheet, where it contradicts the title."""
        named = header_label(self._block.where.sheet)
        if not named or not titled.has_other_words or named.state in (None, titled.state):
            return []
        return measure_names(named, by_origin=self._by_origin, claims_are_money=False)

    def _mapped(self, text: str) -> Label | None:
        name = self._block.options.mapped(text)
        return Label(exact=name) if name else None

    def _choices(self, label: Label, text: str, named: set[str | None]) -> list[str]:
        """A bare `Paid` means loss, unless a title makes the table one of expenses."""
        if self._block.options.mapped(text):
            known = known_measures(by_origin=self._by_origin)
            return [label.exact] if label.exact and label.exact in known else []
        readings = [label]
        if label.subject is None and label.state and not label.exact:
            titled = (parse_label(title) for title in self._own_text if title != text)
            about = next((each for each in titled if each.subject), None)
            if about and about.subject in (*_EXPENSES, "count") and about.subject not in named:
                expense = replace(label, subject=about.subject)
                readings = [expense, label] if about.has_other_words else [expense]
        if label.state is None and not label.exact:
            # A bare "ULAE" is what was paid, unless it stands under a heading such as Reserves.
            headings = (header_label(each) for each in self._block.context if each != text)
            states = {each.state for each in headings if each and each.state and not each.subject}
            if states:
                readings = [replace(label, state=state) for state in sorted(states)]
        is_in_money = self._block.claims_are_money or label.basis or declared_units(text)
        money = bool(is_in_money) and text != label.exact
        names = (
            name
            for reading in readings
            for name in measure_names(reading, by_origin=self._by_origin, claims_are_money=money)
        )
        return list(dict.fromkeys(names))

    def _meaning(self, name: str, text: str, label: Label) -> Meaning | None:
        block = self._block
        titled = [parse_label(title) for title in self._own_text]
        stated = (label.cumulative, block.options.own.cumulative, *(t.cumulative for t in titled))
        cumulative = next((each for each in stated if each is not None), block.options.cumulative)
        if self._by_origin and name in TO_DATE and cumulative is False:
            if name not in CUMULATIVE:
                return None
            name = f"{name}_in_year"
        is_running_total = not self._by_origin and any(t.cumulative for t in titled[:1])
        if is_running_total and name in TO_DATE and block.options.own.cumulative is not False:
            raise Unreadable(
                "The title says cumulative, but a calendar table holds each year's own figures.",
                f"Give those or, if these are, set {block.where.setting('cumulative = false')}.",
            )
        units = declared_units(text)
        return Meaning(
            name,
            text,
            is_assumed_cumulative=self._by_origin and name in TO_DATE and cumulative is None,
            units=units_in_titles(block.context) if units is None else units,
            basis=next((each.basis for each in (label, *titled) if each.basis), None),
        )

    def _ask(self, text: str, names: list[str], setting: str) -> None:
        why = ""
        if parse_label(text).state == "incurred":
            why = f" {names[0]} is paid plus case reserves; a figure with IBNR in it is not."
        choices = " or ".join(name for name in names if name != IGNORE)
        self._report.refuse(
            self._block.where.problem(
                f"This may or may not be {choices}.{why}",
                f'Say which: set {setting}, or another column name, or "ignore" under [columns].',
                row=self._block.header_row,
                value=text,
            )
        )


def _telling_part(title: str) -> str:
    """`Paid Loss`, in `ULAE Reserve Study - Paid Loss`."""
    whole = parse_label(title)
    if is_other_quantity(title) or "several" not in (whole.state, whole.subject):
        return title
    parts = [part for part in re.split(r" [-|\u2013\u2014] |: ", title) if header_label(part)]
    return parts[0] if len(parts) == 1 and parse_label(parts[0]).subject else title


def _has_unknown_words(title: str) -> bool:
    """Other than a year or a line of business."""
    rest = re.sub(r"\d", "", title.replace(line_in_titles([title]) or "", ""))
    return parse_label(rest).has_other_words


def _is_redundant(names: list[str], clear: set[str]) -> bool:
    """An unclear `Incurred` need not stop the run where the table has the case reserves too."""
    return (
        names[0].startswith("reported_")
        and names[0].replace("reported_", "case_") in clear
        and ("reported_claims" not in names)
    )


def _is_of_cessions(title: str) -> bool:
    """`Ceded business`, but not `Net of ceded reinsurance`."""
    said = set(words(title).split())
    return "ceded" in said and not said & {"net", "gross", "direct"}
