"""Round and project, for a Gram matrix with room to spare.

The constraints are sums over disjoint classes of entries. So after rounding to a grid, each class
shares out its own error in whole steps, and one of its entries takes what is left: a rational or
cyclotomic number below one step. The field is that of the function's coefficients.
"""

from __future__ import annotations

from math import lcm

import numpy as np
from flint import fmpq

from ..sdp.dyadic import Array, exponent_of, grid_matrix, scaled_integers, sparse_matrix
from ..trusted.algebra.cyclotomic import Cyclotomic, I
from ..trusted.algebra.group import Character
from ..trusted.algebra.series import Series
from ..trusted.rules.blocks import Block
from .witness import psd_block

# Class sums of entries of this size stay exact in double precision.
MOST_BITS = 42


def round_gram(
    target: Series, support: tuple[Character, ...], classes: Array, gram: Array, scale: fmpq
) -> Block | None:
    """An exact block for the target near scale * gram, on the coarsest grid that keeps it PSD.

    `classes[a, b]` numbers the quotient of two characters, with 0 on the diagonal.
    """
    margin = float(np.linalg.eigvalsh(gram)[0])
    if not margin > 0:
        return None
    # Where the coefficients have a modest common denominator, the grid contains them.
    common = lcm(*(int(value.polynomial.denom()) for value in target.terms.values()))
    unit = fmpq(1, common) if 1 <= common * scale < 2**24 else scale
    steps = float(scale / unit)
    projection = Projection(target, support, classes)
    while steps * np.abs(gram).max() < 2**MOST_BITS:
        if steps * margin > 0.1:
            integers, leftovers = projection.onto(gram * steps, unit)
            # The leftovers are below one step each, in disjoint entries.
            estimate = integers.astype(complex)
            for place, value in leftovers.items():
                estimate[place] += complex(*scaled_integers(value / unit, 30)) / 2**30
            least = float(np.linalg.eigvalsh(estimate)[0])
            if least > margin * steps / 4:
                exact = grid_matrix(integers.real, integers.imag, unit)
                exact += sparse_matrix(len(support), leftovers)
                floor = Cyclotomic.of(fmpq(*least.as_integer_ratio()) * unit)
                return psd_block(support, exact, None, exponent_of(floor))
        steps, unit = steps * 2, unit / 2
    return None


class Projection:
    """One of each entry and its mirror image, sorted by class. A class's first entry leads it."""

    def __init__(self, target: Series, support: tuple[Character, ...], classes: Array) -> None:
        first, second = np.triu_indices(len(support))
        # Of an entry and its mirror image, the one with the lower class number is the unknown.
        mirrored = classes[second, first] < classes[first, second]
        first, second = np.where(mirrored, second, first), np.where(mirrored, first, second)
        order = np.argsort(classes[first, second], kind="stable")
        self.first, self.second = first[order], second[order]
        _, self.starts, self.members, self.counts = np.unique(
            classes[self.first, self.second],
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        self.leaders = list(
            zip(self.first[self.starts].tolist(), self.second[self.starts].tolist())
        )
        self.real_only = np.array([classes[a, b] == classes[b, a] for a, b in self.leaders])
        group = target.group
        self.wanted: dict[int, Cyclotomic] = {}
        for index, (a, b) in enumerate(self.leaders):
            if value := target[group.multiply(group.inverse(support[a]), support[b])]:
                # A class that is its own mirror image counts each real part twice.
                self.wanted[index] = value / 2 if self.real_only[index] and a != b else value

    def onto(self, gram: Array, step: fmpq) -> tuple[Array, dict[tuple[int, int], Cyclotomic]]:
        """Whole steps for every entry, and exact leftovers for a few."""
        goals = np.zeros((2, len(self.counts)))
        leftovers: dict[tuple[int, int], Cyclotomic] = {}
        for index, value in self.wanted.items():
            goals[:, index] = real, imag = scaled_integers(value / step, 0)
            if leftover := value - (I * imag + real) * step:
                a, b = self.leaders[index]
                leftovers[a, b], leftovers[b, a] = leftover, leftover.conjugate()
        entries = gram[self.first, self.second]
        position = np.arange(len(entries)) - self.starts[self.members]
        parts = []
        unconstrained = np.zeros_like(self.real_only), self.real_only
        for goal, part, free in zip(goals, (entries.real, entries.imag), unconstrained):
            whole = np.rint(part)
            error = np.where(free, 0, goal - np.bincount(self.members, whole))
            each, extra = np.divmod(error, self.counts)
            parts.append(whole + each[self.members] + (position < extra[self.members]))
        integers = np.zeros(gram.shape, complex)
        integers[self.second, self.first] = parts[0] - 1j * parts[1]
        integers[self.first, self.second] = parts[0] + 1j * parts[1]
        return integers, leftovers
