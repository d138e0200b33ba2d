"""Writes each method's part of docs/methods.md from its own file: python -m tests.methods.manual"""

import inspect
import json
import re

from tests.support import ROOT
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.settings.scope import Averaging, Development
from ulae_pipeline.model.settings.section import Reasoned

PAGE = ROOT / "docs" / "methods.md"
_GENERATED = "<!-- The rest is generated: python -m tests.methods.manual -->\n"
_SHARED = (
    (Development, "the [development settings](#development-patterns)"),
    (Averaging, "the [averaging settings](#which-years-are-averaged)"),
    (Reasoned, ""),
)


def page():
    written = PAGE.read_text(encoding="utf-8").split(_GENERATED)[0]
    index = ["| Method | In short |", "|---|---|"]
    index += [f"| [`{n}`](#{n}) | {_text(m).splitlines()[0]} |" for n, m in METHODS.items()]
    parts = [written + _GENERATED, "## The methods\n", "\n".join(index) + "\n"]
    return "\n".join([*parts, *map(_section, METHODS.values())])


def _text(method):
    return inspect.getdoc(inspect.getmodule(method.compute))


def _section(method):
    text = re.sub(r"(?ms)^>>> .*", lambda found: f"```text\n{found[0]}\n```", _text(method))
    parts = [f"### {method.name}", f"**{method.title}.** {text}", *_settings(method)]
    return "\n\n".join([*parts, f"Source: {method.source}"]) + "\n"


def _settings(method):
    base, shared = next(each for each in _SHARED if issubclass(method.options, each[0]))
    rows = [
        f"| `{name}` | {' '.join(field.description.split())}{_default(field)} |"
        for name, field in method.options.model_fields.items()
        if name not in base.model_fields or field.default != base.model_fields[name].default
    ]
    takes = " and ".join(filter(None, (shared, "these" if rows else "")))
    said = [f"`[methods.{method.name}]` takes {takes}."] if takes else []
    if method.inherits:
        said.append(f"Where it sets none, those of `{method.inherits.name}` serve.")
    table = ["\n".join(["| Setting | Meaning |", "|---|---|", *rows])] if rows else []
    return [*([" ".join(said)] if said else []), *table]


def _default(field):
    value = field.get_default(call_default_factory=True)
    if value in (None, [], {}) or "Default" in field.description:
        return ""
    return f" Default: {json.dumps(round(value, 4) if isinstance(value, float) else value)}."


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
