"""The rules that leave no goal: an identity with nonnegative terms, and a function of sums."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce

from .algebraic import evaluate
from .answers import Json, afford, must
from .cyclotomic import ZERO, Number, rational, real_number, stands
from .goals import Goal
from .matrices import block_series
from .remainders import check_dominated, check_pointwise
from .series import (
    LINE,
    MOST_POINTS,
    Character,
    Group,
    Series,
    add,
    collect,
    constant,
    scale,
    subtract,
)


def check_values(goal: Goal, f: Series, check: Json, relation: str) -> None:
    given = [(h.series, h.sign) for h in map(goal.hypothesis, check.get("given", []))]
    check_pointwise(goal.group, f, goal.group.support(check["generators"]), relation, given)


def weighted_rows(summand: Json, key: str, length: int) -> Iterator[tuple[Number, list[int]]]:
    for row in summand[key]:
        entries = list(map(int, row.split()))
        must(len(entries) == 1 + length, "a row of a summand has the wrong length")
        must(entries[0] >= 0, "a row of a summand has a negative weight")
        yield rational(Fraction(entries[0], int(summand.get("denominator", 1)))), entries[1:]


def uses(group: Group, summand: Json) -> Iterator[tuple[Character, Number]]:
    """The terms of a summand of the kind `values`."""
    orders = summand["orders"]
    must(all(orders), "a pattern has the order 0")
    small = Group(orders)
    pattern = small.real_series(summand["pattern"])
    check_pointwise(small, pattern, [small.character([(j, 1)]) for j in range(len(orders))])
    support = group.support(summand["support"])
    for weight, places in weighted_rows(summand, "uses", len(orders)):
        must(all(1 <= abs(a) <= len(support) for a in places), "a use names no character")
        chosen = [support[abs(a) - 1] for a in places]
        for a, g, d in zip(places, chosen, orders):
            must(d % group.order_of(g) == 0, "a character's order does not divide the pattern's")
            must(a > 0 or d % 2 == 0, "a character of an odd order is negated")
        for g, c in pattern.items():
            image = group.character((i, k * e) for j, k in g for i, e in chosen[j])
            is_negated = sum(k for j, k in g if places[j] < 0) % 2
            yield image, -(weight * c) if is_negated else weight * c


def summand_series(goal: Goal, summand: Json) -> Series:
    if summand["kind"] == "values":
        return collect(uses(goal.group, summand))
    if summand["kind"] == "local":
        f = goal.group.real_series(summand["terms"])
        check_values(goal, f, summand["check"], ">=")
        return f
    factors = list(map(goal.inequality, summand["factors"]))
    rows = list(weighted_rows(summand, "terms", len(factors)))
    must(all(e >= 0 for _, exponents in rows for e in exponents), "a product has a negative power")
    lines = Group([LINE] * len(factors))
    outer = collect((lines.character(enumerate(exponents)), c) for c, exponents in rows)
    return goal.group.compose(outer, factors)


def identity(goal: Goal, step: Json) -> list[Goal]:
    group, remainder = goal.group, step.get("remainder", {})
    parts: list[Series] = []
    union: set[Character] = set()
    if positive := step.get("positive"):
        weight = real_number(positive["weight"])
        must(weight > ZERO, "the positive term's weight is not positive")
        parts.append(scale(weight, group.product(map(goal.positive, positive.get("times", [])))))
    for block in step.get("blocks", []):
        union.update(support := group.support(block["support"]))
        if remainder.get("rule") == "dominated" and not block.get("times"):
            must(not any(map(group.has_line, support)), "a dominated remainder's block has a line")
        factors = map(goal.inequality, block.get("times", []))
        parts.append(reduce(group.times, factors, block_series(group, support, block)))
    for multiplier in step.get("multipliers", []):
        equation = goal.hypothesis(multiplier["constraint"], ["="])
        parts.append(group.times(group.real_series(multiplier["terms"]), equation.series))
    for summand in step.get("summands", []):
        parts.append(summand_series(goal, summand))
        union.update(group.support(summand.get("support", [])))
    rest = subtract(goal.gap, add(*parts))
    relation = ">=" if positive else goal.relation
    if "generators" in remainder:
        check_values(goal, rest, remainder, relation)
        return []
    must(relation == ">=", "a strict goal has no positive term")
    if remainder:
        check_dominated(group, rest, union)
    else:
        must(not rest, "the identity does not hold")
    return []


def values_of_sums(inner: Sequence[Series]) -> set[tuple[Fraction, ...]]:
    def coefficients(g: Character) -> tuple[Fraction, ...]:
        return tuple(f.get(g, ZERO).fraction() for f in inner)

    values = {coefficients(())}
    for column in map(coefficients, {g for f in inner for g in f if g}):
        afford(2 * len(values), MOST_POINTS, "values of sums")
        values = {tuple(map(op, v, column)) for v in values for op in (operator.add, operator.sub)}
    return values


def sums(goal: Goal, step: Json) -> list[Goal]:
    group = goal.group
    inner = list(map(group.real_series, step["sums"]))
    must(all(group.order_of(g) <= 2 for f in inner for g in f), "a sum has a term of order above 2")

    def written(terms: Json, f: Series) -> Series:
        outer = Group([LINE] * len(inner)).real_series(terms)
        must(group.compose(outer, inner) == f, "a series is not that function of the sums")
        return outer

    gap = subtract(written(step["outer"], goal.target), constant(goal.bound))
    given = [
        (written(terms, goal.hypothesis(j).series), goal.hypothesis(j).sign)
        for j, terms in step.get("given", [])
    ]
    for values in values_of_sums(inner):
        point = list(map(rational, values))
        if all(stands(evaluate(f, point).sign(), sign) for f, sign in given):
            must(stands(evaluate(gap, point).sign(), goal.relation), "a value is too low")
    return []
