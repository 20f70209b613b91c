"""A tree about an expression or table as one sum of weight * factor * |root|^2, in SymPy.

A case puts its indicator into the factor, and a denominator its inverse. A step whose children
are about other points, or prove a weaker bound, has no such form. Its own gap is then the factor.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import sympy
from sympy import Expr

from ..trusted import rules
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import LINE
from ..trusted.algebra.series import Series
from ..trusted.certificate import Tree
from ..trusted.goal import Goal
from ..trusted.language.domains import Domain, Kind, Variable
from ..trusted.language.indicators import is_one
from ..trusted.statement import Statement
from ..trusted.step import Step
from .boxes import on_intervals
from .listing import WRITTEN_TERMS
from .numbers import combination, number
from .squares import Leaf
from .values import as_cyclotomic, variables_of

_ONE = sympy.Integer(1)


class Summand(NamedTuple):
    """weight * factor * |root|^2. One that is not a `square` is a multiple of an equation."""

    weight: Expr
    factor: Expr
    root: Expr = _ONE
    real: bool = True
    square: bool = True


def generator(variable: Variable, symbols: Mapping[str, Any], scale: int = 1) -> Expr:
    """The generator of a variable's factor. For an interval it is the variable itself."""
    x, domain = symbols.get(variable.name, sympy.Symbol(variable.name)), variable.domain
    if domain.is_angle:
        return sympy.exp(sympy.I * x / scale)
    if domain.kind is Kind.RESIDUES:
        return sympy.exp(2 * sympy.pi * sympy.I * x / domain.order)
    if domain.kind is Kind.SET:
        roots = (number(Cyclotomic.zeta(domain.order, k)) for k in range(domain.order))
        pieces = ((root, sympy.Eq(x, number(m))) for root, m in zip(roots, domain.members))
        return sympy.Piecewise(*pieces)
    return 1 - 2 * x if domain.kind is Kind.BITS else x


def tree_summands(
    statement: Statement, tree: Tree, symbols: Mapping[str, Any]
) -> Iterator[Summand]:
    """They add up to the larger side minus the smaller or, without a claim, to the gap."""
    opening = statement.open(replace(tree.relaxation, circles=False))
    variables = variables_of(statement.problem)
    scales = opening.scales or [1] * len(variables)
    bases = [generator(variable, symbols, scale) for variable, scale in zip(variables, scales)]
    goal = replace(opening.goal, bound=tree.bound, strict=tree.strict)
    for name in goal.names:
        bases.append(_named(name.operand, name.root, bases))
    if statement.claim is not None and tree.bound:
        yield Summand(number(tree.bound), _ONE)
    if tree.relaxation.circles:
        intervals = {i: v.domain for i, v in enumerate(variables) if v.domain.kind is Kind.INTERVAL}
        circles = replace(statement.open(tree.relaxation).goal, bound=tree.bound)
        yield from _on_intervals(goal, circles, tree.step, intervals, bases)
        return
    pending = [(goal, tree.step, bases, _ONE)]
    while pending:
        goal, step, bases, factor = pending.pop()
        children = (
            []
            if isinstance(step, rules.Enumeration | rules.Identity)
            else list(zip(step.subgoals(goal), step.children))
        )
        found: list[Summand] = []
        factors = _factors(goal, step, bases)
        if isinstance(step, rules.Identity):
            found = list(_of_identity(goal, step, bases))
        elif isinstance(step, rules.Cosine):
            intervals = {a: Domain.interval(*ends) for a, ends in step.ends(goal).items()}
            found = list(_on_intervals(goal, *children[0], intervals, bases))
        elif factors is None:
            found = [Summand(_ONE, _expression(goal.gap, bases))]
        elif isinstance(step, rules.Weakening) and step.bound != goal.bound:
            found = [Summand(number(step.bound - goal.bound), _ONE)]
        elif isinstance(step, rules.Naming):
            bases = [*bases, _named(Series.of(goal.group, step.terms), step.root, bases)]
        yield from (summand._replace(factor=factor * summand.factor) for summand in found)
        kept = [
            (*child, bases, factor * own) for child, own in zip(children, factors or ()) if own != 0
        ]
        pending += reversed(kept)


