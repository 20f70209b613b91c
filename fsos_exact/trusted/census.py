"""Counting a proof's leaves and distinct characters. No verdict depends on it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from math import prod
from operator import xor

from . import limits
from .algebra.group import TRIVIAL, Character, Group
from .algebra.masks import Masks
from .algebra.subgroup import Subgroup, character_order
from .rules import ByValues, Identity, Local, Pointwise, Propagation, Sums
from .step import Step

# The members of a larger subgroup are counted without being listed.
LISTED = 2**13
# This many masks take about 400 MB. Further ones are counted with their repeats.
KEPT = 2**22


class Census:
    """A product of signs is kept as its mask.

    Characters that lie in two different large subgroups are counted twice.
    """

    def __init__(self) -> None:
        self.leaves = 0
        self._seen: set[int | Character] = set()
        self._subgroups: dict[tuple[Character, ...], Subgroup] = {}
        self._unlisted = self._repeated = 0
        self._masks = Masks()

    def add(self, group: Group, step: Step) -> None:
        """Count a step that its rule has accepted."""
        self.leaves += not step.children
        if isinstance(step, Sums):
            masks = {sum(1 << axis for axis, _ in c) for terms in step.sums for c, _ in terms}
            self._unlisted = max(self._unlisted, 2 ** len(_basis(masks)))
        if isinstance(step, Propagation):
            # Its clauses are functions of all the variables that they name.
            self.leaves += max(sum(text.count(";") > 1 for text in step.derived) - 1, 0)
            orders = Counter(group.orders[axis] for axis in {axis for axis, _ in step.atoms})
            limits.spend(limits.steps(1, sum(map(int.bit_length, orders.elements()))))
            self._unlisted = max(self._unlisted, prod(map(pow, orders, orders.values())))
        if not isinstance(step, Identity):
            return
        for block in step.blocks:
            self._seen.update(self._key(group, character) for character in block.support)
        for part in (*step.summands, step.remainder):
            part = part.check if isinstance(part, Local) else part
            if isinstance(part, ByValues):
                self._add_uses(group, part)
            elif isinstance(part, Pointwise):
                if (subgroup := Subgroup(group, part.generators)).size > LISTED:
                    self._subgroups[part.generators] = subgroup
                else:
                    self._add_generated(group, part.generators)
            elif part is not step.remainder:
                self._seen.add(0)

    def _key(self, group: Group, character: Character) -> int | Character:
        if any(group.orders[axis] != 2 for axis, _ in character):
            return character
        return self._masks.of([character])[0]

    def _character(self, key: int | Character) -> Character:
        if isinstance(key, int):
            return self._masks.character(self._signs, key)
        return key

    @cached_property
    def _signs(self) -> Group:
        return Group((2,) * (1 + max(self._masks, default=0)))

    def _add_generated(self, group: Group, generators: Sequence[Character]) -> None:
        keys = [self._key(group, generator) for generator in generators]
        if len(masks := [key for key in keys if isinstance(key, int)]) == len(keys):
            self._add_spans([[mask] for mask in _basis(masks)], 1)
        else:
            self._seen.update(self._key(group, member) for member in generated(group, generators))

    def _add_spans(self, columns: Sequence[Sequence[int]], count: int) -> None:
        """For each row, all the products of its entries."""
        size = 2 ** len(columns) * (count + 8) * self._masks.steps
        if size + len(self._seen) * self._masks.steps > KEPT:
            self._repeated += 2 ** len(columns) * count
            return
        limits.spend(size // 8)
        members = [[0] * count]
        for column in columns:
            members += [list(map(xor, member, column)) for member in members]
        self._seen.update(*members)

    def _add_uses(self, group: Group, summand: ByValues) -> None:
        keys = [0, *(self._key(group, character) for character in summand.support)]
        masks = [key for key in keys if isinstance(key, int)]
        if len(masks) == len(keys) and set(summand.orders) == {2}:
            columns, signed = [], masks + masks[:0:-1]
            numbers = list(zip(*summand.uses)) or [()] * (1 + len(summand.orders))
            for term in _basis(sum(2 << j for j, _ in c) for c, _ in summand.pattern):
                column = [0] * len(summand.uses)
                for j in (j for j in range(term.bit_length()) if term >> j & 1):
                    column = list(map(xor, column, map(signed.__getitem__, numbers[j])))
                columns.append(column)
            self._add_spans(columns, len(summand.uses))
            return
        for use in summand.uses:
            images = [summand.support[abs(number) - 1] for number in use[1:]]
            terms = (((i, k * e) for j, e in c for i, k in images[j]) for c, _ in summand.pattern)
            self._add_generated(group, list(map(group.character, terms)))

    @property
    def sparsity(self) -> int:
        subgroups = self._subgroups.values()
        limits.spend(len(subgroups) * len(self._seen))
        characters = (self._character(key) for key in self._seen) if subgroups else ()
        inside = sum(any(s.powers(c) is not None for s in subgroups) for c in characters)
        unlisted = sum(subgroup.size for subgroup in subgroups) + self._repeated
        return max(len(self._seen) - inside + unlisted, self._unlisted)


def generated(group: Group, generators: Iterable[Character]) -> list[Character]:
    """Every product of powers of characters of finite order."""
    members = {TRIVIAL: None}
    for generator in generators:
        if generator not in members:
            order = character_order(group, generator)
            limits.spend(len(members) * order * (2 + len(generator)))
            powers = [group.power(generator, k) for k in range(order)]
            members = {group.multiply(m, power): None for m in members for power in powers}
    return list(members)


def _basis(masks: Iterable[int]) -> list[int]:
    basis: list[int] = []
    for mask in masks:
        limits.spend(len(basis) // 4)
        for other in basis:
            mask = min(mask, mask ^ other)
        basis += [mask] if mask else []
    return basis
