"""Loss adjustment expense reserves.

>>> import ulae_pipeline
>>> results = ulae_pipeline.load_study().run()
>>> sorted(set(results.reconciliation.expense))
['dcc', 'ulae']
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.version import __version__

if TYPE_CHECKING:
    from ulae_pipeline.api.results import Results
    from ulae_pipeline.api.study import Study, load_study, study_from_frames

__all__ = [
    "InputError",
    "Problem",
    "Results",
    "Study",
    "__version__",
    "load_study",
    "study_from_frames",
]


def __getattr__(name: str) -> Any:
    # On first use, so that `ulae --help` does not wait for pandas.
    if name in __all__:
        return getattr(import_module("ulae_pipeline.api.study"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
