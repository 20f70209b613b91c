"""The minimal polynomial of one coordinate of an isolated solution of polynomial equations.

The resultant of two equations vanishes at the solution and lacks one variable. Of its irreducible
factors, a close approximation of the solution picks the one that vanishes, so degrees stay low.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm, prod

from flint import acb, arb, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from ...trusted import limits
from ...trusted.algebra.cyclotomic import I, modulus
from ...trusted.algebra.group import LINE
from ...trusted.algebra.rootsum import root_ball
from ...trusted.algebra.series import Series

# Past these a resultant takes seconds, and cannot be interrupted.
WORK = limits.Limit("the product of the degrees and lengths in a resultant", 10**7)
FIELD_DEGREE = limits.Limit("the degree of the field of an equation's coefficients", 128)


class Equations:
    """Series that vanish at a point, as polynomials in the real coordinates that they involve.

    A line is one coordinate. A circle is two, the real and the imaginary part, and its position
    is an angle. The first variable is the root of unity that generates the coefficients.
    """

    def __init__(
        self, equations: Sequence[Series], positions: Sequence[arb], tick: Callable[[], None]
    ) -> None:
        self._tick, self._orders = tick, equations[0].group.orders
        axes = sorted({axis for series in equations for c in series.terms for axis, _ in c})
        circles = [axis for axis in axes if self._orders[axis] != LINE]
        self._conductor = lcm(4 if circles else 1, *(series.conductor for series in equations))
        FIELD_DEGREE.enforce(modulus(self._conductor).degree())
        self._point, self._places = [root_ball(1, self._conductor)], dict[int, int]()
        for axis in axes:
            self._places[axis], x = len(self._point), positions[axis]
            self._point += [acb(x.cos()), acb(x.sin())] if axis in circles else [acb(x)]
        self._ring = fmpq_mpoly_ctx.get(("v", len(self._point)))
        self._field = self._in_variable(modulus(self._conductor), 0)
        self._polynomials = [self._polynomial(series) for series in equations]
        for axis in circles:
            cosine, sine = self._ring.gens()[self._places[axis] : self._places[axis] + 2]
            self._polynomials.append(cosine**2 + sine**2 - 1)
        if any(polynomial.degrees()[0] > 0 for polynomial in self._polynomials):
            self._polynomials.append(self._field)

    def _in_variable(self, polynomial: fmpq_poly | fmpz_poly, index: int) -> fmpq_mpoly:
        terms = (
            self._ring.gen(index) ** k * c for k, c in enumerate(fmpq_poly(polynomial).coeffs())
        )
        return sum(terms, self._ring.constant(0))

    def _polynomial(self, series: Series) -> fmpq_mpoly:
        total = self._ring.constant(0)
        for character, value in series.terms.items():
            term = self._in_variable(value.over(self._conductor), 0)
            for axis, exponent in character:
                generator = self._ring.gen(self._places[axis])
                if self._orders[axis] != LINE:
                    unit = self._in_variable((I if exponent > 0 else -I).over(self._conductor), 0)
                    generator += unit * self._ring.gen(self._places[axis] + 1)
                term = term * generator ** abs(exponent) % self._field
            total += term
        return total

    def know(self, axis: int, minimal: fmpz_poly, part: int = 0) -> None:
        """Add the equation of one coordinate. Part 1 is a circle's imaginary part."""
        if axis in self._places:
            self._polynomials.append(self._in_variable(minimal, self._places[axis] + part))

    def _residual(self, polynomial: fmpq_mpoly) -> arb:
        terms = [
            prod((x ** int(k) for x, k in zip(self._point, powers) if k), start=acb(value))
            for powers, value in polynomial.terms()
        ]
        size = sum((abs(term) for term in terms), arb(0)).mid()
        return (abs(sum(terms, acb(0)).mid()) / size).mid() if size > 0 else arb(0)

    def _vanishing(self, polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        self._tick()
        factors = [factor for factor, _ in polynomial.factor()[1]]
        return [min(factors, key=self._residual)] if len(factors) > 1 else factors

    def minimal_polynomial(self, axis: int, part: int = 0) -> fmpz_poly | None:
        """None if the equations do not determine that coordinate."""
        if (kept := self._places.get(axis)) is None:
            return None
        kept += part
        pending = [f for polynomial in self._polynomials for f in self._vanishing(polynomial)]
        while not (
            found := [
                p for p in pending if p.degrees()[kept] == p.total_degree() == sum(p.degrees())
            ]
        ):
            options = [
                (sum(q.degrees()[k] > 0 for q in pending) > 1, k == 0, degree, len(p), k, at)
                for at, p in enumerate(pending)
                for k, degree in enumerate(p.degrees())
                if degree > 0 and k != kept
            ]
            if not options:
                return None
            *_, variable, at = min(options)
            pivot = pending.pop(at)
            pending = [r for other in pending for r in self._without(other, pivot, variable)]
        terms = {int(powers[kept]): value for powers, value in found[0].terms()}
        return fmpq_poly([terms.get(k, 0) for k in range(max(terms) + 1)]).numer()

    def _without(self, other: fmpq_mpoly, pivot: fmpq_mpoly, variable: int) -> list[fmpq_mpoly]:
        if other.degrees()[variable] < 1:
            return [other]
        if len(pivot) > 1 and sum(pivot.degrees()) == pivot.degrees()[variable]:
            other %= pivot
        sizes = (len(p) * int(p.degrees()[variable]) for p in (other, pivot))
        WORK.enforce(prod(sizes))
        return self._vanishing(other.resultant(pivot, variable))
