"""What `ulae check` prints: the files, how they were read, and the methods that they enable."""

import pandas as pd
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ulae_pipeline.api.results import Results
from ulae_pipeline.derive.arrays import listing
from ulae_pipeline.exhibits.plain_text import printable
from ulae_pipeline.exhibits.terminal import warnings_part
from ulae_pipeline.exhibits.terminal_parts import Bullet, table_of
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.extract_tables import SourceColumns, Sources

_MOST_READING_NOTES = 30


def print_check(results: Results, console: Console) -> None:
    segments = results[Segments]
    console.print(_files(results[Sources], results[SourceColumns]))
    reading = results.outputs["sources"].findings
    for message in reading.message.head(_MOST_READING_NOTES):
        console.print(Bullet(message))
    if len(reading) > _MOST_READING_NOTES:
        console.print(Bullet(f"And {len(reading) - _MOST_READING_NOTES:,} more."))
    names = listing(
        printable(f"{company} {line}")
        for company, line in zip(segments.company, segments.line, strict=True)
    )
    plural = "s" * (len(segments) != 1)
    console.print(
        Text(f"\n{len(segments):,} segment{plural} at {results.record.valuation_date}: {names}\n")
    )
    console.print(_methods(results.reserves))
    findings = results.findings
    for part in warnings_part(
        findings[~findings.message.isin(reading.message)], "a run lists them all"
    ):
        console.print(part)


def _files(sources: pd.DataFrame, columns: pd.DataFrame) -> Table:
    table = table_of("File", ["Taken to be", "Rows", "Read as"], "left")
    for (file, kind), group in sources.groupby(["file", "kind"], sort=False):
        read = columns[columns.source.isin(group.source)].drop_duplicates(["header", "column"])
        pairs = zip(read.header, read["column"], strict=True)
        names = [name if header == name else f"{header} = {name}" for header, name in pairs]
        places = listing(dict.fromkeys(place for place in group.place if place), most=3)
        scaled = [f"amounts × {units:,g}" for units in group.units.unique() if units != 1]
        cells = (
            f"{file} ({places})" if places else file,
            kind,
            f"{group.rows.sum():,}",
            ", ".join(names + scaled),
        )
        table.add_row(*(Text(printable(cell)) for cell in cells))
    return table


def _methods(reserves: pd.DataFrame) -> Table:
    table = table_of("Method", ["Applies", "Why not"], "left")
    for method, rows in reserves.groupby("method", sort=False):
        blocked = rows.reason[rows.status != "ok"]
        applies = {0: "yes", len(rows): "no"}.get(
            len(blocked), f"{len(rows) - len(blocked):,} of {len(rows):,}"
        )
        table.add_row(
            method, applies, Text(printable(blocked.mode().iat[0]) if len(blocked) else "")
        )
    return table
