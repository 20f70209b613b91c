"""Lines that equations make functions of one variable x, and the exact signs of series in them.

A link is an equation a w = b, or a w^2 = b with w >= 0, where a and b involve only x and earlier
links. Quotients, roots, abs, min and max all open to these. Modulo its link a series is A + B w,
whose sign follows from those of A, B and (A + B w)(A - B w), and so from polynomials in x.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, cast

from flint import arb

from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.group import CIRCLE, LINE, Character
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Sign
from ..points.precise import PreciseFunction
from ..points.region import axes_of, square_root
from .polynomials import Polynomial
from .signs import FIRST, LAST, Place, SignTable, SignTables

T = TypeVar("T")

# The variable of a goal whose lines are all constants.
NO_AXIS = -1
# A modulus of a higher degree is read as a root, for each change of its sign would be a case.
MODULUS_DEGREE = 16


class Undetermined(Exception):
    """Both sides of a link vanish, so its line is a second variable there."""


class Undefined(Exception):
    """No value of the link's line meets its equation."""

    def __init__(self, link: Link) -> None:
        self.link = link


def key_of(series: Series) -> Hashable:
    return frozenset((c, v.conductor, str(v.polynomial)) for c, v in series.terms.items())


def power_of(series: Series, axis: int, exponent: int = 1) -> Series:
    """A power of a line, on the group of the series."""
    return Series(series.group, {((axis, exponent),) if exponent else (): ONE})


def by_powers(series: Series, axis: int) -> list[Series]:
    """The coefficients of the powers of one line, from the constant term."""
    parts: dict[int, dict[Character, Cyclotomic]] = {}
    for character, value in series.terms.items():
        rest = tuple(pair for pair in character if pair[0] != axis)
        parts.setdefault(dict(character).get(axis, 0), {})[rest] = value
    return [Series(series.group, parts.get(k, {})) for k in range(max(parts, default=0) + 1)]


def partial(series: Series, axis: int) -> Series:
    powers = ((c, value, dict(c).get(axis, 0)) for c, value in series.terms.items())
    lowered = ((series.group.character([*c, (axis, -1)]), v * k) for c, v, k in powers if k)
    return Series.of(series.group, lowered)


@dataclass(frozen=True, eq=False)
class Relation:
    """The equation leading * w^degree = rest, for the line w of this axis."""

    axis: int
    degree: int
    leading: Series
    rest: Series

    @cached_property
    def series(self) -> Series:
        return self.leading * power_of(self.rest, self.axis, self.degree) - self.rest

    def divide(self, series: Series) -> tuple[int, Series, Series]:
        """k, Q and R with leading^k * series = Q * relation + R, and R of a lower degree in w."""
        count, quotient = 0, Series(series.group, {})
        while len(parts := by_powers(series, self.axis)) > self.degree:
            term = parts[-1] * power_of(series, self.axis, len(parts) - 1 - self.degree)
            series = series * self.leading - term * self.series
            count, quotient = count + 1, quotient * self.leading + term
        return count, quotient, series


@dataclass(frozen=True, eq=False)
class Link:
    """`scale` times the hypothesis `index` is the relation. A root has a hypothesis w >= 0."""

    relation: Relation
    index: int
    scale: Cyclotomic
    nonnegative: int | None

    @cached_property
    def halves(self) -> tuple[Series, Series] | None:
        """The square roots of both sides, if the link is a modulus."""
        if any(k > 2 * MODULUS_DEGREE for c in self.relation.rest.terms for _, k in c):
            return None
        if self.relation.degree == 1 or (rest := square_root(self.relation.rest)) is None:
            return None
        return None if (leading := square_root(self.relation.leading)) is None else (leading, rest)


