import pytest

from ulae_pipeline.simulate import simulate_book


@pytest.fixture(scope="package")
def books():
    """A small company: a two-year line, a long-tailed line and a claims-made line."""
    lines = {
        "auto_physical_damage": "catastrophe",
        "general_liability": "case_strengthening",
        "claims_made_liability": "run_off",
    }
    return [
        simulate_book(7, scenario, profile, years=4, claims_per_year=150)
        for profile, scenario in lines.items()
    ]
