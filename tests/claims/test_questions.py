"""What the figures settle, what they leave to ask, and that each answer offered works."""

import pytest

from tests.claims.conftest import with_answer

# Three closed claims and three open: 21,000 paid and 15,000 in reserve.
CLAIMS = [(1000, 0), (2000, 0), (3000, 0), (4000, 4500), (5000, 5000), (6000, 5500)]


def listing(headers, figures, valued="2024-12-31"):
    rows = (
        f"{valued},C{n},2023-01-20,2023-02-2{n},{'Open' if case else 'Closed'},"
        + ",".join(map(str, figures(paid, case)))
        for n, (paid, case) in enumerate(CLAIMS)
    )
    return "\n".join([f"As Of,Claim No,Loss Date,Report Date,Status,{headers}", *rows, ""])


def position(study, year=2024):
    return study.to_date("paid_loss").get(year, 0), study.to_date("case_loss").get(year, 0)


PLAIN = listing("Paid,Reserve", lambda p, c: (p, c))


@pytest.mark.parametrize(
    ("headers", "figures"),
    [
        ("Paid,Reserve,Incurred", lambda p, c: (p / 1000, c, p + c)),
        ("Paid,Reserve,Incurred", lambda p, c: (p, c / 1000, p + c)),
        ("Paid,Reserve,Incurred", lambda p, c: (p, c, (p + c) / 1000)),
        ("Paid,Incurred", lambda p, c: (p / 1000, p + c)),
        ("Paid ($000),Reserve", lambda p, c: (p / 1000, c)),
        ("Paid ($),Reserve (in thousands)", lambda p, c: (p, c / 1000)),
    ],
)
def test_thousands_beside_dollars(load, headers, figures):
    study = load(listing(headers, figures))
    assert position(study) == (21_000, 15_000)
    assert "multiplied by 1,000" in study.said("units")


def test_sizes_alone_only_raise_the_question(follow):
    studies = follow(listing("Paid,Reserve", lambda p, c: (p / 1000, c)))
    assert [position(each) for each in studies] == [(21_000, 15_000), (21, 15_000)]


def test_one_valuation_in_thousands(follow):
    small = listing("Paid,Reserve", lambda p, c: (p / 1000, c / 1000), "2023-12-31")
    studies = follow({"a.csv": small, "b.csv": PLAIN})
    assert [position(each, 2023) for each in studies] == [(21_000, 15_000), (21, 15)]
    assert position(studies[0]) == (21_000, 15_000)


def test_a_title_gives_the_units_of_its_own_file_only(asked, load):
    small = listing("Paid,Reserve", lambda p, c: (p / 1000, c / 1000), "2023-12-31")
    files = {"a.csv": "In thousands\n" + small, "b.csv": PLAIN}
    (problem,) = asked(files)
    study = load(files, **with_answer({}, problem.answers[0]))
    assert position(study, 2023) == position(study) == (21_000, 15_000)


def test_paid_plus_case_is_not_incurred(follow):
    studies = follow(listing("Paid,Reserve,Incurred", lambda p, c: (p / 2, c, p + c)))
    assert [position(x) for x in studies[::2]] == [(10_500, 15_000), (21_000, 15_000)]


def test_a_reserve_that_is_the_whole_cost(load):
    study = load(listing("Paid,Reserve", lambda p, c: (p, p + c)))
    assert position(study) == (21_000, 15_000)
    assert "whole cost" in study.said("reserve_amounts")


def test_swapped_columns(follow):
    studies = follow(listing("Paid,Reserve", lambda p, c: (c, p)))
    assert [position(x) for x in studies] == [(21_000, 15_000), (15_000, 21_000), (15_000, 21_000)]


def test_paid_above_incurred(asked, load):
    run = listing("Paid,Incurred", lambda p, c: (p + c, p))
    (problem,) = asked(run)
    found = [position(load(run, **with_answer({}, problem.answers[at]))) for at in (0, -1)]
    assert found == [(21_000, 15_000), (36_000, -15_000)]


def two_runs(headers, first, second):
    earlier = listing(headers, first, "2023-12-31").replace("Closed", "Open")
    return earlier + listing(headers, second).partition("\n")[2]


@pytest.mark.parametrize(
    ("headers", "first", "second"),
    [
        ("Paid,Reserve", lambda p, c: (p - 100, 900), lambda p, c: (100, c)),
        ("Paid,Incurred", lambda p, c: (p - 100, p + 800), lambda p, c: (100, p + c)),
        ("Paid,Incurred", lambda p, c: (p - 100, p + 800), lambda p, c: (100, c - 800)),
        ("Paid,Reserve", lambda p, c: (p - 100, 900), lambda p, c: (100, c - 900)),
    ],
)
def test_each_years_payments_in_a_loss_run(asked, load, headers, first, second):
    runs = two_runs(headers, first, second)
    (problem,) = asked(runs)
    assert "falls from one valuation to the next in 6 of 6" in problem.message
    study = load(runs, **with_answer({}, problem.answers[0]))
    assert (position(study, 2023), position(study)) == ((20_400, 5_400), (21_000, 15_000))


