"""A study's settings: read, checked against the methods, and checked against the data."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.errors import Problem
from ulae_pipeline.model.file_names import SETTINGS_FILE
from ulae_pipeline.model.settings.parse import parse_settings, read_settings_file, unknown_name
from ulae_pipeline.model.settings.resolve import overlay
from ulae_pipeline.model.settings.study import Settings


def settings_path(study: Path) -> Path:
    """A study that is one file takes the settings in its folder."""
    return (study if study.is_dir() else study.parent) / SETTINGS_FILE


def settings_tables(study: Path, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    return overlay(read_settings_file(settings_path(study)), overrides or {})


def check_settings(tables: Mapping[str, Any]) -> Settings:
    return parse_settings(
        tables,
        {name: method.options for name, method in METHODS.items()},
        {name: method.expense for name, method in METHODS.items()},
    )


def unmatched_settings(
    settings: Settings, segments: set[tuple[str, str]], categories: set[str]
) -> Iterator[Problem]:
    """A selection for a line that is not there would otherwise be lost without a word."""
    for path, scope in settings.scopes():
        names = dict(zip(path[::2], path[1::2], strict=True))
        in_company = {pair for pair in segments if pair[0] == names.get("companies", pair[0])}
        covered = {pair for pair in in_company if pair[1] == names.get("lines", pair[1])}
        if path[-2:-1] == ("companies",) and not in_company:
            yield unknown_name(
                path, "No company in the data has this name.", {c for c, _ in segments}
            )
        elif in_company and not covered:
            yield unknown_name(
                path, "No line in the data has this name.", {line for _, line in in_company}
            )
        for name in sorted(scope.categories.keys() - categories):
            message = "No category in the ledger has this name."
            yield unknown_name(
                (*path, "categories", name), message, categories or ["a ledger's categories"]
            )
        for table in ("selection", "dcc_selection"):
            if getattr(scope, table).amount is not None and len(covered) > 1:
                yield Problem(
                    file=SETTINGS_FILE,
                    key=".".join((*path, table, "amount")),
                    message=f"This amount would be selected for each of {len(covered)} segments.",
                    remedy=f"Put it under [lines.X.{table}] or [companies.C.lines.X.{table}].",
                )
