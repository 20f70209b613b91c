"""Proofs that a person sees at once: term by term, from one fact, or by completing squares."""

from __future__ import annotations

from flint import fmpq

from .polynomials import Monomial, Poly, content, degree, quotient, ratio, variables
from .proofs import Absurd, Fact, Multiple, Part, Proof, Sign, Sum, Term, times, total
from .system import System

# A fact with many more terms than the target is not worth comparing with it.
MOST_SPARE_TERMS = 60
# Completing squares takes cubic time, and its numbers grow.
MOST_QUADRATIC_VARIABLES = 40


def evident(system: System) -> Sum | None:
    target = system.target
    if proof := termwise(system, target, system.strict):
        return proof
    # A term whose sign is not known must cancel against the fact.
    listed = ((target.monomial(at), target.coefficient(at)) for at in range(len(target)))
    doubtful = next((m for m, value in listed if not _monomial_term(system, m, value)), None)
    for fact in system.facts:
        if (doubtful is None or fact.poly[doubtful]) and (proof := _from_fact(system, fact)):
            return proof
    return _completed_squares(system) if degree(target) == 2 else None


def evident_fact(system: System, poly: Poly, strict: bool) -> Fact | None:
    """The fact that a polynomial is positive or nonnegative, if that is evident."""
    for fact in system.inequalities:
        if fact.poly == poly and (fact.strict or not strict):
            return fact
    proof = evident(system.about(poly, strict))
    return Fact(poly, Sign.above(is_strict(proof)), proof) if proof else None


def evident_contradiction(system: System) -> Proof | None:
    """A fact whose negation is evident from the others."""
    for fact in system.facts:
        poly = fact.poly
        proof: Sum | None
        if fact.sign is Sign.ZERO:
            proof = _nonzero(system, fact)
        else:
            opposite = termwise(system, -poly, not fact.strict) or _opposed(system, fact)
            proof = opposite and total(times(fact), *opposite.parts)
        if proof:
            return Absurd(proof)
    return None


def is_strict(proof: Sum) -> bool:
    return any(isinstance(part, Term) and part.strict for part in proof.parts)


def _opposed(system: System, fact: Fact) -> Sum | None:
    for other in system.inequalities:
        if (fact.strict or other.strict) and (scale := ratio(-fact.poly, other.poly)) and scale > 0:
            return total(times(other, weight=scale))
    return None


def _nonzero(system: System, equation: Fact) -> Sum | None:
    """The identity 0 > 0 from an equation that has a sign, or divides something nonzero."""
    ring = system.ring
    for sign in (1, -1):
        if proof := termwise(system, equation.poly * sign, True):
            return total(*proof.parts, Multiple(ring.constant(-sign), equation))
    for fact in system.facts:
        if equation.poly and fact.strict:
            cofactor = quotient(fact.poly, equation.poly)
            if cofactor is not None:
                return total(times(fact), Multiple(-cofactor, equation))
    return None


def _from_fact(system: System, fact: Fact) -> Sum | None:
    """The target as a multiple of one fact, and a rest that is evident term by term."""
    target = system.target
    poly = fact.poly
    if not poly or len(poly) > len(target) + MOST_SPARE_TERMS or degree(poly) > degree(target):
        return None
    scales = (target[poly.monomial(at)] / poly.coefficient(at) for at in range(len(poly)))
    scale = next(filter(None, scales), fmpq())
    part: Part
    if fact.sign is Sign.ZERO:
        part, strict = Multiple(system.ring.constant(scale), fact), False
    elif scale > 0:
        part, strict = times(fact, weight=scale), fact.strict
    else:
        return None
    rest = termwise(system, target - poly * scale, system.strict and not strict) if scale else None
    return rest and total(part, *rest.parts)


def termwise(system: System, poly: Poly, strict: bool) -> Sum | None:
    parts = []
    for index in range(len(poly)):
        term = _monomial_term(system, poly.monomial(index), poly.coefficient(index))
        if term is None:
            return None
        parts.append(term)
    proof = total(*parts)
    return proof if not strict or is_strict(proof) else None


def _monomial_term(system: System, monomial: Monomial, weight: fmpq) -> Term | None:
    facts: list[Fact] = []
    half = [0] * len(monomial)
    for index, power in enumerate(monomial):
        if not power:
            continue
        fact = system.signs.get(index)
        if fact is not None and (fact.strict or power % 2):
            used = int(power) if fact.strict else 1
            facts += [fact] * used
            weight /= fact.poly.coefficient(0) ** used
            power -= used
        if power % 2:
            return None
        half[index] = power // 2
    if weight < 0:
        return None
    return Term(weight, tuple(facts), system.ring.term(1, half) if any(half) else None)


def _completed_squares(system: System) -> Sum | None:
    """Lagrange's reduction of a quadratic, whose constant is what is left at the end."""
    rest, parts = system.target, []
    if len(variables(rest)) > MOST_QUADRATIC_VARIABLES:
        return None
    while not rest.is_constant():
        slope = rest.derivative(index := variables(rest)[0])
        curvature = slope.derivative(index)
        if not curvature or curvature.coefficient(0) < 0:
            return None
        scale = content(slope.coeffs())
        weight = scale**2 / (2 * curvature.coefficient(0))
        parts.append(Term(weight, base=slope / scale))
        rest -= (slope / scale) ** 2 * weight
    last = termwise(system, rest, system.strict)
    return last and total(*parts, *last.parts)
