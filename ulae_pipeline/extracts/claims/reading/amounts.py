"""Paid and case amounts for loss and DCC, from whichever columns a loss run has."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ulae_pipeline.extracts.cells.numbers import parse_number
from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.headers import Amount
from ulae_pipeline.extracts.claims.reading.scales import in_one_unit
from ulae_pipeline.extracts.claims.wording import agreeing, counted, mapping_answer, rows_named
from ulae_pipeline.extracts.kinds.figures import read_figures
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.settings.reading import IGNORE

# Sums are taken exactly, in decimals of 18 digits with six after the point.
_LARGEST = 1e11
_PENNIES = 0.05
# Paid plus case may miss incurred in fewer rows than this, or by a smaller share, with a warning.
_FEWEST_APART, _FAR_APART = 3, 0.1


class Split(NamedTuple):
    """`dcc` is None where the table does not give it apart; `loss` then includes any."""

    loss: Floats
    dcc: Floats | None
    label: str
    is_loss_alone: bool = False  # whether the headers say that it has no DCC
    addends: tuple[list[int], list[int]] | None = None  # of loss and of DCC, if both are sums

    @property
    def whole(self) -> Floats:
        return self.loss if self.dcc is None else self.loss + self.dcc


def read_columns(block: ClaimBlock, indices: list[int], report: Report) -> dict[int, Floats]:
    """Those of the columns that have a figure, checked against the table's total rows."""
    figures = {}
    for index, each in read_figures(block, indices, report).items():
        is_huge = np.abs(each.values) >= _LARGEST
        remedy = "Correct it, or give the amounts in thousands."
        block.refuse_cells(report, index, is_huge, "No claim is this large.", remedy)
        if not np.isnan(each.values).all():
            figures[index] = each.values
    _tie_to_total_rows(block, figures, report)
    return figures


