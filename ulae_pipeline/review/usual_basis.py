"""The default on the side of reinsurance that the statements support best.

One statement has triangles and paid A&O only net, and consecutive ones have them gross. Were each
side selected from its own data, net could come out above gross. So where the user asks for the
other side or changes the ceded share, the default is still made on the usual one, and then
converted.
"""

import numpy as np

from ulae_pipeline.derive.arrays import differ, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.cessions import ceded_share
from ulae_pipeline.derive.young_book import once_weighted
from ulae_pipeline.methods.core.outcome import run_method
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.extract_tables import CalendarRows
from ulae_pipeline.model.findings import Finding, Findings
from ulae_pipeline.model.keys import ALL, Flags, Ints
from ulae_pipeline.model.result_tables import EXPENSES, ConvertedDefaults
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import values
from ulae_pipeline.review.default_selection import default_selection
from ulae_pipeline.review.estimates import Estimates
from ulae_pipeline.review.hindsight.earlier import book_at, every_scope, undated_settings
from ulae_pipeline.review.selection import weights_in_words
from ulae_pipeline.review.selection_range import default_deviation

# With more than this ceded, the net figures are too small a sample of the gross.
_MOST_CEDED = 0.9


def convert_defaults(book: Book) -> Output:
    has_basis = book.any_in_company(book.scopes.flags(lambda s: s.basis is not None))
    has_share = book.scopes.flags(lambda s: bool(s.ceded_share.model_fields_set))
    is_asked = (has_basis | has_share) & book.flag("from_statement")
    if is_asked.any():
        is_asked &= ~_has_own_ledger(book)
    if not is_asked.any() or (usual := on_usual_basis(book)) is None:
        return Output({ConvertedDefaults: ConvertedDefaults.conform()})
    basis = usual.segments.basis.to_numpy(dtype=object)
    is_net = (book.segments.basis == "net").to_numpy()
    # One line on the other basis takes the company's paid A&O away from all of them.
    is_moved = book.any_in_company(basis != book.segments.basis.to_numpy())
    frames = []
    for expense in EXPENSES:
        share, filed = (ceded_share(book, expense, c) for c in ("ceded_share", "filed_share"))
        is_wanted = is_asked & (is_moved | ((basis == "net") & differ(share, filed)))
        if not is_wanted.any():
            continue
        estimates = Estimates.worked(usual, expense)
        default = default_selection(usual, estimates, is_wanted)
        gross = estimates.weighted(default.weights)
        gross /= np.where(basis == "gross", 1.0, only(filed <= _MOST_CEDED, 1 - filed))
        converted = np.where(is_net, gross * (1 - share), gross)
        rows = np.flatnonzero(is_wanted & known(converted))
        words = weights_in_words(estimates.methods, default.weights)
        reasons = [
            f"The statements support the {basis[s]} side best. There the default is {words[s]}, "
            f"and {share[s]:.1%} of the gross reserve is ceded. To trace it, leave out basis and "
            "ceded_share."
            for s in rows.tolist()
        ]
        frames.append(
            book.rows(
                rows,
                expense=expense,
                reserve=converted[rows],
                deviation=default_deviation(usual, estimates, default)[rows],
                selection=[f"the {side} default, converted" for side in basis[rows]],
                reason=reasons,
            )
        )
        weighted_methods = np.array(estimates.methods)[default.weights[rows].any(axis=0)]
        behind = [run_method(METHODS[name], usual) for name in weighted_methods]
        _pass_on_warnings(book, rows, [*usual.inputs.values(), *behind])
    return book.output({ConvertedDefaults: ConvertedDefaults.stack(frames)})


def on_usual_basis(book: Book) -> Book | None:
    """The same segments' derived tables, as they are with no basis set."""
    settings = undated_settings(book).model_dump(exclude_unset=True)
    for scope in every_scope(settings):
        scope.pop("basis", None)
    usual = book_at(book, book.as_of, Settings.model_validate(settings))
    return usual if usual is not None and usual.names == book.names else None


def _pass_on_warnings(book: Book, segments: Ints, outputs: list[Output]) -> None:
    """What is doubtful on the usual side bears on the converted figure too."""
    names = {
        (company, each)
        for company, line in (book.names[s] for s in segments)
        for each in (line, "")
    }
    found = once_weighted(Findings.stack([output.findings for output in outputs]))
    for finding in map(Finding._make, found.itertuples(index=False)):
        if finding.severity == "warning" and (finding.company, finding.line) in names:
            book.findings.append(finding)


def _has_own_ledger(book: Book) -> Flags:
    """A ledger is on the basis that the user states, so it cannot be read as the other."""
    rows = book[CalendarRows]
    rows = rows[known(values(rows, "paid_ulae"))]
    by_company = book.segments.company.isin(rows.company[rows.line == ALL]).to_numpy()
    return np.asarray(by_company | np.isin(np.arange(book.size), book.segment_of(rows)))
