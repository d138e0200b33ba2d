"""What the words say of each column, row label or triangle. The figures settle the rest."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.kinds.columns import premium_column
from ulae_pipeline.extracts.labels.lines import line_in_titles
from ulae_pipeline.extracts.labels.measure_names import in_words, known_measures, measure_names
from ulae_pipeline.extracts.labels.measures import (
    Label,
    header_label,
    is_other_quantity,
    parse_label,
)
from ulae_pipeline.extracts.labels.qualified import (
    is_of_premium,
    movement_label,
    part_in,
    part_in_titles,
    part_label,
    part_named,
    ratio_label,
    without_percent_sign,
    without_ratio,
)
from ulae_pipeline.extracts.labels.titles import declared_units, units_in_titles
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.reading import Unsettled
from ulae_pipeline.extracts.report import Report, Unreadable, quoted
from ulae_pipeline.model.measures import CUMULATIVE
from ulae_pipeline.model.settings.reading import IGNORE, MOVEMENTS

# These grow with age, unless the table gives them year by year.
TO_DATE = (*CUMULATIVE, "reported_loss", "reported_dcc", "reported_loss_and_dcc")
_EXPENSES = ("dcc", "ulae", "loss_and_dcc")
_AMOUNT_OF = {"reported_claims": "reported_loss"}


class Meaning(NamedTuple):
    read_as: Unsettled
    is_title: bool
    is_said_cumulative: bool
    units: float | None
    basis: str | None

    @property
    def text(self) -> str:
        return self.read_as.text

    @property
    def name(self) -> str:
        return self.read_as.column

    def but(self, **changes: Any) -> "Meaning":
        return self._replace(read_as=replace(self.read_as, **changes))


class Interpreter:
    """Reads the labels of one table."""

    def __init__(self, block: Block, report: Report, *, by_origin: bool) -> None:
        self._block = block
        self._report = report
        self._by_origin = by_origin
        self._own_text = (*block.titles, *block.names)

    def of_labels(self, texts: Sequence[str]) -> list[Meaning | None]:
        """For headers, or for the labels in a measure column. None for one that is not used."""
        labels = [self._mapped(text) or self._label(text, texts) for text in texts]
        if any(map(_is_of_cessions, self._own_text)):
            labels = [self._mapped(text) for text in texts]
        named = {label.subject for label in labels if label}
        choices = [
            self._choices(label, text, named) if label else []
            for text, label in zip(texts, labels, strict=True)
        ]
        clear = {
            names[0]
            for names, label in zip(choices, labels, strict=True)
            if len(names) == 1 and label and not self._may_be_an_amount(label, names)
        }
        meanings: list[Meaning | None] = []
        for text, label, all_names in zip(texts, labels, choices, strict=True):
            names = all_names
            if label and label.subject == "claims":
                # Beside "Reported Claim Counts", "Reported Claims" can only be the amount.
                remaining = [name for name in names if name not in clear]
                if self._may_be_an_amount(label, names) and not remaining:
                    remaining = [_AMOUNT_OF[names[0]]]
                names = remaining if len(remaining) == 1 else names
            meaning = self._meaning(names, text, label) if label and names else None
            if meaning and len(names) > 1 and _is_redundant(names, clear):
                meaning = meaning.but(otherwise=IGNORE, is_spare=True)
            elif meaning and meaning.read_as.part and not header_label(text):
                meaning = meaning.but(is_spare=True)
            meanings.append(meaning)
        # Parts that the user maps to one measure are parts still.
        mapped = [self._block.options.mapped(text) for text in texts]
        for at, (meaning, name) in enumerate(zip(meanings, mapped, strict=True)):
            if meaning and name and mapped.count(name) > 1 and (part := part_in(texts[at])):
                meanings[at] = meaning.but(part=part)
        return meanings

    def of_title(self) -> Meaning | None:
        """For a triangle or a value column. None where the title names some other quantity."""
        block = self._block
        if name := block.options.own.measure:
            if name not in known_measures(by_origin=self._by_origin):
                kind = "by accident year" if self._by_origin else "by calendar year"
                remedy = f"Correct {block.where.setting('measure')}."
                raise Unreadable(f"A table {kind} cannot hold {name}.", remedy)
            return self._meaning([name], name, Label(exact=name), is_title=True)
        title = next(filter(self._is_telling, self._own_text), None)
        if title and not block.options.mapped(title):
            title = _telling_part(title)
        title = title or next(filter(is_of_premium, self._own_text), "")
        mapped = block.options.mapped(title)
        if mapped == IGNORE or (not mapped and any(map(_is_of_cessions, self._own_text))):
            return None
        label = self._mapped(title) or self._titled_label(title)
        if label is None:
            return None
        if title and "several" not in (label.state, label.subject):
            names = self._choices(label, title, set())
            if names and not mapped and title not in block.names and not block.where.title:
                names = list(dict.fromkeys(names + self._named_by_sheet(label)))
            is_vague = not label.subject and label.has_other_words and _has_unknown_words(title)
            if len(names) == 1 and is_vague and not mapped:
                message = (
                    f"{block.where}: {title!r} does not say of what, and is taken as {names[0]}. "
                    f"If it is not, set {block.where.setting('measure')}."
                )
                self._report.note("warning", "read_as", message)
            return self._meaning(names, title, label, is_title=True) if names else None
        raise self._which_measure()

    def _which_measure(self) -> Unreadable:
        where = self._block.where
        usual = ["paid_loss", "reported_loss", "case_loss"] if self._by_origin else ["paid_ulae"]
        answers = [
            where.answer(f"They are {in_words(name)}.", f"measure = {quoted(name)}")
            for name in usual
        ]
        other = where.answer("They are another measure.", 'measure = "paid_dcc"', asks="its name")
        return Unreadable(
            "Nothing says which one measure these figures are.",
            "Put a title such as Cumulative Paid Loss above them, or say which.",
            row=self._block.header_row,
            answers=[*answers, other],
        )

    def _label(self, text: str, texts: Sequence[str]) -> Label | None:
        if part := part_label(text):
            return part[0]
        if part_named(text) and "indemnity" in map(part_named, texts):
            titled = (header_label(each) for each in self._own_text)
            return next(
                (replace(t, exact=None) for t in titled if t and t.state), Label(subject="loss")
            )
        label = header_label(text)
        if label or not self._by_origin:
            return label
        # Ratios are the table's figures only where it has no amounts but premium.
        states = {each.state for each in map(header_label, texts) if each}
        return movement_label(text) or (ratio_label(text) if states == {"earned"} else None)

    def _titled_label(self, title: str) -> Label | None:
        if part := part_label(title):
            return part[0]
        if self._by_origin and (moved := movement_label(title)):
            return moved
        if self._by_origin and (rest := without_ratio(title)) is not None:
            label = movement_label(rest) or (part_label(rest) or [parse_label(rest)])[0]
            is_named = label.state not in (None, "several", "earned")
            return replace(label, subject=label.subject or "loss") if is_named else None
        if self._by_origin and premium_column(self._block) is not None:
            title = without_percent_sign(title)
        return None if is_other_quantity(title) else parse_label(title)

    def _may_be_an_amount(self, label: Label, names: list[str]) -> bool:
        """`Reported Claims` is usually a count."""
        return label.subject == "claims" and len(names) == 1 and names[0] in _AMOUNT_OF

    def _is_telling(self, title: str) -> bool:
        label = parse_label(title)
        if is_of_premium(title) and parse_label(without_ratio(title) or title).state is None:
            return False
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

    def _timed(self, label: Label) -> Label:
        """A setting, or a title that says Cumulative, outweighs a word such as Annual."""
        titled = (parse_label(title).firm().cumulative for title in self._own_text)
        is_stated = any(each is not None for each in (self._block.options.cumulative, *titled))
        return label.firm() if is_stated else label

    def _mapped(self, text: str) -> Label | None:
        name = self._block.options.mapped(text)
        return Label(exact=name) if name else None

    def _choices(self, label: Label, text: str, named: set[str | None]) -> list[str]:
        """A bare `Paid` means loss, unless a title makes the table one of expenses."""
        if self._block.options.mapped(text):
            known = known_measures(by_origin=self._by_origin)
            return [label.exact] if label.exact and label.exact in known else []
        label = self._timed(label)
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

    def _meaning(
        self, names: list[str], text: str, label: Label, *, is_title: bool = False
    ) -> Meaning:
        block = self._block
        label = self._timed(label)
        titled = [self._timed(parse_label(title)) for title in self._own_text]
        stated = (label.cumulative, block.options.own.cumulative, *(t.cumulative for t in titled))
        cumulative = next((each for each in stated if each is not None), block.options.cumulative)
        is_set = bool(block.options.mapped(text) or (is_title and block.options.own.measure))
        otherwise = None
        if self._by_origin and cumulative is False:
            names, otherwise = self._year_by_year(names, is_set=is_set, is_title=is_title)
        elif self._may_be_an_amount(label, names) and text != names[0]:
            names, otherwise = [*names, _AMOUNT_OF[names[0]]], names[0]
        is_running_total = not self._by_origin and any(t.cumulative for t in titled[:1])
        if is_running_total and names[0] in TO_DATE and block.options.own.cumulative is not False:
            raise Unreadable(
                "The title says cumulative, but a calendar table holds each year's own figures.",
                "Give those, or say that these are.",
                answers=[block.where.answer("They are each year's own.", "cumulative = false")],
            )
        part = "" if is_set else part_in(text)
        if is_title and not part:
            part = part_in_titles(self._own_text)
        read_as = Unsettled(
            names=tuple(names),
            text=text,
            header_row=block.header_row,
            otherwise=otherwise,
            part=part,
            is_spare=names[0] in MOVEMENTS and not is_set,
        )
        units = declared_units(text)
        return Meaning(
            read_as,
            is_title=is_title,
            is_said_cumulative=bool(cumulative),
            units=units_in_titles(block.context) if units is None else units,
            basis=next((each.basis for each in (label, *titled) if each.basis), None),
        )

    def _year_by_year(
        self, names: list[str], *, is_set: bool, is_title: bool
    ) -> tuple[list[str], str | None]:
        """In a table of each year's payments, a reserve may be its movement or its balance."""
        name, moved = names[0], f"{names[0]}_in_year"
        is_own = is_title and self._block.options.own.cumulative is False
        if len(names) > 1:
            moves = [f"{each}_in_year" for each in names if f"{each}_in_year" in MOVEMENTS]
            return [
                f"{each}_in_year" if each in CUMULATIVE else each for each in names
            ] + moves, None
        if name in CUMULATIVE or (is_own and name in TO_DATE):
            return [moved], None
        if is_set or moved not in MOVEMENTS or name.startswith("ultimate_"):
            return names, None
        return ([moved, name], None) if name in TO_DATE else ([name, moved], name)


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
