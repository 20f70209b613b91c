"""A proof on intervals in the user's own variables.

Write u = exp(i a) and t = cos a, so that x = low + (high - low) (1 + t)/2. A square |g|^2 does
not change when g's exponents are shifted to be centred on 0, which may make them half-integers.
The claim does not change under a -> -a, so |g|^2 may be replaced by its mean under that map. The
mean is |even part of g|^2 + |odd part of g|^2, and with Chebyshev's four kinds of polynomials

    cos(n a) = T_n(t),                      sin(n a) = sin(a) U_(n-1)(t),
    cos((n + 1/2) a) = cos(a/2) V_n(t),     sin((n + 1/2) a) = sin(a/2) W_n(t),

where cos(a/2)^2 = (x - low)/(high - low), sin(a/2)^2 = (high - x)/(high - low), and sin(a)^2 is
four times their product.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..trusted.algebra.group import Character
from ..trusted.language.domains import Domain, Kind
from .flat import Identity
from .squares import Leaf, Square, Terms, reading_order, tidied
from .values import as_cyclotomic

# A variable's index, with False for the factor x - low and True for high - x.
Sides: TypeAlias = tuple[tuple[int, bool], ...]
_Polynomial: TypeAlias = dict[tuple[int, ...], Cyclotomic]


@dataclass(frozen=True)
class BoxSquare:
    """weight * the product of the sides * |sum of the terms|^2.

    In `terms`, an interval's exponent is a power of its variable, and any other's is one of u.
    """

    weight: Cyclotomic
    sides: Sides
    terms: Terms


def intervals_of(identity: Identity) -> dict[int, Domain]:
    domains = (variable.domain for variable in identity.variables)
    return {index: domain for index, domain in enumerate(domains) if domain.kind is Kind.INTERVAL}


def has_real_roots(identity: Identity) -> bool:
    """Whether the variables of the box form are all real, and so its squares are plain ones."""
    return all(
        v.domain.kind is Kind.INTERVAL or v.domain.order in (1, 2) for v in identity.variables
    )


def box_form(identity: Identity) -> tuple[Cyclotomic, list[BoxSquare]]:
    return on_intervals(identity, intervals_of(identity), has_real_roots(identity))


def on_intervals(
    leaf: Leaf, intervals: dict[int, Domain], real: bool
) -> tuple[Cyclotomic, list[BoxSquare]]:
    """The constant and the squares, which no hypothesis may multiply. Proportional ones merge."""
    group, (constant, squares) = leaf.group, leaf.compact()
    merged: dict[tuple[Sides, tuple[tuple[Character, Cyclotomic], ...]], Cyclotomic] = {}
    for square in squares:
        dense = {tuple(group.exponents(c)): as_cyclotomic(value) for c, value in square.terms}
        for weight, sides, polynomial in _averaged(square, dense, intervals):
            for part in _real_parts(polynomial) if real else [polynomial]:
                terms = [(group.from_exponents(e), value) for e, value in part.items() if value]
                terms.sort(key=lambda term: reading_order(group, term[0]))
                if terms:
                    lead, inverse = terms[0][1], terms[0][1].inverse()
                    key = sides, tuple((character, value * inverse) for character, value in terms)
                    merged[key] = merged.get(key, ZERO) + weight * lead * lead.conjugate()
    constant += merged.pop(((), (((), ONE),)), ZERO)
    tidy = ((sides, tidied(weight, list(terms))) for (sides, terms), weight in merged.items())
    boxed = [BoxSquare(as_cyclotomic(each.weight), sides, each.terms) for sides, each in tidy]
    return constant, sorted(boxed, key=lambda each: (len(each.sides), each.sides))


def _real_parts(polynomial: _Polynomial) -> list[_Polynomial]:
    return [{e: v.real for e, v in polynomial.items()}, {e: v.imag for e, v in polynomial.items()}]


def _averaged(
    square: Square, polynomial: _Polynomial, intervals: dict[int, Domain]
) -> list[tuple[Cyclotomic, Sides, _Polynomial]]:
    parts: list[tuple[Cyclotomic, Sides, _Polynomial]]
    parts = [(as_cyclotomic(square.weight), (), polynomial)]
    for index, domain in intervals.items():
        parts = [
            (weight * scale, sides + more, part)
            for weight, sides, whole in parts
            for scale, more, part in _even_and_odd(whole, index, domain)
        ]
    return parts


def _even_and_odd(
    polynomial: _Polynomial, index: int, domain: Domain
) -> Iterator[tuple[Cyclotomic, Sides, _Polynomial]]:
    powers = [exponents[index] for exponents in polynomial]
    twice_centre, width = min(powers) + max(powers), domain.high - domain.low
    below, above = (index, False), (index, True)
    kinds: list[tuple[Cyclotomic, Sides]] = [(ONE, ())]
    if width and twice_centre % 2:
        kinds = [(1 / width, (below,)), (1 / width, (above,))]
    elif width:
        kinds.append((4 / (width * width), (below, above)))
    for sine, (scale, sides) in enumerate(kinds):
        part: _Polynomial = {}
        for exponents, value in polynomial.items():
            # On an interval of one point nothing depends on u, so u = 1 will do.
            doubled = 2 * exponents[index] - twice_centre if width else 0
            signed = -value if sine and doubled < 0 else value
            for power, factor in _chebyshev(domain, abs(doubled), bool(sine)):
                key = (*exponents[:index], power, *exponents[index + 1 :])
                part[key] = part[key] + signed * factor if key in part else signed * factor
        if part := {exponents: value for exponents, value in part.items() if value}:
            yield scale, sides, part


@lru_cache(maxsize=4096)
def _chebyshev(domain: Domain, doubled: int, sine: bool) -> list[tuple[int, Cyclotomic]]:
    """The polynomial in x that goes with the cosine or sine of doubled/2 times the angle."""
    if doubled < 2:
        return [] if sine and not doubled else [(0, ONE)]
    slope = 2 / (domain.high - domain.low)
    shift = -1 - slope * domain.low
    # All four kinds follow p(n + 1) = 2 t p(n) - p(n - 1). These are p(-1) and p(0).
    if doubled % 2:
        before, current = [-ONE if sine else ONE], [ONE]
    else:
        before, current = ([-ONE], []) if sine else ([shift, slope], [ONE])
    for _ in range(doubled // 2):
        following = [-value for value in before] + [ZERO] * (len(current) + 1 - len(before))
        for power, value in enumerate(current):
            following[power] += 2 * shift * value
            following[power + 1] += 2 * slope * value
        before, current = current, following
    return [(power, value) for power, value in enumerate(current) if value]
