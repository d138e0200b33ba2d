"""Conger and Nolibos' expected ultimate ULAE, less what has been paid."""

from ulae_pipeline.derive.arrays import divide
from ulae_pipeline.methods.core import generalized
from ulae_pipeline.methods.core.generalized import WeightedOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS
from ulae_pipeline.model.settings.resolve import PerSegment

# The form charges the whole gap between the two ratios, over every past year, to the reserve.
_RATIOS_AGREE = 0.15


def compute(sheet: Sheet, options: PerSegment[WeightedOptions]) -> None:
    years, summary = generalized.add_framework(sheet, options), sheet.summary
    generalized.require_inception(sheet)
    summary.formula(
        "expected_unpaid", "Expected ultimate less paid", "ratio * ultimate - ulae_to_date"
    )
    summary.formula(
        "other_base", "Work remaining on other years", "total(accident_years.base) - covered_base"
    )
    years.formula(
        "reserve",
        "Reserve",
        "expected_unpaid * base / covered_base if is_covered else ratio * base",
    )
    summary.formula("reserve", "Reserve", "expected_unpaid + ratio * other_base")
    ratio, so_far = summary["ratio"], summary["inception_ratio"]
    sheet.flag(
        abs(divide(ratio, so_far) - 1) > _RATIOS_AGREE,
        "info",
        "ratio_against_inception",
        lambda s: (
            f"The Conger-Nolibos ratio is {ratio[s]:.3f}, against {so_far[s]:.3f} from "
            "inception. conger_nolibos_expected puts that gap on every past year, so it is extreme."
        ),
    )


CONGER_NOLIBOS_EXPECTED = Method(
    name="conger_nolibos_expected",
    title="Conger-Nolibos, expected",
    description="The ratio times ultimate loss, less the ULAE paid from inception.",
    source=generalized.SOURCE,
    inputs=generalized.INPUTS,
    options=WeightedOptions,
    compute=compute,
    inherits=CONGER_NOLIBOS,
)
