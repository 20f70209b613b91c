"""Bases of cosines and sines, for functions that u -> conj(u) leaves unchanged.

A function of an interval variable is one. Averaging a sum of squares over that symmetry splits it
into blocks, by whether each variable enters as cos(a t/2) or sin(a t/2) and by the parity of a.
The four kinds are squares times 1, 1 - x^2, 1 + x and 1 - x. Shifting the exponents of a block by a
half changes no square, and makes them whole again.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product

from ...sdp.ansatz import Basis
from ...trusted.algebra.cyclotomic import ONE
from ...trusted.algebra.group import Character, Group
from ...trusted.algebra.series import Series

_SIGNS = (ONE, -ONE)


def split_blocks(
    vectors: Iterable[Character], mirrored: frozenset[int]
) -> dict[tuple[frozenset[int], frozenset[int]], list[Character]]:
    """The vectors of each block, by its axes of odd exponent and its axes with a sine."""
    blocks: dict[tuple[frozenset[int], frozenset[int]], list[Character]] = {}
    for vector in vectors:
        axes = [axis for axis, _ in vector if axis in mirrored]
        odd = frozenset(axis for axis, a in vector if axis in mirrored and a % 2)
        for picks in product((False, True), repeat=len(axes)):
            sines = frozenset(axis for axis, pick in zip(axes, picks) if pick)
            blocks.setdefault((odd, sines), []).append(vector)
    return blocks


def mirrored_bases(
    group: Group, vectors: Iterable[Character], mirrored: frozenset[int]
) -> list[Basis]:
    """On the mirrored axes an exponent a >= 0 stands for cos(a t/2) and sin(a t/2)."""
    if not mirrored:
        return [list(vectors)]
    return [
        [_function(group, vector, mirrored, sines) for vector in members]
        for (_, sines), members in split_blocks(vectors, mirrored).items()
    ]


def _function(
    group: Group, vector: Character, mirrored: frozenset[int], sines: frozenset[int]
) -> Series:
    choices = [
        [((axis, (a + 1) // 2), 0), ((axis, -(a // 2)), axis in sines)]
        if axis in mirrored
        else [((axis, a), 0)]
        for axis, a in vector
    ]
    terms = {
        group.character(pair for pair, _ in picks): _SIGNS[sum(flips for _, flips in picks) % 2]
        for picks in product(*choices)
    }
    return Series(group, terms)
