"""The lowest point that can be found, made exact.

On a finite group the floats only shortlist points, and exact values decide among them. On a torus
a low point is polished beyond double precision, and then simple exact points near it are tried:
rational ones, roots of unity, and quadratic irrationals.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import acb, arb, ctx, fmpq, fmpz_mat

from ...sdp.clock import Clock
from ...sdp.spectrum import Array, Spectrum
from ...trusted.algebra.cyclotomic import Cyclotomic, I
from ...trusted.algebra.group import CIRCLE
from ...trusted.algebra.rootsum import RootSum, root_ball
from ...trusted.algebra.series import Series
from ...trusted.certificate import Coordinate, Turn
from ...trusted.errors import LimitError, Rejection
from ...trusted.language.domains import Domain, Kind
from .chebyshev import series_value
from .lowpoints import Landscape, Points

# Floats cannot order values closer than this share of the coefficients' l1 norm.
TIE = 1e-12
# Exact values of terms that a shortlist may cost. It covers every group of 1,024 points.
EXACT_WORK = 2**20
POLISH_BITS = 400
POLISH_STEPS = 24
POLISHED_POINTS = 6
# A simple point is taken for the minimiser if it is this close to the polished value.
SETTLED_BITS = 250
TOLERANCE_DIGITS = (1, 2, 3, 4, 6, 8, 12, 18, 30, 50)
LARGEST_RADICAND = 200


@dataclass(frozen=True, eq=False)
class Minimum:
    """The lowest points found, which share one value.

    `settled` means that they seem to be exact minimisers, not merely near one. `rough` is a
    simpler point that is at least as good at refuting, if there is one.
    """

    points: list[tuple[Coordinate, ...]]
    value: RootSum
    settled: bool = True
    rough: tuple[Coordinate, ...] | None = None


def lowest_index(values: Sequence[RootSum]) -> int:
    lowest = 0
    for index, value in enumerate(values):
        lowest = index if (value - values[lowest]).sign() < 0 else lowest
    return lowest


def least_of(
    series: Series,
    domains: Sequence[Domain],
    points: Sequence[tuple[Coordinate, ...]],
    clock: Clock,
) -> Minimum:
    values = []
    for point in points[: max(EXACT_WORK // max(len(series.terms), 1), 1)]:
        clock.tick()
        values.append(series_value(series, domains, point))
    least = values[lowest_index(values)]
    return Minimum([p for p, value in zip(points, values) if (value - least).is_zero()], least)


def shortlist(values: Array, spectrum: Spectrum, most: int) -> list[tuple[Coordinate, ...]]:
    """The points of a grid that may hold its least value."""
    flat = values.ravel()
    near = np.flatnonzero(flat <= flat.min() + TIE * spectrum.norm)
    near = near[np.argsort(flat[near], kind="stable")[:most]] if len(near) > most else near
    return list(map(tuple, np.stack(np.unravel_index(near, values.shape), axis=1).tolist()))


def searched_minimum(series: Series, domains: Sequence[Domain], clock: Clock, seed: int) -> Minimum:
    spectrum = Spectrum.of(series)
    landscape = Landscape(spectrum, clock, seed)
    points, values = landscape.lowest()
    tied = np.flatnonzero(values <= values[0] + TIE * spectrum.norm)
    if not landscape.circles:
        distinct = dict.fromkeys(tuple(map(int, row)) for row in points.indices[tied])
        return least_of(series, domains, list(distinct), clock)
    _, first = np.unique(
        np.round(np.cos(2 * np.pi * points.turns[tied]), 3), axis=0, return_index=True
    )
    with ctx.workprec(POLISH_BITS):
        polished = [
            _Polished(series, landscape, points[tied[[k]]])
            for k in np.sort(first)[:POLISHED_POINTS]
        ]
        polished.sort(key=lambda candidate: candidate.value)
        # Of several minimisers, only some may be simple.
        noise = arb(spectrum.scale) * arb(2) ** -SETTLED_BITS
        equals = [other for other in polished if other.value < polished[0].value + noise]
        minima = [_exact_minimum(series, domains, candidate, noise) for candidate in equals]
        return max(minima, key=lambda minimum: minimum.settled)


class _Polished:
    """A local minimum in high precision: Newton's method with the Hessian in floats."""

    def __init__(self, series: Series, landscape: Landscape, point: Points) -> None:
        self.indices = [int(index) for index in point.indices[0]]
        self.circles = landscape.circles
        orders = series.group.orders
        self._terms = []
        for character, coefficient in series.terms.items():
            ball = coefficient.root_sum().ball()
            for axis, exponent in character:
                if orders[axis] != CIRCLE:
                    ball *= root_ball(exponent * self.indices[axis], orders[axis])
            self._terms.append((ball, [pair for pair in character if orders[pair[0]] == CIRCLE]))
        self.angles = {axis: 2 * arb.pi() * arb(t) for axis, t in zip(self.circles, point.turns[0])}
        self.value = self.at(self.angles)
        scale, angles = arb(landscape.spectrum.scale), self.angles
        for _ in range(POLISH_STEPS):
            landscape.clock.tick()
            terms = self._values(angles)
            value = sum((term.real for term in terms), arb(0)).mid()
            if value <= self.value:
                self.angles, self.value = angles, value
            slopes = dict.fromkeys(self.circles, arb(0))
            for term, (_, pairs) in zip(terms, self._terms):
                for axis, exponent in pairs:
                    slopes[axis] -= exponent * term.imag
            gradient = np.array([float(slope / scale) for slope in slopes.values()])
            hessian = landscape.derivatives(np.array([[complex(t / scale) for t in terms]]))[1][0]
            move = np.linalg.pinv(hessian, 1e-14, hermitian=True) @ gradient
            if not 1e-100 < np.abs(move).max() < 0.1:
                break
            angles = {axis: (t - arb(m)).mid() for (axis, t), m in zip(angles.items(), move)}

    def _values(self, angles: dict[int, arb]) -> list[acb]:
        powers: dict[tuple[int, int], acb] = {}
        values = []
        for value, pairs in self._terms:
            for pair in pairs:
                if pair not in powers:
                    powers[pair] = acb(0, angles[pair[0]] * pair[1]).exp()
                value *= powers[pair]
            values.append(value)
        return values

    def at(self, angles: dict[int, arb]) -> arb:
        return sum((value.real for value in self._values(angles)), arb(0)).mid()


