"""The base of every table in `ulae.toml`, and the value types that several share."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from ulae_pipeline.model.keys import FIRST_YEAR, LAST_YEAR

Share = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
YearKey = Annotated[str, Field(pattern=r"^(\d{4}|Prior)$")]


class SettingsTable(BaseModel):
    """Strict, so that a misspelt key or a quoted number is an error and not a default."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


class Reasoned(SettingsTable):
    reason: str = ""
    """Why; it is printed beside the selection in the exhibits."""


def require_sum_of_one(shares: list[float], what: str) -> None:
    if abs(sum(shares) - 1) > 1e-3:
        raise ValueError(f"{what} add up to {sum(shares):g}, not 1")
