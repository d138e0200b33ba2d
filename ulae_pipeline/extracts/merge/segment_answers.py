"""The answers that say which line or company a table is of."""

from ulae_pipeline.extracts.reading import Reading, segment_place
from ulae_pipeline.extracts.report import Where, quoted, together
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.keys import ALL


def naming(
    key: str, reading: Reading, readings: list[Reading], *, apart_from: Reading | None = None
) -> list[Answer]:
    """For a workbook whose sheets hold the same measures, they settle all its sheets at once."""
    file = reading.where.file
    measures: dict[str, set[str]] = {}
    for each in readings:
        if each.where.file == file and each.where.sheet and each.schema is reading.schema:
            measures.setdefault(each.where.sheet, set()).update(each.measures)
    own = measures.get(reading.where.sheet, set())
    sheets = [sheet for sheet, names in measures.items() if names & own]
    if len(sheets) < 2:
        if key in reading.headers:
            return []
        if apart_from and apart_from.names(key) == [ALL]:
            # Named alone, its line would be taken for the other table's too.
            both = (_own_name(key, each, readings) for each in (apart_from, reading))
            return [together(f"The two tables are each of a {key} of their own.", both)]
        return [_own_name(key, reading, readings)]
    each_named = (Where(file, sheet=s).answer("", f"{key} = {quoted(s)}") for s in sheets)
    one = f"only_sheets = {quoted(sheets[0])}"
    return [
        Where(file).answer("Read one sheet alone.", one, asks="its name"),
        together(f"Each sheet is a {key}, and none is a total of others.", each_named),
    ]


def _own_name(key: str, reading: Reading, readings: list[Reading]) -> Answer:
    place = segment_place(reading, readings)
    name = place.range_name or place.title or place.sheet or place.file.rpartition(".")[0]
    meaning = f"It is of a {key} of its own."
    return place.answer(meaning, f"{key} = {quoted(name)}", asks=f"the {key}")
