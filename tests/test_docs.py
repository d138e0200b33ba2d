"""The manual's commands, settings and code run, and it covers what the product has."""

import re
import shlex
import tomllib
from pathlib import Path
from typing import get_args

import pytest
import typer
from pydantic import BaseModel

import ulae_pipeline
from tests.support import ROOT, read_result, ulae
from ulae_pipeline.api.settings import check_settings
from ulae_pipeline.cli.main import app
from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.core.outcome import run_method
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.result_tables import Reserves
from ulae_pipeline.model.settings.study import Settings

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
}
MANUAL = "\n".join(PAGES.values())


def blocks(text):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text)


def examples(language):
    return [
        pytest.param(code, id=page)
        for page, text in PAGES.items()
        for kind, code in blocks(text)
        if kind == language
    ]


def test_the_first_year_end_as_it_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, printed = PAGES["docs/first-year-end.md"], ""
    for kind, code in blocks(page):
        if kind == "sh":
            for command in code.splitlines():
                finished = ulae(*shlex.split(command)[1:])
                assert finished.status == 0, finished.err
                printed = finished.out if "explain" in command else printed
        else:
            name = {"csv": "ledger.csv", "toml": "ulae.toml"}[kind]
            with Path("study", name).open("a", encoding="utf-8") as file:
                file.write(code)
    selected = read_result("results", 2025, "reconciliation").selected[0]
    assert selected == pytest.approx(1.5 / 15.5 * 7_200_000)
    assert f"{selected:,.0f}" in page
    assert "ledger.csv" in printed


@pytest.mark.parametrize("code", examples("toml"))
def test_settings_examples_are_valid(code):
    assert check_settings(tomllib.loads(code)).model_fields_set


@pytest.mark.parametrize("code", examples("python"))
def test_python_examples_run(code, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(code, names)
    if "ON_CASE" in names:
        results = ulae_pipeline.load_study(ROOT / "data" / "papers" / "bill").run()
        output = run_method(names["ON_CASE"], Book(1981, results.settings, results.outputs))
        assert output.tables[Reserves].reserve[0] == pytest.approx(100)
    elif "print(" in code:
        assert "H1" in capsys.readouterr().out
    elif "write_reports" in code:
        assert {path.suffix for path in tmp_path.rglob("*.*")} == {".html", ".xlsx"}
    elif "dg.asset" in code:  # tests/operation runs it
        assert "journal_entry" in {key.path[0] for key in names["defs"].resolve_all_asset_keys()}
    elif "simulate_book" in code:
        assert names["unpaid_ulae"] > 0
    else:
        assert "assert" in code


def test_every_command_shown_has_the_options_shown():
    commands = typer.main.get_command(app).commands
    shown = re.findall(r"(?m)(?:^ *|`)ulae ([a-z]+)([^`\n]*)", MANUAL)
    assert {name for name, _ in shown} == set(commands)
    for name, rest in shown:
        options = {flag for parameter in commands[name].params for flag in parameter.opts}
        assert set(re.findall(r"--[a-z-]+", rest)) <= options, f"ulae {name}{rest}"


def keys_of(annotation, seen):
    if (
        isinstance(annotation, type)
        and issubclass(annotation, BaseModel)
        and annotation not in seen
    ):
        seen.add(annotation)
        for name, field in annotation.model_fields.items():
            yield name
            yield from keys_of(field.annotation, seen)
    for member in get_args(annotation):
        yield from keys_of(member, seen)


def test_every_method_and_setting_is_documented():
    models, seen = [Settings, *(method.options for method in METHODS.values())], set()
    keys = {key for model in models for key in keys_of(model, seen)}
    assert [key for key in sorted(keys) if not re.search(rf"[`\[.]{key}[`\].]", MANUAL)] == []
    assert [name for name in METHODS if f"`{name}`" not in PAGES["docs/methods.md"]] == []
    assert f"{len(METHODS)} of them" in PAGES["README.md"]


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    broken = []
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", PAGES[page]):
        path = (ROOT / page).parent / target if target else ROOT / page
        if not path.exists():
            broken.append(target)
        elif anchor:
            headings = re.findall(r"(?m)^#+ (.+)", path.read_text(encoding="utf-8"))
            if anchor not in [
                re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings
            ]:
                broken.append(f"{target}#{anchor}")
    assert broken == []


def test_ci_runs_the_readmes_test_command():
    (command,) = (code for _, code in blocks(PAGES["README.md"]) if "pytest" in code)
    script = (ROOT / ".ci" / "run").read_text(encoding="utf-8")
    assert all(part.strip() in script for part in command.split("&&"))
