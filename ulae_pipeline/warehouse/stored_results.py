"""A year-end's results, read back from the warehouse."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

import pandas as pd
import pyarrow as pa

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.api.results import Results
from ulae_pipeline.model.derived_tables import LossUltimates, Triangles
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.extract_tables import ClaimSources, Sources, SourceTerms
from ulae_pipeline.model.file_names import WAREHOUSE_FILE
from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table
from ulae_pipeline.warehouse.connection import reading
from ulae_pipeline.warehouse.errors import Blocked, refusal
from ulae_pipeline.warehouse.kept_traces import read_trace
from ulae_pipeline.warehouse.publishing import recover_if_free
from ulae_pipeline.warehouse.store import Part, read_contents, read_records, read_table

# A larger table is read only if it is asked for, by opening the file again.
ROWS_READ_AT_ONCE = 100_000
# A run that stored the second table and not the first is from before there was one.
_STORED_WITH: dict[type[Table], type[Table]] = {
    LossUltimates: Triangles,
    SourceTerms: Sources,
    ClaimSources: Sources,
}

Key = TypeVar("Key")
Value = TypeVar("Value")


def stored_results(out: Path, as_of: int | None = None) -> Results:
    """The year-end asked for; by default, the latest that has been run.

    The warehouse is only read, and is not held open. A year's folder that a killed run left
    between two names is put back first.
    """
    if not (out / WAREHOUSE_FILE).is_file():
        raise no_results(out, as_of, [])
    recover_if_free(out)
    with reading(out) as connection:
        records = read_records(connection)
        year = max(records, default=None) if as_of is None else as_of
        if year is None or year not in records:
            raise no_results(out, as_of, sorted(records))
        stored = _StoredYear(out, records[year], read_contents(connection, year))
        for name, parts in stored.parts.items():
            if sum(part.row_count for part in parts.values()) <= ROWS_READ_AT_ONCE:
                stored.rows[name] = read_table(connection, year, list(parts.values()))
    outputs = _OnDemand(list(TABLES_OF), stored.output)
    return Results(stored.record, outputs, partial(read_trace, stored.out, year))


def no_results(out: Path, as_of: int | None, years: Sequence[int]) -> InputError:
    if not years:
        remedy = "Run the study first, or give the folder of an earlier run with --out."
        return refusal("It holds no results.", remedy, out)
    remedy = f"Run that year-end first, or choose one that it has: {', '.join(map(str, years))}."
    return refusal(f"It holds no results for {as_of}.", remedy, out)


class _OnDemand(Mapping[Key, Value]):
    def __init__(self, keys: Sequence[Key], make: Callable[[Key], Value]) -> None:
        self._keys, self._make = keys, cache(make)

    def __getitem__(self, key: Key) -> Value:
        if key not in self._keys:
            raise KeyError(key)
        return self._make(key)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[Key]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


class _StoredYear:
    def __init__(self, out: Path, record: RunRecord, contents: Sequence[Part]) -> None:
        self.out, self.record = out.absolute(), record
        # Both by table, then by asset.
        self.parts: dict[str, dict[str, Part]] = {}
        self.rows: dict[str, dict[str, pa.Table]] = {}
        for part in contents:
            self.parts.setdefault(part.in_table, {})[part.asset] = part

    def output(self, asset: str) -> Output:
        tables = _OnDemand(TABLES_OF[asset], partial(self._frame, asset))
        return Output(tables, self._frame(asset, Findings))

    def _frame(self, asset: str, table: type[Table]) -> pd.DataFrame:
        name = table.table_name()
        if asset not in self.parts[Findings.table_name()]:
            # The asset came with a later release, so this run has nothing of it.
            return table.conform()
        if asset not in self.parts.get(name, {}):
            if table in _STORED_WITH and _STORED_WITH[table].table_name() in self.parts:
                return table.conform()
            raise self._outdated(f"{name} from {asset}")
        if name not in self.rows:
            self._read_again(name)
        rows = self.rows[name][asset]
        if len(rows) != self.parts[name][asset].row_count:
            message = f"Rows of {name} for {self.record.as_of} were added or deleted after the run."
            raise refusal(message, "Run the year-end again.", self.out / WAREHOUSE_FILE)
        columns = table.to_schema().columns
        frame = rows.select([each for each in rows.column_names if each in columns]).to_pandas()
        for added in [each for each in columns if columns[each].required and each not in frame]:
            if not columns[added].nullable:
                raise self._outdated(f"{name}.{added}")
            frame[added] = None
        return table.conform(frame)

    def _read_again(self, name: str) -> None:
        as_of = self.record.as_of
        with reading(self.out) as connection:
            if read_records(connection).get(as_of) != self.record:
                raise Blocked(f"Another run replaced {as_of} while it was being read. Try again.")
            self.rows[name] = read_table(connection, as_of, list(self.parts[name].values()))

    def _outdated(self, lacking: str) -> InputError:
        record = self.record
        message = f"The run of {record.as_of} by ulae {record.version} did not store {lacking}."
        remedy = (
            "Run the whole year-end again, with store_intermediate = true if the study is large. "
            "If it is closed, use another --out."
        )
        return refusal(message, remedy, self.out)
