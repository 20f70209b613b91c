"""Exact linear algebra on a program's constraints.

On a face the constraints overlap and are dependent. Elimination modulo a prime picks independent
constraints and as many entries of the Gram matrices. Solving that square system exactly moves
rounded matrices onto all the constraints.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import lcm

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat

from ..sdp.clock import Clock
from ..sdp.dyadic import Array, as_array, as_flint, sparse_matrix
from ..sdp.program import Frame, Program
from ..trusted.algebra.cyclotomic import Cyclotomic, modulus
from ..trusted.algebra.matrix import Matrix

# Products of residues, summed over a block's order, must be exact in double precision.
PRIME_BOUND = 2**21
# The largest system over the rationals that is solved exactly.
MOST_UNKNOWNS = 3000
# Columns are mixed at random, with weights below this, into a few more than there are rows.
MIXING_BOUND = 2**10
SPARE_COLUMNS = 4
# Products of two such integers, summed over a class, fit in a machine word.
WORD_BOUND = 2**20


@dataclass(frozen=True, eq=False)
class Pivots:
    """Constraints that imply the others, and for each an entry: a stacked block's (j, p, q)."""

    program: Program
    rows: list[int]
    entries: list[tuple[int, int, int]]
    conductor: int

    @property
    def affordable(self) -> bool:
        conductor = self.conductor
        if conductor > 1:
            conductor = lcm(conductor, *(value.conductor for value in self.program.right))
        return len(self.rows) * modulus(conductor).degree() <= MOST_UNKNOWNS

    def project(self, grams: list[Matrix]) -> list[Matrix]:
        """Gaussian rational matrices, one for each stacked block, moved onto the constraints."""
        program, size = self.program, len(self.rows)
        residual = Matrix.from_rows([[program.right[row]] for row in self.rows])
        fulls = [
            gram if face.basis is None else face.basis.adjoint() @ gram @ face.basis
            for face, gram in zip(program.stacked, grams)
        ]
        common = lcm(*(int(full.denominator) for full in fulls))
        sums: dict[int, Array] = {}
        for face, full in zip(program.stacked, fulls):
            frame, factor = face.frame, common // int(full.denominator)
            for power, part in self._parts(full):
                entries = part[frame.first, frame.second][None].astype(object) * factor
                self._add_values(sums, frame, entries, power, np.zeros(1, int), 1)
        parts = ((power, as_flint(part[self.rows])) for power, part in sums.items())
        residual -= Matrix.of(
            (size, 1), self.conductor, parts, common * program.numbers.denominator
        )
        changes: list[dict[tuple[int, int], Cyclotomic]] = [{} for _ in grams]
        solution = _solve(self._system, self.conductor, residual).to_rows()
        for (index, p, q), (value,) in zip(self.entries, solution):
            if value:
                scale = program.stacked[index].matrix.denominator ** 2 * program.numbers.denominator
                changes[index][p, q] = value * fmpq(scale, 2)
        halves = (sparse_matrix(g.rows, c) if c else None for g, c in zip(grams, changes))
        return [g if h is None else g + h + h.adjoint() for g, h in zip(grams, halves)]

    @cached_property
    def _numbers(self) -> list[tuple[int, Array]]:
        return [
            (power, part[0].astype(object)) for power, part in self._parts(self.program.numbers)
        ]

    @cached_property
    def _system(self) -> dict[int, Array]:
        """The effect of each pivot on each constraint, without denominators, by power of zeta."""
        sums: dict[int, Array] = {}
        table, faces = np.array(self.entries), self.program.stacked
        for index in np.unique(table[:, 0]):
            columns = np.flatnonzero(table[:, 0] == index)
            frame, basis = faces[index].frame, self._parts(faces[index].matrix)
            for j, left in basis:
                conjugated = left[table[columns, 1]][:, frame.first]
                for k, right in basis:
                    entries = conjugated * right[table[columns, 2]][:, frame.second]
                    self._add_values(sums, frame, entries, k - j, columns, len(table))
        return {power: part[self.rows] for power, part in sums.items()}

    def _add_values(
        self,
        sums: dict[int, Array],
        frame: Frame,
        entries: Array,
        power: int,
        columns: Array,
        width: int,
    ) -> None:
        """Add to these columns the constraints' values on zeta^power times each row of entries."""
        classes = np.zeros((frame.classes.max() + 1, len(entries)), entries.dtype)
        which, entry = np.nonzero(entries)
        np.add.at(
            classes, (frame.classes[entry], which), entries[which, entry] * frame.counts[entry]
        )
        used = np.flatnonzero(frame.columns < len(classes))
        part, which = np.nonzero(classes[frame.columns[used]])
        part = used[part]
        values = classes[frame.columns[part], which].astype(object)
        for own, numbers in self._numbers:
            key = (power + own) % self.conductor
            if key not in sums:
                sums[key] = np.zeros((len(self.program.keys), width), object)
            terms = numbers[frame.numbers[part]] * values
            np.add.at(sums[key], (frame.rows[part], columns[which]), terms)

    def _parts(self, matrix: Matrix) -> list[tuple[int, Array]]:
        step = self.conductor // matrix.conductor
        arrays = [(power * step, as_array(part)) for power, part in matrix.parts.items()]
        small = all(np.abs(array).max() < WORD_BOUND for _, array in arrays)
        return [(power, array.astype(np.int64) if small else array) for power, array in arrays]


