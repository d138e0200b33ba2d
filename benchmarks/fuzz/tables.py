"""One small synthetic table of each kind that the product reads, and settings to go with them."""

from datetime import date

from tests.extracts.printed_synthetic import NAME, PART_1_BLOCKS, Table, label_text, statement

Rows = list[list[object]]

_YEARS = range(2021, 2025)
_PAID, _REPORTED = (0.35, 0.65, 0.85, 0.95), (0.7, 0.9, 0.97, 1.0)
_CELLS = [(year, age) for year in _YEARS for age in range(2025 - year)]
_CLAIMS = [(f"C{year}-{n}", year, n) for year in _YEARS for n in (1, 2, 3)]

SETTINGS = """\
# Synthetic selections, révisées.
opening_share = 0.4
units = 1

[methods.paid_to_paid]
ratio = 0.12
reason = "Selon l'étude des coûts."

[selection]
weights = { paid_to_paid = 0.5, kittel = 0.5 }

[time_study]
opening = 0.4
maintaining = 0.5
closing = 0.1

[lines.Auto.patterns.paid]
tail = 1.05

[files."ledger.csv"]
decimal = "."
delimiter = ","
encoding = "utf-8"

[files."ledger.csv".columns]
"Paid ULAE" = "paid_ulae"
"""


def _loss(year: int, share: float) -> float:
    return round((20_000 + 1_500.5 * (year - 2021)) * share, 2)


def ledger() -> Rows:
    head = ["Company", "Line", "Calendar Year", "Paid ULAE", "Paid Loss", "Case Reserves", "IBNR"]
    shares = (0.11, 0.9, 0.7, 0.45)
    return [head, *(["Société A", "Auto", y, *(_loss(y, x) for x in shares)] for y in _YEARS)]


def experience() -> Rows:
    head = ["Line", "Accident Year", "Valuation Date", "Paid Loss", "Reported Loss", "Open Claims"]
    return [
        head,
        *(
            ["Auto", y, date(y + k, 12, 31), _loss(y, _PAID[k]), _loss(y, _REPORTED[k]), 40 - 9 * k]
            for y, k in _CELLS
        ),
    ]


def triangle() -> Rows:
    rows = [[y, *(_loss(y, _PAID[k]) if y + k < 2025 else "" for k in range(4))] for y in _YEARS]
    return [["Cumulative Paid Loss"], ["Accident Year", 12, 24, 36, 48], *rows]


def cas_layout() -> Rows:
    head = "GRCODE GRNAME AccidentYear DevelopmentYear DevelopmentLag IncurLoss_B CumPaidLoss_B"
    rest = " BulkLoss_B EarnedPremDIR_B EarnedPremCeded_B EarnedPremNet_B Single"
    return [
        [*(head + rest).split()],
        *(
            [
                *(123, "Synthetic Grp", y, y + k, k + 1),
                *(round(_loss(y, x)) for x in (1, _PAID[k], 1 - _REPORTED[k], 1.5, 0.25, 1.25)),
                0,
            ]
            for y, k in _CELLS
        ),
    ]


def loss_runs() -> Rows:
    head = ["Valuation Date", "Claim Number", "Loss Date", "Report Date", "Close Date", "Status"]
    rows: Rows = [[*head, "Paid Loss", "Case Reserve"]]
    for claim, year, n in _CLAIMS:
        for valued in range(year, 2025):
            is_closed = valued >= year + n - 1
            rows.append(
                [
                    *(date(valued, 12, 31), claim, date(year, n, 14), date(year, n + 2, 20)),
                    *((date(year + n - 1, 11, 25), "Closed") if is_closed else ("", "Open")),
                    *((2400.5 * n, 0) if is_closed else (600.25 * (valued - year + 1), 1500)),
                ]
            )
    return rows


def transactions() -> Rows:
    rows: Rows = [["Claim Number", "Loss Date", "Transaction Date", "Transaction Type", "Amount"]]
    for claim, year, n in _CLAIMS:
        life = [
            (date(year, 6, 15), "Open", ""),
            (date(year, 6, 16), "Indemnity Reserve", 2500.5),
            (date(year + n - 1, 12, 31), "Indemnity Payment", 1200.25 * n),
            (date(year + n - 1, 12, 31), "Indemnity Reserve", -2500.5),
            (date(year + n - 1, 12, 31), "Close", ""),
        ]
        rows += [[claim, date(year, n, 14), *step] for step in life if step[0].year < 2025]
    return rows


def filed_tables() -> list[Table]:
    return [table for table in statement(("B",), 2024, none=()) if table.part in "1234"]


def statement_cells() -> Rows:
    return [
        ["naic_code", "statement_year", "part", "line", "row", "column", "value"],
        *(
            ["01234", 2024, table.part, table.line, label_text(label), column, value]
            for table in filed_tables()
            for label, row in table.rows.items()
            for column, value in row.items()
        ),
    ]


def exhibit_lines() -> Rows:
    lines = [("Liabilities", "1", 1, 9000), ("Liabilities", "3", 1, 2500)]
    lines += [("UI Part 3", "1.4", 1, 1000), ("UI Part 3", "25", 1, 1400)]
    lines += [("UI Part 3", "26", 1, 2500), ("UI Part 3", "30", 1, 1300)]
    head = ["naic_code", "statement_year", "exhibit", "line", "column", "value"]
    return [head, *(["01234", 2024, *line] for line in lines)]


def printed_schedule_p() -> Rows:
    rows: Rows = []
    for table in filed_tables():
        rows += [[f"ANNUAL STATEMENT FOR THE YEAR 2024 OF THE {NAME}"], [*table.titles]]
        for columns in PART_1_BLOCKS if table.part == "1" else [table.columns]:
            rows += [["", *columns], ["", *(range(2015, 2025) if table.part != "1" else ["Net"])]]
            for number, (label, row) in enumerate(table.rows.items(), start=1):
                rows.append([f"{number}. {label_text(label)}", *(row.get(k, "") for k in columns)])
            rows.append([])
    return rows


TABLES = {
    make.__name__: make
    for make in (
        ledger,
        experience,
        triangle,
        cas_layout,
        loss_runs,
        transactions,
        statement_cells,
        exhibit_lines,
        printed_schedule_p,
    )
}
