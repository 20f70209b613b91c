"""Checking that a support carries no sum of squares.

A linear functional y sends v* Q v to the sum of Q[a, b] * M[a, b], where M is its moment matrix.
That is nonnegative when Q and M are both PSD. So if target = c + v* Q v, then y(target) >= c y(1).
"""

from __future__ import annotations

from dataclasses import dataclass

from .. import limits
from ..algebra.cyclotomic import ZERO
from ..algebra.group import TRIVIAL, Character, character_steps
from ..algebra.matrix import Matrix
from ..algebra.series import Series
from ..errors import require
from ..language.claim import Relation
from ..step import Terms, require_characters
from .blocks import limit_quotients, require_psd


@dataclass(frozen=True)
class Dual:
    """A functional, given by its value on characters, that no sum of squares can make negative.

    Its moment matrix M[a, b] = moment of conj(v[a]) v[b] on the support is PSD because
    M - witness* witness is diagonally dominant.
    """

    support: tuple[Character, ...]
    moments: Terms
    witness: Matrix


def moment_matrix(moments: Series, support: tuple[Character, ...]) -> Matrix:
    group = moments.group
    limits.spend(len(support) * (4 * len(support) + sum(map(character_steps, support))))
    inverses = map(group.inverse, support)
    return Matrix.from_rows([[moments[group.multiply(a, b)] for b in support] for a in inverses])


def require_obstruction(target: Series, relation: Relation, dual: Dual) -> None:
    group = target.group
    limit_quotients(group, [dual.support])
    require_characters(group, dual.support)
    require_characters(group, [character for character, _ in dual.moments])
    moments = Series.of(group, dual.moments)
    require(moments.is_real(), "the moments of conjugate characters are not conjugate")
    require(moments[TRIVIAL].sign() > 0, "the moment of 1 is not positive")
    require_psd(moment_matrix(moments, dual.support), dual.witness)
    value = sum((c * moments[character] for character, c in target.terms.items()), ZERO)
    require(not relation.holds(value.sign()), "the functional is not negative on the function")
