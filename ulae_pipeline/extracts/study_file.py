"""Read every table in one file, whatever its format."""

import hashlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath

from ulae_pipeline.extracts import limits, statements
from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.claims.reading.claim_table import read_claim_table
from ulae_pipeline.extracts.claims.reading.large_files import read_large_claims
from ulae_pipeline.extracts.claims.reading.layout import ClaimBlock, as_claims, claim_block
from ulae_pipeline.extracts.formats import signatures
from ulae_pipeline.extracts.formats.delimited import read_delimited
from ulae_pipeline.extracts.formats.encodings import as_utf8
from ulae_pipeline.extracts.formats.parquet import read_parquet
from ulae_pipeline.extracts.formats.signatures import Format
from ulae_pipeline.extracts.formats.workbook import as_sheet, read_worksheets
from ulae_pipeline.extracts.kinds.recognition import read_block
from ulae_pipeline.extracts.labels.measures import parse_label
from ulae_pipeline.extracts.labels.qualified import says
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.blocks import find_blocks
from ulae_pipeline.extracts.layout.ranges import range_block, span_of
from ulae_pipeline.extracts.layout.row_kinds import is_figure
from ulae_pipeline.extracts.layout.sheet import CellSheet
from ulae_pipeline.extracts.options import OptionFinder
from ulae_pipeline.extracts.own_results import exhibit_sheets, is_results_csv
from ulae_pipeline.extracts.printed import is_other_statement_page, is_printed_schedule_p
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, Sighting, Unreadable, Where, leave_out, quoted
from ulae_pipeline.extracts.sightings import sight_block, sight_sheet
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.findings import Severity

_FIGURES_IN_A_TABLE = 4


