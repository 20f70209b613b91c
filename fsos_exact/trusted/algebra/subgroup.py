"""The characters that a few independent ones generate, without listing them.

Euclid's algorithm on one axis after another brings the generators into echelon form. Each row
keeps the powers of the generators that make it, so reducing a character to 1 gives its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd, prod
from typing import TypeAlias

from .. import limits
from ..errors import Rejection, require
from .group import TRIVIAL, Character, Group, character_steps
from .series import Series

# A character, and the powers of the generators whose product it is.
_Row: TypeAlias = tuple[Character, Character]


def character_order(group: Group, character: Character) -> int:
    orders = [group.orders[index] for index, _ in character]
    require(min(orders, default=1) > 0, "a character has infinite order")
    return limits.common_multiple(n // gcd(n, k) for n, (_, k) in zip(orders, character))


class Subgroup:
    """`factors` has one cyclic factor for each generator, of its order."""

    def __init__(self, group: Group, generators: Sequence[Character]) -> None:
        limits.GENERATORS.enforce(len(generators))
        self.group = group
        self.factors = Group(tuple(character_order(group, g) for g in generators))
        self.size = prod(self.factors.orders)
        self._pivots: dict[int, tuple[int, _Row]] = {}
        rows = [(g, self.factors.character([(j, 1)])) for j, g in enumerate(generators)]
        for axis in sorted({axis for generator in generators for axis, _ in generator}):
            lead, pivot = group.orders[axis], (TRIVIAL, TRIVIAL)
            limits.spend(len(rows))
            for index, row in enumerate(rows):
                own = row[0][0][1] if row[0] and row[0][0][0] == axis else 0
                while own:
                    pivot, row = row, self._less(pivot, row, lead // own)
                    lead, own = own, lead % own
                rows[index] = row
            self._pivots[axis] = lead, pivot
        members = prod(group.orders[axis] // lead for axis, (lead, _) in self._pivots.items())
        require(members == self.size, "the generators are not independent")

    def _less(self, row: _Row, other: _Row, times: int) -> _Row:
        limits.spend(4 + sum(map(character_steps, (*row, *other))))
        group, factors = self.group, self.factors
        return (
            group.multiply(row[0], group.power(other[0], -times)),
            factors.multiply(row[1], factors.power(other[1], -times)),
        )

    def powers(self, character: Character) -> Character | None:
        """The powers of the generators whose product is the character, if there are any."""
        row = character, TRIVIAL
        while row[0]:
            axis, exponent = row[0][0]
            if axis not in self._pivots or exponent % self._pivots[axis][0]:
                return None
            lead, pivot = self._pivots[axis]
            row = self._less(row, pivot, exponent // lead)
        return self.factors.inverse(row[1])

    def restricted(self, series: Series) -> Series:
        """The F for which the series is F(generators)."""
        terms = {}
        for character, value in series.terms.items():
            if (powers := self.powers(character)) is None:
                raise Rejection("a term lies outside the subgroup")
            terms[powers] = value
        return Series(self.factors, terms)
