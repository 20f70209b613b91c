"""Running a method for polynomials on a goal. Small finite factors are first taken case by case."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import prod

from ...trusted.goal import Goal
from ...trusted.rules import Cases
from ...trusted.step import Step
from ..task import Task
from .evident import evident
from .factors import factored_target
from .lifting import lifted
from .margins import without_margin
from .proofs import Proof, Sum, Term, Unproved
from .prover import Portfolio, prove, prove_quickly
from .system import Method, System
from .translation import translated

# With more cases than this, signs stay in the polynomials, as variables whose square is 1.
MOST_CASES = 512
# An evident proof on a box is preferred to a Fourier one while it is this short.
SHORT_TERMS, SHORT_BITS = 6, 10


def step_for(goal: Goal, method: Method) -> Step:
    orders = goal.group.orders
    functions = (goal.target, *(hypothesis.series for hypothesis in goal.hypotheses))
    used = {axis for series in functions for character in series.terms for axis, _ in character}
    finite = sorted(axis for axis in used if orders[axis] > 1)
    if finite and prod(orders[axis] for axis in finite) <= MOST_CASES:
        cases = Cases(((finite[0], 1),), finite[0])
        return cases.then(*(step_for(case, method) for case in cases.subgoals(goal)))
    translation = translated(goal)
    return lifted(translation, method(translation.system))


def offer_evident(task: Task) -> None:
    with suppress(Unproved):
        translation = translated(task.goal)
        proof = _evident_product(translation.system)
        if not task.is_root or _is_short(proof):
            task.offer(lifted(translation, proof))


def evident_step(goal: Goal) -> Step:
    return step_for(goal, _evident_product)


def _evident_product(system: System) -> Proof:
    if proof := evident(system) or factored_target(system, _evident_product):
        return proof
    raise Unproved


def _is_short(proof: Proof) -> bool:
    if not isinstance(proof, Sum) or len(proof.parts) > SHORT_TERMS:
        return False
    numbers = [part.weight for part in proof.parts if isinstance(part, Term)]
    for part in proof.parts:
        numbers += part.base.coeffs() if isinstance(part, Term) and part.base else []
    return all(number.height_bits() <= SHORT_BITS for number in numbers)


def offer_with_margin(task: Task) -> None:
    with suppress(Unproved):
        solve = partial(prove_quickly, clock=task.clock)
        task.offer(step_for(task.goal, partial(without_margin, solve=solve)))


def offer_quick(task: Task) -> None:
    with suppress(Unproved):
        task.offer(step_for(task.goal, partial(prove_quickly, clock=task.clock)))


def offer_early(task: Task) -> None:
    with suppress(Unproved):
        task.offer(step_for(task.goal, partial(prove, replace(_portfolio(task), rounds=1))))


def offer_proof(task: Task) -> None:
    with suppress(Unproved):
        task.offer(step_for(task.goal, partial(prove, _portfolio(task))))


def _portfolio(task: Task) -> Portfolio:
    """The methods, with their memory of what has failed on this task."""
    portfolio = task.memo.setdefault(Portfolio, Portfolio(task.clock, task.solver))
    assert isinstance(portfolio, Portfolio)
    return portfolio
