"""A book as a claims system would export it: gross, and nothing dated after the last year-end."""

import numpy as np
import pandas as pd

from ulae_pipeline.model.keys import Floats, Ints
from ulae_pipeline.simulate.book import SyntheticBook
from ulae_pipeline.simulate.claims import CLOSE, OPEN, REOPEN


def transactions(book: SyntheticBook) -> pd.DataFrame:
    """Every payment, change in case reserve and change of status, by claim and then in order."""
    events = book.events
    amounts = {
        "loss_payment": events.paid_loss,
        "dcc_payment": events.paid_dcc,
        "loss_reserve_change": events.changes(events.case_loss),
        "dcc_reserve_change": events.changes(events.case_dcc),
    }
    happens = {
        "open": events.kind == OPEN,
        "reopen": events.kind == REOPEN,
        **{name: amount != 0 for name, amount in amounts.items()},
        "close": events.kind == CLOSE,
    }
    known = events.time < book.years[-1] + 1
    event, kind = np.nonzero(np.column_stack(list(happens.values())) & known[:, None])
    amount = np.zeros(len(event), dtype=np.int64)
    for position, name in enumerate(happens):
        if name in amounts:
            amount[kind == position] = amounts[name][event[kind == position]]
    return _claim_rows(book, events.claim[event]).assign(
        transaction_date=_dates(events.time)[event],
        transaction_type=pd.Categorical.from_codes(kind, list(happens)),
        amount=amount,
    )


def loss_runs(book: SyntheticBook) -> pd.DataFrame:
    """Every claim reported so far, at each year-end shown and at the one before them."""
    events = book.events
    years = np.arange(book.years[0] - 1, book.years[-1] + 1)
    superseded = np.where(np.roll(events.kind, -1) == OPEN, np.inf, np.roll(events.time, -1))
    ends = years[:, None] + 1
    run, latest = np.nonzero((events.time < ends) & (superseded >= ends))
    return _claim_rows(book, events.claim[latest]).assign(
        valuation_date=(_new_years_day(years + 1) - np.timedelta64(1, "D"))[run],
        status=np.where(events.kind[latest] == CLOSE, "closed", "open"),
        paid_loss=events.to_date(events.paid_loss)[latest].astype(np.int64),
        paid_dcc=events.to_date(events.paid_dcc)[latest].astype(np.int64),
        case_loss=events.case_loss[latest].astype(np.int64),
        case_dcc=events.case_dcc[latest].astype(np.int64),
    )


def _claim_rows(book: SyntheticBook, claim: Ints) -> pd.DataFrame:
    # Numbered in order of report, so that gaps do not give away the claims still unreported.
    number = np.argsort(np.argsort(book.claims.report, kind="stable")) + 1
    ids = f"{book.line}-" + pd.Series(number).astype("str").str.zfill(7)
    return book.frame(
        {
            "claim_id": ids.array.take(claim),
            "accident_date": _dates(book.claims.accident)[claim],
            "report_date": _dates(book.claims.report)[claim],
        }
    )


def _new_years_day(years: Ints) -> np.ndarray:
    return (years - 1970).astype("datetime64[Y]").astype("datetime64[D]")


def _dates(time: Floats) -> np.ndarray:
    year = time.astype(np.int64)
    start = _new_years_day(year)
    days = (_new_years_day(year + 1) - start).astype(np.int64)
    return np.asarray(start + ((time - year) * days).astype(np.int64).astype("timedelta64[D]"))