class FileReader:
    """`file` is the path as the user knows it: within the study, with forward slashes."""

    def __init__(self, path: Path, file: str, finder: OptionFinder, report: Report) -> None:
        self._path = path
        self._where = Where(file)
        self._finder = finder
        self._options = finder.find(file)
        self._report = report
        self._readings: list[Reading] = []
        self._sha256 = ""

    def read(self) -> list[Reading]:
        if self._options.own.ignore:
            self._note_ignored(self._where)
            return []
        self._report.sightings[self._where.file, None] = Sighting((), {}, [leave_out(self._where)])
        with self._refusing(self._where):
            blocks = self._blocks()
            labels = [
                parse_label(text) for b in blocks for text in (*b.headers, *b.titles, *b.names)
            ]
            in_money = any((each.state, each.subject) == ("paid", "claims") for each in labels)
            while blocks:
                block = replace(blocks.pop(0), claims_are_money=in_money)
                block = replace(block, valued_beside=self._latest_triangle(block.where.sheet))
                if block.options.own.ignore:
                    self._note_ignored(block.where)
                    continue
                with self._refusing(block.where):
                    self._readings += (
                        read_claim_table(block, self._report)
                        if isinstance(block, ClaimBlock)
                        else read_block(block, self._report)
                    )
                sight_block(block, self._report)
        for reading in self._readings:
            reading.sha256 = self._sha256
        return self._readings

    def _latest_triangle(self, sheet: str) -> int | None:
        above = (r for r in self._readings[::-1] if (r.kind, r.where.sheet) == ("triangle", sheet))
        return next((each.latest_year for each in above), None)

    @contextmanager
    def _refusing(self, where: Where) -> Iterator[None]:
        try:
            yield
        except Unreadable as fault:
            found = where.problem(fault.message, fault.remedy, row=fault.row, answers=fault.answers)
            self._report.refuse(found)
        except InputError as error:
            for problem in error.problems:
                self._report.refuse(problem)

    def _content(self) -> bytes:
        try:
            if self._path.exists() and not self._path.is_file() and not self._path.is_dir():
                raise Unreadable("This is not an ordinary file.", "Move it out of the study.")
            limits.require_bytes(self._path.stat().st_size, limits.FILE_BYTES, "The file")
            data = self._path.read_bytes()
        except OSError as error:
            raise Unreadable(
                f"The file cannot be opened: {error.strerror}.",
                "Close it in other programs, and check that you may read it.",
            ) from None
        return data

    def _blocks(self) -> list[Block]:
        where, options = self._where, self._options
        if sheet := read_large_claims(self._path, where, options):
            with self._path.open("rb") as file:
                self._sha256 = hashlib.file_digest(file, "sha256").hexdigest()
            return self._sheet_blocks(sheet, is_table=True)
        data = self._content()
        with ThreadPoolExecutor(1) as beside:  # hashing is outside Python's lock
            hashed = beside.submit(hashlib.sha256, data)
            blocks = self._content_blocks(signatures.expanded(data))
        self._sha256 = hashed.result().hexdigest()
        return blocks

    def _content_blocks(self, data: bytes) -> list[Block]:
        where, options = self._where, self._options
        found = signatures.format_of(data, where.file)
        if found is Format.TEXT:
            return self._text_blocks(data)
        if found is Format.PARQUET:
            return [as_claims(read_parquet(data, where, options))]
        if found is Format.WORKBOOK:
            return self._workbook_blocks(data)
        if found is Format.PDF:
            self._readings += statements.read_pdf(self._path, where.file, options, self._report)
        elif signatures.suffix_of(where.file) in signatures.OTHER_DATA_SUFFIXES:
            message = f"{where} was not used: unpack it, or save it as CSV, xlsx or Parquet."
            self._report.note("warning", "file_not_used", message)
        else:
            self._report.note("info", "file_not_used", f"{where} was not used: it is not a table.")
        return []

    def _text_blocks(self, data: bytes) -> list[Block]:
        where, own = self._where, self._options.own
        is_named_as_table = signatures.suffix_of(where.file) in signatures.TABLE_SUFFIXES
        text, guessed, is_doubtful = as_utf8(data, own.encoding, where)
        if is_results_csv(text):
            self._note_results(str(where))
            return []
        try:
            sheet = read_delimited(text, where, own.delimiter)
        except Unreadable:
            # Prose has stray quotation marks. Without them, see whether a table is left.
            unquoted = read_delimited(text.replace(b'"', b""), where, own.delimiter)
            if is_named_as_table or find_blocks(unquoted, self._finder, Report()):
                raise
            sheet = unquoted
        if is_named_as_table and (rows := statements.printed_rows(sheet)):
            self._readings += statements.read_sheets(
                {"": rows}, where.file, self._options, self._report
            )
            return []
        blocks = self._sheet_blocks(sheet, is_table=is_named_as_table)
        if guessed and blocks:
            message = (
                f"{where} is not UTF-8, and was read as {guessed}. If names look wrong, "
                f"set {where.setting('encoding')}."
            )
            self._report.note("warning" if is_doubtful else "info", "encoding", message)
        return blocks

    def _workbook_blocks(self, data: bytes) -> list[Block]:
        file = self._where.file

        def is_wanted(name: str) -> bool:
            if is_ignored := self._finder.is_left_out(file, name):
                self._note_ignored(Where(file, f"sheet {name}"))
            return not is_ignored

        blocks: list[Block] = []
        printed = {}
        worksheets = read_worksheets(data, is_wanted, file, self._options.own.encoding)
        if ours := exhibit_sheets(worksheets):
            self._note_results(f"{file}, in {len(ours)} of its {len(worksheets)} sheets,")
        worksheets = [each for each in worksheets if each.name not in ours]
        of_schedule_p = {each.name for each in worksheets if is_printed_schedule_p(each.rows)}
        for worksheet in worksheets:
            # Beside Schedule P, the statement's other pages are not the user's own tables.
            is_filed = bool(of_schedule_p) and is_other_statement_page(worksheet.rows)
            if is_filed or worksheet.name in of_schedule_p:
                printed[worksheet.name] = worksheet.rows
            elif any(cell != "" for row in worksheet.rows for cell in row):
                sheet = as_sheet(worksheet, file)
                found = self._sheet_blocks(sheet, is_table=False)
                if found and worksheet.is_hidden:
                    message = f"{sheet.where} is hidden, and is read like any other sheet."
                    self._report.note("warning", "hidden_sheet", message)
                blocks += found
        if printed:
            with self._refusing(self._where):
                self._readings += statements.read_sheets(printed, file, self._options, self._report)
        if len(blocks) == 1:
            # A workbook's name can only describe its table if it has no other.
            return [replace(blocks[0], names=(*blocks[0].names, PurePosixPath(file).stem))]
        return blocks

    def _sheet_blocks(self, sheet: CellSheet, *, is_table: bool) -> list[Block]:
        where = sheet.where
        named = self._finder.ranges(where.file, where.sheet)
        if not named and (claims := claim_block(sheet, self._finder, self._report)):
            return [claims]
        spans = {name: span_of(each.cells) for name, each in named.items()}
        blocks = find_blocks(sheet, self._finder, self._report, list(spans.values()))
        for name, span in spans.items():
            options = self._finder.find(where.file, where.sheet, named=named[name])
            blocks.append(range_block(sheet, name, span, options))
        if not is_table and not sheet.where.sheet:
            blocks = [block for block in blocks if len(block.rows)]
        if not blocks:
            texts = (text for column in sheet.columns for text in distinct(column[:200]).texts)
            has_figures = sum(map(is_figure, texts)) >= _FIGURES_IN_A_TABLE
            message = f"{sheet.where} was not used: no row of known headers was found."
            may_matter = (has_figures or is_table) and not says(
                where.sheet or where.file, "unrelated"
            )
            if may_matter:
                message += (
                    " If it is an input, map its headers under [columns] in ulae.toml, or name "
                    f"its cells under [files.{quoted(where.file)}.ranges]."
                )
                sight_sheet(sheet, self._report)
            severity: Severity = "warning" if may_matter else "info"
            self._report.note(severity, "table_not_used", message)
        return blocks

    def _note_results(self, place: str) -> None:
        message = f"{place} holds the results of an earlier run, which were passed over."
        self._report.note("info", "file_not_used", message)

    def _note_ignored(self, where: Where) -> None:
        self._report.note("info", "ignored", f"{where} was not read, as ulae.toml says.")
