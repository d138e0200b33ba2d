"""The selected ULAE reserve by accident year, following the methods and their weights."""

from math import isclose, isnan, nan

from xlsxwriter.utility import xl_col_to_name

from ulae_pipeline.exhibits.content.company import Company, Line, method_title
from ulae_pipeline.exhibits.content.conclusion import line_label
from ulae_pipeline.exhibits.workbook.excel_formula import NO_VALUE, guarded, total_of
from ulae_pipeline.exhibits.workbook.page import Page
from ulae_pipeline.exhibits.workbook.reconciliation_sheet import Reconciled, Reconciliations
from ulae_pipeline.exhibits.workbook.selections import Selections
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS
from ulae_pipeline.model.derived_tables import UnpaidLosses
from ulae_pipeline.model.keys import UNASSIGNED, year_label
from ulae_pipeline.model.result_tables import ReservesByAccidentYear

_WEIGHTED = (
    "Selected is the weighted sum of the methods' rows, scaled to the selected reserve. A method "
    "in black has no split of its own, and is spread by the run's work left on unpaid loss."
)
_AS_RUN = "Selected is the selected reserve in the run's shares, which do not follow the weights."


def write_accident_years(
    page: Page, company: Company, selections: Selections, reconciled: Reconciliations
) -> None:
    for line, outcome in company.reserved("ulae").items():
        page.heading(line_label(company, line), "section")
        _write_line(page, company, line, outcome["selected"], selections, reconciled[line, "ulae"])


def _write_line(
    page: Page,
    company: Company,
    line: Line,
    selected: float,
    selections: Selections,
    cells: Reconciled,
) -> None:
    splits: dict[str, dict[int, float]] = {}
    for each in company.of(ReservesByAccidentYear, line, expense="ulae"):
        splits.setdefault(each["method"], {})[each["accident_year"]] = each["reserve"]
    chosen, work = splits.pop("selected", {}), _shares_of_work(company, line)
    totals = {method: sum(split.values()) for method, split in splits.items()}
    spread = {method for method, split in splits.items() if list(split) == [UNASSIGNED]}
    splits |= {m: {year: share * totals[m] for year, share in work.items()} for m in spread}
    years = sorted({*chosen, *(year for split in splits.values() for year in split)})
    weights = company.weights(line, "ulae")
    # The weights are followed only if doing so gives what the run gave.
    is_live = bool(weights) and all(
        isclose(
            sum(weight * splits[m].get(year, 0.0) for m, weight in weights.items()),
            chosen.get(year, 0.0),
            abs_tol=1e-9 * abs(selected),
        )
        for year in years
    )
    labels = [*map(method_title, splits), "Selected"]
    first = page.frame("Method", labels, ["Weight", *map(year_label, years), "Total"])
    last, end = first + len(splits), xl_col_to_name(len(years) + 1)
    for row, (method, split) in enumerate(splits.items(), start=first):
        weight = f"N({cells.weights[method]})"
        page.put(row, 1, weights.get(method, 0.0), "percent", "linked", formula=weight)
        own = selections.exhibits[method, line].get((ACCIDENT_YEARS, "reserve"))
        links = dict(zip(own.figure.rows, own.cells, strict=True)) if own else {}
        for column, year in enumerate(years, start=2):
            if year in split and method in spread:
                formula = guarded(
                    f"{work[year]!r}*{cells.reserves[method]}", cells.reserves[method]
                )
                page.put(row, column, split[year], "amount", formula=formula)
            elif year in split:
                link = links[year_label(year)]
                page.put(row, column, split[year], "amount", "linked", formula=link)
        total = total_of(f"C{row + 1}:{end}{row + 1}", len(split))
        page.put(row, len(years) + 2, totals[method], "amount", formula=total)

    whole = cells.cells["selected"]
    page.text(last, 0, 1, "Selected", "total")
    page.put(last, 1, "", "amount", "total")
    shares, sums = (f"${c}${first + 1}:${c}${last}" for c in ("B", xl_col_to_name(len(years) + 2)))
    for column, year in enumerate(years, start=2):
        letter, value = xl_col_to_name(column), chosen.get(year, 0.0)
        if is_live:
            part = f"SUMPRODUCT({shares},{letter}{first + 1}:{letter}{last})"
            is_whole = f"SUMPRODUCT(({shares}>0)*ISTEXT({sums}))=0"
            scaled = f"IF({is_whole},{part}*{whole}/SUMPRODUCT({shares},{sums}),{NO_VALUE})"
        else:
            scaled = f"{value / selected!r}*{whole}" if selected else NO_VALUE
        formula = guarded(f"IF({whole}=0,0,{scaled})", whole, can_fail=True)
        page.put(last, column, value if selected else 0.0, "amount", "total", formula=formula)
    total = total_of(f"C{last + 1}:{end}{last + 1}", len(years))
    page.put(last, len(years) + 2, selected, "amount", "total", formula=total)
    page.notes([_WEIGHTED if is_live else _AS_RUN])


def _shares_of_work(company: Company, line: Line) -> dict[int, float]:
    opening = line.scope.opening_share
    work = {
        row["accident_year"]: row["unpaid"] - opening * (row["unpaid"] - row["pure_ibnr"])
        for row in company.of(UnpaidLosses, line)
        if row["accident_year"] != UNASSIGNED
    }
    total = sum(work.values()) or nan
    return {UNASSIGNED: 1.0} if isnan(total) else {y: each / total for y, each in work.items()}
