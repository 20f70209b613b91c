"""The inequalities of Hoelder and of Cauchy, for a sum W of roots T_i that is compared with Z.

For weights u_i >= 0, let S be the sum of T_i u_i and Q that of T_i u_i^3. Then

    2 S^3 (W - Z) = Z (S^3 - Z^2 Q) + sum T_i (S - Z u_i)^2 (2 S + Z u_i).

In the other direction, S * (sum of T_i / u_i) - W^2 is a sum of squares, by Lagrange's identity.
If u_i is a rational function times the root in T_i, then what is left to prove holds no such root.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...sdp.clock import Clock
from .names import Name, as_fraction, by_roots, definitions
from .polynomials import Poly, product, variables
from .proofs import (
    UNIT,
    Absurd,
    Fact,
    Proof,
    Sign,
    Term,
    Unproved,
    by_contradiction,
    multiplied,
    times,
    total,
    two_ways,
)
from .samples import Array, sampled, values
from .system import Method, System
from .weights import fitted

# Fewer roots than this are eliminated exactly at little cost.
FEWEST_ROOTS = 3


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
        if len(groups) < FEWEST_ROOTS:
            raise Unproved
        with np.errstate(all="ignore"):
            points = sampled(system, names)
            above = {odd: p for odd, p in groups.items() if values(p, points).min() >= 0}
            below = [-poly for poly in groups.values() if values(poly, points).max() <= 0]
            if len(above) >= max(2, len(below)):
                return self._from_below(system, names, above, points)
            if len(below) >= 2:
                return self._from_above(system, names, below, points)
        raise Unproved

    def _known(self, system: System, poly: Poly, strict: bool = False) -> Fact:
        return Fact(poly, Sign.above(strict), self.quick(system.about(poly, strict)))

    def _from_below(
        self, system: System, names: list[Name], groups: dict[frozenset[int], Poly], points: Array
    ) -> Proof:
        summands, stems = list(groups.values()), list(_stems(groups, names, points))
        columns = [_columns(stem, points) for stem in stems]
        for number, factors in fitted(system, points, summands, columns, 3, self.clock):
            with suppress(Unproved):
                return self._holder(
                    system, summands, [a * b for a, b in zip(stems[number], factors)]
                )
        raise Unproved

    def _holder(self, system: System, summands: list[Poly], weights: list[Poly]) -> Proof:
        zero = system.ring.constant(0)
        whole = sum(summands, zero)
        other = whole - system.target
        first = sum((t * u for t, u in zip(summands, weights)), zero)
        rest = first**3 - other**2 * sum((t * u**3 for t, u in zip(summands, weights)), zero)
        signs = [
            (self._known(system, t), self._known(system, u)) for t, u in zip(summands, weights)
        ]

        def by_sum(positive: Fact, side: Fact) -> Proof:
            if not positive.strict:
                return self.solve(system.given(positive))
            proof = self.solve(system.about(rest, system.strict))
            parts = [times(side, Fact(rest, Sign.above(system.strict), proof), weight=UNIT / 2)]
            for summand, weight in signs:
                base = first - other * weight.poly
                parts.append(Term(UNIT, (summand, positive), base))
                parts.append(Term(UNIT / 2, (summand, side, weight), base))
            return multiplied((positive,) * 3, total(*parts))

        def by_side(side: Fact) -> Proof:
            if not side.strict:
                return total(times(side), times(self._known(system, whole, system.strict)))
            try:
                positive = self._known(system, first, True)
            except Unproved:
                return two_ways(-first, lambda case: by_sum(case, side))
            return by_sum(positive, side)

        return two_ways(-other, by_side)

    def _from_above(
        self, system: System, names: list[Name], summands: list[Poly], points: Array
    ) -> Proof:
        ring = system.ring
        odd = [name.variable for name in names if any(by_roots(ring.gen(name.variable), names))]
        roots = [
            product(
                ring, (ring.gen(index) for index in variables(t.term_content()) if index in odd)
            )
            for t in summands
        ]
        columns = _columns(roots, points)
        for number, factors in fitted(
            system, points, summands, [columns, 1 / columns], -1, self.clock
        ):
            with suppress(Unproved):
                return self._cauchy(system, summands, roots, factors, bool(number))
        raise Unproved

    def _cauchy(
        self,
        system: System,
        summands: list[Poly],
        roots: list[Poly],
        factors: list[Poly],
        over: bool,
    ) -> Proof:
        """The weights are the roots times the factors, or the roots `over` the factors."""
        ring, zero = system.ring, system.ring.constant(0)
        whole, common = sum(summands, zero), product(ring, factors)
        other = system.target + whole
        scales = [self._known(system, t / root) for t, root in zip(summands, roots)]
        positive = [self._known(system, factor, True) for factor in factors]
        pairs = [(common / k, k) if over else (k, common / k) for k in factors]
        first = sum((c.poly * w**2 * k for c, w, (k, _) in zip(scales, roots, pairs)), zero)
        second = sum((c.poly * k for c, (_, k) in zip(scales, pairs)), zero)
        rest = common * other**2 - first * second
        side = Fact(
            other, Sign.above(system.strict), self.solve(system.about(other, system.strict))
        )
        lemma = Fact(rest, Sign.above(system.strict), self.solve(system.about(rest, system.strict)))
        squares = []
        for i, j in combinations(range(len(summands)), 2):
            others = [fact for at, fact in enumerate(positive) if at not in (i, j)]
            a, b = (factors[j], factors[i]) if over else (factors[i], factors[j])
            squares.append(Term(UNIT, (scales[i], scales[j], *others), a * roots[i] - b * roots[j]))

        def refute(case: Fact) -> Proof:
            """With W = Z + case, the difference W^2 - Z^2 is case^2 + 2 Z case."""
            excess = times(case, case, *positive), times(case, side, *positive, weight=2)
            return Absurd(total(*excess, times(lemma), *squares))

        return by_contradiction(system.target, system.strict, refute)


def _columns(polys: Sequence[Poly], points: Array) -> Array:
    return np.stack([values(poly, points) for poly in polys], axis=1)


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
