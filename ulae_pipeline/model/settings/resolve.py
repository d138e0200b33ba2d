"""Each segment's settings: the top level, then its line, its company, and its company's line."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from ulae_pipeline.model.keys import Flags, Floats, Ints, Texts, year_label
from ulae_pipeline.model.settings.scope import Scope, TimeStudy
from ulae_pipeline.model.settings.study import Settings

T = TypeVar("T", covariant=True)
U = TypeVar("U")

# Setting any key of a group replaces the whole group: merged weights would not add up to 1.
_ALTERNATIVES = (
    {"weights", "amount"},
    {"to_line"},
    {"time_study", "opening_share"},
    {"rate", "curve"},
    {"pure_ibnr_share", "pure_ibnr_of_latest_ultimate"},
    {"factors", "cumulative_factors"},
)


@dataclass(frozen=True)
class PerSegment(Generic[T]):
    """A value for every segment, held once for all the segments that share it."""

    profiles: Sequence[T]
    index: Ints

    def of(self, segment: int) -> T:
        return self.profiles[int(self.index[segment])]

    def map(self, change: Callable[[T], U]) -> "PerSegment[U]":
        return PerSegment([change(profile) for profile in self.profiles], self.index)

    def numbers(self, pick: Callable[[T], float | None]) -> Floats:
        """One number a segment; missing where the setting is not given."""
        return np.array([pick(p) for p in self.profiles], dtype=np.float64)[self.index]

    def flags(self, pick: Callable[[T], object], default: Flags | bool = False) -> Flags:
        """One flag a segment; `default` where the setting is not given."""
        chosen = self.numbers(lambda p: None if pick(p) is None else bool(pick(p)))
        return np.where(np.isnan(chosen), default, chosen == 1)

    def texts(self, pick: Callable[[T], str]) -> Texts:
        return np.array([pick(p) for p in self.profiles], dtype=object)[self.index]

    def lists(self, pick: Callable[[T], Sequence[float]], width: int) -> Floats:
        """A list a segment, cut or padded with missing to the width."""
        padded = [[*pick(p), *[np.nan] * width][:width] for p in self.profiles]
        return np.array(padded, dtype=np.float64).reshape(len(padded), width)[self.index]

    def by_year(self, pick: Callable[[T], Mapping[str, float]], years: Ints) -> Floats:
        """A table of year to number a segment, laid along the years."""
        labels = [year_label(year) for year in years]
        return self.lists(lambda p: [pick(p).get(label, np.nan) for label in labels], len(years))


def overlay(outer: Mapping[str, Any], inner: Mapping[str, Any]) -> dict[str, Any]:
    """`outer` with `inner`'s keys on top. A reason does not outlive the choice it explained."""
    replaced = {name for group in _ALTERNATIVES if group & inner.keys() for name in group}
    chosen = {name for name, value in inner.items() if not isinstance(value, dict)}
    if (replaced | chosen) & outer.keys():
        replaced.add("reason")
    merged = {name: value for name, value in outer.items() if name not in replaced}
    for name, value in inner.items():
        below = merged.get(name)
        both_tables = isinstance(value, dict) and isinstance(below, dict)
        merged[name] = overlay(merged[name], value) if both_tables else value
    return merged


def resolve(
    settings: Settings, companies: Sequence[str], lines: Sequence[str]
) -> PerSegment[Scope]:
    """The settings in force for each (company, line)."""
    if len(lines) and not (settings.companies or settings.lines):
        return PerSegment([scope_of(settings, None, None)], np.zeros(len(lines), np.int64))
    named_lines = set(settings.lines).union(*(c.lines for c in settings.companies.values()))
    seen: dict[tuple[str | None, str | None], int] = {}
    index = [
        seen.setdefault(
            (
                company if company in settings.companies else None,
                line if line in named_lines else None,
            ),
            len(seen),
        )
        for company, line in zip(companies, lines, strict=True)
    ]
    return PerSegment([scope_of(settings, *names) for names in seen], np.array(index, np.int64))


def scope_of(settings: Settings, company: str | None, line: str | None) -> Scope:
    layers: list[Scope | None] = [settings, settings.lines.get(line or "")]
    if company is not None:
        own = settings.companies[company]
        layers += [own, own.lines.get(line or "")]
    merged: dict[str, Any] = {}
    for layer in filter(None, layers):
        given = layer.model_dump(exclude_unset=True, include=set(Scope.model_fields))
        merged = overlay(merged, given)
    return Scope.model_validate(_with_time_study(merged))


def _with_time_study(scope: dict[str, Any]) -> dict[str, Any]:
    """Its shares as each method takes them. A method's own table still wins."""
    if not scope.get("time_study"):
        return scope
    opening, maintaining, closing, paying = shares = TimeStudy(**scope["time_study"]).shares
    fed = {
        "conger_nolibos": {"weights": [opening, maintaining + paying, closing]},
        "claim_effort": {"shares": shares},
    }
    return scope | {"opening_share": opening, "methods": overlay(fed, scope.get("methods", {}))}
