"""A modulus w = |e| is e or -e. Where it is only bounded above, w >= e and w >= -e say enough."""

from __future__ import annotations

from dataclasses import dataclass

from .equations import vanishing
from .polynomials import Poly, degree
from .proofs import Absurd, Fact, Multiple, Proof, Sign, Sum, by_contradiction, times, total
from .radicals import Signer
from .system import Method, System


@dataclass(frozen=True)
class Modulus:
    """The variable is nonnegative, by `sign`, and its square is that of `inside`, by `equation`."""

    variable: int
    inside: Poly
    sign: Fact
    equation: Fact

    def _excess(self, sign: int) -> Multiple:
        """w^2 - e^2, or its negative."""
        slope = self.equation.poly.derivative(self.variable).coefficient(0)
        return Multiple(self.inside.context().constant(2 * sign / slope), self.equation)

    def _not_below(self, case: Fact) -> Sum:
        """If c = +-e - w is positive, so is c^2 + 2 w c = e^2 - w^2."""
        weight = 2 / self.sign.poly.coefficient(0)
        return total(times(case, case), times(case, self.sign, weight=weight), self._excess(1))

    def by_cases(self, system: System, signer: Signer, solve: Method) -> Proof:
        def signed(known: System, side: Fact) -> Proof:
            difference = system.ring.gen(self.variable) - side.poly

            def refute(case: Fact) -> Sum:
                if case.poly != difference:
                    return self._not_below(case)
                return total(times(case, case), times(case, side, weight=2), self._excess(-1))

            rest = known.without(self.equation, self.sign)
            return vanishing(difference, refute, lambda zero: solve(rest.given(zero)))

        return signer(system, self.inside, signed)

    def bounds(self) -> list[Fact]:
        """w - e >= 0 and w + e >= 0."""
        variable = self.inside.context().gen(self.variable)

        def refute(case: Fact) -> Proof:
            return Absurd(self._not_below(case))

        polys = (variable - self.inside, variable + self.inside)
        return [Fact(p, Sign.NONNEGATIVE, by_contradiction(p, False, refute)) for p in polys]


def without_cases(system: System, moduli: list[Modulus]) -> System | None:
    """The system with one modulus fewer, if some modulus needs no cases."""
    linear = all(degree(poly) < 2 for poly in system.without(*(m.equation for m in moduli)).polys)
    for modulus in moduli:
        index, rest = modulus.variable, system.without(modulus.equation, modulus.sign)
        users = [fact for fact in rest.facts if fact.poly.degrees()[index] > 0]
        slopes = [-system.target.derivative(index), *(f.poly.derivative(index) for f in users)]
        if not all(fact.is_inequality for fact in users) or not all(map(_is_falling, slopes)):
            continue
        shared = sum(any(f.poly.degrees()[m.variable] > 0 for f in users) for m in moduli) > 1
        if not slopes[0] and not shared:
            # From r - c w >= 0, both r - c e >= 0 and r + c e >= 0.
            sides = modulus.bounds()
            facts = [_cleared(fact, side, index) for fact in users for side in sides]
            return rest.without(*users).given(*facts)
        if linear:
            return rest.given(*modulus.bounds())
    return None


def _is_falling(slope: Poly) -> bool:
    return not slope or (slope.is_constant() and slope.coefficient(0) < 0)


def _cleared(fact: Fact, side: Fact, index: int) -> Fact:
    weight = -fact.poly.derivative(index).coefficient(0)
    reason = total(times(fact), times(side, weight=weight))
    return Fact(fact.poly + side.poly * weight, fact.sign, reason)
