"""Synthetic statements as PDFs: read exactly, or refused by page."""

from dataclasses import replace

import pytest

from tests.extracts.printed_pdfs import Pdf, Style
from tests.extracts.printed_synthetic import (
    EVERY_LINE,
    NAME,
    PRIOR,
    TOTALS,
    as_printed,
    cells,
    exhibits,
    statement,
    table,
)
from ulae_pipeline.extracts.printed import pdf as pdf_module
from ulae_pipeline.extracts.printed import read_statement_pdf
from ulae_pipeline.model.errors import InputError

STYLES = {
    "plain": Style(),
    "leaders": Style(leaders="flush", zero="0", years_in_every_block=False, stamp="N O N E"),
    "leaders under figures": Style(leaders="under", font="Times-Roman", xxx="X X X", size=9),
    "spaced leaders": Style(leaders="spaced", xxx=". X X X .", negative="( {} )", order="columns"),
    "typewriter": Style(font="Courier", negative="-{}", zero="-", xxx=".XXX."),
    "centred and uneven": Style(figures="centre", uneven=True, one_heading_a_page=False, size=4),
    "wide, turned left": Style(part_1="wide", turn=90, uneven=True, order="shuffled"),
    "split, turned right": Style(part_1="split", turn=270, page_rotation=90, numbers="left"),
    "upside down, overprinted": Style(turn=180, fake_bold=True, years_in_every_block=False),
    "glyph by glyph": Style(order="glyphs", header="Statement as of December 31, {year} of {name}"),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "filing.pdf"


def read(pdf, company=None, statement_year=None):
    path = pdf.save() if isinstance(pdf, Pdf) else pdf
    return read_statement_pdf(path, "filing.pdf", company=company, statement_year=statement_year)


def refusal(pdf, **settings):
    with pytest.raises(InputError) as raised:
        read(pdf, **settings)
    return str(raised.value)


def exhibit_figures(reading):
    rows = reading.exhibit_lines.fillna({"value": -1}).groupby(["exhibit", "line"]).value
    return rows.agg(list).to_dict()


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
def test_layouts_give_the_same_figures(path, style):
    tables = statement(lines=("H2", "J"))
    reading = read(Pdf(path, style).exhibits(exhibits()).schedule_p(tables))
    assert as_printed(reading) == cells(tables, zero=0 if style.zero else "")
    assert set(reading.cells.company) == set(reading.exhibit_lines.company) == {NAME}
    assert set(reading.cells.statement_year) == {2019}
    assert reading.findings == []
    assert exhibit_figures(reading) == {
        ("Liabilities", "1"): [9000, 8000],
        ("Liabilities", "3"): [2500, 2400],
        ("UI Part 2", "17.1"): [5000, 0, 1000, 4000, 7000, 6500, 4500],
        ("UI Part 2", "19.1, 19.2"): [900, 100, 0, 1000, 1500, 1500, 1000],
        ("UI Part 2", "31"): [-1, 20, 0, 20, 500, 0, 520],
        ("UI Part 2", "35"): [5900, 120, 1000, 5020, 9000, 8000, 6020],
        ("UI Part 2A", "1"): [4000, 0, 500, 3500, 6000, 0, 500, 9000, 2500],
        ("UI Part 2A", "35"): [4000, 0, 500, 3500, 6000, 0, 500, 9000, 2500],
        ("UI Part 3", "1.1"): [1200],
        ("UI Part 3", "1.2"): [0],
        ("UI Part 3", "1.3"): [200],
        ("UI Part 3", "1.4"): [1000],
        ("UI Part 3", "25"): [1400],
        ("UI Part 3", "26"): [2500],
        ("UI Part 3", "27"): [2400],
        ("UI Part 3", "30"): [1300],
    }


def test_every_line_of_a_2024_statement_among_pages_to_skip(path):
    tables = statement(EVERY_LINE, 2024, none=())
    pdf = Pdf(path, year=2024).text("NAIC Group Code 0123 NAIC Company Code 01234 Employer's ID 9")
    pdf.picture().text("NAIC Company Code 99999 Name of Reinsurer").schedule_p(tables)
    for title in ("SCHEDULE P - PART 6C", "SCHEDULE P - PART 7A", "SCHEDULE P INTERROGATORIES"):
        pdf.start(title, "SECTION 1")
        pdf.block(table("4", "A", 2024, seed=2), range(1, 11))
        pdf.end()
    reading = read(pdf.picture().text("INDEX", *(t.titles[0] + " 35" for t in tables[:30])))
    assert as_printed(reading) == cells(tables)
    assert (set(reading.cells.company), reading.company_name) == ({"01234"}, NAME)
    assert [finding.check for finding in reading.findings] == ["printed_pictures"]


def test_none_is_skipped_and_a_title_with_nothing_under_it_is_reported(path):
    tables = [table("1", "B"), table("4", "B", is_none=True), table("4", "D", is_none=True)]
    pdf = Pdf(path).schedule_p(tables)
    reading = read(pdf.text("Schedule P - Part 2B - Auto", "N O N E", "Sch. P - Pt. 3B"))
    assert as_printed(reading) == cells(tables)
    assert [(f.severity, f.line, f.check) for f in reading.findings] == [
        ("info", "B", "printed_table_none"),
        ("info", "B", "printed_table_none"),
        ("warning", "", "printed_table_absent"),
    ]


def test_every_table_that_does_not_add_up_is_refused_by_page(path):
    tables = [table("1", "A"), table("1", "B"), table("2", "B")]
    tables[0].rows[2015][21] += 100
    tables[2].rows[TOTALS][11] += 100
    first, second = refusal(Pdf(path).schedule_p(tables)).splitlines()
    assert "page 1: Schedule P Part 1, line A: it does not add up. 2015, column 24" in first
    assert "page 3: Schedule P Part 2, line B: it does not add up. Totals, column 11" in second


def test_rounding_is_allowed(path):
    tables = [table("1", "A")]
    tables[0].rows[2015][21] += 2
    assert as_printed(read(Pdf(path).schedule_p(tables))) == cells(tables)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda rows: rows[2013].update({3: 40}), "2013, column 3 should read XXX"),
        (lambda rows: rows[2013].update({3: ""}), "2013, column 3 should read XXX"),
        (lambda rows: rows[2013].update({4: "XXX"}), "reads XXX where a figure belongs"),
        (lambda rows: rows[2013].update({6: "1O4"}), "'1O4' in column 6 is not a figure"),
        (lambda rows: rows[2013].update({6: "12    34"}), "shares column 6"),
        (lambda rows: rows[2013].update({6: "12 0"}), "has a decimal point"),
        (lambda rows: rows[2013].update({6: "1.234"}), "has a decimal point"),
        (lambda rows: rows[2013].update({6: "7" + " " * 20}), "column"),
        (lambda rows: rows.pop(2013), "Prior, 10 consecutive years"),
        (lambda rows: rows.pop(PRIOR), "its rows read as 2010"),
    ],
)
def test_a_triangle_with_no_sums_is_refused_when_its_geometry_is_off(path, spoil, reason):
    spoilt = table("4", "B")
    spoil(spoilt.rows)
    pdf = Pdf(path)
    pdf.start(*spoilt.titles)
    pdf.block(spoilt, range(1, 11))
    pdf.end()
    message = refusal(pdf)
    assert "page 1" in message
    assert reason in message


