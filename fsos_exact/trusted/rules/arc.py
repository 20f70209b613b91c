"""Arc: an arc of a circle lies on one side of any chord that spans it.

Let p = exp(i a), u = exp(i t) and q = exp(i b), with a <= t <= b <= a + 2 pi. Then

    im(conj(p) u + conj(u) q + conj(q) p) = 4 sin((t - a)/2) sin((b - t)/2) sin((b - a)/2) >= 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from flint import acb, fmpq

from ..algebra.cyclotomic import ZERO, Cyclotomic, I
from ..algebra.rootsum import nonzero_sign
from ..algebra.series import Series
from ..errors import require
from ..goal import Goal, Hypothesis, Sign
from ..language.domains import End
from ..step import Step


@dataclass(frozen=True)
class Bearing:
    """The real angle pi * (the number pi) + 2 * arctan(slope), whose point is exact."""

    pi: fmpq
    slope: fmpq = field(default_factory=fmpq)

    @property
    def unit(self) -> Cyclotomic:
        turn = Cyclotomic.zeta(2 * int(self.pi.q), int(self.pi.p))
        return turn * (I * self.slope + 1) ** 2 / (self.slope**2 + 1)

    def sign_against(self, end: End, other: fmpq | int = 0) -> int:
        """The sign of this angle less the end, less 2 * arctan(other)."""
        # The two arctangents differ by the argument of this Gaussian rational.
        real, imag = 1 + self.slope * other, self.slope - other
        if imag == 0:
            return End(ZERO, self.pi).sign_against(end)
        if real == 0 or abs(real) == abs(imag):
            quarters = (2 if real == 0 else 1 if real > 0 else 3) * (1 if imag > 0 else -1)
            return End(ZERO, self.pi + fmpq(quarters, 2)).sign_against(end)
        # No other such argument is a rational multiple of pi, plus an algebraic number or not.
        return nonzero_sign(
            lambda: 2 * acb(real, imag).arg() + acb.pi() * (self.pi - end.pi) - end.value.ball()
        )


@dataclass(frozen=True, eq=False)
class Arc(Step):
    """The goal's arc number `arc` lies between two bearings at most a turn apart.

    The child gains the chord's hypothesis, and then 1 - re(conj(p) u) > 0 for each end p that the
    arc cannot reach.
    """

    rule = "arc"
    arc: int
    start: Bearing
    end: Bearing

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        require(0 <= self.arc < len(goal.arcs), f"there is no arc {self.arc}")
        span, start, end = goal.arcs[self.arc], self.start, self.end
        before, after = -start.sign_against(span.low), end.sign_against(span.high)
        require(before >= 0 and after >= 0, "the bearings do not span the arc")
        excess = end.sign_against(End(ZERO, start.pi + 2), start.slope)
        require(excess <= 0, "the bearings are more than a turn apart")
        missed = [before > 0 or span.low.open, after > 0 or span.high.open]
        p, q, u = start.unit, end.unit, Series.of(goal.group, [(((span.axis, 1),), 1)])
        chord = (u * p.conjugate() + u.conjugate() * q + q.conjugate() * p).imag
        facts = [Hypothesis(chord, Sign.above(all(missed) and excess < 0))]
        for unit, misses in zip((p, q), missed):
            # A whole turn has one point for both ends.
            if misses and (excess < 0 or all(missed)):
                facts.append(Hypothesis(-(u * unit.conjugate()).real + 1, Sign.POSITIVE))
        return [goal.assuming(*facts)]
