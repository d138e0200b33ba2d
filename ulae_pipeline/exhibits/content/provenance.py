"""What the figures rest on: methods, settings, files, checks and the run itself."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.api.results import Results
from ulae_pipeline.exhibits.content.company import Company, as_rows
from ulae_pipeline.exhibits.content.conclusion import line_label
from ulae_pipeline.exhibits.content.listing import Column, Listing, in_words, plural
from ulae_pipeline.exhibits.content.reporting import notes_by_line
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.derived_tables import CrossFoots, UnpaidTotals
from ulae_pipeline.model.extract_tables import Sources
from ulae_pipeline.model.keys import ALL
from ulae_pipeline.model.result_tables import Reserves, TieOuts

MOST_FILES = 200


def scope(company: Company) -> Listing:
    rows = [
        [
            line_label(company, line),
            line.basis.capitalize(),
            f"{line.facts['first_year']} to {company.record.as_of}",
            "Claims-made" if line.facts["claims_made"] else "Occurrence",
            "Yes" if totals["includes_dcc"] else "No",
            totals["pure_ibnr_source"],
            totals["unpaid"],
        ]
        for line in company.lines
        for totals in company.of(UnpaidTotals, line)
    ]
    headings = ("Line", "Basis", "Years", "Treated as", "Loss includes DCC", "Pure IBNR from")
    return Listing("Scope", [*(Column(h, "text") for h in headings), Column("Unpaid loss")], rows)


def methods_used(company: Company) -> Listing:
    rows = [
        [f"{number}. {METHODS[name].title}", METHODS[name].description, METHODS[name].source]
        for name, number in company.exhibit_numbers.items()
    ]
    columns = [Column("Exhibit", "text"), Column("Method", "text", 5), Column("Source", "text", 2)]
    return Listing("Methods used", columns, rows)


def methods_not_used(company: Company) -> Listing:
    rows = []
    for name, method in METHODS.items():
        reasons = notes_by_line(
            (line, "" if row["status"] == "ok" else row["reason"])
            for line in company.lines
            for row in company.of(Reserves, line, method=name)
        )
        rows += [[method.title, reason] for reason in reasons]
    columns = [Column("Method", "text"), Column("Why it does not apply", "text", 7)]
    return Listing("Methods that the data does not support", columns, rows)


def settings(company: Company) -> Listing:
    """The study's settings, without those for other companies and lines."""
    tables = json.loads(company.record.settings)
    own = {"companies": {company.name}, "lines": {line.code for line in company.lines}}
    for table, names in own.items():
        tables[table] = {k: v for k, v in tables.get(table, {}).items() if k in names}
    rows = list(_flattened(tables))
    columns = [Column("Setting", "text", 4), Column("Value", "text", 4)]
    notes = ["Every other setting is at its default." if rows else "All are at their defaults."]
    return Listing("Settings", columns, rows, notes)


def checks(company: Company) -> Listing:
    """Only what was counted. A check that had nothing to test is not shown as passed."""
    described = {name: rule for step in STEPS for name, rule in step.checks.items()}
    counts: dict[str, tuple[int, int]] = {}
    tests = [
        (described.get(row["check"], in_words(row["check"])), row["tested"], row["failed"])
        for row in company.rows(CrossFoots)
    ]
    for row in company.rows(TieOuts):
        by_method = any(row["tie"].startswith(name) for name in METHODS)
        what = described["tie_accident_years"] if by_method else row["tie"]
        tests.append((what, 1, not row["ties"]))
    for what, tested, failed in tests:
        before = counts.get(what, (0, 0))
        counts[what] = (before[0] + tested, before[1] + failed)
    columns = [Column("Check", "text", 6), Column("Tested", "count"), Column("Failed", "count")]
    rows = [[what, *count] for what, count in counts.items() if count[0]]
    return Listing("Checks run", columns, rows, () if rows else ["The data has no total to tie."])


def findings(company: Company, severity: str | None = None) -> Listing:
    lines_of: dict[tuple[str, str, str], list[str]] = {}
    for row in company.findings:
        if severity in (None, row["severity"]):
            what = (row["severity"], row["check"], row["message"])
            lines_of.setdefault(what, []).append("All" if row["line"] in ("", ALL) else row["line"])
    rows = [
        [f"{'Warning' if level == 'warning' else 'Note'}: {check}", ", ".join(lines), message]
        for (level, check, message), lines in lines_of.items()
    ]
    columns = [Column("Check", "text"), Column("Line", "text"), Column("Finding", "text", 6)]
    return Listing("Findings", columns, rows, () if rows else ["There are none."])


def sources(results: Results) -> Listing:
    files = results[Sources].groupby(["file", "sha256"], sort=False, as_index=False)
    found = files.agg(kind=("kind", lambda kinds: ", ".join(kinds.unique())), rows=("rows", "sum"))
    columns = [
        Column("File", "text"),
        Column("Read as", "text"),
        Column("Rows", "count"),
        Column("SHA-256", "text", 5),
    ]
    rows = [[f["file"], f["kind"], f["rows"], f["sha256"]] for f in as_rows(found[:MOST_FILES])]
    more = len(found) - len(rows)
    notes = [f"sources.csv lists these and {plural(more, 'more file')}."] if more else []
    return Listing("Data sources", columns, rows, notes)


def run_record(results: Results) -> Listing:
    record = results.record
    rows = [
        ["Study", record.study or "Given as data frames"],
        ["Valuation date", record.valuation_date],
        ["Product", f"ulae-pipeline {record.version}"],
        ["Fingerprint", record.fingerprint],
    ]
    note = "The fingerprint is a hash of the version, the year, the files and the settings."
    return Listing("The run", [Column("Item", "text"), Column("Value", "text", 7)], rows, [note])


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[list[str]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield [prefix + name, value if isinstance(value, str) else json.dumps(value)]
