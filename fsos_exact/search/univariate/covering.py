"""Deciding a goal in one real variable, by covering the line with intervals.

At each place either the target holds, or a hypothesis fails, or there is a counterexample. The
proof of either reason holds on an interval, and the next place is just past its end. The cases are
split at a rational number where two intervals overlap. Where they only touch, they are split by
the sign of the polynomial whose root that point is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Sign
from ...trusted.rules.cases import Split
from ...trusted.rules.identity import Identity
from ...trusted.step import Step, terms_of
from ..points.region import linear_axis
from .cells import Cell, Side, cell_identity
from .lemmas import Lemmas, Term, absurd
from .polynomials import Polynomial, X
from .signs import Place, RealRoot, SignTable, SignTables, rational_between, vanishes
from .tower import Reading, Tower, Undefined


@dataclass(frozen=True)
class Piece:
    """One reason, the tables that its proof needs, and the places between which it holds."""

    reading: Reading
    proof: Callable[[Lemmas], Step]
    tables: list[SignTable]
    first: Place
    last: Place


class Covering:
    """A goal in one real variable. `domain` is the cell that its linear hypotheses give.

    The function whose values matter is the target over (1 + x^2)^power.
    """

    def __init__(self, goal: Goal, tower: Tower, tables: SignTables, power: int = 0) -> None:
        self.goal, self.tower, self.tables, self.power = goal, tower, tables, power
        self.domain, self.constraints = Cell(), list[int]()
        for index in tower.constraints:
            hypothesis = goal.hypotheses[index]
            is_end = hypothesis.sign in (Sign.NONNEGATIVE, Sign.POSITIVE)
            if is_end and linear_axis(hypothesis.series) == tower.axis:
                side = Side(Polynomial.from_series(hypothesis.series), index)
                self.domain = self._cut(self.domain, side, hypothesis.sign is Sign.POSITIVE)
            else:
                self.constraints.append(index)
        self._pieces: list[Piece] = []

    def _cut(self, cell: Cell, side: Side, strict: bool) -> Cell:
        """The part of a cell where a linear polynomial is >= 0, or > 0."""
        slope = side.polynomial[1].sign()
        end = Place(self.tables[side.polynomial].roots[0], slope * strict)
        if slope > 0:
            return replace(cell, first=end, low=side) if cell.first < end else cell
        return replace(cell, last=end, high=side) if end < cell.last else cell

    def reading(self, place: Place) -> Reading:
        return Reading(self.tower, self.tables, place)

    def reasons(self, reading: Reading, target: bool = True) -> Iterator[Callable[[Lemmas], Step]]:
        """Why the place is no counterexample. Those that need no link come first."""
        checks: list[tuple[Series, Sign, int | None]] = [
            (self.goal.hypotheses[k].series, self.goal.hypotheses[k].sign, k)
            for k in self.constraints
        ]
        checks += [(self.goal.gap, Sign.above(self.goal.strict), None)] * target
        for linked in (False, True):
            try:
                for link in self.tower.links if linked else ():
                    reading.relation(link)
            except Undefined as undefined:
                yield partial(Lemmas.link_fails, link=undefined.link)
                return
            for series, sign, index in checks:
                if (self.tower.top(series) is not None) != linked:
                    continue
                if sign.admits(reading.sign(series)) == (index is None):
                    fails = partial(Lemmas.hypothesis_fails, index=index or 0)
                    yield Lemmas.target_holds if index is None else fails

    def _piece(self, reading: Reading, proof: Callable[[Lemmas], Step]) -> Piece:
        needed: list[tuple[SignTable, bool]] = []

        def note(polynomial: Polynomial, strict: bool) -> Step:
            needed.append((self.tables[polynomial], strict))
            return Identity()

        proof(Lemmas(self.goal, reading, 0, note))
        extents = [(self.domain.first, self.domain.last)]
        extents += [table.extent(reading.place, Sign.above(s).admits) for table, s in needed]
        first, last = max(pair[0] for pair in extents), min(pair[1] for pair in extents)
        return Piece(reading, proof, [table for table, _ in needed], first, last)

    def counterexample(self) -> Reading | None:
        """The leftmost place where the goal fails. If there is none, the domain is now covered."""
        place, self._pieces = self.domain.first, []
        while place <= self.domain.last:
            reading, best = self.reading(place), None
            for proof in self.reasons(reading):
                piece = self._piece(reading, proof)
                best = piece if best is None or best.last < piece.last else best
                if best.last == self.domain.last or self.tower.links:
                    break
            if best is None:
                return reading
            self._pieces.append(best)
            if best.last == self.domain.last:
                break
            place = best.last.next()
        return None

    def proof(self) -> Step:
        """The proof of a goal that has no counterexample."""
        return self._proof(self.domain, len(self.goal.hypotheses))

    def _cover(self, first: Place, last: Place) -> list[Piece]:
        """The fewest pieces that cover these places."""
        cover: list[Piece] = []
        while not cover or cover[-1].last < last:
            place = cover[-1].last.next() if cover else first
            cover.append(max((p for p in self._pieces if p.first <= place), key=lambda p: p.last))
        return cover

    def _proof(self, cell: Cell, count: int) -> Step:
        if cell.low and cell.high and cell.last < cell.first:
            return self._empty(cell, cell.low, cell.high)
        if cell.low and cell.first == cell.last and cell.zero is None:
            return self._at_exact(cell, count, cell.low.polynomial.monic(), strict=True)
        cover = self._cover(cell.first, cell.last)
        if len(cover) == 1:
            group, axis = self.goal.group, self.tower.axis
            leaf = partial(cell_identity, cell=cell, group=group, axis=axis, tables=self.tables)
            return cover[0].proof(Lemmas(self.goal, cover[0].reading, count, leaf))
        before, after = cover[len(cover) // 2 - 1 : len(cover) // 2 + 1]
        if (point := before.last.number) is None or point != after.first.number:
            return self._at_exact(cell, count, X - rational_between(after.first.number, point))
        near = [self._cover(Place(point, k), Place(point, k))[0] for k in self._sides(cell, point)]
        tables = [table for piece in (before, after, *near) for table in piece.tables]
        pivot = pivot_at(point, [table.polynomial for table in tables])
        if pivot.degree > 1:
            return self._at_algebraic(cell, count, point, pivot, tables)
        shared = before.last == after.first and cell.first < after.first < cell.last
        return self._at_exact(cell, count, pivot, strict=not shared)

    def _sides(self, cell: Cell, point: RealRoot) -> list[int]:
        return [side for side in (-1, 0, 1) if cell.first <= Place(point, side) <= cell.last]

    def _split(self, polynomial: Polynomial, strict: bool = False) -> Split:
        return Split(terms_of(polynomial.series(self.goal.group, self.tower.axis)), strict)

    def _at_exact(self, cell: Cell, count: int, linear: Polynomial, strict: bool = False) -> Step:
        cells = [self._cut(cell, Side(side, count), strict) for side in (linear, -linear)]
        if strict:
            point = Place(self.tables[linear].roots[0], 0)
            cells.append(Cell(point, point, zero=Side(linear, count)))
        return self._split(linear, strict).then(*(self._proof(part, count + 1) for part in cells))

    def _at_algebraic(
        self, cell: Cell, count: int, point: RealRoot, pivot: Polynomial, tables: list[SignTable]
    ) -> Step:
        """Split off a neighbourhood with no other root of the tables, and then split that."""
        others = [root for table in (*tables, self.tables[pivot]) for root in table.roots]
        others += [end.number for end in (cell.first, cell.last) if end.number is not None]
        low = X - rational_between(max((r for r in others if r < point), default=None), point)
        high = X - rational_between(point, min((r for r in others if r > point), default=None))
        right = self._cut(cell, Side(low, count), False)
        near = self._cut(right, Side(-high, count + 1), False)
        rising = self.tables[pivot].at(Place(point, 1)) > 0
        halves = [replace(near, first=Place(point, 1)), replace(near, last=Place(point, -1))]
        cells = [
            replace(half, pivot=Side(side, count + 2))
            for half, side in zip(halves if rising else halves[::-1], (pivot, -pivot))
        ]
        at = Place(point, 0)
        cells.append(replace(near, first=at, last=at, zero=Side(pivot, count + 2)))
        middle = self._split(pivot, True).then(*(self._proof(part, count + 3) for part in cells))
        beyond = self._proof(self._cut(right, Side(high, count + 1), False), count + 2)
        before = self._proof(self._cut(cell, Side(-low, count), False), count + 1)
        return self._split(low).then(self._split(high).then(beyond, middle), before)

    def _empty(self, cell: Cell, low: Side, high: Side) -> Step:
        """The ends are reversed, or they agree and one is open."""
        weights = low.polynomial[1].inverse(), -high.polynomial[1].inverse()
        terms = [Term((side.index,), weight) for side, weight in zip((low, high), weights)]
        if gap := -low.polynomial[0] * weights[0] - high.polynomial[0] * weights[1]:
            return absurd([Term(weight=gap), *terms])
        return absurd(terms if cell.first.side else terms[::-1])


def pivot_at(point: RealRoot, polynomials: list[Polynomial]) -> Polynomial:
    """A polynomial with a simple root at the point, whose powers hold that root of the others."""
    pivot, pending = Polynomial.of(point.minimal.coeffs()).monic(), list(filter(None, polynomials))
    while pivot.degree > 1:
        rests = (polynomial.without(pivot)[1] for polynomial in pending)
        if (shared := next((rest for rest in rests if vanishes(rest, point)), None)) is None:
            break
        pivot = pivot.gcd(shared)
    return pivot
