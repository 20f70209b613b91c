"""A goal as a system of rational polynomials.

A line is a variable. A factor u of modulus 1 gives re(u) and im(u), whose squares sum to 1, and an
irrational coefficient is a polynomial in some further variables. Each variable has its real series
as an image. The facts that are added have the image 0, or a positive constant.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import lcm

from flint import fmpq, fmpq_mat, fmpz, fmpz_poly

from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.group import CIRCLE, LINE
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Sign
from ..decimals import ball_of, rational_of, simplest_between
from .polynomials import Poly, Ring, ring_of
from .proofs import Fact, Unproved, times, total
from .system import System

# Past these, a field or a cyclic factor gives equations of too high a degree to be of use.
WIDEST_FIELD = 420
LARGEST_ORDER = 12
# The half-width of the interval that tells a constant from its conjugates.
ISOLATION = fmpq(1, 2**50)


@dataclass(frozen=True)
class Translation:
    """A system, the image of each variable, and the hypothesis number of each given fact."""

    goal: Goal
    system: System
    images: tuple[Series, ...]
    given: dict[Fact, int]


def translated(goal: Goal) -> Translation:
    group, functions = goal.group, [goal.gap, *(h.series for h in goal.hypotheses)]
    axes = sorted({axis for series in functions for c in series.terms for axis, _ in c})
    if any(group.orders[axis] > LARGEST_ORDER for axis in axes):
        raise Unproved
    irrational = {v for series in functions for v in series.terms.values() if v.conductor > 1}
    field = _Field.of([part for value in irrational for part in (value.real, value.imag)])
    images = [Series.constant(group, number) for number in field.generators]
    places = {}
    for axis in axes:
        places[axis], generator = len(images), Series.of(group, [(((axis, 1),), 1)])
        real = group.orders[axis] in (LINE, 2)
        images += [generator] if real else [generator.real, generator.imag]
    images.append(Series.constant(group, 1))
    ring = ring_of(len(images))
    writer = _Writer(ring, group.orders, places, field)
    polys = [writer.polynomial(series) for series in functions]
    given = {Fact(p, h.sign): at for at, (p, h) in enumerate(zip(polys[1:], goal.hypotheses))}
    facts = [*field.facts(ring), *writer.equations(), *map(_squared, given)]
    named = {places[name.axis] for name in goal.names if name.axis in places}
    named.update(range(len(field.generators) if field.radicands else 0))
    system = System(polys[0], goal.strict, tuple(facts), frozenset(named))
    return Translation(goal, system, tuple(images), given)


def _squared(fact: Fact) -> Fact:
    """A fact p != 0 as p^2 > 0. Other facts stay."""
    if fact.sign is not Sign.NONZERO:
        return fact
    return Fact(fact.poly**2, Sign.POSITIVE, total(times(fact)))


@dataclass(frozen=True)
class _Field:
    """Real numbers as sums of square roots, or else as polynomials in 2 cos(2 pi / conductor)."""

    conductor: int
    radicands: tuple[int, ...]
    generators: tuple[Cyclotomic, ...]
    coordinates: dict[Cyclotomic, list[fmpq]]

    @staticmethod
    def of(numbers: list[Cyclotomic]) -> _Field:
        numbers = [number for number in numbers if number.conductor > 1]
        if not numbers:
            return _Field(1, (), (), {})
        conductor = lcm(*(number.simplified().conductor for number in numbers))
        radicands = [1]
        for prime, _ in fmpz(conductor).factor():
            radicands += [radicand * int(prime) for radicand in radicands]
        if found := _coordinates(numbers, [Cyclotomic.sqrt(radicand) for radicand in radicands]):
            used = [at for at in range(1, len(radicands)) if any(r[at] for r in found.values())]
            found = {number: [row[at] for at in (0, *used)] for number, row in found.items()}
            roots = tuple(Cyclotomic.sqrt(radicands[at]) for at in used)
            return _Field(conductor, tuple(radicands[at] for at in used), roots, found)
        if conductor > WIDEST_FIELD:
            raise Unproved
        cosine = Cyclotomic.zeta(conductor).real * 2
        powers = [cosine**k for k in range(fmpz_poly.cos_minpoly(conductor).degree())]
        return _Field(conductor, (), (cosine,), _coordinates(numbers, powers))

    def polynomial(self, ring: Ring, number: Cyclotomic) -> Poly:
        if number.conductor == 1:
            return ring.constant(number.rational())
        constant, *rest = self.coordinates[number]
        basis = (
            ring.gen(k) if self.radicands else ring.gen(0) ** (k + 1) for k in range(len(rest))
        )
        return sum((b * weight for b, weight in zip(basis, rest)), ring.constant(constant))

    def facts(self, ring: Ring) -> list[Fact]:
        facts = []
        for variable, radicand in zip(ring.gens(), self.radicands):
            facts += [Fact(variable**2 - radicand, Sign.ZERO), Fact(variable, Sign.POSITIVE)]
        if self.generators and not self.radicands:
            variable, middle = ring.gen(0), rational_of(ball_of(self.generators[0]).real)
            low = simplest_between(middle - 2 * ISOLATION, middle - ISOLATION)
            high = simplest_between(middle + ISOLATION, middle + 2 * ISOLATION)
            listed = enumerate(fmpz_poly.cos_minpoly(self.conductor).coeffs())
            minimal = sum((variable**k * c for k, c in listed), ring.constant(0))
            facts += [Fact(side, Sign.POSITIVE) for side in (variable - low, high - variable)]
            facts.append(Fact(minimal, Sign.ZERO))
        return facts


def _coordinates(
    numbers: list[Cyclotomic], basis: list[Cyclotomic]
) -> dict[Cyclotomic, list[fmpq]]:
    """Each number in an independent basis, or nothing if one lies outside its span."""
    conductor = lcm(*(number.conductor for number in (*basis, *numbers)))
    columns = [number.over(conductor) for number in (*basis, *numbers)]
    size = max(map(len, columns))
    reduced, rank = fmpq_mat([[column[k] for column in columns] for k in range(size)]).rref()
    if rank > len(basis):
        return {}
    return {n: [reduced[k, rank + at] for k in range(rank)] for at, n in enumerate(numbers)}


@dataclass(frozen=True)
class _Writer:
    """Writes real series as polynomials. `places` gives the first variable of each axis."""

    ring: Ring
    orders: tuple[int, ...]
    places: dict[int, int]
    field: _Field

    def polynomial(self, series: Series) -> Poly:
        ring, plain = self.ring, {}
        others = ring.constant(0)
        for character, value in series.terms.items():
            exponents, units = [0] * ring.nvars(), []
            for axis, exponent in character:
                if self.orders[axis] in (LINE, 2):
                    exponents[self.places[axis]] = exponent
                else:
                    units.append((axis, exponent))
            if not units and value.conductor == 1:
                plain[tuple(exponents)] = value.rational()
                continue
            real, _ = self._times(value, units)
            others += real * ring.term(1, exponents)
        return ring.from_dict(plain) + others

    def _times(self, value: Cyclotomic, powers: list[tuple[int, int]]) -> tuple[Poly, Poly]:
        """The real and imaginary parts of a number times powers of generators."""
        real, imag = (self.field.polynomial(self.ring, part) for part in (value.real, value.imag))
        for axis, exponent in powers:
            order = self.orders[axis]
            exponent -= order if exponent < order < 2 * exponent else 0
            cosine, sine = self.ring.gen(self.places[axis]), self.ring.gen(self.places[axis] + 1)
            sine = sine if exponent > 0 else -sine
            for _ in range(abs(exponent)):
                real, imag = real * cosine - imag * sine, real * sine + imag * cosine
        return real, imag

    def equations(self) -> list[Fact]:
        polys = []
        for axis, place in self.places.items():
            order, variable = self.orders[axis], self.ring.gen(place)
            if order == 2:
                polys.append(variable**2 - 1)
            elif order != LINE:
                polys.append(variable**2 + self.ring.gen(place + 1) ** 2 - 1)
            if order not in (2, LINE, CIRCLE):
                real, imag = self._times(ONE, [(axis, order)])
                polys += [real - 1, imag]
        return [Fact(poly, Sign.ZERO) for poly in polys]