def choose_pivots(program: Program, clock: Clock) -> Pivots | None:
    """None if the constraints have no solution, even among matrices that are not PSD."""
    if not program.blocks:
        return None
    bases = (face.basis.conductor for face in program.blocks if face.basis is not None)
    conductor = lcm(1 if program.real else 4, program.numbers.conductor, *bases)
    right = Matrix.from_rows([program.right])
    field = _Residues(lcm(conductor, right.conductor))
    matrix, places = _columns(program, field, clock)
    # Sparse columns come first: they give small determinants. Those that start in different rows
    # are independent, and often there is one for each row.
    filled = matrix != 0
    counts = filled.sum(axis=0)
    order = np.argsort(counts, kind="stable")[np.count_nonzero(counts == 0) :]
    if not len(order):
        return None
    pivots = order[np.unique(filled.argmax(axis=0)[order], return_index=True)[1]]
    rows = np.flatnonzero(filled.any(axis=1))
    values = field.matrix(right)[0]
    if np.delete(values, rows).any():
        return None
    if len(pivots) < len(rows):
        mixed = matrix[rows]
        if mixed.shape[1] > (width := len(rows) + SPARE_COLUMNS):
            weights = np.random.default_rng(0).integers(MIXING_BOUND, size=(mixed.shape[1], width))
            mixed = field.reduced(mixed @ weights.astype(float))
        independent = field.pivots(np.vstack([mixed.T, values[rows]]))
        if len(independent) > len(field.pivots(mixed[independent].T)):
            return None
        rows = rows[independent]
        for start in range(0, len(order), 2 * len(rows)):
            if len(pivots) == len(rows):
                break
            clock.tick()
            tried = np.concatenate([pivots, order[start : start + 2 * len(rows)]])
            pivots = tried[field.pivots(matrix[np.ix_(rows, tried)])]
        if len(pivots) != len(rows):
            return None
    return Pivots(program, rows.tolist(), sorted(map(tuple, places[pivots].tolist())), conductor)


def _columns(program: Program, field: _Residues, clock: Clock) -> tuple[Array, Array]:
    """The residues of the constraints, with a column for each entry, and the entries' places."""
    columns, places, offset = [], [], 0
    numbers = field.matrix(program.numbers)[0]
    for stack in program.stacks:
        clock.tick()
        tensor = program.tensor(stack, numbers)
        if any(face.basis is not None for face in stack):
            left = np.array([field.matrix(face.matrix) for face in stack])
            right = np.array([field.matrix(face.matrix.adjoint()) for face in stack])
            tensor = field.reduced(left @ field.reduced(tensor)) @ right
        block, p, q = np.indices(tensor.shape[1:]).reshape(3, -1)
        kept = p <= q if program.real else p >= 0
        columns.append(field.reduced(tensor.reshape(len(tensor), -1).compress(kept, axis=1)))
        # A constraint pairs R[p, q] with its own entry's conjugate, which stands at [q, p].
        places.append(np.stack([block + offset, q, p], axis=1)[kept])
        offset += len(stack)
    return np.hstack(columns), np.concatenate(places)


