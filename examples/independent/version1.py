"""Version 1: a proof is one identity, and a point is cyclotomic."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce

from .answers import Json, Rejected, must
from .cyclotomic import ONE, ZERO, Number, number, rational, real_number, total, turn, zeta
from .expressions import Scope, right_side
from .form import INTEGER, NUMBER, is_real_number
from .matrices import block_series, check_dual
from .optima import Bounds, Coloring, Cut, Formula, coordinates, cost, status_of_claim, whole
from .remainders import check_dominated, check_pointwise
from .series import (
    CIRCLE,
    Character,
    Group,
    Series,
    add,
    constant,
    is_constant,
    subtract,
    table_series,
)


def no_constraint(j: int) -> Series:
    raise Rejected(f"constraint {j} gives no such function")


def proved_bound(
    proof: Json,
    group: Group,
    target: Series,
    vanishing: Callable[[int], Series] = no_constraint,
    inequality: Callable[[int], Series] = no_constraint,
) -> Number:
    """Check that target >= bound wherever the constraints that the proof names hold."""
    bound = real_number(proof["bound"])
    parts = [constant(bound)]
    union: set[Character] = set()
    for block in proof["blocks"]:
        support = group.support(block["support"])
        union.update(support)
        f = block_series(group, support, block)
        if "constraint" in block:
            f = group.times(f, inequality(block["constraint"]))
        parts.append(f)
    for multiplier in proof.get("multipliers", []):
        f = group.real_series(multiplier["terms"])
        parts.append(group.times(f, vanishing(multiplier["constraint"])))
    remainder = subtract(target, add(*parts))
    match proof.get("remainder"):
        case {"rule": "dominated"}:
            check_dominated(group, remainder, union)
        case {"generators": generators}:
            check_pointwise(group, remainder, group.support(generators))
        case _:
            must(not remainder, "the identity does not hold")
    return bound


def stated_value(point: Json, value: Number) -> Number:
    must(number(point["value"]) == value, "the point does not have the stated value")
    return number(point["value"])


def chebyshev(k: int, x: Number) -> Number:
    low, high = ONE, x  # T_j and T_(j + 1), where j is the digits of k read so far.
    for digit in f"{k:b}":
        middle = rational(2) * low * high - x
        if digit == "1":
            low, high = middle, rational(2) * high * high - ONE
        else:
            low, high = rational(2) * low * low - ONE, middle
    return low


def powers_at(variable: Json, order: int, coordinate: Json) -> Callable[[int], Number]:
    """What to put for u^k at a coordinate, as a function of k."""
    if order != CIRCLE:
        position = whole(coordinate, order)
        return lambda k: zeta(order, position * k)
    if variable["domain"] == "interval":
        must(is_real_number(coordinate), "a coordinate on an interval is not a real number")
        x, low, high = number(coordinate), number(variable["low"]), number(variable["high"])
        must(low <= x <= high, "a coordinate is outside its interval")
        cosine = ONE if low == high else (x + x - low - high) * (high - low).inverse()
        return lambda k: chebyshev(abs(k), cosine)
    must(not INTEGER(coordinate), "a coordinate on a circle is an integer")
    u = number(coordinate) if NUMBER(coordinate) else turn(Fraction(coordinate["turn"]))
    must(u * u.conj() == ONE, "a coordinate on a circle does not have modulus 1")
    return lambda k: u**k if k > 0 else u.conj() ** -k


def value_at(scope: Scope, target: Series, point: Json) -> Number:
    places = zip(scope.variables, scope.group.orders, coordinates(point, len(scope.variables)))
    powers = [cache(powers_at(*place)) for place in places]
    return total(reduce(operator.mul, (powers[j](k) for j, k in g), c) for g, c in target.items())


def function_bounds(document: Json) -> Bounds:
    """For a function or a table."""
    problem, claim = document["problem"], document.get("claim")
    if problem["kind"] == "function":
        scope = Scope(problem["variables"])
        target = scope.expand(problem["expression"])
        right = scope.expand(claim["right"]) if claim else {}
    else:
        axes = enumerate(problem["orders"])
        scope = Scope([{"name": f"z{j}", "domain": "roots", "order": n} for j, n in axes])
        target = table_series(scope.group, list(map(number, problem["values"])))
        right = constant(right_side(claim)) if claim else {}
    at_most = claim and claim["relation"] in ("<=", "<")
    target = subtract(right, target) if at_most else subtract(target, right)
    must(scope.group.is_real(target), "the target is not real")
    lower = upper = None
    if proof := document.get("proof"):
        lower = proved_bound(proof, scope.group, target)
    if point := document.get("point"):
        upper = stated_value(point, value_at(scope, target, point))
    if dual := document.get("dual"):
        check_dual(dual, scope.group, target, strict=claim["relation"] in (">", "<"))
    return Bounds(lower, upper)


def cut_bounds(document: Json) -> Bounds:
    cut, point, proof = Cut(document["problem"]), document.get("point"), document.get("proof")
    lower = point and stated_value(point, cut.value(point))
    return Bounds(lower, cut.upper(proof and proved_bound(proof, *cut.target())))


def coloring_bounds(document: Json) -> Bounds:
    graph, point = Coloring(document["problem"]), document.get("point")
    lower, upper = min(graph.size, 1), point and stated_value(point, graph.value(point))
    if proof := document.get("proof"):
        group = graph.group(proof["colors"])

        def vanishing(j: int) -> Series:
            must(j < len(graph.edges), f"there is no edge {j}")
            return group.equal(*graph.edges[j])

        must(proved_bound(proof, group, {}, vanishing) > ZERO, "the bound is not positive")
        lower = proof["colors"] + 1
    return Bounds(rational(lower), upper)


def formula_bounds(document: Json) -> Bounds:
    problem, point, proof = document["problem"], document.get("point"), document.get("proof")
    upper = point and stated_value(point, cost(problem, point))
    if not proof:
        return Bounds(ZERO, upper)
    formula = Formula(problem, proof.get("width"))
    target = formula.target()
    bound = proved_bound(proof, formula.group, target, formula.vanishing, formula.inequality)
    must("width" in proof or bound > ZERO, "the bound is not positive")
    named = {part.get("constraint") for part in proof["blocks"] + proof.get("multipliers", [])}
    is_contradiction = is_constant(target) and target.get((), ZERO) < bound
    return formula.bounds(named, None if is_contradiction else bound, ">=", upper)


BOUNDS = {
    "function": function_bounds,
    "table": function_bounds,
    "formula": formula_bounds,
    "cut": cut_bounds,
    "coloring": coloring_bounds,
}


def check(document: Json) -> Bounds:
    kind, claim = document["problem"]["kind"], document.get("claim")
    has_target = kind in ("function", "table")
    if proof := document.get("proof"):
        must(("colors" in proof) == (kind == "coloring"), "colors goes with a colouring")
        must("width" not in proof or kind == "formula", "width goes only with a formula")
    if "dual" in document:
        must(claim and has_target, "a dual needs a claim about a function or table")
    bounds = BOUNDS[kind](document)
    status: str | None
    if "dual" in document:
        status = "support-too-small"
    elif not claim:
        status = "bounded" if proof or not has_target else None
    elif has_target:
        status = status_of_claim(">=" if "=" in claim["relation"] else ">", ZERO, bounds)
    else:
        status = status_of_claim(claim["relation"], right_side(claim), bounds)
    must(status == document["status"], f"the evidence shows {status or 'no status'}")
    return bounds
