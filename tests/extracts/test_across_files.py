"""What must hold between the tables of a study."""

import pytest
from pydantic import ValidationError

from ulae_pipeline.model.keys import ALL
from ulae_pipeline.model.settings.reading import ReadingSettings

STATEMENT = (
    "naic_code,statement_year,part,line,row,column,value\n"
    "00123,2023,1,H2,2023,4,5000\n00123,2023,1,D,2023,4,3000\n"
)
LOSSES = "accident_year,valuation_year,paid_loss,reported_claims\n2023,2023,5000,40\n"


def ledger(paid, title=""):
    return f"{title}\ncalendar_year,paid_ulae\n2023,{paid}\n"


def test_the_same_data_twice_counts_once_and_a_conflict_names_both_places(read, refused):
    study = read({"a.csv": ledger(5), "b.csv": ledger(5)})
    assert study.calendar("paid_ulae") == {2023: 5}
    assert "b.csv repeats figures of a.csv" in study.said("counted_once")
    (problem,) = refused({"a.csv": ledger(5), "b.csv": ledger(6)}).problems
    assert (problem.file, problem.row, problem.value) == ("b.csv", 3, "6")
    assert "5 in a.csv, row 3, column paid_ulae" in problem.message


def test_keys_are_text_and_meet_across_files(read):
    study = read(
        {
            "a.csv": "company,line,year,paid_loss\n00123,Auto Liab,2023,50\nNA,NA,2023,60\n",
            "b.xlsx": {
                "s": [["company", "line", "year", "paid_ulae"], [123, "auto  liab", 2023, 5]]
            },
        }
    )
    assert study.calendar("paid_ulae", "company", "line") == {("00123", "Auto Liab", 2023): 5}
    assert study.calendar("paid_loss", "company", "line")["NA", "NA", 2023] == 60
    assert "'123' is '00123'" in study.said("company_matched")


def test_codes_that_one_table_tells_apart_stay_apart(read):
    study = read("company,year,paid_ulae\n012,2023,1\n12,2023,2\n")
    assert study.calendar("paid_ulae", "company") == {("012", 2023): 1, ("12", 2023): 2}


def test_an_unnamed_table_takes_the_only_company_and_line(read):
    study = read({"a.csv": "company,line,year,paid_loss\nX,Auto,2023,50\n", "b.csv": ledger(5)})
    assert study.calendar("paid_ulae", "company", "line") == {("X", "Auto", 2023): 5}


def test_an_unnamed_company_beside_several_needs_a_setting(read, refused):
    files = {"a.csv": "company,year,paid_loss\nX,2023,50\nY,2023,60\n", "b.csv": ledger(5)}
    assert '[files."b.csv"]\n    company =' in str(refused(files))
    study = read(files, files={"b.csv": {"company": "Y"}})
    assert study.calendar("paid_ulae", "company") == {("Y", 2023): 5}


def test_beside_a_statement_a_ledger_is_company_wide_but_experience_needs_a_line(read, refused):
    study = read({"s.csv": STATEMENT, "b.csv": ledger(600_000)})
    assert study.calendar("paid_ulae", "company", "line") == {("00123", ALL, 2023): 600_000}
    assert "names no line" in str(refused({"s.csv": STATEMENT, "b.csv": LOSSES}, units=1000))


@pytest.mark.parametrize(
    "names", [("h2", "d"), ("Other Liability - Claims-Made", "Workers Comp"), ("GL", "WC")]
)
def test_ledger_lines_meet_the_statements_codes(read, names):
    text = "line,year,paid_ulae\n{},2023,400000\n{},2023,200000\n".format(*names)
    study = read({"s.csv": STATEMENT, "b.csv": text})
    assert study.calendar("paid_ulae", "line") == {("H2", 2023): 400_000, ("D", 2023): 200_000}


def test_a_line_that_meets_nothing_is_a_warning(read):
    study = read({"s.csv": STATEMENT, "b.csv": "line,year,paid_ulae\nCyber,2023,400000\n"})
    assert "Cyber" in study.said("line_unmatched", "warning")


