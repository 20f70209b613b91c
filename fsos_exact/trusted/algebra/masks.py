"""Characters of order 2 as integers, so that their product is the exclusive or.

Each axis has a bit of its own. Below those bits lie some that only scatter the integers, because
Python hashes 2^i and 2^(i + 61) alike. The lowest bit is left free for a sign.
"""

from __future__ import annotations

from collections.abc import Iterable

from .. import limits
from .group import Character, Group

_SCATTERED = 30


class Masks(dict[int, int]):
    """The mask of each axis met so far."""

    def __init__(self) -> None:
        self.axes: list[int] = []

    def __missing__(self, axis: int) -> int:
        place = len(self.axes)
        limits.spend(1 + place // 128)
        self.axes.append(axis)
        self[axis] = (1 << _SCATTERED + place) | pow(5, place + 99, 2**_SCATTERED - 35) & ~1
        return self[axis]

    def of(self, characters: Iterable[Character]) -> list[int]:
        masks = []
        for character in characters:
            mask = 0
            for axis, _ in character:
                mask ^= self[axis]
            masks.append(mask)
            if mask >> 512:
                limits.spend(len(character) * self.steps)
        return masks

    @property
    def steps(self) -> int:
        """The steps that one operation on masks counts for."""
        return 1 + len(self.axes) // 512

    def last_axis(self, mask: int) -> int:
        return self.axes[mask.bit_length() - 1 - _SCATTERED]

    def character(self, group: Group, mask: int) -> Character:
        pairs = []
        while mask:
            limits.spend(self.steps)
            axis = self.last_axis(mask)
            pairs.append((axis, group.orders[axis] // 2))
            mask ^= self[axis]
        return tuple(sorted(pairs))
