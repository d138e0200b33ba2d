import pytest

import ulae_pipeline

# The demo's default selection may move with its diagnostics; these tests hold it still.
WEIGHTS = {"conger_nolibos": 0.6, "paid_to_paid": 0.4}
# Fitted shares start from the opening share, and a workbook does not fit them again.
FIXED_EFFORT = {"methods": {"claim_effort": {"shares": [0.3, 0.3, 0.1, 0.3]}}}
SELECTED = {
    "selection": {"weights": WEIGHTS},
    "dcc_selection": {"weights": {"dcc_ratio": 1.0}},
    "discount": {"rate": 0.04},
    "lines": {"D": FIXED_EFFORT},
}


@pytest.fixture(scope="session")
def demo_study():
    return ulae_pipeline.load_study(settings=SELECTED)


@pytest.fixture(scope="session")
def demo_results(demo_study):
    """With a selected ratio on H2, for a test to clear."""
    on_h2 = {"methods": {"paid_to_paid": {"ratio": 0.3}}}
    return demo_study.with_settings({"lines": {"H2": on_h2}}).run()
