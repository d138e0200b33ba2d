import math


def as_printed(statement):
    """A reading in the form of `cells`: a number, "" for a blank, or "XXX"."""
    found = {
        (c.part, c.line, c.row, c.column): (
            "" if c.is_blank and c.value == 0 else "XXX" if math.isnan(c.value) else c.value
        )
        for c in statement.cells.itertuples()
    }
    assert len(found) == len(statement.cells)
    return found
