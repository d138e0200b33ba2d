"""The named line profiles and scenarios, and the ranges that a seed draws an insurer from."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ulae_pipeline.model.errors import InputError, Problem, suggest
from ulae_pipeline.simulate.assumptions import (
    Assumptions,
    Department,
    Profile,
    Reinsurance,
    Scenario,
)
from ulae_pipeline.simulate.randomness import stream

# fmt: off
PROFILES = {
    "auto_physical_damage": Profile(
        line="J", warm_up_years=11, claim_size=4_500, size_spread=0.9,
        report_lag=0.03, time_open=0.15, size_delay=0.25,
        nil_share=0.12, partial_share=0.2, reopen_share=0.04,
        defended_share=0.03, dcc_ratio=0.3, case_adequacy=0.95,
    ),
    "homeowners": Profile(
        line="A", warm_up_years=12, claim_size=12_000, size_spread=1.3,
        report_lag=0.07, time_open=0.35, size_delay=0.35,
        nil_share=0.22, partial_share=0.5, reopen_share=0.07,
        defended_share=0.06, dcc_ratio=0.3, case_adequacy=0.95,
    ),
    "auto_liability": Profile(
        line="B", warm_up_years=15, claim_size=16_000, size_spread=1.2,
        report_lag=0.15, time_open=1.0, size_delay=0.35,
        nil_share=0.25, partial_share=0.3, reopen_share=0.04,
        defended_share=0.18, dcc_ratio=0.3, case_adequacy=0.9,
    ),
    "workers_compensation": Profile(
        line="D", warm_up_years=20, claim_size=20_000, size_spread=1.5,
        report_lag=0.12, time_open=1.6, size_delay=0.55,
        nil_share=0.15, partial_share=0.9, reopen_share=0.08,
        defended_share=0.25, dcc_ratio=0.2, case_adequacy=0.9,
    ),
    "general_liability": Profile(
        line="H1", warm_up_years=20, claim_size=45_000, size_spread=1.4,
        report_lag=0.9, time_open=1.9, size_delay=0.3,
        nil_share=0.4, partial_share=0.15, reopen_share=0.05,
        defended_share=0.45, dcc_ratio=0.4, case_adequacy=0.85,
    ),
    "claims_made_liability": Profile(
        line="H2", warm_up_years=18, claim_size=70_000, size_spread=1.3,
        report_lag=0.0, time_open=2.0, size_delay=0.3,
        nil_share=0.5, partial_share=0.1, reopen_share=0.03,
        defended_share=0.65, dcc_ratio=0.4, case_adequacy=0.8,
    ),
}
# fmt: on

# For each scenario, the fields that it sets and their lowest and highest values.
_SCENARIO_RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "steady": {},
    "growth": {"growth": (0.06, 0.25), "years": (4, 10)},
    "shrinkage": {"growth": (-0.20, -0.06), "years": (4, 10)},
    "run_off": {"years": (1, 3)},
    "loss_inflation": {"extra_loss_inflation": (0.04, 0.10), "years": (3, 8)},
    "wage_inflation": {"extra_wage_inflation": (0.03, 0.08), "years": (3, 8)},
    "catastrophe": {"catastrophe": (0.4, 1.5), "event_years_ago": (0, 2)},
    "case_strengthening": {"case_strengthening": (0.15, 0.50), "event_years_ago": (0, 2)},
}
SCENARIOS = tuple(_SCENARIO_RANGES)

# Dirichlet parameters for opening, maintaining, closing, reopening and paying.
_COST_MIX = (3.5, 3.0, 1.0, 0.25, 2.25)


def draw_assumptions(
    seed: int, scenario: str = "steady", profile: str | None = None
) -> Assumptions:
    """A random insurer. A seed and profile are the same insurer under every scenario."""
    require_known("scenario", scenario, SCENARIOS)
    if profile is None:
        profile = _draw_profile(stream(seed, "profile"), scenario)
    require_known("profile", profile, PROFILES)
    rng = stream(seed, "assumptions", PROFILES[profile].line)
    return Assumptions(
        profile=_vary(PROFILES[profile], rng),
        department=_draw_department(rng),
        reinsurance=Reinsurance(retention=rng.uniform(6, 30), quota_share=rng.uniform(0, 0.3)),
        claims_per_year=round(_log_uniform(rng, 300, 2500)),
        loss_trend=rng.uniform(0.0, 0.045),
        wage_trend=rng.uniform(0.01, 0.035),
        ibnr_error=rng.uniform(0.05, 0.20),
        scenario=_draw_scenario(scenario, rng),
    )


def require_known(what: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        problem = Problem(message=f"There is no {what} {name!r}.", remedy=suggest(name, known))
        raise InputError([problem])


def _draw_profile(rng: np.random.Generator, scenario: str) -> str:
    shuffled: list[str] = [list(PROFILES)[position] for position in rng.permutation(len(PROFILES))]
    # A short-tailed line in run-off soon has nothing left to reserve for.
    return next(n for n in shuffled if scenario != "run_off" or PROFILES[n].time_open >= 1)


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def _vary(profile: Profile, rng: np.random.Generator) -> Profile:
    return replace(
        profile,
        claim_size=profile.claim_size * _log_uniform(rng, 0.5, 2.0),
        size_spread=profile.size_spread * rng.uniform(0.85, 1.1),
        report_lag=profile.report_lag * _log_uniform(rng, 0.6, 1.6),
        time_open=profile.time_open * _log_uniform(rng, 0.7, 1.4),
        size_delay=profile.size_delay * rng.uniform(0.6, 1.3),
        nil_share=profile.nil_share * rng.uniform(0.7, 1.3),
        reopen_share=profile.reopen_share * rng.uniform(0.5, 1.5),
        dcc_ratio=profile.dcc_ratio * rng.uniform(0.7, 1.3),
        case_adequacy=profile.case_adequacy * rng.uniform(0.8, 1.15),
    )


def _draw_department(rng: np.random.Generator) -> Department:
    opening, maintaining, closing, reopening, paying = rng.dirichlet(_COST_MIX).tolist()
    return Department(
        ulae_ratio=rng.uniform(0.05, 0.16),
        opening=opening,
        maintaining=maintaining,
        closing=closing,
        reopening=reopening,
        paying=paying,
        age_slope=rng.uniform(0.0, 0.3),
        size_elasticity=rng.uniform(0.0, 0.5),
        noise=rng.uniform(0.02, 0.07),
    )


def _draw_scenario(name: str, rng: np.random.Generator) -> Scenario:
    scenario = Scenario(name=name, run_off=name == "run_off")
    for key, (low, high) in _SCENARIO_RANGES[name].items():
        whole = isinstance(low, int)
        value = int(rng.integers(int(low), int(high) + 1)) if whole else rng.uniform(low, high)
        scenario = replace(scenario, **{key: value})  # type: ignore[arg-type]
    return scenario
