"""Settings that say how to read the study's files."""

from ulae_pipeline.model.settings.section import Positive, Section


class ReadingSettings(Section):
    """Top-level keys of `ulae.toml`."""

    units: Positive | None = None
    """What to multiply amounts in experience and calendar tables by."""
