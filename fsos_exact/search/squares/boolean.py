"""The strategy for formulas and cuts."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np
from flint import fmpq

from ...sdp.clock import OutOfTime
from ...sdp.spectrum import Array
from ...trusted import limits
from ...trusted.algebra.cyclotomic import ZERO
from ...trusted.certificate import Proof
from ...trusted.statement import Cut, Formula
from ..points.annealing import Annealer
from ..points.backtracking import satisfy
from ..supports.growth import Trial
from .climbing import Climb
from .ledger import Ledger
from .levels import BooleanLevels, FixedLevel, Levels
from .optima import Optimum
from .programs import Model
from .relaxation import CutRelaxation, FormulaRelaxation
from .restricted import given_support

# Clauses up to this length are multiplied out. Longer ones enter as linear inequalities.
WIDTH = 4
# Variable updates of one annealing run, and clause visits of one backtracking run.
ANNEALING_WORK = 30_000
BACKTRACKING_STEPS = 1_000_000
# The share of the time that a first point, or the search for a contradiction, may take.
POINT_SHARE = 0.3
CONTRADICTION_SHARE = 0.5
# With a dense proof in reach, a sparse one is sought only up to this size.
SIZE_BEFORE_DENSE = 130
MOST_TERM_CELLS = 3e8


class BooleanSearch:
    def __init__(self, ledger: Ledger, problem: Formula | Cut) -> None:
        self.ledger, self.problem = ledger, problem
        self.optimum = Optimum(ledger, problem)
        self.annealer = Annealer(problem.size, _clauses(problem), ledger.options.seed)

    def run(self) -> None:
        optimum, clock = self.optimum, self.ledger.clock
        if not optimum.settled:
            with suppress(OutOfTime), clock.sparing((1 - POINT_SHARE) * min(clock.remaining, 1e6)):
                self._anneal(None)
        if not optimum.settled and optimum.point is None and self._needs_cost(optimum.wanted):
            # No assignment met the hard clauses, so perhaps none can.
            with (
                suppress(OutOfTime),
                clock.sparing(CONTRADICTION_SHARE * min(clock.remaining, 1e6)),
            ):
                self._bound(optimum.ceiling, False)
        if not optimum.settled:
            self._bound(optimum.wanted, self._needs_cost(optimum.wanted))
        self.ledger.note("the bounds did not meet on the supports that fit the time and memory")

    def _anneal(self, starts: Array | None) -> None:
        ledger, problem = self.ledger, self.problem
        work = ANNEALING_WORK * (1 + ledger.options.effort) // (2 if starts is None else 8)
        sweeps = int(np.clip(work // max(problem.size, 1), 20, 10 + 10 * problem.size))
        best, feasible = np.zeros(problem.size, bool), False
        ledger.clock.say("looking for a good assignment")
        try:
            with ledger.clock.stage("points"):
                for found in self.annealer.run(sweeps, ledger.clock, starts):
                    best, feasible = found
        finally:
            if feasible:
                self.optimum.offer_point(best.tolist())
        if isinstance(problem, Formula) and starts is None and not self.optimum.settled:
            # Local search can miss models that propagation finds: of all clauses, or of the hard.
            for soft_too in (True, False) if not feasible else (True,):
                clauses = [c.literals for c in problem.clauses if c.weight is None or soft_too]
                with ledger.clock.stage("points"):
                    model = satisfy(clauses, best.tolist(), BACKTRACKING_STEPS, ledger.clock)
                if model is not None:
                    self.optimum.offer_point(model)
                    self._anneal(
                        np.repeat(np.array(model)[:, None], self.annealer.replicas, axis=1)
                    )
                    return

    def _needs_cost(self, wanted: fmpq) -> bool:
        """Whether some soft clause is too light to serve as a constraint for this bound."""
        if isinstance(self.problem, Cut):
            return True
        return any(c.weight is not None and 0 < c.weight < wanted for c in self.problem.clauses)

    def _model(self, wanted: fmpq, with_cost: bool, width: int) -> Model:
        """Soft clauses that weigh at least `wanted` serve as constraints."""
        problem = self.problem
        if isinstance(problem, Cut):
            return Model(CutRelaxation(problem), Proof(ZERO), {}, {})
        relaxation = FormulaRelaxation(problem, width if with_cost else None)
        equations, inequalities = {}, {}
        for index, clause in enumerate(relaxation.clauses):
            if clause.weight is None or clause.weight >= wanted:
                self.ledger.clock.tick()
                if len(clause.literals) <= width:
                    equations[index] = relaxation.vanishing(index)
                if len(clause.literals) > 2:
                    inequalities[index] = relaxation.nonnegative(index)
        return Model(
            relaxation, Proof(ZERO, width=width if with_cost else None), equations, inequalities
        )

    def _bound(self, wanted: fmpq, with_cost: bool) -> None:
        optimum, problem, options = self.optimum, self.problem, self.ledger.options
        model = self._model(wanted, with_cost, WIDTH)
        group = model.relaxation.group
        if len(group.orders) * len(model.terms) > MOST_TERM_CELLS:
            return
        support = given_support(group, options)
        contradiction = not with_cost
        dense = None
        if support is None and problem.size <= 16 and _longest(problem) <= limits.CLAUSE_WIDTH.most:
            dense = self._model(wanted, with_cost, limits.CLAUSE_WIDTH.most)

        def accept(proof: Proof) -> bool:
            floor = (proof.bound.rational() / optimum.grain).ceil() * optimum.grain
            return optimum.offer_proof(proof, wanted if contradiction else min(floor, wanted))

        def goal() -> fmpq:
            return fmpq() if contradiction else optimum.wanted - optimum.grain

        boolean = BooleanLevels(model, options.seed)
        levels: Levels = boolean if support is None else FixedLevel(model, support)
        climb = Climb(
            self.ledger, model, levels, goal, None if contradiction else optimum.grain, accept
        )
        if support is None:
            climb.inspect = lambda trial: self._round(boolean, trial)
        climb.finished = lambda: optimum.settled
        last = dense and dense.pointwise(fmpq(1) if contradiction else optimum.wanted)
        climb.run(SIZE_BEFORE_DENSE if last else limits.GRAM_ORDER.most)
        if dense and not optimum.settled:
            last = dense.pointwise(fmpq(1) if contradiction else optimum.wanted)
            if last is not None:
                accept(last)

    def _round(self, levels: BooleanLevels, trial: Trial) -> None:
        """Start local search from the moments of the variables."""
        if self.optimum.settled:
            return
        variables = [axis for axis in levels.variables if axis != levels.root]
        bits = self.annealer.rounded(
            trial.estimate.dual[0][: len(variables) + 1, : len(variables) + 1]
        )
        starts = np.zeros((levels.characters.rank, bits.shape[1]), bool)
        starts[variables] = bits
        self._anneal(starts[: self.problem.size])


def _longest(problem: Formula | Cut) -> int:
    return max((len(set(literals)) for literals, _ in _clauses(problem)), default=0)


def _clauses(problem: Formula | Cut) -> list[tuple[tuple[int, ...], float]]:
    """Clauses with weights of at most 1 in floats, and infinity for hard ones."""
    weighted: list[tuple[tuple[int, ...], fmpq | None]] = []
    if isinstance(problem, Formula):
        weighted = [(clause.literals, clause.weight) for clause in problem.clauses]
    else:
        for first, second, weight in problem.edges:
            other = second if weight > 0 else -second
            weighted += [((first, other), abs(weight)), ((-first, -other), abs(weight))]
    largest = max((weight for _, weight in weighted if weight), default=fmpq(1))
    return [(c, math.inf if weight is None else float(weight / largest)) for c, weight in weighted]
