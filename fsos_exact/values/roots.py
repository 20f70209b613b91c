"""Numbers that are written with root(...): the coordinates and values of algebraic points.

Each is a cyclotomic combination of real roots of integer polynomials. The height of a sum of n
products is at most the sum of all the factors' heights plus log2(n), so its sign is decidable.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from flint import acb

from ..trusted.algebra.algebraic import Algebraic, Root
from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..trusted.language.notation import combination_text, number_text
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
        if not self.terms:
            return self.constant.sign()
        parts = [Algebraic.of(self.constant)]
        parts += [part for c, root in self.terms for part in (Algebraic.of(c), root.algebraic())]
        height = sum(part.height for part in parts) + len(parts).bit_length()
        extensions = {key: degree for part in parts for key, degree in part.extensions.items()}
        return Algebraic(self.ball, height, extensions).sign()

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
            parts.append(_root_text(root) + ("" if coefficient == 1 else f"*{factor}"))
        return " + ".join(parts)

    def __repr__(self) -> str:
        return f"parse_number({str(self)!r})"


def _coerced(value: object) -> RootNumber | None:
    if isinstance(value, RootNumber):
        return value
    if isinstance(value, Root):
        return RootNumber(ZERO, ((ONE, value),))
    return None if (number := exact(value)) is None else RootNumber(number, ())


def _root_text(root: Root) -> str:
    powers = ["", "x", *(f"x^{k}" for k in range(2, len(root.coefficients)))]
    terms = [(Cyclotomic.of(c).rational(), x) for c, x in zip(root.coefficients, powers)]
    return f"root({combination_text(reversed(terms))}, {root.low}, {root.high})"
