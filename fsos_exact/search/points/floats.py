"""The functions of a region in floats, with their derivatives, at many points at once.

A point is a row with a number for each line and an angle for each other factor. The derivative of
a term is the term itself times its exponent, over x on a line and times i on a circle. So one
table of terms gives values, gradients and Hessians, if a coordinate 0 is read as a tiny number.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import frexp
from typing import Any, TypeAlias

import numpy as np
from flint import arb, ctx, fmpq
from numpy.typing import NDArray

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import CIRCLE, LINE
from ...trusted.algebra.series import Series
from ...trusted.language.domains import End
from ..decimals import ball_of, rational_of
from .region import Region

Array: TypeAlias = NDArray[Any]

# Stands for 0. The product of two such numbers is still a normal float.
TINY = 1e-100
# An interval is moved to the origin if it is this many of its widths away.
FAR = 8
# Balancing prefers the given units by this weight, against 1 for each term.
UNIT_PREFERENCE = 1e-3


def end_ball(end: End) -> arb:
    return ball_of(end.value, ctx.prec).real + arb.pi() * end.pi


def _polar(number: Cyclotomic) -> tuple[complex, int]:
    """m and e with number = m * 2^e, where m is of moderate size even if the number is not."""
    if number.conductor == 1 and number.bits() < 500:
        mantissa, exponent = frexp(float(number.rational()))
        return mantissa, exponent
    ball = ball_of(number)
    digits, shift = abs(ball).mid().man_exp()
    exponent = int(shift) + digits.bit_length()
    return complex(ball * arb(2) ** -exponent), exponent


class Terms:
    """The terms of several series. The coefficient of each is mantissa * 2^size."""

    def __init__(self, functions: Sequence[Series], orders: Sequence[int]) -> None:
        self.characters = characters = [
            character for series in functions for character in series.terms
        ]
        polar = [_polar(value) for series in functions for value in series.terms.values()]
        self.lines = np.array([order == LINE for order in orders], bool)
        self.mantissas = np.array([mantissa for mantissa, _ in polar], complex)
        if self.lines.all():
            self.mantissas = self.mantissas.real
        self.sizes = np.array([size for _, size in polar], float)
        self.owners = np.repeat(np.arange(len(functions)), [len(f.terms) for f in functions])
        self.membership = (self.owners[:, None] == np.arange(len(functions))).astype(float)
        self.exponents = np.zeros((len(characters), len(orders)))
        pairs: dict[tuple[int, int], int] = {}
        self._factors = np.full((max([1, *map(len, characters)]), len(characters)), -1)
        for term, character in enumerate(characters):
            for place, pair in enumerate(character):
                self._factors[place, term] = pairs.setdefault(pair, len(pairs))
                self.exponents[term, pair[0]] = pair[1]
        self._axes = np.array([axis for axis, _ in pairs] + [0], int)
        self._powers = np.array([power for _, power in pairs] + [0], float)
        self.degrees = self.exponents * self.lines

    def monomials(self, points: Array) -> Array:
        bases = points[:, self._axes]
        if self.lines.all():
            table = np.abs(bases) ** self._powers * np.where(bases < 0, 1 - self._powers % 2 * 2, 1)
        else:
            on_line = self.lines[self._axes]
            table = np.exp(1j * bases * self._powers)
            table[:, on_line] = bases[:, on_line] ** self._powers[on_line]
        product = table[:, self._factors[0]]
        for factors in self._factors[1:]:
            product *= table[:, factors]
        return np.asarray(product)

    def balancing_units(self) -> Array:
        """The powers of 2 that bring the terms of each function closest to one size."""
        counts = np.maximum(self.membership.sum(axis=0), 1)[:, None]
        table = np.column_stack([self.degrees, self.sizes])
        table -= (self.membership.T @ table / counts)[self.owners]
        degrees, sizes = table[:, :-1], table[:, -1]
        normal = degrees.T @ degrees + UNIT_PREFERENCE * np.eye(len(self.lines))
        return np.asarray(np.round(np.linalg.solve(normal, -degrees.T @ sizes)))


class _Sums:
    """A sparse linear map of the terms. An entry is a column, a term and a weight."""

    def __init__(self, entries: list[tuple[int, int, int]], width: int) -> None:
        entries = sorted(entries) or [(0, 0, 0)][:width]
        self._width, self._terms = width, np.array([term for _, term, _ in entries], int)
        self._weights = np.array([weight for _, _, weight in entries], float)
        self._columns, self._starts = np.unique([e[0] for e in entries], return_index=True)

    def __call__(self, terms: Array) -> Array:
        sums = np.zeros((len(terms), self._width), terms.dtype)
        if terms.size and self._width:
            weighted = terms[:, self._terms] * self._weights
            sums[:, self._columns] = np.add.reduceat(weighted, self._starts, axis=1)
        return sums


@dataclass(frozen=True, eq=False)
class Values:
    """The terms at some points; each function's value there, and the sum of its terms' moduli."""

    terms: Array
    values: Array
    sizes: Array


class FloatRegion:
    """A region in coordinates y, where a line is x = origin + 2^unit * y.

    Function 0 is the objective. Each function is divided by 2^scale, about its largest coefficient.
    """

    def __init__(self, region: Region, origin: Mapping[int, fmpq] | None = None) -> None:
        self.region, self.orders = region, region.group.orders
        self.origin = dict(_near_origin(region) if origin is None else origin)
        self.local = local = region.shifted(self.origin)
        self.table = table = Terms(local.functions, self.orders)
        self.lines = table.lines
        self.movable = self.lines | np.array([order == CIRCLE for order in self.orders], bool)
        self.units = table.balancing_units()
        sizes = table.sizes + table.degrees @ self.units
        self.scales = np.array(
            [max(sizes[table.owners == k], default=0) for k in range(len(local.functions))]
        )
        self._coefficients = table.mantissas * np.exp2(sizes - self.scales[table.owners])
        self.is_equation = np.arange(1, len(local.functions)) > len(local.inequalities)
        self.low, self.high = (
            self._ends(ends, sign) for ends, sign in zip(local.ends, (-1, 1), strict=True)
        )
        for span in region.arcs:
            self.low[span.axis] = max(self.low[span.axis], float(end_ball(span.low)))
            self.high[span.axis] = min(self.high[span.axis], float(end_ball(span.high)))
        count, slopes, bends = len(self.orders), [], []
        for term, (character, owner) in enumerate(zip(table.characters, table.owners.tolist())):
            for axis, power in character:
                slopes.append((owner * count + axis, term, power))
                for other, exponent in character:
                    lowered = exponent - (other == axis and self.orders[axis] == LINE)
                    bends.append((axis * count + other, term, power * lowered))
        self._slopes = _Sums(slopes, len(local.functions) * count)
        self._curvatures = _Sums(bends, count * count)

    def _ends(self, ends: Mapping[int, Cyclotomic], sign: int) -> Array:
        row = np.full(len(self.orders), sign * np.inf)
        for axis, end in ends.items():
            row[axis] = float(ball_of(end).real * arb(2) ** -int(self.units[axis]))
        return row

    def nonzero(self, points: Array) -> Array:
        return np.where(np.abs(points) < TINY, TINY, points)

    def at(self, points: Array) -> Values:
        terms = self.table.monomials(self.nonzero(points)) * self._coefficients
        membership = self.table.membership
        return Values(terms, terms.real @ membership, np.abs(terms) @ membership)

    def _factors(self, points: Array) -> Array:
        inverses = 1 / self.nonzero(points)
        return inverses if self.lines.all() else np.where(self.lines, inverses, 1j)

    def gradients(self, points: Array, terms: Array) -> Array:
        """Indexed by point, function and axis."""
        sums = self._slopes(terms).reshape(len(points), len(self.scales), len(self.orders))
        return np.asarray((sums * self._factors(points)[:, None, :]).real)

    def hessians(self, points: Array, terms: Array) -> Array:
        """The Hessian of the sum of all the terms, at each point."""
        factors, count = self._factors(points), len(self.orders)
        sums = self._curvatures(terms).reshape(len(points), count, count)
        return np.asarray((sums * factors[:, :, None] * factors[:, None, :]).real)

    def with_definitions(self, points: Array) -> Array:
        """The points with their named lines computed from the others."""
        points = points.copy()
        for name in self.local.definitions:
            table = Terms([name.operand], self.orders)
            unit = self.units[name.axis] * (-2 if name.root else 1)
            sizes = table.sizes + table.degrees @ self.units + unit
            value = (table.monomials(points) @ (table.mantissas * np.exp2(sizes))).real
            value = np.sqrt(np.abs(value)) if name.root else 1 / self.nonzero(value)
            points[:, name.axis] = value + self.coordinate(name.axis, fmpq())
        return points

    def coordinate(self, axis: int, position: fmpq | arb) -> float:
        """The y of a line's x, or of an angle."""
        with ctx.workprec(max(ctx.prec, 200)):
            distance = arb(position - self.origin.get(axis, fmpq()))
            return float(distance * arb(2) ** -int(self.units[axis]))

    def position(self, axis: int, y: float) -> fmpq:
        """The x or the angle of one coordinate, exactly."""
        return self.origin.get(axis, fmpq()) + rational_of(y) * fmpq(2) ** int(self.units[axis])

    def positions(self, point: Array) -> list[fmpq]:
        return [self.position(axis, y) for axis, y in enumerate(point.tolist())]


def _near_origin(region: Region) -> dict[int, fmpq]:
    """The lower end of each interval that is far from 0 for its width."""
    lows, highs = region.ends
    origin = {}
    for axis in lows.keys() & highs.keys():
        low, width = lows[axis], highs[axis] - lows[axis]
        if (low * low - width * width * FAR**2).sign() > 0:
            exact = low.conductor == 1
            origin[axis] = low.rational() if exact else rational_of(ball_of(low, 200).real)
    return origin
