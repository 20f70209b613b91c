"""Exact numbers that behave as `Fraction` does.

Arithmetic with exact numbers is exact, and with a float it gives a float. Comparisons are always
exact, since a float is a rational.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz

from ..trusted.algebra.cyclotomic import Cyclotomic, I
from ..trusted.algebra.rootsum import RootSum
from ..trusted.errors import InputError, quoted
from ..trusted.language.notation import number_text

# A double has 53 bits, and the rest make its rounding right in all but very rare cases.
_FLOAT_BITS = 80
# Below this a double is 0, so a part that is known to be smaller needs no further bits.
_SMALLEST_FLOAT_EXPONENT = -1100


def exact(value: object) -> Cyclotomic | None:
    """A Python or SymPy number as the checker's own. None if it is no cyclotomic number."""
    if isinstance(value, Cyclotomic):
        return Cyclotomic(value.conductor, value.polynomial)
    if isinstance(value, RootSum):
        return Cyclotomic.from_terms(value.order, value.terms.items())
    if isinstance(value, fmpz | fmpq):
        return Cyclotomic.of(value)
    if isinstance(value, numbers.Rational):
        return Cyclotomic.of(fmpq(int(value.numerator), int(value.denominator)))
    if isinstance(value, numbers.Number) and hasattr(value, "as_integer_ratio"):
        try:
            return Cyclotomic.of(fmpq(*map(int, value.as_integer_ratio())))
        except (OverflowError, ValueError):
            return None
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        real, imag = exact(value.real), exact(value.imag)
        return None if real is None or imag is None else real + I * imag
    return _from_sympy(value) if getattr(value, "is_number", False) is True else None


def _from_sympy(value: object) -> Cyclotomic | None:
    from ..readers.symbolic import sympy_number

    try:
        return sympy_number(value)
    except InputError:
        return None


def required(value: object) -> Cyclotomic:
    if (number := exact(value)) is not None:
        return number
    if is_inexact(value) or getattr(value, "is_number", False) is True:
        raise InputError(f"{quoted(value)} is not a finite number in a cyclotomic field")
    raise TypeError(f"a {type(value).__name__} is not a number: parse_number reads text")


def is_inexact(value: object) -> bool:
    return isinstance(value, numbers.Complex) and not isinstance(value, numbers.Rational)


def nearest_complex(enclose: Callable[[], acb]) -> complex:
    """The number that the enclosures close in on, with each part as accurate as a float is."""
    precision = 2 * _FLOAT_BITS
    while True:
        with ctx.workprec(precision):
            ball, tiny = enclose(), arb(2) ** _SMALLEST_FLOAT_EXPONENT
            parts = ball.real, ball.imag
            if all(p.rel_accuracy_bits() >= _FLOAT_BITS or abs(p) < tiny for p in parts):
                return complex(*(float(part.mid()) + 0.0 for part in parts))
        precision *= 4


def _arithmetic(
    operation: Callable[[Any, Any], Any], *, reflected: bool = False
) -> Callable[[Number, Any], Any]:
    def method(self: Number, other: Any) -> Any:
        pair: tuple[Any, Any]
        if is_inexact(other):
            pair = float(self) if self.is_real() else complex(self), other
        elif (number := exact(other)) is not None:
            pair = self.plain(), number
        else:
            return NotImplemented
        left, right = pair[::-1] if reflected else pair
        if operation is operator.truediv and not right:
            raise DivisionByZeroError
        result = operation(left, right)
        return Number.of(result) if isinstance(result, Cyclotomic) else result

    return method


class DivisionByZeroError(InputError, ZeroDivisionError):
    """Both what Python raises for a division by zero, and what the checker's numbers do."""

    def __init__(self, message: str = "division by zero") -> None:
        super().__init__(message)


class Ordered:
    """The order relations of real numbers, from the sign of a difference."""

    __slots__ = ()

    def _sign_against(self, other: object) -> int | None:
        """The sign of this number less the other. None if that is no finite number."""
        raise NotImplementedError

    def _compare(self, other: object, relation: Callable[[Any, Any], bool]) -> Any:
        if isinstance(other, float) and not math.isfinite(other):
            return relation(0, other)
        sign = self._sign_against(other)
        return NotImplemented if sign is None else relation(sign, 0)

    def __lt__(self, other: object) -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: object) -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: object) -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object) -> Any:
        return self._compare(other, operator.ge)