@pytest.mark.parametrize("style", [Style(figures="left"), Style(numbers="right")])
@pytest.mark.parametrize("part", ["1", "4"])
def test_unsupported_alignments_are_refused_and_not_shifted(path, style, part):
    assert "page 1" in refusal(Pdf(path, style).schedule_p([table(part, "B")]))


def test_citations_of_schedule_p_are_not_titles(path):
    tables = [table("4", "B")]
    pdf = Pdf(path).text("(Schedule P, Part 2 - Summary, Line 12, Col. 11)", "XXX 1", "XXX 2")
    pdf.schedule_p(tables).text(
        "SCHEDULE P INTERROGATORIES", "Schedule P, Part 1F, Medical", "1.601 Prior", "1.602 2010"
    )
    reading = read(pdf)
    assert (as_printed(reading), reading.findings) == (cells(tables), [])


def test_an_empty_form_with_rows_lost_under_its_stamp_is_skipped(path):
    tables = [table("4", "B"), table("4", "C", is_none=True)]
    del tables[1].rows[2014]
    assert as_printed(read(Pdf(path).schedule_p(tables))) == cells(tables)


def test_a_missing_exhibit_and_a_blank_page_within_schedule_p_are_reported(path):
    pdf = Pdf(path).exhibits({"Liabilities": exhibits()["Liabilities"]})
    pdf.schedule_p([table("3", "B")]).canvas.showPage()
    blank, absent = read(pdf.schedule_p([table("4", "B")])).findings
    assert "blank on page 3" in blank.message
    assert absent.message.endswith("UI Part 2, UI Part 2A, UI Part 3.")


def test_a_table_whose_title_is_not_text_is_refused_and_not_dropped(path):
    pdf = Pdf(path)
    pdf.start()
    pdf.block(table("4", "B"), range(1, 11))
    pdf.end()
    assert "page 1: A table with no title" in refusal(pdf)


