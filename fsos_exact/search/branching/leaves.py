"""The exact summands that leaves are made of."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from flint import fmpq

from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.algebra.matrix import Matrix
from ...trusted.goal import Sign
from ...trusted.rules import (
    ByValues,
    Contradiction,
    Dominated,
    Identity,
    Multiplier,
    Pointwise,
    Positive,
    Squares,
)
from ...trusted.step import Step
from .native import Array
from .polynomials import signs_of


def odd_squares(
    support: tuple[Character, ...], cuts: Array, weights: Array, unit: fmpq
) -> ByValues:
    """The sum of weight * unit * ((sum of a cut's literals)^2 - 1), for cuts of one odd length."""
    length = cuts.shape[1]
    pairs = [(((a, 1), (b, 1)), Cyclotomic.of(2 * unit)) for a, b in combinations(range(length), 2)]
    pattern = (TRIVIAL, Cyclotomic.of((length - 1) * unit)), *pairs
    rows = ((cuts >> 1) + 1) * signs_of(cuts)
    uses = ((int(weight), *row) for weight, row in zip(weights.tolist(), rows.tolist()) if weight)
    return ByValues((2,) * length, pattern, support, tuple(uses))


def moduli(terms: Sequence[tuple[Character, float]], unit: fmpq) -> ByValues:
    """The sum of unit * (|c| + c * character), for each c rounded away from 0."""
    pattern = (TRIVIAL, Cyclotomic.of(unit)), (((0, 1),), Cyclotomic.of(unit))
    uses = ((int(np.ceil(abs(c))), k if c > 0 else -k) for k, (_, c) in enumerate(terms, 2))
    return ByValues((2,), pattern, (TRIVIAL, *(character for character, _ in terms)), tuple(uses))


def absurdity(
    index: int, sign: Sign, terms: Sequence[tuple[Character, float]], unit: fmpq, least: fmpq
) -> Step:
    """A hypothesis, `unit` times these terms, whose constant outweighs them by at least `least`."""
    if not (varying := [(character, c) for character, c in terms if character]):
        return Contradiction().then(Identity(remainder=Pointwise((), (index,))))
    side = -1 if dict(terms)[TRIVIAL] > 0 else 1
    one = Matrix.from_rows([[1]])
    leaf = Identity(
        () if sign is Sign.ZERO else (Squares((TRIVIAL,), (ONE,), one, times=(index,)),),
        (Multiplier(index, ((TRIVIAL, ONE * side),)),) if sign is Sign.ZERO else (),
        (moduli([(character, -side * c) for character, c in varying], unit),),
        Positive(Cyclotomic.of(least)),
        Dominated(),
    )
    return Contradiction().then(leaf)
