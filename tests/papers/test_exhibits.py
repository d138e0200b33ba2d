"""The papers' intermediate exhibits, to the digits that they print."""

import pytest
from pytest import approx

from tests.papers.studies import column, figure, folder, printed, study, unrounded
from tests.support import read_result, reserve, run, ulae

AUTO = "auto_liability"


def to_places(places, *expected):
    return approx(list(expected), abs=0.51 * 10**-places)


def test_zubulake_paid_to_paid():
    results = printed("zubulake")
    assert column(results, "paid_to_paid", "years", "paid", AUTO) == [
        103500,
        126750,
        148100,
        182320,
        189500,
        195000,
    ]
    assert column(results, "paid_to_paid", "years", "year_ratio", AUTO) == to_places(
        3, 0.139, 0.151, 0.167, 0.145, 0.163, 0.169
    )
    assert column(results, "paid_to_paid", "accident_years", "reserve", AUTO) == approx(
        [95, 305, 430, 1217, 2068, 4530, 8001, 15464], abs=1
    )


def test_zubulake_by_accident_year():
    results = printed("zubulake")

    def by_year(method):
        return column(results, method, "accident_years", "reserve", AUTO)

    assert by_year("five_percent") == approx([95, 305, 430, 1167, 1965, 4247, 7261, 12605], abs=1)
    assert by_year("fixed_distribution") == approx([0, 700, 1750, 3500, 7000, 14000])
    assert by_year("runoff_ratios") == approx(
        [122, 390, 517, 1300, 2135, 4560, 7789, 14905], abs=1.5
    )
    assert by_year("ulae_development") == approx(
        [98, 200, 363, 750, 1613, 3221, 6388, 15182], abs=1
    )


def test_zubulake_averages_with_their_misprints_corrected():
    results = unrounded("zubulake")
    factors = column(results, "ulae_development", "ages", "indicated", AUTO)
    assert factors[:7] == approx([1.408, 1.104, 1.052, 1.028, 1.013, 1.007, 1.003], abs=1e-3)
    assert factors[5] == approx(1.0069, abs=5e-5)
    ratios = column(results, "runoff_ratios", "ages", "indicated", AUTO)
    assert ratios[:8] == to_places(3, 0.256, 0.097, 0.078, 0.080, 0.079, 0.072, 0.084, 0.100)
    assert [ratios[3], ratios[6]] == to_places(4, 0.0797, 0.0843)


def test_zubulake_45_5_50_allocation():
    rows = printed("zubulake").table("ulae_by_accident_year").query("valuation_year == 1983")
    allocated = rows.set_index("accident_year").allocated_in_year
    assert allocated[["1983", "1982"]].tolist() == to_places(0, 20399, 7566)
    assert allocated.sum() == approx(32970)


def test_bill_adjustment():
    reserves = [reserve(printed("bill"), "bill", f"case_{case}") for case in (1, 2, 3, 4)]
    assert reserves == to_places(2, 20, 20, 22, 20.75)


@pytest.mark.parametrize(
    ("ulae_paid", "paid_on_1981", "paid_on_1982", "developed"),
    [
        (100, 400, 600, 20.00),
        (108, 400, 660, 20.36),
        (110, 440, 660, 22.00),
        (110, 400, 660, 20.74),
    ],
)
def test_bill_exhibit_ii(ulae_paid, paid_on_1981, paid_on_1982, developed):
    results = run(
        {"allocation": {"shares": [0.5, 0.0, 0.5]}},
        losses={
            "accident_year": [1981, 1982],
            "valuation_year": 1982,
            "paid_loss_in_year": [paid_on_1981, paid_on_1982],
        },
        ledger={"calendar_year": [1982], "paid_ulae": [ulae_paid]},
    )
    assert results.table("ulae_by_accident_year").allocated_in_year[0] == approx(
        developed, abs=0.02
    )


