"""Every method, in the order that exhibits show them. A new one needs a line here."""

from typing import Any

from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.dcc import (
    dcc_bornhuetter_ferguson,
    dcc_cape_cod,
    dcc_development,
    dcc_ratio,
    dcc_ratio_additive,
    dcc_reported_development,
    resony,
)
from ulae_pipeline.methods.ulae import (
    bill,
    brian,
    claim_effort,
    claim_staffing,
    conger_nolibos,
    conger_nolibos_development,
    conger_nolibos_expected,
    conger_nolibos_simplified,
    conger_nolibos_stratified,
    expected_paid,
    expense_categories,
    five_percent,
    fixed_distribution,
    johnson,
    kittel,
    loss_activity,
    loss_effort,
    paid_to_paid,
    runoff_ratios,
    ulae_development,
)

_IN_ORDER: tuple[Method[Any], ...] = (
    paid_to_paid.PAID_TO_PAID,
    five_percent.FIVE_PERCENT,
    expected_paid.EXPECTED_PAID,
    kittel.KITTEL,
    bill.BILL,
    loss_activity.LOSS_ACTIVITY,
    conger_nolibos.CONGER_NOLIBOS,
    conger_nolibos_expected.CONGER_NOLIBOS_EXPECTED,
    conger_nolibos_development.CONGER_NOLIBOS_DEVELOPMENT,
    conger_nolibos_simplified.CONGER_NOLIBOS_SIMPLIFIED,
    conger_nolibos_stratified.CONGER_NOLIBOS_STRATIFIED,
    fixed_distribution.FIXED_DISTRIBUTION,
    runoff_ratios.RUNOFF_RATIOS,
    ulae_development.ULAE_DEVELOPMENT,
    brian.BRIAN,
    johnson.JOHNSON,
    claim_staffing.CLAIM_STAFFING,
    loss_effort.LOSS_EFFORT,
    claim_effort.CLAIM_EFFORT,
    expense_categories.EXPENSE_CATEGORIES,
    resony.RESONY,
    dcc_development.DCC_DEVELOPMENT,
    dcc_reported_development.DCC_REPORTED_DEVELOPMENT,
    dcc_ratio.DCC_RATIO,
    dcc_ratio_additive.DCC_RATIO_ADDITIVE,
    dcc_bornhuetter_ferguson.DCC_BORNHUETTER_FERGUSON,
    dcc_cape_cod.DCC_CAPE_COD,
)
METHODS = {method.name: method for method in _IN_ORDER}
