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

    def series(self, goal: Goal) -> Series:
        """The sum of the uses, after proving that each is nonnegative."""
        group, orders, uses = goal.group, self.orders, self.uses
        require(min((self.denominator, *orders)) > 0, "an order or a denominator is not positive")
        pattern = real_series(Group(orders), self.pattern, "a pattern")
        require(not signs(pattern)[0], "a pattern is negative at a point")
        require_characters(group, self.support)
        require(all(len(use) == 1 + len(orders) for use in uses), "a use does not fit its pattern")
        require(all(use[0] >= 0 for use in uses), "a use has a negative weight")
        limits.spend(len(uses) * len(orders) // 2)
        for column, order in enumerate(orders, 1):
            for number in {use[column] for use in uses}:
                require(1 <= abs(number) <= len(self.support), "a use names no character")
                own = character_order(group, self.support[abs(number) - 1])
                fits = order % own == 0 and (number > 0 or order % 2 == 0)
                require(fits, "a character takes values outside its pattern's factor")
        on_signs = set(orders) == {2} and pattern.conductor == 1
        terms = self._on_signs(group, pattern) if on_signs else self._on_roots(group, pattern)
        return Series.of(group, terms)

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

    def _on_signs(self, group: Group, pattern: Series) -> Iterator[tuple[Character, fmpq]]:
        """The same, with sets of variables as bits. The lowest bit is the sign."""
        axes = sorted({axis for character in self.support for axis, _ in character})
        bits = {axis: 2 << place for place, axis in enumerate(axes)}
        limits.spend(len(self.support) * (2 + len(axes) // 256))
        masks = [0, *(sum(bits[axis] for axis, _ in character) for character in self.support)]
        weights = [use[0] for use in self.uses]
        columns = [
            [masks[abs(use[j])] | (use[j] < 0) for use in self.uses]
            for j in range(1, 1 + len(self.orders))
        ]
        common = limits.common_multiple(value.rational().q for value in pattern.terms.values())
        size = pattern.bits() + max(weights, default=0).bit_length() + len(axes) // 2
        totals: dict[int, int] = {}
        for term, value in pattern.terms.items():
            limits.spend(limits.steps(1 + len(weights) * (4 + len(term)) // 8, size))
            factor, keys = int(value.rational() * common), [0] * len(weights)
            for j, _ in term:
                keys = list(map(xor, keys, columns[j]))
            for key, weight in zip(keys, weights):
                totals[key >> 1] = totals.get(key >> 1, 0) + factor * (
                    -weight if key & 1 else weight
                )
        for key, total in totals.items():
            pairs = []
            while key and total:
                axis = axes[(key & -key).bit_length() - 1]
                pairs.append((axis, group.orders[axis] // 2))
                key &= key - 1
            limits.spend(len(pairs))
            yield tuple(pairs), fmpq(total, common * self.denominator)
