import shutil

import pytest

from tests.operation.support import OLD, YEAR, publish, results_for, write_study
from ulae_pipeline import load_study


@pytest.fixture(scope="session")
def stored_once(tmp_path_factory):
    out = tmp_path_factory.mktemp("stored")
    study = load_study(write_study(tmp_path_factory.mktemp("stored_study") / "study"))
    publish(out, results_for(OLD), versions=study.versions(YEAR).of_whole_run)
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
