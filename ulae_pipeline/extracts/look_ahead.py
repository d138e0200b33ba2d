"""Find the questions that wait behind other questions, so that all are put at once.

The study is read again as if each question had been given its first answer, which is the likeliest.
Nothing from those readings is kept but the further questions.
"""

import tomllib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pydantic import BaseModel, ValidationError

from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.settings.reading import ReadingSettings

# Kinds of problem that compare figures, and so prove nothing once a measure or year is made up.
DISAGREEMENT = "conflicting"
_MOST_READINGS = 5
_CONDITION = "This arises if the questions before it have their first answers."


def ask_what_follows(
    report: Report, settings: ReadingSettings, read: Callable[[ReadingSettings, Report], object]
) -> None:
    latest, is_made_up = report, False
    tried: set[Answer] = set()
    for _ in range(_MOST_READINGS):
        firsts = [each.answers[0] for _, each in latest.problems if each.answers]
        firsts = [each for each in firsts if "\ncells = " not in each.lines]
        if not (firsts := [each for each in dict.fromkeys(firsts) if each not in tried]):
            return
        tried.update(firsts)
        is_made_up |= any(each.asks or "\nmeasure = " in each.lines for each in firsts)
        for answer in firsts:
            settings = _with_answer(settings, answer)
        latest = Report()
        read(settings, latest)
        report.sightings = latest.sightings | report.sightings
        for kind, each in latest.problems:
            is_idle = is_made_up and kind.startswith(DISAGREEMENT)
            if each.answers and is_idle:
                tried.add(each.answers[0])
            elif each.answers and each.answers[0] not in tried:
                report.refuse(replace(each, remedy=f"{each.remedy} {_CONDITION}"), kind)


def _with_answer(settings: ReadingSettings, answer: Answer) -> ReadingSettings:
    try:
        more = ReadingSettings.model_validate(tomllib.loads(answer.lines))
    except (ValidationError, tomllib.TOMLDecodeError):  # not a setting of the reader
        return settings
    merged: ReadingSettings = _overlaid(settings, more)
    return merged


def _overlaid(under: Any, over: Any) -> Any:
    if isinstance(under, BaseModel):
        names = over.model_fields_set
        return under.model_copy(
            update={name: _overlaid(getattr(under, name), getattr(over, name)) for name in names}
        )
    if isinstance(under, dict):
        return under | {key: _overlaid(under.get(key), value) for key, value in over.items()}
    return over
