"""A Fourier identity on a box as real squares times the box's ends, for an outline.

The report finds those squares by Chebyshev's polynomials. Here they become the parts of a sum.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from ..report.boxes import on_intervals
from ..report.squares import Leaf
from ..report.values import as_cyclotomic
from ..trusted import rules
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.series import Series
from ..trusted.certificate import Certificate
from ..trusted.format.version1 import as_tree
from ..trusted.goal import Goal
from ..trusted.language.domains import Domain, Kind
from ..trusted.opening import Relaxation
from ..trusted.statement import Function
from ..trusted.step import Step
from .coverage import Uncovered
from .outline import Fact, Outline, Outliner, Part, Sum

# A leaf with more terms than this is not multiplied out.
LARGEST_LEAF = 600


def on_lines(certificate: Certificate) -> Certificate:
    """A proof about a plain box, with a step `cosine` where its intervals were circles at once."""
    statement, problem = certificate.statement, certificate.statement.problem
    assert isinstance(problem, Function) and certificate.proof is not None
    tree, domains = as_tree(statement, certificate.proof), [v.domain for v in problem.variables]
    if (
        not tree.relaxation.circles
        or any(d.kind is not Kind.INTERVAL or d.low == d.high for d in domains)
        or statement.open(tree.relaxation).goal.hypotheses
    ):
        return certificate
    cosine = rules.Cosine(tuple((axis, 2 * axis, 2 * axis + 1) for axis in range(len(domains))))
    step, *sides = map(cosine.then, (tree.step, *tree.sides))
    proof = replace(tree, step=step, sides=tuple(sides), relaxation=Relaxation())
    return replace(certificate, proof=proof)


class BoxOutliner(Outliner):
    """Also covers a step `cosine` above one identity that uses no hypothesis."""

    def rule(self, step: Step, goal: Goal, facts: Sequence[Fact]) -> Outline:
        if not isinstance(step, rules.Cosine):
            return super().rule(step, goal, facts)
        (identity,), (inner,) = step.children, step.subgoals(goal)
        if not isinstance(identity, rules.Identity) or not _is_bare(identity):
            raise Uncovered("a step 'cosine' above more than a sum of squares")
        if (leaf := Leaf(inner, identity)).size > LARGEST_LEAF:
            raise Uncovered("a step 'cosine' above a long identity")
        intervals = {axis: Domain.interval(*ends) for axis, ends in step.ends(goal).items()}
        ends = {axis: (facts[low], facts[high]) for axis, low, high in step.intervals}
        constant, squares = on_intervals(leaf, intervals, real=True)
        parts = []
        for square in squares:
            weight, factors = _rational(square.weight), []
            for axis, is_high in square.sides:
                factors.append(end := ends[axis][is_high])
                weight /= abs(_rational(end.series[((axis, 1),)]))
            base = Series.of(goal.group, ((c, as_cyclotomic(v)) for c, v in square.terms))
            if base.is_constant():
                parts.append(Part(weight * _rational(base[()]) ** 2, None, tuple(factors)))
            else:
                parts.append(Part(weight, base, tuple(factors)))
        if any(part.base is not None and part.base.conductor > 1 for part in parts):
            raise Uncovered("an irrational number in a step 'cosine'")
        return Sum(tuple(parts), (), Part(_rational(constant)) if constant else None)


def _is_bare(identity: rules.Identity) -> bool:
    cited = (*identity.blocks, *filter(None, [identity.positive]))
    by_values = isinstance(identity.remainder, rules.Pointwise)
    return not (
        identity.multipliers or identity.summands or by_values or any(p.times for p in cited)
    )


def _rational(value: Cyclotomic) -> fmpq:
    if (value := value.simplified()).conductor > 1:
        raise Uncovered("an irrational number in a step 'cosine'")
    return value.rational()
