"""The rules that leave goals. Each checks its conditions and returns them in order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from .angles import Angle, bearing
from .answers import Json, Rejected, afford, must
from .cyclotomic import ONE, ZERO, Number, rational, real_number, stands, zeta
from .expressions import Name
from .goals import INEQUALITIES, Goal, Hypothesis, definition
from .leaves import identity, sums
from .optima import least_integer
from .propagation import propagation
from .series import (
    CIRCLE,
    LINE,
    MOST_POINTS,
    Group,
    Series,
    add,
    collect,
    constant,
    negative,
    scale,
    subtract,
)


def with_new_bound(goal: Goal, step: Json) -> Goal:
    return replace(goal, bound=real_number(step["bound"]), relation=step.get("relation", ">="))


def in_indicators(group: Group, f: Series) -> Series:
    """The same function, where the pair (j, k) now stands for [u_j = zeta(N)^k]."""
    for axis in {j for g in f for j, _ in g}:
        n, terms = group.orders[axis], []
        for g, c in f.items():
            if e := dict(g).get(axis):
                afford(len(terms) + n, MOST_POINTS, "terms")
                g = tuple(pair for pair in g if pair[0] != axis)
                terms += [
                    (tuple(sorted([*g, (axis, k)])), c * (zeta(n, e * k) - ONE))
                    for k in range(1, n)
                ]
            terms.append((g, c))
        f = collect(terms)
    return f


def integrality(goal: Goal, step: Json) -> list[Goal]:
    child, offset, unit = (
        with_new_bound(goal, step),
        real_number(step["offset"]),
        Fraction(step["step"]),
    )
    must(unit > 0, "the step is not positive")
    must(goal.group.is_finite(goal.target), "the target involves a factor that is not finite")
    for c in in_indicators(goal.group, subtract(goal.target, constant(offset))).values():
        must(c.fraction() % unit == 0, "a value of the target is off the lattice")
    multiple = least_integer((child.bound - offset).fraction() / unit, child.relation)
    least = offset + rational(multiple * unit)
    must(stands((least - goal.bound).sign(), goal.relation), "rounding up does not reach the bound")
    return [child]


def weakening(goal: Goal, step: Json) -> list[Goal]:
    child = with_new_bound(goal, step)
    needed = ">=" if child.relation == ">" else goal.relation
    must(stands((child.bound - goal.bound).sign(), needed), "the new bound is too low")
    return [child]


def contradiction(goal: Goal, step: Json) -> list[Goal]:
    return [goal.asking({}, ">")]


def lemma(goal: Goal, step: Json) -> list[Goal]:
    g, relation = goal.group.real_series(step["terms"]), step.get("relation", ">=")
    return [goal.asking(g, relation), goal.assuming(Hypothesis(relation, g))]


def cases(goal: Goal, step: Json) -> list[Goal]:
    group, axis = goal.group, step["axis"]
    (g,) = group.support([step["character"]])
    d = group.order_of(g)
    must((axis, 1) in g and group.orders[axis] == d, "the character cannot be solved for that axis")
    must(step["children"] == d, "a step has the wrong number of children")
    inverse = group.conjugate(g)

    def solve(k: int, f: Series) -> Series:
        # u^e becomes u^e * (zeta(d)^k / g)^e.
        terms = ((h, c, dict(h).get(axis)) for h, c in f.items())
        return collect(
            (group.character(h + group.raised(inverse, e)), c * zeta(d, k * e)) if e else (h, c)
            for h, c, e in terms
        )

    return [goal.mapped(partial(solve, k)) for k in range(d)]


def split(goal: Goal, step: Json) -> list[Goal]:
    g, relation = goal.group.real_series(step["terms"]), step.get("relation", ">=")
    gained = [Hypothesis(relation, g), Hypothesis(">", negative(g))]
    return list(map(goal.assuming, gained if relation == ">=" else [*gained, Hypothesis("=", g)]))


def denominator(goal: Goal, step: Json) -> list[Goal]:
    return [
        goal.asking(goal.group.times(goal.positive(step["hypothesis"]), goal.gap), goal.relation)
    ]


def distinct_lines(goal: Goal, axes: Sequence[int]) -> None:
    must(len(set(axes)) == len(axes), "an axis is repeated")
    must(all(goal.group.has_factor(axis, LINE) for axis in axes), "an axis is not a line")


def fixed(goal: Goal, axes: Iterable[int], value: int) -> Goal:
    """With 0, 1 or -1 for the generator of each axis."""
    return goal.substituted(dict.fromkeys(axes, lambda k: constant(rational(value ** abs(k)))))


def scaling(goal: Goal, step: Json) -> list[Goal]:
    axes, kept = step["axes"], tuple(map(goal.hypothesis, step.get("keep", [])))
    distinct_lines(goal, axes)

    def degree(f: Series) -> int:
        degrees = {sum(k for j, k in g if j in axes) for g in f} or {2}
        must(len(degrees) == 1, "a series is not a form")
        return degrees.pop()

    odd = [degree(h.series) % 2 and h.sign in INEQUALITIES for h in kept]
    signs = (1, -1) if degree(goal.gap) % 2 or any(odd) else (1,)
    cone = replace(goal.asking(goal.gap, goal.relation), hypotheses=kept)
    children = []
    for x in axes:
        others = [goal.group.unit(y) for y in axes if y != x]
        box = [Hypothesis(">=", op(constant(ONE), y)) for y in others for op in (subtract, add)]
        children += [fixed(cone.assuming(*box), [x], sign) for sign in signs]
    if goal.relation == ">" or degree(goal.gap) == 0:
        children.append(fixed(goal, axes, 0))
    return [c for c in children if not any(h.is_false_constant() for h in c.hypotheses)]


def cosine(goal: Goal, step: Json) -> list[Goal]:
    distinct_lines(goal, axes := [axis for axis, _, _ in step["intervals"]])
    group = goal.group.with_factors(dict.fromkeys(axes, CIRCLE))

    def end(axis: int, index: int, side: int) -> Number:
        f, x = goal.inequality(index), ((axis, 1),)
        must(f.keys() - {()} == {x} and f[x].sign() == side, "a hypothesis is not such an end")
        return -f.get((), ZERO) * f[x].inverse()

    images = {
        axis: group.powers(group.cosine(axis, end(axis, low, 1), end(axis, high, -1)))
        for axis, low, high in step["intervals"]
    }
    return [replace(goal, group=group).substituted(images)]


def tangent(goal: Goal, step: Json) -> list[Goal]:
    axis = step["axis"]
    must(goal.group.has_factor(axis, CIRCLE), "the axis is not a circle")
    arcs = tuple(arc for arc in goal.arcs if arc.axis != axis)
    goal = replace(goal.asking(goal.gap, goal.relation), arcs=arcs)
    group = goal.group.with_factors({axis: LINE})
    it = scale(zeta(4), group.unit(axis))
    plus, minus = (group.powers(op(constant(ONE), it)) for op in (add, subtract))

    def cleared(f: Series) -> Series:
        cofactors: dict[int, Series] = defaultdict(dict)
        for g, c in f.items():
            cofactors[dict(g).get(axis, 0)][tuple(pair for pair in g if pair[0] != axis)] = c
        d = max(map(abs, cofactors), default=0)
        return add(*(group.product([plus(d + k), minus(d - k), h]) for k, h in cofactors.items()))

    return [replace(goal, group=group).mapped(cleared), fixed(goal, [axis], -1)]


def name(goal: Goal, step: Json) -> list[Goal]:
    new = Name(len(goal.group.orders), step["of"], goal.group.real_series(step["terms"]))
    group = Group([*goal.group.orders, LINE])
    return [goal.existence(new), replace(goal, group=group).assuming(*definition(group, new))]


def arc(goal: Goal, step: Json) -> list[Goal]:
    must(step["arc"] < len(goal.arcs), "there is no such arc")
    group, given = goal.group, goal.arcs[step["arc"]]
    (a, p), (b, q) = bearing(step["start"]), bearing(step["end"])
    below, above = (given.low.at - a).sign(), (b - given.high.at).sign()
    spare = (Angle.of_pi(2) - (b - a)).sign()
    must(min(below, above, spare) >= 0, "the bearings miss the arc, or are more than a turn apart")
    missed = [given.low.is_open or below > 0, given.high.is_open or above > 0]
    u = group.unit(given.axis)
    chord = group.im(add(scale(p.conj(), u), scale(q, group.conj(u)), constant(q.conj() * p)))
    gained = [Hypothesis(">" if all(missed) and spare else ">=", chord)]
    for end, is_missed in zip((p, q), missed):
        if is_missed and (spare or all(missed)):
            gained.append(Hypothesis(">", subtract(constant(ONE), group.re(scale(end.conj(), u)))))
    return [goal.assuming(*gained)]


def enumeration(goal: Goal, step: Json) -> list[Goal]:
    raise Rejected("an enumeration must be the whole proof about a function or table")


RULES = {
    rule.__name__: rule
    for rule in (
        *(identity, sums, enumeration, integrality, weakening, contradiction, lemma, cases),
        *(split, denominator, scaling, cosine, tangent, name, arc, propagation),
    )
}


def check_tree(goal: Goal, tree: Json) -> None:
    owed = [goal]
    for step in tree:
        children = RULES[step["rule"]](owed.pop(), step)
        must(len(children) == step["children"], "a step has the wrong number of children")
        owed += reversed(children)
