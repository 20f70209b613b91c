"""A function of one or two variables in floating point, for pictures only.

A grid can miss a narrow minimum, so the lowest point that the search knows is put into it.
"""

from __future__ import annotations

from cmath import isfinite, phase
from collections.abc import Sequence
from dataclasses import dataclass
from math import pi, tau
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter

from ..trusted.algebra.algebraic import Root
from ..trusted.algebra.series import Series
from ..trusted.certificate import Coordinate, Turn, Unit
from ..trusted.errors import InputError
from ..trusted.goal import Sign
from ..trusted.language.angles import as_angle
from ..trusted.language.domains import Domain, End, Kind, Variable
from ..trusted.opening import Relaxation
from ..trusted.statement import Function, Statement, Table
from .values import Exact, decimal, variables_of

Array: TypeAlias = NDArray[Any]

# Points along each axis, for one variable and for two. Ends, halves and thirds are among them.
RESOLUTION = {1: 2401, 2: 241}
# Rounding leaves about this share of the largest value at a true zero.
ZERO_SHARE = 1e-12
# Each step of the search around a low point of the grid halves its reach.
REFINEMENTS = 30
CANDIDATES = 200
# An equation counts as met within this share of its range, so that it shows as a band.
EQUATION_BAND = 0.01
# An infinite side reaches this many times as far as the lowest point, and at least this far.
REACH = 2.0


@dataclass(frozen=True)
class Samples:
    """The target, which is NaN where a constraint fails. At `zeros` it seems to meet the level."""

    labels: list[str]
    finite: list[bool]
    grids: list[Array]
    values: Array
    zeros: list[list[float]]


def approximate(number: Exact | Root | Unit) -> complex:
    if isinstance(number, Unit):
        return complex(approximate(number.real).real, approximate(number.imag).real)
    value = complex(float(decimal(number, 17)) if isinstance(number, Root) else number.ball())
    if not isfinite(value):
        raise InputError("a number is too large to plot")
    return value


def position(domain: Domain, coordinate: Coordinate) -> float:
    """Where a coordinate lies on its variable's axis."""
    if isinstance(coordinate, int):
        if domain.kind is Kind.SET:
            return approximate(domain.members[coordinate]).real
        return float(1 - 2 * coordinate if domain.kind is Kind.SIGNS else coordinate)
    if domain.kind in (Kind.INTERVAL, Kind.LINE) and not isinstance(coordinate, Turn):
        return approximate(coordinate).real  # type: ignore[arg-type]
    angle = as_angle(coordinate)
    value = angle.times * phase(approximate(angle.unit)) + pi * float(angle.pi)
    return value if domain.is_angle else value % tau


def sample(statement: Statement, level: float, low: Sequence[float] | None = None) -> Samples:
    """`low` is the place of the lowest point known."""
    problem = statement.problem
    if not isinstance(problem, Function | Table):
        raise InputError("only a function or a table has a graph")
    variables = variables_of(problem)
    domains = [variable.domain for variable in variables]
    labels, finite = list(map(_label, variables)), [domain.order > 0 for domain in domains]
    if isinstance(problem, Table):
        exact = problem.targets(statement.claims, statement.sense)
        values = np.array([approximate(value).real for value in exact]).reshape(problem.orders)
        near = np.abs(values - level) <= ZERO_SHARE * np.abs(values).max()
        grids: list[Array] = [np.arange(order) for order in problem.orders]
        return Samples(labels, finite, grids, values, np.argwhere(near).astype(float).tolist())
    function = _Evaluator(statement, domains)
    places: Sequence[float | None] = low or [None] * len(domains)
    count = RESOLUTION[len(domains)]
    grids = [_grid(d, q, count, x) for d, q, x in zip(domains, function.scales, places)]
    values = function(grids)
    filled = np.where(np.isfinite(values), values, np.inf)
    tolerance = ZERO_SHARE * float(np.abs(values[np.isfinite(values)]).max(initial=0))
    dips = np.argwhere(
        (filled <= minimum_filter(filled, [1 if f else 3 for f in finite])) & (filled < np.inf)
    )
    dips = dips[np.argsort(np.abs(values[tuple(dips.T)] - level))[:CANDIDATES]]
    found = (_descend(function, grids, finite, cell) for cell in dips)
    zeros = [place for place, value in found if abs(value - level) <= tolerance]
    return Samples(labels, finite, grids, values, zeros)


def _label(variable: Variable) -> str:
    name, domain = variable.name, variable.domain
    if domain.kind is Kind.ROOTS:
        return f"k, where {name} = zeta({domain.order})^k"
    return f"arg({name})" if domain.kind is Kind.CIRCLE else name


def _end(end: End | None) -> float | None:
    return None if end is None else approximate(end.value).real + pi * float(end.pi)


