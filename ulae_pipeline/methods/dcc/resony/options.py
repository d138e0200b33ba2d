"""What can be selected in Resony's method."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from ulae_pipeline.model.settings.scope import Averaging
from ulae_pipeline.model.settings.section import NonNegative, Share, YearKey

Quarter = Literal["q1", "q2", "q3"]


class ResonyOptions(Averaging):
    averages_by_age: ClassVar[bool] = True

    average: Literal["weighted", "simple"] = "simple"
    """Sum over sum, or the mean of the yearly ratios."""
    oldest_age: Annotated[int, Field(ge=1)] | None = None
    """The age, in years, from which created years form one open-ended group.
    Default: 5, or less if the triangle is short."""
    survival_ratios: list[NonNegative] = Field(default_factory=list)
    """Selected ratios of case reserves to those a year earlier, from 24 over 12 months on."""
    expense_ratios: list[NonNegative] = Field(default_factory=list)
    """Selected F, DCC paid over case reserves disposed of, from 12-24 months on."""
    ibnr_first_year_share: Share = 0.0
    """The share of IBNR loss that is paid within twelve months."""
    ibnr_first_year_ratios: list[NonNegative] = Field(default_factory=list)
    """DCC over loss paid on IBNR claims in those months, for past year-ends; they are averaged."""
    ibnr_factor: NonNegative | None = None
    """The selected factor on IBNR, in place of the two above."""
    quarter_end_case: dict[Quarter, dict[YearKey, float]] = Field(default_factory=dict)
    """Case reserves by created year at next year's quarter-ends, to solve that year's factor."""
