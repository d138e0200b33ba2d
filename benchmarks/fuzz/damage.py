"""Ways to damage a table's cells, a file's text or bytes, and the members of a zip."""

import io
import re
import zipfile
from datetime import date
from random import Random

from benchmarks.fuzz.tables import Rows

_CELLS: list[object] = [
    *("", " ", "-", "n/a", "XXX", "#REF!", "Total", "Prior", "NONE", "see note", "(", '"', "\0"),
    *("1.234,56", "1,234", "12%", "1e999", "nan", "-inf", "9" * 400, "x" * 40_000, "\u00b2"),
    *("\u0663", "0000", "31/02/2024", "2024Q5", "2024-13", "12-24", "Ultimate", "a\nb", "=A1"),
    *("Accident Year", "Calendar Year", "Paid Loss", "Claim Number", "Age", "Line", "value"),
    *(0, -1, 1, 12, 0.5, 1e-300, 1e19, -1e15, 1e300, 1900, 2024, 2025, 2100, 9999, 2**31, 2**63),
    *(date(1900, 1, 1), date(2024, 2, 29), date(2261, 12, 31), date(9999, 12, 31)),
]
_NUMBERS = [b"0", b"-1", b"1", b"99", b"65536", b"1048576", b"4294967295", b"9" * 30, b"1e9", b""]
_PIECES = [b"\0", b"\r", b"\n", b'"', b"'", b",", b";", b"<", b">", b"&", b"[", b"]", b"{", b"\\"]
_PIECES += [b"\xff\xfe", b"\xa0", b"<!--", b"<![", b"<table>", b"&#0;", b"&#xD800;", b'"""', b"."]
_VALUES = ["0", "-1", "1e308", "nan", "inf", "true", '""', '"x"', "[]", "{}", "[[1]]", "[0.5, 0.5]"]
_VALUES += ["2024-12-31", "07:32:00", "{ a = 1 }", "9" * 5000, "[" * 2000, '"utf-16"', '"idna"']
_VALUES += ["1e-320", "9" * 30, '"\\u0000"', '"\\""', '"unicode_escape"', '" "', '"1"', "1", "1.0"]
_TOKEN = re.compile(rb"<[^<>]*>|[^<>\n]*\n|[^<>\n]+|[<>]")


def damage_rows(rows: Rows, random: Random) -> Rows:
    rows = [list(row) for row in rows]
    # Half of the damage goes to the top, where the headers are.
    at = random.randrange(len(rows) if random.random() < 0.5 else min(2, len(rows)))
    other = random.randrange(len(rows))
    column, second = (random.randrange(max(1, *map(len, rows))) for _ in range(2))
    value = random.choice(_CELLS)
    match random.randrange(14):
        case 0:
            del rows[at]
        case 1:
            rows.insert(other, rows[at])
        case 2:
            rows[at], rows[other] = rows[other], rows[at]
        case 3:
            rows = rows[: at + 1]
        case 4:
            del rows[at][column:]
        case 5:
            rows[at].insert(column, value)
        case 6:
            rows = [row[:column] + row[column + 1 :] for row in rows]
        case 7:
            rows = [row + row[column : column + 1] for row in rows]
        case 8:
            for row in rows[at + 1 :]:
                row[column : column + 1] = [value]
        case 9:
            for row in rows[1:]:
                row[column : column + 1] = row[second : second + 1]
        case 10:
            width = max(map(len, rows))
            rows = [[row[k] if k < len(row) else "" for row in rows[:60]] for k in range(width)]
        case _:
            rows[at][column : column + 1] = [value]
    return rows or [[]]


def damage_bytes(data: bytes, random: Random) -> bytes:
    at = random.randrange(len(data) + 1)
    end = at + random.choice((1, 2, 8, 100, 2000))
    match random.randrange(6):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + data[end:]
        case 2:
            return data[:end] + data[at:]
        case 3:
            return data[:at] + random.choice(_PIECES) * random.choice((1, 1, 1, 5000)) + data[at:]
        case 4:
            return data[:at] + random.randbytes(end - at) + data[end:]
    return data[:at] + random.randbytes(1) + data[at + 1 :]


def overwrite(data: bytes, random: Random) -> bytes:
    """Keeps the length, so that a binary file's parts stay where its index says they are."""
    new = random.choice((random.randbytes(1), bytes(2), b"\xff\xff", b"\xff\xff\xff\x7f"))
    at = random.randrange(len(data) - len(new))
    return data[:at] + new + data[at + len(new) :]


def damage_text(data: bytes, random: Random) -> bytes:
    """Changes a number, or drops, repeats or moves a tag or a line."""
    numbers = list(re.finditer(rb"\d+", data))
    if numbers and random.random() < 0.4:
        number = random.choice(numbers)
        return data[: number.start()] + random.choice(_NUMBERS) + data[number.end() :]
    tokens = _TOKEN.findall(data) or [b""]
    token = tokens.pop(at := random.randrange(len(tokens)))
    place = random.choice((at, random.randrange(len(tokens) + 1)))
    tokens.insert(place, token * random.choice((0, 1, 2, 300)))
    return b"".join(tokens)


def damage_setting(data: bytes, random: Random) -> bytes:
    values = list(re.finditer(rb"(?<== ).*|[\d.]+(?=[, ])", data))
    if not values:
        return data
    value = random.choice(values)
    return data[: value.start()] + random.choice(_VALUES).encode() + data[value.end() :]


def damage_zip(data: bytes, random: Random) -> bytes:
    """A sound archive in which one member is damaged, absent or another's copy."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = random.choice([*members, *[name for name in members if "sheet" in name] * 6])
    match random.randrange(8):
        case 0:
            del members[name]
        case 1:
            members[name] = random.choice(list(members.values()))
        case 2 | 3:
            members[name] = damage_bytes(members[name], random)
        case _:
            members[name] = damage_text(members[name], random)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()
