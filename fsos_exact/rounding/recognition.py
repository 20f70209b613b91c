"""Recognising the face of a numeric solution exactly.

The face is the range of the solution. In echelon form its entries are often plain fractions.
Otherwise, under the norm that the inverse of the solution's factor defines, functions in the face
are short and all others are long. LLL finds the short ones with coefficients in the field, so the
face is one over that field, as a certificate needs, even where the zeros are not.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, arb, ctx

from ..sdp.dyadic import Array, as_array, as_flint, nearest, scaled_integers
from ..sdp.program import Face
from ..sdp.stacks import adjoint
from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic, modulus
from ..trusted.algebra.matrix import Matrix
from .faces import echelon_form, inside, spanning_rows
from .rescaling import SPARE_BITS, Rescaled
from .witness import primitive

# A function is in the face if the next rescaling lengthens it by less than this factor.
MOST_GROWTH = 5.0
LARGEST_LATTICE = 200
LATTICE_BITS = 20
# The errors that a numeric range may have. The least that explains it is believed.
TOLERANCES = (1e-10, 1e-8, 1e-6, 3e-5, 1e-3, 4e-3, 0.019)
# A fraction is believed if a random number would come as close to one with at most this chance.
COINCIDENCE = 0.02
# Eigenvalues up to this share of the largest look like a kernel if the next one is this many times
# larger. So many such gaps are tried. No eigenvalue is known to less than the noise.
KERNEL, KERNEL_GAP, MOST_GAPS = 1e-3, 100, 2
NOISE = 1e-12
# One block whose range is not recognised outweighs this many that are.
UNRECOGNISED_WEIGHT = 10


class FaceGuesses:
    """The smaller faces that the rounds on one program suggest. None is suggested twice."""

    def __init__(self) -> None:
        self._tried: set[tuple[bool, tuple[int, ...]]] = set()
        self._last: tuple[int, ...] | None = None

    def new(
        self, rescaled: Rescaled, spectra: list[tuple[Array, Array]], steps: list[Array]
    ) -> Iterator[list[Face]]:
        """`spectra` are the solution's, with 1 as the largest value. `steps` would rescale it."""
        for cut in _cuts(np.concatenate([values.ravel() for values, _ in spectra])):
            yield from self._unless_tried(rescaled, _by_fractions(rescaled, spectra, cut), False)
        # Lengths tell only after a first rescaling.
        faces = None if self._last is None else _by_lattice(rescaled, steps)
        last, self._last = self._last, tuple(face.rank for face in faces or ())
        # A face below the numeric rank is either unfinished, or all that the field offers.
        visible = sum(int((values > MOST_GROWTH**-2).sum()) for values, _ in spectra)
        if faces is not None and (sum(self._last) >= visible or self._last == last):
            yield from self._unless_tried(rescaled, faces, True)

    def _unless_tried(
        self, rescaled: Rescaled, faces: list[Face], by_lattice: bool
    ) -> Iterator[list[Face]]:
        ranks = tuple(face.rank for face in faces)
        smaller = sum(ranks) < sum(face.rank for face in rescaled.program.blocks)
        if smaller and (by_lattice, ranks) not in self._tried:
            self._tried.add((by_lattice, ranks))
            yield faces


def _cuts(values: Array) -> list[float]:
    """The middles of the widest gaps above small eigenvalues, the highest first."""
    values = np.sort(np.maximum(np.append(values, 1), max(-values.min(), NOISE)))
    gaps = np.where(values[:-1] < KERNEL, values[1:] / values[:-1], 0)
    widest = (index for index in np.argsort(-gaps)[:MOST_GAPS] if gaps[index] > KERNEL_GAP)
    return sorted((values[index] * math.sqrt(gaps[index]) for index in widest), reverse=True)


def _empty(face: Face) -> Face:
    return replace(face, basis=Matrix.from_rows([], face.frame.size))


def _by_fractions(rescaled: Rescaled, spectra: list[tuple[Array, Array]], cut: float) -> list[Face]:
    """The ranges above a cut. Where too many are not plainly rational, nothing changes."""
    program, faces, balance = rescaled.program, [], 0
    for stack, factor, spectrum in zip(program.stacks, rescaled.wide_factors(), spectra):
        for face, change, values, vectors in zip(stack, factor.floats(), *spectrum):
            if values.min() > cut or values.max() < cut:
                faces.append(face if values.min() > cut else _empty(face))
                continue
            span = rational_span(adjoint(vectors[:, values > cut]) @ change)
            faces.append(face if span is None else inside(face, span))
            balance += -UNRECOGNISED_WEIGHT if span is None else 1
    return faces if balance >= 0 else program.stacked


def _by_lattice(rescaled: Rescaled, steps: list[Array]) -> list[Face] | None:
    """The faces of the functions over the program's field that the next steps leave short."""
    program = rescaled.program
    conductor = math.lcm(rescaled.pivots.conductor, *(value.conductor for value in program.right))
    if modulus(conductor).degree() > LARGEST_LATTICE:
        return None
    basis, bits = field_basis(conductor, program.real), int(rescaled.lost) + SPARE_BITS
    faces = []
    for stack, factors, changes in zip(program.stacks, rescaled.wide_factors(), steps):
        for face, real, imag, step in zip(stack, *factors.integers(bits), changes):
            rescaled.clock.tick()
            growth = 1 / np.linalg.norm(step, axis=1)
            if growth.max() < MOST_GROWTH or growth.min() > MOST_GROWTH:
                faces.append(face if growth.max() < MOST_GROWTH else _empty(face))
            elif (short := short_functions((real, imag), bits, step, basis)) is None:
                return None
            else:
                faces.append(inside(face, short))
    return faces


def rational_span(rows: Array) -> Matrix | None:
    """Gaussian integer rows with nearly the span of these, if there are clearly such rows."""
    leads = spanning_rows(np.linalg.qr(rows.T)[0])
    if len(leads) < len(rows):
        return None
    echelon = np.ascontiguousarray(np.linalg.solve(rows[:, leads], rows))
    # Rows that are dependent in floats leave no identity matrix in the leading columns.
    if not np.allclose(echelon[:, leads], np.eye(len(rows)), atol=TOLERANCES[-1]):
        return None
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
        functions = [primitive(row) for row in echelon_form(functions)]
    return Matrix.from_rows(functions, size)
