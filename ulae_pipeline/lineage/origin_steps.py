"""Where a data figure comes from, step by step and cell by cell."""

from collections.abc import Iterator
from itertools import islice

from ulae_pipeline.lineage.citations import cite_each
from ulae_pipeline.lineage.company_trace import CompanyTrace
from ulae_pipeline.lineage.layout import indented, shown
from ulae_pipeline.lineage.origin import Origin, Proof
from ulae_pipeline.lineage.origin_text import verdict
from ulae_pipeline.lineage.working import Figure
from ulae_pipeline.tracing.arithmetic import POWER, PRODUCT, QUOTIENT, SUM

# A step of more figures than this is told by their names, without its arithmetic.
_MOST_TERMS = 12
_LEVELS_SHOWN = 3


class OriginSteps:
    def __init__(self, trace: CompanyTrace, in_full: bool) -> None:
        self.trace, self.in_full = trace, in_full
        self._told: set[int] = set()

    def lines(self, origins: dict[Figure, Origin]) -> list[str]:
        return [line for figure, origin in origins.items() for line in self._of(figure, origin)]

    def _of(self, figure: Figure, origin: Origin) -> list[str]:
        heading = f"{figure.item.label} [{figure.name}] = {shown(origin.value)}"
        if origin.figure is None or origin.proof is Proof.UNTRACED:
            now = "missing" if origin.figure is None else shown(self.trace.values[origin.figure])
            return [heading, f"  {verdict(origin.proof, ())} They give {now}."]
        if not origin.cells and origin.proof <= Proof.COMPUTED:
            return [heading]
        steps = self._steps(self.trace.operands(origin.figure)[0][0], level=0)
        cells = cite_each(origin.cells, is_sum=origin.proof is Proof.SUM)
        return [heading, *indented([*steps, verdict(origin.proof, origin.cells), *cells])]

    def _steps(self, figure: int, level: int) -> list[str]:
        """A figure's name and arithmetic, with the stored figures that it uses beneath it."""
        trace, made = self.trace, self.trace.as_made(figure)
        if self._is_read(made):
            return []
        name = self._name(figure)
        if made in self._told or trace.is_constant(made):
            return [f"{name or 'It'} is as above."] * (level == 0)
        self._told.add(made)
        terms, value = list(islice(self._terms(made), _MOST_TERMS + 1)), shown(trace.values[made])
        if len(terms) > _MOST_TERMS:
            used = ", ".join(trace.columns_behind(made)) or "the cells below"
            return [f"{name} = {value}, from {used}".lstrip()]
        is_last = level + 1 >= _LEVELS_SHOWN and not self.in_full
        below = [] if is_last else [x for term in terms for x in self._steps(term, level + 1)]
        return [f"{name} = {self._arithmetic(made)} = {value}".lstrip(), *indented(below)]

    def _name(self, figure: int) -> str:
        stored = self.trace.stored_name(figure)
        if stored is None:
            return ""
        line, note = self.trace.lines[stored], self.trace.notes[stored]
        named = (
            f"{self.trace.names[stored]}, {line}"
            if self.trace.has_lines
            else self.trace.names[stored]
        )
        return f"{named} ({note})" if note else named

    def _is_read(self, made: int) -> bool:
        """It is a cell, in the file's own units or in the output's."""
        cells = len(self.trace.cells)
        return made < cells or [each < cells for each, _ in self.trace.operands(made)] == [True]

    def _is_term(self, figure: int) -> bool:
        """Whether it stands in its result's arithmetic as one number."""
        trace, made = self.trace, self.trace.as_made(figure)
        return self._is_read(made) or trace.is_constant(made) or bool(self._name(figure))

    def _terms(self, made: int) -> Iterator[int]:
        for operand, _ in self.trace.operands(made):
            if self._is_term(operand):
                yield operand
            else:
                yield from self._terms(self.trace.as_made(operand))

    def _arithmetic(self, made: int) -> str:
        operation, operands = self.trace.operations[made], self.trace.operands(made)

        def term(operand: int, slope: float) -> str:
            if self._is_term(operand):
                value = self.trace.values[operand]
                return f"({shown(value)})" if value < 0 else shown(value)
            inner = self.trace.as_made(operand)
            is_tighter = self.trace.operations[inner] != SUM or slope > 0
            is_bare = operation == SUM and is_tighter
            return self._arithmetic(inner) if is_bare else f"({self._arithmetic(inner)})"

        terms = [term(*link) for link in operands]
        if operation == SUM:
            signs = ("+" if slope > 0 else "−" for _, slope in operands)
            return " ".join(map(" ".join, zip(signs, terms, strict=True))).removeprefix("+ ")
        if operation in (PRODUCT, QUOTIENT, POWER):
            return f" {operation} ".join(terms)
        return f"{operation}({', '.join(terms)})"
