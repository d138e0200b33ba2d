"""Each line's paid ULAE: from the ledger, from two statements, or from one."""

import numpy as np

from ulae_pipeline.derive.arrays import first, known
from ulae_pipeline.derive.calendar.company_ulae import from_company_ledger, from_exhibits
from ulae_pipeline.derive.calendar.flows import Flows
from ulae_pipeline.derive.calendar.ledger import PaidUlae, all_categories
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.model.derived_tables import CompanyPayments
from ulae_pipeline.model.keys import Flags
from ulae_pipeline.tracing import missing


def paid_ulae(flows: Flows, supplied: Supplied, active: Flags) -> PaidUlae:
    book = flows.book
    categories = {name: supplied.own("paid_ulae", name) for name in supplied.categories}
    by_category = all_categories(book, categories)
    flows.compare("paid_ulae", flows.given["paid_ulae"], by_category, "from its categories")
    ledger = first(flows.given["paid_ulae"], by_category)
    differenced = flows.from_triangles("paid_ulae_in_year")
    flows.compare("paid_ulae", ledger, differenced, "from the accident years")

    nothing = missing(ledger.shape)
    paid = PaidUlae(nothing, np.full(ledger.shape, "", dtype=object), nothing, categories)
    paid.take(known(differenced), differenced, "accident years")
    paid.take(known(ledger), ledger, "ledger")
    if supplied.is_company_row.any():
        from_company_ledger(flows, supplied, active, paid)
    if len(book[CompanyPayments]):
        from_exhibits(flows, active, paid)
    return paid
