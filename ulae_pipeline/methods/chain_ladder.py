"""From factors by age to each accident year's factor to ultimate."""

from ulae_pipeline.methods.core.sheet import Section
from ulae_pipeline.methods.data.triangles import OLDEST_AGE, Factors, require_development


def develop_years(years: Section, factors: Factors) -> None:
    """Adds the `ages` table, and gives the accident years their `to_ultimate`."""
    ages, summary = factors.ages, years.sheet.summary
    ages.take(indicated=factors.average, selected=factors.selected)
    ages.formula("factor", "Factor used", "first(selected, indicated)", "ratio")
    summary.take(tail=factors.tail)
    ages.take(selected_cumulative=factors.selected_to_ultimate)
    to_ultimate = "first(selected_cumulative, factor * following(cumulative, tail))"
    ages.formula("cumulative", "Factor to ultimate", to_ultimate, "ratio")

    summary.take(oldest_age=OLDEST_AGE)
    at_its_age = "tail if age > oldest_age else at(ages.cumulative, age)"
    years.formula("to_ultimate", "Factor to ultimate", at_its_age, "ratio")
    require_development(years, ages["factor"], factors.what)
