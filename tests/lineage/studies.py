"""Small studies that between them take every route from a file to a method's data."""

import numpy as np
import pandas as pd

from ulae_pipeline.lineage.segment import Segment
from ulae_pipeline.lineage.trace import trace_figure

YEARS = range(2020, 2025)


def experience(*measures, lines=("auto",), prior=False, seed=0):
    """Triangles in which no two cells are alike, so that no route holds by chance."""
    random, rows = np.random.default_rng(seed), []
    for line in lines:
        for year in ["Prior"] * prior + list(YEARS):
            paid = dict.fromkeys(("loss", "dcc", "ulae"), 0.0)
            reported = 0
            for age, valuation in enumerate(v for v in YEARS if year == "Prior" or v >= year):

                def draw(size, age=age):
                    return round(size * 0.55**age * random.uniform(0.8, 1.2), 2)

                in_year = {"loss": draw(3000), "dcc": draw(500), "ulae": draw(400)}
                paid = {kind: round(paid[kind] + in_year[kind], 2) for kind in paid}
                reported += int(draw(900))
                still_open, case, ibnr = int(draw(600)), draw(4000), draw(2500)
                figures = {
                    **{f"paid_{kind}": paid[kind] for kind in paid},
                    **{f"paid_{kind}_in_year": in_year[kind] for kind in paid},
                    "case_loss": case,
                    "ibnr_loss": ibnr,
                    "pure_ibnr": draw(900),
                    "case_dcc": draw(600),
                    "ibnr_dcc": draw(300),
                    "reported_loss": round(paid["loss"] + case, 2),
                    "ultimate_loss": round(paid["loss"] + case + ibnr, 2),
                    "reported_claims": reported,
                    "open_claims": still_open,
                    "closed_claims": reported - still_open,
                    "carried_ulae": round(case / 10, 2),
                    "earned_premium": 14_000 + 3 * int(ibnr) if age == 0 else None,
                    "exposure": draw(100) if age == 0 and year != "Prior" else None,
                }
                keys = {"line": line, "accident_year": year, "valuation_year": valuation}
                rows.append(keys | {name: figures[name] for name in measures})
    return pd.DataFrame(rows)


def calendar(line="auto", years=YEARS, seed=1, **sizes):
    random = np.random.default_rng(seed)
    figures = {
        name: (size * random.uniform(0.9, 1.1, len(years))).round(2) for name, size in sizes.items()
    }
    return pd.DataFrame({**({"line": line} if line else {}), "calendar_year": years, **figures})


LOSS = ("paid_loss", "case_loss", "ibnr_loss")
DCC = ("paid_dcc", "case_dcc", "ibnr_dcc")
COUNTS = ("reported_claims", "open_claims")
TWO = ("auto", "home")

