"""A sum of functions of separate variables is least where each of them is."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.algebra.series import Series
from ...trusted.evaluation import Coordinate
from ...trusted.goal import Goal, Hypothesis, Sign
from ...trusted.rules import Dominated, Identity, Lemma, Local, Pointwise
from ...trusted.step import Step, terms_of
from ..best import Best
from ..task import Task
from .lemmas import chained, product_of, shifted_proof
from .offers import axes_of

# Each part is a goal on the whole group, so the cost grows with the square of their number.
MOST_PARTS = 1000


@dataclass(frozen=True, eq=False)
class Part:
    """Some variables, and the goal of their own terms and hypotheses."""

    axes: set[int]
    goal: Goal


def parts_of(task: Task) -> list[Part]:
    """The parts that hold a term or a hypothesis. There are none if the goal has names."""
    if Part not in task.memo:
        task.memo[Part] = [] if task.goal.names else _separated(task.goal)
    found = task.memo[Part]
    return found if isinstance(found, list) else []


def _separated(goal: Goal) -> list[Part]:
    scopes = [axes_of(hypothesis.series) for hypothesis in goal.hypotheses]
    owners = _components([*scopes, *({axis for axis, _ in c} for c in goal.target.terms)])
    if not 1 < len({id(axes) for axes in owners.values()}) <= MOST_PARTS:
        return []
    terms = defaultdict[int, dict[Character, Cyclotomic]](dict)
    for character, value in goal.target.terms.items():
        if character:
            terms[id(owners[character[0][0]])][character] = value
    idle, parts = _idle(goal), []
    for key, axes in {id(axes): axes for axes in owners.values()}.items():
        hypotheses = tuple(
            h if scope <= axes else idle for h, scope in zip(goal.hypotheses, scopes)
        )
        arcs = tuple(span for span in goal.arcs if span.axis in axes)
        parts.append(
            Part(axes, Goal(Series(goal.group, terms[key]), ZERO, False, hypotheses, arcs))
        )
    return parts


def _idle(goal: Goal) -> Hypothesis:
    """0 >= 0 stands for what is known of the other parts, so that hypotheses keep their numbers."""
    return Hypothesis(Series(goal.group, {}), Sign.NONNEGATIVE)


def _components(scopes: Iterable[set[int]]) -> dict[int, set[int]]:
    """For each variable, the one set of all those that scopes join it to."""
    owners: dict[int, set[int]] = {}
    for scope in filter(None, scopes):
        sets = [owners.setdefault(axis, {axis}) for axis in scope]
        largest = max(sets, key=len)
        for other in sets:
            if other is not largest:
                largest |= other
                owners.update(dict.fromkeys(other, largest))
    return owners


def by_parts(task: Task) -> None:
    parts, results = parts_of(task), list[Best]()
    for index, part in enumerate(parts):
        results.append(found := task.solve(part.goal, _share(parts, index), optimise=True))
        if found.infeasible and found.step is not None:
            task.offer(found.step, ZERO)
        if found.lower is None:
            return
    if points := _joined(parts, results):
        task.best.offer_point(points)
    lower = sum((found.lower or ZERO for found in results), task.goal.target[TRIVIAL])
    if task.best.deciding and (lower - task.goal.bound).sign() < task.goal.strict:
        return
    lemmas: list[tuple[Step, list[Step]]] = []
    whole = Identity()
    for index, (part, found) in enumerate(zip(parts, results)):
        goal = part.goal.assuming(*[_idle(part.goal)] * len(lemmas))
        if (step := shifted_proof(task, goal, found, _share(parts, index))) is None:
            return
        excess = part.goal.target - (found.lower or ZERO)
        if isinstance(step, Identity) and step.positive is None:
            whole = _added(whole, step, part.goal.proving(excess))
        else:
            number = len(task.goal.hypotheses) + len(lemmas)
            whole = replace(whole, blocks=(*whole.blocks, product_of([number])))
            lemmas.append((Lemma(terms_of(excess)), [step]))
    task.offer(chained(lemmas, whole), lower)


def _share(parts: list[Part], index: int) -> float:
    """Most parts are quick, so each may take twice its equal share of what is left."""
    return min(0.9, 2 / (len(parts) - index + 1))


def _joined(parts: list[Part], results: list[Best]) -> list[Coordinate] | None:
    point: list[Coordinate] = []
    for part, found in zip(parts, results):
        if found.point is None:
            return None
        point = point or list(found.point.coordinates)
        for axis in part.axes:
            point[axis] = found.point.coordinates[axis]
    return point


def _added(whole: Identity, step: Identity, goal: Goal) -> Identity:
    """The sum of two identities. A sum of dominated remainders is dominated."""
    summands = (*whole.summands, *step.summands)
    if isinstance(step.remainder, Pointwise):
        summands += (Local(terms_of(step.rest(goal)[0]), step.remainder),)
    remainder = step.remainder if isinstance(step.remainder, Dominated) else whole.remainder
    blocks, multipliers = whole.blocks + step.blocks, whole.multipliers + step.multipliers
    return Identity(blocks, multipliers, summands, None, remainder)
