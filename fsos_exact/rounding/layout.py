"""Blocks of basis functions, and the linear constraints on their Gram matrices.

A function of an interval variable is unchanged by u -> conj(u). Averaging a sum of squares over
that symmetry splits it into blocks, by whether each variable enters as cos(a t/2) or sin(a t/2)
and by the parity of a. The four kinds are squares times 1, 1 - x^2, 1 + x and 1 - x. Shifting the
exponents of a block by a half changes no square, and makes them whole again.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from math import prod

import numpy as np

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character, Group
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from .dyadic import Array, as_flint


@dataclass(frozen=True, eq=False)
class Frame:
    """One block. Constraint rows[e] gains conj(doubled[e]) / 2 * Q[first[e], second[e]]."""

    vectors: tuple[Character, ...]
    sines: frozenset[int]
    rows: Array
    first: Array
    second: Array
    doubled: Array

    @property
    def size(self) -> int:
        return len(self.vectors)


class Layout:
    """The blocks that a family of exponent vectors gives.

    On the `mirrored` axes an exponent a >= 0 stands for cos(a t/2) and sin(a t/2). Each constraint
    fixes the real or the imaginary part of one coefficient; `real` leaves out the latter.
    """

    def __init__(
        self,
        group: Group,
        vectors: Iterable[Character],
        real: bool,
        mirrored: frozenset[int] = frozenset(),
    ) -> None:
        self.group, self.real, self.mirrored = group, real, mirrored
        self.constraints: dict[tuple[Character, bool], int] = {}
        self._rows_of = cache(self._find_rows)
        self.frames = [
            self._frame(tuple(members), sines)
            for (_, sines), members in split_blocks(vectors, mirrored).items()
        ]

    def covers(self, target: Series) -> bool:
        return all(
            (self._partner(c), False) in self.constraints or (c, False) in self.constraints
            for c in target.terms
            if all(exponent > 0 for axis, exponent in c if axis in self.mirrored)
        )

    def right_side(self, target: Series) -> list[Cyclotomic]:
        return [target[c].imag if imag else target[c].real for c, imag in self.constraints]

    def tensor(self, frames: Sequence[Frame]) -> Array:
        """Twice the Hermitian matrix of each constraint, for frames of one size."""
        size = frames[0].size
        shape = (len(self.constraints), len(frames), size, size)
        tensor = np.zeros(shape, float if self.real else complex)
        for index, frame in enumerate(frames):
            np.add.at(tensor[:, index], (frame.rows, frame.first, frame.second), frame.doubled)
        return tensor

    def functions(self, frame: Frame) -> tuple[tuple[Character, ...], Matrix | None]:
        """A frame's support, and its functions on it unless they are the characters."""
        if not any(axis in self.mirrored for vector in frame.vectors for axis, _ in vector):
            return frame.vectors, None
        columns: dict[Character, int] = {}
        entries = []
        for row, vector in enumerate(frame.vectors):
            choices = [
                [((axis, (a + 1) // 2), 1), ((axis, -(a // 2)), -1 if axis in frame.sines else 1)]
                if axis in self.mirrored
                else [((axis, a), 1)]
                for axis, a in vector
            ]
            for picks in product(*choices):
                character = self.group.character(pair for pair, _ in picks)
                column = columns.setdefault(character, len(columns))
                entries.append((row, column, prod(sign for _, sign in picks)))
        basis = np.zeros((frame.size, len(columns)), int)
        for row, column, sign in entries:
            basis[row, column] = sign
        return tuple(columns), Matrix.from_integers(as_flint(basis))

    def _partner(self, character: Character) -> Character:
        """The character whose coefficient is the conjugate."""
        return self.group.character((i, e if i in self.mirrored else -e) for i, e in character)

    def _find_rows(self, character: Character) -> list[tuple[int, complex]]:
        partner = self._partner(character)
        if partner < character:
            return []
        kinds = (False,) if self.real or partner == character else (False, True)
        number = self.constraints.setdefault
        return [(number((character, k), len(self.constraints)), 1j if k else 1) for k in kinds]

    def _frame(self, vectors: tuple[Character, ...], sines: frozenset[int]) -> Frame:
        entries = []
        exponents = [dict(vector) for vector in vectors]
        for (a, left), (b, right) in product(enumerate(exponents), repeat=2):
            factors = [
                self._factor(axis, left.get(axis, 0), right.get(axis, 0), axis in sines)
                for axis in sorted(left.keys() | right.keys())
            ]
            for picks in product(*factors):
                weight = prod(value for _, value in picks)
                for row, unit in self._rows_of(tuple(pair for pair, _ in picks if pair[1])):
                    entries += [(row, a, b, weight * unit), (row, b, a, weight * unit.conjugate())]
        rows, first, second, doubled = map(np.array, zip(*entries))
        return Frame(vectors, sines, rows, first, second, doubled)

    def _factor(self, axis: int, a: int, b: int, sine: bool) -> list[tuple[tuple[int, int], int]]:
        """The terms of conj(function a) * function b along one axis, mirror images left out."""
        if axis not in self.mirrored:
            order = self.group.orders[axis]
            return [((axis, (b - a) % order if order else b - a), 1)]
        if a == 0 or b == 0:
            return [((axis, (a + b) // 2), 1)]
        return [
            ((axis, abs(a - b) // 2), 2 if a == b else 1),
            ((axis, (a + b) // 2), -1 if sine else 1),
        ]


def split_blocks(
    vectors: Iterable[Character], mirrored: frozenset[int]
) -> dict[tuple[frozenset[int], frozenset[int]], list[Character]]:
    """The vectors of each block, by its axes of odd exponent and its axes with a sine."""
    blocks: dict[tuple[frozenset[int], frozenset[int]], list[Character]] = {}
    for vector in vectors:
        axes = [axis for axis, _ in vector if axis in mirrored]
        odd = frozenset(axis for axis, a in vector if axis in mirrored and a % 2)
        for picks in product((False, True), repeat=len(axes)):
            sines = frozenset(axis for axis, pick in zip(axes, picks) if pick)
            blocks.setdefault((odd, sines), []).append(vector)
    return blocks
