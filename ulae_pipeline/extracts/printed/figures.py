"""The ways that a figure is printed."""

import math
import re

from ulae_pipeline.extracts.printed.page import Word, squeeze

# Pieces of one figure are no further apart than this share of their height.
PIECE_GAP = 0.5

_MAGNITUDE = r"(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:[eE][-+]?\d{1,2})?"
_FIGURE = re.compile(rf"(?P<plus>{_MAGNITUDE})|-(?P<minus>{_MAGNITUDE})|\((?P<in>{_MAGNITUDE})\)")
_FOOTNOTE_OR_SIGN = re.compile(r"\([a-z]\)|[$%*]")


def figure(text: str) -> float | None:
    """The value printed: NaN for XXX, 0 for a dash, and None where the text is not a figure."""
    bare = re.sub(r"(?<=[-(])\s+|\s+(?=\))", "", _FOOTNOTE_OR_SIGN.sub("", text).strip())
    if match := _FIGURE.fullmatch(bare):
        magnitude = float(match[match.lastgroup or 0].replace(",", ""))
        return magnitude if match["plus"] else 0.0 - magnitude
    if re.fullmatch(r"X{2,5}", squeeze(bare)):
        return math.nan
    return 0.0 if bare in ("-", "--") else None


def whole_figures(words: list[Word]) -> list[Word]:
    """A row's words with `X X X` and `( 5 )` joined up, and without footnote marks or stamps."""
    joined: list[Word] = []
    for word in words:
        if squeeze(word.text) == "NONE" or not _FOOTNOTE_OR_SIGN.sub("", word.text).strip():
            continue
        if joined and _continues(joined[-1], word):
            joined[-1] = joined[-1]._replace(text=joined[-1].text + word.text, right=word.right)
        else:
            joined.append(word)
    return joined


def _continues(first: Word, second: Word) -> bool:
    if first.text == "(" or second.text == ")":
        return True
    if second.left - first.right > PIECE_GAP * first.height:
        return False
    if first.text == "-":
        return second.text[0].isdigit()
    return first.text.upper() in ("X", "XX") and second.text.upper() == "X"
