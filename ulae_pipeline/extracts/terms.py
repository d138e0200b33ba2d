"""What a figure is made of, where it is not simply one cell: the rows of `source_terms`.

A reader that works a figure out appends its terms to its `Reading.terms`. A rule that holds for a
whole column is stated once, so that it costs nothing in a large study.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ulae_pipeline.model.keys import Floats

EVERY_ROW = 0
OMITTED_ROW = 0  # the `source_row` of a cell that an export left out
_PLACE = ["source_row", "source_column"]


def column_terms(
    column: str,
    factors: Mapping[str, float],
    rows: pd.DataFrame | None = None,
    *,
    years_back: int = 0,
) -> pd.DataFrame:
    """`column` is the sum of other columns times their factors, on every row or on those given.

    A column that is read and not kept, such as a part of loss, needs its entry in `headers`.
    """
    places = pd.DataFrame({"source_row": [EVERY_ROW]}) if rows is None else rows.filter(_PLACE)
    terms = pd.DataFrame({"term": list(factors), "factor": list(factors.values())})
    return places.merge(terms, how="cross").assign(
        column=column, years_back=years_back, cell_row=0, cell_value=np.nan
    )


def cell_terms(
    column: str, rows: pd.DataFrame, cells: pd.DataFrame, term: str, factors: Floats | float = 1.0
) -> pd.DataFrame:
    """Each row's `column` takes in `term` of the row beside it in `cells`, as yet unscaled."""
    own = cells.filter(_PLACE).rename(columns=lambda name: name.replace("source", "cell"))
    places = [each.reset_index(drop=True) for each in (rows.filter(_PLACE), own)]
    return pd.concat(places, axis=1).assign(
        column=column, term=term, factor=factors, years_back=0, cell_value=cells[term].to_numpy()
    )
