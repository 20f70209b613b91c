"""Points of a group, and exact values there.

A value is a sum of roots of unity while every coordinate that it needs is cyclotomic. Otherwise it
is an algebraic number, whose sign is still exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import TypeAlias

from flint import acb, ctx, fmpq

from . import limits
from .algebra.algebraic import Algebraic, Root, cyclotomic_field, remembered
from .algebra.cyclotomic import ZERO, Cyclotomic, I
from .algebra.group import CIRCLE, LINE, Group
from .algebra.rootsum import RootSum, root_ball
from .algebra.series import Series
from .errors import Rejection, require
from .goal import Definition, Goal

OUTSIDE = "the point is outside the domain"


@dataclass(frozen=True)
class Turn:
    """The point u = exp(2 pi i fraction) of a circle."""

    fraction: fmpq


@dataclass(frozen=True)
class Unit:
    """The point u = real + i * imag of a circle."""

    real: Cyclotomic | Root
    imag: Cyclotomic | Root


@dataclass(frozen=True)
class Angle:
    """The real number times * arg(unit) + pi * (the number pi), where -pi < arg <= pi."""

    pi: fmpq
    times: int
    unit: Cyclotomic | Unit


Coordinate: TypeAlias = int | Turn | Cyclotomic | Root | Unit | Angle
Value: TypeAlias = RootSum | Algebraic


class Undefined(Rejection):
    """A denominator is 0 at the point, or a radicand is negative."""

    def __init__(self, name: Definition) -> None:
        fault = "a radicand is negative" if name.root else "a denominator is 0"
        super().__init__(f"{fault} at the point")
        self.name = name


class Place:
    """A point of a group. `values` has each factor's generator there, or its fraction of a turn.

    Lines that a goal defines may be left out. `meets` then computes them.
    """

    def __init__(self, group: Group, coordinates: Sequence[Coordinate | Algebraic]) -> None:
        self.group = group
        limits.spend(2 * len(coordinates))
        self.values = dict(enumerate(map(_generator, group.orders, coordinates)))

    def meets(self, goal: Goal) -> bool:
        """Whether the hypotheses hold, taken in order. Arcs are not looked at."""
        computed = [name for name in goal.names if name.axis not in self.values]
        names = {index: name for name in computed for index in name.stated}
        for index, hypothesis in enumerate(goal.hypotheses):
            if index not in names:
                if not hypothesis.sign.admits(self.value(hypothesis.series).sign()):
                    return False
            elif names[index].axis not in self.values:
                self.values[names[index].axis] = self._defined(names[index])
        return True

    def _defined(self, name: Definition) -> Cyclotomic | Algebraic:
        operand = self.value(name.operand)
        sign = operand.sign()
        if sign < 0 if name.root else sign == 0:
            raise Undefined(name)
        if sign == 0:
            return ZERO
        if isinstance(operand, RootSum) and operand.order == 1:
            rational = operand.terms[0]
            if not name.root or (rational.p * rational.q).is_square():
                return Cyclotomic.of(rational.sqrt() if name.root else 1 / rational)
        return algebraic(operand).sqrt() if name.root else algebraic(operand).inverse()

    def value(self, series: Series) -> Value:
        axes = {axis for character in series.terms for axis, _ in character}
        require(axes <= self.values.keys(), "the point has too few coordinates")
        values = {axis: self.values[axis] for axis in axes}
        exact = {axis: v for axis, v in values.items() if not isinstance(v, Algebraic)}
        return _root_sum(series, exact) if len(exact) == len(axes) else _algebraic(series, values)


def _generator(order: int, coordinate: Coordinate | Algebraic) -> fmpq | Cyclotomic | Algebraic:
    match coordinate:
        case int() if 0 <= coordinate < order:
            return fmpq(coordinate, order)
        case Turn(fraction) if order == CIRCLE:
            return fraction
        case Cyclotomic() if order == LINE and coordinate.is_real():
            return coordinate
        case Cyclotomic() if order == CIRCLE and coordinate * coordinate.conjugate() == 1:
            return coordinate
        case Root() if order == LINE:
            return coordinate.algebraic()
        case Unit(real, imag) if order == CIRCLE:
            plane = Place(Group((LINE, LINE)), [real, imag])
            x, y = (Series.of(plane.group, [(((axis, 1),), 1)]) for axis in range(2))
            require(plane.value(x * x + y * y - 1).sign() == 0, OUTSIDE)
            unit = algebraic(plane.value(x + y * I))
            return real.unit(unit.ball) if isinstance(real, Root) else unit
        case Algebraic():
            # No file can hold one of these: it was computed from coordinates that were checked.
            return coordinate
    raise Rejection(OUTSIDE)


def _root_sum(series: Series, values: dict[int, fmpq | Cyclotomic]) -> RootSum:
    orders = [u.q if isinstance(u, fmpq) else u.conductor for u in values.values()]
    order = limits.common_multiple([series.conductor, *orders])
    shifts = {i: int(u.p) * (order // int(u.q)) for i, u in values.items() if isinstance(u, fmpq)}
    numbers = {axis: u for axis, u in values.items() if isinstance(u, Cyclotomic)}
    power_of = cache(lambda axis, exponent: numbers[axis] ** exponent)
    terms: list[tuple[int, fmpq]] = []
    for character, value in series.terms.items():
        limits.spend(limits.steps(2 + 2 * len(character), order.bit_length()))
        shift = 0
        for axis, exponent in character:
            if axis in shifts:
                shift += exponent * shifts[axis]
            else:
                value *= power_of(axis, exponent)
                limits.enforce_bits(value.bits())
        terms += [(k * (order // value.conductor) + shift, c) for k, c in value.terms()]
        limits.EXPANSION.enforce(len(terms))
    bits = limits.common_multiple(c.q for _, c in terms).bit_length()
    limits.spend(limits.steps(len(terms), bits))
    return RootSum.of(order, terms)


def _algebraic(series: Series, values: dict[int, fmpq | Cyclotomic | Algebraic]) -> Algebraic:
    numbers = {axis: algebraic(value) for axis, value in values.items()}
    height = Fraction(_height([c for value in series.terms.values() for _, c in value.terms()]))
    extensions = cyclotomic_field(series.conductor)
    for axis, number in numbers.items():
        limits.spend(len(series.terms))
        exponents = [0, *(e for character in series.terms for i, e in character if i == axis)]
        height += (max(exponents) - min(exponents)) * number.height
        extensions |= number.extensions

    def ball() -> acb:
        power_of = cache(lambda axis, exponent: _power(numbers[axis].ball(), exponent))
        total = acb(0)
        for character, value in series.terms.items():
            limits.spend((1 + len(character)) * (4 + ctx.prec // 128))
            term = _coefficient(value)
            for pair in character:
                term *= power_of(*pair)
            total += term
        return total

    return Algebraic(remembered(ball), height, extensions)


def _coefficient(value: Cyclotomic) -> acb:
    """A Gaussian rational needs no root of unity to be computed."""
    return value.ball() if 4 % value.conductor else acb(*value.over(4).coeffs())


def _power(ball: acb, exponent: int) -> acb:
    limits.spend(exponent.bit_length() * (1 + ctx.prec // 128))
    return ball**exponent if exponent > 0 else 1 / ball**-exponent


def _height(coefficients: Sequence[fmpq]) -> int:
    """A bound on the height of a combination of roots of unity with these coefficients."""
    common = limits.common_multiple(c.q for c in coefficients)
    length = sum((abs(c * common) for c in coefficients), fmpq()).p
    return (max(int(length), common) - 1).bit_length()


def algebraic(number: fmpq | Cyclotomic | Root | Value) -> Algebraic:
    """Any exact number in the one form. A rational stands for that fraction of a turn."""
    if isinstance(number, fmpq):
        order = int(number.q)
        return Algebraic(partial(root_ball, int(number.p), order), 0, cyclotomic_field(order))
    if isinstance(number, Cyclotomic | RootSum):
        roots = number.root_sum() if isinstance(number, Cyclotomic) else number
        height = _height(list(roots.terms.values()))
        return Algebraic(remembered(roots.ball), height, cyclotomic_field(roots.order))
    return number.algebraic() if isinstance(number, Root) else number


def compare(value: Value | Root, other: Value | Root) -> int:
    """The sign of the difference of two real numbers."""
    if isinstance(value, RootSum) and isinstance(other, RootSum):
        return (value - other).sign()
    a, b = algebraic(value), algebraic(other)
    extensions = {**a.extensions, **b.extensions}
    return Algebraic(lambda: a.ball() - b.ball(), a.height + b.height + 1, extensions).sign()
