"""What the Summary says the whole company paid, which shows whether any line is missing."""

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import only
from ulae_pipeline.derive.statements.grids import Statements
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.schedule_p import THOUSAND, TOTALS_SLOT, YEARS_SHOWN
from ulae_pipeline.tracing import floats


def summary_payments(statements: Statements) -> pd.DataFrame:
    """Loss and DCC paid by company and calendar year: from Part 1s in a row, else from Part 3."""
    tables = statements.tables[statements.is_summary]
    differenced = tables.assign(
        calendar_year=tables.statement_year,
        gross=_differenced(statements, statements.column("1", 4) + statements.column("1", 6)),
        net=_differenced(statements, statements.net(4) + statements.net(6)),
    )
    paid = statements.parts["3"][statements.is_summary, :TOTALS_SLOT, :YEARS_SHOWN]
    slot, column = np.ogrid[:TOTALS_SLOT, 1 : YEARS_SHOWN + 1]
    steps = np.diff(np.where(column >= slot, paid, 0.0).sum(axis=1), axis=1) * THOUSAND
    ago, table = np.indices((YEARS_SHOWN - 1, len(tables))).reshape(2, -1)
    from_part_3 = tables.take(table).assign(
        calendar_year=tables.statement_year.to_numpy()[table] - ago, net=steps[table, -1 - ago]
    )
    rows = pd.concat([differenced, from_part_3])
    return rows.groupby(["company", "calendar_year"], as_index=False)[["gross", "net"]].first()


def _differenced(statements: Statements, paid: Floats) -> Floats:
    """This year's rows, less last year's for the nine accident years that both show."""
    before = paid[statements.last_year, 2:TOTALS_SLOT].sum(axis=1)
    change = only(statements.last_year >= 0, paid[:, :TOTALS_SLOT].sum(axis=1) - before)
    return floats(change[statements.is_summary] * THOUSAND)
