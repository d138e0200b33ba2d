"""The published studies, run as they stand or with the authors' rounded selections taken away."""

import tomllib
from dataclasses import replace
from functools import cache

import ulae_pipeline
from tests.support import ROOT

_ROUNDED = {
    "ratio",
    "ratios",
    "cumulative_factors",
    "survival_ratios",
    "expense_ratios",
}


def folder(name):
    paper = ROOT / "data" / "papers" / name
    return paper if paper.is_dir() else ROOT / "data" / "cases" / name


@cache
def study(name):
    return ulae_pipeline.load_study(folder(name))


@cache
def printed(name):
    return study(name).run()


@cache
def unrounded(name):
    tables = tomllib.loads((folder(name) / "ulae.toml").read_text(encoding="utf-8"))
    return replace(study(name), settings_tables=_without_rounded(tables)).run()


def _without_rounded(tables):
    return {
        key: _without_rounded(value) if isinstance(value, dict) else value
        for key, value in tables.items()
        if key not in _ROUNDED
    }


def column(results, method, section, item, line=None):
    return results.working(method, line=line)[section][item].tolist()


def figure(results, method, item, line=None):
    return results.working(method, line=line)["summary"].loc[item, "value"]