class Number(Cyclotomic, Ordered):
    """An element of a cyclotomic field: a rational combination of roots of unity.

    >>> golden = (1 + Number.sqrt(5)) / 2
    >>> golden**2 == golden + 1, 1.6 < golden < 2, round(float(golden), 3)
    (True, True, 1.618)
    """

    __slots__ = ()

    def __init__(self, value: Any = 0, polynomial: Any = None) -> None:
        """From a Python number. A float is taken at its exact binary value."""
        number = required(value) if polynomial is None else Cyclotomic(value, polynomial)
        super().__init__(number.conductor, number.polynomial)

    @staticmethod
    def of(value: Any) -> Number:
        return Number(value)

    @staticmethod
    def from_terms(conductor: int, terms: Iterable[tuple[int, fmpq]]) -> Number:
        return Number(Cyclotomic.from_terms(conductor, terms))

    @staticmethod
    def zeta(order: int, power: int = 1) -> Number:
        """exp(2 pi i power / order)."""
        if operator.index(order) < 1:
            raise InputError("zeta(n) needs a positive integer n")
        return Number(Cyclotomic.zeta(operator.index(order), operator.index(power)))

    @staticmethod
    def sqrt(value: Any) -> Number:
        """The principal square root of a rational."""
        return Number(Cyclotomic.sqrt(required(value).rational()))

    def plain(self) -> Cyclotomic:
        return Cyclotomic(self.conductor, self.polynomial)

    __add__ = _arithmetic(operator.add)
    __sub__ = _arithmetic(operator.sub)
    __mul__ = _arithmetic(operator.mul)
    __truediv__ = _arithmetic(operator.truediv)
    __radd__ = _arithmetic(operator.add, reflected=True)
    __rsub__ = _arithmetic(operator.sub, reflected=True)
    __rmul__ = _arithmetic(operator.mul, reflected=True)
    __rtruediv__ = _arithmetic(operator.truediv, reflected=True)

    def __neg__(self) -> Number:
        return Number(-self.plain())

    def __pos__(self) -> Number:
        return self

    def __pow__(self, exponent: Any) -> Any:
        if not isinstance(exponent, numbers.Integral):
            return (float(self) if self.is_real() else complex(self)) ** exponent
        base = self.inverse() if int(exponent) < 0 else self
        return Number(base.plain() ** abs(int(exponent)))

    def __rpow__(self, base: Any) -> Any:
        return base ** (int(self) if self.conductor == 1 and self == int(self) else float(self))

    def __floordiv__(self, other: Any) -> int:
        floor: int = math.floor(self / other)
        return floor

    def __mod__(self, other: Any) -> Any:
        return self - other * (self // other)

    def __abs__(self) -> Number | float:
        """Exact for a real number or a rational modulus. Another is seldom cyclotomic."""
        if self.is_real():
            return self.taxicab()
        square = self.plain() * self.plain().conjugate()
        if square.conductor == 1 and (square.rational().p * square.rational().q).is_square():
            return Number.sqrt(square)
        return abs(complex(self))

    def inverse(self) -> Number:
        if not self:
            raise DivisionByZeroError
        return Number(self.plain().inverse())

    def conjugate(self) -> Number:
        return Number(self.plain().conjugate())

    def simplified(self) -> Number:
        return Number(self.plain().simplified())

    def taxicab(self) -> Number:
        return Number(self.plain().taxicab())

    @property
    def real(self) -> Number:
        return Number(self.plain().real)

    @property
    def imag(self) -> Number:
        return Number(self.plain().imag)

    def _sign_against(self, other: object) -> int | None:
        if (number := exact(other)) is None:
            return None
        if not (self.is_real() and number.is_real()):
            raise TypeError("only real numbers are ordered")
        return (self.plain() - number).sign()

    def __eq__(self, other: object) -> bool:
        number = exact(other)
        return NotImplemented if number is None else self.plain() == number

    def __hash__(self) -> int:
        return hash(self.plain())

    def __complex__(self) -> complex:
        return nearest_complex(self.ball)

    def __float__(self) -> float:
        if self.conductor == 1:
            return float(self.as_fraction())
        if not self.is_real():
            raise TypeError("the number is not real: take its `real`, or use complex()")
        return nearest_complex(lambda: acb(self.ball().real)).real

    def as_fraction(self) -> Fraction:
        return Fraction(int(self.rational().p), int(self.rational().q))

    def __floor__(self) -> int:
        if self.conductor == 1:
            return math.floor(self.as_fraction())
        if not self.is_real():
            raise TypeError("only a real number can be rounded")
        # The number is irrational, so some enclosure holds no integer.
        precision = _FLOAT_BITS
        while True:
            with ctx.workprec(precision := 2 * precision):
                if (floor := self.ball().real.floor().unique_fmpz()) is not None:
                    return int(floor)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    __int__ = __trunc__

    def __round__(self, digits: int | None = None) -> Any:
        if digits is not None:
            scale = Fraction(10) ** digits
            return Number(round(self * scale) / scale)
        return round(self.as_fraction()) if self.conductor == 1 else math.floor(self + fmpq(1, 2))

    def to_sympy(self) -> Any:
        from ..report.symbolic import number

        return number(self.plain())

    _sympy_ = to_sympy

    def __str__(self) -> str:
        return number_text(self.plain())

    def __repr__(self) -> str:
        if self.conductor == 1 and self.rational().q == 1:
            return f"Number({self})"
        return f"parse_number({str(self)!r})"

    def __format__(self, spec: str) -> str:
        return format(float(self) if self.is_real() else complex(self), spec) if spec else str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Number, (self.plain(),)
