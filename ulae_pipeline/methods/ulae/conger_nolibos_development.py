"""Conger and Nolibos' multiple of the ULAE paid to date."""

from ulae_pipeline.methods.core import generalized
from ulae_pipeline.methods.core.generalized import WeightedOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS
from ulae_pipeline.model.settings.resolve import PerSegment


def compute(sheet: Sheet, options: PerSegment[WeightedOptions]) -> None:
    years, summary = generalized.add_framework(sheet, options), sheet.summary
    generalized.require_inception(sheet)
    summary.formula(
        "other_base", "Work remaining on other years", "total(accident_years.base) - covered_base"
    )
    years.formula("reserve", "Reserve", "base * (inception_ratio if is_covered else ratio)")
    summary.formula(
        "reserve", "Reserve", "ulae_to_date * (ultimate / basis_to_date - 1) + ratio * other_base"
    )


CONGER_NOLIBOS_DEVELOPMENT = Method(
    name="conger_nolibos_development",
    title="Conger-Nolibos, development",
    description="ULAE paid from inception, scaled up by the share of the loss basis still to come.",
    source=generalized.SOURCE,
    inputs=generalized.INPUTS,
    options=WeightedOptions,
    compute=compute,
    inherits=CONGER_NOLIBOS,
)
