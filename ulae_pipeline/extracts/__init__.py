"""Users' files to canonical tables."""

from ulae_pipeline.extracts.study import read_extracts
from ulae_pipeline.extracts.study_folder import study_files

__all__ = ["read_extracts", "study_files"]
