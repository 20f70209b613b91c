"""By values: a function of a few characters of finite order takes only finitely many values.

If g_j^(d_j) = 1 for each j, then F(g_1, ..., g_m) takes only values that F takes on
Z_d1 x ... x Z_dm. So it is nonnegative if F is, and F is checked at every point.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from operator import xor

from flint import fmpq

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.group import Character, Group, character_steps
from ..algebra.masks import Masks
from ..algebra.series import Series
from ..algebra.subgroup import Subgroup, character_order
from ..algebra.tables import signs
from ..errors import require
from ..goal import Goal
from ..step import Terms, real_series, require_characters


@dataclass(frozen=True)
class Pointwise:
    """The remainder is a function of these characters, nonnegative at each of their values.

    Values at which one of the hypotheses `given` fails do not count. Without any, this is the
    dense certificate: the sum of remainder(x) * |indicator of x|^2.
    """

    generators: tuple[Character, ...]
    given: tuple[int, ...] = ()

    def require_holds(self, goal: Goal, remainder: Series, strict: bool) -> None:
        require_characters(goal.group, self.generators)
        subgroup = Subgroup(goal.group, self.generators)
        negative, zero = signs(subgroup.restricted(remainder))
        failing = negative | zero if strict else negative
        for hypothesis in map(goal.hypothesis, self.given):
            negative, zero = signs(subgroup.restricted(hypothesis.series))
            for sign, points in ((-1, negative), (0, zero), (1, ~(negative | zero))):
                failing &= -1 if hypothesis.sign.admits(sign) else ~points
        require(
            not failing, f"the function is {'not positive' if strict else 'negative'} at a point"
        )


@dataclass(frozen=True, eq=False)
class Local:
    """A summand: a function that `check` shows to be nonnegative, as it would a remainder."""

    terms: Terms
    check: Pointwise

    def series(self, goal: Goal) -> Series:
        series = real_series(goal.group, self.terms, "a summand")
        self.check.require_holds(goal, series, strict=False)
        return series


@dataclass(frozen=True, eq=False)
class ByValues:
    """A summand: one nonnegative `pattern` F on Z_orders[0] x ..., used many times.

    A use (weight, a_1, ..., a_m) adds weight/denominator * F(g_1, ..., g_m). There g_j is the
    character number a_j of the support, counting from 1, or minus number -a_j.
    """

    orders: tuple[int, ...]
    pattern: Terms
    support: tuple[Character, ...]
    uses: tuple[tuple[int, ...], ...]
    denominator: int = 1

    @property
    def is_on_signs(self) -> bool:
        return set(self.orders) == {2} and all(value.conductor == 1 for _, value in self.pattern)

    def series(self, goal: Goal) -> Series:
        """The sum of the uses, after proving that each is nonnegative."""
        group, masks = goal.group, Masks()
        if not self.is_on_signs:
            return Series.of(group, self._on_roots(group, self._checked(group)))
        totals, below = self.on_signs(group, masks)
        return Series.of(
            group, ((masks.character(group, key), fmpq(n, below)) for key, n in totals.items() if n)
        )

    def _checked(self, group: Group) -> Series:
        """The pattern, after proving that each use of it is nonnegative."""
        orders, uses = self.orders, self.uses
        require(min((self.denominator, *orders)) > 0, "an order or a denominator is not positive")
        pattern = real_series(Group(orders), self.pattern, "a pattern")
        require(not signs(pattern)[0], "a pattern is negative at a point")
        require_characters(group, self.support)
        require(all(len(use) == 1 + len(orders) for use in uses), "a use does not fit its pattern")
        require(all(use[0] >= 0 for use in uses), "a use has a negative weight")
        limits.spend(len(uses) * len(orders) // 2)
        numbers: dict[int, set[int]] = {order: set() for order in orders}
        for order, column in zip(orders, list(zip(*uses))[1:]):
            numbers[order].update(column)
        for order in numbers:
            for number in numbers[order]:
                require(1 <= abs(number) <= len(self.support), "a use names no character")
                own = character_order(group, self.support[abs(number) - 1])
                fits = order % own == 0 and (number > 0 or order % 2 == 0)
                require(fits, "a character takes values outside its pattern's factor")
        return pattern

    def _on_roots(self, group: Group, pattern: Series) -> Iterator[tuple[Character, Cyclotomic]]:
        longest = max(map(character_steps, self.support), default=0)
        for weight, *numbers in self.uses:
            for term, value in pattern.terms.items():
                limits.spend(2 + 2 * len(term) * longest)
                powers = [(self.support[abs(numbers[j]) - 1], e) for j, e in term]
                sign = -1 if sum(e for j, e in term if numbers[j] < 0) % 2 else 1
                character = group.character((i, k * e) for g, e in powers for i, k in g)
                factor = fmpq(sign * weight, self.denominator)
                yield character, value if factor == 1 else value * factor

    def on_signs(self, group: Group, masks: Masks) -> tuple[dict[int, int], int]:
        """The sum of the uses if `is_on_signs`: a numerator for each mask, and the denominator."""
        pattern, keys = self._checked(group), masks.of(self.support)
        # Negative numbers count from the end, and set the lowest bit.
        signed = [0, *keys, *(key | 1 for key in reversed(keys))]
        weights, *numbers = zip(*self.uses) if self.uses else [()] * (1 + len(self.orders))
        columns = [list(map(signed.__getitem__, column)) for column in numbers]
        common = limits.common_multiple(value.rational().q for value in pattern.terms.values())
        size = pattern.bits() + max(weights, default=0).bit_length() + len(masks) // 4
        totals: dict[int, int] = {}
        for term, value in pattern.terms.items():
            limits.spend(limits.steps(1 + len(weights) * (2 + len(term)) // 8, size))
            factor, products = int(value.rational() * common), [0] * len(weights)
            for place, (j, _) in enumerate(term):
                products = list(map(xor, products, columns[j])) if place else columns[j]
            for key, amount in zip(products, map(factor.__mul__, weights)):
                totals[key] = totals.get(key, 0) + amount
        for key in [key for key in totals if key & 1]:
            totals[key ^ 1] = totals.get(key ^ 1, 0) - totals.pop(key)
        return totals, common * self.denominator
