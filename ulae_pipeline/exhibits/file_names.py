"""File names for companies' exhibits that are safe, and distinct, on every system."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable

from ulae_pipeline.model.keys import ALL

_LONGEST = 48


def file_stem(kind: str, company: str, companies: Iterable[str]) -> str:
    """`report-Acme-Mutual`. With the kind first, it is never a name that Windows reserves."""
    if company == ALL:
        return kind
    plain = _plain(company)
    is_taken = any(_plain(c).casefold() == plain.casefold() for c in companies if c != company)
    if plain and not is_taken:
        return f"{kind}-{plain}"
    # No plain name has a tilde, so these cannot clash with one.
    return f"{kind}-{plain}~{hashlib.sha256(company.encode()).hexdigest()[:8]}"


def _plain(name: str) -> str:
    return re.sub(r"\W+", "-", unicodedata.normalize("NFKC", name)).strip("-")[:_LONGEST]
