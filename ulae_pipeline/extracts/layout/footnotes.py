"""Which lines of text between two tables belong to the upper one."""

import re

from ulae_pipeline.extracts.labels.keys import SEGMENT_ROLES
from ulae_pipeline.extracts.labels.measures import mentions_measure
from ulae_pipeline.extracts.labels.titles import name_in_titles

_FOOTNOTE = re.compile(r"(foot)?notes?\b|n\.?b\b|sources? ?:|[*\u2020]", re.IGNORECASE)


def without_footnotes(lines: dict[int, str], last_data_row: int) -> list[str]:
    """The lower table's titles, nearest first, from the text between the two by row."""
    below = last_data_row + 1
    while below in lines:
        below += 1
    # Text that hangs from the upper table is its own, if a title follows after a gap.
    has_title = any(mentions_measure(text) for row, text in lines.items() if row > below)
    titles: list[str] = []
    for row, text in sorted(lines.items()):
        is_hanging = has_title and row < below and not name_in_titles([text], SEGMENT_ROLES)
        # A note under a title is about the table that it heads.
        if not is_hanging and (titles or not _FOOTNOTE.match(text)):
            titles.append(text)
    return titles[::-1]
