"""Bucket elimination: a sum of local functions is its least value plus local nonnegative ones.

Add up the tables that hold a variable, and pass on their minimum over it. The sum less that
minimum is nonnegative, and the minima telescope to the least value. Only values that meet the
bucket's hypotheses count. Where none does, a number above all of the target's values is passed on.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import lcm

import numpy as np

from ...sdp.clock import Clock
from ...sdp.spectrum import Array
from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic, modulus
from ...trusted.algebra.group import TRIVIAL, Character, Group
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal
from ...trusted.rules import ByValues, Identity, Local, Pointwise
from ...trusted.step import Terms
from .orderings import Scope, elimination_order
from .quotients import axis_steps, quotient_by
from .spectra import admitted
from .transforms import Field

# Each value takes as many integers as the conductor, and so many in all take a few seconds.
MOST_ENTRIES = 2**23
# Irrational values are compared in floats, whose range they must stay within.
MOST_IRRATIONAL_BITS = 900


@dataclass(frozen=True, eq=False)
class Bucket:
    """A table that is nonnegative where the hypotheses `given` hold.

    `choices` has the best value of the scope's first variable, for each value of the others.
    """

    scope: Scope
    excess: Array
    given: tuple[int, ...]
    choices: Array


@dataclass(frozen=True, eq=False)
class Elimination:
    """A goal, some of its hypotheses, and an order for their variables.

    Factor i occurs through u_i^steps[i] only. The tables hold `size` values in all, and `ceiling`
    over the field's denominator is more than twice any value of the target.
    """

    goal: Goal
    given: tuple[int, ...]
    steps: dict[int, int]
    order: list[int]
    size: int
    field: Field
    ceiling: int

    @staticmethod
    def of(goal: Goal, given: tuple[int, ...], most: int) -> Elimination | None:
        """None if the tables would hold more than `most` values in all."""
        group, functions = goal.group, [goal.target, *(goal.hypotheses[i].series for i in given)]
        steps = axis_steps(group, (character for f in functions for character in f.terms))
        orders = {axis: group.orders[axis] // step for axis, step in steps.items()}
        if not orders or min(orders.values()) <= 0:
            return None
        conductor = lcm(goal.target.conductor, *orders.values())
        most = min(most, MOST_ENTRIES // (conductor * (1 + conductor // 128)))
        scopes = {*map(_scope, goal.target.terms), *(_variables(f) for f in functions[1:])}
        if (found := elimination_order(scopes, orders, most)) is None:
            return None
        values = [value.polynomial for value in goal.target.terms.values()]
        denominator = limits.common_multiple(value.denom() for value in values)
        total = sum(abs(int(c)) for v in values for c in (v * denominator).numer().coeffs())
        ceiling = 2 * total + denominator
        # A transform adds up a whole table, and a reduction of roots of unity adds some more.
        largest = ceiling * (2 + len(given)) * found[1] * conductor**2
        if modulus(conductor).degree() > 2 and largest.bit_length() > MOST_IRRATIONAL_BITS:
            return None
        field = Field(conductor, denominator, np.int64 if largest < 2**62 else object)
        return Elimination(goal, given, steps, *found, field, ceiling)

    def buckets(self, clock: Clock) -> tuple[list[Bucket], Cyclotomic]:
        """The buckets in their order, and the least value that the last ones pass on."""
        goal, field = self.goal, self.field
        place = {axis: index for index, axis in enumerate(self.order)}
        terms = defaultdict[int, list[tuple[Character, Cyclotomic]]](list)
        given, tables = defaultdict[int, list[int]](list), defaultdict[int, list[_Table]](list)
        for character, value in goal.target.terms.items():
            if character:
                terms[min(_scope(character), key=place.__getitem__)].append((character, value))
        for index in self.given:
            if variables := _variables(goal.hypotheses[index].series):
                given[min(variables, key=place.__getitem__)].append(index)
        buckets, least = [], goal.target[TRIVIAL]
        for axis in self.order:
            clock.tick()
            hypotheses = [goal.hypotheses[index] for index in given[axis]]
            scopes = [_scope(character) for character, _ in terms[axis]]
            scopes += [_variables(h.series) for h in hypotheses] + [s for s, _ in tables[axis]]
            scope = tuple(sorted({axis}.union(*scopes), key=place.__getitem__))
            orders = self._orders(scope)
            total = field.table(orders, self._local(scope, terms[axis]))
            for own, table in tables.pop(axis, ()):
                total += table.reshape(*(n if a in own else 1 for a, n in zip(scope, orders)), -1)
            allowed = np.ones(orders, bool)
            for h in hypotheses:
                local = Series(Group(orders), dict(self._local(scope, h.series.terms.items())))
                allowed &= admitted(local, h.sign).reshape(orders)
            heights = field.heights(total)
            choices = np.where(allowed, heights, 2 * abs(heights).max() + 1).argmin(axis=0)
            minima = np.take_along_axis(total, choices[None, ..., None], 0)[0]
            minima[~allowed.any(axis=0)] = [self.ceiling] + [0] * (field.degree - 1)
            buckets.append(Bucket(scope, total - minima, tuple(given[axis]), choices))
            if scope[1:]:
                tables[scope[1]].append((scope[1:], minima))
            else:
                least += field.number(tuple(minima.tolist()))
        return buckets, least

    def point(self, buckets: Sequence[Bucket]) -> dict[int, int]:
        """The best choices, from the last variable back."""
        point: dict[int, int] = {}
        for bucket in reversed(buckets):
            point[bucket.scope[0]] = int(bucket.choices[tuple(point[a] for a in bucket.scope[1:])])
        return point

    def proof(self, buckets: Sequence[Bucket], clock: Clock) -> Identity:
        """A proof that the target is at least the least value."""
        alike = defaultdict[tuple[object, ...], list[Bucket]](list)
        summands: list[ByValues | Local] = []
        for bucket in buckets:
            if not bucket.excess.any():
                continue
            if bucket.given and (self.field.heights(bucket.excess) < 0).any():
                summands.append(self._conditional(bucket))
            else:
                alike[(bucket.excess.shape, *bucket.excess.ravel().tolist())].append(bucket)
        for same in alike.values():
            clock.tick()
            numbers = dict.fromkeys(axis for bucket in same for axis in bucket.scope)
            places = {axis: number for number, axis in enumerate(numbers, 1)}
            support = tuple(((axis, self.steps[axis]),) for axis in places)
            uses = tuple((1, *(places[axis] for axis in bucket.scope)) for bucket in same)
            orders, pattern = self._orders(same[0].scope), self.field.terms(same[0].excess)
            summands.append(ByValues(orders, pattern, support, uses))
        return Identity(summands=tuple(summands))

    def _conditional(self, bucket: Bucket) -> Local:
        group, scope = self.goal.group, bucket.scope
        terms = tuple(
            (group.character((scope[j], e * self.steps[scope[j]]) for j, e in character), value)
            for character, value in self.field.terms(bucket.excess)
        )
        characters = {c for c, _ in terms}
        characters.update(c for i in bucket.given for c in self.goal.hypotheses[i].series.terms)
        quotient = quotient_by(group, sorted(characters), self.size)
        generators = quotient.generators if quotient else ()
        return Local(terms, Pointwise(generators, bucket.given))

    def _orders(self, scope: Scope) -> tuple[int, ...]:
        return tuple(self.goal.group.orders[axis] // self.steps[axis] for axis in scope)

    def _local(self, scope: Scope, terms: Iterable[tuple[Character, Cyclotomic]]) -> Terms:
        return tuple(
            (tuple(sorted((scope.index(axis), e // self.steps[axis]) for axis, e in c)), value)
            for c, value in terms
        )


_Table = tuple[Scope, Array]


def _scope(character: Character) -> Scope:
    return tuple([axis for axis, _ in character])


def _variables(series: Series) -> Scope:
    return tuple(sorted({axis for character in series.terms for axis, _ in character}))
