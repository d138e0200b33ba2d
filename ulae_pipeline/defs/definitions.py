"""What Dagster loads: the study in ULAE_STUDY, else the demo, with results in ULAE_OUT."""

import os
from pathlib import Path

from ulae_pipeline.api.study import demo_path
from ulae_pipeline.defs.factory import build_definitions
from ulae_pipeline.defs.server import OUT_VARIABLE, STUDY_VARIABLE
from ulae_pipeline.defs.workplace import Workplace

defs = build_definitions(
    Workplace(
        study=Path(os.environ.get(STUDY_VARIABLE) or demo_path()).resolve(),
        out=Path(os.environ.get(OUT_VARIABLE) or "ulae-output").resolve(),
    )
)
