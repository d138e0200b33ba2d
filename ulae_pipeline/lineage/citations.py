"""Cells as places that a reader can look up, with runs of rows collapsed into ranges."""

from collections.abc import Iterable, Mapping

from ulae_pipeline.lineage.layout import counted, grouped, shown
from ulae_pipeline.lineage.source_cells import Cell

_MOST_RUNS = 4
_MOST_COLUMNS = 6
_MOST_PLACES = 4


def cite_ranges(cells: Iterable[Cell]) -> list[str]:
    """A line for each table, or for each kind of table where there are many."""
    places = grouped(in_reading_order(cells), lambda c: (c.file, c.place, c.table))
    if len(places) <= _MOST_PLACES:
        return [_one_table(group) for group in places.values()]
    kinds = grouped(places.values(), lambda group: _kind_of_table(group[0]))
    return [
        line
        for tables in kinds.values()
        for line in (
            [_many_tables(tables)] if len(tables) > _MOST_PLACES - 1 else map(_one_table, tables)
        )
    ]


def cite_each(cells: Mapping[Cell, float], is_sum: bool) -> list[str]:
    """Every cell of a sum, with what it is multiplied by. Other figures' cells go by ranges."""
    if not is_sum:
        return cite_ranges(cells)
    lines = []
    width = max((len(shown(cell.value)) for cell in cells), default=0)
    for group in grouped(in_reading_order(cells), lambda c: (c.file, c.place, c.table)).values():
        lines.append(_title(group[0]))
        for cell in group:
            sign, factor = "+" if cells[cell] > 0 else "−", shown(abs(cells[cell]))
            times = "" if factor == "1" else f" × {factor}"
            lines.append(f"  {sign} {shown(cell.value):>{width}}{times}  {_one_cell(cell)}")
    return lines


def described(cell: Cell) -> str:
    """What the cell was read as."""
    meaning = f"{cell.table}, {_as_printed([cell])}" if cell.table else cell.meaning
    return ", ".join(filter(None, (meaning, cell.remark)))


def in_reading_order(cells: Iterable[Cell]) -> list[Cell]:
    return sorted(
        cells, key=lambda c: (c.file, c.table, c.place, c.row or 0, c.printed_column, c.meaning)
    )


def ranges(labels: Iterable[str], step: int = 1) -> list[str]:
    """Distinct labels, words first, with three or more numbers in a row as `2016–2019`."""
    distinct = list(dict.fromkeys(labels))
    runs: list[list[int]] = []
    for number in sorted(int(label) for label in distinct if _is_number(label)):
        if runs and number == runs[-1][-1] + step:
            runs[-1].append(number)
        else:
            runs.append([number])
    spans = ([f"{run[0]}–{run[-1]}"] if len(run) > 2 else map(str, run) for run in runs)
    return [*(x for x in distinct if not _is_number(x)), *(x for span in spans for x in span)]


def _is_number(label: str) -> bool:
    return label.isascii() and label.isdigit() and str(int(label)) == label


def _kind_of_table(cell: Cell) -> str:
    """Schedule P Part 1, whatever its year and line."""
    return cell.table.partition(" ")[2].partition(",")[0]


def _title(cell: Cell) -> str:
    where = ", ".join(filter(None, (cell.file, cell.place)))
    return f"{where} ({cell.table})" if cell.table else where


def _listed(noun: str, labels: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(labels))
    return f"{noun}{'s' * (len(distinct) > 1)} {', '.join(ranges(distinct))}"


def _is_on_a_page(cell: Cell) -> bool:
    """A page has no rows and columns but the printed ones."""
    return bool(cell.table) and cell.place.startswith("page")


def _as_printed(cells: list[Cell]) -> str:
    noun = "row" if _is_on_a_page(cells[0]) else "year"
    noun = noun if "Schedule P" in cells[0].table else "line"
    rows = _listed(noun, (cell.printed_row for cell in cells))
    return f"{rows}, {_listed('column', (str(cell.printed_column) for cell in cells))}"


def _one_cell(cell: Cell) -> str:
    meaning = f"printed {_as_printed([cell])}" if cell.table else cell.meaning
    if cell.row is None:
        return f"rolled up from its claims: {meaning}"
    if _is_on_a_page(cell):
        return _as_printed([cell])
    remark = f", {cell.remark}" if cell.remark else ""
    return f"row {cell.row}, column {cell.column}{remark}: {meaning}"


def _one_table(cells: list[Cell]) -> str:
    first = cells[0]
    if first.row is None:
        return f"{_title(first)}: rolled up from its claims"
    if _is_on_a_page(first):
        return f"{_title(first)}: {_as_printed(cells)}"
    numbers = sorted({cell.row or 0 for cell in cells})
    rows = _listed("row", map(str, numbers))
    if len(ranges(map(str, numbers))) > _MOST_RUNS:
        rows = f"{len(numbers)} rows between {numbers[0]} and {numbers[-1]}"
    headers = list(dict.fromkeys(cell.column for cell in cells))
    is_long = len(ranges(headers)) > _MOST_COLUMNS
    columns = counted(len(headers), "column") if is_long else _listed("column", headers)
    remark = f", {first.remark}" if first.remark else ""
    printed = f"; printed {_as_printed(cells)}" if first.table else ""
    return f"{_title(first)}: {rows}, {columns}{remark}{printed}"


def _many_tables(tables: list[list[Cell]]) -> str:
    cells = [cell for table in tables for cell in table]
    files = list(dict.fromkeys(cell.file for cell in cells))
    where = ", ".join(files)
    if len(files) >= _MOST_PLACES:
        where = f"{len(files)} files, {files[0]} to {files[-1]}"
    elif len(files) == 1 and (places := list(dict.fromkeys(c.place for c in cells if c.place))):
        where += f" ({', '.join(places)})"
    if not cells[0].table:
        return f"{where}: {counted(len(cells), 'cell')}"
    years = ", ".join(ranges(cell.table.partition(" ")[0] for cell in cells))
    lines = "".join(dict.fromkeys("".join(cell.table.partition(",")[1:]) for cell in cells))
    columns = _listed("column", (str(cell.printed_column) for cell in cells))
    title = f"{years} {_kind_of_table(cells[0])}{lines}"
    return f"{where} ({title}): {counted(len(cells), 'cell')}; printed {columns}"
