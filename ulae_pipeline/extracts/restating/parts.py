"""Loss in parts that add up, such as indemnity and medical, in one table or in several."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.identities.contradictions import as_labelled, in_units
from ulae_pipeline.extracts.look_ahead import DISAGREEMENT
from ulae_pipeline.extracts.merge.segment_answers import naming
from ulae_pipeline.extracts.reading import Reading, Unsettled
from ulae_pipeline.extracts.repeats import KEYS, key_text
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.extracts.restating.matching_parts import (
    Accumulated,
    Member,
    accumulate_odd_parts,
    join_mapped_parts,
    parts_by_measure,
    require_same_parts,
)
from ulae_pipeline.extracts.restating.spares import agrees, given_elsewhere, note_differences
from ulae_pipeline.model.keys import Floats

_MAIN_PARTS = ("indemnity", "medical", "bi", "pd")
_MOST_TIMES = 150
_SEGMENT = ["company", "line"]


def add_parts(readings: list[Reading], report: Report) -> None:
    join_mapped_parts(readings, report)
    accumulated = accumulate_odd_parts(readings, report)
    groups = parts_by_measure(readings)
    require_same_parts(groups, readings, report)
    for members in groups:
        if len({each.part for *_, each in members}) > 1:
            _require_like_sizes(members, report)
            _add(members, readings, accumulated, report)
        else:
            for member in members:
                _take_alone(*member, report)
    for (reading, _), (movements, _) in accumulated.items():
        reading.drop_column(movements)


def _take_alone(reading: Reading, column: str, each: Unsettled, report: Report) -> None:
    """Indemnity alone is a name for loss. A column of medical alone is not."""
    whole = replace(each, part="")
    if each.is_spare or whole.column in reading.frame:
        reading.drop_column(column)
        del reading.headers[column]
        message = (
            f"{reading.where}: {each.text!r} was not used, being only a part. If it is all of "
            f"the loss, set {reading.where.mapping(each.text, each.names[0])}."
        )
        report.note("warning", "column_not_used", message)
        return
    del reading.unsettled[column]
    reading.rename_column(column, whole.column)
    reading.expect(whole)
    if each.part == "medical":
        message = f"{reading.where} is of medical alone, which is taken as all of its loss."
        report.note("warning", "read_as", message)


def _require_like_sizes(members: list[Member], report: Report) -> None:
    """Once they are added, a part in thousands could no longer be told from a small one."""
    sizes = {
        (r, column): r.frame[column].abs().max()
        for r, column, each in members
        if each.part in _MAIN_PARTS
    }
    if not (sizes := {column: size for column, size in sizes.items() if size > 0}):
        return
    small, big = (pick(sizes, key=sizes.__getitem__) for pick in (min, max))
    (reading, column), times = small, sizes[big] / sizes[small]
    own, header = reading.options.own, reading.headers[column]
    is_same_book = set(reading.names("line")) & set(big[0].names("line"))
    if (
        times > _MOST_TIMES
        and is_same_book
        and not (own.as_labelled or reading.options.units_of(header))
    ):
        problem = reading.where.problem(
            f"{header!r} is about 1/{times:,.0f} of {big[0].headers[big[1]]!r}, as if in thousands "
            "beside dollars.",
            "Say what their units are.",
            answers=[in_units(small, big, "thousands"), as_labelled(reading)],
        )
        report.refuse(problem, f"{DISAGREEMENT} units")


def _add(
    members: list[Member], readings: list[Reading], accumulated: Accumulated, report: Report
) -> None:
    """Each sum goes on the row of its first part."""
    keys = KEYS[members[0][0].schema]
    cells = pd.concat(
        reading.frame[keys].assign(
            figure=reading.frame[column], part=each.part, member=at, row=np.arange(reading.size)
        )
        for at, (reading, column, each) in enumerate(members)
    )
    cells = cells.dropna(subset="figure").drop_duplicates([*keys, "part", "figure"])
    cells = cells.reset_index(drop=True)
    if (is_twice := cells.duplicated([*keys, "part"])).any():
        at = int(is_twice.argmax())
        reading, _, each = members[cells["member"][at]]
        message = f"For {key_text(cells, keys, at)}, {each.text!r} conflicts with another table."
        answers = naming("line", reading, readings)
        report.refuse(reading.where.problem(message, "Remove one.", answers=answers), DISAGREEMENT)
        cells = cells[~is_twice]
    by_key = cells.groupby(keys)
    is_whole = by_key["part"].transform("size") == cells.groupby(_SEGMENT)["part"].transform(
        "nunique"
    )
    cells = cells.assign(
        total=by_key["figure"].transform("sum"),
        holder=by_key["member"].transform("first"),
        holder_row=by_key["row"].transform("first"),
    )
    texts = listed(list(dict.fromkeys(repr(each.text) for *_, each in members)))
    whole = replace(members[0][2], part="", is_spare=False)
    if not is_whole.all():
        message = (
            f"{members[0][0].where}: {whole.names[0]} is missing where one of {texts} is, as for "
            f"{key_text(cells, keys, int((~is_whole).argmax()))}. Write 0 for a part that is nil."
        )
        report.note("warning", "marked_missing", message)
    stating = [each for each in readings if whole.column in each.measures]
    sums = {
        reading: _sums(
            reading, whole.column, members, cells[is_whole], stating, accumulated, report
        )
        for reading in dict.fromkeys(reading for reading, *_ in members)
    }
    for reading, column, each in members:
        figures = sums.pop(reading, None)
        if figures is None or np.isnan(figures).all():
            reading.drop_column(column)
        elif whole.column in reading.frame:
            reading.drop_column(column)
            reading.frame[whole.column] = reading.frame[whole.column].fillna(pd.Series(figures))
        else:
            reading.work_out(whole.column, figures, instead_of=column)
            own = tuple(other.text for r, _, other in members if r is reading)
            reading.expect(replace(whole, text=each.text, other_parts=own[1:]))
            message = f"{reading.where}: {texts} are parts of one figure, and were added."
            report.note("info", "read_as", message)


def _sums(
    reading: Reading,
    name: str,
    members: list[Member],
    cells: pd.DataFrame,
    stating: list[Reading],
    accumulated: Accumulated,
    report: Report,
) -> Floats:
    """On its rows. A total that stands beside the parts, or that they tie to, is used instead."""
    held = cells[
        cells["holder"].isin([at for at, each in enumerate(members) if each[0] is reading])
    ]
    sums = np.full(reading.size, np.nan)
    sums[held["holder_row"]] = held["total"]
    stated = given_elsewhere(name, reading, stating)
    if reading in stating:
        note_differences(reading, "its parts", name, sums, stated, report)
    yields = ~np.isnan(stated) if reading in stating else agrees(sums, stated, 2 * reading.units)
    sums[yields] = np.nan
    for at, own in held[~yields[held["holder_row"]]].groupby("member"):
        other, column, _ = members[at]
        term, tables = accumulated.get((other, column), (column, []))
        for table, cited in _movements_behind(own, term, tables) or [(other, own)]:
            rows, cited_rows = cited["holder_row"].to_numpy(), cited["row"].to_numpy()
            reading.cite(name, rows, table, term, cited_rows, 1.0)
    return sums


def _movements_behind(
    cells: pd.DataFrame, column: str, tables: list[Reading]
) -> list[tuple[Reading, pd.DataFrame]]:
    """For each table, the rows of the movements up to each cell's valuation."""
    if not tables:
        return []
    keys = KEYS[tables[0].schema]
    moves = pd.concat(
        table.frame[[*keys, column]].assign(table=at, row=np.arange(table.size))
        for at, table in enumerate(tables)
    )
    moves = moves.dropna(subset=column).drop_duplicates(keys)
    pairs = cells[[*keys, "holder_row"]].merge(moves, on=keys[:-1], suffixes=("", "_moved"))
    pairs = pairs[pairs["valuation_year_moved"] <= pairs["valuation_year"]]
    return [(table, pairs[pairs["table"] == at]) for at, table in enumerate(tables)]
