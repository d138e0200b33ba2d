"""Any method's exhibit, laid out from what its working declares."""

from dataclasses import dataclass, field
from itertools import count
from math import isnan
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from ulae_pipeline.exhibits.content.company import Company, Line
from ulae_pipeline.exhibits.content.conclusion import line_label
from ulae_pipeline.exhibits.content.listing import in_words, sentence
from ulae_pipeline.exhibits.content.working import Figures, Key, ShownItem, blocks
from ulae_pipeline.exhibits.workbook.data_sheets import DataCells
from ulae_pipeline.exhibits.workbook.excel_formula import Place, excel_formula, guarded, total_of
from ulae_pipeline.exhibits.workbook.footnotes import footnote
from ulae_pipeline.exhibits.workbook.page import COLUMNS, Page
from ulae_pipeline.exhibits.workbook.selections import Placed, Selections, bounds
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS
from ulae_pipeline.model.formula import SUMMARY
from ulae_pipeline.model.result_tables import Reserves

RESERVE = (SUMMARY, "reserve")
_MONTHS = {"age_in_months": 12}


def write_method(
    page: Page,
    company: Company,
    method: Method[Any],
    working: dict[int, Figures],
    data: DataCells,
    selections: Selections,
) -> None:
    page.paragraph(f"{method.description} Source: {method.source}")
    outcomes = {line: company.of(Reserves, line, method=method.name)[0] for line in company.lines}
    lacking = {line: row["reason"] for line, row in outcomes.items() if row["status"] != "ok"}
    page.notes([f"Not applicable to {line.title}. {reason}" for line, reason in lacking.items()])
    applied = [line for line in company.lines if line not in lacking]
    for line in applied:
        page.heading(line_label(company, line), "section", new_page=line is not applied[0])
        result_row = page.row
        page.row += 1
        if outcomes[line]["note"]:
            page.paragraph(f"As run: {outcomes[line]['note']}", "note")
        if outcomes[line]["reason"]:
            page.paragraph(f"Reason for the selections: {sentence(outcomes[line]['reason'])}")
        page.row += 1
        _Exhibit(page, method, line, working[line.segment], data, selections).write()
        (reserve,) = selections.exhibits[method.name, line][RESERVE].cells
        page.text(result_row, 0, 1, "Indicated reserve", "result")
        page.put(result_row, 1, outcomes[line]["reserve"], "amount", "result", formula=reserve)


@dataclass
class _Exhibit:
    page: Page
    method: Method[Any]
    line: Line
    figures: Figures
    data: DataCells
    selections: Selections
    numbers: dict[Key, int] = field(default_factory=dict)
    places: dict[Key, Place] = field(default_factory=dict)

    def write(self) -> None:
        layout = blocks(self.figures)
        self.numbers = dict(zip((f.key for block in layout for f in block), count(1)))
        placed = self.selections.exhibits[self.method.name, self.line] = {}
        for block in layout:
            (self._singles if block[0].section == SUMMARY else self._table)(block)
        for key, figure in self.figures.items():
            letter, first, last, _ = self.places[key]
            cells = [f"'{self.page.name}'!${letter}${row}" for row in range(first, last + 1)]
            placed[key] = Placed(figure, cells, f"sheet {self.page.name}")
        # Formulas go in last, since one may refer to a figure further down.
        for block in layout:
            for column, figure in enumerate(block, start=1):
                if figure.formula:
                    self._formulas(figure, 1 if figure.section == SUMMARY else column)

    def _singles(self, block: list[ShownItem]) -> None:
        page = self.page
        page.keep_together()
        for figure in block:
            label = f"({self.numbers[figure.key]}) {figure.label}"
            page.text(page.row, 0, 1, label, "result" if figure.key == RESERVE else "plain")
            page.text(page.row, 2, COLUMNS - 2, self._place(figure, page.row, 1), "aside")
            page.row += 1
        page.row += 1

    def _table(self, block: list[ShownItem]) -> None:
        page, head = self.page, block[0]
        first = page.frame(
            in_words(head.row_kind), head.rows, [f.label for f in block], self.numbers[head.key]
        )
        numbers_of: dict[str, list[str]] = {}
        for column, figure in enumerate(block, start=1):
            note = self._place(figure, first, column)
            numbers_of.setdefault(note, []).append(f"({self.numbers[figure.key]})")
        self._totals(block)
        page.footnotes([f"{', '.join(numbers)} {note}" for note, numbers in numbers_of.items()])

    def _totals(self, block: list[ShownItem]) -> None:
        """Under a table whose rows are parts of a whole, not alternatives or a history."""
        page, section = self.page, block[0].section
        whole = self.figures[RESERVE]
        if len(block[0].rows) < 2 or not (
            section == ACCIDENT_YEARS or any(key[0] == section for key in whole.uses)
        ):
            return
        page.text(page.row, 0, 1, "Total", "total")
        for column, figure in enumerate(block, start=1):
            if figure.style == "amount" and not isnan(total := sum(figure.values)):
                formula = total_of(self.places[figure.key].cells(), len(figure.rows))
                page.put(page.row, column, total, "amount", "total", formula=formula)
            else:
                page.put(page.row, column, "", "amount", "total")
        page.row += 1

    def _place(self, figure: ShownItem, first: int, column: int) -> str:
        """Notes where the figure goes, writes it unless it is a formula, and gives its footnote."""
        place = self.places[figure.key] = Place(
            xl_col_to_name(column),
            first + 1,
            first + len(figure.rows),
            _MONTHS.get(figure.row_kind, 1),
        )
        if figure.formula:
            return f"= {footnote(figure.formula, self.numbers)}"
        formulas: list[str] = []
        if figure.kind == "input":
            self.page.accept(place.cells().replace("$", ""), *bounds(figure))
            role, note = "input", f"Selection. Setting: {figure.definition}."
            if followed := self.selections.followed_by(self.method, self.line, figure):
                formulas = [f'IF(ISNUMBER({cell}),{cell},"")' for cell in followed.cells]
                role, note = "follows", f"Follows {followed.where}. Type over it to differ."
            note = "1 is yes and 0 is no. " * (figure.style == "flag") + note
        else:
            columns, cells = self.data.links(self.line, figure)
            formulas = [
                "" if isnan(value) else guarded("+".join(row), *row)
                for row, value in zip(cells, figure.values, strict=False)
            ]
            role = "linked" if columns else "plain"
            note = f"From the data: {' + '.join(columns)}."
            note = note if columns else f"Not live. Derived by the run from {figure.definition}."
        for offset, value in enumerate(figure.values):
            formula = formulas[offset] if formulas else ""
            self.page.put(first + offset, column, value, figure.style, role, formula=formula)
        return note

    def _formulas(self, figure: ShownItem, column: int) -> None:
        assert figure.formula is not None
        place, templates = self.places[figure.key], {}
        role = "result" if figure.key == RESERVE else "plain"
        looks_ahead = "following(" in figure.definition
        for offset, value in enumerate(figure.values):
            has_next = looks_ahead and _adjoin(figure.rows[offset : offset + 2], place)
            if has_next not in templates:
                templates[has_next] = excel_formula(figure.formula, self.places, has_next)
            row = place.first_row + offset
            formula = templates[has_next].format(row=row, next=row + 1)
            self.page.put(row - 1, column, value, figure.style, role, formula=formula)


def _adjoin(labels: list[str], place: Place) -> bool:
    """Whether there are two rows, with no year or age left out between them."""
    if len(labels) == 2 and all(label.isdecimal() for label in labels):
        return int(labels[1]) - int(labels[0]) == place.labels_per_key
    return len(labels) == 2