def test_units_scale_money_and_not_counts(read):
    study = read(LOSSES, units="thousands")
    assert study.experience("paid_loss") == {(2023, 2023): 5_000_000}
    assert study.experience("reported_claims") == {(2023, 2023): 40}
    assert study.extracts.sources["units"].tolist() == [1000]


def test_a_title_alone_does_not_rescale_a_study(read):
    study = read(ledger(400, "($000)"))
    assert study.calendar("paid_ulae") == {2023: 400}
    assert "results are in thousands" in study.said("units")
    assert read(ledger(400, "($000)"), units=1000).calendar("paid_ulae") == {2023: 400_000}


def test_titles_that_differ_or_a_statement_put_the_study_into_dollars(read):
    study = read({"a.csv": "($000)\n" + LOSSES, "b.csv": ledger(400_000, "In dollars")})
    assert study.experience("paid_loss") == {(2023, 2023): 5_000_000}
    assert study.calendar("paid_ulae") == {2023: 400_000}
    study = read({"s.csv": STATEMENT, "b.csv": ledger(600, "$000 omitted")})
    assert study.calendar("paid_ulae") == {2023: 600_000}


def test_units_in_headers_apply_to_their_own_columns(read):
    study = read("year,Paid Loss ($000),Paid ULAE ($)\n2023,5000,400000\n")
    assert study.calendar("paid_loss") == {2023: 5_000_000}
    assert study.calendar("paid_ulae") == {2023: 400_000}


@pytest.mark.parametrize(
    "files",
    [
        {"a.csv": LOSSES, "b.csv": ledger(400_000)},
        {"a.csv": "($000)\n" + LOSSES, "b.csv": ledger(400_000)},
        {"a.csv": LOSSES.replace("5000", "5000000"), "b.csv": ledger(400)},
        {"a.csv": STATEMENT, "b.csv": ledger(600)},
        {"b.csv": ledger(4, "($M)"), "a.csv": LOSSES},
    ],
)
def test_dollars_beside_thousands_are_caught(refused, files):
    assert '[files."b.csv"]\n    units =' in str(refused(files))


def test_each_files_units_settle_it(read):
    files = {"a.csv": LOSSES, "b.csv": ledger(400_000)}
    study = read(files, files={"a.csv": {"units": 1000}})
    assert study.experience("paid_loss") == {(2023, 2023): 5_000_000}
    insisted = read(files, files={"*.csv": {"units": 1}})
    assert "80 times" in insisted.said("units", "warning")


def test_net_beside_gross_is_a_warning(read):
    study = read({"a.csv": "Net of reinsurance\n" + LOSSES, "b.csv": ledger(400, "Gross")})
    assert "net in a.csv and gross in b.csv" in study.said("mixed_bases", "warning")


def test_a_file_can_be_ignored_and_a_misspelt_name_is_refused(read, refused):
    files = {"a.csv": ledger(5), "old/b.csv": ledger(6)}
    assert read(files, files={"old/*": {"ignore": True}}).calendar("paid_ulae") == {2023: 5}
    assert "Did you mean ledger.csv" in str(
        refused({"ledger.csv": ledger(5)}, files={"legder.csv": {"units": 1000}})
    )


@pytest.mark.parametrize(
    "settings",
    [
        {"units": "1000"},
        {"units": 0},
        {"year_end": "31-12"},
        {"columns": {"Cost": "paid_ula"}},
        {"files": {"a.csv": {"encoding": "latin-99"}}},
    ],
)
def test_bad_reading_settings(settings):
    with pytest.raises(ValidationError):
        ReadingSettings.model_validate(settings)


def test_a_general_ledger_is_not_general_liability(read):
    study = read({"s.csv": STATEMENT, "GL extract.csv": ledger(600_000)})
    assert study.calendar("paid_ulae", "line") == {(ALL, 2023): 600_000}


def test_claims_cannot_be_amounts_in_one_file_and_counts_in_another(refused):
    table = "AY,Valuation,{} Claims\n2023,2023,500\n"
    files = {"a.csv": table.format("Paid"), "b.csv": table.format("Reported")}
    assert "may not be a count" in str(refused(files))
