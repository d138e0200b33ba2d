"""One spelling for each company, line and category."""

import re
from collections import defaultdict

from ulae_pipeline.extracts.cells.text import folded
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, listed


def loose(name: str) -> str:
    """A name without its case, spacing, punctuation between words, or leading zeros."""
    plain = re.sub(r"[\s_]|[.,-](?!\d)", "", folded(name))
    return (plain.lstrip("0") or "0") if plain.isdigit() else plain or name


def rename_everywhere(
    readings: list[Reading], key: str, names: dict[str, str], why: str, report: Report
) -> None:
    names = {old: new for old, new in names.items() if old != new}
    if not names:
        return
    for reading in readings:
        if key in reading.frame:
            reading.rename(key, names)
    if key == "company":
        report.findings = [
            each._replace(company=names.get(each.company, each.company)) for each in report.findings
        ]
    pairs = listed([f"{old!r} is {new!r}" for old, new in names.items()])
    report.note("info", f"{key}_matched", f"Matched by {why}, {key} {pairs}.")


def unify_spellings(readings: list[Reading], key: str, report: Report) -> None:
    spellings: defaultdict[str, dict[str, int]] = defaultdict(dict)
    distinct_codes: set[str] = set()
    for reading in sorted(readings, key=lambda each: not each.is_statement):
        names = reading.names(key) if key in reading.frame else []
        counts = reading.frame[key].value_counts().to_dict() if len(names) > 1 else {}
        codes = [loose(name) for name in names if name.isdigit()]
        if len(set(codes)) < len(codes):
            # Excel would have dropped the zeros from all of a table's codes, not from some.
            distinct_codes |= {code for code in codes if codes.count(code) > 1}
        for name in names:
            weight = 2**60 if reading.is_statement else counts.get(name, len(reading.frame))
            spellings[loose(name)][name] = spellings[loose(name)].get(name, 0) + weight
    renamed: dict[str, str] = {}
    for plain, weights in spellings.items():
        if plain not in distinct_codes:
            renamed |= dict.fromkeys(weights, max(weights.items(), key=_preference)[0])
    rename_everywhere(readings, key, renamed, "spelling", report)


def _preference(spelling: tuple[str, int]) -> tuple[int, int]:
    """A code with its leading zeros, or else the commonest spelling."""
    name, weight = spelling
    return len(name) if name.isdigit() else 0, weight
