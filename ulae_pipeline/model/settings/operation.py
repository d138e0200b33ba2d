"""Settings for unattended runs."""

from ulae_pipeline.model.settings.section import Section


class Schedule(Section):
    """When the year just ended is run."""

    timezone: str = "UTC"
    """An IANA name, such as America/Chicago."""