def _factors(goal: Goal, step: Step, bases: list[Expr]) -> list[Expr] | None:
    """What each child's sum is multiplied by, if those products add up to the step's gap."""
    match step:
        case rules.Weakening() | rules.Arc():
            return [_ONE]
        case rules.Lemma() | rules.Naming():
            return [sympy.Integer(0), _ONE]
        case rules.Denominator():
            return [1 / _expression(goal.positive(step.hypothesis), bases)]
        case rules.Cases():
            order = len(step.children)
            turns = (Cyclotomic.zeta(order, -k) for k in range(order))
            return [_expression(is_one(goal.group, step.character, turn), bases) for turn in turns]
        case rules.Split():
            series = Series.of(goal.group, step.terms)
            g = _expression(series, bases)
            g = g if _has_real_terms(series) else sympy.re(g, evaluate=False)
            cases = (g > 0, g < 0, sympy.Eq(g, 0)) if step.strict else (g >= 0, g < 0)
            return [sympy.Piecewise((1, case), (0, True)) for case in cases]
    return None


def _expression(series: Series, bases: list[Expr]) -> Expr:
    return combination(series.group, series.terms.items(), bases)


def _named(operand: Series, root: bool, bases: list[Expr]) -> Expr:
    return _expression(operand, bases) ** (sympy.Rational(1, 2) if root else -1)


def _has_real_terms(series: Series) -> bool:
    real = (series.group.orders[axis] in (LINE, 2) for c in series.terms for axis, _ in c)
    return all(real) and all(value.is_real() for value in series.terms.values())


def _of_identity(goal: Goal, step: rules.Identity, bases: list[Expr]) -> Iterator[Summand]:
    leaf, group = Leaf(goal, step), goal.group
    pointwise = isinstance(step.remainder, rules.Pointwise)
    WRITTEN_TERMS.enforce(0 if pointwise else leaf.size)
    constant, squares = leaf.compact(indicators=False)
    yield from [Summand(number(constant), _ONE)] if constant else []
    for each in squares:
        root = Series.of(group, ((c, as_cyclotomic(value)) for c, value in each.terms))
        factors = (_expression(goal.hypotheses[index].series, bases) for index in each.times)
        yield Summand(
            number(each.weight),
            sympy.Mul(*factors),
            _expression(root, bases),
            _has_real_terms(root),
        )
    checked = [s.series(goal) for s in step.summands if not isinstance(s, rules.Products)]
    for series in checked + ([leaf.remainder] if pointwise else []):
        yield Summand(_ONE, _expression(series, bases))
    for multiplier in step.multipliers:
        equation = _expression(goal.hypotheses[multiplier.constraint].series, bases)
        yield Summand(_ONE, combination(group, multiplier.terms, bases) * equation, square=False)


def _on_intervals(
    goal: Goal, circles: Goal, step: Step, intervals: dict[int, Domain], bases: list[Expr]
) -> Iterator[Summand]:
    """`step` proves `circles`, which is the goal with these intervals as circles."""
    plain = isinstance(step, rules.Identity) and not (step.multipliers or step.summands)
    if (
        isinstance(step, rules.Identity)
        and plain
        and not isinstance(step.remainder, rules.Pointwise)
    ):
        leaf = Leaf(circles, step)
        WRITTEN_TERMS.enforce(leaf.size)
        if not any(part.times for part in (*step.blocks, *filter(None, [step.positive]))):
            real = all(order in (LINE, 1, 2) for order in goal.group.orders)
            constant, boxed = on_intervals(leaf, intervals, real)
            yield from [Summand(number(constant), _ONE)] if constant else []
            for box in boxed:
                ends = ((bases[i], intervals[i], upper) for i, upper in box.sides)
                sides = (number(d.high) - x if upper else x - number(d.low) for x, d, upper in ends)
                root = combination(circles.group, box.terms, bases)
                yield Summand(number(box.weight), sympy.Mul(*sides), root, real)
            return
    yield Summand(_ONE, _expression(goal.gap, bases))
