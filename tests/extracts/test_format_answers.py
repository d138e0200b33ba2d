"""A file whose form is unclear is settled by its figures, or by the answer that is offered."""

import pyarrow as pa
import pytest

from benchmarks.fuzz import saving, tables
from tests.extracts.printed_pdfs import Pdf, Style
from tests.extracts.printed_synthetic import exhibits
from ulae_pipeline.extracts.cells.numbers import shows_decimal_comma
from ulae_pipeline.model.settings.entries import settings_from_text


def followed(refusal):
    """The settings once the first answer to each question is pasted into ulae.toml."""
    return settings_from_text("\n".join(each.answers[0].lines for each in refusal.problems))


def test_a_wrong_encoding_is_answered_with_the_likely_one(read, refused):
    study = {"t.csv": "company,year,paid_ulae\nAcmé,2023,5\n".encode("cp1252")}
    settings = followed(refused(study, files={"t.csv": {"encoding": "utf-8"}}))
    assert read(study, **settings).calendar("paid_ulae", "company") == {("Acmé", 2023): 5}


def test_a_statement_with_no_header_is_asked_for_company_and_year_at_once(read, refused, tmp_path):
    pdf = Pdf(tmp_path / "x.pdf", Style(header="")).exhibits(exhibits()).save()
    study = {"filing.pdf": pdf.read_bytes()}
    lines = read(study, **followed(refused(study))).extracts.exhibit_lines
    assert set(zip(lines.company, lines.statement_year, strict=True)) == {("Example Mutual", 2024)}


@pytest.mark.parametrize(
    ("texts", "is_shown"),
    [
        (["1.234,56"], True),
        (["1 234,5", "950"], True),
        (["1.234.567", "2.500"], True),
        (["12,5", "950,25", "1234.5"], True),  # the last is a number of the workbook's own
        (["12,34", "950"], False),
        (["12,34", "56,78", "1,200", "1,300"], False),
        (["1.234,56", "2.234,56", "1,234.56"], False),
    ],
)
def test_when_figures_show_a_decimal_comma(texts, is_shown):
    assert shows_decimal_comma([pa.chunked_array([texts])], typed_too=True) == is_shown


def test_a_stray_tab_in_a_header_is_not_the_delimiter(read):
    study = read("Calendar Year\t,Paid ULAE,Note\tline\n2022,5,\n2023,6,\n")
    assert study.calendar("paid_ulae") == {2022: 5, 2023: 6}


def test_a_printed_sheet_with_trailing_minus_signs_and_wide_letters(read):
    def written(cell):
        if not isinstance(cell, int) or 0 <= cell < 2100:
            return "\uff38\uff38\uff38" if cell == "XXX" else cell
        return f"{abs(cell):,}" + "-" * (cell < 0)

    rows = tables.printed_schedule_p()
    plain, other = (
        read(saving.as_csv({"": each})).extracts.statement_cells
        for each in (rows, [list(map(written, row)) for row in rows])
    )
    assert plain.value.min() < -1000
    assert other.equals(plain)
