"""Points that meet a system's facts, in floats, at many scales and near the corners.

The set is closed under permutations of a few variables, so what is fitted to it keeps the system's
symmetry.
"""

from __future__ import annotations

from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from .names import Name
from .polynomials import Poly, constant_term, degree, terms, variables
from .proofs import Unproved
from .system import System

Array = NDArray[np.float64]

COUNT = 3000
FEWEST = 100
# The spreads of the logarithms of the coordinates, and how far below the rest some of them lie.
SPREADS = (0.003, 0.05, 0.3, 0.8, 2.0, 4.0)
DROPS = (0.0, 0.0, 3.0, 9.0)
# An equation is met by bisection along the ray, up to this power of e either way.
REACH = 30.0


def values(poly: Poly, points: Array) -> Array:
    result = np.zeros(len(points))
    for monomial, value in terms(poly):
        powers = [points[:, index] ** power for index, power in enumerate(monomial) if power]
        result += float(value) * np.prod(powers, axis=0)
    return result


def sampled(system: System, names: list[Name]) -> Array:
    """One row for each point, and one column for each variable of the ring."""
    plain = [index for index in system.variables if index not in system.named]
    size, random = len(plain), np.random.default_rng(0)
    shifts = [np.roll(np.arange(size), shift) for shift in range(size)]
    orders = list(map(np.array, permutations(range(size)))) if size < 5 else shifts
    count = COUNT // len(orders)
    logs = random.normal(size=(count, size)) * random.choice(SPREADS, (count, 1))
    logs -= random.choice(DROPS, (count, 1)) * (random.random((count, size)) < 0.4)
    logs += random.normal(size=(count, 1)) * random.choice(SPREADS, (count, 1))
    signs = random.choice((-1.0, 1.0), (count, size))
    logs, signs = (np.concatenate([own[:, order] for order in orders]) for own in (logs, signs))

    def placed(scale: Array) -> Array:
        points = np.ones((len(logs), system.ring.nvars()))
        for column, index in enumerate(plain):
            points[:, index] = _within(
                system, index, np.exp(logs[:, column] + scale), signs[:, column]
            )
        for name in names:
            operand = values(name.operand, points)
            points[:, name.variable] = np.sqrt(operand) if name.root else 1 / operand
        return points

    if len(equations := system.equations) > len(names) + 1:
        raise Unproved
    low, high = np.full(len(logs), -REACH), np.full(len(logs), REACH)
    points = placed(np.zeros(len(logs)))
    open_ones = [e.poly for e in equations if np.nanmedian(abs(values(e.poly, points))) > 1e-9]
    for poly in open_ones[:1]:
        start = np.sign(values(poly, placed(low)))
        for _ in range(56):
            middle = (low + high) / 2
            same = np.sign(values(poly, points := placed(middle))) == start
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        points = points[abs(low) < REACH - 1]
    kept = np.isfinite(points).all(axis=1)
    for fact in system.inequalities:
        kept &= values(fact.poly, points) >= 0
    if kept.sum() < FEWEST:
        raise Unproved
    return np.asarray(points[kept])


def _within(system: System, index: int, positive: Array, signs: Array) -> Array:
    """Positive numbers, carried onto the range that one variable's bounds leave it."""
    own = [
        f.poly for f in system.inequalities if degree(f.poly) == 1 and variables(f.poly) == [index]
    ]
    ends = [(float(-constant_term(p) / p.coefficient(0)), p.coefficient(0) > 0) for p in own]
    low = max((end for end, lower in ends if lower), default=None)
    high = min((end for end, lower in ends if not lower), default=None)
    if low is None:
        return positive * signs if high is None else high - positive
    return low + positive if high is None else (low + high * positive) / (1 + positive)
