"""A function of one or two variables in floating point, for pictures only."""

from __future__ import annotations

from cmath import isfinite, phase
from dataclasses import dataclass
from math import tau
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.series import Series
from ..trusted.certificate import Coordinate
from ..trusted.errors import InputError
from ..trusted.language.domains import Domain, Kind, Variable
from ..trusted.statement import Function, Statement, Table
from ..trusted.targets import target_series, target_values
from .values import Exact, as_root_sum, turn_of, variables_of

Array: TypeAlias = NDArray[Any]

# Points along each axis, for one variable and for two. Ends, halves and thirds are among them.
RESOLUTION = {1: 2401, 2: 241}
# Rounding leaves about this share of the largest value at a true zero.
ZERO_SHARE = 1e-12
# Each step of the search around a low point of the grid halves its reach.
REFINEMENTS = 30
CANDIDATES = 600


@dataclass(frozen=True)
class Samples:
    """`zeros` are the places where the function seems to meet the level."""

    labels: list[str]
    finite: list[bool]
    grids: list[Array]
    values: Array
    zeros: list[list[float]]


def approximate(number: Exact) -> complex:
    value = complex(as_root_sum(number).ball())
    if not isfinite(value):
        raise InputError("a number is too large to plot")
    return value


def position(domain: Domain, coordinate: Coordinate) -> float:
    """Where a coordinate lies on its variable's axis."""
    if isinstance(coordinate, int):
        return float(1 - 2 * coordinate if domain.kind is Kind.SIGNS else coordinate)
    if isinstance(coordinate, Cyclotomic):
        value = approximate(coordinate)
        return value.real if domain.kind is Kind.INTERVAL else phase(value) % tau
    return tau * float(turn_of(domain, coordinate) or 0)


def sample(statement: Statement, level: float) -> Samples:
    problem = statement.problem
    if not isinstance(problem, Function | Table):
        raise InputError("only a function or a table has a graph")
    variables = variables_of(problem)
    domains = [variable.domain for variable in variables]
    labels, finite = list(map(_label, variables)), [domain.order > 0 for domain in domains]
    if isinstance(problem, Table):
        exact = target_values(problem, statement.claim)
        values = np.array([approximate(value).real for value in exact]).reshape(problem.orders)
        low = np.abs(values - level) <= ZERO_SHARE * np.abs(values).max()
        grids: list[Array] = [np.arange(order) for order in problem.orders]
        return Samples(labels, finite, grids, values, np.argwhere(low).astype(float).tolist())
    function = _Evaluator(target_series(problem, statement.claim), domains)
    grids = [_grid(domain, RESOLUTION[len(domains)]) for domain in domains]
    values = function(grids)
    tolerance = ZERO_SHARE * float(np.abs(values).max())
    lowest = np.argwhere(values <= minimum_filter(values, [1 if f else 3 for f in finite]))
    lowest = lowest[np.argsort(np.abs(values[tuple(lowest.T)] - level))[:CANDIDATES]]
    places = (_descend(function, grids, finite, cell) for cell in lowest)
    zeros = [place for place, value in places if abs(value - level) <= tolerance]
    return Samples(labels, finite, grids, values, zeros)


def _label(variable: Variable) -> str:
    name, domain = variable.name, variable.domain
    if domain.kind is Kind.ROOTS:
        return f"k, where {name} = zeta({domain.order})^k"
    return f"arg({name})" if domain.kind is Kind.CIRCLE else name


def _grid(domain: Domain, count: int) -> Array:
    if domain.kind is Kind.INTERVAL:
        return np.linspace(approximate(domain.low).real, approximate(domain.high).real, count)
    if domain.kind is Kind.SIGNS:
        return np.array([-1.0, 1.0])
    if domain.order:
        return np.unique(np.linspace(0, float(domain.order - 1), count).round())
    return np.linspace(0, tau, count)


class _Evaluator:
    """The series on a product of grids."""

    def __init__(self, series: Series, domains: list[Domain]) -> None:
        self._domains = domains
        self._ends = [(approximate(d.low).real, approximate(d.high).real) for d in domains]
        self._coefficients = np.array([approximate(value) for value in series.terms.values()])
        exponents = [series.group.exponents(character) for character in series.terms]
        self._exponents = [[row[axis] for row in exponents] for axis in range(len(domains))]

    def __call__(self, grids: list[Array]) -> Array:
        first, *rest = (np.exp(1j * self._angles(axis, grid)) for axis, grid in enumerate(grids))
        total = (first * self._coefficients) @ rest[0].T if rest else first @ self._coefficients
        return np.asarray(total.real)

    def _angles(self, axis: int, grid: Array) -> Array:
        domain, exponents, (low, high) = (
            self._domains[axis],
            self._exponents[axis],
            self._ends[axis],
        )
        if order := domain.order:
            # On a huge group the products leave the range where floats are exact.
            steps = [int((1 - x) / 2 if domain.kind is Kind.SIGNS else x) for x in grid]
            return np.array([[k * e % order / order * tau for e in exponents] for k in steps])
        if domain.kind is Kind.INTERVAL:
            grid = np.arccos(np.clip((2 * grid - low - high) / ((high - low) or 1), -1, 1))
        return np.asarray(np.outer(grid, exponents))


def _descend(
    function: _Evaluator, grids: list[Array], finite: list[bool], cell: Array
) -> tuple[list[float], float]:
    """The low point near a cell of the grid, and the value there."""
    place = [float(grid[index]) for grid, index in zip(grids, cell)]
    for step in range(1 if all(finite) else REFINEMENTS):
        near = [
            np.array([x])
            if fixed
            else np.clip(x + (grid[1] - grid[0]) / 2**step * np.linspace(-1, 1, 5), *grid[[0, -1]])
            for x, grid, fixed in zip(place, grids, finite)
        ]
        values = function(near)
        best = np.unravel_index(values.argmin(), values.shape)
        place = [float(axis[index]) for axis, index in zip(near, best)]
    return place, float(values.min())
