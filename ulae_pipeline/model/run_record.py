"""What a year-end's results rest on."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    as_of: int
    year_end: str  # month and day
    version: str
    study: str  # the name of its folder or file
    settings: str  # ulae.toml with any overrides, as JSON
    fingerprint: str  # of the version, the year, the files' hashes and the settings

    @property
    def valuation_date(self) -> str:
        return f"{self.as_of}-{self.year_end}"
