"""Stop where the figures contradict their labels, and offer the readings under which they fit."""

from collections.abc import Iterator

import numpy as np

from ulae_pipeline.extracts.identities.evidence import Column, Evidence, evidence_of
from ulae_pipeline.extracts.identities.open_readings import label_of, worded
from ulae_pipeline.extracts.identities.rules import Bearing, Figures, Verdict, verdicts
from ulae_pipeline.extracts.kinds.ratios import LARGEST_PERCENT, ratio_answers
from ulae_pipeline.extracts.labels.measure_names import in_words, known_measures
from ulae_pipeline.extracts.labels.measures import parse_label
from ulae_pipeline.extracts.look_ahead import DISAGREEMENT
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, quoted, together
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.settings.reading import IGNORE

_MISTAKEN_FOR = {
    "reported": ("ultimate",),
    "ultimate": ("reported",),
    "case": ("unpaid",),
    "ibnr": ("unpaid",),
    "unpaid": ("case",),
}


def refuse_contradictions(readings: list[Reading], report: Report) -> None:
    for evidence in evidence_of(readings):
        blamed: set[Column] = set()
        for reading in evidence.readings:
            own = [column for column in evidence.columns if column[0] is reading]
            cells = np.any([evidence.known(column) for column in own], axis=0)
            others = [column for column in evidence.columns if column[0] is not reading]
            given = evidence.given(own + others, cells)
            figures = {name: known for name, (known, _) in given.items()}
            sources = {name: column for name, (_, column) in given.items()}
            for verdict in verdicts(figures, evidence):
                columns = [sources[name] for name in verdict.names]
                is_new = columns[0][0] is reading and not blamed & set(columns)
                if is_new and _is_contradiction(verdict, columns):
                    blamed.update(columns)
                    answers = _answers(verdict, columns, figures, evidence)
                    apart = dict.fromkeys(str(r.where) for r, _ in columns if r is not reading)
                    see = f" (see also {' and '.join(apart)})" if apart else ""
                    problem = reading.where.problem(
                        f"The figures do not fit their labels: {worded(verdict, sources)}{see}.",
                        "Correct the table, or say how to read it.",
                        answers=answers,
                    )
                    report.refuse(problem, f"{DISAGREEMENT} labels")


def _is_contradiction(verdict: Verdict, columns: list[Column]) -> bool:
    """Unless the user has already said what the identity would question."""
    if verdict.bearing is Bearing.HOLDS or any(r.options.own.as_labelled for r, _ in columns):
        return False
    (reading, name), *others = columns
    header = reading.headers[name]
    if verdict.bearing is Bearing.UNITS:
        is_stated = all(r.options.own.units or r.declared_units for r, _ in columns)
        return not reading.options.units_of(header) and not (
            is_stated and others[0][0] is not reading
        )
    if others:
        return True
    if verdict.bearing is Bearing.UNLIKELY and not name.startswith("ibnr_"):
        # A figure that we added up rises and falls as its movements do.
        is_added_up = verdict.names[0] != name or f"{name}_in_year" in reading.headers
        said = (
            reading.options.own.cumulative
            if name.endswith("_in_year")
            else reading.options.cumulative
        )
        return not is_added_up and said is not (not name.endswith("_in_year"))
    # An estimate of counts may have fractions.
    is_count = (
        header == name or reading.options.mapped(header) or parse_label(header).subject == "count"
    )
    return not (name.endswith("_claims") and is_count)


def _answers(
    verdict: Verdict, columns: list[Column], figures: Figures, evidence: Evidence
) -> list[Answer]:
    reading, name = columns[0]
    if verdict.bearing is Bearing.UNITS:
        times = np.nanmax(np.abs(figures[verdict.names[1]]))
        answers = [in_units(columns[0], columns[1], word) for word in ("thousands", "millions")]
        largest = reading.frame[name].abs().max()
        answers = answers[::-1] if times > 50_000 * largest else answers[:1]
        if evidence.by_origin and largest <= LARGEST_PERCENT and len(reading.amounts) == 1:
            answers += ratio_answers(reading.where)
    else:
        answers = [a for column in columns for a in _relabellings(column, figures, evidence)]
    answers.append(as_labelled(reading))
    return answers + [
        column[0].calling(column[1], IGNORE, f"Leave out {label_of(column)}.") for column in columns
    ]


def as_labelled(reading: Reading) -> Answer:
    return reading.where.answer("It is as labelled.", "as_labelled = true")


def in_units(small: Column, big: Column, word: str) -> Answer:
    def setting(column: Column, units: str) -> Answer:
        reading, header = column[0], column[0].headers[column[1]]
        if header in reading.titled:
            return reading.where.answer("", f'units = "{units}"')
        return reading.where.answer("", f'{quoted(header)} = "{units}"', within="column_units")

    meaning = f"{label_of(small)} is in {word}, and {label_of(big)} in dollars."
    # The other amounts of their tables go with whichever of the two they are nearer to in size.
    sizes = {
        (reading, name): reading.frame[name].abs().max()
        for reading in (small[0], big[0])
        for name in reading.amounts
    }
    middle = (sizes[small] * sizes[big]) ** 0.5
    units = {column: word if size < middle else "dollars" for column, size in sizes.items()}
    units |= {small: word, big: "dollars"}
    return together(meaning, (setting(column, each) for column, each in units.items()))


def _relabellings(column: Column, figures: Figures, evidence: Evidence) -> Iterator[Answer]:
    """The measures that it is easily mistaken for, and as which it breaks no identity."""
    reading, name = column
    whole = name.removesuffix("_in_year")
    state, _, of = whole.partition("_")
    names = [f"{name}_in_year" if whole == name else whole]
    names += [f"{state}_loss"] if of == "claims" else []
    names += [f"{other}_{of}" for other in _MISTAKEN_FOR.get(state, ())]
    others = {each: known for each, known in figures.items() if each not in (name, whole)}
    for other in names:
        if other in known_measures(by_origin=evidence.by_origin) and other not in others:
            own = evidence.as_measure(column, other)
            found = [v for v in verdicts(others | own, evidence) if own.keys() & set(v.names)]
            if all(each.bearing is Bearing.HOLDS for each in found):
                yield reading.calling(name, other, f"{label_of(column)} is {in_words(other)}.")
