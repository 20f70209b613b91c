"""Averaging an identity over a group of permutations of the axes.

If the two sides agree in their sums over each orbit of characters, their means over the group are
equal. The target is its own mean. The image of a summand is a summand, as long as the permutation
maps the hypotheses that it uses to hypotheses.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import prod

import numpy as np
from flint import fmpq

from ..sdp.clock import Clock
from ..sdp.dyadic import as_array, as_flint, exponent_of
from ..sdp.functionals import orbit_of
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from ..trusted.goal import Goal, Sign
from ..trusted.rules.blocks import Block, Gram, Squares
from ..trusted.rules.identity import Identity, Multiplier, Positive
from .witness import cholesky_witness

# A mean's least eigenvalue is sought at these many bits below its least diagonal entry.
WITNESS_BITS = (8, 24, 60, 150, 400)


def as_square(goal: Goal, positive: Positive) -> Squares:
    """The same summand as a block: the nonzero functions make its square."""
    nonzero = [i for i in positive.times if goal.hypotheses[i].sign is Sign.NONZERO]
    root = prod((goal.hypotheses[i].series for i in nonzero), start=Series.constant(goal.group, 1))
    times = tuple(index for index in positive.times if index not in nonzero)
    row = Matrix.from_rows([list(root.terms.values())])
    return Squares(tuple(root.terms), (positive.weight,), row, times=times)


@dataclass(frozen=True, eq=False)
class _Permutation:
    goal: Goal
    axes: tuple[int, ...]
    _images: dict[int, tuple[int, int]] = field(default_factory=dict)

    def character(self, character: Character) -> Character:
        return tuple(sorted((self.axes[axis], exponent) for axis, exponent in character))

    def series(self, series: Series) -> Series:
        return Series(series.group, {self.character(c): v for c, v in series.terms.items()})

    def hypothesis(self, index: int) -> tuple[int, int]:
        """The index of a hypothesis' image, and the sign between the two."""
        if index not in self._images:
            self._images[index] = self._find(index)
        return self._images[index]

    def _find(self, index: int) -> tuple[int, int]:
        hypotheses = self.goal.hypotheses
        image, equation = self.series(hypotheses[index].series), hypotheses[index].sign is Sign.ZERO
        signs = (Sign.ZERO,) if equation else (Sign.NONNEGATIVE, Sign.POSITIVE)
        for factor, wanted in ((1, image), (-1, -image))[: 1 + equation]:
            for other, hypothesis in enumerate(hypotheses):
                if hypothesis.sign in signs and hypothesis.series == wanted:
                    return other, factor
        raise ValueError(f"the symmetry does not map hypothesis {index} to a hypothesis")

    def block(self, block: Block) -> Block:
        times = tuple(sorted(self.hypothesis(index)[0] for index in block.times))
        return replace(block, support=tuple(map(self.character, block.support)), times=times)


def averaged(
    step: Identity, goal: Goal, generators: Sequence[Sequence[int]], clock: Clock
) -> Identity:
    if not generators:
        return step
    elements = sorted(orbit_of(tuple(range(len(goal.group.orders))), generators))
    permutations = [_Permutation(goal, axes) for axes in elements]
    share = fmpq(1, len(permutations))
    blocks: list[Block] = []
    for block in step.blocks:
        clock.tick()
        blocks += _mean([p.block(block) for p in permutations], share)
    positive = step.positive
    if positive is not None and positive.times:
        # The first permutation is the identity, and its image stays the positive term.
        blocks += _mean([p.block(as_square(goal, positive)) for p in permutations[1:]], share)
        positive = replace(positive, weight=positive.weight * share)
    multiples: dict[int, list[Series]] = {}
    for multiplier in step.multipliers:
        function = Series.of(goal.group, multiplier.terms) * share
        for permutation in permutations:
            clock.tick()
            index, sign = permutation.hypothesis(multiplier.constraint)
            image = permutation.series(function)
            multiples.setdefault(index, []).append(image if sign > 0 else -image)
    sums = ((index, Series.sum(goal.group, multiples[index])) for index in sorted(multiples))
    multipliers = tuple(
        Multiplier(i, tuple(total.terms.items())) for i, total in sums if total.terms
    )
    return replace(step, blocks=tuple(blocks), multipliers=multipliers, positive=positive)


def _mean(images: list[Block], share: fmpq) -> Iterator[Block]:
    """`share` times the sum of one block's images, with those of one weight merged."""
    alike: dict[tuple[int, ...], list[Block]] = {}
    for image in images:
        alike.setdefault(image.times, []).append(image)
    for blocks in alike.values():
        squares = [block for block in blocks if isinstance(block, Squares)]
        grams = [block for block in blocks if isinstance(block, Gram)]
        if squares:
            yield _merged_squares(squares, share)
        elif len(grams) > 1 and (merged := _merged_grams(grams, share)) is not None:
            yield merged
        else:
            yield from (_scaled(block, share) for block in grams)


def _scaled(block: Gram, share: fmpq) -> Gram:
    gram = block.gram * share
    return replace(block, gram=gram, witness=_witness(gram) or block.witness)


def _merged_squares(images: list[Squares], share: fmpq) -> Squares:
    rows = images[0].rows.to_rows()
    weights: dict[tuple[tuple[Character, Cyclotomic], ...], Cyclotomic] = {}
    for image in images:
        for weight, row in zip(image.weights, rows):
            terms = sorted(((c, v) for c, v in zip(image.support, row) if v), key=lambda t: t[0])
            key = tuple(terms) if terms[0][1].real.sign() >= 0 else tuple((c, -v) for c, v in terms)
            weights[key] = weight * share + weights.get(key, 0)
    support = tuple(dict.fromkeys(c for key in weights for c, _ in key))
    matrix = Matrix.from_rows([[row.get(c, 0) for c in support] for row in map(dict, weights)])
    return Squares(support, tuple(weights.values()), matrix, times=images[0].times)


def _merged_grams(images: list[Gram], share: fmpq) -> Gram | None:
    """A sum of PSD matrices is definite on the rows that lead the echelon form of their ranges."""
    first = images[0]
    basis = first.basis or Matrix.from_integers(as_flint(np.eye(len(first.support))))
    if basis.conductor != 1 or first.gram.conductor != 1:
        return None
    full = basis.adjoint() @ first.gram @ basis
    entries, functions = as_array(full.parts[0]), as_array(basis.parts[0])
    support = tuple(dict.fromkeys(c for image in images for c in image.support))
    places = {character: place for place, character in enumerate(support)}
    total, span = np.zeros((len(support),) * 2, object), np.zeros((len(support),) * 2, object)
    overlaps = functions.T @ functions
    for image in images:
        cells = np.ix_(*[[places[c] for c in image.support]] * 2)
        total[cells] += entries
        span[cells] += overlaps
    echelon, denominator, rank = as_flint(span).rref()
    rows = as_array(echelon)[:rank]
    leads = (rows != 0).argmax(axis=1)
    gram = (
        Matrix.from_integers(as_flint(total[np.ix_(leads, leads)]), None, full.denominator) * share
    )
    if (witness := _witness(gram)) is None:
        return None
    reduced = Matrix.from_rows([[fmpq(x, denominator) for x in row] for row in rows])
    return Gram(
        support, gram, witness, None if rank == len(support) else reduced, times=first.times
    )


def _witness(gram: Matrix) -> Matrix | None:
    diagonal = (gram.number([part[a, a] for part in gram.parts.values()]) for a in range(gram.rows))
    least = min(map(exponent_of, diagonal))
    return next(filter(None, (cholesky_witness(gram, least - bits) for bits in WITNESS_BITS)), None)
