"""A linear program on one cell: products of its coordinates times facts, and times squares.

The target, less a combination of those, is to have no negative coefficient. The squares are of
binomials, and chains of them give the inequality of means along any line of monomials.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product as cartesian
from math import comb, gcd, lgamma, log, prod

from flint import fmpq

from ...sdp.clock import Clock
from ..decimals import rational_of, simplest_between
from .cells import Cell, Local
from .polynomials import Monomial, Poly, magnitude, monomials, ring_of, terms
from .proofs import Multiple, Part, Products, Proof, Sign, Term, total
from .subdivision import positive_parts

# The sizes up to which a program is solved in about a tenth of a second.
MOST_ROWS = 1400
MOST_ENTRIES = 60_000
MOST_SQUARES = 1500
MOST_NEGATIVE_TERMS = 80


@dataclass(frozen=True)
class _Column:
    """A monomial times a fact, with a sign if it is an equation, or else times a square."""

    monomial: Monomial
    local: Local | None = None
    sign: int = 1
    base: Poly | None = None


def combined(cell: Cell, strict: bool, clock: Clock, squares: bool = False) -> Proof | None:
    from .linear import feasible_point

    ring, degrees, target = cell.target.context(), cell.degrees(cell.target), cell.target
    facts = [local for local in cell.facts if local.form]
    for at, unit in enumerate(cell.units):
        # At a zero, the multiplier of a constraint must be able to vary.
        spare = len(cell.blocks) == 1
        wanted = max((cell.degrees(local.form)[at] + spare for local in facts), default=0)
        if unit is not None and wanted > degrees[at]:
            target, degrees[at] = target * unit ** (wanted - degrees[at]), wanted
    if _count(cell, degrees) > MOST_ROWS:
        return None
    columns: list[_Column] = []
    entries = 0
    for local in sorted(facts, key=lambda local: len(local.form)):
        rest = [top - own for top, own in zip(degrees, cell.degrees(local.form))]
        signs = (1, -1) if local.fact.sign is Sign.ZERO else (1,)
        if min(rest) >= 0 and entries + _count(cell, rest) * len(local.form) <= MOST_ENTRIES:
            entries += _count(cell, rest) * len(local.form)
            columns += [_Column(m, local, sign) for m in _monomials(cell, rest) for sign in signs]
    columns += _binomial_squares(target) if squares else []
    if not columns:
        return None
    forms = [ring.term(column.sign, column.monomial) * _factor(column) for column in columns]
    rows = {monomial: at for at, monomial in enumerate(_monomials(cell, degrees))}
    sizes = [magnitude(sum(vertex, fmpq())) for vertex in cell.vertices]
    weights = [sum(e * s - lgamma(e + 1) / log(2) for e, s in zip(m, sizes)) for m in rows]
    sparse = [dict(zip(map(rows.__getitem__, f.monoms()), f.coeffs())) for f in (*forms, target)]
    point = feasible_point(sparse[:-1], sparse[-1], weights, clock)
    if point is None:
        return None
    for form, weight in zip(forms, point):
        target = target - form * weight if weight else target
    parts = positive_parts(cell, target, strict)
    return None if parts is None else total(*parts, *_parts(cell, columns, point))


def _factor(column: _Column) -> Poly | int:
    if column.local is not None:
        return column.local.form
    return 1 if column.base is None else column.base**2


def _parts(cell: Cell, columns: list[_Column], point: list[fmpq]) -> Iterator[Part]:
    multipliers: dict[int, tuple[Local, Poly]] = {}
    ring = cell.target.context()
    for column, weight in zip(columns, point):
        if weight and column.base is not None:
            facts = (f for f, e in zip(cell.coordinates, column.monomial) for _ in range(e))
            yield Term(weight, tuple(facts), cell.pulled(column.base))
        elif weight and column.local is not None:
            _, before = multipliers.get(id(column.local), (None, 0))
            term = ring.term(weight * column.sign, column.monomial)
            multipliers[id(column.local)] = column.local, term + before
    for local, multiplier in multipliers.values():
        if local.fact.sign is Sign.ZERO:
            yield Multiple(cell.pulled(multiplier), local.fact)
        else:
            wider = ring_of(ring.nvars() + 1).from_dict({(*m, 1): c for m, c in terms(multiplier)})
            yield Products(wider, (*cell.coordinates, local.fact))


def _count(cell: Cell, degrees: Sequence[int]) -> int:
    return prod(comb(top + len(block) - 1, top) for block, top in zip(cell.blocks, degrees))


def _monomials(cell: Cell, degrees: Sequence[int]) -> Iterator[Monomial]:
    """The blocks are consecutive ranges of coordinates."""
    each = [monomials(len(block), top) for block, top in zip(cell.blocks, degrees)]
    return (sum(choice, ()) for choice in cartesian(*each))


def _binomial_squares(form: Poly) -> list[_Column]:
    """Squares along each line from a positive term through a negative one to another positive."""
    listed, ring = dict(terms(form)), form.context()
    negative = [monomial for monomial, value in listed.items() if value < 0]
    if len(negative) > MOST_NEGATIVE_TERMS:
        return []
    found: dict[tuple[Monomial, Monomial, fmpq], int] = {}
    for middle, (start, value) in cartesian(negative, listed.items()):
        offset = [a - b for a, b in zip(middle, start)]
        if value < 0 or offset < [0] * len(offset):
            continue
        before = gcd(*offset)
        step = tuple(entry // before for entry in offset)

        def at(count: int, start: Monomial = start, step: Monomial = step) -> Monomial:
            return tuple(a + count * b for a, b in zip(start, step))

        length = before + 1
        while min(at(length)) >= 0 and listed.get(at(length), 0) <= 0:
            length += 1
        slopes = {fmpq(1)}
        if min(at(length)) >= 0:
            # The ratio of neighbouring monomials at which the two ends outweigh the middle least.
            balance = value * before / (listed[at(length)] * (length - before))
            slope = magnitude(balance) / length
            near = rational_of(2 ** (slope % 1)) * fmpq(2) ** int(slope // 1)
            slopes.add(simplest_between(near * fmpq(49, 50), near * fmpq(51, 50)))
        else:
            length -= 1
        for count, ratio in cartesian(range(1, length), slopes):
            found[at(count), step, ratio] = sum(map(abs, step))
    columns = []
    for centre, step, ratio in sorted(found, key=found.__getitem__)[:MOST_SQUARES]:
        up, down = [max(e, 0) for e in step], [max(-e, 0) for e in step]
        base = ring.term(ratio.q, up) - ring.term(ratio.p, down)
        columns.append(_Column(tuple(c - abs(e) for c, e in zip(centre, step)), base=base))
    return columns
