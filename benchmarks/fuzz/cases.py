"""A damaged study for each seed."""

from collections.abc import Callable
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.fuzz import damage, saving
from benchmarks.fuzz.tables import SETTINGS, TABLES, filed_tables, ledger
from tests.extracts.printed_pdfs import Pdf, Style
from tests.extracts.printed_synthetic import exhibits

Files = dict[str, bytes]
Damage = Callable[[bytes, Random], bytes]

_SAVED_AS: dict[str, tuple[str, Callable[[saving.Sheets], bytes], Damage]] = {
    "csv": ("table.csv", saving.as_csv, damage.damage_text),
    "xlsx": ("book.xlsx", saving.as_xlsx, damage.damage_zip),
    "spreadsheetml": ("export.xls", saving.as_spreadsheet_ml, damage.damage_text),
    "html": ("export.xls", saving.as_html, damage.damage_text),
}
_EXPENSES = b"calendar_year,paid_ulae\n2021,700\n2022,1300\n2023,1800\n2024,2100\n"
_XLS = Path(__file__).parents[2] / "tests/extracts/synthetic_errors.xls"
KINDS = (*_SAVED_AS, "xls", "pdf", "settings")


def damaged_study(kind: str, seed: int) -> Files:
    random = Random(f"{kind} {seed}")
    if kind == "pdf":
        return {"filing.pdf": _damaged_pdf(random)}
    if kind == "xls":
        return {"book.xls": _repeated(damage.overwrite, _XLS.read_bytes(), random)}
    if kind == "settings":
        ways = (damage.damage_setting, damage.damage_setting, damage.damage_text)
        text = _repeated(random.choice((*ways, damage.damage_bytes)), SETTINGS.encode(), random)
        encoding = random.choice(("utf-8", "utf-8-sig", "utf-16", "cp1252"))
        saved = text.decode(errors="replace").encode(encoding, errors="replace")
        files = {"ulae.toml": random.choice((text, saved))}
        return files | {"ledger.csv": saving.as_csv({"": ledger()})}
    file, save, damage_structure = _SAVED_AS[kind]
    sheets = {
        name: TABLES[name]() for name in random.sample(list(TABLES), random.choice((1, 1, 2)))
    }
    way = random.choice((None, None, damage_structure, damage_structure, damage.damage_bytes))
    # Without expenses, few methods would run on the damaged figures.
    files = {} if "ledger" in sheets else {"expenses.csv": _EXPENSES}
    if way:
        return files | {file: _repeated(way, save(sheets), random)}
    for name in random.choices(list(sheets), k=random.randint(1, 3)):
        sheets[name] = damage.damage_rows(sheets[name], random)
    return files | {file: save(sheets)}


def _repeated(way: Damage, data: bytes, random: Random) -> bytes:
    for _ in range(random.choice((1, 1, 2, 4))):
        data = way(data, random)
    return data


class _MisprintedPdf(Pdf):
    """Its words are damaged before they are drawn, so that the file itself is sound."""

    random: Random

    def end(self) -> None:
        random = self.random
        for _ in range(random.choice((0, 0, 0, 1, 5))):
            x, y, size, text = self.marks.pop(random.randrange(len(self.marks)))
            other = random.choice(self.marks)[3]
            self.marks += random.choice(
                (
                    [],
                    [(x, y, size, other)],
                    [(x, y, size, text), (x + 9, y, size, other)],
                    [(x + random.uniform(-60, 60), y + random.uniform(-9, 9), size, text)],
                    [(x, y, random.choice((0, 0.01, 500)), text)],
                    [(x, y, size, random.choice(("9" * 400, "0", "1.", "2024", "Prior", "(")))],
                )
            )
        super().end()


def _damaged_pdf(random: Random) -> bytes:
    style = Style(part_1=random.choice(("stacked", "wide", "split")), zero=random.choice(("", "0")))
    way = random.choice((None, None, damage.damage_text, damage.damage_bytes))
    with TemporaryDirectory() as folder:
        maker = Pdf if way else _MisprintedPdf
        pdf = maker(Path(folder, "filing.pdf"), style, 2024, invariant=1, pageCompression=0)
        pdf.random = random
        data = pdf.exhibits(exhibits()).schedule_p(filed_tables()).save().read_bytes()
    return _repeated(way, data, random) if way else data
