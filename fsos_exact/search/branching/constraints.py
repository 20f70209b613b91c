"""Constraints as rows of the semidefinite relaxation.

A constraint of degree at most 2 is linear in the moments. So is a linear inequality times 1 + x or
1 - x, and a linear equation times x, for any sign x (Sherali and Adams).
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

import numpy as np
from flint import fmpq, fmpz_mat

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import TRIVIAL
from ...trusted.algebra.matrix import Matrix
from ...trusted.rules import Multiplier, Squares
from .annealing import Kind
from .lagrangian import Rows
from .model import Model
from .native import Array
from .polynomials import Polynomials, character, signs_of

# The terms that products may have in all. Those with a constraint's own signs come first.
MOST_TERMS = 60_000


@dataclass(frozen=True)
class Products:
    """Each row is a function times a factor, which a literal names.

    Literal 0 is the factor 1. Another is itself for an equation, and 1 more for an inequality.
    """

    functions: Array
    literals: Array
    equations: Array
    size: int

    @staticmethod
    def of(functions: Polynomials, kinds: Array, basis: Array) -> Products:
        degrees, lengths = (
            np.zeros(functions.count, int),
            np.bincount(functions.owners, minlength=functions.count),
        )
        np.maximum.at(degrees, functions.owners, functions.degrees)
        usable = (degrees > 0) & (degrees <= 2) & np.isin(kinds, (Kind.NONNEGATIVE, Kind.ZERO))
        linear = usable & (degrees == 1)
        owners, signs = np.flatnonzero(usable), np.zeros(usable.sum(), int)
        own = linear[functions.owners] & (functions.degrees == 1)
        if 4 * lengths[linear].sum() * len(basis) <= MOST_TERMS:
            every = np.meshgrid(np.flatnonzero(linear), basis[basis > 0])
            owners, signs = np.r_[owners, every[0].ravel()], np.r_[signs, every[1].ravel()]
        else:
            more = functions.owners[own]
            fit = 4 * lengths[more].cumsum() <= MOST_TERMS
            owners, signs = np.r_[owners, more[fit]], np.r_[signs, functions.factors[own, 0][fit]]
        twice = (signs > 0) & (kinds[owners] == Kind.NONNEGATIVE)
        owners, literals = np.r_[owners, owners[twice]], np.r_[2 * signs, 2 * signs[twice] + 1]
        ranking = np.lexsort((literals, owners))
        owners, literals = owners[ranking], literals[ranking]
        size = 40 * int(lengths[owners].sum()) + 4 * functions.count
        return Products(owners, literals, kinds[owners] == Kind.ZERO, size)

    def rows(self, functions: Polynomials, basis: Array) -> Rows:
        starts = np.searchsorted(functions.owners, np.arange(functions.count + 1))
        lengths = np.diff(starts)[self.functions]
        owners = np.repeat(np.arange(len(lengths)), lengths)
        terms = (
            starts[self.functions][owners]
            + np.arange(len(owners))
            - (lengths.cumsum() - lengths)[owners]
        )
        literals, values = self.literals[owners], functions.values[terms]
        plain, times = (literals == 0) | ~self.equations[owners], literals > 0
        first, second = functions.factors[terms, 0], functions.factors[terms, 1]
        owners = np.r_[owners[plain], owners[times]]
        ranking = np.argsort(owners, kind="stable")
        left, right = np.r_[first[plain], first[times]], np.r_[second[plain], literals[times] >> 1]
        entries = np.r_[values[plain], (values * signs_of(literals))[times]]
        left, right = (np.searchsorted(basis, signs[ranking]) for signs in (left, right))
        floors = np.where(self.equations, -np.inf, 0)
        return Rows(owners[ranking], left, right, entries[ranking], floors)

    def inherited(self, parent: Products, multipliers: Array) -> Array:
        """The parent's multipliers of the rows that are still here, and 0 for the others."""
        ours, theirs = ((p.functions << 32) + p.literals for p in (self, parent))
        _, here, there = np.intersect1d(ours, theirs, True, True)
        found = np.zeros(len(ours))
        found[here] = multipliers[there]
        return found

    def exact(
        self, model: Model, weights: Array, unit: fmpq
    ) -> tuple[tuple[Squares, ...], tuple[Multiplier, ...]]:
        """The rows, each times `unit` and its whole weight, as multiples of hypotheses."""
        blocks, multipliers = [], []
        for function, group in groupby(np.flatnonzero(weights), self.functions.__getitem__):
            rows, constraint = list(group), model.constraints[function - 1]
            literals = self.literals[rows].tolist()
            amounts = [Cyclotomic.of(int(w) * unit / constraint.scale) for w in weights[rows]]
            if self.equations[rows[0]]:
                factors = (character([literal >> 1]) for literal in literals)
                multipliers.append(Multiplier(constraint.index, tuple(zip(factors, amounts))))
                continue
            # 1 + x is half its own square.
            signs = sorted({literal >> 1 for literal in literals} - {0})
            support = TRIVIAL, *(character([sign]) for sign in signs)
            entries = [[1] + [(x >> 1 == s) * (1 - 2 * (x & 1)) for s in signs] for x in literals]
            halves = tuple(amount / (2 if x else 1) for amount, x in zip(amounts, literals))
            matrix = Matrix.from_integers(fmpz_mat(entries))
            blocks.append(Squares(support, halves, matrix, times=(constraint.index,)))
        return tuple(blocks), tuple(multipliers)
