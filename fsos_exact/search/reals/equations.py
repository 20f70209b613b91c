"""Eliminating a variable, or a power of it, by an equation q * v^k = p with q > 0.

A polynomial P times a power of q is, modulo the equation, of degree below k in v, and has the sign
of P. For k = 1 this clears denominators and solves linear equations.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from flint import fmpq

from .polynomials import (
    Poly,
    coefficients_in,
    constant_term,
    content,
    degree,
    homogenised,
    is_form,
    product,
    quotient,
    variables,
)
from .proofs import (
    UNIT,
    Absurd,
    Fact,
    Multiple,
    Proof,
    Sign,
    Sum,
    Term,
    carried,
    multiplied,
    three_ways,
    times,
    total,
)
from .system import Method, System


@dataclass(frozen=True)
class Solved:
    """An equation that says: the product of the `positive` facts, times v^power, is `value`."""

    equation: Fact
    variable: int
    power: int
    positive: tuple[Fact, ...]
    value: Poly

    @staticmethod
    def of(equation: Fact, variable: int, positive: tuple[Fact, ...] = ()) -> Solved:
        """The facts multiply to the leading coefficient, up to a constant."""
        parts = coefficients_in(equation.poly, variable)
        power, ring = max(parts), equation.poly.context()
        leading = product(ring, (fact.poly for fact in positive))
        scale = leading.coefficient(0) / parts[power].coefficient(0)
        return Solved(equation, variable, power, positive, -parts.get(0, ring.constant(0)) * scale)

    def reduced(self, poly: Poly) -> tuple[tuple[Fact, ...], Poly, Multiple]:
        """Facts, a reduced polynomial and a multiple, with facts * poly = reduced + multiple."""
        ring = poly.context()
        top = max(0, int(poly.degrees()[self.variable])) // self.power
        if not top:
            return (), poly, Multiple(ring.constant(0), self.equation)
        leading, variable = product(ring, (f.poly for f in self.positive)), ring.gen(self.variable)
        result = ring.constant(0)
        for power, coefficient in coefficients_in(poly, self.variable).items():
            whole, rest = divmod(power, self.power)
            result += coefficient * variable**rest * self.value**whole * leading ** (top - whole)
        facts = []
        for fact in self.positive * top:
            smaller = quotient(result, fact.poly)
            if smaller is None or not self.value.gcd(fact.poly).is_constant():
                facts.append(fact)
            else:
                result = smaller
        excess = product(ring, (fact.poly for fact in facts)) * poly - result
        return tuple(facts), result, Multiple(excess / self.equation.poly, self.equation)

    def rewritten(self, fact: Fact) -> Fact:
        facts, result, multiple = self.reduced(fact.poly)
        if not facts and not multiple.multiplier:
            return fact
        scale = 1 / content(result.coeffs())
        zero = Multiple(-multiple.multiplier * scale, self.equation)
        if fact.sign is Sign.ZERO:
            factor = product(result.context(), (f.poly for f in facts)) * scale
            return Fact(result * scale, fact.sign, total(Multiple(factor, fact), zero))
        return Fact(result * scale, fact.sign, total(times(*facts, fact, weight=scale), zero))


def eliminate(system: System, solved: Solved, solve: Method) -> Proof:
    """Reduce the target and the facts. An equation of degree 1 is then of no more use."""
    facts = [solved.rewritten(fact) for fact in system.facts if fact is not solved.equation]
    facts += [solved.equation] if solved.power > 1 else []
    positive, target, multiple = solved.reduced(system.target)
    proof = solve(system.keeping(facts).about(target, system.strict))
    return multiplied(positive, carried(proof, target, system.strict, times(), [multiple]))


def vanishing(poly: Poly, refute: Callable[[Fact], Sum], go_on: Callable[[Fact], Proof]) -> Proof:
    """Go on with poly = 0, given an identity 0 > 0 from either sign."""
    return three_ways(poly, lambda case: Absurd(refute(case)), go_on)


def cancelled(system: System, equation: Fact, positive: Fact, solve: Method) -> Proof:
    """Divide an equation by a positive factor."""
    rest, one = equation.poly / positive.poly, system.ring.constant(1)

    def refute(case: Fact) -> Sum:
        return total(times(case, positive), Multiple(-one if case.poly == rest else one, equation))

    return vanishing(rest, refute, lambda zero: solve(system.without(equation).given(zero)))


def factored(system: System, equation: Fact, solve: Method) -> Proof | None:
    """A product is 0 only if a factor is."""
    scale, factors = equation.poly.factor()
    if sum(power for _, power in factors) < 2:
        return None
    (first, power), rest = factors[0], system.without(equation)

    def nonzero(case: Fact) -> Proof:
        if len(factors) == 1:
            weight = scale * (1 if case.poly == first else (-1) ** power)
            zero = Multiple(system.ring.constant(-1 / weight), equation)
            return Absurd(total(times(*[case] * power), zero))
        return cancelled(system.given(case), equation, case, solve)

    return three_ways(first, nonzero, lambda zero: solve(rest.given(zero)))


def forced_zero(system: System, fact: Fact, opposite: Sum, solve: Method) -> Proof | None:
    """If g >= 0 while -g is a sum of squares and of other facts, then each of those is 0."""
    listed = [part for part in opposite.parts if isinstance(part, Term)]
    single = [term for term in listed if len(term.facts) + (term.base is not None) == 1]
    if not single or len(single) < len(opposite.parts):
        return None

    def settle(remaining: list[Term], known: System) -> Proof:
        if not remaining:
            return solve(known)
        term = remaining[0]
        poly = term.facts[0].poly if term.base is None else term.base

        def refute(case: Fact) -> Sum:
            if term.base is None and case.poly != poly:
                return total(times(case), times(*term.facts))
            positive = times(*[case] * (1 if term.base is None else 2), weight=term.weight)
            return total(times(fact), positive, *(part for part in single if part is not term))

        return vanishing(poly, refute, lambda zero: settle(remaining[1:], known.given(zero)))

    return settle(single, system.without(fact))


def opposite_pair(system: System, solve: Method) -> Proof | None:
    """If g >= 0 and -g >= 0, then g = 0."""
    weak = [fact for fact in system.inequalities if not fact.strict]
    for index, first in enumerate(weak):
        for second in weak[:index]:
            scale = -first.poly.coefficient(0) / second.poly.coefficient(0)
            if scale > 0 and first.poly == -second.poly * scale:
                return _pinched(system, first, second, scale, solve)
    return None


def _pinched(system: System, first: Fact, second: Fact, scale: fmpq, solve: Method) -> Proof:
    def refute(case: Fact) -> Sum:
        other = times(second, weight=scale) if case.poly == first.poly else times(first)
        return total(times(case), other)

    rest = system.without(first, second)
    return vanishing(first.poly, refute, lambda zero: solve(rest.given(zero)))


def normalising_equation(system: System) -> Fact | None:
    """The only equation, if it sets a form to a constant and no linear fact has a constant."""
    if len(system.equations) != 1 or system.ring.nvars() - 1 in system.variables:
        return None
    equation = system.equations[0]
    constant = constant_term(equation.poly)
    cone = all(is_form(f.poly) for f in system.inequalities if degree(f.poly) == 1)
    return equation if cone and constant and is_form(equation.poly - constant) else None


def homogeneous(system: System) -> System:
    """The same system in forms, with the variable that stands for 1."""
    last = system.ring.nvars() - 1
    facts = [replace(f, poly=homogenised(f.poly, last), reason=None, same=f) for f in system.facts]
    one = Fact(system.ring.gen(last), Sign.POSITIVE)
    return system.keeping([*facts, one]).about(homogenised(system.target, last), system.strict)


def rationalised(system: System, inverse: Fact, root: Solved) -> Fact | None:
    """From v * q * w = 1 and r * w^2 = p, the equation v * q * p = r * w."""
    poly, variable = inverse.poly, system.ring.gen(root.variable)
    parts = coefficients_in(poly, root.variable)
    if root.power != 2 or set(parts) != {0, 1} or variables(parts[0]):
        return None
    return root.rewritten(
        Fact(poly * variable, Sign.ZERO, total(Multiple(variable * UNIT, inverse)))
    )
