"""Integrality: a function with values in offset + step * Z is at least the next such value.

On a finite group u^e = 1 + the sum over k > 0 of (zeta^(e k) - 1) [u = zeta^k]. So a function is
its value at 1 plus a combination of products of such indicators. Those are 0 or 1, and the
values lie in the lattice exactly when the coefficients are multiples of its step.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, product
from math import prod

from flint import fmpq

from .. import limits
from ..algebra.cyclotomic import ZERO, Cyclotomic
from ..algebra.group import Character
from ..algebra.series import Series
from ..errors import require
from ..goal import Goal, Sign
from ..step import Step


@dataclass(frozen=True, eq=False)
class Integrality(Step):
    """The target's values lie in offset + step * Z, so the child proves only `bound`."""

    rule = "integrality"
    offset: Cyclotomic
    step: fmpq
    bound: Cyclotomic
    strict: bool = False

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        require(self.step > 0 and self.offset.is_real(), "the step or the offset is not allowed")
        value, step = lattice_of(goal.target)
        shift, height = (value - self.offset) / self.step, (self.bound - self.offset) / self.step
        whole = shift.conductor == 1 and shift.rational().q == 1 == (step / self.step).q
        require(whole, "the target has values off the stated lattice")
        require(height.conductor == 1, "the bound and the offset differ by an irrational number")
        count = height.rational().floor() + 1 if self.strict else height.rational().ceil()
        excess = self.offset + count * self.step - goal.bound
        require(Sign.above(goal.strict).admits(excess.sign()), "the bound does not round up enough")
        return [replace(goal, bound=self.bound, strict=self.strict)]


def lattice_of(series: Series) -> tuple[Cyclotomic, fmpq]:
    """One value, and the largest rational by whose multiples all the values differ, or 0."""
    orders, terms = series.group.orders, series.terms
    finite = all(orders[axis] > 0 for character in terms for axis, _ in character)
    require(finite, "integrality needs a function of finite variables")
    signs = series.conductor == 1 and all(orders[axis] == 2 for c in terms for axis, _ in c)
    finest = common_step(value.rational() for c, value in terms.items() if c and signs)
    step = fmpq()
    for length in range(1, 1 + max(map(len, terms), default=0)):
        # On signs, a product of this many indicators has a multiple of 2^length * finest.
        if signs and step != 0 and (finest * 2**length / step).q == 1:
            break
        found = _on_signs(series, length) if signs else _on_roots(series, length)
        step = common_step([step, *found])
    return sum(terms.values(), ZERO), step


def _on_signs(series: Series, length: int) -> Iterable[fmpq]:
    totals: dict[Character, fmpq] = {}
    cost = limits.steps(2 + length // 4, series.bits())
    for character, value in series.terms.items():
        coefficient = value.rational() * 2**length
        for part in combinations(character, length):
            limits.spend(cost)
            totals[part] = totals.get(part, 0) + coefficient
    return totals.values()


def _on_roots(series: Series, length: int) -> Iterable[fmpq]:
    orders, totals = series.group.orders, dict[Character, Cyclotomic]()
    change = cache(lambda order, power: Cyclotomic.zeta(order, power) - 1)
    for character, value in series.terms.items():
        for part in combinations(character, length):
            limits.spend(4 * prod(orders[axis] - 1 for axis, _ in part))
            for point in product(*(range(1, orders[axis]) for axis, _ in part)):
                key = tuple((axis, k) for (axis, _), k in zip(part, point))
                factors = (change(orders[i], e * k % orders[i]) for (i, e), k in zip(part, point))
                totals[key] = prod(factors, start=value) + totals.get(key, ZERO)
    require(all(v.conductor == 1 for v in totals.values()), "two values differ irrationally")
    return [value.rational() for value in totals.values()]


def common_step(numbers: Iterable[fmpq]) -> fmpq:
    """The largest rational of which all the numbers are multiples, or 0 if they are all 0."""
    step = fmpq()
    for number in numbers:
        step = fmpq(step.p.gcd(number.p), step.q.lcm(number.q))
        limits.enforce_bits(step.q.bit_length())
    return step
