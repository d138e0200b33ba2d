"""Schedule P's titles: where each table starts, and which part and line it is.

Notes, indexes and the captions of Parts 6 and 7 mention Parts 1 to 5 in a title's very words. So a
mention is a title only where the part's form, or NONE, stands directly under it.
"""

import re
from dataclasses import dataclass, field

from ulae_pipeline.extracts.printed.form import heading_of_form, is_none_in_place_of_form
from ulae_pipeline.extracts.printed.page import PrintedPage, TextLine, UncertainTable, squeeze
from ulae_pipeline.model.schedule_p import LINES, SUMMARY

NAMES_NO_TABLE = "its title names neither the Summary nor a line's letter."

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
_CITATION = re.compile(r"\bP,|\b(?:LINES?|COL(?:UMN)?S?)[ .]*\d")
# Type this many times as tall as other type is of another size.
_LARGER = 1.2
_PARTS_READ = ("1", "2", "3", "4", "5")


@dataclass(frozen=True)
class Title:
    part: str  # 1 to 7, or empty for the interrogatories
    rest: str  # what follows the part's number
    names_table: bool = False  # whether it goes on to the Summary or a line's letter
    is_citation: bool = False  # whether it is worded as a reference, which promises no table

    @property
    def is_read(self) -> bool:
        return self.part in _PARTS_READ

    def __str__(self) -> str:
        return f"Schedule P Part {self.part}{self.rest}"


@dataclass
class TitledLines:
    """The lines under one title, or under one section of Part 5."""

    page: PrintedPage
    title: Title | None  # None above a page's first title
    lines: list[TextLine] = field(default_factory=list)
    # Tables named among the lines with no form under them, and the lines that follow each.
    mentions: list[tuple[Title, list[TextLine]]] = field(default_factory=list)

    @property
    def is_none(self) -> bool:
        if self.title and squeeze(self.title.rest).endswith("NONE"):
            return True
        return any(
            line.is_none_stamp or any(word.text == "NONE" for word in line.words)
            for line in self.lines
        )


def split_at_titles(page: PrintedPage) -> list[TitledLines]:
    mentions = _mentions(page.lines)
    ends = [at for at, title in mentions.items() if title.names_table or not title.is_read]
    spans = [TitledLines(page, None)]
    for at, line in enumerate(page.lines):
        current = spans[-1]
        if title := mentions.get(at):
            below = page.lines[at + 1 : next((end for end in ends if end > at), None)]
            if _is_title(title, below, current) and not _is_text_of_another_page(line, current):
                spans.append(TitledLines(page, title))
                continue
            if title.names_table and not title.is_citation:
                current.mentions.append((title, below[:2]))
        if _is_section(line) and (not current.title or current.title.part == "5"):
            spans.append(TitledLines(page, current.title, [line]))
        else:
            current.lines.append(line)
    return spans


def _is_title(mention: Title, below: list[TextLine], above: TitledLines) -> bool:
    if not mention.is_read or is_none_in_place_of_form(mention.rest, below):
        return True
    heading = heading_of_form(below)
    if mention.names_table:
        # Among the tables that are read, one that cannot be made out must not join the one above.
        follows_table = above.title is not None and above.title.is_read and not mention.is_citation
        return follows_table or heading is not None
    if above.title and not above.is_none and heading_of_form(above.lines) is None:
        return False  # it is within another title's heading
    return heading is not None and (mention.part == "5" or not any(map(_is_section, heading)))


def _is_text_of_another_page(line: TextLine, above: TitledLines) -> bool:
    """Whether the line is in the text's type, under a larger title that is not Schedule P's."""
    if above.title or len(above.lines) < 2:
        return False
    return line.height <= _LARGER * above.lines[-1].height and any(
        other.height > _LARGER * line.height
        and len(other.words) > 1
        and not re.search("SCHEDULEP|STATEMENT(?:FOR|ASOF)|^NONE$", other.squeezed)
        for other in above.lines[:-1]
    )


def _is_section(line: TextLine) -> bool:
    return bool(_SECTION.match(line.text.upper()))


def _mentions(lines: list[TextLine]) -> dict[int, Title]:
    """The lines that begin as a title does, by position."""
    mentions = {}
    schedule_is_named = False
    for at, line in enumerate(lines):
        following = lines[at + 1].text if at + 1 < len(lines) else ""
        if title := _mention(line, following, schedule_is_named):
            mentions[at] = title
        schedule_is_named = schedule_is_named or bool(_SCHEDULE_P.match(line.text))
    return mentions


def _mention(line: TextLine, following: str, schedule_is_named: bool) -> Title | None:
    # On a sheet the title may share its row, or its cell, with the page header.
    pieces = [piece for word in line.words if " " in word.text for piece in word.text.splitlines()]
    for text in (line.text, *pieces):
        text = " ".join(text.upper().split())
        if _INTERROGATORIES.match(text):
            return Title("", "")
        if match := _TITLE.match(text) or (_BARE_TITLE.match(text) if schedule_is_named else None):
            rest = match["rest"]
            names_table = bool(_LETTER.match(rest)) or squeeze(rest + following).startswith(SUMMARY)
            return Title(match["part"], rest, names_table, bool(_CITATION.search(text)))
    return None


def part_and_line(title: Title, heading: list[TextLine]) -> tuple[str, str]:
    """What a table is, from its title and the lines between that and its first row."""
    text = " ".join([title.rest, *(line.text.upper() for line in heading)])
    if _OTHER_UNITS.search(squeeze(text)):
        raise UncertainTable(
            "its heading says that amounts are not in thousands, as filed ones are."
        )
    sections = _SECTION.findall(text)
    section, suffix = sections[-1] if sections else ("", "")
    part = title.part
    if part == "5":
        if section not in ("1", "2", "3"):
            raise UncertainTable("its heading does not say whether it is section 1, 2 or 3.")
        part, section = f"5.{section}", {"A": "1", "B": "2", "": ""}[suffix]
    if squeeze(text).startswith(SUMMARY):
        return part, SUMMARY
    letter = _LETTER.match(title.rest)
    if letter and letter[1] in LINES:
        return part, letter[1]
    if not letter or f"{letter[1]}1" not in LINES:
        raise UncertainTable(NAMES_NO_TABLE)
    said = {section, letter[2] or ""} - {""}
    said |= {n for n, name in (("1", "OCCURRENCE"), ("2", "CLAIMSMADE")) if name in squeeze(text)}
    if said not in ({"1"}, {"2"}):
        raise UncertainTable("its heading does not settle whether it is occurrence or claims-made.")
    return part, letter[1] + said.pop()


def table_name(part: str, line: str) -> str:
    number, _, section = part.partition(".")
    of = "Summary" if line == SUMMARY else f"line {line}"
    return f"Schedule P Part {number}{f' section {section}' if section else ''}, {of}"
