"""Hoelder's inequality, for a sum of roots T_1 + ... + T_n that is to be at least Z.

For weights u_i >= 0, let S be the sum of T_i u_i and Q that of T_i u_i^3. Then

    2 S^3 (sum T_i - Z) = Z (S^3 - Z^2 Q) + sum T_i (S - Z u_i)^2 (2 S + Z u_i).

If u_i is a polynomial times the root in T_i, then S and Q hold no root. Little is lost where the
weights are nearly equal, so the polynomials are fitted at sample points, and then rounded.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from ...sdp.clock import Clock
from .names import Name, as_fraction, by_roots, definitions
from .polynomials import Poly, is_form, product, variables
from .proofs import UNIT, Fact, Proof, Sign, Term, Unproved, multiplied, times, total, two_ways
from .samples import Array, sampled, values
from .system import Method, System

# Samples this close to equality only show rounding errors.
NEAREST = 1e-9
# The largest of the rounded coefficients is tried up to this size.
LARGEST_COEFFICIENT = 48
# The share of the claim's slack that the inequality may use up, at every sample.
MOST_LOSS = 1 + 1e-5
MOST_COEFFICIENTS = 90
# The fit minimises this power mean of the losses.
POWER = 8


@dataclass(frozen=True)
class Holder:
    """`quick` proves signs, and `solve` the claim without roots."""

    clock: Clock
    quick: Method
    solve: Method

    def __call__(self, system: System) -> Proof:
        names = definitions(system)
        constants = {name.variable for name in names if name.operand.is_constant()}
        groups = {odd: p for odd, p in by_roots(system.target, names).items() if odd - constants}
        if len(groups) < 3:
            raise Unproved
        with np.errstate(all="ignore"):
            points = sampled(system, names)
            groups = {odd: p for odd, p in groups.items() if values(p, points).min() >= 0}
            if len(groups) < 2:
                raise Unproved
            for weights in self._weights(system, names, groups, points):
                try:
                    return self._proof(system, list(groups.values()), weights)
                except Unproved:
                    self.clock.tick()
        raise Unproved

    def _weights(
        self, system: System, names: list[Name], groups: dict[frozenset[int], Poly], points: Array
    ) -> Iterator[list[Poly]]:
        """Weights that work at every sample, those of low degree first."""
        ring = system.ring
        sizes = np.stack([values(poly, points) for poly in groups.values()], axis=1)
        slack = values(system.target, points)
        if (slack < -NEAREST * sizes.sum(axis=1)).any():
            return
        kept = slack > NEAREST * sizes.sum(axis=1)
        points, sizes, slack = points[kept], sizes[kept], slack[kept]
        positive = [fact.poly for at, fact in system.signs.items() if at not in system.named]
        stems = list(_stems(groups, names, points))
        polys = [system.target, *(fact.poly for fact in system.facts)]
        forms = all(is_form(p) for p in polys if system.named.isdisjoint(variables(p)))
        for top in range(3):
            for generators in [positive, [*positive, ring.constant(1)]][not (forms or top) :]:
                basis = [product(ring, c) for c in combinations_with_replacement(generators, top)]
                if not 0 < len(basis) * len(groups) <= MOST_COEFFICIENTS:
                    continue
                table = np.stack([values(poly, points) for poly in basis], axis=1)
                for stem in stems:
                    self.clock.tick()
                    scales = np.stack([values(poly, points) for poly in stem], axis=1)
                    if (rows := _Fit(sizes, slack, scales, table).rounded()) is not None:
                        sums = (sum(b * int(c) for b, c in zip(basis, row)) for row in rows)
                        yield [first * second for first, second in zip(stem, sums)]

    def _proof(self, system: System, summands: list[Poly], weights: list[Poly]) -> Proof:
        zero = system.ring.constant(0)
        whole = sum(summands, zero)
        other = whole - system.target
        first = sum((t * u for t, u in zip(summands, weights)), zero)
        third = sum((t * u**3 for t, u in zip(summands, weights)), zero)

        def known(poly: Poly, strict: bool = False) -> Fact:
            return Fact(poly, Sign.above(strict), self.quick(system.about(poly, strict)))

        signs = [(known(summand), known(weight)) for summand, weight in zip(summands, weights)]
        rest = first**3 - other**2 * third

        def on_positive_sum(total_weight: Fact, side: Fact) -> Proof:
            if not total_weight.strict:
                return self.solve(system.given(total_weight))
            proof = self.solve(system.about(rest, system.strict))
            parts = [times(side, Fact(rest, Sign.above(system.strict), proof), weight=UNIT / 2)]
            for summand, weight in signs:
                base = first - other * weight.poly
                parts.append(Term(UNIT, (summand, total_weight), base))
                parts.append(Term(UNIT / 2, (summand, side, weight), base))
            return multiplied((total_weight,) * 3, total(*parts))

        def by_side(side: Fact) -> Proof:
            if not side.strict:
                return total(times(side), times(known(whole, system.strict)))
            try:
                positive = known(first, True)
            except Unproved:
                return two_ways(-first, lambda case: on_positive_sum(case, side))
            return on_positive_sum(positive, side)

        return two_ways(-other, by_side)


def _stems(
    groups: dict[frozenset[int], Poly], names: list[Name], points: Array
) -> Iterator[Sequence[Poly]]:
    """The factors of the weights that are not fitted: a root, and what clears denominators."""
    ring = next(iter(groups.values())).context()

    def positive(poly: Poly) -> Poly:
        return poly if np.median(values(poly, points)) > 0 else -poly

    roots = [product(ring, map(ring.gen, odd)) for odd in groups]
    below = [positive(as_fraction(t * w, names)[1]) for t, w in zip(groups.values(), roots)]
    yield (cleared := [root * denominator for root, denominator in zip(roots, below)])
    if not all(denominator.is_constant() for denominator in below):
        yield roots
    inside = [positive(as_fraction(root**2, names)[0]) for root in roots]
    whole = product(ring, inside)
    yield [stem * (whole / radicand) for stem, radicand in zip(cleared, inside)]


@dataclass(frozen=True)
class _Fit:
    """Weight i at sample s is scales[s, i] * (table[s] . row i), for rows that are nonnegative."""

    sizes: Array
    slack: Array
    scales: Array
    table: Array

    def losses(self, rows: Array) -> tuple[Array, Array]:
        """The share of the slack that is lost at each sample, and its slope in each factor."""
        weights = self.scales * (self.table @ rows.T)
        mean = (self.sizes * weights).sum(axis=1, keepdims=True)
        whole = self.sizes.sum(axis=1, keepdims=True)
        mean /= whole
        # With weights 1 + d of mean 1, Q / S = 1 + spread, and nothing cancels in that.
        offsets, shares = weights / mean - 1, self.sizes / whole
        spread = (shares * offsets**2 * (3 + offsets)).sum(axis=1, keepdims=True)
        lost = -np.expm1(-np.log1p(spread) / 2) * whole / self.slack[:, None]
        slopes = 1.5 * shares * ((1 + offsets) ** 2 - 1 - spread) * self.scales / mean
        return lost[:, 0], slopes * (1 + spread) ** -1.5 * whole / self.slack[:, None]

    def rounded(self) -> Array | None:
        from scipy.optimize import minimize

        shape = self.sizes.shape[1], self.table.shape[1]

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
