"""Settings for unattended runs."""

import calendar
import re
from typing import Annotated
from zoneinfo import available_timezones

from pydantic import Field, field_validator

from ulae_pipeline.model.settings.section import SettingsTable

EVERY = "*"
_COMMON_YEAR = 2001  # 29 February would come one year in four


class Schedule(SettingsTable):
    """When `ulae ui` runs a year-end unasked."""

    enabled: bool = False
    """Whether the schedule starts switched on."""
    date: str = "02-15"
    """The month and day on which the year just ended is run; either may be * for every one."""
    time: str = "06:00"
    """The hour and minute; either may be * for every one."""
    timezone: str = "UTC"
    """An IANA name, such as America/Chicago."""
    watch: bool = False
    """Whether the sensor, which runs the latest year-end when files change, starts switched on."""
    settle_seconds: Annotated[int, Field(ge=1)] = 60
    """How long files must stay unchanged before the sensor takes them to be whole."""

    @field_validator("date")
    @classmethod
    def _is_date(cls, date: str) -> str:
        month, day = _pair(date, "-", "02-15", every=1)
        if not (1 <= month <= 12 and 1 <= day <= calendar.monthrange(_COMMON_YEAR, month)[1]):
            raise ValueError("give a month and then a day that every year has, such as 02-15")
        return date

    @field_validator("time")
    @classmethod
    def _is_time(cls, time: str) -> str:
        hour, minute = _pair(time, ":", "06:00", every=0)
        if hour > 23 or minute > 59:
            raise ValueError("give a time from 00:00 to 23:59")
        return time

    @field_validator("timezone")
    @classmethod
    def _is_timezone(cls, name: str) -> str:
        if name not in available_timezones():
            raise ValueError("give an IANA time zone, such as America/Chicago")
        return name

    @property
    def cron(self) -> str:
        (month, day), (hour, minute) = self.date.split("-"), self.time.split(":")
        parts = (minute, hour, day, month, EVERY)
        return " ".join(part if part == EVERY else str(int(part)) for part in parts)


def _pair(text: str, between: str, example: str, every: int) -> tuple[int, int]:
    if not (found := re.fullmatch(rf"([0-9][0-9]?|\*){between}([0-9][0-9]?|\*)", text)):
        raise ValueError(f'write it like "{example}"')
    first, second = (every if part == EVERY else int(part) for part in found.groups())
    return first, second