class Amounts:
    """A table's amount columns. A blank beside other claims' figures is nothing."""

    def __init__(
        self,
        block: ClaimBlock,
        meanings: Mapping[int, Amount],
        report: Report,
        is_closed: Flags | None = None,
    ) -> None:
        self._block, self._report = block, report
        figures = read_columns(block, list(meanings), report)
        self.blanks = {at: np.isnan(cells) for at, cells in figures.items()}
        self._figures = {at: np.nan_to_num(cells) for at, cells in figures.items()}
        self._meanings = {at: meanings[at] for at in figures}
        asked = len(block.questions)
        factors, self.units = in_one_unit(block, self._figures, self._meanings, is_closed, report)
        self.is_in_doubt = len(block.questions) > asked
        self._figures |= {at: self._figures[at] * factor for at, factor in factors.items()}
        # Figures in thousands were rounded.
        self._slack = max(factors.values(), default=_PENNIES)

    def headers(self, state: str) -> list[str]:
        return [self._block.headers[at] for at, x in self._meanings.items() if x.state == state]

    def is_filled(self, state: str) -> Flags:
        """The rows that have a figure in some column of that state."""
        filled = [~self.blanks[at] for at, each in self._meanings.items() if each.state == state]
        return np.asarray(np.any([np.zeros(len(self._block.rows), bool), *filled], axis=0))

    def column(self, index: int) -> Floats:
        return self._figures[index]

    def split(self, state: str) -> Split | None:
        columns = {at: each for at, each in self._meanings.items() if each.state == state}

        def having(*parts: str) -> list[int]:
            return [at for at, each in columns.items() if each.part in parts]

        losses, dccs = self._addends(having("loss", "part")), self._addends(having("dcc"))
        total = min(having("total", "bare"), key=self._rank, default=None)
        dcc = self._sum(dccs) if dccs else None
        less_dcc = f", and DCC is {self._label(dccs)}" if dccs else ""
        if total is None or (losses and all(columns[at].is_mapped for at in losses)):
            if not losses:
                return None
            return Split(
                self._sum(losses), dcc, self._label(losses) + less_dcc, True, (losses, dccs)
            )
        whole, label = self._figures[total], self._label([total])
        if dcc is None:
            return Split(whole, None, label)
        if columns[total].part == "bare" and self._excludes_dcc(total, losses, dcc):
            return Split(whole, dcc, label + less_dcc)
        if losses and (apart := ~_alike(self._sum(losses) + dcc, whole)).any():
            message = (
                f"{self._block.where}: {label} is not {self._label(losses + dccs)} in "
                f"{self._rows(apart)}. Loss is taken as the total less DCC."
            )
            self._report.note("warning", "claim_amounts_disagree", message)
        return Split(whole - dcc, dcc, f"{label} less DCC{less_dcc}")

    def recoveries(self) -> tuple[Floats, str] | None:
        """As positive amounts, whichever sign the table gives them."""
        columns = [at for at, each in self._meanings.items() if each.state == "recovery"]
        if not (addends := self._addends(columns)):
            return None
        signed = [self._figures[at] * (np.sign(self._figures[at].sum()) or 1) for at in addends]
        return np.sum(signed, axis=0), self._label(addends)

    def paid_and_case(self, is_closed: Flags) -> dict[str, Split]:
        paid, case, incurred = (self.split(state) for state in ("paid", "case", "incurred"))
        if paid is None and incurred is not None:
            if case is not None:
                paid = _less(incurred, case)
            elif is_closed.all():
                paid = incurred._replace(label=f"{incurred.label}, as every claim is closed")
            else:
                message = (
                    f"{self._block.where}: {incurred.label} was not used, as there is neither a "
                    "paid nor a reserve column to split it by."
                )
                self._report.note("warning", "column_not_used", message)
        recovered = self.recoveries()
        if paid is not None and incurred is not None:
            case = self._case(paid, case, incurred, recovered and recovered[0], is_closed)
        if paid and case and (paid.dcc is None) != (case.dcc is None):
            paid, case = self._on_one_basis(paid, case)
        if paid is not None and recovered is not None and recovered[0].any():
            paid = self._net(paid, *recovered)
        return {name: each for name, each in (("paid", paid), ("case", case)) if each is not None}

    def _case(
        self,
        paid: Split,
        case: Split | None,
        incurred: Split,
        recovered: Floats | None,
        is_closed: Flags,
    ) -> Split:
        # The reserves that are known show whether incurred has DCC, and is net of recoveries.
        held = np.where(is_closed, 0.0, np.nan) if case is None else case.whole
        implied, of_loss = _less(incurred, paid), _less(incurred._replace(is_loss_alone=True), paid)
        if _alike(of_loss.whole, held).sum() > _alike(implied.whole, held).sum():
            implied, case = of_loss, case and case._replace(is_loss_alone=True)
        if recovered is not None:
            as_net, as_gross = (_alike(implied.whole + x, held).sum() for x in (recovered, 0.0))
            if as_net > as_gross or (as_net == as_gross and "net" in words(incurred.label).split()):
                implied = implied._replace(
                    loss=implied.loss + recovered, label=f"{implied.label} plus recoveries"
                )
        # Some systems call the whole estimate of a claim its reserve.
        if case is None or (_alike(case.whole, incurred.whole).all() and paid.whole.any()):
            return implied
        if (apart := np.abs(case.whole - implied.whole) > self._slack).any():
            self._doubt_labels(apart, implied.whole - case.whole, incurred.whole)
            message = (
                f"{self._block.where}: paid plus reserves is not incurred in {self._rows(apart)}; "
                f"incurred is higher by {(implied.whole - case.whole).sum():,.2f} in all. Paid "
                "and reserves are used."
            )
            self._report.note("warning", "claim_amounts_disagree", message)
            return case
        return implied if case.dcc is None and implied.dcc is not None else case

    def _doubt_labels(self, apart: Flags, gaps: Floats, incurred: Floats) -> None:
        """A few claims may be out of step. If most are, a column is not what it says."""
        is_general = apart.sum() >= _FEWEST_APART and (
            np.abs(incurred[apart]).sum() * 2 > np.abs(incurred).sum()
        )
        if (
            self.is_in_doubt
            or not is_general
            or np.abs(gaps).sum() <= _FAR_APART * np.abs(incurred).sum()
        ):
            return
        answers = (
            mapping_answer(self._block.where, meaning, dict.fromkeys(self.headers(state), IGNORE))
            for state, meaning in (
                ("incurred", "Paid and reserves are as labelled."),
                ("case", "Paid and incurred are right, and the reserve is their difference."),
                ("paid", "Incurred and reserves are right, and paid to date is their difference."),
            )
        )
        message = f"Paid plus reserves is not incurred in {counted(apart.sum(), 'row')}."
        self._block.ask(self._report, message, answers, list(self._meanings), apart)
        self.is_in_doubt = True

    def _on_one_basis(self, paid: Split, case: Split) -> tuple[Split, Split]:
        if (paid if paid.dcc is None else case).is_loss_alone:
            return paid, case
        if case.dcc is None:
            message = (
                f"Payments show DCC apart and reserves do not, so case_loss holds all of "
                f"{case.label} and case_dcc is nothing. If that is for loss alone, map it to "
                "case_loss under [columns]."
            )
            self._report.note("warning", "dcc_within_loss", message)
            return paid, case._replace(dcc=np.zeros(len(case.loss)))
        message = (
            "Reserves show DCC apart and payments do not, so both count it as loss and the DCC "
            f"methods have no data. If {paid.label} is loss alone, map it to paid_loss under "
            "[columns]."
        )
        self._report.note("warning", "dcc_within_loss", message)
        return paid, Split(case.whole, None, f"{case.label}, together")

    def _net(self, paid: Split, recovered: Floats, label: str) -> Split:
        where = self._block.where
        is_net = "net" in words(paid.label).split()
        if is_net or self._block.options.study.claims.recoveries == "ignore":
            self._report.note("info", "recoveries", f"{where}: {label} is not taken off paid loss.")
            return paid
        message = (
            f"{where}: paid loss is taken net of {label}, as Schedule P has it. If the paid "
            'columns are net already, or you want them gross, set recoveries = "ignore" under '
            "[claims]."
        )
        is_chosen = "recoveries" in self._block.options.study.claims.model_fields_set
        self._report.note("info" if is_chosen else "warning", "recoveries", message)
        return paid._replace(loss=paid.loss - recovered, label=f"{paid.label}, less {label}")

    def _excludes_dcc(self, bare: int, losses: list[int], dcc: Floats) -> bool:
        """Whether a column headed only Paid, say, is loss alone."""
        whole = self._figures[bare]
        if losses:
            return bool(_alike(whole, self._sum(losses)).all())
        if ((whole >= 0) & (dcc > whole + _PENNIES)).any() or not dcc.any():
            return True
        header, state = self._block.headers[bare], self._meanings[bare].state
        answers = (
            mapping_answer(self._block.where, meaning, {header: f"{state}_{name}"})
            for name, meaning in (("loss", "It is loss alone."), ("loss_and_dcc", "It has DCC."))
        )
        message = f"The column {header} could be loss alone, or loss and DCC together."
        shown = [at for at, each in self._meanings.items() if each.state == state]
        self._block.ask(self._report, message, answers, shown, dcc != 0)
        self.is_in_doubt = True
        return True

    def _addends(self, columns: list[int]) -> list[int]:
        """The columns without those that total the others, or give one of them again as net."""
        if mapped := [at for at in columns if self._meanings[at].is_mapped]:
            unmapped_parts = [at for at in columns if self._meanings[at].part == "part"]
            return mapped + [at for at in unmapped_parts if at not in mapped]
        said = {at: set(words(self._block.headers[at]).split()) for at in columns}
        kept = [
            at
            for at in columns
            if "net" not in said[at]
            or not any(said[at] - {"net"} == said[other] - {"gross"} for other in columns)
        ]
        for at in kept:
            others = [other for other in kept if other != at]
            is_part = self._meanings[at].part == "part"
            if others and not is_part and _alike(self._figures[at], self._sum(others)).all():
                return [at]
        totals = [at for at in kept if "total" in said[at] and self._meanings[at].part != "part"]
        return totals if len(totals) == 1 else kept

    def _rank(self, index: int) -> tuple[bool, ...]:
        meaning, said = self._meanings[index], words(self._block.headers[index]).split()
        is_plain_reserve = meaning.state == "case" and not {"outstanding", "os", "o"} & set(said)
        return not meaning.is_mapped, is_plain_reserve, "net" in said, meaning.part == "bare"

    def _sum(self, columns: list[int]) -> Floats:
        return np.asarray(np.sum([self._figures[at] for at in columns], axis=0))

    def _label(self, columns: list[int]) -> str:
        return " + ".join(self._block.headers[at] for at in columns)

    def _rows(self, flagged: Flags) -> str:
        return rows_named(self._block.rows[flagged])


