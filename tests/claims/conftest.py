"""Every claim in this folder's tests is synthetic, unless it comes from `real`."""

import itertools
import tomllib
from textwrap import dedent

import pytest
import xlsxwriter

from ulae_pipeline import load_study
from ulae_pipeline.model.errors import InputError


class Loaded:
    def __init__(self, study):
        self.study, self.extracts = study, study.extracts

    def cells(self, measure, origin="accident", line=None):
        """By year of origin and valuation, without the zeros."""
        rows = self.extracts.experience_rows
        rows = rows[(rows.origin == origin) & (rows.line == (line or rows.line))]
        if measure not in rows:
            return {}
        sums = rows.groupby(["accident_year", "valuation_year"])[measure].sum()
        return sums[sums != 0].to_dict()

    def to_date(self, measure, line=None):
        totals = {}
        for (_, year), value in self.cells(measure, line=line).items():
            totals[year] = totals.get(year, 0) + value
        return totals

    def flows(self, measure):
        rows = self.extracts.calendar_rows
        return rows.groupby("calendar_year")[measure].sum(min_count=1).dropna().to_dict()

    def said(self, check, severity="warning"):
        found = self.extracts.findings
        return " ".join(found.message[(found.check == check) & (found.severity == severity)])

    @property
    def warned(self):
        found = self.extracts.findings
        return set(found.check[found.severity == "warning"])


@pytest.fixture
def write(tmp_path):
    """A study folder from CSV text, or from a dict of sheets, by file name."""
    numbers = itertools.count()

    def folder_of(content):
        folder = tmp_path / f"study{next(numbers)}"
        folder.mkdir()
        for name, each in (content if isinstance(content, dict) else {"c.csv": content}).items():
            if isinstance(each, str):
                (folder / name).write_text(dedent(each).lstrip("\n"), encoding="utf-8")
                continue
            with xlsxwriter.Workbook(folder / name, {"default_date_format": "m/d/yy"}) as book:
                for title, rows in each.items():
                    sheet = book.add_worksheet(title)
                    for at, row in enumerate(rows):
                        sheet.write_row(at, 0, row)
        return folder

    return folder_of


@pytest.fixture
def load(write):
    return lambda content, /, **settings: Loaded(load_study(write(content), settings))


@pytest.fixture
def refused(load):
    def message(content, /, **settings):
        with pytest.raises(InputError) as caught:
            load(content, **settings)
        return str(caught.value)

    return message


def with_answer(settings, answer):
    def merged(old, new):
        both = {k: merged(old[k], v) for k, v in new.items() if isinstance(old.get(k), dict)}
        return old | new | both

    return merged(settings, tomllib.loads(answer.lines))


@pytest.fixture
def asked(load):
    def problems(content, /, **settings):
        with pytest.raises(InputError) as caught:
            load(content, **settings)
        return caught.value.problems

    return problems


@pytest.fixture
def follow(load, asked):
    """The study under each answer to its one question, in the order offered."""

    def studies(content, /, **settings):
        (problem,) = asked(content, **settings)
        return [load(content, **with_answer(settings, answer)) for answer in problem.answers]

    return studies
