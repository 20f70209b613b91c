"""The semidefinite program for an identity, with exact data.

    target = sum over blocks of weight * (v* Q v) + a combination of free functions,  each Q PSD

Entry (a, b) of Q multiplies weight * conj(v[a]) * v[b]. So the entries fall into classes by their
product, and each constraint is a functional's value on the classes. A nonnegative scalar is a block
of order 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character, Group
from ..trusted.algebra.matrix import Matrix
from ..trusted.algebra.series import Series
from .ansatz import Basis
from .clock import Clock
from .dyadic import as_array, as_flint
from .functionals import Functionals, Key, Number, Vector, orbit_of, plain
from .spectrum import Array, Characters

Term: TypeAlias = tuple[Series, Basis]

# Functions with coefficients 1 and -1 are multiplied out while they have this many terms in all.
MOST_SIGNED_TERMS = 3000
# The key of the constraint that fixes the scale of an identity whose left side is 0.
_SCALE: Key = (-1, (), False)


@dataclass(frozen=True, eq=False)
class Frame:
    """Functions, the rows of `signs` on the `support`, and the constraints on their Gram matrix.

    Class `classes[e]` gains `counts[e] * Q[first[e], second[e]]`. Constraint `rows[k]` gains class
    `columns[k]` times the program's number at `numbers[k]`.
    """

    support: tuple[Character, ...]
    signs: Array
    first: Array
    second: Array
    classes: Array
    counts: Array
    rows: Array
    columns: Array
    numbers: Array

    @property
    def size(self) -> int:
        return len(self.signs)

    @cached_property
    def entries(self) -> tuple[Array, Array, Array, Array, Array]:
        """The two maps composed: the constraint, both indices, count and number of each part."""
        starts, ends = (np.searchsorted(self.columns, self.classes, s) for s in ("left", "right"))
        lengths = ends - starts
        entry = np.repeat(np.arange(len(lengths)), lengths)
        part = np.arange(len(entry)) + np.repeat(ends - np.cumsum(lengths), lengths)
        first, second, counts = self.first[entry], self.second[entry], self.counts[entry]
        return self.rows[part], first, second, counts, self.numbers[part]

    def keeping(self, kept: Array) -> Frame:
        """The frame of the functions that a mask selects."""
        inside, places = kept[self.first] & kept[self.second], np.cumsum(kept) - 1
        return replace(
            self,
            signs=self.signs[kept],
            first=places[self.first[inside]],
            second=places[self.second[inside]],
            classes=self.classes[inside],
            counts=self.counts[inside],
        )


@dataclass(frozen=True, eq=False)
class Face:
    """A block's PSD matrices W* R W, for W the rows of `basis` or else the identity.

    `term` is the block's place among those that the program was made from.
    """

    term: int
    frame: Frame
    basis: Matrix | None = None

    @property
    def rank(self) -> int:
        return self.frame.size if self.basis is None else self.basis.rows

    @cached_property
    def matrix(self) -> Matrix:
        return self.basis or Matrix.from_integers(as_flint(np.eye(self.frame.size)))

    def functions(self) -> Matrix | None:
        """The face's functions on the frame's support, unless they are its characters."""
        signs = self.frame.signs
        if np.array_equal(signs, np.eye(signs.shape[1])):
            return self.basis
        return self.matrix @ Matrix.from_integers(as_flint(signs))


@dataclass(frozen=True, eq=False)
class Program:
    """Blocks whose constraints, one for each of the `keys`, must have the values `right`.

    `numbers` is one row that holds every coefficient of the constraints.
    """

    functionals: Functionals
    keys: tuple[Key, ...]
    numbers: Matrix
    blocks: tuple[Face, ...]
    right: list[Cyclotomic]

    @staticmethod
    def of(
        target: Series,
        terms: Sequence[Term],
        clock: Clock,
        free: Sequence[Series] = (),
        symmetry: Sequence[Sequence[int]] = (),
        mirrored: frozenset[int] = frozenset(),
        positive: Sequence[int] = (),
    ) -> Program:
        """If the target is a combination of the free functions, the scalars `positive` sum to 1."""
        group = target.group
        functions = (f for _, basis in terms for f in basis if isinstance(f, Series))
        real = has_real_coefficients(chain([target], (weight for weight, _ in terms), functions))
        real = real and has_real_coefficients(free)
        functionals = Functionals(group, real, symmetry, mirrored, free, clock)
        right = functionals.of(target) or ({_SCALE: fmpq(1)} if positive else {})
        builder = _Builder(functionals, right)
        blocks = []
        for index, (weight, basis) in enumerate(terms):
            clock.tick()
            if len(basis):
                scale: Vector = {_SCALE: fmpq(1)} if _SCALE in right and index in positive else {}
                blocks.append(builder.block(index, weight, basis, scale))
        keys = tuple(builder.rows)
        values = [Cyclotomic.of(right.get(key, 0)) for key in keys]
        return Program(functionals, keys, _matrix([builder.numbers]), tuple(blocks), values)

    @property
    def group(self) -> Group:
        return self.functionals.group

    @property
    def real(self) -> bool:
        return self.functionals.real

    @cached_property
    def stacks(self) -> list[list[Face]]:
        """The blocks by shape, since those of one shape are handled together."""
        shapes: dict[tuple[int, int], list[Face]] = {}
        for face in self.blocks:
            shapes.setdefault((face.frame.size, face.rank), []).append(face)
        return list(shapes.values())

    @property
    def stacked(self) -> list[Face]:
        return [face for stack in self.stacks for face in stack]

    @property
    def floats(self) -> int:
        """How many floats the constraints take as dense matrices."""
        entries = sum(face.frame.size**2 for face in self.blocks)
        return len(self.keys) * entries * (1 if self.real else 2)

    def on(self, faces: Iterable[Face]) -> Program:
        return replace(self, blocks=tuple(face for face in faces if face.rank))

    def values(self, function: Series) -> list[Cyclotomic] | None:
        """The constraints' values on a function, or None if it has a term out of their reach."""
        vector = self.functionals.of(function)
        values = [Cyclotomic.of(vector.pop(key, 0)) for key in self.keys]
        return None if vector else values

    def tensor(self, stack: Sequence[Face], images: Array) -> Array:
        """At [i, j], the Hermitian matrix whose inner product with frame j's Q is constraint i.

        `images` stands for the program's numbers: their floats, a limb of them, or residues.
        """
        size, width = stack[0].frame.size, len(stack)
        parts = [face.frame.entries for face in stack]
        rows, first, second, counts, numbers = map(np.concatenate, zip(*parts))
        which = np.repeat(np.arange(width), [len(part[0]) for part in parts])
        places = ((rows * width + which) * size + second) * size + first
        values, cells = images[numbers] * counts, len(self.keys) * width * size * size
        tensor = np.bincount(places, values.real, cells).astype(float, copy=False)
        if values.dtype.kind == "c":
            tensor = tensor + 1j * np.bincount(places, values.imag, cells)
        return tensor.reshape(len(self.keys), width, size, size)


