import shutil

import pytest

from tests.operation.support import OLD, publish, results_for, write_study


@pytest.fixture(scope="session")
def stored_once(tmp_path_factory):
    out = tmp_path_factory.mktemp("stored")
    publish(out, results_for(OLD))
    return out


@pytest.fixture
def out(stored_once, tmp_path):
    """An output folder that holds one run, at the old ratio."""
    return shutil.copytree(stored_once, tmp_path / "o'ut [1]")


@pytest.fixture
def study(tmp_path):
    """The study that `out` was run on."""
    return write_study(tmp_path / "study")


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setenv("ULAE_WAIT_SECONDS", "0.2")
