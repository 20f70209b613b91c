"""The fast case of a program: plain blocks on characters of modulus 1, in floats.

Each entry of a Gram matrix adds to the coefficient of one character, the quotient of its row's
and its column's. So the constraints partition the entries into classes, with one sum for each:

    maximise b  such that  target - b = (class sums of PSD blocks) + multipliers @ amounts.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq

from ..trusted.algebra.group import TRIVIAL, Character
from ..trusted.algebra.series import Series
from .spectrum import Array, Characters, Spectrum

Column: TypeAlias = tuple[int, Character | None]

STEP = 0.2
# Multipliers beyond the constant ones are added up to this number, and this much look-up work.
MOST_COLUMNS = 12_000
MOST_LOOKUPS = 20_000_000


@dataclass(frozen=True, eq=False)
class Constraints:
    """The hypotheses that a proof may use, by index. Their coefficients are real."""

    equations: Mapping[int, Series] = field(default_factory=dict)
    inequalities: Mapping[int, Series] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.equations or self.inequalities)

    @property
    def functions(self) -> list[Series]:
        return [*self.equations.values(), *self.inequalities.values()]


@dataclass(frozen=True, eq=False)
class Partition:
    """`classes` numbers the entries of all blocks, row by row. Class 0 is the diagonal's.

    `multipliers` is a sparse matrix with a row for each class. Its `columns` are an equation, by
    index, times the real part of a character, or else an inequality, whose amount is nonnegative.
    `covered` is false if some term is no quotient.

    With a `face`, whose orthonormal columns must span the range of the one block, b multiplies
    the sum of their squares instead of 1. A positive b then means a point inside that face.
    """

    sizes: tuple[int, ...]
    classes: Array
    keys: Array
    target: Array
    covered: bool
    multipliers: Any = None
    columns: tuple[Column, ...] = ()
    face: Array | None = None

    @staticmethod
    def of(spectrum: Spectrum, supports: Sequence[Array]) -> Partition:
        quotients = [spectrum.characters.quotient_keys(rows, rows).ravel() for rows in supports]
        keys, classes = np.unique(np.concatenate(quotients), return_inverse=True)
        places, found = locate(keys, spectrum.keys)
        target = np.zeros(len(keys), spectrum.coefficients.dtype)
        target[places[found]] = spectrum.coefficients[found]
        sizes = tuple(len(rows) for rows in supports)
        return Partition(sizes, classes, keys, target, bool(found.all()))

    def constrained(
        self, constraints: Constraints, characters: Characters, factors: Array
    ) -> Partition:
        """With the inequalities, and the equations times 1 and those of the `factors` that fit."""
        found = list(_products(self.keys, constraints, characters, factors))
        if not found:
            return self
        from scipy import sparse

        columns, rows, values = zip(*found)
        places = np.concatenate(rows), np.repeat(np.arange(len(rows)), list(map(len, rows)))
        matrix = sparse.csr_array((np.concatenate(values), places), (len(self.keys), len(rows)))
        return replace(self, multipliers=matrix, columns=columns)

    @cached_property
    def signed(self) -> Array:
        return np.array([character is None for _, character in self.columns], bool)

    @cached_property
    def counts(self) -> Array:
        return np.bincount(self.classes)

    @cached_property
    def direction(self) -> Array:
        """The coefficients of the function that b multiplies. Its mean is 1."""
        if self.face is None:
            return np.asarray(self.keys == 0, float)
        return np.asarray(self.sums((self.face @ self.face.conj().T).ravel()) / self.face.shape[1])

    def blocks(self, entries: Array) -> list[Array]:
        """A flat vector of entries as square views."""
        ends = accumulate(size * size for size in self.sizes)
        return [entries[end - n * n : end].reshape(n, n) for n, end in zip(self.sizes, ends)]

    def sums(self, entries: Array) -> Array:
        if entries.dtype.kind != "c":
            return np.bincount(self.classes, entries)
        return np.bincount(self._halves, entries.view(entries.real.dtype)).view(complex)

    @cached_property
    def _halves(self) -> Array:
        """Classes for the real and imaginary parts, as they lie side by side in memory."""
        return np.asarray(2 * self.classes[:, None] + np.arange(2)).ravel()


@dataclass(frozen=True, eq=False)
class Estimate:
    """What a solver found: the program's value lies between `lower` and `upper`.

    `grams` are PSD and, with `amounts`, meet the constraints for b = lower. On a face they meet
    them for b = 0, and lie only near it. `moments` gives the dual functional's value on the
    conjugate of each class. `primal` and `dual` are the last iterates, which need not be feasible,
    and `value` is theirs. `forecast` corrects it by the moments times the residual, which leaves
    an error of second order.
    """

    lower: float = -math.inf
    upper: float = math.inf
    value: float = -math.inf
    forecast: float = -math.inf
    grams: Sequence[Array] = ()
    amounts: Array = field(default_factory=lambda: np.zeros(0))
    moments: Array = field(default_factory=lambda: np.zeros(0))
    primal: Sequence[Array] = ()
    dual: Sequence[Array] = ()
    step: float = STEP
    resume: Any = None


@dataclass(frozen=True, eq=False)
class Plan:
    """How to run a solver. A solver that cannot use a hint ignores it.

    With a `goal` it takes bounds every `interval` steps, and may stop once the value is known to
    be above or below that. Up to `overtime` more steps may go to an iterate that has passed the
    goal but is not yet feasible. A `hasty` run takes no bound that falls short, and stops once
    the goal seems out of reach. `costs` weights the diagonal in the objective, to empty light
    rows. `scales` are the expected sizes of the rows, and `step` balances primal against dual
    progress. `start` (primal and dual blocks) and `amounts` give a point to begin from, and
    `resume` continues an earlier run on the same problem.
    """

    iterations: int
    goal: float | None = None
    costs: Array | None = None
    scales: Array | None = None
    step: float = STEP
    overtime: int = 0
    start: tuple[Sequence[Array], Sequence[Array]] | None = None
    resume: Any = None
    interval: int = 10
    amounts: Array | None = None
    hasty: bool = False


def _products(
    keys: Array, constraints: Constraints, characters: Characters, factors: Array
) -> Iterator[tuple[Column, Array, Array]]:
    """Each column whose terms all have a class, with those classes and its coefficients."""
    one = characters.rows([TRIVIAL])
    size = sum(len(series.terms) for series in constraints.equations.values())
    factors = np.concatenate([one, factors[: MOST_LOOKUPS // max(size, 1)]])
    exact = characters.exact(factors)
    allowance = max(MOST_COLUMNS // max(len(constraints.equations), 1), 1)
    for free, functions in ((True, constraints.equations), (False, constraints.inequalities)):
        options = factors if free else one
        for index, series in functions.items():
            part = Spectrum.of(series, fmpq(1))
            down = characters.quotient_keys(options, part.rows)
            places, found = locate(keys, down)
            # A product with the constraint's own characters adds nothing.
            fresh = ~np.isin(down[:, 0], part.keys) | (np.arange(len(options)) == 0)
            for choice in np.flatnonzero(found.all(axis=1) & fresh)[:allowance]:
                inverse = characters.conjugates(options[choice : choice + 1])
                up = locate(keys, characters.quotient_keys(inverse, part.rows)[0])[0]
                column = index, exact[choice] if free else None
                yield (
                    column,
                    np.concatenate([places[choice], up]),
                    np.tile(part.coefficients / 2, 2),
                )


def locate(sorted_keys: Array, wanted: Array) -> tuple[Array, Array]:
    """Where the wanted keys stand, and which of them are there at all."""
    places = np.minimum(np.searchsorted(sorted_keys, wanted), len(sorted_keys) - 1)
    return places, sorted_keys[places] == wanted


def among(wanted: Array, keys: Array) -> Array:
    """Which of the wanted keys are among these. `np.isin` is slower, and imports `numpy.ma`."""
    if not keys.size:
        return np.zeros(wanted.shape, bool)
    return locate(np.sort(keys, axis=None), wanted)[1]
