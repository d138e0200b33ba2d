"""Things that the actuary should know about a run, short of a reason to refuse it."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import pandas as pd

from ulae_pipeline.model.table import Table, key

# A warning may make a figure wrong. Info records an assumption or a harmless oddity.
Severity = Literal["warning", "info"]


class Finding(NamedTuple):
    severity: Severity
    company: str  # empty when the finding concerns the whole study
    line: str  # empty when it concerns the whole company
    check: str
    message: str


class Findings(Table):
    """What the checks found and what was assumed."""

    severity: str = key("warning or info.", isin=["warning", "info"])
    company: str = key("Empty when the finding concerns the whole study.")
    line: str = key("Empty when the finding concerns the whole company.")
    check: str = key("The stable name of the check.")
    message: str = key("What was found, and what follows from it.")


def findings_table(findings: Iterable[Finding]) -> pd.DataFrame:
    rows = list(findings)
    return Findings.conform(pd.DataFrame(rows, columns=list(Finding._fields)) if rows else None)
