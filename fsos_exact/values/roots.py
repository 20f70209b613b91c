"""Numbers that are written with root(...): the coordinates and values of algebraic points.

Each is a cyclotomic combination of real roots of integer polynomials. That is a linear form at an
algebraic point, whose sign the checker decides.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from flint import acb

from ..trusted.algebra.algebraic import Root
from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..trusted.algebra.group import LINE, TRIVIAL, Group
from ..trusted.algebra.series import Series
from ..trusted.evaluation import Place
from ..trusted.language.notation import number_text
from .numbers import Number, Ordered, exact, nearest_complex


@dataclass(frozen=True, eq=False, repr=False)
class RootNumber(Ordered):
    """constant + the sum of coefficient * root over `terms`.

    >>> from flint import fmpq
    >>> plastic = RootNumber(ZERO, ((ONE, Root((-1, -1, 0, 1), fmpq(1), fmpq(2))),))
    >>> print(plastic, round(float(plastic), 4), plastic < 4 / 3)
    root(x^3 - x - 1, 1, 2) 1.3247 True
    """

    constant: Cyclotomic
    terms: tuple[tuple[Cyclotomic, Root], ...]

    @staticmethod
    def of(constant: Cyclotomic, terms: Iterable[tuple[Cyclotomic, Root]]) -> RootNumber:
        """Equal roots are collected."""
        collected: dict[Root, Cyclotomic] = {}
        for coefficient, root in terms:
            collected[root] = collected.get(root, ZERO) + coefficient
        return RootNumber(constant, tuple((c, root) for root, c in collected.items() if c))

    def ball(self) -> acb:
        """An enclosure at python-flint's current precision."""
        return sum((c.ball() * root.ball() for c, root in self.terms), self.constant.ball())

    @property
    def real(self) -> RootNumber:
        return RootNumber.of(self.constant.real, ((c.real, root) for c, root in self.terms))

    @property
    def imag(self) -> RootNumber:
        return RootNumber.of(self.constant.imag, ((c.imag, root) for c, root in self.terms))

    def is_real(self) -> bool:
        return self.imag._real_sign() == 0

    def sign(self) -> int:
        if not self.is_real():
            raise TypeError("only real numbers are ordered")
        return self.real._real_sign()

    def _real_sign(self) -> int:
        lines = Group((LINE,) * len(self.terms))
        terms = [(((axis, 1),), c) for axis, (c, _) in enumerate(self.terms)]
        linear = Series.of(lines, [(TRIVIAL, self.constant), *terms])
        return Place(lines, [root for _, root in self.terms]).value(linear).sign()

    def __neg__(self) -> RootNumber:
        return RootNumber(-self.constant, tuple((-c, root) for c, root in self.terms))

    def __add__(self, other: object) -> Any:
        if (number := _coerced(other)) is None:
            return NotImplemented
        return RootNumber.of(self.constant + number.constant, self.terms + number.terms)

    def __sub__(self, other: object) -> Any:
        return NotImplemented if (number := _coerced(other)) is None else self + -number

    def __rsub__(self, other: object) -> Any:
        return -self + other

    def __mul__(self, other: object) -> Any:
        """By a cyclotomic number. `to_sympy` gives a form in which roots can be multiplied."""
        if (factor := exact(other)) is None:
            return NotImplemented
        return RootNumber.of(self.constant * factor, ((c * factor, r) for c, r in self.terms))

    __radd__ = __add__
    __rmul__ = __mul__

    def _sign_against(self, other: object) -> int | None:
        number = _coerced(other)
        return None if number is None else int((self - number).sign())

    def __bool__(self) -> bool:
        return bool(self.real._real_sign() or self.imag._real_sign())

    def __eq__(self, other: object) -> bool:
        return NotImplemented if (number := _coerced(other)) is None else not self - number

    def __hash__(self) -> int:
        return hash(complex(self))

    def __complex__(self) -> complex:
        return nearest_complex(self.ball)

    def __float__(self) -> float:
        if not self.is_real():
            raise TypeError("the number is not real: take its `real`, or use complex()")
        return nearest_complex(lambda: acb(self.ball().real)).real

    def to_sympy(self) -> Any:
        import sympy

        total = Number(self.constant).to_sympy()
        for coefficient, root in self.terms:
            integers = map(int, reversed(root.minimal_polynomial.coeffs()))
            polynomial = sympy.Poly(list(integers), sympy.Symbol("x"))
            low = sympy.Rational(int(root.low.p), int(root.low.q))
            below = polynomial.count_roots(sup=low) - (polynomial.eval(low) == 0)
            total += Number(coefficient).to_sympy() * sympy.CRootOf(polynomial, int(below))
        return total

    _sympy_ = to_sympy

    def __str__(self) -> str:
        parts = [number_text(self.constant)] if self.constant or not self.terms else []
        for coefficient, root in self.terms:
            factor = number_text(coefficient)
            factor = factor if factor.isalnum() else f"({factor})"
            parts.append(number_text(root) + ("" if coefficient == 1 else f"*{factor}"))
        return " + ".join(parts)

    def __repr__(self) -> str:
        return f"parse_number({str(self)!r})"


def _coerced(value: object) -> RootNumber | None:
    if isinstance(value, RootNumber):
        return value
    if isinstance(value, Root):
        return RootNumber(ZERO, ((ONE, value),))
    return None if (number := exact(value)) is None else RootNumber(number, ())
