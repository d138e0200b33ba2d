"""Everything that some figures of a method's working rest on."""

import math
from dataclasses import dataclass

from ulae_pipeline.lineage.choices import Choice, choices_for, settings_of
from ulae_pipeline.lineage.formulas import Worked, work_out
from ulae_pipeline.lineage.origin import Origin
from ulae_pipeline.lineage.routes.data_items import origin_of
from ulae_pipeline.lineage.routes.datum import Datum
from ulae_pipeline.lineage.routes.segment import Segment
from ulae_pipeline.lineage.working import Figure, MethodWorking, StoredItem
from ulae_pipeline.model.result_tables import Reserves


@dataclass(frozen=True)
class Trace:
    working: MethodWorking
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


def trace_figure(segment: Segment, method: str, name: str = "reserve") -> Trace:
    results = segment.company.results
    working = MethodWorking(results, method, segment.number)
    note = results.outputs[method].tables[Reserves].note.iat[segment.number]
    formulas: dict[Figure, Worked] = {}
    origins: dict[Figure, Origin] = {}
    reached: dict[Figure, None] = {}
    settings: list[str] = []
    pending = working.find(name)[::-1]
    while pending:
        if (figure := pending.pop()) in reached:
            continue
        reached[figure] = None
        if figure.item.kind == "formula":
            formulas[figure] = work_out(working, figure)
            pending += formulas[figure].uses[::-1]
        elif figure.item.kind == "input":
            settings += settings_of(figure)
        elif not math.isnan(value := working[figure]):
            datum = Datum(segment, method, figure.item, figure.row, value, note)
            origins[figure] = origin_of(datum)
    settings += [key for origin in origins.values() for key in origin.all_settings]
    found = (choice for key in dict.fromkeys(settings) for choice in choices_for(segment, key))
    figures = {
        item: [each for row in working.rows[item.section] if (each := Figure(item, row)) in reached]
        for item in dict.fromkeys(figure.item for figure in reached)
    }
    return Trace(working, figures, formulas, origins, list({c.setting: c for c in found}.values()))