@dataclass(frozen=True, eq=False)
class Tower:
    """The variable, and the links in their order. `constraints` are the other `hypotheses`."""

    axis: int
    links: tuple[Link, ...]
    constraints: tuple[int, ...]
    hypotheses: tuple[int, ...]
    _memo: dict[Hashable, tuple[Any, object]] = field(default_factory=dict)

    def once(self, work: Callable[[], T], name: Hashable, *objects: object) -> T:
        """What one place has worked out from these very objects serves all the others."""
        if (key := (name, *map(id, objects))) not in self._memo:
            self._memo[key] = work(), objects
        return cast(T, self._memo[key][0])

    def top(self, series: Series) -> Link | None:
        """The last link that the series involves."""
        axes = self.once(lambda: axes_of([series]), "axes", series)
        return next((link for link in reversed(self.links) if link.relation.axis in axes), None)


def single_variable(goal: Goal, relaxing: bool = False) -> Tower | None:
    """The goal as one in a single line or circle, if its equations determine the other lines.

    Failing that, the part of the goal that is tied to the target. By `relaxing`, even the target's
    own variables may do, with the hypotheses that involve no others.
    """
    involved = [axes_of([hypothesis.series]) for hypothesis in goal.hypotheses]
    idle = [not own and not h.is_absurd for own, h in zip(involved, goal.hypotheses)]
    alone, tied = axes_of([goal.target]), axes_of([goal.target])
    for name in reversed(goal.names):
        alone |= axes_of([name.operand]) if name.axis in alone else set()
    everything = tied.union(*involved)
    while more := set().union(*(own for own in involved if own & tied)) - tied:
        tied |= more
    named = {name.axis for name in goal.names}
    parts = [part for part in (tied, alone)[: 1 + relaxing] if part and part != everything]
    for axes in everything, *parts:
        indices = [index for index, own in enumerate(involved) if own <= axes and not idle[index]]
        units = [axis for axis in axes if goal.group.orders[axis] != LINE]
        equations = sum(goal.hypotheses[index].sign is Sign.ZERO for index in indices)
        if len(axes) <= equations + 1 and [goal.group.orders[a] for a in units] in ([], [CIRCLE]):
            for axis in units or sorted(axes - named) or [NO_AXIS]:
                if (tower := tower_over(goal, axis, indices)) is not None:
                    return tower
    return None


def tower_over(goal: Goal, axis: int, indices: Sequence[int]) -> Tower | None:
    """The tower of these hypotheses, if they determine all else from this one factor."""
    # At a pole the equation of a quotient reads 0 = 1, and its line is free but does not matter.
    if absurd := tuple(k for k in indices if goal.hypotheses[k].is_absurd)[:1]:
        return Tower(axis, (), absurd, absurd)
    equations = [index for index in indices if goal.hypotheses[index].sign is Sign.ZERO]
    known, links = {axis}, list[Link]()
    while link := next(filter(None, (_link(goal, k, known) for k in equations)), None):
        known.add(link.relation.axis)
        links.append(link)
    if not axes_of([goal.target, *(goal.hypotheses[k].series for k in indices)]) <= known:
        return None
    used: set[int | None] = {link.index for link in links}
    used |= {link.nonnegative for link in links if _is_weak(goal, link.nonnegative)}
    return Tower(axis, tuple(links), tuple(k for k in indices if k not in used), tuple(indices))


def _is_weak(goal: Goal, index: int | None) -> bool:
    return index is not None and goal.hypotheses[index].sign is Sign.NONNEGATIVE


def _link(goal: Goal, index: int, known: set[int]) -> Link | None:
    series = goal.hypotheses[index].series
    if len(new := axes_of([series]) - known) != 1 or goal.group.orders[min(new)] != LINE:
        return None
    parts = by_powers(series, axis := new.pop())
    line = power_of(series, axis)
    signs = (k for k, h in enumerate(goal.hypotheses) if h.sign.admits(1) > h.sign.admits(-1))
    nonnegative = next((k for k in signs if goal.hypotheses[k].series == line), None)
    if len(parts) > 3 or (len(parts) == 3 and (parts[1].terms or nonnegative is None)):
        return None
    scale = ONE if (top := parts[-1].terms[max(parts[-1].terms)]) != top.real else top.inverse()
    relation = Relation(axis, len(parts) - 1, parts[-1] * scale, -parts[0] * scale)
    return Link(relation, index, scale, nonnegative if len(parts) == 3 else None)


