"""Counting a proof's leaves and distinct characters. No verdict depends on it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import xor

from . import limits
from .algebra.group import TRIVIAL, Character, Group
from .algebra.subgroup import Subgroup, character_order
from .rules import ByValues, Identity, Local, Pointwise, Sums
from .step import Step

# The members of a larger subgroup are counted without being listed.
LISTED = 2**13


class Census:
    """A product of signs is kept as the integer whose bits are their indices.

    Characters that lie in two different large subgroups are counted twice.
    """

    def __init__(self) -> None:
        self.leaves = 0
        self._seen: set[int | Character] = set()
        self._subgroups: dict[tuple[Character, ...], Subgroup] = {}
        self._unlisted = 0

    def add(self, group: Group, step: Step) -> None:
        """Count a step that its rule has accepted."""
        self.leaves += not step.children
        if isinstance(step, Sums):
            masks = {sum(1 << axis for axis, _ in c) for terms in step.sums for c, _ in terms}
            self._unlisted = max(self._unlisted, 2 ** len(_basis(masks)))
        if not isinstance(step, Identity):
            return
        for block in step.blocks:
            self._seen.update(_key(group, character) for character in block.support)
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

    def _add_generated(self, group: Group, generators: Sequence[Character]) -> None:
        keys = [_key(group, generator) for generator in generators]
        if len(masks := [key for key in keys if isinstance(key, int)]) == len(keys):
            self._add_spans([[mask] for mask in _basis(masks)], 1)
        else:
            self._seen.update(_key(group, member) for member in generated(group, generators))

    def _add_spans(self, columns: Sequence[Sequence[int]], count: int) -> None:
        """For each row, all the products of its entries."""
        limits.spend(2 ** len(columns) * (count + 8) // 8)
        members = [[0] * count]
        for column in columns:
            members += [list(map(xor, member, column)) for member in members]
        self._seen.update(*members)

    def _add_uses(self, group: Group, summand: ByValues) -> None:
        keys = [0, *(_key(group, character) for character in summand.support)]
        masks = [key for key in keys if isinstance(key, int)]
        if len(masks) == len(keys) and set(summand.orders) == {2}:
            columns = []
            for term in _basis(sum(2 << j for j, _ in c) for c, _ in summand.pattern):
                column = [0] * len(summand.uses)
                for j in (j for j in range(term.bit_length()) if term >> j & 1):
                    column = [m ^ masks[abs(use[j])] for m, use in zip(column, summand.uses)]
                columns.append(column)
            self._add_spans(columns, len(summand.uses))
            return
        for _, *numbers in summand.uses:
            images = [summand.support[abs(number) - 1] for number in numbers]
            terms = (((i, k * e) for j, e in c for i, k in images[j]) for c, _ in summand.pattern)
            self._add_generated(group, list(map(group.character, terms)))

    @property
    def sparsity(self) -> int:
        subgroups = self._subgroups.values()
        characters = (_character(key) for key in self._seen) if subgroups else ()
        inside = sum(any(s.powers(c) is not None for s in subgroups) for c in characters)
        return max(len(self._seen) - inside + sum(s.size for s in subgroups), self._unlisted)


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


def _key(group: Group, character: Character) -> int | Character:
    if any(group.orders[axis] != 2 for axis, _ in character):
        return character
    limits.spend(sum(axis // 256 for axis, _ in character))
    return sum(1 << axis for axis, _ in character)


def _character(key: int | Character) -> Character:
    if isinstance(key, int):
        return tuple((axis, 1) for axis, bit in enumerate(reversed(f"{key:b}")) if bit == "1")
    return key


def _basis(masks: Iterable[int]) -> list[int]:
    basis: list[int] = []
    for mask in masks:
        limits.spend(len(basis) // 4)
        for other in basis:
            mask = min(mask, mask ^ other)
        basis += [mask] if mask else []
    return basis