def test_none_over_figures_is_refused(path):
    tables = [replace(table("3", "B"), is_none=True)]
    assert "marked NONE but holds figures" in refusal(Pdf(path).schedule_p(tables))


def test_a_table_twice_is_read_once_unless_it_differs(path):
    once = [table("3", "B")]
    assert as_printed(read(Pdf(path).schedule_p(once).schedule_p(once))) == cells(once)
    message = refusal(Pdf(path).schedule_p(once).schedule_p([table("3", "B", seed=2)]))
    assert "page 2: Schedule P Part 3, line B: it is also on page 1" in message


@pytest.mark.parametrize(
    ("name", "row", "column"),
    [("Liabilities", 1, 0), ("UI Part 2", 4, 3), ("UI Part 2A", 0, 8), ("UI Part 3", -1, 0)],
)
def test_an_exhibit_that_does_not_add_up_is_refused(path, name, row, column):
    spoilt = exhibits()[name]
    spoilt[1][row][2][column] += 90
    assert f"page 1: {name}: it does not add up" in refusal(Pdf(path).exhibits({name: spoilt}))


def test_company_and_year_come_from_settings_where_not_printed(path):
    def headless():
        return Pdf(path, Style(header="")).exhibits(exhibits())

    assert "key statement_year" in refusal(headless(), company="X")
    assert "key company" in refusal(headless(), statement_year=2018)
    lines = read(headless(), company="X", statement_year=2018).exhibit_lines
    assert set(zip(lines.company, lines.statement_year, strict=True)) == {("X", 2018)}


def test_the_printed_year_is_checked_and_outranks_the_setting(path):
    tables = [table("1", "B")]
    assert "header says 2018" in refusal(Pdf(path, year=2018).schedule_p(tables))
    reading = read(Pdf(path).schedule_p(tables), statement_year=2018)
    assert set(reading.cells.statement_year) == {2019}
    assert [finding.check for finding in reading.findings] == ["printed_statement_year"]


def test_a_combined_statement_is_read_but_not_two_companies_in_one_file(path):
    style = Style(header="COMBINED STATEMENT FOR THE YEAR {year} OF THE {name}")
    pdf = Pdf(path, style, name="Synthetic Group and its affiliates").schedule_p([table("4", "B")])
    assert read(pdf).company_name == "Synthetic Group and its affiliates"
    pdf = Pdf(path).schedule_p([table("4", "B")])
    pdf.name = "Another Company"
    assert "more than one company" in refusal(pdf.schedule_p([table("4", "C")]), company="X")


def test_a_quarterly_statement_is_refused(path):
    style = Style(header="STATEMENT AS OF JUNE 30, {year} OF THE {name}")
    assert "quarterly" in refusal(Pdf(path, style).exhibits(exhibits()))


def test_other_documents_give_empty_frames(path):
    reading = read(Pdf(path, Style(header="")).text("Memo", "Schedule P - Part 1 - Summary is due"))
    assert (len(reading.cells), len(reading.exhibit_lines), reading.findings) == (0, 0, [])
    assert {"place", "company", "value"} <= set(reading.cells) & set(reading.exhibit_lines)


def test_scans_are_refused_by_page(path):
    one, two = [table("1", "B")], [table("4", "B")]
    assert "pages 1-2: This is a scan" in refusal(Pdf(path).picture().picture())
    between = Pdf(path).schedule_p(one).picture().schedule_p(two).picture()
    assert "pages 2, 4: This is a scan" in refusal(between)
    assert "page 5: This is a scan" in refusal(Pdf(path).exhibits(exhibits()).picture())
    titled = Pdf(path).schedule_p(one).text("Notes").picture("SCHEDULE P - PART 2 - SUMMARY")
    assert "page 3: This is a scan" in refusal(titled)
    assert "recognised text" in refusal(Pdf(path, Style(hidden=True)).schedule_p(two))


def test_files_that_cannot_be_opened_are_refused(path, monkeypatch):
    assert "encrypted" in refusal(Pdf(path, encrypt="secret").text("Hello"))
    whole = Pdf(path).text("One").text("Two").save().read_bytes()
    for damaged in (whole[:-300], b"%PDF-1.4\nnothing\n%%EOF", b""):
        path.write_bytes(damaged)
        assert "damaged" in refusal(path)
    monkeypatch.setattr(pdf_module, "MAX_PAGES", 1)
    path.write_bytes(whole)
    assert "2 pages, past the limit of 1" in refusal(path)
