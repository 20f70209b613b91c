"""Units for the real lines, in which the coefficients are of about one size.

Substituting x = 2^k y adds k times a term's exponent to the logarithm of its coefficient. So the
best k for all lines at once solves a least-squares problem, with a free constant for each function.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq

from ..sdp.dyadic import exponent_of
from ..sdp.functionals import orbit_of
from ..trusted.algebra.cyclotomic import Cyclotomic, Scalar
from ..trusted.algebra.group import LINE, Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from ..trusted.rules.blocks import Block, Squares

# Units change only if that explains this share of the spread, and moves some line by this many
# bits. Otherwise a few stray coefficients would decide.
EXPLAINED_SHARE = 0.6
LEAST_BITS = 2
# Of these, the base is taken that leaves the shortest coefficients, and so the simplest faces.
BASES = (2, 10)


@dataclass(frozen=True)
class Units:
    """The unit of each line that is not measured in ones."""

    sizes: dict[int, fmpq]

    @staticmethod
    def of(functions: Sequence[Series], symmetry: Sequence[Sequence[int]]) -> Units:
        group = functions[0].group
        lines = [axis for axis, order in enumerate(group.orders) if order == LINE]
        tables = []
        for function in functions if lines else ():
            if len(function.terms) > 1:
                exponents = np.array([group.exponents(c) for c in function.terms], float)[:, lines]
                table = np.column_stack([exponents, [*map(exponent_of, function.terms.values())]])
                tables.append((table - table.mean(axis=0)) / len(table) ** 0.5)
        if not tables:
            return Units({})
        exponents, sizes = np.vstack(tables)[:, :-1], np.vstack(tables)[:, -1]
        fit = np.zeros(len(group.orders))
        fit[lines] = np.linalg.lstsq(exponents, -sizes, rcond=1e-9)[0]
        if symmetry:
            fit = fit[np.array(sorted(orbit_of(tuple(range(len(fit))), symmetry)))].mean(axis=0)
        left = ((exponents @ fit[lines] + sizes) ** 2).sum()
        if np.abs(fit).max() < LEAST_BITS or left > (1 - EXPLAINED_SHARE) * (sizes**2).sum():
            return Units({})
        # Equal fits must round alike, whatever their last digits.
        options = [
            Units({i: fmpq(base) ** round(round(fit[i] / math.log2(base), 6)) for i in lines})
            for base in BASES
        ]
        return min(options, key=lambda units: sum(units.series(f).bits() for f in functions))

    def of_character(self, character: Character) -> fmpq:
        return math.prod(
            (self.sizes[i] ** e for i, e in character if i in self.sizes), start=fmpq(1)
        )

    def series(self, function: Series) -> Series:
        """The same function of the new variables."""
        if not self.sizes:
            return function
        terms = {c: value * self.of_character(c) for c, value in function.terms.items()}
        return Series(function.group, terms)

    def point(self, values: Sequence[Scalar]) -> list[Cyclotomic]:
        return [Cyclotomic.of(x) / self.of_character(((i, 1),)) for i, x in enumerate(values)]

    def restored(self, block: Block) -> Block:
        """A block in the new variables, as one in the old."""
        if not self.sizes:
            return block
        change = Matrix.diagonal([1 / self.of_character(c) for c in block.support])
        if isinstance(block, Squares):
            return replace(block, rows=block.rows @ change)
        return replace(block, basis=change if block.basis is None else block.basis @ change)
