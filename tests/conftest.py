import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ulae_pipeline.defs.kept_engines import prepare_engines

# As `ulae run` does before it imports Dagster. Here the test modules import it first.
prepare_engines()

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=10,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real():
    """Public filings and claim files, which are kept outside the repository."""
    folder = ROOT.parent / "shared" / "real"
    if not folder.is_dir():
        if os.environ.get("CI") and folder.parent.is_dir():
            pytest.fail("../shared has no real/ folder, and CI must not skip these tests")
        pytest.skip("../shared/real is absent; it holds public data that is not in the repository")
    return folder


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time that they were made, and every worker must see the same ids."""
    return argname if isinstance(val, bytes) else None
