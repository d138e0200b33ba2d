"""Whose statement it is, and for which year, from the page headers and the title page."""

import re
from itertools import pairwise
from typing import NamedTuple

from ulae_pipeline.extracts.printed.page import PrintedPage, Refusals, TextLine, squeeze

# A header is among a page's first lines, unless it begins as `_LATER` does.
HEADER_LINES = 6
WIDE_GAP = 4  # in heights

_LATER = re.compile(r"\d*(?:COMBINED)?(?:ANNUAL)?STATEMENT(?:FOR|ASOF)")
_HEADER = re.compile(
    r"STATEMENT\b.{0,45}?\b(?P<year>(?:19|20|21)\d\d)\b"
    r"(?:,? ?OF\b(?: THE\b)? ?(?P<name>.*))?",
    re.IGNORECASE,
)
_CODE = re.compile(r"\(?NAIC(?: COMPANY| CO)?(?: CODE| NO)?[ #:.]*(\d{5})\b\)?", re.IGNORECASE)
_QUARTER = re.compile(r"MARCH|JUNE|SEPTEMBER|QUARTER", re.IGNORECASE)


class PageHeading(NamedTuple):
    year: int
    name: str | None
    is_quarterly: bool


class Filer(NamedTuple):
    key: str
    name: str | None
    code: str | None


def page_headers(page: PrintedPage) -> list[PageHeading]:
    """A PDF page's header, or those of all the pages on a sheet."""
    headers = []
    for line in _header_lines(page):
        matches = [
            match for text in (*_phrases(line), line.text) if (match := _HEADER.search(text))
        ]
        if matches:
            match = next((match for match in matches if match["name"]), matches[0])
            name = " ".join(_CODE.sub("", match["name"] or "").split()).strip(" -,.")
            is_quarterly = bool(_QUARTER.search(match.string[: match.start("year")]))
            headers.append(PageHeading(int(match["year"]), name or None, is_quarterly))
    return headers if page.is_sheet else headers[:1]


def _header_lines(page: PrintedPage) -> list[TextLine]:
    later = page.lines[HEADER_LINES:]
    return page.lines[:HEADER_LINES] + [line for line in later if _LATER.match(line.squeezed)]


def _phrases(line: TextLine) -> list[str]:
    """The line cut at cells or wide gaps, since a page number may be level with the header."""
    text = line.words[0].text
    for before, word in pairwise(line.words):
        text += ("\n" if word.left - before.right > WIDE_GAP * word.height else " ") + word.text
    return text.splitlines()


def is_title_page(squeezed: str) -> bool:
    """Other pages print NAIC codes too, but those are reinsurers' and affiliates'."""
    return "NAICCOMPANYCODE" in squeezed and "EMPLOYER" in squeezed


def identify(
    pages_read: list[PrintedPage],
    all_pages: list[PrintedPage],
    company: str | None,
    refusals: Refusals,
) -> Filer:
    names: dict[str, tuple[str, str]] = {}
    for page in pages_read:
        for header in page_headers(page):
            if header.name:
                names.setdefault(squeeze(header.name), (header.name, page.place))
    coded = [(page, line) for page in pages_read for line in _header_lines(page)]
    coded += [
        (page, line)
        for page in all_pages
        for line in page.lines
        if is_title_page(line.squeezed) and _CODE.search(line.text)
    ][:1]
    codes: dict[str, tuple[str, str]] = {}
    for page, line in coded:
        if (match := _CODE.search(line.text)) and int(match[1]):
            codes.setdefault(match[1], (match[1], page.place))
    for found in (codes, names):
        if len(found) > 1:
            listed = "; ".join(f"{text} on {place}" for text, place in found.values())
            message = f"It holds more than one company's statement: {listed}."
            refusals.add(None, message, "Give each company's statement as a file of its own.")
            break
    name = next((text for text, _ in names.values()), None)
    code = next(iter(codes), None)
    key = company or code or name
    if key is None:
        message = "No page header names the company or gives its NAIC code."
        refusals.ask(
            message,
            "The statement is this company's.",
            key="company",
            example='"Example Mutual"',
            asks="the company's name or NAIC code",
        )
    return Filer(key or "", name, code)