def has_real_coefficients(functions: Iterable[Series]) -> bool:
    return all(value.is_real() for function in functions for value in function.terms.values())


def support_of(basis: Basis) -> tuple[Character, ...]:
    terms = (f.terms if isinstance(f, Series) else (f,) for f in basis)
    return tuple(dict.fromkeys(chain.from_iterable(terms)))


def count_constraints(
    target: Series, bases: Sequence[Basis], symmetry: Sequence[Sequence[int]]
) -> int:
    """The orbits among the target's terms and the blocks' products, with no regard to weights."""
    characters = Characters(target.group)
    supports = [characters.rows(support_of(basis)) for basis in bases if len(basis) > 1]
    keys = [characters.quotient_keys(rows, rows).ravel() for rows in supports]
    count = len(np.unique(np.concatenate([characters.keys(characters.rows(target.terms)), *keys])))
    return -(-count // len(orbit_of(tuple(range(characters.rank)), symmetry)))


def _matrix(rows: list[list[Number]]) -> Matrix:
    rationals = [number for row in rows for number in row if not isinstance(number, Cyclotomic)]
    if len(rationals) < sum(map(len, rows)):
        return Matrix.from_rows(rows)
    integers, denominator = fmpq_mat(len(rows), len(rows[0]), rationals).numer_denom()
    return Matrix.from_integers(integers, None, denominator)


def _coefficients(basis: Basis) -> tuple[tuple[Character, ...], Array, Matrix | None]:
    """The basis as a matrix times a matrix of signs on a support. One of the two is trivial."""
    support = support_of(basis)
    identity = np.eye(len(support), dtype=np.int8)
    if not any(isinstance(function, Series) for function in basis):
        return support, identity, None
    places = {character: place for place, character in enumerate(support)}
    rows: list[list[Number]] = [[fmpq()] * len(support) for _ in basis]
    for row, function in zip(rows, basis):
        if isinstance(function, Series):
            for character, value in function.terms.items():
                row[places[character]] = plain(value)
        else:
            row[places[function]] = fmpq(1)
    matrix = _matrix(rows)
    if matrix.conductor == 1 and matrix.denominator == 1:
        signs = as_array(matrix.parts[0])
        if np.abs(signs).max() == 1 and np.count_nonzero(signs) <= MOST_SIGNED_TERMS:
            return support, signs.astype(np.int8), None
    return support, identity, matrix


class _Builder:
    """Makes the blocks one by one, and numbers the constraints and coefficients that they use."""

    def __init__(self, functionals: Functionals, right: Vector) -> None:
        self.functionals, self.characters = functionals, Characters(functionals.group)
        self.rows = {key: row for row, key in enumerate(right)}
        self.numbers: list[Number] = []

    def block(self, index: int, weight: Series, basis: Basis, extra: Vector) -> Face:
        """`extra` is added to the constraints' values on each class."""
        support, signs, matrix = _coefficients(basis)
        products, first, second, classes, counts = self._classes(support, signs)
        vectors = self._values(weight, products, extra)
        frame = Frame(support, signs, first, second, classes, counts, *self._numbered(vectors))
        return Face(index, frame, matrix)

    def _classes(
        self, support: tuple[Character, ...], signs: Array
    ) -> tuple[Array, Array, Array, Array, Array]:
        """The exponents of each class, and the frame's map from entries to classes."""
        characters, size = self.characters, len(signs)
        rows = characters.rows(support)
        keys = characters.quotient_keys(rows, rows).ravel()
        _, leaders, classes = np.unique(keys, return_index=True, return_inverse=True)
        left, right = np.divmod(leaders, len(rows))
        products = characters.reduced(characters.conjugates(rows)[left] + rows[right])
        if mirrored := sorted(self.functionals.mirrored):
            products[:, mirrored] = np.abs(products[:, mirrored])
            keys = characters.keys(products)
            _, leaders, merged = np.unique(keys, return_index=True, return_inverse=True)
            products, classes = products[leaders], merged[classes]
        functions, columns = np.nonzero(signs)
        values = signs[functions, columns].astype(int)
        pairs = functions[:, None] * size + functions
        places = pairs * len(products) + classes.reshape(len(rows), -1)[np.ix_(columns, columns)]
        counts = np.outer(values, values).ravel()
        places = places.ravel()
        if len(functions) > size:
            places, same = np.unique(places, return_inverse=True)
            counts = np.bincount(same, counts).astype(int)
            places, counts = places[counts != 0], counts[counts != 0]
        pairs, classes = np.divmod(places, len(products))
        used, classes = np.unique(classes, return_inverse=True)
        return products[used], pairs // size, pairs % size, classes, counts

    def _values(self, weight: Series, products: Array, extra: Vector) -> list[Vector]:
        """The functionals' values on the weight times each product."""
        vectors = [dict(extra) for _ in products]
        at, characters = self.functionals.at, self.characters
        for shift, coefficient in zip(characters.rows(weight.terms), weight.terms.values()):
            factor = plain(coefficient)
            for vector, exponents in zip(vectors, characters.reduced(products + shift).tolist()):
                for key, value in at(tuple(exponents)).items():
                    vector[key] = value * factor + vector[key] if key in vector else value * factor
        return vectors

    def _numbered(self, vectors: list[Vector]) -> tuple[Array, Array, Array]:
        start, rows, columns = len(self.numbers), [], []
        for column, vector in enumerate(vectors):
            for key, value in vector.items():
                if value:
                    rows.append(self.rows.setdefault(key, len(self.rows)))
                    columns.append(column)
                    self.numbers.append(value)
        return np.array(rows, int), np.array(columns, int), np.arange(start, len(self.numbers))
