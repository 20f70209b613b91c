"""Rounding a functional that is negative on the target into an exact dual certificate.

Adding e to the moment of 1 adds e I to the moment matrix and e * mean to the value. So half of
the value buys a margin, and rounding fits inside it. No constraint has to be restored.
"""

from __future__ import annotations

from ..sdp.dyadic import exponent_of, gaussian, scaled_integers
from ..trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..trusted.algebra.group import TRIVIAL, Character
from ..trusted.algebra.series import Series
from ..trusted.certificate import Dual
from ..trusted.rules.duals import moment_matrix
from .witness import cholesky_witness


def round_moments(target: Series, support: tuple[Character, ...], moments: Series) -> Dual | None:
    """`moments` must be conjugate-symmetric, with a PSD matrix on the support."""
    value = sum((c * moments[character] for character, c in target.terms.items()), ZERO)
    if value.sign() >= 0:
        return None
    largest = max(exponent_of(coefficient) for coefficient in target.terms.values()) + 2
    least = exponent_of(value) - largest - 1
    bits = max(len(support), len(target.terms)).bit_length() + 2 - least
    terms = {TRIVIAL: gaussian(scaled_integers(moments[TRIVIAL], bits)[0], 0, bits)}
    terms[TRIVIAL] += gaussian(1, 0, -least)
    for character, moment in moments.terms.items():
        if character not in terms:
            terms[character] = gaussian(*scaled_integers(moment, bits), bits)
            terms[target.group.inverse(character)] = terms[character].conjugate()
    rounded = Series.of(target.group, terms.items())
    witness = cholesky_witness(moment_matrix(rounded, support), least - 1)
    return None if witness is None else Dual(support, tuple(rounded.terms.items()), witness)


def against_term(target: Series, character: Character) -> Series:
    """Moments that are negative on the target by way of one term that the support cannot make."""
    coefficient, mean = target[character], target[TRIVIAL]
    excess = (exponent_of(mean) if mean else 0) + 3 - 2 * exponent_of(coefficient)
    moment: Cyclotomic = -coefficient.conjugate() * gaussian(1, 0, -excess)
    terms = {TRIVIAL: Cyclotomic.of(1), character: moment}
    terms[target.group.inverse(character)] = moment.conjugate()
    return Series(target.group, terms)
