"""Exact values of a Fourier series, at a point that is given in the user's own domains.

On an interval, a series is unchanged by u -> conj(u), so u^k may be replaced by its real part,
the Chebyshev polynomial T_k of re(u). The value then needs only the variable's own value.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from ...trusted import limits
from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.group import CIRCLE
from ...trusted.algebra.rootsum import RootSum
from ...trusted.algebra.series import Series
from ...trusted.certificate import Coordinate, Turn
from ...trusted.errors import require
from ...trusted.language.domains import Domain, Kind
from ...trusted.problems.base import indices


def series_value(series: Series, domains: Sequence[Domain], point: Sequence[Coordinate]) -> RootSum:
    """The value of a series that was expanded over these domains."""
    require(len(point) == len(domains), "the point has the wrong number of coordinates")
    units = [_unit(domain, coordinate) for domain, coordinate in zip(domains, point)]
    orders = [u.q if isinstance(u, fmpq) else u.conductor for u in units]
    order = limits.common_multiple([series.conductor, *orders])
    powers: dict[tuple[int, int], Cyclotomic] = {}
    terms: list[tuple[int, fmpq]] = []
    for character, value in series.terms.items():
        limits.spend(limits.steps(2 * len(character), order.bit_length()))
        shift = 0
        for index, exponent in character:
            unit = units[index]
            if isinstance(unit, fmpq):
                shift += exponent * int(unit.p) * (order // int(unit.q))
                continue
            if (index, exponent) not in powers:
                interval = domains[index].kind is Kind.INTERVAL
                power = chebyshev(abs(exponent), unit) if interval else unit**exponent
                powers[index, exponent] = power
            value *= powers[index, exponent]
            limits.enforce_bits(value.bits())
        terms += [(power + shift, c) for power, c in value.root_sum().over(order)]
        limits.EXPANSION.enforce(len(terms))
    bits = limits.common_multiple(c.q for _, c in terms).bit_length()
    limits.spend(limits.steps(len(terms), bits))
    return RootSum.of(order, terms)


def _unit(domain: Domain, coordinate: Coordinate) -> fmpq | Cyclotomic:
    """A fraction of a turn, or u itself, or re(u) on an interval."""
    if domain.order != CIRCLE:
        return fmpq(indices([coordinate], [domain.order])[0], domain.order)
    if isinstance(coordinate, Turn) and domain.kind is not Kind.INTERVAL:
        return coordinate.fraction
    outside = "the point is outside the domain"
    require(isinstance(coordinate, Cyclotomic), outside)
    value = coordinate if isinstance(coordinate, Cyclotomic) else ONE
    if domain.kind is not Kind.INTERVAL:
        require(value * value.conjugate() == 1, outside)
        return value
    low, high = domain.low, domain.high
    require(value.is_real() and (value - low).sign() >= 0 and (high - value).sign() >= 0, outside)
    return ONE if low == high else (2 * value - low - high) / (high - low)


def chebyshev(degree: int, argument: Cyclotomic) -> Cyclotomic:
    """T_degree(argument), by the doubling formulas."""
    lower, upper = ONE, argument
    for bit in bin(degree)[2:]:
        between = 2 * lower * upper - argument
        if bit == "1":
            lower, upper = between, 2 * upper * upper - 1
        else:
            lower, upper = 2 * lower * lower - 1, between
        limits.enforce_bits(lower.bits())
    return lower
