"""The keeper of what is known about a goal: the one mutable object of a search.

It takes only what has been checked, and never a worse result. Everything is minimised, so a proof
raises `lower` and a point lowers `upper`.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from ..sdp.clock import Clock
from ..trusted.algebra.algebraic import Root
from ..trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..trusted.algebra.rootsum import RootSum
from ..trusted.certificate import Coordinate, Dual, Status, Tree
from ..trusted.errors import InputError, LimitError, Rejection
from ..trusted.evaluation import compare
from ..trusted.goal import Sign
from ..trusted.opening import Relaxation
from ..trusted.rules import Contradiction, Enumeration, Weakening
from ..trusted.statement import Function
from ..trusted.step import Step
from .decimals import as_field_element, rational_below
from .judges import Attained, GoalJudge, Proved, StatementJudge
from .optima import Optimum
from .outcome import Outcome
from .points.values import Estimate
from .progress import progress_line

# A least value that no cyclotomic field within the limit holds is enclosed this closely.
RELATIVE_GAP = fmpq(1, 10**12)


class Best:
    """With `deciding` there is a bound to prove or refute. Otherwise the best one is sought.

    `route` is the one that is running, and `reason` says why there is no answer, should there be
    none. `finished` ends the search, whatever is known.
    """

    def __init__(self, judge: GoalJudge | StatementJudge, clock: Clock, deciding: bool) -> None:
        self.judge, self.clock, self.deciding = judge, clock, deciding
        self.proved: Proved | None = None
        self.point: Attained | None = None
        self.route, self.point_route = "", ""
        self.finished = self.timed_out = False
        self.reason: str | None = None
        self.obstacle: str | None = None
        self.least_sparsity: int | None = None
        self.optimum: Optimum | None = None
        self._obstruction: Outcome | None = None
        self._checked_point: Attained | None = None
        self._claimed: tuple[Cyclotomic, bool] = (ZERO, False)
        if isinstance(judge, GoalJudge):
            self._claimed = judge.goal.bound, judge.goal.strict
        elif not judge.statement.problem.pointwise:
            self.optimum = Optimum.of(judge.statement)
            self._claimed = Cyclotomic.of(self.optimum.threshold or 0), False
        elif judge.statement.claim is not None:
            self._claimed = ZERO, judge.statement.claim.relation.strict

    @property
    def lower(self) -> Cyclotomic | None:
        """The best lower bound, proved or evident. It is None too after a contradiction."""
        if self.proved is not None:
            return self.proved.lower
        return None if self.optimum is None else Cyclotomic.of(self.optimum.evident)

    @property
    def infeasible(self) -> bool:
        return self.proved is not None and self.proved.lower is None

    @property
    def upper(self) -> RootSum | Root | None:
        """The target at the best point."""
        return None if self.point is None else self.point.value

    @property
    def wanted(self) -> Cyclotomic | None:
        """The lower bound that would end the search, if it is known and a proof can state it."""
        if self.deciding:
            return self._claimed[0]
        if self.point is None:
            return None if self.optimum is None else Cyclotomic.of(self.optimum.ceiling)
        value = self.point.value
        return None if isinstance(value, Root | Estimate) else as_field_element(value)

    @property
    def wanted_strictly(self) -> bool:
        return self.deciding and self._claimed[1]

    @property
    def refuted(self) -> bool:
        """Whether a point lies below the bound that is being decided."""
        if not self.deciding or self.point is None:
            return False
        if self.optimum is None:
            return self.point.refutes
        return compare(self.point.value, self._claimed[0].root_sum()) < 0

    @property
    def holds(self) -> bool:
        """Whether the wanted bound is proved."""
        return self.infeasible or self._suffices(
            self.lower, bool(self.proved and self.proved.strict)
        )

    def _suffices(self, lower: Cyclotomic | None, strict: bool) -> bool:
        if lower is None or (wanted := self.wanted) is None:
            return False
        return Sign.above(self.wanted_strictly and not strict).admits((lower - wanted).sign())

    @property
    def settled(self) -> bool:
        if self.holds or self.refuted or self._obstruction is not None:
            return True
        if self.deciding or self.point is None or self.lower is None or self.wanted is not None:
            return False
        near = rational_below(self.point.value, 15)
        return (self.lower - near + abs(near) * RELATIVE_GAP).sign() >= 0

    @property
    def improvable(self) -> bool:
        """Whether the answer rests on a proof, which might be made sparser."""
        if self.proved is None or self.refuted:
            return False
        best_possible = False, self.least_sparsity or 1
        return self.may_be_vacuous or self._cost(self.proved)[:2] > best_possible

    @property
    def may_be_vacuous(self) -> bool:
        """Whether the user's constraints are neither known to be met nor to be contradictory."""
        problem = self.judge.statement.problem if isinstance(self.judge, StatementJudge) else None
        constrained = isinstance(problem, Function) and bool(problem.constraints)
        return constrained and self.point is None and not self.infeasible

    def _cost(self, proved: Proved) -> tuple[bool, int, int]:
        """On a box, one Fourier identity is better than any tree, whose monomials count apart."""
        is_tree = proved.certificate is not None and isinstance(proved.certificate.proof, Tree)
        on_box = isinstance(self.judge, StatementJudge) and self.judge.is_box
        return is_tree and on_box, proved.sparsity, proved.cases

    @property
    def step(self) -> Step | None:
        """A proof of the very goal that is being decided, or else of the bound `lower`."""
        if self.proved is None or (self.deciding and not self.holds):
            return None
        tree = self.proved.tree
        exact = (tree.bound, tree.strict) == self._claimed
        if not self.deciding or exact or isinstance(tree.step, Contradiction):
            return tree.step
        return Weakening(tree.bound, tree.strict).then(tree.step)

    def finish(self, reason: str | None = None) -> None:
        """End the search, because no later route can do better."""
        self.finished, self.reason = True, reason or self.reason

    def offer_point(self, coordinates: Sequence[Coordinate]) -> bool:
        """Whether the point meets the constraints. It is kept if it is the lowest yet."""
        try:
            found = self.judge.attained(coordinates)
            known = self.point
            if (
                known is None
                or found.refutes > known.refutes
                or (found.refutes == known.refutes and compare(found.value, known.value) < 0)
            ):
                self.point, self.point_route = found, self.route
                self._restate()
                self.report()
        except (Rejection, InputError):
            return False
        return True

    def _restate(self) -> None:
        """A root that equals the proved bound is that cyclotomic number, and the bounds meet."""
        point, lower = self.point, self.lower
        if point is not None and lower is not None and isinstance(point.value, Root):
            with suppress(LimitError):
                if compare(point.value, lower.root_sum()) == 0:
                    self.point = replace(point, value=lower.root_sum())

    def offer(
        self,
        step: Step,
        bound: Cyclotomic,
        strict: bool = False,
        relaxation: Relaxation | None = None,
    ) -> bool:
        """Whether the checker accepts that the target is at least the bound, or above it.

        A proof of less than is known already is neither checked nor kept, and gives False.
        """
        tree = Tree(bound, step, strict, (), relaxation or Relaxation())
        try:
            with self.clock.stage("check"):
                found = self._proved(tree)
        except (Rejection, InputError) as error:
            self.obstacle = f"the checker refused a proposal of the route {self.route}: {error}"
            return False
        if found is not None and self._is_better(found):
            self.proved = replace(found, route=self.route)
            self._checked_point = self._attached(found.lower, found.strict)
            self._restate()
            self.report()
        return found is not None

    def _proved(self, tree: Tree) -> Proved | None:
        judge, lower = self.judge, None if isinstance(tree.step, Contradiction) else tree.bound
        strict = tree.strict and self.optimum is None
        if isinstance(judge, StatementJudge):
            lower = judge.statement.problem.proved_bound(lower, tree.strict, tree.relaxation)
        if self._strength(lower, strict) < 0:
            return None
        if isinstance(judge, GoalJudge):
            return judge.proved(tree)
        if not isinstance(tree.step, Enumeration):
            tree = replace(tree, sides=judge.sides.get(tree.relaxation, ()))
        status = self._status(lower is None or self._suffices(lower, strict))
        self.clock.say("checking")
        certificate, verdict = judge.certified(status, tree, self._attached(lower, strict))
        findings = verdict.findings
        size = findings.sparsity, findings.cases
        return Proved(tree, judge.lower(findings), strict, *size, "", certificate, verdict)

    def _status(self, decided: bool) -> Status:
        """That of a certificate with a proof."""
        if not (self.deciding and decided):
            return Status.BOUNDED
        return Status.PROVED if self.optimum is None else self.optimum.by_proof

    def _attached(self, lower: Cyclotomic | None, strict: bool) -> Attained | None:
        """The point that goes with a proof: the other bound, or a sign that it is not vacuous."""
        if isinstance(self.judge, GoalJudge) or lower is None:
            return None
        problem = self.judge.statement.problem
        constrained = isinstance(problem, Function) and bool(problem.constraints)
        return (
            self.point
            if not self.deciding or (constrained and self._suffices(lower, strict))
            else None
        )

    def _strength(self, lower: Cyclotomic | None, strict: bool) -> int:
        """How a bound compares with the known one. All that decide a claim are alike."""
        if self.infeasible or lower is None:
            return (lower is None) - self.infeasible
        if self.deciding and self.holds:
            return self._suffices(lower, strict) - 1
        if self.lower is None:
            return 1
        return (lower - self.lower).sign() or strict - bool(self.proved and self.proved.strict)

    def _is_better(self, found: Proved) -> bool:
        if (strength := self._strength(found.lower, found.strict)) or self.proved is None:
            return strength > 0 or (strength == 0 and self.optimum is None)
        return self._cost(found) < self._cost(self.proved)

    def offer_dual(self, dual: Dual) -> bool:
        """Whether the checker accepts that the user's support is too small."""
        if isinstance(self.judge, StatementJudge):
            try:
                checked = self.judge.certified(Status.SUPPORT_TOO_SMALL, dual=dual)
                self._obstruction = Outcome(*checked, route=self.route)
            except (Rejection, LimitError) as error:
                self.obstacle = f"the checker refused a proposal: {error}"
        return self._obstruction is not None

    def report(self, open_nodes: int | None = None, lower: float | None = None) -> None:
        if isinstance(self.judge, StatementJudge) and self.clock.is_watched:
            ends = self.lower if lower is None else lower, self.upper
            self.clock.say(progress_line(self.judge.statement, self.route, *ends, open_nodes))

    def outcome(self) -> Outcome:
        """The answer to the user's statement. Whatever has not been checked as a file is now."""
        judge, proved, optimum = self.judge, self.proved, self.optimum
        if not isinstance(judge, StatementJudge):
            raise TypeError("only a whole statement has an outcome")
        with self.clock.stage("check"):
            try:
                if self.refuted:
                    status = Status.REFUTED if optimum is None else optimum.by_point
                    return Outcome(
                        *judge.certified(status, None, self.point), route=self.point_route
                    )
                if (self.holds or not self.deciding) and (proved or optimum):
                    return self._answer(judge)
            except (Rejection, LimitError) as error:
                self.obstacle = f"the checker refused a proposal: {error}"
        if proved is not None and (self.holds or not self.deciding):
            return Outcome(proved.certificate, proved.verdict, route=proved.route)
        lower = None if self.lower is None else self.lower.root_sum()
        upper = self.upper if not self.deciding or optimum else None
        if judge.statement.sense < 0:
            return self._obstruction or Outcome(lower=upper and -upper, upper=lower and -lower)
        return self._obstruction or Outcome(lower=lower, upper=upper)

    def _answer(self, judge: StatementJudge) -> Outcome:
        proved, status = self.proved, self._status(True)
        point = self._attached(self.lower, bool(proved and proved.strict))
        if proved is None:
            return Outcome(
                *judge.certified(status, None, point), route=self.point_route or "evident"
            )
        checked = proved.certificate, proved.verdict
        if point is not self._checked_point:
            checked = judge.certified(status, proved.tree, point)
        flat = checked[0] is not None and not isinstance(checked[0].proof, Tree)
        return Outcome(
            *checked, route=proved.route, least_sparsity=self.least_sparsity if flat else None
        )
