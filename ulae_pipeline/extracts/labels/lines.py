"""The Schedule P code that a line's name stands for."""

import re
from collections.abc import Iterable

from ulae_pipeline.extracts.cells.text import squeezed, words
from ulae_pipeline.model.schedule_p import LINES, SUMMARY

# The CAS database's own names are among these: its medmal is claims-made, the rest occurrence.
_OTHER_NAMES = {
    "A": "homeowners|ho|homeowners and farmowners|homeowners multiple peril",
    "B": "ppauto|ppal|personal auto liability|private auto liability"
    "|private passenger auto liability medical",
    "C": "comauto|cal|commercial auto truck liability medical",
    "D": "wkcomp|wc|workers comp|work comp",
    "E": "cmp|commercial multi peril",
    "F2": "medmal",
    "H1": "othliab",
    "J": "apd",
    "K": "fidelity surety",
    "R1": "prodliab",
    "S": "financial guaranty mortgage guaranty",
    "U": "pet",
}
_SECTIONED = {
    "F": "medical professional liability|medical professional|medical malpractice|med mal|mpl",
    "H": "other liability|general liability|gl",
    "R": "products liability|product liability",
}
_SECTIONS = {"1": "occurrence|occ", "2": "claims made|cm"}
_BY_NAME = {squeezed(name): code for code, name in LINES.items()}
_BY_NAME |= {squeezed(n): code for code, names in _OTHER_NAMES.items() for n in names.split("|")}
_BY_NAME |= {
    squeezed(f"{name} {section}"): letter + number
    for letter, names in _SECTIONED.items()
    for name in names.split("|")
    for number, sections in _SECTIONS.items()
    for section in sections.split("|")
}
_CODE = re.compile(r"(?:(?:schedulep)?(?:part)?[1-5])?([a-u])(?:section|sec)?([12ab])?")
_LINE_WORDS = re.compile(
    r"\b((personal|commercial|private passenger) )?auto( (liability|physical damage|bi|pd))?\b"
    r"|\bworkers comp(ensation)?\b|\b(general|other|products?|professional) liability\b"
    r"|\b(commercial )?property\b(?! (and )?casualty)|\bmed(ical)? mal(practice)?\b"
    r"|\b(homeowners|umbrella|surety|wc|gl|cmp|apd)\b"
)


def line_by_name(name: str) -> str | None:
    return _BY_NAME.get(squeezed(name))


def line_code(text: str) -> str | None:
    """The code for `h2`, `H - Section B`, `Part 1D` or a line's name."""
    plain = squeezed(text)
    if plain in ("summary", "total", "totals", "alllines"):
        return SUMMARY
    if found := _CODE.fullmatch(plain):
        code = found[1].upper() + {"a": "1", "b": "2", None: ""}.get(found[2], found[2])
        if code in LINES:
            return code
    return line_by_name(text)


def sections_named(text: str) -> tuple[str, ...]:
    """Both sections of a line that is named without one, such as `Other liability`."""
    for letter, names in _SECTIONED.items():
        if squeezed(text) in (letter.lower(), *names.replace(" ", "").split("|")):
            return (f"{letter}1", f"{letter}2")
    return ()


def line_in_titles(titles: Iterable[str]) -> str | None:
    """A usual name of a line of business, as the title spells it."""
    for title in titles:
        if line_by_name(title):
            return title
        if found := _LINE_WORDS.search(words(title)):
            as_written = re.search(r"[\W_]*".join(found[0].replace(" ", "")), title, re.IGNORECASE)
            return as_written[0] if as_written else found[0]
    return None
