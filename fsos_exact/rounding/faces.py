"""Exact faces of the PSD cone.

Every square in a sum of squares for f vanishes where f does, which gives a first face. What else
the squares must satisfy shows in the numeric solution: under the norm that the inverse of its
factor defines, functions in the face are short and all others are long. LLL finds the short ones
with coefficients in the field, so the face is one over that field, as a certificate needs. Often
less will do: the signs in a constraint, or continued fractions of the range in echelon form.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, arb, ctx, fmpq

from ..sdp.dyadic import Array, as_array, as_flint, matrix_floats, nearest, scaled_integers
from ..sdp.functionals import Number, plain
from ..sdp.program import Face, Program
from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic, modulus
from ..trusted.algebra.group import TRIVIAL, Character
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from .witness import primitive

# A function is in the face if the next rescaling lengthens it by less than this factor.
MOST_GROWTH = 5.0
LARGEST_LATTICE = 200
LATTICE_BITS = 20
# The errors that a numeric range may have. The least that explains it is believed.
TOLERANCES = (1e-10, 1e-8, 1e-6, 3e-5, 1e-3)
# A fraction is believed if a random number would come as close to one with at most this chance.
COINCIDENCE = 0.02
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


def rational_span(rows: Array) -> Matrix | None:
    """Gaussian integer rows with nearly the span of these, if there are clearly such rows."""
    leads = spanning_rows(np.linalg.qr(rows.T)[0])
    if len(leads) < len(rows):
        return None
    echelon = np.ascontiguousarray(np.linalg.solve(rows[:, leads], rows))
    for tolerance in TOLERANCES:
        denominators = []
        # A column is a function in the kernel, and its entries tend to share a denominator.
        for column in echelon.T:
            if not (denominator := _denominator(np.append(column.real, column.imag), tolerance)):
                break
            denominators.append(denominator)
        else:
            whole = np.rint(echelon * denominators)
            common = np.lcm.reduce(np.array(denominators, object))
            real, imag = (
                part.astype(np.int64).astype(object) * (common // np.array(denominators, object))
                for part in (whole.real, whole.imag)
            )
            content = np.gcd.reduce(np.hstack([real, imag]), axis=1)[:, None]
            return Matrix.from_integers(as_flint(real // content), as_flint(imag // content))
    return None


def _denominator(values: Array, tolerance: float) -> int | None:
    common = 1
    while (errors := np.abs(values * common - np.rint(values * common))).max() > tolerance * common:
        most = int((COINCIDENCE / (tolerance * common)) ** 0.5)
        value = float(values[errors.argmax()] * common)
        fraction = Fraction(value).limit_denominator(max(most, 1))
        if abs(fraction - value) > tolerance * common:
            return None
        common *= fraction.denominator
    return common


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
        rows = _echelon(values)
    leads = [next(column for column, entry in enumerate(row) if entry) for row in rows]
    basis = []
    for column in sorted(set(range(size)) - set(leads)):
        function = [ONE if index == column else ZERO for index in range(size)]
        for lead, row in zip(leads, rows):
            function[lead] = -row[column] / row[lead]
        basis.append(primitive(function))
    return Matrix.from_rows(basis, size)


def _echelon(values: list[list[Cyclotomic]]) -> list[list[Cyclotomic]]:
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


def field_basis(conductor: int, real: bool) -> list[Cyclotomic]:
    """A basis over Q of the cyclotomic field, or of its real subfield."""
    degree = modulus(conductor).degree()
    if real:
        return [ONE] + [2 * Cyclotomic.zeta(conductor, k).real for k in range(1, degree // 2)]
    return [Cyclotomic.zeta(conductor, k) for k in range(degree)]


def short_functions(
    factor: tuple[Array, Array], bits: int, step: Array, field: list[Cyclotomic]
) -> Matrix | None:
    """The functions over the field that stay short when `step` rescales the factor once more.

    The rows of `factor`, integers over 2^bits, are the functions whose squares have weight 1.
    """
    size = len(step)
    if size * len(field) > LARGEST_LATTICE:
        return None
    with ctx.workprec(2 * bits + 64):
        entries = [acb(int(x), int(y)) for x, y in zip(factor[0].ravel(), factor[1].ravel())]
        identity = acb_mat(np.eye(size, dtype=int).tolist())
        inverse = acb_mat(size, size, entries).solve(identity, algorithm="approx")
        rows = inverse.tolist()
        unit = arb(2) ** LATTICE_BITS / min(max(abs(x).mid() for x in row) for row in rows)
        largest = max(abs(entry).mid() for entry in entries)
        unit = unit.max(arb(2) ** LATTICE_BITS * largest)
        weight = max(1, nearest(unit / largest / size))
        lattice = []
        for row in rows:
            for number in field:
                factor_ = acb(*scaled_integers(number, 2 * bits)) * unit / arb(2) ** (2 * bits)
                images = [entry * factor_ for entry in row]
                lattice.append(
                    [nearest(z.real) for z in images] + [nearest(z.imag) for z in images]
                )
    coordinates = np.eye(len(lattice), dtype=int).astype(object) * weight
    reduced = as_array(as_flint(np.hstack([np.array(lattice, object), coordinates])).lll())
    floats = reduced[:, : 2 * size].astype(float)
    images = floats[:, :size] + 1j * floats[:, size:]
    growth = np.linalg.norm(images @ np.linalg.inv(step), axis=1) / np.linalg.norm(images, axis=1)
    short = (reduced[growth < MOST_GROWTH, 2 * size :] // weight).reshape(-1, size, len(field))
    functions = [
        [sum((n * int(c) for n, c in zip(field, cs)), ZERO) for cs in row] for row in short
    ]
    if len(field) > 1:
        functions = [primitive(row) for row in _echelon(functions)]
    return Matrix.from_rows(functions, size)
