"""Where a data figure comes from, step by step and cell by cell."""

from collections.abc import Iterator

from ulae_pipeline.lineage.citations import cite_each, cite_ranges
from ulae_pipeline.lineage.layout import indented, shown
from ulae_pipeline.lineage.origin import Origin, Proof, agree
from ulae_pipeline.lineage.origin_text import verdict
from ulae_pipeline.lineage.working import Figure

# A sum of more terms than this is told by its cells, without the steps between.
_MOST_TERMS = 6


class OriginSteps:
    def __init__(self, in_full: bool) -> None:
        self.in_full = in_full
        self._told: set[Origin] = set()

    def lines(self, origins: dict[Figure, Origin]) -> list[str]:
        titled = ((f"{f.item.label} [{f.name}]", origin) for f, origin in origins.items())
        return [line for each in titled for line in self._step(*each, is_wanted=True)]

    def _step(self, title: str, origin: Origin, is_wanted: bool) -> list[str]:
        heading = f"{title} = {shown(origin.value)}" if title else shown(origin.value)
        while _is_a_name_only(origin):
            origin = origin.parts[0][1]
        if origin in self._told and origin.cells:
            return [f"{heading}, as above"]
        self._told.add(origin)
        heading += f": {origin.how}" if origin.how else ""
        if not origin.cells and origin.proof is not Proof.UNTRACED:
            return [heading]
        told = verdict(origin.proof, origin.cells)
        if origin.step >= Proof.AMONG or not is_wanted:
            return [heading, *indented([told, *cite_ranges(origin.cells)])]
        if origin.proof is Proof.SUM:
            return [heading, *indented([*_sum_steps(origin), told, *cite_each(origin.cells)])]
        parts = dict.fromkeys(_operands(origin))
        below = [
            line
            for part in parts
            if part.cells or part.label or part.proof is Proof.UNTRACED
            for line in self._step(part.label, part, self.in_full)
        ]
        arithmetic = [] if len(parts) == 1 else [f"= {_arithmetic(origin)}"]
        return [heading, *indented([*arithmetic, *below])]


def _is_a_name_only(origin: Origin) -> bool:
    return len(origin.parts) == 1 and not origin.how and origin.parts[0][0] == 1


def _is_operand(origin: Origin) -> bool:
    """Whether a part is told on lines of its own, and not inside its whole's arithmetic."""
    is_opaque = origin.step is not Proof.SUM and not origin.operator
    return bool(origin.label or origin.how or is_opaque or origin.proof is Proof.SUM)


def _operands(origin: Origin) -> Iterator[Origin]:
    for _, part in origin.parts:
        yield from [part] if _is_operand(part) else _operands(part)


def _arithmetic(origin: Origin) -> str:
    def term(part: Origin) -> str:
        if _is_operand(part):
            return f"({shown(part.value)})" if part.value < 0 else shown(part.value)
        is_bare = len(part.parts) == 1 or (part.operator and not origin.operator)
        return _arithmetic(part) if is_bare else f"({_arithmetic(part)})"

    if origin.step is not Proof.SUM:
        return (f" {origin.operator} " if origin.operator else ", ").join(
            term(part) for _, part in origin.parts
        )
    signed = (f"{'+' if factor > 0 else '−'} {term(part)}" for factor, part in origin.parts)
    return " ".join(signed).removeprefix("+ ")


def _sum_steps(origin: Origin) -> list[str]:
    """The named figures that a sum is of, if they make the whole of it."""
    terms = list(_named_terms(origin, 1.0))
    is_whole = agree(sum(factor * part.value for factor, part in terms), origin.value)
    if len(terms) > _MOST_TERMS or not is_whole:
        return []
    lines = []
    for factor, part in terms:
        is_same = len(terms) == 1 and factor == 1
        if is_same and not part.how:
            return _sum_steps(part)
        sign = "=" if is_same else "+" if factor > 0 else "−"
        how = f": {part.how}" if part.how else ""
        lines += [f"{sign} {shown(part.value)}  {part.label}{how}", *indented(_sum_steps(part))]
    return lines


def _named_terms(origin: Origin, sign: float) -> Iterator[tuple[float, Origin]]:
    for factor, part in origin.parts:
        yield from [(sign * factor, part)] if part.label else _named_terms(part, sign * factor)