def _grid(domain: Domain, scale: int, count: int, low: float | None) -> Array:
    if domain.kind is Kind.SET:
        return np.array([approximate(member).real for member in domain.members])
    if domain.kind is Kind.SIGNS:
        return np.array([-1.0, 1.0])
    start, stop = map(_end, domain.bounds)
    if domain.order > 0:
        grid = np.linspace(0, float(domain.order - 1), count).round()
    elif domain.kind in (Kind.CIRCLE, Kind.ANGLES):
        start = -pi * scale if low is not None and low < 0 else 0
        grid = np.linspace(start, start + tau * scale, count)
    else:
        known = [x for x in (start, stop, low) if x is not None]
        reach = tau * scale if domain.is_angle else REACH * max([1, *map(abs, known)])
        middle = next((x for x in (start, stop) if x is not None), 0)
        grid = np.linspace(
            middle - reach if start is None else start,
            middle + reach if stop is None else stop,
            count,
        )
    return np.unique(np.append(grid, [] if low is None else [low]))


class _Evaluator:
    """The target on a product of grids. Closed intervals are circles, which loses fewer digits."""

    def __init__(self, statement: Statement, domains: list[Domain]) -> None:
        opening = statement.open(Relaxation(circles=True))
        self.goal, self.scales, self._domains = opening.goal, opening.scales, domains
        series = [self.goal.target, *(h.series for h in self.goal.hypotheses)]
        series += [name.operand for name in self.goal.names]
        self._floats = {id(s): [(c, approximate(v)) for c, v in s.terms.items()] for s in series}

    def __call__(self, grids: list[Array]) -> Array:
        mesh, names = np.meshgrid(*grids, indexing="ij", sparse=True), dict[int, Array]()
        shape = tuple(map(len, grids))

        def values(series: Series) -> Array:
            total = np.zeros(shape, complex)
            for character, value in self._floats[id(series)]:
                term: Any = value
                for axis, e in character:
                    term = term * (
                        names[axis] ** e if axis in names else self._power(axis, e, mesh[axis])
                    )
                total += term
            return total.real

        with np.errstate(all="ignore"):
            for name in self.goal.names:
                operand = values(name.operand)
                floor = -ZERO_SHARE * np.abs(np.nan_to_num(operand)).max()
                root = np.sqrt(np.where(operand < floor, np.nan, np.abs(operand)))
                names[name.axis] = root if name.root else 1 / operand
            target = values(self.goal.target)
            stated = {index for name in self.goal.names for index in name.stated}
            for index, hypothesis in enumerate(self.goal.hypotheses):
                if index not in stated and hypothesis.sign is not Sign.NONZERO:
                    side = values(hypothesis.series)
                    size = np.abs(np.nan_to_num(side)).max()
                    target[
                        side < -ZERO_SHARE * size
                        if hypothesis.sign is not Sign.ZERO
                        else np.abs(side) > EQUATION_BAND * size
                    ] = np.nan
        return np.asarray(np.where(np.isfinite(target), target, np.nan))

    def _power(self, axis: int, exponent: int, grid: Array) -> Array:
        """A power of a factor's generator at these places on its axis."""
        domain = self._domains[axis]
        if (order := domain.order) > 0:
            members = _grid(domain, 1, 0, None) if domain.kind is Kind.SET else None
            steps = (1 - grid) / 2 if domain.kind is Kind.SIGNS else grid
            steps = steps if members is None else np.searchsorted(members, grid)
            # On a huge group the products leave the range where floats are exact.
            turns = [int(k) * exponent % order / order for k in steps.ravel()]
            return np.asarray(np.exp(1j * tau * np.reshape(turns, grid.shape)))
        if domain.kind is Kind.LINE:
            return np.asarray(grid**exponent)
        if domain.kind is Kind.INTERVAL:
            low, high = approximate(domain.low).real, approximate(domain.high).real
            grid = np.arccos(np.clip((2 * grid - low - high) / ((high - low) or 1), -1, 1))
        return np.asarray(np.exp(1j * exponent * grid / self.scales[axis]))


def _descend(
    function: _Evaluator, grids: list[Array], finite: list[bool], cell: Array
) -> tuple[list[float], float]:
    """The low point near a cell of the grid, and the value there."""
    place = [float(grid[index]) for grid, index in zip(grids, cell)]
    for step in range(1 if all(finite) else REFINEMENTS):
        reaches = (np.ptp(grid) / len(grid) / 2**step * np.linspace(-1, 1, 5) for grid in grids)
        near = [
            np.array([x]) if fixed else np.clip(x + reach, *grid[[0, -1]])
            for x, grid, fixed, reach in zip(place, grids, finite, reaches)
        ]
        values = np.nan_to_num(function(near), nan=np.inf)
        best = np.unravel_index(values.argmin(), values.shape)
        place = [float(axis[index]) for axis, index in zip(near, best)]
    return place, float(values.min())