def test_deemer():
    results = printed("deemer")
    assert column(results, "loss_activity", "years", "activity") == approx(
        [306.5, 390.2, 379.0, 433.2, 456.1]
    )
    assert column(results, "loss_activity", "years", "ordinary_activity")[:2] == approx(
        [298.5, 344.6]
    )
    assert column(results, "loss_activity", "years", "year_ratio") == to_places(
        3, 0.058, 0.054, 0.056, 0.058, 0.057
    )
    assert figure(results, "loss_activity", "total_base") == approx(607.5)


def test_conger_nolibos_bases_and_ratios():
    results = printed("conger-nolibos")

    def years(method, item, line="weights_60_40"):
        return column(results, method, "years", item, line)

    assert years("paid_to_paid", "year_ratio") == to_places(
        3, 0.431, 0.330, 0.223, 0.207, 0.153, 0.145
    )
    assert years("kittel", "year_ratio") == to_places(3, 0.164, 0.134, 0.138, 0.129, 0.114, 0.114)
    assert years("conger_nolibos", "basis") == to_places(
        0, 18156, 51860, 79496, 115899, 132290, 148026
    )
    assert years("conger_nolibos", "year_ratio") == to_places(
        3, 0.109, 0.093, 0.108, 0.104, 0.099, 0.103
    )
    assert years("conger_nolibos", "basis", "weights_70_30") == to_places(
        0, 20417, 58070, 86347, 125499, 139992, 155120
    )
    assert years("conger_nolibos", "year_ratio", "weights_70_30") == to_places(
        3, 0.097, 0.083, 0.099, 0.096, 0.094, 0.099
    )
    assert years("conger_nolibos_simplified", "basis") == to_places(
        0, 18996, 53360, 80396, 117339, 132470, 148446
    )
    assert years("conger_nolibos_simplified", "year_ratio") == to_places(
        3, 0.104, 0.090, 0.106, 0.103, 0.099, 0.103
    )
    assert figure(results, "kittel", "indicated_ratio", "weights_60_40") == approx(0.123, abs=5e-4)
    assert figure(results, "conger_nolibos", "basis_to_date", "weights_60_40") == approx(
        545727, abs=1
    )


def test_conger_nolibos_sensitivity_to_weights():
    table = printed("conger-nolibos").working("conger_nolibos", line="weights_60_40")["weights"]
    assert table.its_ratio[["60/40", "70/30"]].tolist() == to_places(3, 0.102, 0.095)
    assert table.its_reserve[["60/40", "70/30"]].tolist() == to_places(0, 16767, 12795)


def test_resony_exhibits():
    results = printed("resony")

    def ages(item):
        return column(results, "resony", "ages", item)

    assert ages("average_survival")[:4] == to_places(3, 0.618, 0.609, 0.569, 0.499)
    assert ages("average_f") == to_places(4, 0.0660, 0.1285, 0.1523, 0.1741, 0.2041)
    assert ages("factor") == to_places(4, 0.1215, 0.1557, 0.1732, 0.1891, 0.2041)
    assert ages("factor_q1") == approx([0.1301, 0.1601, 0.1772, 0.1929, 0.2041], abs=1e-4)
    assert ages("factor_q2") == approx([0.1386, 0.1644, 0.1811, 0.1966, 0.2041], abs=1e-4)
    assert ages("factor_q3") == approx([0.1472, 0.1688, 0.1851, 0.2004, 0.2041], abs=1e-4)
    prior, oldest, *others = column(results, "resony", "accident_years", "reserve")
    assert [prior + oldest, *others] == approx([2653, 3309, 4486, 7491, 9717], abs=1)
    run_off = results.working("resony")["run_off"].loc["1968"]
    assert [run_off.paid_since, run_off.still_held] == approx([17640, 5962], abs=1)