def _solve(system: dict[int, Array], conductor: int, column: Matrix) -> Matrix:
    """Solve over the field, as a larger system over the rationals unless it is rational."""
    size = column.rows
    if not column.parts:
        return column
    rational = not any(power and part.any() for power, part in system.items())
    wide = column.conductor if rational else lcm(conductor, column.conductor)
    degree = modulus(wide).degree()

    def stacked(matrix: Matrix, power: int) -> Array:
        shifted = ((k * wide // matrix.conductor + power, p) for k, p in matrix.parts.items())
        parts = Matrix.of((matrix.rows, matrix.columns), wide, shifted).parts
        empty = fmpz_mat(matrix.rows, matrix.columns)
        return np.vstack([as_array(parts.get(k, empty)) for k in range(degree)])

    if rational:
        left, right = system[0], stacked(column, 0).reshape(degree, size).T
    else:
        exact = Matrix.of((size, size), conductor, ((k, as_flint(p)) for k, p in system.items()))
        left, right = np.hstack([stacked(exact, k) for k in range(degree)]), stacked(column, 0)
    solution, denominator = _solve_rational(left, right).numer_denom()
    coordinates = as_array(solution).T.reshape(degree, size, 1)
    parts = ((power, as_flint(part)) for power, part in enumerate(coordinates))
    return Matrix.of((size, 1), wide, parts, denominator * column.denominator)


def _solve_rational(left: Array, right: Array) -> fmpq_mat:
    """An unknown that only one equation has is found last, so that the dense part stays small."""
    filled = left != 0
    rows, columns = np.ones(len(left), bool), np.ones(len(left), bool)
    counts = filled.sum(axis=0)
    late: list[tuple[int, int]] = []
    while len(single := np.flatnonzero(counts == 1)):
        own = (filled[:, single] & rows[:, None]).argmax(axis=0)
        late += zip(own.tolist(), single.tolist())
        rows[own] = columns[single] = False
        counts -= filled[own].sum(axis=0)
    solution = np.zeros(right.shape, object)
    if rows.any():
        core = as_flint(left[np.ix_(rows, columns)]).solve(as_flint(right[rows]))
        solution[columns] = core.tolist()
    for row, column in reversed(late):
        others = np.flatnonzero(filled[row])
        rest = right[row] - left[row, others] @ solution[others]
        solution[column] = rest * fmpq(1, left[row, column])
    return fmpq_mat(solution.tolist())


class _Residues:
    """The integers modulo a prime that has roots of unity of the given order."""

    def __init__(self, order: int) -> None:
        self.order = order
        candidates = range(PRIME_BOUND // order * order + 1, 2**62, order)
        self.prime = prime = next(p for p in candidates if fmpz(p).is_prime())
        factors = [int(factor) for factor, _ in fmpz(order).factor()]
        roots = (pow(base, (prime - 1) // order, prime) for base in range(2, prime))
        self.root = next(r for r in roots if all(pow(r, order // f, prime) != 1 for f in factors))

    def reduced(self, values: Array) -> Array:
        return np.asarray(values - np.floor(values / self.prime) * self.prime)

    def matrix(self, matrix: Matrix) -> Array:
        """The image of the matrix times its denominator."""
        total = np.zeros((matrix.rows, matrix.columns), object)
        for power, part in matrix.parts.items():
            root = pow(self.root, power * self.order // matrix.conductor, self.prime)
            total += as_array(part) * root
        return np.asarray(total % self.prime, float)

    def pivots(self, matrix: Array) -> list[int]:
        """The first columns that span them all."""
        entries = matrix.astype(np.int64).ravel().tolist()
        echelon, rank = nmod_mat(len(matrix), matrix.shape[1], entries, self.prime).rref()
        columns = iter(range(matrix.shape[1]))
        return [next(c for c in columns if int(echelon[row, c])) for row in range(rank)]
