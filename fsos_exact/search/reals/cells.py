"""Covering the region of the linear facts by products of simplices.

The coordinates of such a cell are linear facts, in one block for each simplex. Every polynomial is
a form in each block, once 1 is written as a combination of its coordinates. If the form has no
negative coefficient, then the polynomial is nonnegative on the cell. On a bounded simplex these
are Bernstein's coefficients, and on a cone they are those of difference substitution.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from flint import fmpq, fmpq_mat

from .polynomials import (
    Poly,
    constant_term,
    content,
    degree,
    is_even,
    is_form,
    ring_of,
    terms,
    variables,
)
from .proofs import UNIT, Fact, Proof, Sign, Term, Unproved, times, total, two_ways
from .system import System

# Each variable without a bound doubles the number of cells.
MOST_FREE_VARIABLES = 7
MOST_VARIABLES = 40
# Python handles each coefficient of a form a few times in each cell.
MOST_COEFFICIENTS = 60_000


@dataclass(frozen=True)
class Local:
    """A fact, and its form in a cell's coordinates."""

    fact: Fact
    form: Poly


@dataclass(frozen=True)
class Cell:
    """A product of simplices, with the target and the other facts in its coordinates.

    `units` holds, for each block, the linear form that equals 1; a cone has none. `positive` holds
    the strict linear facts. `vertices` holds each vertex in the coordinates of the first cell.
    """

    coordinates: tuple[Fact, ...]
    blocks: tuple[tuple[int, ...], ...]
    target: Poly
    facts: tuple[Local, ...]
    units: tuple[Poly | None, ...]
    positive: tuple[Local, ...]
    vertices: tuple[tuple[fmpq, ...], ...]

    @property
    def edges(self) -> list[tuple[int, int]]:
        return [pair for block in self.blocks for pair in combinations(block, 2)]

    def degrees(self, form: Poly) -> list[int]:
        """The degree of a form in each block."""
        monomial = form.monomial(0) if form else [0] * len(self.coordinates)
        return [int(sum(monomial[index] for index in block)) for block in self.blocks]

    def pulled(self, form: Poly) -> Poly:
        """The polynomial in the system's variables that a form stands for."""
        polys = [fact.poly for fact in self.coordinates]
        return form.compose(*polys, ctx=polys[0].context())

    def exchanged(self, index: int, fact: Fact, weights: Sequence[fmpq]) -> Cell:
        """Put a fact for one coordinate. It is the sum of weights * coordinates."""
        ring, pivot = self.target.context(), weights[index]
        images = list(ring.gens())
        for other, weight in enumerate(weights):
            if other != index and weight:
                images[index] = images[index] - images[other] * weight
        images[index] = images[index] / pivot
        vertex = [entry / pivot for entry in self.vertices[index]]

        def moved(form: Poly) -> Poly:
            return form.compose(*images) if form.degrees()[index] > 0 else form

        new = (Local(fact, ring.gen(index)),) if fact.strict else ()
        return Cell(
            (*self.coordinates[:index], fact, *self.coordinates[index + 1 :]),
            self.blocks,
            moved(self.target),
            tuple(Local(local.fact, moved(local.form)) for local in self.facts),
            tuple(unit and moved(unit) for unit in self.units),
            (*(Local(p.fact, moved(p.form)) for p in self.positive[:8]), *new),
            tuple(
                tuple(vertex if at == index else (a - weight * b for a, b in zip(own, vertex)))
                for at, (own, weight) in enumerate(zip(self.vertices, weights))
            ),
        )

    def split(self, first: int, second: int, slope: fmpq, visit: Callable[[Cell], Proof]) -> Proof:
        """The two cells on either side of y_first = slope * y_second."""
        poly = self.coordinates[first].poly - self.coordinates[second].poly * slope
        scale = content(poly.coeffs())

        def side(case: Fact) -> Proof:
            sign = -1 if case.strict else 1
            weights = [fmpq()] * len(self.coordinates)
            weights[first], weights[second] = sign / scale, -sign * slope / scale
            return visit(self.exchanged(second if case.strict else first, case, weights))

        return two_ways(poly / scale, side)


def is_nonnegative(form: Poly) -> bool:
    return not form or min(form.coeffs()) > 0


