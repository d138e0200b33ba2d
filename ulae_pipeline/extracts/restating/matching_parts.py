"""Before parts of loss are added: find all of them, in one form, and the same for each measure."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.identities.contradictions import as_labelled
from ulae_pipeline.extracts.labels.measures import parse_label
from ulae_pipeline.extracts.labels.qualified import part_in, part_named
from ulae_pipeline.extracts.look_ahead import DISAGREEMENT
from ulae_pipeline.extracts.reading import Reading, Unsettled
from ulae_pipeline.extracts.report import Report, listed, together
from ulae_pipeline.extracts.restating.movements import running_totals
from ulae_pipeline.extracts.restating.spares import agrees
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.extract_tables import ExperienceRows
from ulae_pipeline.model.settings.reading import IGNORE

Member = tuple[Reading, str, Unsettled]
# For a part that was added up over the years: its column of movements, and the tables with it.
Accumulated = dict[tuple[Reading, str], tuple[str, list[Reading]]]


def parts_by_measure(readings: list[Reading]) -> list[list[Member]]:
    groups: defaultdict[object, list[Member]] = defaultdict(list)
    for reading in readings:
        for column, each in reading.unsettled.items():
            if each.part:
                groups[reading.schema, each.names].append((reading, column, each))
    return list(groups.values())


def join_mapped_parts(readings: list[Reading], report: Report) -> None:
    """A column that the user maps to a measure, beside parts of it, is their total or one more."""
    for reading in readings:
        for members in parts_by_measure([reading]):
            name = members[0][2].names[0]
            if name in reading.frame and reading.options.mapped(reading.headers[name]):
                _join(reading, name, members, report)


def _join(reading: Reading, name: str, members: list[Member], report: Report) -> None:
    header, own = reading.headers[name], reading.options.own
    sums = reading.frame[[column for _, column, _ in members]].sum(axis=1, min_count=1).to_numpy()
    stated = reading.frame[name].to_numpy()
    both = ~np.isnan(sums - stated)
    is_off = ~agrees(sums[both], stated[both], 2 * reading.units)
    is_named_total = bool({"total", "tot", "all"} & set(words(header).split()))
    part = part_in(header)
    if is_named_total or (not part and both.any() and is_off.mean() < 0.5):
        return
    if part or own.repeated_columns:
        # The word "claim" in a column's name would make it a count.
        part = part or words(header).replace("claim", "clm")
        joined = Unsettled(names=(name,), text=header, part=part)
        if joined.column not in reading.frame:
            reading.unsettled.pop(name, None)
            reading.rename_column(name, joined.column)
            reading.expect(joined)
        return
    label = parse_label(header)
    is_named_like_a_part = label.state is not None and label.has_other_words
    is_too_small = np.abs(stated[both]).sum() < np.abs(sums[both]).sum()
    if is_off.any() and (is_named_like_a_part or is_too_small) and not own.as_labelled:
        texts = listed([repr(each.text) for *_, each in members])
        problem = reading.where.problem(
            f"{header!r} is mapped to {name}, and may be all of it or a part beside {texts}.",
            "Say which.",
            answers=[
                reading.where.answer("It is one more part.", 'repeated_columns = "add"'),
                replace(as_labelled(reading), meaning="It is the total."),
            ],
        )
        report.refuse(problem, f"{DISAGREEMENT} parts")


def accumulate_odd_parts(readings: list[Reading], report: Report) -> Accumulated:
    """A part that is given only year by year, where other parts are given to date."""
    groups = parts_by_measure([each for each in readings if each.schema is ExperienceRows])
    accumulated: Accumulated = {}
    by_names = {members[0][2].names: members for members in groups}
    for names, members in by_names.items():
        to_date = tuple(name.removesuffix("_in_year") for name in names)
        moving: defaultdict[str, list[Reading]] = defaultdict(list)
        for reading, column, each in members if to_date != names else []:
            beside = _parts_of_lines(by_names.get(to_date, []), set(reading.names("line")))
            if beside and each.part not in beside:
                moving[column].append(reading)
        for column, tables in moving.items():
            for reading, totals in zip(tables, running_totals(tables, column), strict=True):
                part = replace(reading.unsettled[column], names=to_date)
                movements = reading.frame[column]
                reading.work_out(part.column, totals, instead_of=column)
                reading.expect(part)
                # They stay until the sum has cited them.
                reading.frame[column] = movements
                accumulated[reading, part.column] = column, tables
                message = f"{reading.where}: {part.text!r} was added up over the years."
                report.note("info", "read_as", message)
    return accumulated


def require_same_parts(groups: list[list[Member]], readings: list[Reading], report: Report) -> None:
    """Reported indemnity and medical, less paid indemnity, is no case reserve."""
    used = [found for members in groups if (found := _standing_for_loss(members, readings))]
    for members in used:
        asked: set[Reading] = set()
        for reading, _, each in members:
            lines = set(reading.names("line"))
            own = _parts_of_lines(members, lines)
            others = set().union(*(_parts_of_lines(other, lines) for other in used))
            # Parts under the user's own names cannot be matched across measures.
            lacking = sorted(filter(part_named, others - own))
            if not lacking or not all(map(part_named, own)) or reading in asked:
                continue
            asked.add(reading)
            message = (
                f"{each.names[0]} has no part for {listed(lacking)}, though other measures have."
            )
            if reading.options.own.as_labelled or lacking == ["other"]:
                report.note("warning", "read_as", f"{reading.where}: {message}")
                continue
            answers = [
                replace(as_labelled(reading), meaning="What is given is all of it."),
                _without(reading, members),
            ]
            remedy = "Add what is missing, or say that nothing is."
            problem = reading.where.problem(message, remedy, answers=answers)
            report.refuse(problem, f"{DISAGREEMENT} parts")


def _without(reading: Reading, members: list[Member]) -> Answer:
    meaning = "Do without this measure."
    own = (column for other, column, _ in members if other is reading)
    return together(meaning, (reading.calling(column, IGNORE, meaning) for column in own))


def _standing_for_loss(members: list[Member], readings: list[Reading]) -> list[Member]:
    """Not those whose total is given too, nor a lone part that will be passed over."""
    name = members[0][2].names[0]
    is_alone = len({each.part for *_, each in members}) == 1
    stating = [each for each in readings if name in each.frame]
    return [
        (reading, column, each)
        for reading, column, each in members
        if "loss" in name
        and not (is_alone and each.is_spare)
        and not any(
            other.schema is reading.schema and set(other.names("line")) & set(reading.names("line"))
            for other in stating
        )
    ]


def _parts_of_lines(members: list[Member], lines: set[str]) -> set[str]:
    return {each.part for reading, _, each in members if lines & set(reading.names("line"))}
