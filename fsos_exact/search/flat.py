"""A tree as the one identity of version 1, where it is no more than that."""

from __future__ import annotations

from dataclasses import replace
from typing import Protocol

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.certificate import Proof, Tree
from ..trusted.format.version1 import can_state, dense_table_proof
from ..trusted.goal import Goal
from ..trusted.language.domains import Kind
from ..trusted.opening import Opening, Relaxation
from ..trusted.rules import (
    Arc,
    Contradiction,
    Cosine,
    Enumeration,
    Identity,
    Integrality,
    Pointwise,
    Weakening,
)
from ..trusted.statement import Coloring, Formula, Function, Statement, Table
from .boxes import on_circles


class Opened(Protocol):
    statement: Statement

    def opening(self, relaxation: Relaxation) -> Opening: ...


def as_version_1(opened: Opened, tree: Tree) -> Proof | None:
    """A proof that shows at least as much as the tree does, or None."""
    statement, relaxation = opened.statement, tree.relaxation
    problem, step, bound, strict = statement.problem, tree.step, tree.bound, tree.strict
    if tree.sides or relaxation.cover != 1 or not can_state(statement):
        return None
    if isinstance(step, Enumeration):
        return (
            dense_table_proof(problem, bound) if isinstance(problem, Table) and not strict else None
        )
    variables = problem.variables if isinstance(problem, Function) else ()
    intervals = {i for i, v in enumerate(variables) if v.domain.kind is Kind.INTERVAL}
    lines = set() if relaxation.circles else intervals
    costless = isinstance(problem, Coloring | Formula) and relaxation.width is None
    while not isinstance(step, Identity):
        if isinstance(step, Weakening) or (isinstance(step, Integrality) and not problem.pointwise):
            bound, strict = step.bound, step.strict
        elif isinstance(step, Contradiction) and costless:
            bound, strict = Cyclotomic.of(0), True
        elif isinstance(step, Cosine) and _own_ends(opened.opening(relaxation).goal, step):
            lines = lines - {axis for axis, _, _ in step.intervals}
        else:
            return None
        if len(step.children) != 1:
            return None
        (step,) = step.children
    if lines and lines == intervals:
        domains = {axis: variables[axis].domain for axis in intervals}
        if (converted := on_circles(step, opened.opening(relaxation).goal.group, domains)) is None:
            return None
        step, lines = converted, set()
    given = isinstance(step.remainder, Pointwise) and step.remainder.given
    if step.summands or given or (step.positive.times if step.positive else strict):
        return None
    if any(axis in lines for block in step.blocks for c in block.support for axis, _ in c):
        return None
    bound += step.positive.weight if step.positive else 0
    numbers = _constraint_numbers(statement, relaxation)
    if any(len(b.times) > 1 or any(k % 2 == 0 for k in b.times) for b in step.blocks):
        return None
    used = [*(k for b in step.blocks for k in b.times), *(m.constraint for m in step.multipliers)]
    if any(k >= len(numbers) for k in used):
        return None
    proof = Proof(
        bound,
        tuple(
            replace(b, times=(), constraint=numbers[b.times[0]] if b.times else None)
            for b in step.blocks
        ),
        tuple(replace(m, constraint=numbers[m.constraint]) for m in step.multipliers),
        step.remainder,
        relaxation.width,
        relaxation.colors,
    )
    if not problem.pointwise and bound.conductor == 1 and not isinstance(tree.step, Contradiction):
        # Version 1 rounds up by the weights' step, which may be finer than the target's own.
        flat, whole = (
            problem.proved_bound(*b, relaxation)
            for b in ((bound, False), (tree.bound, tree.strict))
        )
        if flat is not None and (whole is None or (flat - whole).sign() < 0):
            return None
    return proof


def is_one_identity(tree: Tree) -> bool:
    """Whether the main goal is only restated, and then closed by an identity or by its values."""
    restating = Weakening | Integrality | Cosine | Arc | Contradiction
    return all(isinstance(step, restating | Identity | Enumeration) for step in tree.step.steps())


def _own_ends(goal: Goal, step: Cosine) -> bool:
    """Whether each interval is given by the ends of its domain, which come first and in pairs."""
    return all(high == low + 1 < len(goal.hypotheses) for _, low, high in step.intervals)


def _constraint_numbers(statement: Statement, relaxation: Relaxation) -> list[int]:
    """The clause or edge that each hypothesis comes from."""
    problem = statement.problem
    if isinstance(problem, Formula):
        return [number for number in problem.constraints(relaxation) for _ in range(2)]
    return list(range(len(problem.edges))) if isinstance(problem, Coloring) else []
