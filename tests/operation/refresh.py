"""Regenerates what the tests compare with: python -m tests.operation.refresh [--fixture]

Without `--fixture`, a stored warehouse is written only for a format that has none: it stands for
what users of a released format have on disk.
"""

import lzma
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.lineage.routes import routes_as_json
from tests.operation.support import OLD, publish, results_for
from ulae_pipeline.defs.factory import build_definitions
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.lineage.columns import ROUTES_FILE
from ulae_pipeline.model.trace_tables import TRACE_TABLES
from ulae_pipeline.warehouse.migrations import format_version
from ulae_pipeline.warehouse.schema import BOOKKEEPING, STORED, sql_types

STORED_FILES = Path(__file__).parent / "stored"
GRAPH = STORED_FILES / "asset_graph.txt"
MANUAL = Path(__file__).parents[2] / "docs" / "warehouse.md"
REMEDY = "If the change is meant, run: python -m tests.operation.refresh"
_GENERATED = "<!-- The rest is generated: python -m tests.operation.refresh -->\n"


def fixture_of(version):
    return STORED_FILES / f"synthetic_warehouse_{version}.duckdb.xz"


def asset_graph():
    lines = []
    for assets in build_definitions(Workplace(Path("study"), Path("out"))).assets:
        for spec in assets.specs:
            upstream = sorted(dep.asset_key.to_user_string() for dep in spec.deps)
            checks = sorted(key.name for key in assets.check_keys if key.asset_key == spec.key)
            details = [*(f"  <- {name}" for name in upstream), *(f"  check {c}" for c in checks)]
            lines.append("\n".join([f"{spec.group_name}/{spec.key.to_user_string()}", *details]))
    return "\n".join(sorted(lines)) + "\n"


def manual():
    """The written part of the page, then each table. A column like one above is only named."""
    parts = [MANUAL.read_text(encoding="utf-8").split(_GENERATED)[0] + _GENERATED]
    described = {}
    for table in (*BOOKKEEPING, *STORED.values(), *TRACE_TABLES):
        rows, repeated = [], {}
        for name, column in table.to_schema().columns.items():
            row = f"| `{name}` | {sql_types(table)[name]} | {column.description} |"
            if (first := described.setdefault(row, table.table_name())) == table.table_name():
                rows.append(row)
            else:
                repeated.setdefault(first, []).append(f"`{name}`")
        said = [" ".join(table.__doc__.split())]
        said += [f"As in `{first}`: {', '.join(names)}." for first, names in repeated.items()]
        parts.append(f"### {table.table_name()}\n\n{' '.join(said)}\n")
        if rows:
            parts.append("\n".join(["| column | type | meaning |", "|---|---|---|", *rows, ""]))
    return "\n".join(parts)


if __name__ == "__main__":
    GRAPH.write_bytes(asset_graph().encode())
    ROUTES_FILE.write_bytes(routes_as_json().encode())
    MANUAL.write_bytes(manual().encode())
    fixture = fixture_of(format_version())
    if "--fixture" in sys.argv or not fixture.exists():
        with TemporaryDirectory() as folder:
            publish(Path(folder), results_for(OLD))
            fixture.write_bytes(lzma.compress(Path(folder, "warehouse.duckdb").read_bytes()))
