"""Johnson's method: a trended cost per weighted claim."""

from typing import Literal

from pydantic import Field

from ulae_pipeline.methods.core import counts
from ulae_pipeline.methods.core.counts import CountSheet, UnitCostOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative

_SHARE_AT_START = {"start": 1.0, "average": 0.5, "end": 0.0}


class JohnsonOptions(UnitCostOptions):
    weights: list[NonNegative] = Field(default=[2.0, 1.0, 0.0], min_length=3, max_length=3)
    """The effort of a claim reported, open and closed."""
    open_at: Literal["start", "average", "end"] = "end"
    """When in the year open claims are counted."""


def compute(sheet: Sheet, options: PerSegment[JohnsonOptions]) -> None:
    work, summary = CountSheet(sheet), sheet.summary
    sheet.require(work.is_projected, counts.NEEDS_PROJECTION)
    weights = options.lists(lambda o: o.weights, 3).T
    for kind, weight in zip(("reported", "open", "closed"), weights, strict=True):
        summary.input(
            f"per_{kind}", f"Weight on a claim {kind}", weight, "{method}.weights", "number"
        )
    at_start = options.numbers(lambda o: _SHARE_AT_START[o.open_at])
    summary.input(
        "at_start", "Share of open claims counted at the start", at_start, "{method}.open_at"
    )
    for section in work.sections:
        section.formula(
            "counted_open",
            "Open, as counted",
            "open_claims + at_start * (closed_claims - reported_claims)",
            "count",
        )
        section.formula(
            "work",
            "Weighted claims",
            "per_reported * reported_claims + per_open * counted_open + per_closed * closed_claims",
            "count",
        )
    work.select_unit_cost(options)
    work.add_reserve()


JOHNSON = Method(
    name="johnson",
    title="Johnson",
    description="A trended cost per weighted claim, times the weighted claims still to be handled.",
    source="Johnson (1989).",
    inputs=counts.INPUTS,
    options=JohnsonOptions,
    compute=compute,
)
