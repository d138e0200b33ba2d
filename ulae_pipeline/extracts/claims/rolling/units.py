"""Brings claim tables that differ in their units into one."""

import math
from collections.abc import Sequence

from ulae_pipeline.extracts.claims.table import AMOUNTS, ClaimTable
from ulae_pipeline.extracts.report import Report


def into_one_unit(tables: Sequence[ClaimTable], report: Report) -> ClaimTable:
    """Returns the table whose units all then have."""
    units = [_stated(table) or table.options.study.units or 1.0 for table in tables]
    if len(tables) == 1 or all(each == units[0] for each in units):
        return tables[-1]
    # A title speaks for its own file, and the others may be in thousands without saying so.
    titled = [t for t in tables if not t.options.own.units and _stated(t) not in (None, 1.0)]
    for table, own in zip(tables, units, strict=True):
        if math.isnan(own) or (titled and not _stated(table) and not table.options.study.units):
            answers = (
                table.where.answer(f"It is in {name}.", f"units = {factor}")
                for name, factor in (("dollars", 1), ("thousands", 1000), ("millions", 1000000))
            )
            message = f"Its units are not clear, and may not be those of {titled[0].where}."
            report.refuse(table.where.problem(message, "Say what they are.", answers=answers))
    smallest = min(units)
    for table, own in zip(tables, units, strict=True):
        if own > smallest:
            for name in table.rows.columns.intersection([*AMOUNTS, "amount"]):
                table.rows[name] *= own / smallest
            message = (
                f"{table.where}: amounts were multiplied by {own / smallest:,.10g}, into the units "
                "of the other claim files."
            )
            report.note("info", "units", message)
    standard = tables[units.index(smallest)]
    standard.declared_units.setdefault("paid_loss", smallest)
    return standard


def _stated(table: ClaimTable) -> float | None:
    return table.options.own.units or table.declared_units.get("paid_loss")
