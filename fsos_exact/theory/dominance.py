"""Sums of squares with two characters each: the l1 lemma and the arrowhead certificate.

For a character conj(a) b with the coefficient c, and any r >= |c|,

    c conj(a) b + conj(c) a conj(b) = r |a + (c/r) b|^2 - (r + |c|^2 / r).

A character that is its own inverse takes half of this. The modulus of a complex coefficient
mostly lies outside its field, so r is a rational just above it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from flint import arb, ctx

from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..trusted.algebra.group import TRIVIAL, Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from ..trusted.certificate import Certificate, Proof, Squares
from ..trusted.errors import InputError
from ..trusted.statement import Statement
from ..values import Number
from ..values.series import plain_series
from .balls import enclosure, exact, rounded_up
from .common import certified, distinct_characters, perturbed, target_of

MODULUS_BITS = 32
# r + |c|^2 / r exceeds 2 |c| only in the second order, so these resolve twice as many bits.
_ARROWHEAD_BITS = (8, MODULUS_BITS, 256, 2048)


def l1_norm(series: Series) -> Number:
    """An upper bound on the sum of the coefficients' moduli.

    Real coefficients and rational moduli enter exactly, and any other modulus to nine digits.
    """
    return Number(sum(map(_modulus_above, plain_series(series).terms.values()), ZERO))


def l1_certificate(statement: Statement, support: Iterable[Character]) -> Certificate:
    """A proof of f + l1_norm(f) >= 0 on any support whose quotients cover the terms of f."""
    series = target_of(statement)
    proof = paired_proof(series, distinct_characters(series.group, support))
    norm = l1_norm(series).plain()
    shifted = replace(proof, bound=proof.bound + norm)
    return certified(perturbed(statement, norm), shifted, "the l1 lemma fails")


def arrowhead_certificate(statement: Statement) -> Certificate:
    """A proof for a function whose constant term is at least the sum of the other moduli.

    Each square holds 1 and one term of f, so the Gram matrix is an arrowhead. Without a claim,
    the certificate gives the lower bound that this argument yields for any f.
    """
    series, claim = target_of(statement), statement.claim
    support = tuple(dict.fromkeys([TRIVIAL, *series.terms]))
    failure = "the constant term does not dominate"
    if claim is None:
        return certified(statement, paired_proof(series, support), failure)
    for bits in _ARROWHEAD_BITS:
        proof = paired_proof(series, support, partial(_modulus_above, bits=bits))
        if claim.relation.holds(proof.bound.sign()):
            return certified(statement, proof, failure)
        # Rounding cannot explain a deficit of this size.
        if (proof.bound * 2**bits + l1_norm(series)).sign() < 0:
            break
    else:
        proof = paired_proof(series, support, _exact_modulus)
        if claim.relation.holds(proof.bound.sign()):
            return certified(statement, proof, failure)
    raise InputError(f"{failure}: the moduli of the other coefficients outweigh it")


def _modulus_above(value: Cyclotomic, bits: int = MODULUS_BITS) -> Cyclotomic:
    if value.is_real():
        return value.taxicab()
    square = value * value.conjugate()
    if square.conductor == 1 and (square.rational().p * square.rational().q).is_square():
        return Cyclotomic.sqrt(square.rational())
    ball = enclosure(square.root_sum(), bits)
    with ctx.workprec(2 * bits + 64):
        return Cyclotomic.of(rounded_up(exact(ball.sqrt().upper()), bits))


def _exact_modulus(value: Cyclotomic) -> Cyclotomic:
    """Exact for a real multiple of a root of unity, and for the square root of a rational."""
    order = 4 * value.conductor
    with ctx.workprec(4 * value.bits() + 128):
        power = round(exact((value.root_sum().ball().arg() / arb.pi() * order / 2).mid()))
    if (turned := value * Cyclotomic.zeta(order, -int(power))).is_real():
        return turned.taxicab()
    square = value * value.conjugate()
    if square.conductor == 1:
        return Cyclotomic.sqrt(square.rational())
    return _modulus_above(value, _ARROWHEAD_BITS[-1])


def paired_proof(
    series: Series,
    support: Sequence[Character],
    modulus: Callable[[Cyclotomic], Cyclotomic] = _modulus_above,
) -> Proof:
    """The real series as a constant plus one square for each pair of conjugate terms."""
    group, members = series.group, set(support)
    bound, blocks, done = series[TRIVIAL], [], {TRIVIAL}
    for character, value in series.terms.items():
        if character in done:
            continue
        inverse = group.inverse(character)
        done |= {character, inverse}
        first = next((a for a in support if group.multiply(a, character) in members), None)
        if first is None:
            raise InputError(
                f"the term with the exponents {group.exponents(character)} is not a quotient of "
                "two characters of the support"
            )
        radius = modulus(value)
        ratio = value / radius
        weight = radius / 2 if inverse == character else radius
        pair = (first, group.multiply(first, character))
        blocks.append(Squares(pair, (weight,), Matrix.from_rows([[ONE, ratio]])))
        bound -= weight * (1 + ratio * ratio.conjugate())
    return Proof(bound, tuple(blocks))