def _exact_minimum(
    series: Series, domains: Sequence[Domain], best: _Polished, noise: arb
) -> Minimum:
    rough = close = None
    for point, simple in _nearby(domains, best):
        value = best.at({axis: _angle(domains[axis], point[axis]) for axis in best.circles})
        if simple and value < best.value + noise:
            try:
                return Minimum([point], series_value(series, domains, point), True, rough)
            except (LimitError, Rejection):
                continue
        if rough is None and value < -noise:
            rough = point
        # An upper bound needs only a dozen digits, unless the sign is at stake.
        if close is None and value - best.value < (abs(best.value) + noise) * arb(10) ** -14:
            close = point
    point = close or point
    return Minimum([point], series_value(series, domains, point), False, rough)


def _nearby(
    domains: Sequence[Domain], best: _Polished
) -> Iterator[tuple[tuple[Coordinate, ...], bool]]:
    """Ever closer exact points, each with whether it is short enough to be a true minimiser."""
    before = None
    for digits in TOLERANCE_DIGITS:
        for algebraic in (False, True) if digits == 18 else (False,):
            point: list[Coordinate] = list(best.indices)
            for axis, angle in best.angles.items():
                exact = _algebraic_point(domains[axis], angle) if algebraic else None
                point[axis] = (
                    _rational_point(domains[axis], angle, digits) if exact is None else exact
                )
            if point != before:
                yield tuple(point), digits <= 30
            before = point


def _fraction(ball: arb) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent) if exponent > -(10**5) else Fraction()


def _simplest(ball: arb, tolerance: Fraction) -> fmpq:
    """The first convergent of the continued fraction that is within the tolerance."""
    value, bound = _fraction(ball), 1
    while abs((near := value.limit_denominator(bound)) - value) > tolerance:
        bound *= 2
    return fmpq(near.numerator, near.denominator)


def _real(number: Cyclotomic) -> arb:
    return number.root_sum().ball().real


def _position(domain: Domain, angle: arb) -> arb:
    return (_real(domain.low + domain.high) + _real(domain.high - domain.low) * angle.cos()) / 2


def _angle(domain: Domain, coordinate: Coordinate) -> arb:
    if isinstance(coordinate, Turn):
        return 2 * arb.pi() * arb(coordinate.fraction)
    if not isinstance(number := coordinate, Cyclotomic):
        raise TypeError("a rounded point is a turn or a cyclotomic number")
    if domain.kind is not Kind.INTERVAL:
        return number.root_sum().ball().mid().arg()
    if number in (domain.low, domain.high):
        return arb(0) if number == domain.high else arb.pi()
    return (_real(2 * number - domain.low - domain.high) / _real(domain.high - domain.low)).acos()


def _rational_point(domain: Domain, angle: arb, digits: int) -> Coordinate:
    tolerance = Fraction(1, 10**digits)
    if domain.kind is not Kind.INTERVAL:
        turn = _simplest(angle / 2 / arb.pi(), tolerance)
        if domain.kind is Kind.ANGLES or turn.q <= 1000:
            return Turn(turn - turn.floor())
        slope = _simplest((angle / 2).tan(), tolerance)
        return (1 + I * slope) / (1 - I * slope)
    position = _position(domain, angle)
    tolerance *= _fraction(_real(domain.high - domain.low))
    for end in (domain.low, domain.high):
        if abs(_fraction(position - _real(end))) <= tolerance * Fraction(101, 100):
            return end
    return Cyclotomic.of(_simplest(position, tolerance))


def _algebraic_point(domain: Domain, angle: arb) -> Cyclotomic | None:
    if domain.kind is Kind.INTERVAL:
        position = _quadratic(_position(domain, angle))
        inside = (
            position is not None
            and (position - domain.low).sign() >= 0 <= (domain.high - position).sign()
        )
        return position if inside else None
    real, imag = _quadratic(angle.cos()), _quadratic(angle.sin())
    if real is None or imag is None or real.conductor * imag.conductor > 4000:
        return None
    return real + I * imag


def _quadratic(ball: arb) -> Cyclotomic | None:
    """The number as a root of a quadratic with small coefficients, found by LLL."""
    powers = [int(_fraction(ball**k) * 10**45) for k in range(3)]
    rows = [[int(j == k) for j in range(3)] + [power] for k, power in enumerate(powers)]
    c, b, a, _ = fmpz_mat(rows).lll().tolist()[0]
    if max(abs(a), abs(b), abs(c)) > 10**10 or a == b == 0:
        return None
    if a == 0:
        return Cyclotomic.of(fmpq(-c, b))
    discriminant = b * b - 4 * a * c
    radicand = 1
    for prime, multiplicity in discriminant.factor() if discriminant > 0 else ():
        radicand *= int(prime) ** (multiplicity % 2)
    if discriminant < 0 or radicand > LARGEST_RADICAND:
        return None
    root = Cyclotomic.sqrt(radicand) * (discriminant // radicand).isqrt()
    return min(
        ((sign * root - b) / (2 * a) for sign in (1, -1)), key=lambda x: abs(_real(x) - ball).mid()
    )
