"""Splitting cells until, on each, the target or the negation of a fact has no negative coefficient.

As cells shrink, the coefficients tend to values. So this ends if the claim has room to spare, and
also if it is tight only at nondegenerate zeros that are vertices. A long descent closes in on a
zero. If that is rational it is made a vertex, and otherwise a stronger method gets the cell.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, combinations_with_replacement, islice
from itertools import product as cartesian
from math import lgamma, log

from flint import fmpq, fmpq_mat

from ...sdp.clock import Clock
from ..decimals import simplest_between
from .cells import Cell, cover, is_nonnegative
from .polynomials import Poly, content, magnitude, product, terms
from .proofs import (
    Absurd,
    Fact,
    Multiple,
    Part,
    Products,
    Proof,
    Refuted,
    Sign,
    Term,
    Unproved,
    times,
    total,
)
from .system import System

Point = tuple[fmpq, ...]
Closer = Callable[[Cell, bool], Proof | None]

# A cell costs as much as this many coefficients, and a linear program as this many cells.
CELL_WORK = 60
PROGRAM_WORK = 10
# A budget that is spent in a twentieth of a second.
FEW_CELLS = 8000
# A descent by this many splits in each dimension locates a point to about seven digits.
DEPTH_PER_DIMENSION = 26
DEEPEST = 150
# The depths, in splits for each dimension, at which a stalled cell goes to the stronger methods.
RESCUE_DEPTHS = (0, 2, 6)
# More rational zeros than this in one cell lie on a curve, where vertices do not help.
MOST_ZEROS = 12
# The products of strict facts that are tried as a lower bound for a form.
MOST_WITNESSES = 40


class _Stalled(Unproved):
    """The splits ran out."""


class _Zero(Exception):
    """A descent met a new rational zero."""


@dataclass
class Subdivision:
    """One search, which handles at most `budget` coefficients apart from abandoned descents.

    `combine` is tried on cells that a constraint crosses, and `rescue` where splitting stalls.
    """

    clock: Clock
    budget: int
    joined: bool = False
    combine: Closer | None = None
    rescue: Closer | None = None

    def __call__(self, system: System) -> Proof:
        self._strict = system.strict
        return cover(system, self.joined, self._search)

    def _search(self, cell: Cell) -> Proof:
        self._dimension = len(cell.coordinates) - len(cell.blocks)
        centre = tuple(fmpq(1) for _ in cell.coordinates)
        self._zeros = [centre] if _is_zero(cell, centre) else []
        self._first, budget = cell, self.budget
        while True:
            try:
                return self._visit(cell, 0)
            except _Zero:
                self.budget = budget

    def _visit(self, cell: Cell, depth: int) -> Proof:
        self.clock.tick()
        self.budget -= CELL_WORK + _length(cell)
        if proof := closed(cell, self._strict):
            return proof
        active = (f for f in cell.facts if f.fact.sign is Sign.ZERO or not is_nonnegative(f.form))
        cell, budget = replace(cell, facts=tuple(active)), self.budget
        try:
            return self._descend(cell, depth)
        except _Stalled:
            if self.rescue is None or depth not in [d * self._dimension for d in RESCUE_DEPTHS]:
                raise
            if proof := self.rescue(cell, self._strict):
                self.budget = budget - PROGRAM_WORK * (CELL_WORK + _length(cell))
                return proof
            raise

    def _descend(self, cell: Cell, depth: int) -> Proof:
        form = _most_promising(cell)
        if self.budget <= 0 or depth >= min(DEEPEST, DEPTH_PER_DIMENSION * self._dimension):
            raise _Stalled
        if depth > self._dimension and len(self._zeros) < MOST_ZEROS:
            point = _simplest_point(cell)
            if point not in self._zeros and _is_zero(self._first, point):
                self._zeros.append(point)
                if _through(cell, [point]):
                    raise _Zero
        cut = _through(cell, self._zeros)
        if cut is None:
            crossed = cell.facts and (form is None or depth % (2 * self._dimension) == 0)
            if crossed and self.combine:
                self.budget -= PROGRAM_WORK * (CELL_WORK + _length(cell))
                if proof := self.combine(cell, self._strict):
                    return proof
            first, second = _best_edge(cell, form)
            cut = first, second, _slope(cell, first, second)
        return cell.split(*cut, lambda part: self._visit(part, depth + 1))


def _length(cell: Cell) -> int:
    return len(cell.target) + sum(len(local.form) for local in cell.facts)


def closed(cell: Cell, strict: bool) -> Proof | None:
    """A proof from the signs of the coefficients alone."""
    if (parts := positive_parts(cell, cell.target, strict)) is not None:
        return total(*parts)
    for local in cell.facts:
        fact = local.fact
        for sign in (-1, 1) if fact.sign is Sign.ZERO else (-1,):
            if (parts := positive_parts(cell, local.form * sign, not fact.strict)) is not None:
                if fact.sign is Sign.ZERO:
                    return Absurd(
                        total(*parts, Multiple(fact.poly.context().constant(-sign), fact))
                    )
                return Absurd(total(*parts, times(fact)))
    return None


def positive_parts(cell: Cell, form: Poly, strict: bool) -> list[Part] | None:
    """The form as products of coordinates, with a product of strict facts if it is strict."""
    if not is_nonnegative(form) or (strict and not form):
        return None
    if not strict:
        return [Products(form, cell.coordinates)]
    for facts, lower in witnesses(cell, cell.degrees(form)):
        listed = terms(lower)
        if all(form[monomial] for monomial, _ in listed):
            most = min(form[monomial] / coefficient for monomial, coefficient in listed)
            weight = most if most.height_bits() < 16 else simplest_between(most / 2, most)
            return [Term(weight, facts), Products(form - lower * weight, cell.coordinates)]
    return None


def witnesses(cell: Cell, degrees: Sequence[int]) -> Iterator[tuple[tuple[Fact, ...], Poly]]:
    """Products of strict linear facts, with their forms of the given degrees."""
    ring, choices = cell.target.context(), []
    for block, unit, top in zip(cell.blocks, cell.units, degrees):
        own: list[tuple[Fact | None, Poly]] = [] if unit is None else [(None, unit)]
        own += [
            (local.fact, local.form)
            for local in cell.positive
            if is_nonnegative(local.form) and any(local.form.degrees()[i] > 0 for i in block)
        ]
        powers = [(one,) * top for one in own]
        balanced = [
            tuple(some[index % len(some)] for index in range(top))
            for count in (2, 3, 4)
            for some in combinations(own, count)
        ]
        mixed = islice(combinations_with_replacement(own, top), MOST_WITNESSES)
        choices.append([*powers, *balanced, *mixed] if top else [()])
    for choice in islice(cartesian(*choices), 2 * MOST_WITNESSES):
        factors = [factor for part in choice for factor in part]
        yield tuple(f for f, _ in factors if f), product(ring, (form for _, form in factors))


def _claims(cell: Cell) -> list[Poly]:
    """The forms of which any one, if it is positive, settles the cell."""
    forms = [cell.target] if cell.target else []
    forms += [-local.form for local in cell.facts]
    return forms + [local.form for local in cell.facts if local.fact.sign is Sign.ZERO]


def _sizes(cell: Cell) -> list[fmpq]:
    return [sum(vertex, fmpq()) for vertex in cell.vertices]


def _most_promising(cell: Cell) -> Poly | None:
    """A claim that is nonnegative at the centre and the vertices, if there is one."""
    sizes, forms = _sizes(cell), _claims(cell)
    corners = [
        [fmpq(index in corner) for index in range(len(sizes))]
        for corner in islice(cartesian(*cell.blocks), 64)
    ]
    points = [[1 / size for size in sizes], *corners]
    values = [[form(*point) for point in points] for form in forms]
    if not forms or any(max(column) < 0 for column in zip(*values)):
        raise Refuted
    return next((form for form, row in zip(forms, values) if min(row) >= 0 and row[0] > 0), None)


def _is_zero(cell: Cell, point: Point) -> bool:
    """Whether no claim is positive at the point, so that the system is tight there."""
    return all(form(*point) <= 0 for form in _claims(cell))


def _simplest_point(cell: Cell) -> Point:
    """The simplest rational point within the range of the vertices, in the first coordinates."""
    point = [fmpq()] * len(cell.coordinates)
    for block in cell.blocks:
        vertices = [cell.vertices[index] for index in block]
        pivot = max(block, key=lambda i: min(v[i] / sum(v, fmpq()) for v in vertices))
        if not all(vertex[pivot] for vertex in vertices):
            vertices = [tuple(sum(column, fmpq()) for column in zip(*vertices))]
        for index in block:
            ratios = [v[index] / v[pivot] if v[pivot] else fmpq(1) for v in vertices]
            point[index] = simplest_between(min(ratios), max(ratios))
    return tuple(point)


def _through(cell: Cell, zeros: list[Point]) -> tuple[int, int, fmpq] | None:
    """The simplest cut through a zero that lies in the cell and is not a vertex."""
    if not zeros or not cell.edges:
        return None
    local = fmpq_mat([list(z) for z in zeros]) * fmpq_mat(list(map(list, cell.vertices))).inv()
    cuts = [
        (first, second, point[first] / point[second])
        for point in local.tolist()
        if min(point) >= 0
        for first, second in cell.edges
        if point[first] and point[second]
    ]

    def height(cut: tuple[int, int, fmpq]) -> tuple[int, int]:
        poly = cell.coordinates[cut[0]].poly - cell.coordinates[cut[1]].poly * cut[2]
        return int(sum(map(abs, poly.coeffs())) / content(poly.coeffs())), len(poly)

    return min(cuts, key=height, default=None)


def _slope(cell: Cell, first: int, second: int) -> fmpq:
    """A cut near the middle of an edge. The mediant keeps numbers small, and meets simple zeros."""
    scales = [content(cell.vertices[index]) for index in (first, second)]
    sizes = _sizes(cell)
    imbalance = magnitude(sizes[second] / scales[1] / (sizes[first] / scales[0]))
    return scales[1] / scales[0] * fmpq(2) ** int(imbalance * 0.99)


def _best_edge(cell: Cell, form: Poly | None) -> tuple[int, int]:
    """The edge along which the form bends most at its lowest coefficient, or else the longest."""
    sizes = _sizes(cell)
    points = [[float(entry / size) for entry in v] for v, size in zip(cell.vertices, sizes)]
    lengths = {
        (i, j): sum((a - b) ** 2 for a, b in zip(points[i], points[j])) for i, j in cell.edges
    }
    logs = [magnitude(size) * log(2) for size in sizes]

    def height(monomial: Sequence[int], coefficient: fmpq) -> float:
        """The logarithm of the Bernstein coefficient's modulus, up to a constant."""
        shift = sum(lgamma(e + 1) - e * scale for e, scale in zip(monomial, logs))
        return magnitude(coefficient) * log(2) + shift

    negative = [] if form is None else [i for i, c in enumerate(form.coeffs()) if c < 0]
    if form is None or not negative:
        present = [
            e
            for e in lengths
            if any(f.degrees()[e[0]] + f.degrees()[e[1]] > 0 for f in _claims(cell))
        ]
        return max(present or lengths, key=lengths.__getitem__)
    listed = [(list(map(int, form.monomial(i))), form.coefficient(i)) for i in negative]
    worst, lowest = max(listed, key=lambda term: height(*term))
    level = height(worst, lowest)

    def rise(up: int, down: int) -> tuple[bool, float]:
        """Whether a positive coefficient lies that way, and the step up to the next coefficient."""
        monomial, step = list(worst), None
        while monomial[down]:
            monomial[up] += 1
            monomial[down] -= 1
            value = form[tuple(monomial)]
            if step is None:
                size = 2.718 ** min(height(monomial, value) - level, 200) if value else 0.0
                step = 1 + (size if value > 0 else -size)
            if value > 0:
                return True, step
        return False, step or 0.0

    def merit(edge: tuple[int, int]) -> tuple[bool, float, float]:
        first, second = edge
        (left, a), (right, b) = rise(first, second), rise(second, first)
        weight = worst[first] * worst[second]
        return (
            left and right,
            weight * ((a + b) if left and right else lengths[edge]),
            lengths[edge],
        )

    return max(lengths, key=merit)
