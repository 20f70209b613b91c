"""Exact values at a point.

On an interval, a series is unchanged by u -> conj(u), so u^k may be replaced by its real part,
the Chebyshev polynomial T_k of re(u). The value then needs only the variable's own value.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from . import limits
from .algebra.cyclotomic import ONE, Cyclotomic
from .algebra.group import CIRCLE
from .algebra.rootsum import RootSum
from .algebra.series import Series
from .certificate import Coordinate, Turn
from .errors import require
from .language.domains import Domain, Kind
from .statement import Coloring, Cut, Formula, Function, Statement, Table
from .targets import target_series, target_values


def value_at(statement: Statement, point: Sequence[Coordinate]) -> RootSum:
    """The target of a function or table there, or the cost, the cut or the colours used."""
    problem = statement.problem
    if isinstance(problem, Function):
        domains = [variable.domain for variable in problem.variables]
        return series_value(target_series(problem, statement.claim), domains, point)
    if isinstance(problem, Table):
        position = 0
        for index, order in zip(_indices(point, problem.orders), problem.orders):
            position = position * order + index
        return target_values(problem, statement.claim)[position].root_sum()
    return Cyclotomic.of(_discrete_value(problem, point)).root_sum()


def _discrete_value(problem: Formula | Cut | Coloring, point: Sequence[Coordinate]) -> fmpq:
    if isinstance(problem, Coloring):
        colors = _indices(point, [problem.size] * problem.size)
        proper = all(colors[a - 1] != colors[b - 1] for a, b in problem.edges)
        require(proper, "the colouring gives both ends of an edge one colour")
        return fmpq(len(set(colors)))
    bits = _indices(point, [2] * problem.size)
    if isinstance(problem, Cut):
        return sum((w for a, b, w in problem.edges if bits[a - 1] != bits[b - 1]), fmpq())
    cost = fmpq()
    for clause in problem.clauses:
        if not any(bits[abs(literal) - 1] == (literal > 0) for literal in clause.literals):
            require(clause.weight is not None, "the assignment breaks a hard clause")
            cost += clause.weight or 0
    return cost


def _indices(point: Sequence[Coordinate], orders: Sequence[int]) -> list[int]:
    require(len(point) == len(orders), "the point has the wrong number of coordinates")
    indices = [k for k, order in zip(point, orders) if isinstance(k, int) and 0 <= k < order]
    require(len(indices) == len(orders), "the point is outside the domain")
    return indices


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
        return fmpq(_indices([coordinate], [domain.order])[0], domain.order)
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
