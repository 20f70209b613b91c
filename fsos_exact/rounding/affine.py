"""The exact affine constraints on a face, and the exact projection onto them.

On a face Q = W* R W the constraints on R overlap and are dependent. Elimination modulo a prime
picks independent constraints and as many entries of R. Solving that square system exactly moves
a rounded R onto all the constraints.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import lcm

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat

from ..trusted.algebra.cyclotomic import Cyclotomic, modulus
from ..trusted.algebra.matrix import Matrix
from .dyadic import Array, as_array, as_flint, sparse_matrix
from .layout import Frame, Layout

# Products of residues, summed over a block's order, must be exact in double precision.
PRIME_BOUND = 2**21
# The largest system over the rationals that is solved exactly.
MOST_UNKNOWNS = 3000


@dataclass(frozen=True, eq=False)
class Face:
    """The span of some of a frame's functions: the rows of an integral `basis`, or all."""

    frame: Frame
    basis: Matrix | None = None

    @property
    def rank(self) -> int:
        return self.frame.size if self.basis is None else self.basis.rows

    @property
    def matrix(self) -> Matrix:
        return self.basis or Matrix.from_integers(as_flint(np.eye(self.frame.size)))


class Affine:
    """`stacks` groups the faces by shape. `rows` is None if the constraints have no solution."""

    def __init__(self, layout: Layout, faces: Sequence[Face], right: list[Cyclotomic]) -> None:
        self.layout, self.right = layout, right
        shapes: dict[tuple[int, int], list[Face]] = {}
        for face in faces:
            shapes.setdefault((face.frame.size, face.rank), []).append(face)
        self.stacks = list(shapes.values())
        self.faces = [face for stack in self.stacks for face in stack]
        self.whole = all(face.basis is None for face in faces)
        bases = [face.basis.conductor for face in faces if face.basis is not None]
        self.conductor = lcm(1 if layout.real else 4, *bases)
        self.rows: list[int] | None = None
        self.pivots: list[tuple[int, int, int]] = []
        if faces:
            self._eliminate()

    def _eliminate(self) -> None:
        field = _Residues(lcm(self.conductor, *(v.conductor for v in self.right)), self.right)
        columns, places, offset = [], [], 0
        for stack in self.stacks:
            tensor = self.layout.tensor([face.frame for face in stack])
            tensor = field.reduced(
                tensor.real if self.layout.real else tensor.real + field.i * tensor.imag
            )
            if any(face.basis is not None for face in stack):
                left = np.array([field.matrix(face.matrix) for face in stack])
                right = np.array([field.matrix(face.matrix.adjoint()) for face in stack])
                tensor = field.reduced(field.reduced(left @ tensor) @ right)
            block, p, q = np.indices(tensor.shape[1:]).reshape(3, -1)
            kept = p <= q if self.layout.real else p >= 0
            columns.append(tensor.reshape(len(tensor), -1)[:, kept])
            # A constraint pairs R[p, q] with its own entry's conjugate, which stands at [q, p].
            places.append(np.stack([block + offset, q, p], axis=1)[kept])
            offset += len(stack)
        matrix, place = np.hstack(columns), np.concatenate(places)
        # Sparse columns come first: they give small determinants. A few for each row often suffice.
        order = np.argsort(np.count_nonzero(matrix, axis=0), kind="stable")
        chosen = order[np.unique((matrix[:, order] != 0).argmax(axis=1))]
        if len(pivots := chosen[field.pivots(matrix[:, chosen])]) < len(matrix):
            order = np.concatenate([pivots, order])
            pivots = order[field.pivots(matrix[:, order])]
        rows = list(range(len(matrix)))
        if len(pivots) < len(matrix):
            right_side = field.matrix(Matrix.from_rows([self.right]))
            if len(rows := field.pivots(np.vstack([matrix[:, pivots].T, right_side]))) > len(
                pivots
            ):
                return
        self.rows, self.pivots = rows, sorted(map(tuple, place[pivots].tolist()))

    @property
    def affordable(self) -> bool:
        degree = modulus(self.conductor).degree()
        if self.conductor > 1:
            degree = modulus(lcm(self.conductor, *(v.conductor for v in self.right))).degree()
        return len(self.pivots) * degree <= MOST_UNKNOWNS

    def _paired(self, frame: Frame, entries: Array) -> list[tuple[int, Array]]:
        """Twice the constraints' values, for rows of Gram entries in the frame's order of terms."""
        parts = []
        for quarter, weights in ((0, frame.doubled.real), (-1, frame.doubled.imag)):
            if weights.any():
                sums = np.zeros((len(self.layout.constraints), len(entries)), entries.dtype)
                np.add.at(sums, frame.rows, (entries * weights.astype(np.int64)).T)
                parts.append((quarter * self.conductor // 4, sums[self.rows]))
        return parts

    def _parts(self, matrix: Matrix) -> list[tuple[int, Array]]:
        arrays = [
            (k * self.conductor // matrix.conductor, as_array(p)) for k, p in matrix.parts.items()
        ]
        small = all(np.abs(array).max() < 2**20 for _, array in arrays)
        return [(power, array.astype(np.int64) if small else array) for power, array in arrays]

    @cached_property
    def _system(self) -> Matrix:
        size = len(self.pivots)
        parts: dict[int, Array] = {}
        table = np.array(self.pivots)
        for index in np.unique(table[:, 0]):
            face, columns = self.faces[index], np.flatnonzero(table[:, 0] == index)
            frame, basis = face.frame, self._parts(face.matrix)
            for j, left in basis:
                conjugated = left[table[columns, 1]][:, frame.first]
                for k, right in basis:
                    entries = conjugated * right[table[columns, 2]][:, frame.second]
                    for power, sums in self._paired(frame, entries):
                        key = (power + k - j) % self.conductor
                        if key not in parts:
                            parts[key] = np.zeros((size, size), object)
                        parts[key][:, columns] += sums.astype(object)
        return Matrix.of(
            (size, size), self.conductor, ((k, as_flint(p)) for k, p in parts.items()), 2
        )

    def project(self, grams: list[Matrix]) -> list[Matrix]:
        """The Gaussian rational matrices, one for each face, moved onto the constraints."""
        size = len(self.pivots)
        residual = Matrix.from_rows([[self.right[row]] for row in self.rows or ()])
        for face, gram in zip(self.faces, grams):
            full = gram if face.basis is None else face.basis.adjoint() @ gram @ face.basis
            parts = (
                (power + k, as_flint(sums))
                for k, part in self._parts(full)
                for power, sums in self._paired(
                    face.frame, part[face.frame.first, face.frame.second][None]
                )
            )
            residual -= Matrix.of((size, 1), self.conductor, parts, 2 * full.denominator)
        changes: list[dict[tuple[int, int], Cyclotomic]] = [{} for _ in grams]
        for (index, p, q), (value,) in zip(self.pivots, _solve(self._system, residual).to_rows()):
            changes[index][p, q] = value
        halves = (sparse_matrix(g.rows, change) * fmpq(1, 2) for g, change in zip(grams, changes))
        return [gram + half + half.adjoint() for gram, half in zip(grams, halves)]


def _solve(system: Matrix, column: Matrix) -> Matrix:
    """Solve over the field, as a larger system over the rationals unless it is rational."""
    size = system.rows
    if not column.parts:
        return column
    conductor = lcm(system.conductor, column.conductor)
    degree = modulus(conductor).degree()

    def stacked(matrix: Matrix, power: int) -> Array:
        shifted = ((k * conductor // matrix.conductor + power, p) for k, p in matrix.parts.items())
        parts = Matrix.of((matrix.rows, matrix.columns), conductor, shifted).parts
        empty = fmpz_mat(matrix.rows, matrix.columns)
        return np.vstack([as_array(parts.get(k, empty)) for k in range(degree)])

    if system.conductor == 1:
        left, right = system.parts[0], stacked(column, 0).reshape(degree, size).T
    else:
        left = as_flint(np.hstack([stacked(system, k) for k in range(degree)]))
        right = stacked(column, 0)
    solution, denominator = fmpq_mat(left).solve(fmpq_mat(as_flint(right))).numer_denom()
    coordinates = as_array(solution).T.reshape(degree, size, 1)
    parts = ((k, as_flint(part) * system.denominator) for k, part in enumerate(coordinates))
    return Matrix.of((size, 1), conductor, parts, denominator * column.denominator)


class _Residues:
    """The integers modulo a prime that has roots of unity of the given order."""

    def __init__(self, order: int, numbers: list[Cyclotomic]) -> None:
        self.order = order = lcm(order, 4)
        denominator = lcm(*(int(number.polynomial.denom()) for number in numbers))
        candidates = range(PRIME_BOUND // order * order + 1, 2**62, order)
        self.prime = prime = next(p for p in candidates if fmpz(p).is_prime() and denominator % p)
        factors = [int(factor) for factor, _ in fmpz(order).factor()]
        roots = (pow(base, (prime - 1) // order, prime) for base in range(2, prime))
        self.root = next(r for r in roots if all(pow(r, order // f, prime) != 1 for f in factors))
        self.i = pow(self.root, order // 4, prime)

    def reduced(self, values: Array) -> Array:
        return np.asarray(values - np.floor(values / self.prime) * self.prime)

    def matrix(self, matrix: Matrix) -> Array:
        """The image of the matrix times its denominator."""
        total = np.zeros((matrix.rows, matrix.columns), object)
        for power, part in matrix.parts.items():
            total += as_array(part) * pow(
                self.root, power * self.order // matrix.conductor, self.prime
            )
        return np.asarray(total % self.prime, float)

    def pivots(self, matrix: Array) -> list[int]:
        """The first columns that span them all."""
        entries = matrix.astype(np.int64).ravel().tolist()
        echelon, rank = nmod_mat(len(matrix), matrix.shape[1], entries, self.prime).rref()
        columns = iter(range(matrix.shape[1]))
        return [next(c for c in columns if int(echelon[row, c])) for row in range(rank)]
