"""The workbook's look: a format for each style of figure in each role."""

from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format

FONT = {"font_name": "Arial", "font_size": 10}
NAVY = "#1F3552"
_GREY = "#595959"

_NUMBERS = {
    "ratio": "#,##0.0000",
    "count": "#,##0",
    "number": "#,##0.00",
    "small": "0.000000",
    "flag": "0",
    "year": "0",
    "percent": "#,##0.0%",
    "change": "+#,##0.0%",
}
_TEXTS: dict[str, dict[str, Any]] = {
    "text": {"align": "left", "text_wrap": True, "valign": "top"},
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "subtitle": {"font_size": 9, "font_color": _GREY},
}
_BOX = {"border": 1, "border_color": "#D9D2B0"}
_ROLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9DB", **_BOX},
    "follows": {"font_color": "#00702F", "bg_color": "#FFF9DB", **_BOX},
    "linked": {"font_color": "#00702F"},
    "total": {"bold": True, "top": 1},
    "result": {"bold": True, "bg_color": "#E6ECF4"},
    "heading": {
        "bold": True,
        "font_color": NAVY,
        "bottom": 1,
        "text_wrap": True,
        "valign": "bottom",
    },
    "number": {"font_size": 9, "font_color": _GREY},
    "section": {"bold": True, "font_size": 11, "font_color": "#FFFFFF", "bg_color": NAVY},
    "caption": {"bold": True, "font_size": 11, "font_color": NAVY},
    "note": {"font_size": 9, "font_color": _GREY},
    "aside": {"font_size": 9, "font_color": _GREY, "indent": 1},
    "indented": {"indent": 1},
    "alert": {"bold": True, "font_color": "#B3261E"},
    "signature": {"bottom": 1},
}


class Styles:
    def __init__(self, workbook: Workbook, decimals: int) -> None:
        self.workbook = workbook
        self._numbers = {"amount": "#,##0" + f".{'0' * decimals}" * bool(decimals), **_NUMBERS}
        self._made: dict[tuple[str, tuple[str, ...]], Format] = {}

    def of(self, style: str, *roles: str) -> Format:
        if (style, roles) not in self._made:
            look = dict(_TEXTS[style]) if style in _TEXTS else self._figure(style)
            for role in roles:
                look |= _ROLES[role]
            self._made[style, roles] = self.workbook.add_format(FONT | look)
        return self._made[style, roles]

    def _figure(self, style: str) -> dict[str, Any]:
        signed = self._numbers[style]
        plain = signed.removeprefix("+")
        return {"align": "right", "valign": "top", "num_format": f"{signed};-{plain};{plain};@"}
