"""Exact numbers from approximations: continued fractions, and integer relations by LLL."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from ...trusted.algebra.group import Character
from ...trusted.algebra.series import Series
from ..decimals import rational_of, simplest_between

# A relation is believed if it takes at most this share of the bits that it explains.
ECONOMY = 0.7
DEGREES = (1, 2, 4, 8, 16)


def relation(numbers: Sequence[arb], bits: int) -> list[fmpz] | None:
    """Small integers that combine the numbers to 0, which are known to this many bits."""
    scale = arb(2) ** bits / max(abs(number).mid() for number in numbers)
    rows: list[list[int | fmpz]] = [
        [*(int(j == k) for j in range(len(numbers))), rational_of(number * scale).floor()]
        for k, number in enumerate(numbers)
    ]
    shortest = fmpz_mat(rows).lll().tolist()[0]
    height = max(entry.bit_length() for entry in shortest)
    return shortest[:-1] if height * len(numbers) < ECONOMY * bits else None


def minimal_polynomial(number: arb, bits: int) -> fmpz_poly | None:
    """An irreducible polynomial of low degree and height that vanishes at the number."""
    tolerance = fmpq(1, 2**bits) * max(abs(centre := rational_of(number)), fmpq(1))
    near = simplest_between(centre - tolerance, centre + tolerance)
    if 2 * near.q.bit_length() < ECONOMY * bits:
        return fmpz_poly([-near.p, near.q])
    for degree in DEGREES[1:]:
        if found := relation([number**power for power in range(degree + 1)], bits):
            factors = [factor for factor, _ in fmpz_poly(found).factor()[1]]
            best = min(factors, key=lambda f: abs(arb_poly(f)(number)).mid(), default=None)
            if best is not None and best.degree() > 1:
                return best
    return None


@dataclass(frozen=True, eq=False)
class FieldPoint:
    """A point whose coordinates are polynomials in `root`, a real root of the modulus.

    The modulus is irreducible, and has degree 1 if the point is rational.
    """

    modulus: fmpq_poly
    coordinates: tuple[fmpq_poly, ...]
    root: arb

    @staticmethod
    def of(coordinates: Sequence[fmpq]) -> FieldPoint:
        return FieldPoint(fmpq_poly([0, 1]), tuple(fmpq_poly([x]) for x in coordinates), arb(0))

    def rational(self) -> tuple[fmpq, ...] | None:
        return tuple(x[0] for x in self.coordinates) if self.modulus.degree() == 1 else None

    def monomial(self, character: Character) -> fmpq_poly:
        value = fmpq_poly([1])
        for axis, exponent in character:
            value = value * self.coordinates[axis] ** exponent % self.modulus
        return value

    def value(self, series: Series) -> fmpq_poly:
        """The value of a polynomial with rational coefficients."""
        terms = (self.monomial(c) * value.rational() for c, value in series.terms.items())
        return sum(terms, fmpq_poly())


def field_point(positions: Sequence[arb], bits: int) -> FieldPoint | None:
    """The point in a number field of low degree that the positions approximate."""
    polynomials = []
    for position in positions:
        if (polynomial := minimal_polynomial(position, bits)) is None:
            return None
        polynomials.append(polynomial)
    irrational = [x for x, p in zip(positions, polynomials) if p.degree() > 1]
    if not irrational:
        return FieldPoint.of([fmpq(-p[0], p[1]) for p in polynomials])
    widest = max(zip(positions, polynomials), key=lambda pair: pair[1].degree())
    mixture = sum((x * (2 * k + 1) for k, x in enumerate(irrational)), arb(0))
    for root, modulus in (widest, (mixture, None)):
        if (modulus := modulus or minimal_polynomial(root, bits)) is None:
            continue
        powers = [root**power for power in range(modulus.degree())]
        coordinates = []
        for x, p in zip(positions, polynomials):
            found = [p[1], p[0]] if p.degree() == 1 else relation([x, *powers], bits)
            if found is None or found[0] == 0:
                break
            coordinates.append(-fmpq_poly(found[1:]) / found[0])
        else:
            return FieldPoint(fmpq_poly(modulus), tuple(coordinates), root)
    return None