# Each is its ulae.toml and its tables.
STUDIES = {
    "everything by accident year": (
        "",
        {
            "triangles": experience(
                *LOSS, *DCC, *COUNTS, "paid_ulae", "carried_ulae", "exposure", prior=True
            )
        },
    ),
    "yearly amounts and ultimates": (
        "units = 1000\npure_ibnr_share = 0.4\n[patterns.paid]\nlatest = 2\ntail = 1.05",
        {
            "triangles": experience(
                "paid_loss_in_year",
                "paid_dcc_in_year",
                "reported_loss",
                "ultimate_loss",
                "ibnr_dcc",
            ),
            "ledger": calendar(paid_ulae=600),
        },
    ),
    "company ledger": (
        "[methods.conger_nolibos]\nweights = [0.5, 0.3, 0.2]",
        {
            "triangles": experience(*LOSS, "reported_claims", "closed_claims", lines=TWO),
            "ledger": calendar(None, paid_ulae=1200),
        },
    ),
    "allocated to lines": (
        "[allocation]\nto_line = { claims_incurred = 0.5, loss_paid = 0.5 }\n"
        "[lines.home.allocation]\ndifficulty = 1.5",
        {
            "triangles": experience(*LOSS, *COUNTS, "pure_ibnr", lines=TWO),
            "ledger": calendar(None, paid_ulae=1200, paid_loss=20000),
        },
    ),
    "one line's own ledger": (
        "estimate_ibnr = true",
        {
            "triangles": experience("paid_loss", "case_loss", lines=TWO),
            "ledger": calendar(None, paid_ulae=1200),
            "own": calendar("auto", years=[2023, 2024], seed=2, paid_ulae=500),
        },
    ),
    "company ledger over accident years": (
        "claims_made = true",
        {
            "triangles": experience(*LOSS, "paid_ulae", lines=TWO),
            "ledger": calendar(None, paid_ulae=1200),
        },
    ),
    "claims-made, with only paid and ultimate": (
        "claims_made = true",
        {
            "triangles": experience("paid_loss", "ultimate_loss"),
            "ledger": calendar(paid_ulae=600),
        },
    ),
    "loss and DCC together, with ultimates": (
        "",
        {
            "triangles": experience("paid_loss", "case_loss", "ultimate_loss").rename(
                columns=lambda name: name.replace("_loss", "_loss_and_dcc")
            ),
            "ledger": calendar(paid_ulae=600),
        },
    ),
    "a paid triangle alone, with a fitted tail": (
        '[patterns.paid]\ntail = "exponential"',
        {"triangles": experience("paid_loss", prior=True), "ledger": calendar(paid_ulae=600)},
    ),
    "paid loss and DCC together, with a share of pure IBNR": (
        "pure_ibnr_share = 0.3",
        {
            "triangles": experience("paid_loss").rename(columns={"paid_loss": "paid_loss_and_dcc"}),
            "ledger": calendar(paid_ulae=600),
        },
    ),
    "estimates beside the ledger's ultimate": (
        '[ultimates]\nmethod = "reported_bornhuetter_ferguson"',
        {
            "triangles": experience("paid_loss", "case_loss", "exposure", prior=True),
            "ledger": calendar(paid_ulae=600),
            "own": calendar(years=[2024], ultimate_loss=9000),
        },
    ),
    "estimates of loss, with DCC as it is reserved": (
        "",
        {
            "triangles": experience("paid_loss", "case_loss", "paid_dcc", "case_dcc"),
            "ledger": calendar(paid_ulae=600),
        },
    ),
    "estimates beside the ledger's case reserves": (
        "",
        {
            "triangles": experience("paid_loss", lines=TWO),
            "auto": calendar(paid_ulae=600, case_loss=2000),
            "home": calendar("home", paid_ulae=600, case_loss=20000),
        },
    ),
    "every calendar figure supplied": (
        "[methods.conger_nolibos]\nweights = [0.4, 0.3, 0.2, 0.1]",
        {
            "triangles": experience(*LOSS, *COUNTS),
            "calendar": calendar(
                **dict.fromkeys(("paid_ulae", "paid_dcc", "reported_dcc", "incurred_dcc"), 600),
                **dict.fromkeys(("paid_loss", "reported_loss", "incurred_loss"), 5000),
                **dict.fromkeys(("case_dcc", "ibnr_dcc", "carried_ulae", "shock_activity"), 700),
                **dict.fromkeys(
                    ("ultimate_reported", "ultimate_closed", "ultimate_unclosed"), 6000
                ),
                **dict.fromkeys(("current_reported_loss", "prior_reported_loss"), 2500),
                **dict.fromkeys(("current_paid_dcc", "prior_paid_dcc", "prior_paid_loss"), 300),
                **dict.fromkeys(("reported_claims", "closed_claims", "open_claims"), 1500),
                **dict.fromkeys(("reopened_claims", "single_payment_claims", "claim_staff"), 40),
                **dict.fromkeys(("ultimate_reopened", "shock_ulae"), 50),
            ).round(),
        },
    ),
    "a calendar of loss and DCC together": (
        "",
        {
            "calendar": calendar(
                paid_ulae=600,
                **{f"{stem}_loss_and_dcc": 5000 for stem in ("paid", "case", "ibnr", "reported")},
            )
        },
    ),
    "allocated by claims handled and time open": (
        '[allocation]\nto_accident_year = "claim_counts"\n'
        "to_line = { claims_opened_and_closed = 0.5, time_open = 0.5 }",
        {
            "triangles": experience(
                "paid_loss", "case_loss", "earned_premium", *COUNTS, "carried_ulae", lines=TWO
            ),
            "ledger": calendar(None, paid_ulae=1200),
            "days": calendar(days_open=200_000),
        },
    ),
    "the company's own losses": (
        "",
        {
            "reserves": pd.concat(calendar(line, case_loss=9000, ibnr_loss=4000) for line in TWO),
            "ledger": calendar(None, paid_ulae=1200, paid_loss=9000, paid_dcc=900),
        },
    ),
    "a ledger by category": (
        '[categories.fees]\nmethod = "kittel"\n[selection]\nweights = { expense_categories = 1 }',
        {
            "triangles": experience(*LOSS, *DCC),
            "ledger": pd.concat(
                calendar(None, seed=seed, paid_ulae=300).assign(category=name)
                for seed, name in enumerate(("staff", "fees"))
            ),
        },
    ),
    "calendar alone": (
        "from_inception = true",
        {
            "calendar": calendar(
                paid_ulae=600,
                paid_loss=5000,
                case_loss=9000,
                ibnr_loss=4000,
                ultimate_reported=7000,
                pure_ibnr=1500,
            )
        },
    ),
}


def number(text):
    """A figure as a statement prints it."""
    text = str(text or 0).replace(",", "")
    return -float(text.strip("()")) if text.startswith("(") else float(text)


def write_study(folder, settings, tables):
    folder.mkdir(exist_ok=True)
    (folder / "ulae.toml").write_text(settings, encoding="utf-8")
    for name, frame in tables.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return folder


def traces(results, lines=None):
    """The trace of every reserve that there is, by line and method."""
    applying = results.reserves[results.reserves.status == "ok"]
    company = applying.company.iat[0]
    segments = {line: Segment(results, company, line) for line in lines or applying.line.unique()}
    traced = next(iter(segments.values())).traced(*applying.method.unique())
    return {
        (row.line, row.method): trace_figure(segments[row.line], traced, row.method)
        for row in applying.itertuples()
        if row.line in segments
    }


def origins(results, lines=None):
    return {
        (line, method, figure.name): origin
        for (line, method), trace in traces(results, lines).items()
        for figure, origin in trace.origins.items()
    }
