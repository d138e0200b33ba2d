"""The evidence for a selection: hindsight, diagnostics, fitted weights and sensitivity."""

from ulae_pipeline.model.derived_tables import BySegment
from ulae_pipeline.model.table import key, measure


class Diagnostics(BySegment):
    """Conditions under which methods fail, and which way they push each."""

    diagnostic: str = key("growth, ratio_trend, shock_year, case_adequacy, thin_data and so on.")
    value: float = measure("Its size, such as a yearly rate.")
    is_flagged: bool = key("Whether it is large enough to matter.")
    message: str = key("What was seen, and which methods it makes high or low.")


class FittedWeights(BySegment):
    """Conger and Nolibos' weights as the calendar history suggests them."""

    opening: float = measure("U1, shrunk toward the prior.")
    maintaining: float = measure("U2, shrunk toward the prior.")
    closing: float = measure("U3, shrunk toward the prior.")
    prior_opening: float = measure("U1 as the settings have it.")
    is_identified: bool = key("Whether the history says enough to move the prior.")
    message: str = key("What the history can and cannot tell.")


class Hindsight(BySegment):
    """Each method at an earlier year-end, on what was known then, against what followed."""

    expense: str = key("ulae or dcc.")
    method: str = key("The method's name, `selected` or `carried`.")
    valuation_year: int = key("The earlier year-end.")
    reserve: float = measure("The reserve at that year-end.")
    ratio: float = measure("The method's ratio or unit cost then, where it has one.")
    weight: float = measure("The method's weight in the selection then.")
    paid_since: float = measure("Paid since on the accident years that it covered.")
    still_unpaid: float = measure("What is held for those years now.")
    error: float = measure("The reserve over the sum of those two, less 1.")
    note: str = key("What the comparison rests on, or why there is none.")


class Sensitivity(BySegment):
    """The selected ULAE reserve with one assumption moved."""

    driver: str = key("ratio, opening_share, pure_ibnr, loss_reserves or inflation.")
    change: str = key("The move in words, such as +10%.")
    reserve: float = measure("The selected reserve after the move.")
    difference: float = measure("Less the selected reserve.")
