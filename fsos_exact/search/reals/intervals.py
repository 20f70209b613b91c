"""Interval arithmetic as a proof, for systems in too many variables for anything else.

If |m| <= a and |x| <= b, then 2(ab - mx) = (a - m)(b + x) + (a + m)(b - x), and likewise for
ab + mx. So each monomial is bounded by a chain of lemmas, one for each of its factors.
"""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from .evident import evident_fact
from .polynomials import Poly, constant_term, degree, terms
from .proofs import UNIT, Fact, Proof, Sign, Term, Unproved, times, total
from .system import System

# A root is rounded up to a multiple of this share of itself.
ROOT_BITS = 20


@dataclass(frozen=True)
class _Enclosure:
    """The facts radius - poly >= 0 and radius + poly >= 0."""

    poly: Poly
    radius: fmpq
    above: Fact
    below: Fact

    def times(self, other: _Enclosure) -> _Enclosure:
        poly, radius, half = self.poly * other.poly, self.radius * other.radius, UNIT / 2

        def side(sign: int, first: Fact, second: Fact) -> Fact:
            parts = times(self.above, first, weight=half), times(self.below, second, weight=half)
            return Fact(radius + poly * sign, Sign.NONNEGATIVE, total(*parts))

        above, below = side(-1, other.below, other.above), side(1, other.above, other.below)
        return _Enclosure(poly, radius, above, below)


def by_intervals(system: System) -> Proof:
    """The constant term outweighs the others."""
    slack, parts = constant_term(system.target), []
    enclosures: dict[int, _Enclosure] = {}
    for monomial, value in terms(system.target - slack):
        if value > 0 and not any(power % 2 for power in monomial):
            parts.append(Term(value, base=system.ring.term(1, [power // 2 for power in monomial])))
            continue
        factors = [index for index, power in enumerate(monomial) for _ in range(power)]
        enclosures |= {i: _enclosure(system, i) for i in factors if i not in enclosures}
        whole = enclosures[factors[0]]
        for index in factors[1:]:
            whole = whole.times(enclosures[index])
        slack -= abs(value) * whole.radius
        if slack < 0:
            raise Unproved
        parts.append(times(whole.below if value > 0 else whole.above, weight=abs(value)))
    if slack < 0 or (system.strict and not slack):
        raise Unproved
    return total(times(weight=slack), *parts)


def _enclosure(system: System, index: int) -> _Enclosure:
    """From linear bounds, or from a fact r^2 - x^2 - (something evidently nonnegative)."""
    variable = system.ring.gen(index)
    for radius in sorted(_radii(system, variable)):
        sides = [evident_fact(system, radius + variable * sign, False) for sign in (-1, 1)]
        if not all(sides) and (disc := evident_fact(system, radius**2 - variable**2, False)):
            weight = 1 / (2 * radius)
            ends = (radius - variable, radius + variable)
            proofs = [total(times(disc, weight=weight), Term(weight, base=end)) for end in ends]
            sides = [Fact(end, Sign.NONNEGATIVE, proof) for end, proof in zip(ends, proofs)]
        if sides[0] and sides[1]:
            return _Enclosure(variable, radius, sides[0], sides[1])
    raise Unproved


def _radii(system: System, variable: Poly) -> set[fmpq]:
    radii = set()
    for fact in system.facts:
        poly, constant = fact.poly, abs(constant_term(fact.poly))
        if degree(poly) == 1 and (slope := poly[variable.monomial(0)]):
            radii.add(constant / abs(slope))
        elif degree(poly) == 2 and (curvature := poly[(variable**2).monomial(0)]):
            square = constant / abs(curvature)
            scaled = square.p * square.q * 4**ROOT_BITS
            radii.add(fmpq(scaled.isqrt() + (not scaled.is_square()), square.q * 2**ROOT_BITS))
    return radii - {fmpq()}
