"""Bar, line and column charts as inline SVG. The page's style sheet colours them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor, isnan, log10
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from markupsafe import Markup

from ulae_pipeline.exhibits.content.listing import one_line

FULL, HALF = 720, 350
_CHARACTER = 6.0  # a generous width, at the charts' font size
_ROW = 17
_PLOT_HEIGHT = 140

Series = Mapping[str, Mapping[int, float]]  # by name, then by year


class Bar(NamedTuple):
    label: str
    value: float
    text: str
    look: str = "bar"


@dataclass(frozen=True)
class _Scale:
    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low) if self.high > self.low else 0.5
        return self.start + share * (self.end - self.start)


class _Canvas:
    def __init__(self, title: str) -> None:
        self.root = Element("svg", role="img")
        SubElement(self.root, "title").text = one_line(title)

    def add(self, tag: str, look: str, text: str = "", **places: float | str) -> None:
        written = {k: v if isinstance(v, str) else f"{v:.1f}" for k, v in places.items()}
        SubElement(self.root, tag, {"class": look, **written}).text = one_line(text) or None

    def done(self, width: float, height: float) -> Markup:
        self.root.set("viewBox", f"0 0 {width:.0f} {height:.0f}")
        # ElementTree has escaped every text and attribute.
        return Markup(tostring(self.root, encoding="unicode"))


def bar_chart(
    title: str, bars: Sequence[Bar], rules: Sequence[Bar] = (), width: int = FULL
) -> Markup:
    """Horizontal bars with their figures in a column, crossed by a line for each rule."""
    canvas, rows = _Canvas(title), [*bars, *rules]
    left = min(_CHARACTER * max(len(row.label) for row in rows) + 8, 0.55 * width)
    right = width - _CHARACTER * 1.1 * max(len(row.text) for row in rows) - 12
    values = [0.0, *(row.value for row in rows)]
    x = _Scale(min(values), max(values), left, right)
    height = _ROW * len(rows) + 6 * bool(rules) + 2
    for position, (label, value, text, look) in enumerate(rows):
        y = _ROW * position + 6 * (position >= len(bars))
        weight = "" if look == "bar" else "strong"
        start, length = min(x(0), x(value)), max(abs(x(value) - x(0)), 0.5)
        canvas.add("text", weight, label, x=0, y=y + 12.5)
        canvas.add("rect", look, x=start, y=y + 3, width=length, height=_ROW - 6)
        canvas.add("text", f"end {weight}", text, x=width, y=y + 12.5)
    canvas.add("line", "axis", x1=x(0), x2=x(0), y1=0, y2=height)
    for rule in rules:
        canvas.add("line", f"rule {rule.look}", x1=x(rule.value), x2=x(rule.value), y1=0, y2=height)
    return canvas.done(width, height)


def line_chart(title: str, series: Series) -> Markup:
    """Shares by year. A missing year breaks the line."""
    canvas = _Canvas(title)
    values = [v for by_year in series.values() for v in by_year.values() if not isnan(v)]
    x, y = _axes(canvas, series, values, lambda share: f"{100 * share:g}%")
    for number, by_year in reversed(list(enumerate(series.values()))):
        points = {year: value for year, value in sorted(by_year.items()) if not isnan(value)}
        steps = (
            f"{'L' if t - 1 in points else 'M'}{x(t):.1f} {y(v):.1f}" for t, v in points.items()
        )
        canvas.add("path", f"trace s{number}", d="".join(steps))
        for year, value in points.items():
            canvas.add("circle", f"s{number}", cx=x(year), cy=y(value), r=2)
    return canvas.done(HALF, _legend(canvas, list(series)))


def column_chart(title: str, series: Series) -> Markup:
    """Amounts by year, stacked: the positive ones upward and the negative ones downward."""
    canvas = _Canvas(title)
    reached: dict[tuple[int, bool], float] = {}
    pieces = []
    for number, by_year in enumerate(series.values()):
        for year, value in by_year.items():
            if not isnan(value):
                start = reached.get((year, value > 0), 0.0)
                reached[year, value > 0] = start + value
                pieces.append((number, year, start, start + value))
    x, y = _axes(canvas, series, list(reached.values()), _brief)
    width = min(0.7 * (x(1) - x(0)), 40)
    for number, year, start, end in pieces:
        top, height = min(y(start), y(end)), abs(y(end) - y(start))
        canvas.add("rect", f"s{number}", x=x(year) - width / 2, y=top, width=width, height=height)
    return canvas.done(HALF, _legend(canvas, list(series) if len(series) > 1 else []))


def _axes(
    canvas: _Canvas, series: Series, values: list[float], label: Callable[[float], str]
) -> tuple[_Scale, _Scale]:
    ticks = _ticks(min(0.0, *values), max(0.0, *values))
    labels = [label(tick).replace("-", "−") for tick in ticks]
    left = _CHARACTER * 1.15 * max(map(len, labels)) + 8
    years = [t for by_year in series.values() for t, value in by_year.items() if not isnan(value)]
    first, last = min(years), max(years)
    x = _Scale(first - 0.5, last + 0.5, left, HALF - 8)
    y = _Scale(ticks[0], ticks[-1], _PLOT_HEIGHT + 8, 8)
    for tick, text in zip(ticks, labels, strict=True):
        canvas.add("line", "grid" if tick else "axis", x1=left, x2=HALF - 8, y1=y(tick), y2=y(tick))
        canvas.add("text", "end faint", text, x=left - 5, y=y(tick) + 4)
    for year in range(first, last + 1, ceil((last - first + 1) / 7)):
        canvas.add("text", "middle faint", str(year), x=x(year), y=_PLOT_HEIGHT + 23)
    return x, y


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers that cover the span."""
    rough = ((high - low) or 1.0) / 5
    unit = 10.0 ** floor(log10(rough))
    step = next(unit * multiple for multiple in (1, 2, 5, 10) if unit * multiple >= rough)
    start = floor(low / step)
    return [step * n for n in range(start, max(ceil(high / step), start + 1) + 1)]


def _brief(amount: float) -> str:
    for size, suffix in ((1e9, "B"), (1e6, "M"), (1e3, "K")):
        if abs(amount) >= size:
            return f"{amount / size:g}{suffix}"
    return f"{amount:g}"


def _legend(canvas: _Canvas, names: list[str]) -> float:
    """Gives the chart's height."""
    x, y = 0.0, _PLOT_HEIGHT + 42.0
    for number, name in enumerate(names):
        width = _CHARACTER * 0.92 * len(name) + 24
        if x and x + width > HALF:
            x, y = 0.0, y + 15
        canvas.add("rect", f"s{number}", x=x, y=y - 8.5, width=9, height=9)
        canvas.add("text", "", name, x=x + 13, y=y)
        x += width
    return y + 5 if names else _PLOT_HEIGHT + 28