def test_resony_new_year_factor_keeps_the_overall_factor():
    case = {"Prior": 5000, "1967": 6000, "1968": 15000, "1969": 23000, "1970": 42000, "1971": 72000}
    settings = {"methods": {"resony": {"quarter_end_case": {"q1": case | {"1972": 22000}}}}}
    results = study("resony").with_settings(settings).run()
    printed_factors = [0.2041, 0.2041, 0.1929, 0.1772, 0.1601, 0.1301]
    on_older = sum(
        amount * factor for amount, factor in zip(case.values(), printed_factors, strict=True)
    )
    by_hand = (0.1499 * (sum(case.values()) + 22000) - on_older) / 22000
    assert figure(results, "resony", "new_factor_q1") == approx(by_hand, abs=5e-4)


def test_friedland_ratios():
    results, line = printed("friedland-xyz"), "all_ibnr_pure"
    assert column(results, "paid_to_paid", "years", "year_ratio", line) == to_places(
        3, 0.043, 0.043, 0.051, 0.049, 0.044
    )
    assert column(results, "kittel", "years", "mean_loss", line) == [
        434106500,
        425132500,
        384992500,
        389983000,
        433150000,
    ]
    assert column(results, "kittel", "years", "year_ratio", line) == to_places(
        3, 0.033, 0.036, 0.044, 0.044, 0.040
    )
    totals = [
        figure(results, method, "indicated_ratio", line) for method in ("paid_to_paid", "kittel")
    ]
    assert totals == to_places(3, 0.046, 0.039)
    results = printed("friedland-new-insurer")
    assert column(results, "expected_paid", "years", "expected", line) == approx(
        [283800, 635250, 997095, 1333035]
    )
    assert column(results, "expected_paid", "years", "year_ratio", line) == to_places(
        3, 0.194, 0.098, 0.070, 0.060
    )
    assert figure(results, "expected_paid", "indicated_ratio", line) == approx(0.082, abs=5e-4)


@pytest.mark.parametrize(
    ("method", "ultimates"),
    [
        (
            "dcc_reported_development",
            [1092, 1051, 862, 1007, 1112, 1152, 1078, 1100, 1325, 1866, 2127],
        ),
        ("dcc_development", [1089, 1050, 867, 1007, 1112, 1115, 1046, 1082, 1307, 1804, 2035]),
        ("dcc_ratio", [1084, 1045, 861, 1001, 1106, 1108, 1040, 1072, 1302, 1360, 1505]),
        ("dcc_ratio_additive", [1084, 1045, 862, 1003, 1108, 1112, 1046, 1077, 1300, 1709, 1870]),
    ],
)
def test_friedland_dcc_ultimates(method, ultimates):
    found = column(printed("friedland-alae"), method, "accident_years", "ultimate")
    assert found == approx(ultimates, abs=1)


def test_friedland_ratio_method_keeps_its_negative_year():
    results = printed("friedland-alae")
    assert column(results, "dcc_ratio", "accident_years", "reserve")[-2] == approx(-94, abs=1)
    links = column(results, "dcc_ratio", "ages", "indicated")[1:10]
    assert links == approx(
        [1.053, 1.050, 1.034, 1.029, 1.013, 1.004, 1.001, 1.002, 1.0], abs=0.0011
    )


def test_staffing_by_future_year():
    results = printed("exam-staffing")
    assert column(results, "claim_staffing", "future", "work") == approx([94040, 50440, 4580])
    assert column(results, "claim_staffing", "future", "payments") == approx(
        [18747329, 10357122, 968650], abs=1
    )


def test_a_paper_through_the_command_line(tmp_path):
    finished = ulae("run", folder("deemer"), "--out", tmp_path)
    assert finished.status == 0
    assert "34.26" in finished.out
    reserves = read_result(tmp_path, 2004, "reserves").set_index("method")
    assert reserves.reserve["loss_activity"] == approx(34.263)
    assert reserves.reason["loss_activity"] == "The paper's five-year average, as printed."
