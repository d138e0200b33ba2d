"""`Outstanding` usually means case reserves, but some tables use it for all that is unpaid."""

import re
from dataclasses import replace

from ulae_pipeline.extracts.cells.text import squeezed, words
from ulae_pipeline.extracts.identities.evidence import Column, Evidence
from ulae_pipeline.extracts.identities.rules import leaves_no_ibnr
from ulae_pipeline.extracts.reading import Unsettled
from ulae_pipeline.model.settings.reading import KINDS_OF_COST

_PART_OF_ANOTHER = re.compile(r"\b(of which|thereof)\b")


def doubt_outstanding(evidence: Evidence) -> None:
    """Opens such a column where the figures or the header beside it suggest that it holds IBNR."""
    for kind in KINDS_OF_COST:
        case = f"case_{kind}"
        for reading in evidence.readings:
            if (reading, case) not in evidence.columns:
                continue
            text, options = reading.headers[case], reading.options
            each = reading.unsettled.get(case) or Unsettled(names=(case,), text=text)
            is_said = "case" in squeezed(text) or options.mapped(text) or options.own.as_labelled
            if is_said or each.is_spare:
                continue
            names = (case, f"unpaid_{kind}", *each.names[1:])
            if _PART_OF_ANOTHER.search(words(reading.headers.get(f"ibnr_{kind}", ""))):
                reading.unsettled[case] = replace(each, names=names, otherwise=None)
            elif _is_all_unpaid((reading, case), kind, evidence):
                reading.unsettled[case] = replace(each, names=names, otherwise=case)


def _is_all_unpaid(column: Column, kind: str, evidence: Evidence) -> bool:
    wanted = (f"paid_{kind}", f"ultimate_{kind}")
    others = [each for each in evidence.columns if each[1].removesuffix("_in_year") in wanted]
    given = evidence.given(others, evidence.known(column))
    if not evidence.by_origin or not set(wanted) <= given.keys():
        return False
    paid, ultimate = (given[name][0] for name in wanted)
    return leaves_no_ibnr(evidence.columns[column], paid, ultimate, evidence)
