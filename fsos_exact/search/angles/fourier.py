"""One identity on circles and lines: squares times products of hypotheses, of rising degree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from ...sdp.ansatz import Ansatz, Summand
from ...trusted.algebra.group import LINE, Character, Group
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Sign
from ..points.region import axes_of

# Products of more hypotheses than this, or more products, are not tried.
LONGEST_PRODUCT = 3
MOST_PRODUCTS = 48
MOST_CHARACTERS = 60


def _degrees(series: Series, circles: Sequence[int]) -> list[int]:
    """The degree in each circle, and last that in all the lines together."""
    rows = [dict(character) for character in series.terms] or [{}]
    lines = max(sum(k for a, k in row.items() if series.group.orders[a] == LINE) for row in rows)
    return [*(max(abs(row.get(axis, 0)) for row in rows) for axis in circles), lines]


def _characters(
    group: Group, ranges: dict[int, range], lines: Sequence[int], degree: int
) -> list[Character]:
    monomials: list[tuple[int, ...]] = [()]
    for _ in lines:
        monomials = [(*m, k) for m in monomials for k in range(degree - sum(m) + 1)]
    return [
        group.character([*zip(ranges, powers), *zip(lines, monomial)])
        for powers in product(*ranges.values())
        for monomial in monomials
    ]


def ansatzes(goal: Goal) -> Iterator[Ansatz]:
    """Ever larger ones, from the target's own degree."""
    group = goal.group
    given = {k: h for k, h in enumerate(goal.hypotheses) if not h.series.is_constant()}
    axes = sorted(axes_of([goal.target, *(h.series for h in given.values())]))
    if any(group.orders[axis] > 0 for axis in axes):
        return
    lines = [axis for axis in axes if group.orders[axis] == LINE]
    circles = [axis for axis in axes if axis not in lines]
    degrees = {k: _degrees(h.series, circles) for k, h in given.items()}
    signed = [k for k, h in given.items() if h.sign in (Sign.NONNEGATIVE, Sign.POSITIVE)]
    # 1 - re(u) > 0 is a square, and adds nothing but its strictness.
    firsts = [k for k in signed if all(given[j].series != given[k].series for j in signed if j < k)]
    useful = [k for k in firsts if not _is_dominated(given[k].series)]
    products = [p for n in range(LONGEST_PRODUCT + 1) for p in combinations(useful, n)]
    strict = [k for k in signed if given[k].sign is Sign.POSITIVE]
    own = _degrees(goal.target, circles)
    for extra in range(LONGEST_PRODUCT + 1):
        top = [
            *(max(d + extra, 1) for d in own[:-1]),
            max(own[-1] + own[-1] % 2, 2) + extra // 2 * 2,
        ]

        def room(times: Sequence[int], top: list[int] = top) -> list[int]:
            return [d - sum(degrees[k][j] for k in times) for j, d in enumerate(top)]

        summands, multipliers = [], {}
        for times in [p for p in products if min(room(p)) >= 0][:MOST_PRODUCTS]:
            *left, degree = room(times)
            ranges = {axis: range(d + 1) for axis, d in zip(circles, left)}
            summands.append(Summand(_characters(group, ranges, lines, degree // 2), times))
        if len(summands[0].basis) > MOST_CHARACTERS:
            return
        for index in (k for k, h in given.items() if h.sign is Sign.ZERO and min(room([k])) >= 0):
            *left, degree = room([index])
            ranges = {axis: range(-d, d + 1) for axis, d in zip(circles, left)}
            multipliers[index] = _characters(group, ranges, lines, degree)
        positive = (p for n in range(LONGEST_PRODUCT + 1) for p in combinations(strict, n))
        yield Ansatz(
            summands, multipliers, [p for p in positive if min(room(p)) >= 0][: 4 * MOST_PRODUCTS]
        )


def _is_dominated(series: Series) -> bool:
    constant = series[()]
    others = [value for character, value in series.terms.items() if character]
    if len(others) != 2 or not all(map(series.group.is_unit, series.terms)):
        return False
    return constant.sign() > 0 and constant * constant == others[0] * others[1] * 4
