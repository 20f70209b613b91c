"""The sign of a product follows from those of its factors, and a square has none to find."""

from __future__ import annotations

from flint import fmpq

from .evident import evident_fact
from .polynomials import Poly, degree, product, ratio
from .proofs import (
    UNIT,
    Absurd,
    Fact,
    Multiple,
    Proof,
    Sign,
    Term,
    absurd,
    by_contradiction,
    carried,
    clash,
    three_ways,
    times,
    total,
)
from .system import Method, System

# Factoring takes seconds beyond these numbers of terms and of variables.
MOST_TERMS = 20_000
MOST_VARIABLES = 24


def factors_of(poly: Poly) -> list[tuple[Poly, int]]:
    """The irreducible factors with their multiplicities, the simplest first."""
    if degree(poly) < 2 or len(poly) > MOST_TERMS:
        return [(poly, 1)] if degree(poly) else []
    many = sum(d > 0 for d in poly.degrees()) > MOST_VARIABLES
    found = (poly.factor_squarefree() if many else poly.factor())[1]
    return sorted(((p, int(e)) for p, e in found), key=lambda pair: (degree(pair[0]), len(pair[0])))


def evident_sign(system: System, poly: Poly, strict: bool) -> Fact | None:
    return evident_fact(system, poly, strict) or evident_fact(system, -poly, strict)


def factored_target(system: System, solve: Method) -> Proof | None:
    """Divide the target by its squares and by the factors whose sign is evident."""
    factors = factors_of(system.target)
    if sum(power for _, power in factors) < 2:
        return None
    facts: list[Fact] = []
    bases = []
    for factor, power in factors:
        needed = power if system.strict else power % 2
        if needed and (fact := evident_sign(system, factor, system.strict)):
            facts += [fact] * needed
            power -= needed
        if not system.strict and power > 1:
            bases.append(factor ** (power // 2))
    if not facts and not bases:
        return None
    base = product(system.ring, bases)
    rest = system.target / product(system.ring, [base**2, *(fact.poly for fact in facts)])
    factor_term = Term(UNIT, tuple(facts), base if bases else None)
    # Where a factor may vanish the rest could be negative, so this may fail for a true claim.
    return carried(solve(system.about(rest, system.strict)), rest, system.strict, factor_term)


def split_on_factor(system: System, solve: Method) -> Proof | None:
    """The cases of the sign of the target's simplest factor."""
    factors = factors_of(system.target)
    if sum(power for _, power in factors) < 2:
        return None
    factor, power = factors[0]

    def nonzero(case: Fact) -> Proof:
        rest = system.target / case.poly**power
        proof = solve(system.given(case).about(rest, system.strict))
        return carried(proof, rest, system.strict, times(*[case] * power))

    def zero(case: Fact) -> Proof:
        if system.strict:
            return absurd(solve(system.absurd().given(case)))
        return total(Multiple(system.target / factor, case))

    return three_ways(factor, nonzero, zero)


def reduced_fact(system: System, fact: Fact) -> list[Fact]:
    """An inequality without the factors that are evidently positive.

    A strict one also loses its squares, and makes each nonnegative factor positive.
    """
    factors, others = factors_of(fact.poly), system.without(fact)
    if sum(power for _, power in factors) < 2:
        return [fact]
    known: list[Fact] = []
    gained = []
    for factor, power in factors:
        if sign := evident_sign(others, factor, not fact.strict):
            known += [sign] * power
            gained += [] if sign.strict else [_positive_factor(fact, sign)]
        elif fact.strict and power > 1 and (len(factors) > 1 or power % 2):
            half = factor ** (power // 2)
            known.append(Fact(half**2, Sign.NONNEGATIVE, total(Term(UNIT, base=half))))
    rest = fact.poly / product(system.ring, (sign.poly for sign in known))
    if not known or (rest.is_constant() and rest.coefficient(0) > 0):
        return gained or [fact]

    def refute(case: Fact) -> Proof:
        return Absurd(total(times(fact), times(case, *known)))

    return [*gained, Fact(rest, fact.sign, by_contradiction(rest, fact.strict, refute))]


def _positive_factor(product: Fact, weak: Fact) -> Fact:
    """A nonnegative factor of something positive is positive."""

    def nonzero(case: Fact) -> Proof:
        return total(times(case)) if case.poly == weak.poly else clash(case, total(times(weak)))

    def zero(case: Fact) -> Proof:
        return Absurd(total(times(product), Multiple(-product.poly / weak.poly, case)))

    return Fact(weak.poly, Sign.POSITIVE, three_ways(weak.poly, nonzero, zero))


def distinct(facts: list[Fact]) -> list[Fact]:
    """The facts without those that say nothing, or no more than a later or a strict one."""

    def implies(first: Fact, second: Fact) -> bool:
        scale: fmpq | None = ratio(first.poly, second.poly)
        if scale is None or first.is_inequality != second.is_inequality:
            return False
        return not first.is_inequality or (scale > 0 and first.strict >= second.strict)

    kept: list[Fact] = []
    for fact in facts:
        true = fact.poly.is_constant() and (fact.is_inequality and fact.poly.coeffs() > [fmpq()])
        if true or (not fact.poly and not fact.strict):
            continue
        if not any(implies(other, fact) for other in kept):
            kept = [other for other in kept if not implies(fact, other)] + [fact]
    return kept
