"""Weights for an inequality of means, fitted at sample points and rounded to small integers.

A sum of terms T_i is compared with (sum T_i u_i)^(k / (k - 1)) / (sum T_i u_i^k)^(1 / (k - 1)), for
k = 3 or k = -1. The two agree where the weights u_i are equal, and the loss elsewhere must stay
within the slack of the claim.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from ...sdp.clock import Clock
from .polynomials import Poly, is_form, product, variables
from .samples import Array, values
from .system import System

# Samples this close to equality only show rounding errors.
NEAREST = 1e-9
# The largest of the rounded coefficients is tried up to this size.
LARGEST_COEFFICIENT = 48
# The share of the claim's slack that the inequality may use up, at every sample.
MOST_LOSS = 1 + 1e-5
MOST_COEFFICIENTS = 90
HIGHEST_DEGREE = 2
# The fit minimises this power mean of the losses.
POWER = 8


def fitted(
    system: System,
    points: Array,
    summands: Sequence[Poly],
    stems: Sequence[Array],
    exponent: int,
    clock: Clock,
) -> Iterator[tuple[int, list[Poly]]]:
    """The number of a stem, and polynomials that make good weights of its columns."""
    ring, slack = system.ring, values(system.target, points)
    sizes = np.stack([values(poly, points) for poly in summands], axis=1)
    if (slack < -NEAREST * sizes.sum(axis=1)).any():
        return
    kept = slack > NEAREST * sizes.sum(axis=1)
    positive = [fact.poly for at, fact in system.signs.items() if at not in system.named]
    plain = (poly for poly in system.polys if system.named.isdisjoint(variables(poly)))
    choices = [[*positive, ring.constant(1)]]
    choices = [positive, *choices] if all(map(is_form, plain)) else choices
    for top in range(HIGHEST_DEGREE + 1):
        for generators in choices if top else choices[-1:]:
            basis = [product(ring, some) for some in combinations_with_replacement(generators, top)]
            if not 0 < len(basis) * len(summands) <= MOST_COEFFICIENTS or not kept.any():
                continue
            table = np.stack([values(poly, points[kept]) for poly in basis], axis=1)
            for number, stem in enumerate(stems):
                clock.tick()
                rows = _Fit(sizes[kept], slack[kept], stem[kept], table, exponent).rounded()
                if rows is not None:
                    listed = ([poly * int(c) for poly, c in zip(basis, row)] for row in rows)
                    yield number, [sum(parts, ring.constant(0)) for parts in listed]


@dataclass(frozen=True)
class _Fit:
    """Weight i at sample s is scales[s, i] * (table[s] . row i), for rows that are nonnegative."""

    sizes: Array
    slack: Array
    scales: Array
    table: Array
    exponent: int

    def losses(self, rows: Array) -> tuple[Array, Array]:
        """The share of the slack that is lost at each sample, and its slope in each factor."""
        weights = self.scales * (self.table @ rows.T)
        mean = (self.sizes * weights).sum(axis=1, keepdims=True)
        whole = self.sizes.sum(axis=1, keepdims=True)
        mean /= whole
        # With weights 1 + d of mean 1, the mean kth power is 1 + spread. Nothing cancels in that.
        ratios, shares, k = weights / mean, self.sizes / whole, self.exponent
        excess = (ratios - 1) ** 2 * (ratios + 2 if k == 3 else 1 / ratios)
        spread = (shares * excess).sum(axis=1, keepdims=True)
        scale = whole / self.slack[:, None]
        lost = abs(np.expm1(np.log1p(spread) / (1 - k))) * scale
        slopes = k / 2 * shares * (ratios ** (k - 1) - 1 - spread) * self.scales / mean
        return lost[:, 0], slopes * (1 + spread) ** (k / (1 - k)) * scale

    def rounded(self) -> Array | None:
        shape = self.sizes.shape[1], self.table.shape[1]
        if self.losses(np.ones(shape))[0].max() <= MOST_LOSS:
            return np.ones(shape)
        from scipy.optimize import minimize

        def objective(flat: Array) -> tuple[float, Array]:
            lost, slopes = self.losses(flat.reshape(shape) ** 2)
            worst = max(float(lost.max()), 1e-30)
            powers = (lost / worst) ** (POWER - 1)
            mass = float(powers @ lost) / worst + 1e-30
            slope = (slopes * powers[:, None]).T @ self.table / (mass * worst)
            return np.log(worst) + np.log(mass) / POWER, 2 * slope.ravel() * flat

        start = np.ones(shape[0] * shape[1])
        found = minimize(objective, start, jac=True, method="L-BFGS-B", options={"maxiter": 120})
        rows = found.x.reshape(shape) ** 2
        if not self.losses(rows)[0].max() < 2:
            return None
        for largest in range(1, LARGEST_COEFFICIENT + 1):
            whole = np.round(rows * largest / rows.max())
            if whole.any(axis=1).all() and self.losses(whole)[0].max() <= MOST_LOSS:
                return np.asarray(whole)
        return None
