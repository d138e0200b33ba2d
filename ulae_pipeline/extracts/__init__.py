"""Users' files to canonical tables.

A file becomes sheets of cells (`formats`), a sheet becomes tables (`layout`), a table becomes
canonical rows (`kinds`, with `cells` and `labels`), and the study's tables are made to agree
(`merge`). Printed statements have a reader of their own (`printed`).
"""

from ulae_pipeline.extracts.study import read_extracts
from ulae_pipeline.extracts.study_folder import study_files
from ulae_pipeline.extracts.template import write_input_template

__all__ = ["read_extracts", "study_files", "write_input_template"]
