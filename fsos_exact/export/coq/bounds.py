"""Roots and inverses of constants, for the checker: their values, or rationals around them.

A name between two bounds is a cosine. Then a polynomial in names has the sign of its constant
term, since that outweighs the others.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.series import Series
from ..closed import GAP_BITS, Inexact
from .library import scaled_floor
from .steps import Steps, added, known, wrapped

# An enclosure is narrower by this many bits than each that is computed from it.
GUARD_BITS = 100


class Bounds:
    """Takes one name after another. `indices` has the checker's variable for each axis.

    A name's `fact` is its equation. That of a root is followed by w >= 0.
    """

    def __init__(self, steps: Steps, indices: Sequence[int]) -> None:
        self.steps, self.indices = steps, indices
        self.facts: list[str] = []
        self.cosines: list[str] = []

    def around(self, refutation: str) -> str:
        """A refutation that may use the names' values."""
        return wrapped([*self.facts, *self.cosines], refutation)

    def fix(self, root: bool, value: Cyclotomic, line: int, fact: int) -> None:
        """Put a name's exact value for the checker's variable `line`."""
        steps, w = self.steps, f"(variable {line})"
        constant = f"(constant {steps.data.number(value)})"
        if not root:
            equation = f"(multiple {constant} {known(fact)})"
        elif value:
            total = added([known(fact + 1), steps.weight(value)])
            equation = f"(cancelled (sub {w} {constant}) {total} {known(fact)})"
        else:
            own = steps.facts()
            square = f"(product {known(own)} {known(own)})"
            zero = added([square, f"(multiple (constant minus_one) {known(fact)})"])
            equation = f"(squeezed {known(fact + 1)} (shown {own} (opp {w}) (absurd {zero})))"
        self.facts.append(f"substitute {line} {equation}")

    def enclose(self, name: Inexact, axis: int, fact: int, later: int) -> None:
        """Bounds that are narrow enough for so many `later` names.

        The excess over one, times a positive factor, is a multiple of the name's equation plus a
        function of earlier names, which has the wrong sign.
        """
        steps, direction = self.steps, 1 if name.value > 0 else -1
        bits = GUARD_BITS * later + 2 * GAP_BITS
        middle, bounds = fmpq(scaled_floor(name.value, bits), 2**bits), []
        low, high = (Cyclotomic.of(middle + fmpq(offset, 2**bits)) for offset in (-4, 4))
        operand = "" if name.root else self._shown(name.series * direction)
        w = Series.of(name.series.group, [(((axis, 1),), 1)])
        for sign, end in ((1, low), (-1, high)):
            factor = operand or added([known(fact + 1), steps.weight(end)])
            multiple = f"(multiple (constant {steps.data.number(sign * direction)}) {known(fact)})"
            bounds.append(self._shown((w - end) * sign, (factor, multiple)))
        self.cosines += steps.on_circle(self.indices[axis], low, high, *bounds)[0]

    def _shown(self, series: Series, *steps: tuple[str, str]) -> str:
        """The fact series >= 0. Its negation is absurd once it is multiplied and added to."""
        fact = self.steps.facts()
        negation = known(fact)
        for factor, summand in steps:
            negation = added([f"(product {negation} {factor})", summand])
        text = self.steps.data.series(series, self.indices)
        refutation = wrapped(self.cosines, f"(absurd {negation})")
        self.facts.append(f"have {fact} (shown {fact} {text} {refutation})")
        return known(fact)
