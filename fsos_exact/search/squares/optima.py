"""Formulas and graphs: a point from one side, and a sum of squares from the other.

Everything here minimises: the cost, minus the cut, or the number of colours. A claim about the
optimum is a threshold. A point below the threshold decides it one way, and a proof that the
threshold is a lower bound decides it the other way.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.certificate import Point, Proof, Status
from ...trusted.statement import Coloring, Cut, Formula
from ...trusted.targets import threshold
from ..decimals import rational_below
from .ledger import Ledger
from .relaxation import granularity


class Optimum:
    """The best point and proof so far, and what they make of the statement."""

    def __init__(self, ledger: Ledger, problem: Formula | Cut | Coloring) -> None:
        self.ledger, self.sign = ledger, -1 if isinstance(problem, Cut) else 1
        weights = list(_weights(problem))
        self.grain = granularity(weights)
        self.floor = sum((-weight for weight in weights if weight > 0 > self.sign), fmpq())
        self.ceiling = sum(map(abs, weights), fmpq()) + self.grain
        if isinstance(problem, Coloring):
            self.floor, self.ceiling = fmpq(min(problem.size, 1)), fmpq(problem.size + 1)
        self.point: Point | None = None
        self.value: fmpq | None = None
        self.proof: Proof | None = None
        self.threshold: fmpq | None = None
        self.by_point = self.by_proof = Status.BOUNDED
        if (claim := ledger.statement.claim) is not None:
            from_below = claim.relation.sign == self.sign
            self.by_proof, self.by_point = Status.PROVED, Status.REFUTED
            if not from_below:
                self.by_proof, self.by_point = self.by_point, self.by_proof
            strictly = claim.relation.strict == from_below
            self.threshold = _next_multiple(threshold(claim) * self.sign, self.grain, strictly)
        if self.threshold is None or self.floor >= self.threshold:
            ledger.submit(self.by_proof)

    @property
    def wanted(self) -> fmpq:
        """The lower bound that would end the search."""
        if self.threshold is not None:
            return self.threshold
        return self.ceiling if self.value is None else self.value

    @property
    def settled(self) -> bool:
        if self.threshold is not None:
            return self.ledger.outcome.certificate is not None
        return self.floor >= self.wanted

    def offer_point(self, coordinates: Sequence[int]) -> None:
        point = self.ledger.point([int(coordinate) for coordinate in coordinates])
        value = point.value.terms.get(0, fmpq()) * self.sign
        if self.value is not None and value >= self.value:
            return
        self.point, self.value = point, value
        if self.threshold is None:
            self.ledger.submit(Status.BOUNDED, self.proof, point)
        elif value < self.threshold:
            self.ledger.submit(self.by_point, point=point)
        else:
            self.ledger.submit_weaker(None, point)

    def offer_proof(self, proof: Proof, floor: fmpq) -> bool:
        """`floor` is the bound that the proof should show."""
        if floor <= self.floor:
            return True
        if self.threshold is None:
            accepted = self.ledger.submit(Status.BOUNDED, proof, self.point)
        elif floor >= self.threshold:
            accepted = self.ledger.submit(self.by_proof, proof)
        else:
            accepted = self.ledger.submit_weaker(proof, self.point)
        if accepted:
            self.proof, self.floor = proof, floor
        return accepted


def _weights(problem: Formula | Cut | Coloring) -> Iterable[fmpq]:
    if isinstance(problem, Formula):
        return (clause.weight for clause in problem.clauses if clause.weight is not None)
    return (edge[2] for edge in problem.edges) if isinstance(problem, Cut) else ()


def _next_multiple(value: Cyclotomic, grain: fmpq, strictly: bool) -> fmpq:
    """The least multiple of the grain that is at least the value, or strictly above it."""
    ratio = value / grain
    multiple = rational_below(ratio.root_sum(), 10 + ratio.bits() // 3).floor()
    while (ratio - multiple).sign() >= (0 if strictly else 1):
        multiple += 1
    return multiple * grain
