"""Figures that are made of several cells cite each of them. All data is synthetic."""

import pytest

from tests.lineage.test_source_cells import (
    BY_YEAR,
    check_slopes,
)

SQUARE = "AY,12,24\n2023,{},{}\n2024,{},"
STUDIES = {
    "parts in two units": (
        {"t.csv": f"{BY_YEAR}Paid BI ($000),Paid PD ($)\n2023,2023,100,200\n2023,2024,150,300"},
        {"files": {"t.csv": {"as_labelled": True}}},
    ),
    "parts in two files, with rows added": (
        {
            "t.csv": "Paid Indemnity\n" + SQUARE.format(100, 170, 120),
            "u.csv": "Paid Medical\n" + SQUARE.format(200, 270, 220) + "\n2024,130,",
        },
        {"files": {"u.csv": {"repeated_rows": "add"}}, "units": 1000},
    ),
    "percentages of the premium beside them": (
        {
            "t.csv": "Paid loss in % of premium\nAY,Earned Premium,12,24\n"
            "2023,800,100,120\n2024,900,110,"
        },
        {"units": 1000},
    ),
    "movements in parts": (
        {
            "t.csv": f"Incremental\n{BY_YEAR}Case BI in year,Case PD in year\n"
            "2022,2022,300,200\n2022,2023,150,110\n2022,2024,120,105"
        },
        {"units": 1000},
    ),
    "omitted rows": (
        {
            "t.csv": f"{BY_YEAR}paid_loss_in_year,case_loss\n"
            "2022,2022,300,500\n2023,2023,200,400\n2022,2024,100,250"
        },
        {},
    ),
    "unpaid less case": (
        {"t.csv": f"{BY_YEAR}case_loss,Rest\n2024,2024,300,700"},
        {"columns": {"Rest": "unpaid_loss"}, "units": 1000},
    ),
    "a 10-K": (
        {
            "t.csv": "Incurred loss and ALAE\nAY,2023,2024,IBNR and expected development\n"
            "2023,900,950,100\n2024,,980,300",
            "u.csv": "Paid loss and ALAE\nAY,2023,2024\n2023,300,600\n2024,,320",
        },
        {},
    ),
}


@pytest.mark.parametrize("name", STUDIES)
def test_figures_move_by_their_slopes(name, tmp_path):
    check_slopes(tmp_path, *STUDIES[name])
