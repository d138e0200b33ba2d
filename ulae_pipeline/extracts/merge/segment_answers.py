"""The answers that say which line or company a table is of."""

from ulae_pipeline.extracts.reading import Reading, segment_place
from ulae_pipeline.extracts.report import Where, quoted, together
from ulae_pipeline.model.errors import Answer


def naming(key: str, reading: Reading, readings: list[Reading]) -> list[Answer]:
    """For a workbook whose sheets hold the same measures, they settle all its sheets at once."""
    file = reading.where.file
    measures: dict[str, set[str]] = {}
    for each in readings:
        if each.where.file == file and each.where.sheet and each.schema is reading.schema:
            measures.setdefault(each.where.sheet, set()).update(each.measures)
    own = measures.get(reading.where.sheet, set())
    sheets = [sheet for sheet, names in measures.items() if names & own]
    if len(sheets) < 2:
        place = segment_place(reading, readings)
        example = f"{key} = {quoted(reading.where.sheet or file.rpartition('/')[2].split('.')[0])}"
        return [place.answer(f"It is of a {key} of its own.", example, asks=f"the {key}")]
    each_named = (Where(file, sheet=s).answer("", f"{key} = {quoted(s)}") for s in sheets)
    one = f"only_sheets = {quoted(sheets[0])}"
    return [
        together(f"Each sheet is a {key}, and none is a total of others.", each_named),
        Where(file).answer("Read one sheet alone.", one, asks="its name"),
    ]
