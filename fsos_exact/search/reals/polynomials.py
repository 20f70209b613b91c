"""Polynomials with rational coefficients, on python-flint."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd, lcm, log2
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import LINE, Character, Group
from ...trusted.algebra.series import Series

Poly: TypeAlias = fmpq_mpoly
Ring: TypeAlias = fmpq_mpoly_ctx
Monomial: TypeAlias = tuple[int, ...]


def ring_of(size: int) -> Ring:
    return fmpq_mpoly_ctx.get(("x", size), "deglex")


def terms(poly: Poly) -> list[tuple[Monomial, fmpq]]:
    return [(tuple(map(int, m)), c) for m, c in zip(poly.monoms(), poly.coeffs())]


def degree(poly: Poly) -> int:
    """The total degree, which is taken to be 0 for the zero polynomial."""
    return max(0, int(poly.total_degree()))


def variables(*polys: Poly) -> list[int]:
    """The indices of the variables that occur."""
    return sorted({index for poly in polys for index, d in enumerate(poly.degrees()) if d > 0})


def constant_term(poly: Poly) -> fmpq:
    return poly[(0,) * poly.context().nvars()]


def is_form(poly: Poly) -> bool:
    """Whether all terms have one degree. They are sorted by it."""
    return not poly or sum(poly.monomial(len(poly) - 1)) == poly.total_degree()


def is_even(poly: Poly, index: int) -> bool:
    strides, shifts = poly.deflation_index()
    return strides[index] % 2 == 0 and shifts[index] % 2 == 0


def product(ring: Ring, factors: Iterable[Poly]) -> Poly:
    result = ring.constant(1)
    for factor in factors:
        result = result * factor
    return result


def coefficients_in(poly: Poly, index: int) -> dict[int, Poly]:
    """The nonzero coefficient of each power of one variable."""
    variable, found, power = poly.context().gen(index), {}, 0
    while poly:
        poly, rest = divmod(poly, variable)
        if rest:
            found[power] = rest
        power += 1
    return found


def homogenised(poly: Poly, index: int) -> Poly:
    """The form that is the polynomial when the variable of this index is 1."""
    top = degree(poly)
    return poly.context().from_dict(
        {(*m[:index], m[index] + top - sum(m), *m[index + 1 :]): c for m, c in terms(poly)}
    )


def content(numbers: Sequence[fmpq]) -> fmpq:
    """The positive rational that leaves coprime integers when it is divided out."""
    return fmpq(gcd(*(int(c.p) for c in numbers)) or 1, lcm(*(int(c.q) for c in numbers)))


def quotient(poly: Poly, divisor: Poly) -> Poly | None:
    """The exact quotient, if there is one."""
    if any(d > e for d, e in zip(divisor.degrees(), poly.degrees())) and poly:
        return None
    result, rest = divmod(poly, divisor)
    return None if rest else result


def ratio(poly: Poly, other: Poly) -> fmpq | None:
    """The constant c for which poly = c * other, if both are nonzero and there is one."""
    if not poly or len(poly) != len(other):
        return None
    scale = poly.coefficient(0) / other.coefficient(0)
    return scale if poly == other * scale else None


def magnitude(number: fmpq) -> float:
    """The binary logarithm of a nonzero number's modulus, however large or small."""
    return log2(abs(int(number.p))) - log2(int(number.q))


def character_of(monomial: Sequence[int]) -> Character:
    return tuple((index, int(power)) for index, power in enumerate(monomial) if power)


def series_of(poly: Poly) -> Series:
    """The same polynomial, with a line for each variable."""
    listed = zip(map(character_of, poly.monoms()), map(Cyclotomic.of, poly.coeffs()))
    return Series(Group((LINE,) * poly.context().nvars()), dict(listed))


def poly_of(ring: Ring, listed: Iterable[tuple[Character, Cyclotomic]]) -> Poly:
    """The polynomial with these rational terms."""
    size = range(ring.nvars())
    sparse = ((dict(character), value.rational()) for character, value in listed)
    return ring.from_dict({tuple(own.get(i, 0) for i in size): value for own, value in sparse})


def monomials(size: int, top: int) -> list[Monomial]:
    """All monomials of one degree."""
    if size < 2:
        return [(top,) * size] if size or not top else []
    return [(e, *rest) for e in range(top, -1, -1) for rest in monomials(size - 1, top - e)]
