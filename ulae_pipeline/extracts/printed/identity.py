"""Whose statement it is, and for which year, from the page headers and the title page."""

import re
from typing import NamedTuple

from ulae_pipeline.extracts.printed.page import Page, Refusals, squeeze

# A header is among a page's first lines, or its last.
HEADER_LINES = 6

_HEADER = re.compile(
    r"STATEMENT\b(?P<when>.{0,45}?)\b(?P<year>(?:19|20|21)\d\d)\b"
    r"(?:,? ?OF\b(?: THE\b)? ?(?P<name>.*))?",
    re.IGNORECASE,
)
_CODE = re.compile(r"\(?NAIC(?: COMPANY| CO)?(?: CODE| NO)?[ #:.]*(\d{5})\b\)?", re.IGNORECASE)
_QUARTER = re.compile(r"MARCH|JUNE|SEPTEMBER|QUARTER", re.IGNORECASE)


class Header(NamedTuple):
    year: int | None = None
    name: str | None = None
    is_quarterly: bool = False


class Company(NamedTuple):
    key: str
    name: str | None
    code: str | None


def page_header(page: Page) -> Header:
    for line in page.lines[:HEADER_LINES] + page.lines[-1:]:
        # On a sheet the header's row may hold other things in other cells.
        cells = [text for word in line.words for text in word.text.splitlines()]
        texts = [*(cells if page.is_sheet else []), line.text]
        matches = [match for text in texts if (match := _HEADER.search(text))]
        if matches:
            match = next((match for match in matches if match["name"]), matches[0])
            name = _CODE.sub("", match["name"] or "").strip(" -,.")
            return Header(int(match["year"]), name or None, bool(_QUARTER.search(match["when"])))
    return Header()


def is_title_page(squeezed: str) -> bool:
    """Other pages print NAIC codes too, but those are reinsurers' and affiliates'."""
    return "NAICCOMPANYCODE" in squeezed and "EMPLOYER" in squeezed


def identify(
    pages_read: list[Page], all_pages: list[Page], company: str | None, refusals: Refusals
) -> Company:
    names: dict[str, tuple[str, str]] = {}
    for page in pages_read:
        if name := page_header(page).name:
            names.setdefault(squeeze(name), (name, page.place))
    coded = [(page, line) for page in pages_read for line in page.lines[:HEADER_LINES]]
    coded += [
        (page, line) for page in all_pages for line in page.lines if is_title_page(line.squeezed)
    ]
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
        refusals.add(None, message, "Set `company` in ulae.toml.", key="company")
    return Company(key or "", name, code)
