"""The points at which a tight inequality in real variables is an equality.

Every certificate vanishes there, which is what facial reduction needs to know. Descent finds such
points in floats. Each is moved to a simple place on its curve, polished and recognised.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_poly, ctx

from ...trusted.algebra.series import Series
from .descent import Batch, active, descended, stretches
from .floats import Array, FloatRegion
from .precise import PreciseFunction, polished
from .recognition import FieldPoint, field_point
from .region import Region, top_form
from .snapping import FLAT_SHARE, SNAPS, ZERO_SHARE, flat_weights, simple_position, snapped
from .starts import SAMPLES_PER_START, chosen_starts, feasible_samples

STEPS = 50
# A point this far out, in the units at which the terms balance, is on its way to infinity.
LARGEST = 1e4
# Two points are one case within this distance.
SAME = 1e-5
BITS = 640
# A zero of a higher order is polished to fewer bits.
RECOGNISED_BITS = (400, 90)


@dataclass(frozen=True, eq=False)
class EqualityCase:
    """A zero, the inequalities that vanish there, and in how many directions it is flat.

    It is flat along a curve of zeros, but also where it vanishes to a higher order than 2.
    """

    floats: Array
    active: tuple[int, ...]
    dimension: int
    exact: FieldPoint | None


def equality_cases(
    excess: Series,
    inequalities: Sequence[Series],
    equations: Sequence[Series] = (),
    *,
    seed: int = 0,
    starts: int = 64,
    tick: Callable[[], None] = lambda: None,
) -> list[EqualityCase]:
    """Zeros of a polynomial that is nonnegative on the closed set, the simplest first.

    If all the polynomials are forms, the zeros are directions whose largest coordinate is 1 or -1.
    """
    region = Region(excess, tuple(inequalities), tuple(equations))
    if not region.group.orders:
        return []
    forms = all(series == top_form(series) for series in region.functions)
    floats = FloatRegion(region)
    with np.errstate(all="ignore"):
        samples, _ = feasible_samples(
            floats, np.random.default_rng(seed), SAMPLES_PER_START * starts, tick
        )
        batch = descended(floats, chosen_starts(floats, samples, starts, True), STEPS, tick)[0]
        batch = samples[_are_zeros(floats, samples)][:starts] + batch
        batch = _normalised(floats, batch) if forms else Batch.of(floats, batch.points)
        batch = batch[_are_zeros(floats, batch, FLAT_SHARE**2)]
        batch = descended(floats, _distinct(batch), STEPS, tick)[0]
        batch = _distinct(batch[_are_zeros(floats, batch)])
        cases = _cases(floats, batch, tick) if len(batch) else []
    return sorted(cases, key=_complexity)


def cases_at_infinity(
    excess: Series,
    inequalities: Sequence[Series],
    equations: Sequence[Series] = (),
    *,
    seed: int = 0,
    starts: int = 64,
    tick: Callable[[], None] = lambda: None,
) -> list[EqualityCase]:
    """The directions in which the form of highest degree vanishes."""
    cone, rays = list(map(top_form, inequalities)), list(map(top_form, equations))
    return equality_cases(top_form(excess), cone, rays, seed=seed, starts=starts, tick=tick)


def _are_zeros(region: FloatRegion, batch: Batch, share: float = ZERO_SHARE) -> Array:
    at = region.at(batch.points)
    near = np.abs(batch.points).max(axis=1) < LARGEST
    # Where every term vanishes, the terms give no scale.
    floor = ZERO_SHARE**2 * share
    return np.asarray(near & (np.abs(at.values[:, 0]) <= share * at.sizes[:, 0] + floor))


def _normalised(region: FloatRegion, batch: Batch) -> Batch:
    """The points scaled so that the largest coordinate is 1 or -1, where it is then fixed."""
    sizes = np.abs(batch.points * np.exp2(region.units))
    kept = sizes.max(axis=1) > 1e-50
    points, sizes = batch.points[kept], sizes[kept]
    largest = (sizes > sizes.max(axis=1, keepdims=True) * (1 - SAME)).argmax(axis=1)
    rows = np.arange(len(points))
    scaled = Batch.of(region, points / sizes[rows, largest][:, None])
    scaled.free[rows, largest] = False
    return scaled


def _distinct(batch: Batch) -> Batch:
    keys = np.round(np.arcsinh(batch.points) / SAME / 10) + 0.0
    return batch[np.sort(np.unique(keys, axis=0, return_index=True)[1])]


def _is_case(region: Region, point: FieldPoint) -> bool:
    """Exact for rational coefficients, and else to the precision at which it was recognised."""
    positions = [arb_poly(x)(point.root) for x in point.coordinates]
    for index, series in enumerate(region.functions):
        is_inequality = 0 < index <= len(region.inequalities)
        if series.conductor == 1:
            exact = point.value(series)
            holds = exact.is_zero() or (is_inequality and arb_poly(exact)(point.root) > 0)
        else:
            function = PreciseFunction(series)
            value, noise = (
                function.value(positions),
                function.size(positions) / 2 ** RECOGNISED_BITS[1],
            )
            holds = (-value if is_inequality else abs(value)) <= noise
        if not holds:
            return False
    return True


def _rounded(region: FloatRegion, point: Array, tolerances: Sequence[float]) -> FieldPoint | None:
    """A rational zero near the point."""
    for tolerance in tolerances:
        near = [simple_position(region, point, axis, tolerance) for axis in range(len(point))]
        rounded = np.array([[region.coordinate(axis, x) for axis, x in enumerate(near)]])
        if _are_zeros(region, Batch.of(region, rounded))[0] and _is_case(
            region.region, exact := FieldPoint.of(near)
        ):
            return exact
    return None


def _recognised(region: FloatRegion, batch: Batch, tick: Callable[[], None]) -> FieldPoint | None:
    """The algebraic zero near the one point of a batch."""
    point, problem = batch.points[0], region.region
    start = [
        position if free else simple_position(region, point, axis, ZERO_SHARE)
        for axis, (position, free) in enumerate(zip(region.positions(point), batch.free[0]))
    ]
    held = active(region, batch, region.at(batch.points), SAME**2)[0] | region.is_equation
    equations = [series for series, tight in zip(problem.functions[1:], held) if tight]
    free = np.flatnonzero(batch.free[0]).tolist()
    stretch = stretches(region, batch)[0]
    units = [arb(stretch[axis]) * arb(2) ** int(region.units[axis]) for axis in free]
    positions = polished(problem.objective, equations, start, free, units, tick)
    for bits in RECOGNISED_BITS if positions else ():
        if (exact := field_point(positions or [], bits)) and _is_case(problem, exact):
            return exact
    return None


def _cases(region: FloatRegion, batch: Batch, tick: Callable[[], None]) -> list[EqualityCase]:
    dimensions = np.round(flat_weights(region, batch).sum(axis=1)).astype(int).tolist()
    with ctx.workprec(BITS):
        exact = [
            _rounded(region, point, SNAPS if dimension else (SAME**2, SAME))
            for point, dimension in zip(batch.points, dimensions)
        ]
        points = batch.points.copy()
        if len(rows := np.flatnonzero([point is None for point in exact])):
            isolated = snapped(region, batch[rows], tick)
            points[rows] = isolated.points
            known: dict[bytes, FieldPoint | None] = {}
            for k, row in enumerate(rows.tolist()):
                if (key := (np.round(points[row] / SAME) + 0.0).tobytes()) not in known:
                    known[key] = (
                        _rounded(region, points[row], (SAME**2, SAME))
                        or _recognised(region, isolated[k : k + 1], tick)
                        or _recognised(region, batch[row : row + 1], tick)
                    )
                exact[row] = known[key]
        for row, point in enumerate(exact):
            if point is not None:
                positions = (arb_poly(x)(point.root) for x in point.coordinates)
                points[row] = [region.coordinate(axis, x) for axis, x in enumerate(positions)]
    final = Batch.of(region, points)
    tight = active(region, final, region.at(points), SAME**2) & ~region.is_equation
    cases: dict[bytes, EqualityCase] = {}
    for row in sorted(range(len(points)), key=lambda row: exact[row] is None):
        floats = np.array([float(x) for x in region.positions(points[row])])
        case = EqualityCase(
            floats, tuple(np.flatnonzero(tight[row]).tolist()), dimensions[row], exact[row]
        )
        cases.setdefault((np.round(points[row] / SAME) + 0.0).tobytes(), case)
    return list(cases.values())


def _complexity(case: EqualityCase) -> tuple[int, ...]:
    if case.exact is None:
        return (1,)
    bits = sum(x.numer().height_bits() + x.denom().bit_length() for x in case.exact.coordinates)
    return (0, case.exact.modulus.degree(), bits)
