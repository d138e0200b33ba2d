"""The part of the settings that one step reads."""

from collections.abc import Collection, Mapping
from typing import Any

from ulae_pipeline.model.settings.resolve import scope_of
from ulae_pipeline.model.settings.scope import Scope
from ulae_pipeline.model.settings.study import Settings

Tables = dict[str, Any]
ANY = ""  # a company or a line that has no table of its own


class Excerpts:
    def __init__(self, settings: Settings) -> None:
        for_study = set(Settings.model_fields) - {*Scope.model_fields, "lines", "companies"}
        given = settings.model_dump(exclude_unset=True, include=for_study)
        # As text, which keeps their order: of two patterns under [files], the later wins.
        self._for_study = {name: repr(value) for name, value in given.items()}
        self._in_force: dict[tuple[str, str], Tables] = {}
        for company in (ANY, *settings.companies):
            own_lines = settings.companies[company].lines if company else {}
            for line in dict.fromkeys((ANY, *settings.lines, *own_lines)):
                scope = scope_of(settings, company or None, line or None)
                self._in_force[company, line] = scope.model_dump(exclude_unset=True)

    def of(self, keys: Collection[str]) -> list[tuple[str, str, Tables]]:
        """What is set under the dotted keys: for the study, then wherever a segment differs.

        Two files that differ only under other keys give the same excerpt.
        """
        general = under(self._in_force[ANY, ANY], keys)
        differing: dict[tuple[str, str], Tables] = {}
        for (company, line), tables in self._in_force.items():
            implied = differing.get((company, ANY), differing.get((ANY, line), general))
            if (own := under(tables, keys)) != implied:
                differing[company, line] = own
        scoped = [(*names, differing[names]) for names in sorted(differing)]
        return [(ANY, ANY, general | under(self._for_study, keys)), *scoped]


def under(tables: Mapping[str, Any], keys: Collection[str], path: str = "") -> Tables:
    """The tables with only the dotted keys, and all that is below those."""
    kept = {}
    for name, value in tables.items():
        if f"{path}{name}" in keys:
            kept[name] = value
        elif isinstance(value, dict) and (inner := under(value, keys, f"{path}{name}.")):
            kept[name] = inner
    return kept
