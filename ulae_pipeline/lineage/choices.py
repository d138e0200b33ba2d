"""Who chose each selection, where, and why."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pydantic import BaseModel

from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.lineage.segment import Segment
from ulae_pipeline.lineage.working import Figure, MethodWorking
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.settings.scope import Category

Path = tuple[str, ...]
# A method reads these too, but they are no part of its arithmetic.
_BESIDE_THE_POINT = ("averaging", "reason", "detail_limit")


class Choice(NamedTuple):
    setting: str
    value: Any  # none where it is not set and has no fixed default
    set_at: str  # the key that the user wrote; empty for a default
    reason: str


def choices_behind(
    segment: Segment, working: MethodWorking, inputs: list[Figure], steps: set[str]
) -> list[Choice]:
    """The working's own selections; then what the user set for the steps that its data took."""
    own = (key for figure in inputs for key in _settings_of(figure))
    found = [choice for key in dict.fromkeys(own) for choice in choices_for(segment, key)]
    every_input = (Figure(item, "") for item in working.items.values() if item.kind == "input")
    shown = [f"{key}." for figure in every_input for key in _settings_of(figure)]
    for step in (step for step in STEPS if step.name in {"segments", working.method, *steps}):
        for key in step.settings:
            is_shown = any(each.startswith(f"{key}.") for each in shown)
            if not is_shown and key.rpartition(".")[2] not in _BESIDE_THE_POINT:
                found += [choice for choice in choices_for(segment, key) if choice.set_at]
    return list({choice.setting: choice for choice in found}.values())


def _settings_of(figure: Figure) -> list[str]:
    """The keys in an input's definition. Later ones are in the table of the first."""
    first, *others = figure.item.definition.split(", ")
    table = first.rpartition(".")[0]
    keys = [first, *(key if "." in key or not table else f"{table}.{key}" for key in others)]
    return [key.replace("<name>", figure.row) for key in keys]


def choices_for(segment: Segment, setting: str) -> list[Choice]:
    path = _path(setting)
    value = _in_force(segment, path)
    if isinstance(value, BaseModel):
        keys = sorted(value.model_fields_set - {"reason"})
        return [choice for key in keys for choice in choices_for(segment, f"{setting}.{key}")]
    if path[0] == "methods" and path[-1] == "weights" and value == []:
        return choices_for(segment, "opening_share")
    written = json.loads(segment.results.record.settings)
    candidates = list(_candidates(segment, path))
    for candidate in candidates:
        for layer in _layers(segment):
            table = _descend(written, (*layer, *candidate[:-1]))
            if isinstance(table, Mapping) and candidate[-1] in table:
                key = ".".join((*layer, *candidate))
                return [Choice(setting, table[candidate[-1]], key, table.get("reason", ""))]
    # What is set, and was written nowhere, has been fed by the time study.
    if candidates and segment.scope.time_study:
        study = choices_for(segment, "time_study.opening")[0]
        return [Choice(setting, value, study.set_at.removesuffix(".opening"), study.reason)]
    return [Choice(setting, segment.facts.get(setting, value), "", "")]


def _path(setting: str) -> Path:
    table, _, rest = setting.partition(".")
    # A category's name is the user's, and may have dots in it.
    return (table, *rest.rsplit(".", 1)) if table == "categories" else tuple(setting.split("."))


def _layers(segment: Segment) -> list[Path]:
    """The innermost first."""
    company, line = ("companies", segment.company), ("lines", segment.line)
    return [(*company, *line), company, line, ()]


def _candidates(segment: Segment, path: Path) -> Iterator[Path]:
    """The keys that can give a setting, if any does: one may have been replaced by its rival."""
    owner = _in_force(segment, path[:-1])
    if not isinstance(owner, BaseModel) or path[-1] not in owner.model_fields_set:
        return
    yield path
    if path[0] == "methods":
        method = METHODS[path[1]]
        while method.inherits is not None:
            method = method.inherits
            yield ("methods", method.name, *path[2:])
        yield ("averaging", *path[2:])


def _in_force(segment: Segment, path: Path) -> Any:
    match path:
        case ("methods", method, *rest):
            options = METHODS[method].options_for(segment.book).of(segment.number)
            return _descend(options, tuple(rest))
        case ("categories", name, *rest):
            return _descend(segment.scope.categories.get(name, Category()), tuple(rest))
    return _descend(segment.scope, path)


def _descend(table: Any, path: Path) -> Any:
    for key in path:
        table = table.get(key) if isinstance(table, Mapping) else getattr(table, key, None)
    return table
