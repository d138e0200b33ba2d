"""Schedule P's titles: where each table starts, and which part and line it is."""

import re
from dataclasses import dataclass, field

from ulae_pipeline.extracts.printed.page import Line, Page, Unreadable, squeeze
from ulae_pipeline.model.schedule_p import LINES, SUMMARY

_SCHEDULE = r"SCH(?:EDULE|ED)?\W*P"
_SCHEDULE_P = re.compile(rf"\W*{_SCHEDULE}\b", re.IGNORECASE)
_ANALYSIS = r"(?:ANALYSIS OF LOSSES AND LOSS EXPENSES\W*)?"
_PART = r"(?:PART|PT)\W*(?P<part>[1-7])(?!\d)(?P<rest>.*)"
_TITLE = re.compile(rf"\W*(?:{_SCHEDULE}\W*{_ANALYSIS})+{_PART}")
_BARE_TITLE = re.compile(rf"\W*{_PART}")
_INTERROGATORIES = re.compile(rf"\W*{_SCHEDULE}\W*INTERROGATORIES")
_LETTER = re.compile(r"[ -]*([A-Z])(?:-?([12]))?\b")
_SECTION = re.compile(r"\b(?:SECTION|SECT?|SN)\W*(\d) ?([AB])?\b")
_OTHER_UNITS = re.compile(r"(?:WHOLE|IN|ACTUAL)DOLLARS|INMILLIONS|000000OMITTED")
# Other pages cite Schedule P, and a citation may be wrapped to the start of a line.
_CITATION = re.compile(r"\b(?:LINES?|COL(?:UMN)?S?)\W*\d")
_PARTS_READ = ("1", "2", "3", "4", "5")


@dataclass(frozen=True)
class Title:
    part: str  # 1 to 7, or empty for the interrogatories
    rest: str  # what follows the part's number

    @property
    def is_read(self) -> bool:
        return self.part in _PARTS_READ

    def __str__(self) -> str:
        return f"Schedule P Part {self.part}{self.rest}"


@dataclass
class Span:
    """The lines under one title, or under one section of Part 5."""

    page: Page
    title: Title | None  # None above a page's first title
    lines: list[Line] = field(default_factory=list)

    @property
    def is_none(self) -> bool:
        if self.title and squeeze(self.title.rest).endswith("NONE"):
            return True
        return any(
            line.is_none_stamp or any(word.text == "NONE" for word in line.words)
            for line in self.lines
        )


def split_at_titles(page: Page) -> list[Span]:
    spans = [Span(page, None)]
    schedule_is_named = False
    for line in page.lines:
        current = spans[-1]
        title = _title(line, schedule_is_named)
        in_questions = current.title is not None and not current.title.part
        if title and not (in_questions and (not page.is_sheet or "," in line.text)):
            spans.append(Span(page, title))
        elif _SECTION.match(line.text.upper()) and (not current.title or current.title.part == "5"):
            spans.append(Span(page, current.title, [line]))
        else:
            current.lines.append(line)
        schedule_is_named = schedule_is_named or bool(_SCHEDULE_P.match(line.text))
    return spans


def _title(line: Line, schedule_is_named: bool) -> Title | None:
    # On a sheet the title may share its row, or its cell, with the page header.
    pieces = [piece for word in line.words if " " in word.text for piece in word.text.splitlines()]
    for text in (line.text, *pieces):
        text = " ".join(text.upper().split())
        if _INTERROGATORIES.match(text):
            return Title("", "")
        match = _TITLE.match(text) or (_BARE_TITLE.match(text) if schedule_is_named else None)
        if match and not _CITATION.search(text):
            return Title(match["part"], match["rest"])
    return None


def part_and_line(title: Title, heading: list[Line]) -> tuple[str, str]:
    """What a table is, from its title and the lines between that and its first row."""
    text = " ".join([title.rest, *(line.text.upper() for line in heading)])
    if _OTHER_UNITS.search(squeeze(text)):
        raise Unreadable("its heading says that amounts are not in thousands, as filed ones are.")
    sections = _SECTION.findall(text)
    section, suffix = sections[-1] if sections else ("", "")
    part = title.part
    if part == "5":
        if section not in ("1", "2", "3"):
            raise Unreadable("its heading does not say whether it is section 1, 2 or 3.")
        part, section = f"5.{section}", {"A": "1", "B": "2", "": ""}[suffix]
    if squeeze(text).startswith(SUMMARY):
        return part, SUMMARY
    letter = _LETTER.match(title.rest)
    if letter and letter[1] in LINES:
        return part, letter[1]
    if not letter or f"{letter[1]}1" not in LINES:
        raise Unreadable("its title names neither the Summary nor a line's letter.")
    said = {section, letter[2] or ""} - {""}
    said |= {n for n, name in (("1", "OCCURRENCE"), ("2", "CLAIMSMADE")) if name in squeeze(text)}
    if said not in ({"1"}, {"2"}):
        raise Unreadable("its heading does not settle whether it is occurrence or claims-made.")
    return part, letter[1] + said.pop()


def table_name(part: str, line: str) -> str:
    number, _, section = part.partition(".")
    of = "Summary" if line == SUMMARY else f"line {line}"
    return f"Schedule P Part {number}{f' section {section}' if section else ''}, {of}"
