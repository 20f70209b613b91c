"""A bound on one long modulus or root, such as a filter's gain, by way of its square.

With w^2 = R, a claim about A + c w is one about A^2 - c^2 R, and that has no root left. If R is the
square of a real h, the two factors A + c h and A - c h are proved apart, at half the degree.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from flint import arb, ctx

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.series import Series
from ...trusted.evaluation import Angle
from ...trusted.goal import Definition, Goal
from ...trusted.rules import Lemma
from ...trusted.step import Step, terms_of
from ..angles.equations import blanked, continued
from ..best import Best
from ..decimals import ball_of, rational_of, rounded_down
from ..finite.clearing import squared
from ..points.goals import modulus_of
from ..points.offers import offer
from ..points.region import axes_of
from ..task import Task
from .lemmas import Term, identity
from .tower import by_powers

ROUTES = ("constant", "one variable", "spectral factor", "one variable, any degree")
# The root of a bound on the square is rounded to this many digits.
DIGITS = 15


class _Unproved(Exception):
    """A goal without the root is false, or was not settled."""


def settle_modulus(task: Task) -> None:
    goal, name = task.goal, task.goal.names[0]
    parts = by_powers(goal.target, name.axis)
    if len(parts) != 2 or not parts[1].is_constant():
        return
    try:
        if task.best.deciding:
            parts = by_powers(goal.gap, name.axis)
            task.offer(squared(goal, name, parts, partial(_proof, task, name, parts)))
        elif parts[0].is_constant():
            _minimise(task, name, parts[0][()], parts[1][()])
    except _Unproved:
        return


def _solved(task: Task, name: Definition, goal: Goal, optimise: bool = False) -> Best:
    """Run the routes without the root, and pass on the point that they find."""
    rooted = {k for k, h in enumerate(goal.hypotheses) if name.axis in axes_of([h.series])}
    idle = {k for k, h in enumerate(goal.hypotheses) if h.series.is_constant() and not h.is_absurd}
    plain = replace(blanked(goal, rooted | idle), names=())
    found = task.solve(plain, optimise=optimise, only=ROUTES)
    if found.point is not None:
        coordinates = found.point.coordinates[: name.axis]
        offer(task, [x.unit if isinstance(x, Angle) else x for x in coordinates])
    return found


def _proof(task: Task, name: Definition, parts: list[Series], goal: Goal) -> Step:
    """For the goals that squaring leaves."""
    rest, slope = parts
    is_product = goal.gap == rest * rest - slope * slope * name.operand
    if not is_product or (half := modulus_of(name.operand)) is None:
        return _required(_solved(task, name, goal))
    count, steps = len(goal.hypotheses), list[Step]()
    for factor in rest + slope * half, rest - slope * half:
        part, goal = (lemma := Lemma(terms_of(factor), goal.strict)).subgoals(goal)
        steps.append(lemma.then(_required(_solved(task, name, blanked(part, {count})))))
    return continued(steps, identity([Term((count, count + 1))], strict=goal.strict))


def _required(found: Best) -> Step:
    if found.step is None:
        raise _Unproved
    return found.step


def _minimise(task: Task, name: Definition, constant: Cyclotomic, slope: Cyclotomic) -> None:
    """The least of constant + slope * w follows from that of R or -R, or those of h and -h."""
    sign, goal, count = slope.sign(), task.goal, len(task.goal.hypotheses)
    half = modulus_of(name.operand) if sign < 0 else None
    steps, lowers, is_final = list[Step](), list[Cyclotomic](), True
    for series in [name.operand * sign] if half is None else [half, -half]:
        found = _solved(task, name, blanked(goal, {count}).proving(series), optimise=True)
        if found.lower is None:
            return
        lemma = Lemma(terms_of(series - found.lower))
        steps.append(lemma.then(_required(found)))
        goal, is_final = lemma.subgoals(goal)[1], is_final and (found.finished or found.settled)
        lowers.append(found.lower)
    # The terms sum to sign * (R - level^2).
    if half is None:
        level = _root_below(lowers[0], sign)
        if task.best.wanted is not None:
            exact = (task.best.wanted - constant) / slope
            level = exact if exact * exact * sign == lowers[0] else level
        terms = [Term((count,)), Term(weight=lowers[0] - level * level * sign)]
    else:
        level = -lowers[(lowers[0] - lowers[1]).sign() > 0]
        first, second = ([Term((count + k,)), Term(weight=level + lowers[k])] for k in (0, 1))
        terms = [a * b for a in first for b in second]

    def proof(part: Goal) -> Step:
        if part.gap.is_constant():
            return identity([Term(weight=part.gap[()])])
        return identity([term * (slope * slope) for term in terms])

    goal = replace(goal, bound=constant + slope * level, strict=False)
    last = squared(goal, name, by_powers(goal.gap, name.axis), proof)
    if task.offer(continued(steps, last), goal.bound) and is_final:
        task.best.finish()


def _root_below(square: Cyclotomic, sign: int) -> Cyclotomic:
    """A short b >= 0 with sign * b^2 <= square, if there is one."""
    with ctx.workprec(16 * DIGITS):
        root = (ball_of(square, ctx.prec).real * sign).max(arb(0)).mid().sqrt()
        near = rational_of(root) * sign
    return Cyclotomic.of(rounded_down(near - abs(near) / 10 ** (2 * DIGITS), DIGITS) * sign)
