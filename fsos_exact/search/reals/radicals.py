"""Eliminating a root w >= 0 from the sign of A + B * w.

For X, Y >= 0, the difference X - Y has the sign of X^k - Y^k. With Y = |A| and X = |B| * w, and k
such that w^k is known, the root is gone. Cases on the signs of A and B supply the moduli. Nothing
is lost, so a tight claim stays true. Each square root doubles the degree.
"""

from __future__ import annotations

from collections.abc import Callable
from math import comb, gcd

from .equations import Solved
from .evident import evident_fact
from .polynomials import Poly, coefficients_in
from .proofs import (
    Fact,
    Proof,
    Sign,
    absurd,
    by_contradiction,
    times,
    total,
    two_ways,
)
from .system import Method, System

# Given a system and a polynomial, call the last argument with a fact about it or its negative.
Signer = Callable[[System, Poly, Callable[[System, Fact], Proof]], Proof]


def binomial(poly: Poly, variable: int) -> tuple[Poly, Poly, int] | None:
    """A, B and j, if the polynomial is A + B * v^j."""
    parts = coefficients_in(poly, variable)
    rest = parts.pop(0, poly.context().constant(0))
    return (rest, *next((b, j) for j, b in parts.items())) if len(parts) == 1 else None


def without_root(system: System, solved: Solved, signer: Signer, solve: Method) -> Proof:
    """Replace the target and each fact by others without the root. They are all binomials in it."""
    variable, root = solved.variable, system.signs[solved.variable]
    if system.target.degrees()[variable] > 0:
        return by_contradiction(
            system.target,
            system.strict,
            lambda case: absurd(without_root(system.absurd().given(case), solved, signer, solve)),
        )
    pending = [f for f in system.inequalities if f.poly.degrees()[variable] > 0 and f is not root]
    if not pending:
        power = Fact(root.poly**solved.power, root.sign, total(times(*[root] * solved.power)))
        return solve(system.without(root, solved.equation).given(solved.rewritten(power)))
    fact = pending[0]
    parts = binomial(fact.poly, variable)
    assert parts is not None
    rest, coefficient, exponent = parts
    power_of_root = root.poly**exponent
    coefficient = coefficient / power_of_root.coefficient(0)

    def go_on(known: System, *facts: Fact) -> Proof:
        return without_root(known.given(*facts), solved, signer, solve)

    def raised(small: Fact) -> Fact:
        """(small + fact)^k - small^k, without the root."""
        k = solved.power // gcd(solved.power, exponent)
        poly = (small.poly + fact.poly) ** k - small.poly**k
        parts = (times(*[small] * i, *[fact] * (k - i), weight=comb(k, i)) for i in range(k))
        return solved.rewritten(Fact(poly, fact.sign, total(*parts)))

    def signed(known: System, side: Fact) -> Proof:
        term = times(side, *[root] * exponent)
        if side.poly != coefficient:
            size = Fact(side.poly * power_of_root, Sign.NONNEGATIVE, total(term))
            return go_on(known, Fact(rest, fact.sign, total(times(fact), term)), raised(size))
        if opposite := evident_fact(known, -rest, False):
            return go_on(known, raised(opposite))
        if evident_fact(known, rest, fact.strict):
            return go_on(known)

        def by_rest(case: Fact) -> Proof:
            return go_on(known, case) if case.poly == rest else go_on(known, case, raised(case))

        # The case in which the rest alone settles the fact is as strict as the fact.
        return two_ways(-rest if fact.strict else rest, by_rest)

    # A sign that rested on the fact itself would be lost with it.
    return signer(system.without(fact), coefficient, signed)
