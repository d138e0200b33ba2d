"""The words of `words.toml`, which every reader of headers, titles and codes goes by."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Literal

from ulae_pipeline.extracts.cells.text import squeezed, words

_LISTS: dict[str, dict[str, list[str]]] = tomllib.loads(
    files(__package__).joinpath("words.toml").read_text(encoding="utf-8")
)
_REFERENCE = re.compile(r"\{(\w+)\.(\w+)\}")
_DATE_OF = r"([claim/clm] (\1) (date/dt/dte/on/datetime/timestamp) / (date/dt) [of] [claim] (\1))"
_AS_REGEX = str.maketrans({"/": "|", "(": "(?:", "[": "(?:", "]": ")?", "*": ".*", " ": " *"})

Reader = Literal["tables", "claims"]


def names_in(section: str) -> list[str]:
    return list(_LISTS[section])


def either(section: str, *names: str) -> str:
    """A regular expression for any phrase of those lists."""
    return f"(?:{'|'.join(_regex(phrase) for name in names for phrase in _LISTS[section][name])})"


@cache
def phrases(section: str, *names: str) -> re.Pattern[str]:
    """Finds any phrase of those lists, as whole words, in a text that went through `words`."""
    return re.compile(rf"\b{either(section, *names)}\b")


def look_up(section: str, text: str) -> tuple[int, str] | None:
    """The first list with a phrase that is the whole text: the phrase's rank, and the name."""
    plain = squeezed(text)
    found = ((rank, name) for rank, name, each in _ranked(section) if each.fullmatch(plain))
    return next(found, None)


@cache
def known_words(reader: Reader) -> frozenset[str]:
    return frozenset(_LISTS["known"]["everywhere"] + _LISTS["known"][reader])


def plain_words(text: str, reader: Reader, *, as_header: bool = True) -> str:
    """`CUMPAIDALAE` or `Allocated payments to date` in our own words: cumulative, paid and dcc."""
    sections = ("everywhere", "headers", reader) if as_header else ("everywhere", reader)
    said = words(text)
    cut = re.sub("|".join(_LISTS["known"]["joined"]), r" \g<0> ", said)
    for reading in dict.fromkeys([said] if " " in said else [said, cut]):
        if set((plain := _replaced(reading, sections)).split()) <= known_words(reader):
            return plain
    return _replaced(said, sections)


@lru_cache(maxsize=65536)
def _replaced(said: str, sections: tuple[str, ...]) -> str:
    for section in sections:
        for ours in _LISTS[section]:
            said, count = phrases(section, ours).subn(f" {ours} ", said)
            said = " ".join(said.split()) if count else said
    return said


@cache
def _ranked(section: str) -> list[tuple[int, str, re.Pattern[str]]]:
    entries = [(name, phrase) for name, listed in _LISTS[section].items() for phrase in listed]
    return [(rank, name, re.compile(_regex(each))) for rank, (name, each) in enumerate(entries)]


def _regex(phrase: str) -> str:
    def spelt_out(reference: re.Match[str]) -> str:
        return f"({'/'.join(_LISTS[reference[1]][reference[2]])})"

    while _REFERENCE.search(phrase):
        phrase = _REFERENCE.sub(spelt_out, phrase)
    return re.sub("<(.*?)>", _DATE_OF, phrase).replace(" / ", "/").translate(_AS_REGEX)
