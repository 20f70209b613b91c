"""A claim about the optimum of a formula or graph, as a threshold on what is minimised.

That is the cost, minus the cut, or the number of colours. A point below the threshold decides the
claim one way, and a proof that the threshold is a lower bound decides it the other way.
"""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from ..trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..trusted.certificate import Status
from ..trusted.problems.weights import granularity
from ..trusted.statement import Coloring, Cut, Formula, Statement
from ..trusted.targets import threshold
from .decimals import rational_below


@dataclass(frozen=True)
class Optimum:
    """Values are multiples of `step`, from `evident` on and below `ceiling`.

    `by_proof` and `by_point` are the statuses that the two kinds of evidence give.
    """

    step: fmpq
    evident: fmpq
    ceiling: fmpq
    threshold: fmpq | None = None
    by_proof: Status = Status.BOUNDED
    by_point: Status = Status.BOUNDED

    @staticmethod
    def of(statement: Statement) -> Optimum:
        problem, claim = statement.problem, statement.claim
        weights = [edge[2] for edge in problem.edges] if isinstance(problem, Cut) else []
        if isinstance(problem, Formula):
            weights = [clause.weight for clause in problem.clauses if clause.weight is not None]
        step, evident = granularity(weights), (problem.evident_bound() or ZERO).rational()
        most = problem.size if isinstance(problem, Coloring) else sum(map(abs, weights), fmpq())
        if claim is None:
            return Optimum(step, evident, most + step)
        from_below = claim.relation.sign == problem.sense
        strictly = claim.relation.strict == from_below
        least = _next_multiple(threshold(claim) * problem.sense, step, strictly)
        statuses = (Status.PROVED, Status.REFUTED)[:: 1 if from_below else -1]
        return Optimum(step, evident, most + step, least, *statuses)


def _next_multiple(value: Cyclotomic, step: fmpq, strictly: bool) -> fmpq:
    """The least multiple of the step that is at least the value, or strictly above it."""
    ratio = value / step
    multiple = rational_below(ratio.root_sum(), 10 + ratio.bits() // 3).floor()
    while (ratio - multiple).sign() >= (0 if strictly else 1):
        multiple += 1
    return multiple * step