def cover(
    system: System, joined: bool, visit: Callable[[Cell], Proof], whole: bool = False
) -> Proof:
    """Prove the system from a proof on each cell. Intervals are separate blocks unless `joined`.

    With `whole` there is one cell, which may be larger than the region.
    """
    used = system.variables
    if len(used) > MOST_VARIABLES:
        raise Unproved
    system, squared = _with_squares(system)
    linear = [f for f in system.inequalities if degree(_deflated(f.poly, squared)) == 1]
    ends_of = {} if joined else intervals(linear)
    cone = [index for index in used if index not in ends_of]
    in_cone = [f for f in linear if variables(f.poly)[0] not in ends_of]
    rows = {fact: _affine(_deflated(fact.poly, squared), cone) for fact in in_cone}
    one = Fact(system.ring.constant(1), Sign.POSITIVE)
    rows[one] = [fmpq()] * len(cone) + [UNIT]
    basis = _basis([one, *in_cone], rows)
    if len(basis) <= len(cone):
        if whole or len(cone) + 1 - len(basis) > MOST_FREE_VARIABLES:
            raise Unproved
        spanned = [rows[fact] for fact in basis]
        free = next(i for i in cone if _independent(spanned, [fmpq(i == j) for j in [*cone, -1]]))
        return two_ways(system.ring.gen(free), lambda c: cover(system.given(c), joined, visit))
    forms = all(is_form(_deflated(poly, squared)) for poly in system.polys) and not ends_of
    blocks: list[tuple[list[int], list[Fact]]] = [([i], ends) for i, ends in ends_of.items()]
    if cone:
        blocks.append((cone, [fact for fact in basis if fact is not one or not forms]))
    if not blocks:
        raise Unproved
    return _cut(_first_cell(system, blocks, squared), visit, whole)


def _with_squares(system: System) -> tuple[System, frozenset[int]]:
    """Find the variables that occur only squared, and turn their bounds into bounds on squares."""
    squared, facts = set(), list(system.facts)
    for index in system.variables:
        own = [f for f in facts if degree(f.poly) == 1 and variables(f.poly) == [index]]
        others = [f for f in facts if f not in own]
        if not all(is_even(poly, index) for poly in [system.target, *(f.poly for f in others)]):
            continue
        variable = system.ring.gen(index)
        ends = [fact for fact in own if constant_term(fact.poly)]
        if len(ends) == len(own) == 2 and all(fact.is_inequality for fact in own):
            poly = own[0].poly * own[1].poly
            if not is_even(poly, index):
                continue
            others.append(Fact(poly, Sign.above(all(f.strict for f in own)), total(times(*own))))
        elif ends or not all(fact.is_inequality for fact in own):
            continue
        sign = system.signs.get(index)
        if sign is not None and sign.strict:
            square = Fact(sign.poly**2, Sign.POSITIVE, total(times(sign, sign)))
        else:
            square = Fact(variable**2, Sign.NONNEGATIVE, total(Term(UNIT, base=variable)))
        facts = [square, *others]
        squared.add(index)
    return system.keeping(facts), frozenset(squared)


def _deflated(poly: Poly, squared: frozenset[int]) -> Poly:
    size = poly.context().nvars()
    return poly.deflate([2 if i in squared else 1 for i in range(size)]) if squared else poly


def _affine(poly: Poly, indices: Sequence[int]) -> list[fmpq]:
    size = poly.context().nvars()
    return [poly[tuple(int(i == index) for i in range(size))] for index in [*indices, -1]]


def intervals(linear: list[Fact]) -> dict[int, list[Fact]]:
    """The closest two bounds of each variable that has both, and is in no other linear fact."""
    bounds: dict[int, tuple[list[Fact], list[Fact]]] = {}
    shared = {i for fact in linear if len(used := variables(fact.poly)) > 1 for i in used}
    for fact in linear:
        if (index := variables(fact.poly)[0]) not in shared:
            bounds.setdefault(index, ([], []))[fact.poly.coefficient(0) < 0].append(fact)

    def offset(fact: Fact) -> fmpq:
        return constant_term(fact.poly) / abs(fact.poly.coefficient(0))

    ends = {i: [min(s, key=offset) for s in sides] for i, sides in bounds.items() if all(sides)}
    return {index: pair for index, pair in ends.items() if sum(map(offset, pair)) > 0}


def _independent(rows: list[list[fmpq]], row: list[fmpq]) -> bool:
    return fmpq_mat([*rows, row]).rank() > len(rows)