def _less(whole: Split, part: Split) -> Split:
    label = f"({whole.label}) less ({part.label})"
    if whole.dcc is not None and part.dcc is not None:
        return Split(whole.loss - part.loss, whole.dcc - part.dcc, label)
    if (whole if whole.dcc is None else part).is_loss_alone and (whole.dcc is None) != (
        part.dcc is None
    ):
        return Split(whole.loss - part.loss, None, label, True)
    return Split(whole.whole - part.whole, None, label, whole.is_loss_alone and part.is_loss_alone)


def _alike(these: Floats, those: Floats) -> Flags:
    return np.asarray(np.abs(these - those) <= _PENNIES)


def _tie_to_total_rows(block: ClaimBlock, figures: Mapping[int, Floats], report: Report) -> None:
    """Subtotals at any number of levels add up to a multiple of the total."""
    apart, compared = [], 0
    for index, cells in figures.items():
        printed = []
        for row in block.totals:
            for mark in dict.fromkeys((block.options.decimal or ".", ",")):
                with suppress(ValueError):
                    printed.append(parse_number(row[index], mark))
                    break
        if not (printed := [each for each in printed if not np.isnan(each)]):
            continue
        compared += 1
        total, slack = float(np.nansum(cells)), 1.0 + 0.005 * len(cells)
        candidates = [*printed, *(sum(printed) / levels for levels in (1, 2, 3, 4))]
        if all(abs(each - total) > slack for each in candidates):
            apart.append(f"{block.headers[index]} adds up to {total:,.2f}, not {printed[-1]:,.2f}")
    if apart:
        message = f"{block.where}: the claims do not add up to the total row: {listed(apart, 3)}."
        report.note("warning", "total_rows", f"{message} Check that no claims are missing.")
    elif block.totals:
        agree = ", and the claims add up to them" if compared else ""
        said = agreeing(len(block.totals), f"<was|were> left out{agree}")
        message = f"{block.where}: {counted(len(block.totals), 'total row')} {said}."
        report.note("info", "total_rows", message)
