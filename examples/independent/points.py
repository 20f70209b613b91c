"""The value of a function at a point of version 2, and at every point of a finite domain."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import prod

from .algebraic import Value, compare, evaluate, inverse, nonnegative_root, real_value, unit_value
from .angles import Angle, range_of
from .answers import Json, afford, must
from .cyclotomic import Number, number, rational, stands, turn, zeta
from .expressions import Name
from .functions import Function
from .optima import coordinates, whole
from .remainders import generated, values_on
from .series import LINE, MOST_POINTS, Series


def angle_at(coordinate: Json, scale: int) -> Angle:
    match coordinate:
        case {"turn": r}:
            return Angle.of_pi(2 * Fraction(r))
        case {"pi": multiple, "times": times, "unit": unit}:
            must(times % scale == 0, "an angle's times is no multiple of its scale")
            return Angle.of_unit(unit_value(unit)) * times + Angle.of_pi(multiple)
    return angle_at({"pi": 0, "times": 1, "unit": coordinate}, scale)


def generators_at(function: Function, point: Json) -> list[Value]:
    """The value of each variable's generator. The angles must meet their ends and equations."""
    values: list[Value] = []
    angles: dict[int, Angle] = {}
    for j, coordinate in enumerate(coordinates(point, len(function.variables))):
        order = function.group.orders[j]
        if order > 0:
            values.append(zeta(order, whole(coordinate, order)))
        elif order == LINE:
            values.append(real_value(coordinate))
        elif j in function.scales:
            angles[j] = t = angle_at(coordinate, function.scales[j])
            ends = range_of(function.variables[j]).items()
            must(all(end.admits(t, side) for side, end in ends), "an angle is outside its arc")
            values.append((t * Fraction(1, function.scales[j])).exp())
        elif isinstance(coordinate, dict) and "turn" in coordinate:
            values.append(turn(Fraction(coordinate["turn"])))
        else:
            values.append(unit_value(coordinate))
    for multiples, phase in function.equations:
        excess = sum((angles[j] * m for j, m in multiples.items()), phase)
        must(not excess.sign(), "the point fails an equation between angles")
    return values


def meets_constraints(
    function: Function, values: list[Value], at: Callable[[Series], Value]
) -> bool:
    """Go through the conditions in order, and append each name's value to `values`."""
    for condition in function.conditions:
        value = at(condition.series)
        if not isinstance(condition, Name):
            if not stands(value.sign(), condition.sign):
                return False
        elif condition.of == "root":
            must(value.sign() >= 0, "a root is undefined at a point")
            values.append(nonnegative_root(value))
        else:
            must(value.sign(), "an inverse is undefined at a point")
            values.append(inverse(value))
    return True


def outcome_at(function: Function, point: Json, *, has_claim: bool) -> tuple[Value, int | None]:
    """The value that a point must state, and the number of the first relation that fails there."""
    values = generators_at(function, point)
    at = partial(evaluate, values=values)
    must(meets_constraints(function, values, at), "the point fails a constraint")
    for link, (f, relation) in enumerate(function.links if has_claim else []):
        if not stands((value := at(f)).sign(), relation):
            return value, link
    return at(function.goal.target), None


def stated_bound(point: Json, value: Value, side: int) -> Number:
    """What a point reports: at least its value if `side` is 1, and at most it if `side` is -1."""
    stated = point["value"] if "value" in point else point["estimate"]
    excess = side * compare(real_value(stated), value)
    must(excess == 0 if "value" in point else excess >= 0, "the point states a wrong value")
    if isinstance(stated, dict) and "root" in stated:
        return rational(stated["high" if side > 0 else "low"])
    return number(stated)


def enumerate_points(function: Function, bound: Number, relation: str) -> bool:
    """Check the rule `enumeration`, and say whether any point meets the constraints."""
    group = function.group
    orders = group.orders[: len(function.variables)]
    must(all(order > 0 for order in orders), "an enumeration needs finite variables")
    afford(prod(orders), MOST_POINTS, "points")
    axes = generated(group, [group.character([(j, 1)]) for j in range(len(orders))])
    used = [condition.series for condition in function.conditions] + [f for f, _ in function.links]
    tables = {id(f): values_on(*axes, f) for f in used if group.is_finite(f)}

    def value_at(position: int, values: list[Value], f: Series) -> Value:
        return tables[id(f)][position] if id(f) in tables else evaluate(f, values)

    feasible = False
    roots = ([zeta(n, k) for k in range(n)] for n in orders)
    for position, point in enumerate(itertools.product(*roots)):
        values: list[Value] = list(point)
        at = partial(value_at, position, values)
        if meets_constraints(function, values, at):
            feasible = True
            must(stands(compare(at(function.goal.target), bound), relation), "a value is too low")
            must(all(stands(at(f).sign(), r) for f, r in function.links[1:]), "the chain fails")
    return feasible
