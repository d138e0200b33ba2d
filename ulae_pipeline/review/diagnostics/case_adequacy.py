"""A change in how strongly claims are case-reserved."""

import numpy as np

from ulae_pipeline.derive.arrays import divide, earlier, first, known, log
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import Triangles
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.review.diagnostics.reading import Diagnostic
from ulae_pipeline.review.diagnostics.series import unusual_changes

_YEARS = 3
_MATERIAL_SHIFT = 0.15
# The first is low, since a missed shift costs the DCC selection more than a false alarm does. DCC's
# own reserves jump with a single suit, so the second is high.
_DEVIATIONS = {"case_adequacy": 1.5, "dcc_case_adequacy": 6.0}
_STRONGER, _WEAKER = ("strengthened", "high", "low"), ("weakened", "low", "high")
_EFFECTS = {
    "case_adequacy": "If they were {0}, dcc_reported_development and resony are {1}, and "
    "loss_activity takes too {2} a ratio.",
    "dcc_case_adequacy": "If they were {0}, dcc_reported_development and dcc_cape_cod are {1}.",
}


def case_adequacy(basis: LossBasis) -> list[Diagnostic]:
    """Of the reserves that the ULAE ratios count, and of those for DCC alone."""
    triangle = Triangle(basis.book, basis.book[Triangles])
    case, paid = (basis.of_triangle(triangle, name) for name in ("case_{}", "paid_{}"))
    return [
        _reading(triangle, "case_adequacy", "", case, paid),
        _reading(
            triangle, "dcc_case_adequacy", " for DCC", triangle["case_dcc"], triangle["paid_dcc"]
        ),
    ]


def _reading(triangle: Triangle, name: str, kind: str, case: Floats, paid: Floats) -> Diagnostic:
    book = triangle.book
    per_claim = _level(triangle, case, triangle["open_claims"])
    per_paid = _level(triangle, case, paid)
    has_counts = known(per_claim[:, -_YEARS - 1 :].sum(axis=1))
    level = np.where(has_counts[:, None], per_claim, per_paid)
    changes, noise = unusual_changes(level - earlier(level))
    column = first(np.abs(changes[:, -_YEARS:]), -1.0).argmax(axis=1)
    change = changes[:, -_YEARS:][np.arange(book.size), column]
    shift, year = np.expm1(change), book.years[-_YEARS:][column]
    return Diagnostic(
        name,
        shift,
        (np.abs(shift) > _MATERIAL_SHIFT) & (np.abs(change) > _DEVIATIONS[name] * noise),
        lambda s: (
            f"Case reserves{kind} {'per open claim' if has_counts[s] else 'over payments'}, "
            f"age for age, moved {shift[s]:+.0%} beyond their usual change in {year[s]}."
        ),
        lambda s: _EFFECTS[name].format(*(_STRONGER if shift[s] > 0 else _WEAKER)),
        f"case reserves{kind} by accident year at four year-ends",
    )


def _level(triangle: Triangle, case: Floats, base: Floats) -> Floats:
    """The logarithm of each year-end's case reserves over what its mix of ages usually holds."""
    counted = known(case + base) & ~triangle.is_prior
    usual = divide(*triangle.totals_by_age(counted, case, base))
    expected = base * usual[triangle.segment, triangle.age - 1]
    counted &= known(expected)
    held, due = (triangle.total_by_year(np.where(counted, x, 0.0)) for x in (case, expected))
    return log(divide(held, due))