def test_payments_that_do_fall(follow):
    runs = two_runs("Paid,Reserve", lambda p, c: (p, 900), lambda p, c: (100, c))
    assert [position(each)[0] for each in follow(runs)] == [21_600, 600]


def test_reserve_changes_in_a_loss_run(load):
    study = load(two_runs("Paid,Reserve", lambda p, c: (0, 900), lambda p, c: (p, c - 900)))
    assert position(study) == (21_000, 15_000)
    assert "added up over the valuations" in study.said("reserve_amounts")


@pytest.mark.parametrize(("headers", "kind"), [("Paid", ""), ("Type,Amount", "Payment,")])
def test_running_totals_in_transactions(asked, load, headers, kind):
    rows = "".join(f"A,2021-01-15,2021-{n:02}-28,{kind}{n}0\n" for n in range(1, 13))
    moves = f"Claim No,Loss Date,Trans Date,{headers}\n{rows}"
    (problem,) = asked(moves)
    studies = [load(moves, **with_answer({}, answer)) for answer in problem.answers[:2]]
    assert [position(each, 2021)[0] for each in studies] == [120, 780]


def test_reports_before_their_accidents(follow):
    swapped = PLAIN.replace("2023-01-20", "2022-12-20").replace(
        "Loss Date,Report", "Report Date,Loss"
    )
    years = [list(each.cells("paid_loss")) for each in follow(swapped)]
    assert years == [[(2022, 2024)], [(2023, 2024)], [(2023, 2024)]]


MOVES = "Claim No,Loss Date,Trans Date,Type,Amount\nA,2024-01-15,2024-12-30,Payment,100\n"
OPEN = "Claim No,Loss Date,Status,Paid,Reserve\nA,2024-01-15,Open,100,50\n"
LIFE = ("2024-02-01,Reserve,100", "2024-03-01,Payment,40", "2024-12-31,Close,")
MONTHS = "".join(f"A,2023-01-15,2023-{n:02}-28,Payment,10\n" for n in range(1, 13))


@pytest.mark.parametrize(
    ("content", "settings", "paid"),
    [
        (PLAIN.replace("Closed", "Z"), {}, [21_000] * 4),
        (PLAIN + PLAIN.splitlines()[1], {}, [22_000, 21_000]),
        (PLAIN.replace("2023-01-20", "01/02/2023"), {}, [21_000] * 2),
        (
            PLAIN.replace("2023-01-20", "20/01/2023"),
            {"claims": {"date_order": "month_first"}},
            [21_000],
        ),
        (listing("Paid,Expense Paid", lambda p, c: (p, 100)), {}, [21_000, 20_400]),
        (listing("Paid,Injury Date", lambda p, c: (p, "2023-01-19")), {}, [21_000] * 2),
        (OPEN.replace("Loss Date", "As Of,Day X").replace("A,", "A,2024-12-31,"), {}, [100] * 3),
        (
            PLAIN.replace("2023-01-20", "012023").replace("Report Date", "Memo"),
            {"columns": {"Memo": "ignore"}},
            [21_000] * 2,
        ),
        (OPEN, {"year_end": "12-31", "claims": {"valuation_date": "2024-05-31"}}, [100]),
        ({"a.csv": PLAIN, "b.csv": PLAIN.replace("1000", "1001")}, {}, [21_000, 22_001]),
        (MOVES.replace("Type,", "").replace("Payment,", ""), {}, [100]),
        (MOVES.replace("Amount", "Sum Z"), {}, [100, 100]),
        (MOVES.replace("Claim No", "Our Key,Status").replace("A,", "A,Open,"), {}, [100]),
        (MOVES + "A,2024-01-15,2024-12-30,T7,5\n", {}, [105, 100, 95, *[100] * 6]),
        (MOVES.replace("12-30", "06-30"), {}, [100, 100]),
        (MOVES + "".join(f"{n},2024-01-15,{x}\n" for n in "BCDEF" for x in LIFE), {}, [300] * 3),
        (MOVES.replace("2024-12-30", "2032-12-30") + MONTHS, {}, [120]),
    ],
)
def test_every_answer_leads_on(follow, content, settings, paid):
    latest = [list(each.to_date("paid_loss").values()) for each in follow(content, **settings)]
    assert [each[-1] if each else 0 for each in latest] == paid


def test_a_files_questions_come_together(asked, load):
    run = listing("Paid,Expense Paid", lambda p, c: (p, 100)).replace("2023-01-20", "01/02/2023")
    run = run.replace("Closed", "Z").replace("Open", "Y")
    run += run.splitlines()[1]
    problems = asked(run)
    assert len(problems) == 5  # the order of dates, two statuses, Paid, and the repeated row
    settings = {}
    for problem in problems:
        assert problem.cells[0][0] == "Row"
        settings = with_answer(settings, problem.answers[0])
    assert position(load(run, **settings))[0] == 22_000
