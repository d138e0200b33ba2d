"""The record of how a company's figures follow from its cells, as a closed year-end keeps it."""

from ulae_pipeline.model.table import Table, key, measure


class TraceFigures(Table):
    """For a closed year-end: every figure between the cells and the reserves."""

    company: str = key("The company.")
    figure: int = key("The figure's number within the company's trace.")
    value: float = measure("The figure.")
    jump: float = measure("How far it would move if a close call went the other way.")
    operation: str = key("How its operands make it, such as + or fit; = for another's copy.")
    step: str = key("The asset that holds it; empty for a figure within a calculation.")
    line: str = key("Its line of business, where an asset holds it.")
    name: str = key("Its name in a method's working, or its table, column and row.")
    note: str = key("Where its table says that it comes from.")


class TraceLinks(Table):
    """For a closed year-end: the operands of each figure of `trace_figures`, in order."""

    company: str = key("The company.")
    figure: int = key("The figure's number within the company's trace.")
    operand: int = key("The number of a figure that it is made from.")
    slope: float = measure(
        "How far the figure moves for one more in the operand. It is missing where the operand "
        "only decides, by its sign, which figure is taken."
    )


class TraceCells(Table):
    """For a closed year-end: the place of each figure of `trace_figures` that is a cell."""

    company: str = key("The company.")
    figure: int = key("The figure's number within the company's trace.")
    file: str = key("The file's path within the study.")
    place: str = key("The sheet or page; empty for a whole file.")
    row: int = key("The cell's row; -1 for a total of claims.")
    column: str = key("The cell's column.")
    printed_table: str = key("For a statement: its year, part and line.")
    printed_row: str = key("For a statement: the accident year, or the exhibit's line.")
    printed_column: int = key("For a statement: the printed column number.")
    meaning: str = key("For any other table: what the cell was read as.")
    remark: str = key("Anything else that is needed to find the figure.")


TRACE_TABLES: tuple[type[Table], ...] = (TraceFigures, TraceLinks, TraceCells)
