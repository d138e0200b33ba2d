"""How this reader counts things in its messages, and offers settings under `[claims]`."""

import re

from ulae_pipeline.extracts.report import Where, listed, quoted
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.keys import Ints

CELLS_SHOWN = 4


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def agreeing(count: float, text: str) -> str:
    """`<has|have> no date`, said of that many."""
    return re.sub(r"<([^<|]*)\|([^>]*)>", r"\1" if count == 1 else r"\2", text)


def rows_named(rows: Ints) -> str:
    return f"{agreeing(len(rows), '<row|rows>')} {listed(rows.tolist(), 5)}"


def claims_answer(meaning: str, assignment: str, *, within: str = "", asks: str = "") -> Answer:
    return Answer(meaning, f"[claims{'.' if within else ''}{within}]\n{assignment}", asks)


def mapping_answer(where: Where, meaning: str, columns: dict[str, str]) -> Answer:
    lines = (f"{quoted(header)} = {quoted(name)}" for header, name in columns.items())
    return where.answer(meaning, *lines, within="columns")


def as_labelled_answer(where: Where, meaning: str, what: str) -> Answer:
    return claims_answer(meaning, f"{what} = true", within=f"as_labelled.{quoted(where.file)}")


def valuation_answer(where: Where, meaning: str, example: object) -> Answer:
    return where.answer(meaning, f"valuation_date = {example}", asks="the valuation date")


def date_order_answers(where: Where) -> list[Answer]:
    return [
        where.answer("The day is first: 03/04/2020 is 3 April.", 'date_order = "day_first"'),
        where.answer("The month is first: 03/04/2020 is 4 March.", 'date_order = "month_first"'),
    ]
