"""The lines of `ulae diff`."""

from ulae_pipeline.lineage.diff import inputs, reserves
from ulae_pipeline.lineage.diff.saved_run import SavedRun
from ulae_pipeline.lineage.layout import indented

_MOST_LINES = 12


def differences(before: SavedRun, after: SavedRun, in_full: bool = False) -> list[str]:
    most = None if in_full else _MOST_LINES
    has_records = bool(before.record and after.record)
    causes = {
        "Input files": _cut(inputs.changed_files(before, after), most),
        "Settings": inputs.changed_settings(before, after) if has_records else [],
        "Run": inputs.changed_facts(before, after) if has_records else [],
    }
    effects = {
        "Selected reserves": reserves.moved_reserves(before, after, "selected", most),
        "Selections": _cut(reserves.changed_selections(before, after), most),
        "Carried reserves": reserves.moved_reserves(before, after, "carried", most),
        "Methods' reserves": reserves.moved_methods(before, after, most),
        "Segments": _cut(reserves.changed_segments(before, after), most),
        "Methods that came or went": _cut(reserves.methods_come_and_gone(before, after), most),
    }
    lines = [
        f"Before: {before.as_of}, in {before.folder}",
        f"After:  {after.as_of}, in {after.folder}",
    ]
    for run in (before, after):
        lines += [f"Warning: {run.folder / name} was edited after its run." for name in run.edited]
        if not run.record:
            lines.append(f"{run.folder} has no record, so settings and versions are not compared.")
    for title, part in (causes | effects).items():
        lines += ["", title, *indented(part)] if part else []
    same_year = before.as_of == after.as_of
    closing = _closing(any(causes.values()), any(effects.values()), has_records, same_year)
    return [*lines, "", closing] if closing else lines


def _closing(has_cause: bool, has_effect: bool, has_records: bool, same_year: bool) -> str:
    if has_cause:
        return "" if has_effect else "No reserve changed."
    same = "input files, settings and version" if has_records else "input files"
    if has_effect:
        return f"The {same} are the same{'.' if same_year else '; the year-end differs.'}"
    if same_year and has_records:
        return f"Nothing changed: the {same} are the same, and so is every reserve."
    return f"No reserve changed, and the {same} are the same."


def _cut(lines: list[str], most: int | None) -> list[str]:
    if most is None or len(lines) <= most:
        return lines
    return [*lines[:most], f"and {len(lines) - most:,} more; --all lists them"]
