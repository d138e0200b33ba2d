"""Where a run gets each asset that it needs.

One that it does not materialize is loaded from the draft. If it is not there, or its own inputs
have changed since, it is worked out in memory and not stored. So any selection can run, and no
step is given tables that come from different books.
"""

from collections.abc import Collection

from ulae_pipeline.api.pipeline import INPUTS_OF
from ulae_pipeline.api.versions import Version, Versioning
from ulae_pipeline.warehouse.draft import Draft


class Plan:
    def __init__(
        self, draft: Draft, present: Versioning, made: Collection[str], read: Collection[str]
    ) -> None:
        """The run materializes the assets in `made`, and checks or publishes those in `read`."""
        self.made = made
        self.versions: dict[str, Version] = {}  # of each asset as the run has it
        self.loaded: set[str] = set()
        for asset in INPUTS_OF:
            version = present.of(asset, self.versions)
            is_stored = asset not in made and draft.can_load(asset)
            if is_stored and draft.versions[asset].built_on == version.built_on:
                self.loaded.add(asset)
                version = draft.versions[asset]
            self.versions[asset] = version

        wanted = {*made, *read}
        for asset in reversed(INPUTS_OF):
            if asset in wanted and asset not in self.loaded:
                wanted.update(INPUTS_OF[asset])
        self.needed = [asset for asset in INPUTS_OF if asset in wanted]  # inputs first

        others = [asset for asset in self.needed if asset not in made]
        self.not_in_draft = [a for a in others if self.versions[a] != draft.versions.get(a)]
        self.of_other_settings = [
            a for a in others if a in self.loaded and self.versions[a] != present.of_whole_run[a]
        ]
