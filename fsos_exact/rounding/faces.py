"""Exact faces of the PSD cone.

Every square in a sum of squares for f vanishes where f does, which gives a first face. What else
the squares must satisfy shows in the numeric solution: under the norm that the inverse of its
factor defines, functions in the face are short and all others are long. LLL finds the short ones
with coefficients in the field, so the face is one over that field, as a certificate needs.
"""

from __future__ import annotations

import numpy as np
from flint import acb, acb_mat, arb, ctx

from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic, modulus
from ..trusted.algebra.matrix import Matrix
from .dyadic import Array, as_array, as_flint, nearest, scaled_integers
from .witness import primitive

# A function is in the face if the next rescaling lengthens it by less than this factor.
MOST_GROWTH = 5.0
LARGEST_LATTICE = 200
LATTICE_BITS = 20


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
