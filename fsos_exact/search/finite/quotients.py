"""The smallest group on which a few characters of finite order are functions.

Write the characters as integer rows modulo their common order, and take one prime at a time. The
entry with the fewest factors of that prime divides every other, so its row can be cleared from
the rest. The rows that are picked in this way are independent generators.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from math import gcd, lcm, prod

import numpy as np
from flint import fmpz

from ...sdp.spectrum import Array
from ...trusted.algebra.group import Character, Group
from ...trusted.algebra.series import Series

# The rows are written out in full, so there may not be too many entries in them.
MOST_ENTRIES = 2**25


@dataclass(frozen=True, eq=False)
class Quotient:
    """Independent `generators` of a group of characters, and the `factors` of their orders.

    `powers` holds each character in terms of the generators. At `duals[j]`, a point of the large
    group, generator j is zeta(its order) and the others are 1.
    """

    group: Group
    factors: Group
    generators: tuple[Character, ...]
    powers: dict[Character, Character]
    duals: tuple[dict[int, int], ...]

    @property
    def size(self) -> int:
        return prod(self.factors.orders)

    def restricted(self, series: Series) -> Series:
        return Series(self.factors, {self.powers[c]: value for c, value in series.terms.items()})

    def lifted(self, position: int) -> dict[int, int]:
        """Coordinates at which the generators take their values of this row-major position."""
        point: dict[int, int] = {}
        for order, dual in zip(self.factors.orders[::-1], self.duals[::-1]):
            position, index = divmod(position, order)
            for axis, step in dual.items():
                point[axis] = (point.get(axis, 0) + index * step) % self.group.orders[axis]
        return point


def axis_steps(group: Group, characters: Iterable[Character]) -> dict[int, int]:
    """For each factor that occurs, the greatest common divisor of its order and its exponents."""
    steps: dict[int, int] = {}
    for axis, exponent in sorted({pair for character in characters for pair in character}):
        steps[axis] = gcd(steps.get(axis, group.orders[axis]), exponent)
    return steps


def quotient_by(group: Group, characters: Collection[Character], most: int) -> Quotient | None:
    """None if the characters generate a group of more than `most` elements."""
    steps = axis_steps(group, characters)
    if any(group.orders[axis] <= 0 for axis in steps):
        return None
    orders = [group.orders[axis] // step for axis, step in steps.items()]
    # Characters that begin, or end, at different factors are independent.
    rank = max(len({c[end][0] for c in characters if c}) for end in (0, -1))
    if rank >= most.bit_length() or (exponent := lcm(*orders)) > most:
        return None
    if not all(((axis, step),) in characters for axis, step in steps.items()):
        if len(characters) * len(steps) > MOST_ENTRIES:
            return None
        finer = _by_elimination(group, list(characters), list(steps), exponent, most)
        if finer is None or finer.size < prod(orders):
            return finer
    if prod(orders) > most:
        return None
    places = {axis: place for place, axis in enumerate(steps)}
    powers = {c: tuple((places[axis], e // steps[axis]) for axis, e in c) for c in characters}
    generators = tuple((pair,) for pair in steps.items())
    return Quotient(group, Group(tuple(orders)), generators, powers, tuple({a: 1} for a in steps))


def _by_elimination(
    group: Group, characters: Sequence[Character], axes: list[int], exponent: int, most: int
) -> Quotient | None:
    places = {axis: place for place, axis in enumerate(axes)}
    rows = np.zeros((len(characters), len(axes)), np.int64)
    for row, character in zip(rows, characters):
        for axis, power in character:
            row[places[axis]] = power * exponent // group.orders[axis]
    orders: list[int] = []
    generators: list[Character] = []
    duals: list[dict[int, int]] = []
    columns: list[Array] = []
    for prime, times in fmpz(exponent).factor():
        modulus = int(prime) ** times
        # This multiple of a character is its part of this prime's order.
        part = exponent // modulus * pow(exponent // modulus, -1, modulus)
        left, pivots = rows % modulus, list[tuple[list[int], int, int]]()
        while left.any():
            divisor = 1
            while not (found := left % (divisor * int(prime)) != 0).any():
                divisor *= int(prime)
            index, column = divmod(int(found.argmax()), len(axes))
            orders.append(order := modulus // divisor)
            if prod(orders) > most:
                return None
            pivot = left[index] * pow(int(left[index, column]) // divisor, -1, order) % modulus
            columns.append(left[:, column] // divisor)
            left = (left - np.outer(columns[-1], pivot)) % modulus
            pivots.append((entries := pivot.tolist(), column, divisor))
            powers = (part * e * group.orders[a] // exponent for a, e in zip(axes, entries))
            generators.append(group.character(zip(axes, powers)))
        for own in range(len(pivots)):
            point: dict[int, int] = {}
            for j, (entries, column, divisor) in reversed(list(enumerate(pivots))):
                wanted = (j == own) * (exponent // modulus)
                point[column] = wanted - sum(entries[c] // divisor * x for c, x in point.items())
            duals.append({axes[column]: part * x % exponent for column, x in point.items()})
    table = zip(*(column.tolist() for column in columns))
    coordinates = (tuple((j, e) for j, e in enumerate(row) if e) for row in table)
    found_powers = dict(zip(characters, coordinates))
    return Quotient(group, Group(tuple(orders)), tuple(generators), found_powers, tuple(duals))
