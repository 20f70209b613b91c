"""Putting functions for real variables, by Horner's scheme in one variable after another."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from operator import add, mul
from typing import Any

from .. import limits
from .cyclotomic import Cyclotomic
from .group import CIRCLE, TRIVIAL, Character, Group
from .polynomials import Ring, is_compact
from .series import Series


def composed(series: Series, group: Group, images: Mapping[int, Series]) -> Series:
    """The series on `group`, with functions on that group put for some of its lines.

    Each other factor that it involves must be the same in both groups.
    """
    parts: dict[Character, dict[Character, Cyclotomic]] = {}
    for character, value in series.terms.items():
        limits.spend(2 + 2 * len(character))
        key = tuple(pair for pair in character if pair[0] in images)
        parts.setdefault(key, {})[tuple(p for p in character if p[0] not in images)] = value
    used = {axis: images[axis] for key in parts for axis, _ in key}
    if not used:
        return Series(group, series.terms)
    degree = max(sum(exponent for _, exponent in key) for key in parts)
    limits.DEGREE.enforce(max(exponent for key in parts for _, exponent in key))
    growth = max(image.bits() + len(image.terms).bit_length() for image in used.values())
    limits.enforce_bits(bits := series.bits() + degree * growth)
    everything = [*parts.values(), *(image.terms for image in used.values())]
    pairs = {pair for terms in everything for character in terms for pair in character}
    axes = {axis for axis, _ in pairs}
    rational = all(value.conductor == 1 for terms in everything for value in terms.values())
    if not rational or not is_compact(pairs) or any(group.orders[a] >= CIRCLE for a in axes):
        sums = {key: Series(group, terms) for key, terms in parts.items()}
        result: Series = _horner(sums, used, mul)
        return result
    ring = Ring(group, axes, 1, bits)
    polynomials = {key: ring.polynomial(terms) for key, terms in parts.items()}
    inner = {axis: ring.polynomial(image.terms) for axis, image in used.items()}
    return Series.of(group, ring.terms(_horner(polynomials, inner, ring.product)))


def _horner(
    sums: dict[Character, Any], images: Mapping[int, Any], times: Callable[[Any, Any], Any]
) -> Any:
    """The sum of value * (its key, a monomial, at the images). The last line goes first."""
    for axis in sorted(images, reverse=True):
        limits.spend(len(sums))
        columns: dict[Character, dict[int, Any]] = {}
        for key, value in sums.items():
            last = bool(key) and key[-1][0] == axis
            columns.setdefault(key[:-1] if last else key, {})[key[-1][1] if last else 0] = value
        powers, sums = [images[axis]], {}
        for key, column in columns.items():
            exponents = sorted({0, *column}, reverse=True)
            total = column[exponents[0]]
            for higher, lower in zip(exponents, exponents[1:]):  # noqa: RUF007
                while len(powers) < higher - lower:
                    powers.append(times(powers[-1], powers[0]))
                total = times(total, powers[higher - lower - 1])
                total = add(total, column[lower]) if lower in column else total
            sums[key] = total
    return sums[TRIVIAL]
