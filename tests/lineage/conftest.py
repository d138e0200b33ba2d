import pytest

import ulae_pipeline


@pytest.fixture(scope="session")
def demo():
    return ulae_pipeline.load_study().run()