class Reading:
    """The signs at one place. They stay the same as long as those of the `consulted` tables do."""

    def __init__(self, tower: Tower, tables: SignTables, place: Place) -> None:
        self.tower, self.tables, self.place = tower, tables, place
        self.consulted: list[SignTable] = []
        self._signs: dict[Hashable, int] = {}
        self._relations: dict[Link, Relation] = {}

    def extent(self) -> tuple[Place, Place]:
        extents = [(FIRST, LAST), *(table.extent(self.place) for table in self.consulted)]
        return max(first for first, _ in extents), min(last for _, last in extents)

    def sign(self, series: Series) -> int:
        if series.is_constant():
            return series[()].sign()
        if (key := self.tower.once(lambda: key_of(series), "key", series)) not in self._signs:
            self._signs[key] = self._sign(series)
        return self._signs[key]

    def _sign(self, series: Series) -> int:
        self.tables.tick()
        once = self.tower.once
        if (link := self.tower.top(series)) is None:
            polynomial = once(lambda: Polynomial.from_series(series), "polynomial", series)
            self.consulted.append(table := self.tables[polynomial])
            return table.at(self.place)
        relation = self.relation(link)
        parts = once(lambda: by_powers(series, relation.axis), "parts", series)
        if len(parts) > relation.degree:
            return self.sign(once(lambda: relation.divide(series), "divided", series, relation)[2])
        plain, rooted = self.sign(parts[0]), self.sign(parts[1]) * self.sign(relation.rest)
        if plain * rooted >= 0:
            return plain or rooted
        return plain * self.sign(once(lambda: series * (parts[0] * 2 - series), "norm", series))

    def relation(self, link: Link) -> Relation:
        """What the link says here, with a positive leading side. It may raise Undefined."""
        if link not in self._relations:
            given = link.relation
            leading, rest = link.halves or (given.leading, given.rest)
            if not (sign := self.sign(leading)):
                raise Undefined(link) if self.sign(rest) else Undetermined()
            degree, other = (1, self.sign(rest) or 1) if link.halves else (given.degree, sign)
            if degree == 2 and self.sign(rest) == -sign:
                raise Undefined(link)
            self._relations[link] = self.tower.once(
                lambda: Relation(given.axis, degree, leading * sign, rest * other),
                (sign, other),
                link,
            )
        return self._relations[link]

    def slope(self, series: Series, power: int) -> int:
        """The sign of the derivative of series / (1 + x^2)^power, on an open interval."""
        relations = map(self.relation, self.tower.links)
        moving = [r for r in relations if r.degree == 1 or self.sign(r.rest)]
        axis, once = self.tower.axis, self.tower.once
        return self.sign(
            once(lambda: _derivative(series, power, axis, moving), power, series, *moving)
        )

    def positions(self, x: arb, count: int) -> list[arb]:
        """Enclosures of the lines at a point x of this place's extent. Other factors get 0."""
        positions = [x if axis == self.tower.axis else arb(0) for axis in range(count)]
        for link in self.tower.links:
            relation = self.relation(link)
            if self.sign(relation.rest):
                value = enclosure(relation.rest, positions) / enclosure(relation.leading, positions)
                positions[relation.axis] = value.sqrt() if relation.degree == 2 else value
        return positions


def _derivative(series: Series, power: int, axis: int, relations: Sequence[Relation]) -> Series:
    """The derivative of series / (1 + x^2)^power, times a positive function."""
    # Each rate is a line's derivative, times that function.
    rates = {axis: Series.constant(series.group, 1)}

    def along(function: Series) -> Series:
        return Series.sum(series.group, (partial(function, k) * rate for k, rate in rates.items()))

    for relation in relations:
        own, factor = -along(relation.series), partial(relation.series, relation.axis)
        rates = {k: rate * factor for k, rate in rates.items()} | {relation.axis: own}
    if not power:
        return along(series)
    x = power_of(series, axis)
    return along(series) * (x * x + 1) - series * x * rates[axis] * (2 * power)


def enclosure(series: Series, positions: Sequence[arb]) -> arb:
    return sum((term.real for term in PreciseFunction(series).terms(positions)), arb(0))
