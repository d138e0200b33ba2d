"""Synthetic books simple enough to reserve by hand."""

import pandas as pd

from tests.support import triangle

LAST_YEAR = 2020


def book(sizes, *, line="X", opening=0.4, case=None):
    """One accident year for each size, the last in 2020.

    A year of size 1 has 100 claims, all reported in it. Half close in it and half in the next.
    It pays 600 of loss and then 400, and DCC of a tenth of that. ULAE is a tenth of loss: the
    `opening` share when claims are reported, the rest as loss is paid. `case` scales the case
    reserves of the year-ends that it names, at the expense of IBNR.
    """
    first = LAST_YEAR - len(sizes) + 1
    strength = [(case or {}).get(first + i, 1.0) for i in range(len(sizes))]

    def rows(at_first, later, scales=None):
        scales = scales or [1.0] * len(sizes)
        return [
            [size * at_first * scale] + [size * later] * (len(sizes) - i - 1)
            for i, (size, scale) in enumerate(zip(sizes, scales, strict=True))
        ]

    experience = triangle(
        first,
        paid_loss=rows(600, 1000),
        case_loss=rows(200, 0, strength),
        ibnr_loss=rows(200, 0, [2 - s for s in strength]),
        paid_dcc=rows(60, 100),
        case_dcc=rows(20, 0, strength),
        ibnr_dcc=rows(20, 0, [2 - s for s in strength]),
        carried_ulae=rows(25, 0),
        reported_claims=rows(100, 100),
        closed_claims=rows(50, 100),
    )
    paid = [600 * now + 400 * before for now, before in zip(sizes, [0, *sizes], strict=False)]
    ulae = [
        100 * opening * size + 0.1 * (1 - opening) * p for size, p in zip(sizes, paid, strict=True)
    ]
    calendar = pd.DataFrame({"calendar_year": range(first, LAST_YEAR + 1), "paid_ulae": ulae})
    return {"experience": experience.assign(line=line), "calendar": calendar.assign(line=line)}


def together(*books):
    return {name: pd.concat([b[name] for b in books]) for name in ("experience", "calendar")}


def without(tables, *columns):
    return {**tables, "experience": tables["experience"].drop(columns=list(columns))}


def selection(results, expense="ulae", line="X"):
    rows = results.reconciliation
    (row,) = rows[(rows.expense == expense) & (rows.line == line)].itertuples()
    return row


def weights(results, expense="ulae", line="X"):
    rows = results.table("selection_weights")
    rows = rows[(rows.expense == expense) & (rows.line == line)]
    return dict(zip(rows.method, rows.weight, strict=True))


# Long enough that the latest ten years are all alike.
STEADY = [1.0] * 12
GROWING = [1.2**year for year in range(8)]
