"""The filed annual statement as a PDF: opening it and choosing the pages worth laying out."""

import os
import re
from contextlib import closing
from pathlib import Path
from typing import Any

import pypdfium2

from ulae_pipeline.extracts.printed import scans
from ulae_pipeline.extracts.printed.exhibits import exhibit_on
from ulae_pipeline.extracts.printed.finder import find_blocks
from ulae_pipeline.extracts.printed.form import resembles_form
from ulae_pipeline.extracts.printed.glyphs import page_lines, page_text
from ulae_pipeline.extracts.printed.identity import is_title_page
from ulae_pipeline.extracts.printed.page import PrintedPage, Refusals
from ulae_pipeline.extracts.printed.statement import PrintedStatement, read_statement
from ulae_pipeline.extracts.printed.titles import split_at_titles
from ulae_pipeline.model.errors import InputError, Problem

MAX_PAGES = 5_000
# PDFium repairs a file that was cut short without saying so; its end marker is the evidence.
END_MARKER_WITHIN = 4_096

_FRESH_COPY = "Get a fresh copy of the file."
_NOT_ALPHANUMERIC = re.compile(r"[^A-Z0-9]+")
_SCHEDULE_P = re.compile(r"SCH(?:EDULE|ED)?P(?:PART|PT|ANALYSIS|INTERROG)")
# Single words, because a vendor may write a title's words in any order.
_EXHIBIT_WORDS = (("LIABILITIES", "SURPLUS", "FUNDS"), ("UNDERWRITING", "INVESTMENT", "EXHIBIT"))
_STATEMENT = re.compile(r"ANNUALSTATEMENT|STATEMENTASOFDECEMBER")


def read_statement_pdf(
    path: Path, file: str, *, company: str | None, statement_year: int | None
) -> PrintedStatement:
    """Schedule P and the expense exhibits of the PDF at `path`, which messages call `file`."""
    refusals = Refusals(file)
    pages: list[PrintedPage] = []
    pictures = scans.Pictures()
    is_statement = False
    with closing(_open(path, file)) as document:
        count = len(document)
        for number in range(1, count + 1):
            try:
                with closing(document[number - 1]) as page:
                    is_statement |= _survey(page, number, pages, pictures)
            except pypdfium2.PdfiumError:
                refusals.add(f"page {number}", "The page is damaged.", _FRESH_COPY)
    found = find_blocks(pages, refusals)
    notes = scans.refuse_scans(
        pictures,
        found,
        is_whole=len(pictures.scans | pictures.blank) == count,
        is_statement=is_statement,
        refusals=refusals,
    )
    return read_statement(
        pages, found, refusals, notes, company=company, statement_year=statement_year
    )


def _open(path: Path, file: str) -> Any:
    def refused(message: str, remedy: str) -> InputError:
        return InputError([Problem(file=file, message=message, remedy=remedy)])

    try:
        with path.open("rb") as stream:
            stream.seek(max(0, stream.seek(0, os.SEEK_END) - END_MARKER_WITHIN))
            if b"%%EOF" not in stream.read():
                raise refused("The PDF is damaged: its end is missing.", _FRESH_COPY)
        document = pypdfium2.PdfDocument(path)
    except OSError as error:
        raise refused(f"It cannot be opened: {error}.", "Check that it is readable.") from error
    except pypdfium2.PdfiumError as error:
        if error.err_code in (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY):
            raise refused("The PDF is encrypted.", "Save a copy without the password.") from error
        raise refused("The PDF is damaged and cannot be opened.", _FRESH_COPY) from error
    if (count := len(document)) > MAX_PAGES:
        document.close()
        message = f"The PDF has {count:,} pages, past the limit of {MAX_PAGES:,}."
        raise refused(message, "Save a copy without the investment schedules.")
    return document


def _survey(page: Any, number: int, pages: list[PrintedPage], pictures: scans.Pictures) -> bool:
    """File the page under `pages` or `pictures`, and say whether it is an annual statement's."""
    text_page = page.get_textpage()
    text = page_text(text_page)
    squeezed = _NOT_ALPHANUMERIC.sub("", text.upper())
    follows_candidate = bool(pages) and pages[-1].position == number - 1
    if scans.is_picture(page, squeezed) and "XXX" not in squeezed:
        pictures.add(number, text)
    elif not squeezed:
        pictures.blank.add(number)
    elif _is_candidate(squeezed, follows_candidate):
        laid_out = PrintedPage(f"page {number}", number, page_lines(text_page, text), False)
        if not scans.has_hidden_text(page, text_page, text):
            pages.append(laid_out)
        elif "XXX" in squeezed and _has_wanted_table(laid_out):
            pictures.recognised.add(number)
        else:
            pictures.scans.add(number)  # perhaps a signed page, or an opinion that cites a part
    return bool(_STATEMENT.search(squeezed))


def _has_wanted_table(page: PrintedPage) -> bool:
    return exhibit_on(page) is not None or any(
        span.title.is_read if span.title else resembles_form(span.lines, is_sheet=False)
        for span in split_at_titles(page)
    )


def _is_candidate(squeezed: str, follows_candidate: bool) -> bool:
    """A generous test on the raw text, which costs far less than laying a page out."""
    return bool(
        _SCHEDULE_P.search(squeezed)
        or ("XXX" in squeezed and re.search("PRIOR(?!YEAR)", squeezed))
        or ("NONE" in squeezed and "SCH" in squeezed and len(squeezed) < 2_000)
        or (follows_candidate and "CEDED" in squeezed and "UNPAID" in squeezed)
        or any(all(word in squeezed for word in words) for words in _EXHIBIT_WORDS)
        or is_title_page(squeezed)
    )
