"""The tables that say where each canonical figure was read. `source` is a reading's position."""

import pandas as pd

from ulae_pipeline.extracts.claims.table import ClaimTable
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.model.extract_tables import ClaimSources, SourceColumns, Sources, SourceTerms
from ulae_pipeline.model.table import Table


def source_tables(readings: list[Reading]) -> dict[type[Table], pd.DataFrame]:
    numbered = list(enumerate(readings))
    terms = [frame.assign(source=source) for source, each in numbered for frame in each.terms]
    positions = {id(each): source for source, each in numbered}
    for frame in terms:
        if "cell_source" in frame:
            frame["cell_source"] = frame["cell_source"].map(positions).astype(float)
    segments = [each.frame.assign(source=n) for n, each in numbered if isinstance(each, ClaimTable)]
    return {
        Sources: _sources(readings),
        SourceColumns: _source_columns(readings),
        SourceTerms: SourceTerms.stack(terms),
        ClaimSources: ClaimSources.stack(segments).drop_duplicates(ignore_index=True),
    }


def _sources(readings: list[Reading]) -> pd.DataFrame:
    rows = [
        (
            source,
            each.where.file,
            each.where.place,
            each.kind,
            each.size,
            each.units,
            each.sha256,
            each.left_in,
            each.loss_basis,
        )
        for source, each in enumerate(readings)
    ]
    return Sources.conform(pd.DataFrame(rows, columns=list(Sources.dtypes_by_column())))


def _source_columns(readings: list[Reading]) -> pd.DataFrame:
    rows = [
        (
            source,
            column,
            header,
            each.column_units.get(column, 1.0),
            each.figures_under if column in each.measures else None,
        )
        for source, each in enumerate(readings)
        for column, header in each.headers.items()
    ]
    return SourceColumns.conform(pd.DataFrame(rows, columns=list(SourceColumns.dtypes_by_column())))
