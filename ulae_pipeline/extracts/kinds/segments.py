"""Read the company and line of each row."""

import re

import pandas as pd

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.kinds.columns import Columns
from ulae_pipeline.extracts.labels.keys import COMPANY_ROLES, is_total
from ulae_pipeline.extracts.labels.titles import name_in_titles
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.reading import categorical, constant
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.keys import ALL

_FAULT = re.compile(r"#[A-Z/0]+[!?]|#N/A|#formula.*|nan|NaN|NULL")


def read_company(block: Block, columns: Columns, report: Report) -> pd.Categorical:
    titled = name_in_titles(block.titles + block.surroundings, COMPANY_ROLES)
    default = block.options.study.company or titled or ALL
    return _read_names(
        block, columns.company, "company", block.options.own.company, default, report
    )


def read_line(block: Block, columns: Columns, report: Report) -> pd.Categorical:
    titled = name_in_titles(block.titles + block.surroundings, ("line", "segment"))
    default = ALL if titled is None or is_total(titled) else titled
    return _read_names(block, columns.line, "line", block.options.own.line, default, report)


def company_codes(block: Block, columns: Columns) -> dict[str, str]:
    """Codes by name, where a table gives both, so that another table may use either."""
    code, *names = [columns.keys[role] for role in COMPANY_ROLES if role in columns.keys] or [0]
    if not names:
        return {}
    code_column, name_column = distinct(block.columns[code]), distinct(block.columns[names[-1]])
    pairs = pd.DataFrame({"code": code_column.codes, "name": name_column.codes}).drop_duplicates()
    single = pairs.drop_duplicates("name", keep=False).to_numpy()
    return {name_column.texts[n]: as_name(code_column.texts[c]) for c, n in single}


def as_name(text: str) -> str:
    """A code that passed through a column of floats gets its `.0` taken off."""
    return re.sub(r"^(\d+)\.0$", r"\1", text)


def _read_names(
    block: Block, index: int | None, key: str, own: str | None, default: str, report: Report
) -> pd.Categorical:
    column = None if index is None else distinct(block.columns[index])
    if index is None or column is None or not any(column.texts):
        return constant(own or default, len(block.rows))
    names = [as_name(text) for text in column.texts]
    if own:
        if len(named := sorted({name for name in names if name and not is_total(name)})) > 1:
            raise Unreadable(
                f"One {key} is set for this table, but it names several: {listed(named)}.",
                f"Remove {block.where.setting(key)}.",
            )
        return categorical(column.codes, [name if is_total(name) else own for name in names])
    if any(is_fault := [bool(_FAULT.fullmatch(name)) for name in names]):
        message = f"This is a failed look-up or formula, not a {key}."
        block.refuse_cells(report, index, column.where(is_fault), message, f"Name the {key}.")
    if "" in names:
        remedy = f"Name the {key} on every row" + (
            "; write all for a company-wide figure." if key == "line" else "."
        )
        block.refuse_cells(report, index, column.blank(), f"The {key} is blank.", remedy)
    return categorical(column.codes, names)
