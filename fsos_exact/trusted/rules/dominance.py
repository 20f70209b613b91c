"""A dominated remainder: a function whose constant term outweighs the rest is nonnegative.

A character has modulus 1, so a real function is at least its constant term minus the moduli of
its other coefficients. By the l1 lemma it is then a sum of squares on any support whose quotients
cover its terms.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz

from .. import limits
from ..algebra.cyclotomic import ZERO, I
from ..algebra.group import TRIVIAL, Character, Group, character_steps
from ..algebra.matrix import Matrix
from ..algebra.series import Series
from ..errors import require
from .blocks import add_gram, limit_quotients


@dataclass(frozen=True)
class Dominated:
    """The remainder is nonnegative because its constant term outweighs the rest."""


def require_dominated(
    series: Series, grams: Sequence[tuple[Sequence[Character], Matrix]]
) -> set[Character]:
    """Check the remainder `series` - sum of v* Q v, for matrices over Q(i) on unit characters.

    The matrices may have millions of terms, so those stay integers over one denominator unless
    `series` has the same character. Return the remainder's nonconstant characters that are not
    yet known to be quotients of a support.
    """
    require(all(map(series.group.is_unit, series.terms)), "a real variable cannot be dominated")
    limits.spend(2 * limit_quotients(series.group, (support for support, _ in grams)))
    denominator = limits.common_multiple(gram.denominator for _, gram in grams)
    real: dict[Character, fmpz] = {}
    imag: dict[Character, fmpz] = {}
    for support, gram in grams:
        add_gram(
            {0: real, 1: imag}, series.group, support, gram * (denominator // gram.denominator)
        )
    unseen = {c for c in series.terms if c != TRIVIAL and c not in real and c not in imag}
    slack = ZERO
    for character in dict.fromkeys([TRIVIAL, *series.terms]):
        value = series[character]
        if character in real:
            value -= fmpq(real.pop(character), denominator)
        if character in imag:
            value -= I * fmpq(imag.pop(character), denominator)
        slack += value if character == TRIVIAL else -value.taxicab()
    slack -= fmpq(sum(map(abs, real.values())) + sum(map(abs, imag.values())), denominator)
    require(slack.sign() >= 0, "the remainder outweighs its constant term")
    return unseen


def require_quotients(
    group: Group, characters: Collection[Character], support: Collection[Character]
) -> None:
    """No bound needs this. It makes the sparsity reported for a dominated remainder true."""
    missing, support = set(characters), set(filter(group.is_unit, support) if characters else ())
    if len(support) < 4 * len(missing) and len(support) <= limits.GRAM_ORDER.most:
        limits.spend(limit_quotients(group, [list(support)]))
        for quotients in group.quotients(list(support)):
            missing.difference_update(quotients, map(group.inverse, quotients))
    longest = max(map(character_steps, support), default=0)
    for character in missing:
        limits.spend(len(support) * (2 + longest + character_steps(character)))
        covered = any(group.multiply(character, other) in support for other in support)
        require(covered, "the remainder has a term that is no quotient of the supports")
