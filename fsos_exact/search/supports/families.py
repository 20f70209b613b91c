"""Supports by degree and by the structure of the terms, for where no grid is small enough."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from ...trusted.algebra.group import CIRCLE, Character, Group


def ball(
    options: Sequence[Sequence[tuple[int, int]]], radius: int, most: int
) -> list[Character] | None:
    """The vectors whose costs sum to at most the radius, or None if there are over `most`.

    `options` lists, for each axis, its nonzero exponents with their positive costs.
    """
    vectors: list[tuple[Character, int]] = [((), 0)]
    for axis, choices in enumerate(options):
        roomy = [(vector, spent) for vector, spent in vectors if spent < radius]
        for exponent, cost in choices:
            vectors += [((*v, (axis, exponent)), s + cost) for v, s in roomy if s + cost <= radius]
            if len(vectors) > most:
                return None
    return [vector for vector, _ in sorted(vectors, key=lambda pair: pair[1])]


def exponents_up_to(order: int, reach: int) -> list[tuple[int, int]]:
    """The reduced nonzero exponents of one factor up to this absolute value, with that value."""
    reach = min(reach, order // 2) if order != CIRCLE else reach
    signed = ((sign * size, size) for size in range(1, reach + 1) for sign in (1, -1))
    return list({(e % order if order else e): size for e, size in signed}.items())


def degree_support(group: Group, degree: int, most: int) -> list[Character] | None:
    """The characters whose least absolute exponents sum to at most the degree."""
    return ball([exponents_up_to(order, min(degree, most)) for order in group.orders], degree, most)


def box_support(group: Group, terms: Sequence[Character], most: int) -> list[Character] | None:
    """Exponents from 0 to each variable's degree. In one variable this always suffices."""
    sides = [min(d + 1, n or d + 1) for d, n in zip(degrees(group, terms), group.orders)]
    if prod(sides) > most:
        return None
    return [group.from_exponents(vector) for vector in product(*map(range, sides))]


def degrees(group: Group, terms: Sequence[Character]) -> list[int]:
    return [max(map(abs, column)) for column in zip(*map(group.exponents, terms))]


def graded_families(
    group: Group, terms: Sequence[Character], mirrored: frozenset[int], extra: int, most: int
) -> Iterator[list[Character]]:
    """Families whose squares reach `extra` past the function's total degree.

    On mirrored axes exponents are doubled, so that an odd one stands for a multiplier 1 + x or
    1 - x. The families differ in how many such multipliers a block may have, in whether each
    variable keeps to its own degree, and in whether a vector must stay within a term's variables.
    """
    radius = max(sum(map(abs, group.exponents(term))) for term in terms) + extra
    if radius > most:
        return
    cliques = {frozenset(axis for axis, _ in term) for term in terms}
    own = [degree + degree % 2 + extra // 2 * 2 for degree in degrees(group, terms)]
    for reaches in ([min(reach, radius) for reach in own], [radius] * len(own)):
        for whole_only in (True, False):
            options = [
                [(a, a) for a in range(1 + whole_only, reach + 1, 1 + whole_only)]
                if axis in mirrored
                else [(e, 2 * size) for e, size in exponents_up_to(order, reach // 2)]
                for axis, (order, reach) in enumerate(zip(group.orders, reaches))
            ]
            vectors = ball(options, radius, most) or []
            local = [v for v in vectors if any({axis for axis, _ in v} <= c for c in cliques)]
            for family, odd in product((local, vectors), (1, 2, len(own))):
                yield [v for v in family if sum(a % 2 for i, a in v if i in mirrored) <= odd]
