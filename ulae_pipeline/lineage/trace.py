"""Everything that some figures of a method's working rest on."""

import math
from dataclasses import dataclass

from ulae_pipeline.lineage.choices import Choice, choices_behind
from ulae_pipeline.lineage.company_trace import CompanyTrace
from ulae_pipeline.lineage.formulas import Worked, work_out
from ulae_pipeline.lineage.origin import Origin, origin_of
from ulae_pipeline.lineage.segment import Segment
from ulae_pipeline.lineage.working import Figure, MethodWorking, StoredItem


@dataclass(frozen=True)
class Trace:
    working: MethodWorking
    of_company: CompanyTrace
    figures: dict[StoredItem, list[Figure]]  # those reached, from the result down
    formulas: dict[Figure, Worked]
    origins: dict[Figure, Origin]
    choices: list[Choice]

    def nearest_formulas(self, most: int) -> list[StoredItem]:
        """Whole levels of formulas from the top, for as long as there are no more than `most`."""
        kept: dict[StoredItem, None] = {}
        level = list(self.figures)[:1]
        while level and len(kept) + len(level) <= most:
            kept |= dict.fromkeys(level)
            below = dict.fromkeys(used.item for item in level for used in self.uses(item))
            level = [item for item in below if item.kind == "formula" and item not in kept]
        return [item for item in self.figures if item in kept and item.kind == "formula"]

    def uses(self, item: StoredItem) -> list[Figure]:
        worked = (self.formulas.get(figure) for figure in self.figures[item])
        return [used for each in worked if each for used in each.uses]


def trace_figure(
    segment: Segment, of_company: CompanyTrace, method: str, name: str = "reserve"
) -> Trace:
    """The formulas are the stored working's. Its data figures are looked up in the trace."""
    working = MethodWorking(segment.results, method, segment.number)
    formulas: dict[Figure, Worked] = {}
    origins: dict[Figure, Origin] = {}
    reached: dict[Figure, None] = {}
    pending = working.find(name)[::-1]
    while pending:
        if (figure := pending.pop()) in reached:
            continue
        reached[figure] = None
        if figure.item.kind == "formula":
            formulas[figure] = work_out(working, figure)
            pending += formulas[figure].uses[::-1]
        elif figure.item.kind == "data" and not math.isnan(value := working[figure]):
            traced = of_company.find(method, segment.line, figure.name)
            origins[figure] = origin_of(of_company, traced, value, segment.is_older)
    inputs = [figure for figure in reached if figure.item.kind == "input"]
    steps = {step for each in origins.values() if each.effects for step in each.effects.steps}
    figures = {
        item: [each for row in working.rows[item.section] if (each := Figure(item, row)) in reached]
        for item in dict.fromkeys(figure.item for figure in reached)
    }
    choices = choices_behind(segment, working, inputs, steps)
    return Trace(working, of_company, figures, formulas, origins, choices)
