"""Exact faces of the PSD cone that need no solver.

Every square in a sum of squares for f vanishes where f does. And a constraint that sums diagonal
entries of one sign to 0 makes their whole rows 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import fmpq

from ..sdp.dyadic import Array, as_array, as_flint, matrix_floats
from ..sdp.functionals import Number, plain
from ..sdp.program import Face, Program
from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..trusted.algebra.group import TRIVIAL, Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from .witness import primitive

# A row is dependent if this share of the longest row's square is all that is new in it.
DEPENDENT = 1e-11


def without_forced_zeros(program: Program, open_rows: Array) -> Program:
    """Drop the functions whose squares a constraint forces to 0, until there are none.

    That is so if its right side is 0, and it has only diagonal entries, all of one sign. On lines
    this finds the Newton polytope. The right side may be anything in the `open_rows`.
    """
    if not program.blocks or not program.numbers.parts:
        return program
    signs = np.sign(matrix_floats(program.numbers)[0].real)
    starts = np.cumsum([0, *(face.frame.size for face in program.blocks)])
    parts = [face.frame.entries for face in program.blocks]
    rows, first, second, counts, numbers = map(np.concatenate, zip(*parts))
    offsets = np.repeat(starts[:-1], [len(part[0]) for part in parts])
    first, second, signs = first + offsets, second + offsets, signs[numbers] * counts
    alive = np.ones(starts[-1], bool)
    while True:
        live = alive[first] & alive[second]
        rows, first, second, signs = rows[live], first[live], second[live], signs[live]
        mixed, above, below = (
            np.bincount(rows[mask], minlength=len(open_rows)) > 0
            for mask in (first != second, signs >= 0, signs <= 0)
        )
        if not (forced := ~(open_rows | mixed | (above & below))[rows]).any():
            break
        alive[first[forced]] = False
    return program.on(map(_keeping, program.blocks, np.split(alive, starts[1:-1])))


def _keeping(face: Face, kept: Array) -> Face:
    if kept.all():
        return face
    if face.basis is None:
        return replace(face, frame=face.frame.keeping(kept))
    columns = face.basis @ Matrix.from_integers(as_flint(np.eye(len(kept))[:, ~kept]))
    return vanishing_face(face, list(map(list, zip(*columns.to_rows()))), False)


class Evaluation:
    """The values of functions at one point, which is given by the generators' values."""

    def __init__(self, point: Sequence[Cyclotomic]) -> None:
        self._point = list(map(plain, point))
        self._known: dict[Character, Number] = {TRIVIAL: fmpq(1)}

    def __call__(self, function: Character | Series) -> Cyclotomic:
        if not isinstance(function, Series):
            return Cyclotomic.of(self._monomial(function))
        terms = (plain(value) * self._monomial(c) for c, value in function.terms.items())
        return Cyclotomic.of(sum(terms, fmpq()))

    def _monomial(self, character: Character) -> Number:
        if character not in self._known:
            (axis, exponent), rest = character[-1], character[:-1]
            self._known[character] = self._monomial(rest) * self._point[axis] ** exponent
        return self._known[character]


def vanishing_face(face: Face, values: list[list[Cyclotomic]], conjugates: bool) -> Face:
    """The part of a face that is 0 at some points, given its functions' values at each."""
    if not any(map(any, values)):
        return face
    return inside(face, vanishing_functions(values, conjugates))


def inside(face: Face, combinations: Matrix) -> Face:
    """The face that some combinations of this one's functions span."""
    return replace(face, basis=combinations if face.basis is None else combinations @ face.basis)


def spanning_rows(matrix: Array) -> list[int]:
    """Rows that span the others, by Gram-Schmidt with pivoting."""
    chosen: list[int] = []
    basis = np.zeros((0, matrix.shape[1]), matrix.dtype)
    squares = (np.abs(matrix) ** 2).sum(axis=1)
    negligible = DEPENDENT * squares.max()
    while squares.max() > negligible:
        chosen.append(int(squares.argmax()))
        unit = matrix[chosen[-1]]
        for _ in range(2):
            unit = unit - (basis.conj() @ unit) @ basis
        basis = np.vstack([basis, unit / np.linalg.norm(unit)])
        squares -= np.abs(matrix @ basis[-1].conj()) ** 2
    return chosen


def vanishing_functions(values: list[list[Cyclotomic]], conjugates: bool) -> Matrix:
    """A basis of the combinations of columns that are 0 in each row.

    With `conjugates` they are 0 in the rows' Galois conjugates too, and so can be rational.
    """
    size = len(values[0])
    matrix = Matrix.from_rows(values)
    if conjugates or matrix.conductor == 1:
        echelon, _, rank = as_flint(np.vstack([*map(as_array, matrix.parts.values())])).rref()
        rows = [[Cyclotomic.of(entry) for entry in row] for row in echelon.tolist()[:rank]]
    else:
        rows = echelon_form(values)
    leads = [next(column for column, entry in enumerate(row) if entry) for row in rows]
    basis = []
    for column in sorted(set(range(size)) - set(leads)):
        function = [ONE if index == column else ZERO for index in range(size)]
        for lead, row in zip(leads, rows):
            function[lead] = -row[column] / row[lead]
        basis.append(primitive(function))
    return Matrix.from_rows(basis, size)


def echelon_form(values: list[list[Cyclotomic]]) -> list[list[Cyclotomic]]:
    done: list[tuple[int, list[Cyclotomic]]] = []
    for row in values:
        for lead, other in done:
            row = [x - row[lead] * y for x, y in zip(row, other)]
        if any(row):
            lead = next(column for column, entry in enumerate(row) if entry)
            inverse = row[lead].inverse()
            row = [entry * inverse for entry in row]
            done = [(k, [x - old[lead] * y for x, y in zip(old, row)]) for k, old in done]
            done.append((lead, row))
    return [row for _, row in done]
