"""How the methods' answers become one reserve."""

from typing import Self

from pydantic import Field, model_validator

from ulae_pipeline.model.settings.section import Reasoned, Share, require_sum_of_one


class Selection(Reasoned):
    weights: dict[str, Share] = Field(default_factory=dict)
    """Weights on methods, adding up to 1."""
    amount: float | None = None
    """The reserve itself, for one segment, in the output's units. It wins over weights."""

    @model_validator(mode="after")
    def _weights_add_up(self) -> Self:
        if self.weights:
            require_sum_of_one(list(self.weights.values()), "the weights")
        return self