def _basis(facts: list[Fact], rows: dict[Fact, list[fmpq]]) -> list[Fact]:
    """Independent facts, chosen so that few of the others cut their cone."""

    def greedy(order: list[Fact]) -> list[Fact]:
        basis: list[Fact] = []
        for fact in order:
            if _independent([rows[f] for f in basis], rows[fact]):
                basis.append(fact)
        return basis

    def cuts(basis: list[Fact]) -> int:
        if len(basis) < len(rows[facts[0]]):
            return 0
        weights = fmpq_mat([rows[f] for f in facts]) * fmpq_mat([rows[f] for f in basis]).inv()
        return sum(min(row) < 0 for row in weights.tolist())

    simple = sorted(facts[1:], key=lambda fact: (len(variables(fact.poly)), not fact.strict))
    return min(greedy([facts[0], *simple]), greedy([facts[0], *reversed(simple)]), key=cuts)


def _first_cell(
    system: System, blocks: list[tuple[list[int], list[Fact]]], squared: frozenset[int]
) -> Cell:
    coordinates = tuple(fact for _, facts in blocks for fact in facts)
    ring = ring_of(len(coordinates))
    images: list[Poly] = []
    units: list[Poly | None] = []
    places = []
    for indices, facts in blocks:
        place = tuple(coordinates.index(fact) for fact in facts)
        rows = [_affine(_deflated(fact.poly, squared), indices)[: len(facts)] for fact in facts]
        solved = [
            sum((ring.gen(at) * weight for at, weight in zip(place, row)), ring.constant(0))
            for row in fmpq_mat(rows).inv().tolist()
        ]
        units.append(solved[-1] if len(facts) > len(indices) else None)
        images += solved
        places.append(place)

    def localised(poly: Poly) -> Poly:
        listed = terms(_deflated(poly, squared))
        tops = [max((sum(m[i] for i in own) for m, _ in listed), default=0) for own, _ in blocks]
        _require_small(tops, places)
        padded = {}
        for monomial, coefficient in listed:
            exponents: list[int] = []
            for (indices, _), top, unit in zip(blocks, tops, units):
                own = [monomial[index] for index in indices]
                exponents += own if unit is None else [*own, top - sum(own)]
            padded[tuple(exponents)] = coefficient
        return ring.from_dict(padded).compose(*images)

    kept = [f for f in system.facts if f not in coordinates]
    others = [Local(fact, localised(fact.poly)) for fact in kept]
    one = next((fact for fact in coordinates if fact.poly.is_constant()), None)
    if one is not None:
        # It stops being a coordinate when the cell is cut, and still bounds the cone.
        others.append(Local(one, ring.gen(coordinates.index(one))))
    positive = [Local(f, y) for f, y in zip(coordinates, ring.gens()) if f.strict and f is not one]
    positive += [local for local in others if local.fact.strict and degree(local.form) == 1]
    size = range(len(coordinates))
    return Cell(
        coordinates,
        tuple(places),
        localised(system.target),
        tuple(others),
        tuple(units),
        tuple(positive),
        tuple(tuple(fmpq(i == j) for j in size) for i in size),
    )


def _require_small(degrees: list[int], blocks: list[tuple[int, ...]]) -> None:
    count = 1
    for top, block in zip(degrees, blocks):
        for step in range(1, len(block)):
            count = count * (top + step) // step
    if count > MOST_COEFFICIENTS:
        raise Unproved


def _cut(cell: Cell, visit: Callable[[Cell], Proof], whole: bool = False) -> Proof:
    """Triangulate what the linear facts leave of a cell."""
    size = range(len(cell.coordinates))
    cutting = []
    for local in cell.facts:
        if local.fact.is_inequality and degree(local.form) == 1:
            weights = _affine(local.form, size)[:-1]
            if min(weights) < 0 < max(weights):
                cutting.append((sum(weight > 0 for weight in weights), local, weights))
    if not cutting or (whole and all(entry[0] > 1 for entry in cutting)):
        return visit(replace(cell, vertices=tuple(tuple(fmpq(i == j) for j in size) for i in size)))
    count, local, weights = min(cutting, key=lambda entry: entry[0])
    above = max(index for index in size if weights[index] > 0)
    if count == 1:
        return _cut(cell.exchanged(above, local.fact, weights), visit, whole)
    below = max(index for index in size if weights[index] < 0)
    slope = -weights[below] / weights[above]
    return cell.split(above, below, slope, lambda part: _cut(part, visit))
