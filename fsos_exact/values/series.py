"""Sparse Fourier series as values: a ring, a collection of terms, and a function."""

from __future__ import annotations

import cmath
import numbers
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm, prod
from typing import Any

from flint import fmpq

from ..trusted import limits
from ..trusted.algebra import series as core
from ..trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..trusted.algebra.group import CIRCLE, TRIVIAL, Character
from ..trusted.errors import InputError
from .groups import Group, GroupLike, character_of
from .numbers import DivisionByZeroError, Number, exact, is_inexact, required


def _arithmetic(
    operation: Callable[[core.Series, core.Series], core.Series],
) -> Callable[[Series, Any], Any]:
    def method(self: Series, other: Any) -> Any:
        if isinstance(other, core.Series):
            if other.group != self.group:
                groups = f"{self.group} and {Group(other.group)}"
                raise InputError(f"the two series live on different groups, {groups}")
            operand = plain_series(other)
        elif (number := exact(other)) is not None:
            operand = core.Series.constant(self.group.plain(), number)
        else:
            return NotImplemented
        return wrapped(operation(self.plain(), operand))

    return method


def _inverse(series: core.Series) -> core.Series:
    if not series.terms:
        raise DivisionByZeroError
    if len(series.terms) > 1:
        raise InputError("only a series of one term has an inverse")
    ((character, value),) = series.terms.items()
    return core.Series(series.group, {series.group.inverse(character): value.inverse()})


class Series(core.Series):
    """The function sum of coefficient * character on a group.

    >>> f = Series([6], {0: 2, 1: -1, -1: -1})
    >>> print(f, "|", f[(1,)], f(3), len(f**2))
    2 - z - 1/z | -1 4 5
    """

    group: Group
    terms: Mapping[Character, Number]
    # NumPy then leaves `numpy.int64(2) * f` to this class, and does not take f for an array.
    __array_ufunc__ = None

    def __init__(
        self, group: GroupLike, terms: Mapping[Any, Any] | Iterable[tuple[Any, Any]] = ()
    ) -> None:
        """`terms` pairs exponents or characters with numbers. Those of one character add up."""
        group = Group(group)
        pairs = terms.items() if isinstance(terms, Mapping) else terms
        read = ((character_of(key, group), required(value)) for key, value in pairs)
        collected = core.Series.of(group, read).terms
        super().__init__(group, {character: Number(c) for character, c in collected.items()})

    @staticmethod
    def of(group: GroupLike, terms: Iterable[tuple[Any, Any]]) -> Series:
        return Series(group, terms)

    @staticmethod
    def constant(group: GroupLike, value: Any) -> Series:
        return Series(group, [(TRIVIAL, value)])

    @staticmethod
    def sum(group: GroupLike, summands: Iterable[core.Series]) -> Series:
        return sum(summands, Series(group))  # type: ignore[return-value]

    def plain(self) -> core.Series:
        return plain_series(self)

    def __getitem__(self, key: Any) -> Number:
        """The coefficient at a tuple of exponents, or at a character."""
        return self.terms.get(character_of(key, self.group)) or Number(0)

    def __iter__(self) -> Iterator[tuple[tuple[int, ...], Number]]:
        """The terms, as pairs of exponents and coefficient."""
        return ((tuple(self.group.exponents(c)), value) for c, value in self.terms.items())

    def __reversed__(self) -> Iterator[tuple[tuple[int, ...], Number]]:
        return reversed(self.items())

    def items(self) -> list[tuple[tuple[int, ...], Number]]:
        return list(self)

    def __len__(self) -> int:
        return len(self.terms)

    def __contains__(self, key: Any) -> bool:
        """Whether this is a term, or the exponents or the character of one."""
        if isinstance(key, tuple) and len(key) == 2 and isinstance(key[1], Cyclotomic):
            return bool(key[1]) and self[key[0]] == key[1]
        return character_of(key, self.group) in self.terms

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__ = _arithmetic(operator.sub)
    __rsub__ = _arithmetic(lambda series, other: other - series)
    __truediv__ = _arithmetic(lambda series, other: series * _inverse(other))
    __rtruediv__ = _arithmetic(lambda series, other: other * _inverse(series))

    def __neg__(self) -> Series:
        return wrapped(-self.plain())

    def __pos__(self) -> Series:
        return self

    def __pow__(self, exponent: int) -> Series:
        exponent = operator.index(exponent)
        base = _inverse(self.plain()) if exponent < 0 else self.plain()
        result = core.Series.constant(base.group, 1)
        with limits.metered():
            for bit in bin(abs(exponent))[2:]:
                result = result * result * base if bit == "1" else result * result
        return wrapped(result)

    def conjugate(self) -> Series:
        return wrapped(self.plain().conjugate())

    @property
    def real(self) -> Series:
        return wrapped((self + self.conjugate()) / 2)

    @property
    def imag(self) -> Series:
        return wrapped((self - self.conjugate()) / (2 * Number.zeta(4)))

    @property
    def degrees(self) -> tuple[int, ...]:
        """For each factor, the largest absolute exponent."""
        rows = [exponents for exponents, _ in self]
        return tuple(
            max((abs(r[axis]) for r in rows), default=0) for axis in range(len(self.group))
        )

    def __eq__(self, other: object) -> bool:
        if isinstance(other, core.Series):
            return self.group == other.group and self.terms == other.terms
        if (number := exact(other)) is None:
            return NotImplemented
        return self.terms.keys() <= {TRIVIAL} and self[TRIVIAL] == number

    def __hash__(self) -> int:
        if self.terms.keys() <= {TRIVIAL}:
            return hash(self[TRIVIAL])
        return hash((self.group, frozenset(self.terms.items())))

    def __call__(self, *point: Any) -> Any:
        """The value at a point: an index k on Z_N, for the unit exp(2 pi i k / N), and a number of
        turns t on a circle, for exp(2 pi i t). It is exact unless a coordinate is a float."""
        coordinates = self._coordinates(point)
        turns = [_turn(c, order) for c, order in zip(coordinates, self.group)]
        phases = [sum((turns[i] * e for i, e in c), Fraction()) % 1 for c in self.terms]
        if any(map(is_inexact, coordinates)):
            units = (cmath.exp(2j * cmath.pi * phase) for phase in phases)
            return sum((complex(c) * unit for c, unit in zip(self.terms.values(), units)), 0j)
        limits.CONDUCTOR.enforce(lcm(self.conductor, *(phase.denominator for phase in phases)))
        exact_units = (Cyclotomic.zeta(phase.denominator, phase.numerator) for phase in phases)
        return Number(sum(map(operator.mul, self.plain().terms.values(), exact_units), ZERO))

    def at_units(self, *units: Any) -> Any:
        """The value where each factor has the given unit number. Floats give a complex float."""
        given = self._coordinates(units)
        values = [complex(u) if is_inexact(u) else Number(u) for u in given]
        for value, order in zip(values, self.group):
            if (
                isinstance(value, Number)
                and (value**order if order else value * value.conjugate()) != 1
            ):
                raise InputError(f"{value} is not a point of {Group(order)}")
        return sum((c * prod(u**e for u, e in zip(values, row)) for row, c in self), Number(0))

    def _coordinates(self, point: Sequence[Any]) -> Sequence[Any]:
        if len(point) == 1 and isinstance(point[0], Iterable) and not isinstance(point[0], str):
            point = list(point[0])
        if len(point) != len(self.group):
            raise InputError(f"a point of {self.group} has {len(self.group)} coordinates")
        return point

    def to_sympy(self, *symbols: Any) -> Any:
        """A Laurent polynomial in the factors' unit numbers: z, or z1, z2, ..., unless given."""
        import sympy

        names = self._coordinates(symbols or self._names())
        units = [sympy.Symbol(name) if isinstance(name, str) else name for name in names]
        terms = (sympy.Mul(c.to_sympy(), *(u**e for u, e in zip(units, row))) for row, c in self)
        return sympy.Add(*terms)

    def _names(self) -> list[str]:
        count = len(self.group)
        return ["z"] if count == 1 else [f"z{number}" for number in range(1, count + 1)]

    def __str__(self) -> str:
        """In the claim language."""
        names = self._names()
        first, *rest = [_term_text(names, row, value) for row, value in self] or ["0"]
        return first + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in rest)

    def __repr__(self) -> str:
        return f"Series({list(self.group)}, {dict(self)})"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """Hypothesis and IPython would otherwise print the fields."""
        printer.text(repr(self))


