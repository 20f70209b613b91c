"""Eliminating a free variable from a quadratic: 4A(Ax^2 + Bx + C) = (2Ax + B)^2 + 4AC - B^2."""

from __future__ import annotations

from .polynomials import coefficients_in
from .proofs import (
    UNIT,
    Fact,
    Multiple,
    Proof,
    Sign,
    Term,
    Unproved,
    carried,
    clash,
    multiplied,
    three_ways,
    times,
    total,
)
from .system import Method, System


def by_discriminant(system: System, solve: Method) -> Proof:
    """Only for a variable that is in no fact, so nothing is lost."""
    target, zero = system.target, system.ring.constant(0)
    free = [
        index
        for index in system.variables
        if target.degrees()[index] == 2 and all(f.poly.degrees()[index] < 1 for f in system.facts)
    ]
    if not free:
        raise Unproved
    index = min(free, key=lambda index: len(coefficients_in(target, index)[2]))
    constant, linear, leading = (coefficients_in(target, index).get(k, zero) for k in range(3))
    discriminant = leading * constant - linear**2 / 4

    def nonzero(case: Fact) -> Proof:
        if case.poly != leading:
            return clash(case, solve(system.about(leading, False)))
        proof = solve(system.given(case).about(discriminant, system.strict))
        square = Term(UNIT / 4, base=target.derivative(index))
        lemma = Fact(discriminant, Sign.above(system.strict), proof)
        return multiplied((case,), total(square, times(lemma)))

    def flat(case: Fact) -> Proof:
        rest = target - leading * system.ring.gen(index) ** 2
        proof = solve(system.given(case).about(rest, system.strict))
        return carried(
            proof, rest, system.strict, times(), [Multiple((target - rest) / leading, case)]
        )

    return three_ways(leading, nonzero, flat)
