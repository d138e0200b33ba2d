"""The CAS loss reserve database, as downloaded and as the chainladder package ships it."""

import re

import pandas as pd

from ulae_pipeline.extracts.cells.text import squeezed
from ulae_pipeline.extracts.kinds.columns import Columns, unused_columns
from ulae_pipeline.extracts.kinds.data_rows import without_short_rows, without_year_totals
from ulae_pipeline.extracts.kinds.figures import read_measures
from ulae_pipeline.extracts.kinds.segments import company_codes, read_company, read_line
from ulae_pipeline.extracts.kinds.valuations import read_valuations
from ulae_pipeline.extracts.labels.lines import line_code
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.reading import Reading, constant
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.extracts.terms import column_terms
from ulae_pipeline.model.extract_tables import ExperienceRows

CAS_DATABASE = "CAS database"
_HEADER = re.compile(
    "(?:(?P<incurred>incurloss|incurredlosses)|(?P<paid>cumpaidloss)|(?P<bulk>bulkloss)"
    "|(?P<premium>earnedpremnet))(?P<line>[a-u][12]?)?"
)


def is_cas_database(block: Block, columns: Columns) -> bool:
    found = set(_amount_columns(block)[0])
    is_coded = "grcode" in map(squeezed, block.headers)
    return {"paid", "bulk", "incurred"} <= found or (is_coded and "paid" in found)


def read_cas_database(block: Block, columns: Columns, report: Report) -> list[Reading]:
    problems = report.problem_count
    amounts, suffixes = _amount_columns(block)
    origin = columns.first("accident_year")
    if origin is None or len(suffixes) > 1:
        raise Unreadable(
            "The CAS database needs an AccidentYear column, and the amounts of one line.",
            "Use the files as published, one for each line.",
            row=block.header_row,
        )
    block = without_short_rows(block, report)
    block = without_year_totals(block, [origin], list(amounts.values()), report)
    if not len(block.rows):
        return []
    valued = read_valuations(block, columns, origin, report)
    is_early = (valued.valuation_years > 0) & (valued.valuation_years < valued.accident_years)
    message = "The valuation is before the accident year."
    block.refuse_cells(report, origin, is_early, message, "Correct the year.")
    figures = read_measures(block, list(amounts.values()), report)
    line = read_line(block, columns, report)
    if suffixes and columns.line is None and not block.options.own.line:
        line = constant(line_code(suffixes[0]) or suffixes[0].upper(), len(block.rows))
    frame = pd.DataFrame(
        {
            "company": read_company(block, columns, report),
            "line": line,
            "source_row": block.rows,
            "origin": constant("accident", len(block.rows)),
            "accident_year": valued.accident_years,
            "valuation_year": valued.valuation_years,
        }
    )
    used = {"company": columns.company, "line": columns.line}
    used |= {"accident_year": origin, "valuation_year": valued.column}
    headers = {name: block.headers[index] for name, index in used.items() if index is not None}
    names = {"paid": "paid_loss_and_dcc", "bulk": "ibnr_loss_and_dcc", "premium": "earned_premium"}
    if "bulk" not in amounts:
        # Incurred includes bulk and IBNR, so it is the company's own ultimate.
        names["incurred"] = "ultimate_loss_and_dcc"
    for part in names.keys() & amounts.keys():
        frame[names[part]] = figures[amounts[part]]
        headers[names[part]] = block.headers[amounts[part]]
    terms = []
    if {"incurred", "bulk"} <= amounts.keys():
        incurred, paid, bulk = (amounts[part] for part in ("incurred", "paid", "bulk"))
        frame["case_loss_and_dcc"] = figures[incurred] - figures[paid] - figures[bulk]
        headers["incurred_loss_and_dcc"] = block.headers[incurred]
        factors = {"incurred_loss_and_dcc": 1.0, names["paid"]: -1.0, names["bulk"]: -1.0}
        terms.append(column_terms("case_loss_and_dcc", factors))
    if report.problem_count > problems:
        return []
    unused = [block.headers[i] for i in unused_columns(block, [*used.values(), *amounts.values()])]
    message = (
        f"{block.where}: the CAS database holds net loss and DCC together, in thousands as "
        "published, and no ULAE. Case reserves are incurred less paid less bulk."
    )
    report.note("info", "read_as", message + (f" Not used: {listed(unused)}." if unused else ""))
    reading = Reading(
        where=block.where,
        options=block.options,
        kind=CAS_DATABASE,
        schema=ExperienceRows,
        frame=frame,
        latest_year=int(valued.accident_years.max()),
        headers=dict(sorted(headers.items())),
        terms=terms,
        year_end=valued.month_day,
        bases={"paid_loss_and_dcc": "net"},
        company_codes=company_codes(block, columns),
    )
    return [reading]


def _amount_columns(block: Block) -> tuple[dict[str, int], list[str]]:
    """The position of each amount, and the line suffixes of their headers."""
    amounts, suffixes = {}, set()
    for index, header in enumerate(block.headers):
        if not block.options.mapped(header) and (found := _HEADER.fullmatch(squeezed(header))):
            amounts[next(part for part, text in found.groupdict().items() if text)] = index
            suffixes.add(found["line"])
    return amounts, sorted(suffix for suffix in suffixes if suffix)