def wrapped(series: core.Series) -> Series:
    return Series(series.group, series.terms)


def plain_series(series: core.Series) -> core.Series:
    """The series in the checker's own types. Anything but a series is refused."""
    if not isinstance(series, core.Series):
        raise TypeError(
            f"a series is needed here, not a {type(series).__name__}: "
            "fourier_series(statement) and Series(group, terms) give one"
        )
    terms = {character: required(value) for character, value in series.terms.items()}
    return core.Series(Group(series.group).plain(), terms)


def _turn(coordinate: Any, order: int) -> Fraction:
    number = required(coordinate)
    value: fmpq | None = number.rational() if number.conductor == 1 else None
    if value is None or (order != CIRCLE and value.q != 1):
        error = InputError if isinstance(coordinate, numbers.Real) else TypeError
        raise error(
            "a coordinate is an integer on Z_N, and a rational number of turns on a circle: "
            "at_units takes unit numbers"
        )
    return Fraction(int(value.p), int(value.q) * (order or 1))


def _term_text(names: Sequence[str], exponents: Sequence[int], value: Number) -> str:
    text = str(value)
    if not any(exponents):
        return text
    text = f"({text})" if " " in text else text
    for name, exponent in zip(names, exponents):
        if exponent:
            power = name if abs(exponent) == 1 else f"{name}^{abs(exponent)}"
            if exponent > 0 and text in ("1", "-1"):
                text = text[:-1] + power
            else:
                text += ("*" if exponent > 0 else "/") + power
    return text
