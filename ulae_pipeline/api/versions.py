"""What each asset rests on, as a hash that changes only when the asset may."""

import hashlib
import json
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from ulae_pipeline.api.pipeline import INPUTS_OF, SETTINGS_OF
from ulae_pipeline.model.settings.excerpt import Excerpts
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.version import __version__


class Version(NamedTuple):
    data_version: str  # of `built_on` and the settings that the asset reads
    built_on: str  # of the release and the inputs' data versions; for an extract, of the files


def digest(*parts: object) -> str:
    text = json.dumps(parts, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def settings_digests(settings: Settings) -> dict[str, str]:
    """By asset, of the settings that it and the assets before it read."""
    excerpts = Excerpts(settings)
    by_keys = {keys: digest(excerpts.of(keys)) for keys in set(SETTINGS_OF.values())}
    return {asset: by_keys[keys] for asset, keys in SETTINGS_OF.items()}


class Versioning:
    """The versions that one year-end's files and settings give."""

    def __init__(self, as_of: int, file_hashes: Mapping[str, str], settings: Settings) -> None:
        self._settings = settings_digests(settings)
        self._files = [as_of, file_hashes, self._settings["sources"]]

    def of(self, asset: str, upstream: Mapping[str, Version]) -> Version:
        """The asset's version if it were made now from inputs of those versions."""
        inputs = [upstream[name].data_version for name in INPUTS_OF[asset]]
        built_on = digest(__version__, inputs or self._files)
        return Version(digest(asset, built_on, self._settings[asset]), built_on)

    @cached_property
    def of_whole_run(self) -> dict[str, Version]:
        versions: dict[str, Version] = {}
        for asset in INPUTS_OF:
            versions[asset] = self.of(asset, versions)
        return versions
