"""A goal as a region: its closure, with constraints whose gradients do not vanish with them."""

from __future__ import annotations

from flint import fmpq

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import LINE, TRIVIAL, Group
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Sign
from ..decimals import ball_of, rational_of, rounded_down
from .region import Region, square_root


def region_of(goal: Goal, objective: Series, room: fmpq | int = 0) -> Region:
    """With `room`, a strict hypothesis must exceed that share of its least coefficient."""
    inequalities: list[Series] = []
    equations: list[Series] = []
    kinks, replaced = [], set[int]()
    for name in goal.names:
        if name.root and (half := modulus_of(name.operand)) is not None:
            line = Series.of(goal.group, [(((name.axis, 1),), 1)])
            kinks.append((len(inequalities), len(inequalities) + 1))
            inequalities += [line - half, line + half]
            replaced.update(name.stated)
    for index, hypothesis in enumerate(goal.hypotheses):
        series = hypothesis.series
        if index in replaced or series.is_constant() or hypothesis.sign is Sign.NONZERO:
            continue
        if hypothesis.sign is Sign.POSITIVE and room:
            least = min(abs(ball_of(value)).mid() for value in series.terms.values())
            inequalities.append(series - rounded_down(rational_of(least), 1) * room)
        elif hypothesis.sign is not Sign.ZERO:
            inequalities += [] if series in inequalities else [series]
        elif (unit := unit_at_one(series)) is not None:
            inequalities.append(unit.real)
            equations += [] if -unit.imag in equations else [unit.imag]
        elif -series not in equations and series not in equations:
            equations.append(series)
    return Region(
        objective, tuple(inequalities), tuple(equations), tuple(kinks), goal.names, goal.arcs
    )


def unit_at_one(series: Series) -> Series | None:
    """A term u of modulus 1, if the series is re(u) - 1, whose zeros are all double."""
    if len(series.terms) != 3 or series[TRIVIAL] != -1:
        return None
    character = max(series.terms)
    unit = Series(series.group, {character: series[character] * 2})
    is_unit = series.group.is_unit(character) and (unit * unit.conjugate() - 1).terms == {}
    return unit if is_unit and unit.real - 1 == series else None


def modulus_of(operand: Series) -> Series | None:
    """A real series whose square this is. It is found if its coefficients are real or imaginary."""
    orders = operand.group.orders
    if any(orders[axis] > 0 for character in operand.terms for axis, _ in character):
        return None
    lines, group = Group((LINE,) * len(orders)), operand.group
    shift = [
        (axis, -k)
        for axis, k in enumerate(map(min, zip(*map(group.exponents, operand.terms))))
        if k < 0
    ]
    if any(k % 2 for _, k in shift):
        return None
    whole = Series.of(lines, ((group.character([*c, *shift]), v) for c, v in operand.terms.items()))
    for sign in (1, -1):
        if (root := square_root(whole * sign)) is not None:
            back = [(axis, -k // 2) for axis, k in shift]
            terms = ((group.character([*c, *back]), v) for c, v in root.terms.items())
            half = Series.of(group, terms) * Cyclotomic.sqrt(sign)
            return half if half.is_real() else None
    return None
