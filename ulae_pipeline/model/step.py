"""One stage of a run. The notebook API and the Dagster assets both run the same steps."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import pandas as pd

from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.table import Table

Given = TypeVar("Given")


@dataclass(frozen=True)
class Output:
    """What a step makes."""

    tables: Mapping[type[Table], pd.DataFrame]
    findings: pd.DataFrame = field(default_factory=Findings.conform)


@dataclass(frozen=True, kw_only=True)
class Step(Generic[Given]):
    name: str  # also its asset's key
    group: str
    description: str
    inputs: tuple[str, ...]  # the steps whose tables it may read, and no others
    # The dotted keys of ulae.toml that it reads, beyond those that the steps before it read.
    settings: tuple[str, ...] = ()
    tables: tuple[type[Table], ...]
    run: Callable[[Given], Output]
    checks: Mapping[str, str] = field(default_factory=dict)  # finding name to what must hold
    on_demand: bool = False  # a notebook runs it when it is first asked for; it makes no findings
