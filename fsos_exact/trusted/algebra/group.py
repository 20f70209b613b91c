"""Products of cyclic groups, circles and real lines, and their characters.

A character is a monomial in the unit complex numbers u_0, u_1, ... of the factors. It is stored
sparsely, as (index, exponent) pairs with rising indices and nonzero exponents. On Z_N an
exponent lies between 1 and N - 1; on a circle it is any integer. Python's integers never overflow.

A real line is a third kind of factor. Its generator is its own conjugate and has no inverse, so
its exponents are positive, and a "character" that involves one is just a monomial.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

Character: TypeAlias = tuple[tuple[int, int], ...]

TRIVIAL: Character = ()
CIRCLE = 0
LINE = -1


def character_steps(character: Character) -> int:
    """The steps that handling a character counts for."""
    return sum(1 + exponent.bit_length() // 128 for _, exponent in character)


@dataclass(frozen=True)
class Group:
    """One factor for each entry of `orders`: Z_N for N >= 1, a CIRCLE or a LINE."""

    orders: tuple[int, ...]

    @cached_property
    def is_boolean(self) -> bool:
        return all(order == 2 for order in self.orders)

    @cached_property
    def is_finite(self) -> bool:
        return all(order > 0 for order in self.orders)

    def is_unit(self, character: Character) -> bool:
        """Whether the character involves no line, and so has modulus 1."""
        return all(self.orders[index] != LINE for index, _ in character)

    def character(self, pairs: Iterable[tuple[int, int]]) -> Character:
        """The product of u_index^exponent over the pairs."""
        exponents: dict[int, int] = {}
        for index, exponent in pairs:
            exponent += exponents.get(index, 0)
            order = self.orders[index]
            exponents[index] = exponent % order if order > 0 else exponent
        return tuple(sorted([pair for pair in exponents.items() if pair[1]]))

    def from_exponents(self, exponents: Iterable[int]) -> Character:
        """The character with one exponent for each factor."""
        return self.character(enumerate(int(exponent) for exponent in exponents))

    def exponents(self, character: Character) -> list[int]:
        """One exponent for each factor, the least in absolute value (N/2 on a tie)."""
        dense = [0] * len(self.orders)
        for index, exponent in character:
            order = self.orders[index]
            dense[index] = exponent - order if 0 < order < 2 * exponent else exponent
        return dense

    def contains(self, character: Character) -> bool:
        """Whether this is a character of the group, in its one reduced form."""
        orders = self.orders
        in_range = all(0 <= i < len(orders) and (e > 0 or orders[i] != LINE) for i, e in character)
        return in_range and self.character(character) == character

    def multiply(self, first: Character, second: Character) -> Character:
        if not (first and second):
            return first or second
        if first[-1][0] < second[0][0]:
            return first + second
        if self.is_boolean:
            return tuple(sorted(set(first).symmetric_difference(second)))
        return self.character(first + second)

    def power(self, character: Character, power: int) -> Character:
        return self.character([(index, exponent * power) for index, exponent in character])

    def conjugate(self, character: Character) -> Character:
        if self.is_boolean:
            return character
        orders = self.orders
        return tuple([(i, e if orders[i] == LINE else orders[i] - e) for i, e in character])

    # For characters of modulus 1 the two are the same.
    inverse = conjugate

    def quotients(self, support: Sequence[Character]) -> Iterator[list[Character]]:
        """For each a, the characters conj(support[a]) * support[b] with b > a."""
        if self.is_boolean:
            sets = [frozenset(character) for character in support]
            for row, first in enumerate(sets):
                yield [tuple(sorted(first ^ second)) for second in sets[row + 1 :]]
        elif len(self.orders) == 1 and (order := self.orders[0]) > 0:
            exponents = [character[0][1] if character else 0 for character in support]
            for row, start in enumerate(exponents):
                steps = [(end - start) % order for end in exponents[row + 1 :]]
                yield [((0, step),) if step else TRIVIAL for step in steps]
        else:
            for row, character in enumerate(support):
                conjugate = self.conjugate(character)
                yield [self.multiply(conjugate, second) for second in support[row + 1 :]]
