"""Every figure in the tests of this folder is synthetic, unless it comes from `real`."""

import itertools

import pandas as pd
import pytest
import xlsxwriter

from ulae_pipeline.extracts import read_extracts
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.settings.reading import ReadingSettings


class Read:
    """What was read from a study, in forms that are easy to compare."""

    def __init__(self, extracts):
        self.extracts = extracts

    def experience(self, measure, *keys):
        keys = [*keys, "accident_year", "valuation_year"]
        return _by_key(self.extracts.experience_rows, measure, keys)

    def calendar(self, measure, *keys):
        return _by_key(self.extracts.calendar_rows, measure, [*keys, "calendar_year"])

    def said(self, check, severity=None):
        findings = self.extracts.findings
        wanted = (findings["check"] == check) & (
            findings["severity"] == (severity or findings["severity"])
        )
        return " ".join(findings.loc[wanted, "message"])

    @property
    def warnings(self):
        findings = self.extracts.findings
        return list(findings.loc[findings["severity"] == "warning", "message"])


def _by_key(frame, measure, keys):
    return frame.groupby(keys)[measure].first().dropna().to_dict()


def _write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, str | bytes):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    elif isinstance(content, pd.DataFrame):
        content.to_parquet(path)
    else:
        with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
            for name, rows in content.items():
                sheet = book.add_worksheet(name)
                for at, row in enumerate(rows):
                    for column, cell in enumerate(row):
                        if isinstance(cell, tuple):
                            sheet.write_formula(at, column, cell[0], None, cell[1])
                        else:
                            sheet.write(at, column, cell)


@pytest.fixture
def read(tmp_path):
    """Read a study given as text (a CSV), a dict of sheets, a frame (Parquet) or bytes by name."""
    numbers = itertools.count()

    def read_study(content, /, **settings):
        folder = tmp_path / f"study{next(numbers)}"
        folder.mkdir()
        for name, each in (content if isinstance(content, dict) else {"t.csv": content}).items():
            _write(folder / name, each)
        return Read(read_extracts(folder, ReadingSettings.model_validate(settings)))

    return read_study


@pytest.fixture
def refused(read):
    """The problems of a study that must be refused."""

    def problems(content, /, **settings):
        with pytest.raises(InputError) as caught:
            read(content, **settings)
        return caught.value

    return problems
