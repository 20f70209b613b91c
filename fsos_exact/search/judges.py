"""How a keeper has evidence checked: against one goal, or as the file of a whole statement."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import lcm
from weakref import WeakKeyDictionary

from ..trusted import limits
from ..trusted.algebra.algebraic import Root
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.rootsum import RootSum
from ..trusted.census import Census
from ..trusted.certificate import Certificate, Coordinate, Dual, Point, Status, Tree
from ..trusted.checker import Findings, Verdict, check
from ..trusted.errors import LimitError, Rejection, require
from ..trusted.evaluation import OUTSIDE, Angle, Place, Value
from ..trusted.files import dumps, loads
from ..trusted.format.version1 import can_state
from ..trusted.goal import Goal, Sign
from ..trusted.language import angles
from ..trusted.language.domains import Kind
from ..trusted.language.expression import Number, Product, difference
from ..trusted.opening import Opening, Relaxation
from ..trusted.rules import Contradiction
from ..trusted.statement import Coloring, Formula, Function, Statement, Table
from ..trusted.step import Step
from .flat import as_version_1, is_one_identity
from .options import Options
from .points.values import Estimate, stated_value

# Past this many rationals in a table's Fourier coefficients, its values are the shorter proof.
TABLE_RATIONALS = 40_000


@dataclass(frozen=True, eq=False)
class Proved:
    """A checked proof, and the lower bound that it gives. None stands for a contradiction."""

    tree: Tree
    lower: Cyclotomic | None
    strict: bool
    sparsity: int
    cases: int
    route: str = ""
    certificate: Certificate | None = None
    verdict: Verdict | None = None


@dataclass(frozen=True, eq=False)
class Attained:
    """A point that meets the constraints, and the target there.

    `refutes` says that the goal, or some relation of the claim, fails there.
    """

    coordinates: tuple[Coordinate, ...]
    value: RootSum | Root
    refutes: bool


class GoalJudge:
    """Checks steps against a goal that a reduction left.

    `accepted` has the sparsity and leaves of steps that any judge of this search has passed. They
    are not walked again until the whole certificate is checked.
    """

    def __init__(self, goal: Goal, accepted: WeakKeyDictionary[Step, tuple[int, int]]) -> None:
        self.goal, self.accepted = goal, accepted

    def opening(self, relaxation: Relaxation) -> Opening:
        return Opening(self.goal, scales=(1,) * len(self.goal.group.orders))

    def has_goal(self, relaxation: Relaxation) -> bool:
        return True

    def seeks_contradiction(self, relaxation: Relaxation) -> bool:
        return False

    @limits.metered()
    def proved(self, tree: Tree) -> Proved:
        census, sparsity, cases = Census(), 0, 0
        pending = [(replace(self.goal, bound=tree.bound, strict=tree.strict), tree.step)]
        while pending:
            goal, step = pending.pop()
            if step is not tree.step and step in self.accepted:
                sparsity = max(sparsity, self.accepted[step][0])
                cases += self.accepted[step][1]
                continue
            goals = step.subgoals(goal)
            require(len(goals) == len(step.children), f"{step.rule} lacks a child or has too many")
            census.add(goal.group, step)
            pending += zip(goals, step.children)
        size = self.accepted[tree.step] = max(sparsity, census.sparsity), cases + census.leaves
        lower = None if isinstance(tree.step, Contradiction) else tree.bound
        return Proved(tree, lower, tree.strict, *size)

    def attained(self, point: Sequence[Coordinate]) -> Attained:
        value = self._place(point).value(self.goal.target)
        gap = self._place(point).value(self.goal.gap) if self.goal.bound else value
        refutes = not Sign.above(self.goal.strict).admits(gap.sign())
        return Attained(tuple(point), stated_value(value), refutes)

    def _place(self, point: Sequence[Coordinate]) -> Place:
        for span in self.goal.arcs:
            angle = [(1, angles.as_angle(point[span.axis]))]
            for end, sign in ((span.low, 1), (span.high, -1)):
                require(
                    Sign.above(end.open).admits(sign * angles.sign_against(angle, end)), OUTSIDE
                )
        units = [angles.exponential(c, 1) if isinstance(c, Angle) else c for c in point]
        place = Place(self.goal.group, units)
        require(place.meets(self.goal), OUTSIDE)
        return place


class SideJudge(GoalJudge):
    """Checks a side goal of a statement, whose points are given as the statement's are."""

    def __init__(self, root: StatementJudge, opening: Opening, goal: Goal) -> None:
        super().__init__(goal, root.accepted)
        self.statement, self._opening = root.statement, replace(opening, goal=goal, sides=())

    def opening(self, relaxation: Relaxation) -> Opening:
        return self._opening

    def _place(self, point: Sequence[Coordinate]) -> Place:
        problem = self.statement.problem
        place = problem.place(self._opening, point) if isinstance(problem, Function) else None
        if place is None:
            raise Rejection(OUTSIDE)
        return place


class StatementJudge:
    """Has each certificate written, read back and checked. `sides` prove the side goals."""

    def __init__(self, statement: Statement, options: Options) -> None:
        self.statement, self.options = statement, options
        self.accepted: WeakKeyDictionary[Step, tuple[int, int]] = WeakKeyDictionary()
        self.sides: dict[Relaxation, tuple[Step, ...]] = {}
        self._openings: dict[Relaxation, Opening] = {}

    def has_goal(self, relaxation: Relaxation) -> bool:
        problem, options = self.statement.problem, self.options
        if isinstance(problem, Table) and options.support is None and options.degree is None:
            conductor = lcm(*problem.orders, *{value.conductor for value in problem.values})
            return conductor * len(problem.values) <= TABLE_RATIONALS
        return not isinstance(problem, Coloring) or relaxation.colors is not None

    @cached_property
    def is_box(self) -> bool:
        """Whether version 1 can state the problem, and it has an interval."""
        problem = self.statement.problem
        variables = problem.variables if isinstance(problem, Function) else ()
        return any(v.domain.kind is Kind.INTERVAL for v in variables) and can_state(self.statement)

    def seeks_contradiction(self, relaxation: Relaxation) -> bool:
        problem = self.statement.problem
        return isinstance(problem, Coloring) or (
            isinstance(problem, Formula) and relaxation.width is None
        )

    def opening(self, relaxation: Relaxation) -> Opening:
        if relaxation not in self._openings:
            if not self.has_goal(relaxation):
                raise LimitError("this problem has no goal as it stands")
            self._openings[relaxation] = self.statement.open(relaxation)
        return self._openings[relaxation]

    def attained(self, point: Sequence[Coordinate]) -> Attained:
        statement, problem = self.statement, self.statement.problem
        strict = statement.claim is not None and statement.claim.relation.strict
        value: Value
        if isinstance(problem, Function):
            value, goal = problem.value_in(self.opening(Relaxation()), point)
            strict = goal.strict
        else:
            value = statement.target_at(point)
        refutes = bool(statement.claim) and not Sign.above(strict).admits(value.sign())
        return Attained(tuple(point), stated_value(value), problem.pointwise and refutes)

    def point(self, attained: Attained | None) -> Point | None:
        if attained is None:
            return None
        value = attained.value
        exact = not isinstance(value, Estimate)
        return Point(attained.coordinates, value if self.statement.sense > 0 else -value, exact)

    def certified(
        self,
        status: Status,
        tree: Tree | None = None,
        attained: Attained | None = None,
        dual: Dual | None = None,
    ) -> tuple[Certificate, Verdict]:
        """The status `bounded` sets a claim aside. Evidence that fails raises Rejection."""
        statement = without_claim(self.statement) if status is Status.BOUNDED else self.statement
        flat = None if tree is None else as_version_1(self, tree)
        if tree is not None and flat is None and self.options.is_plain:
            require(not can_state(statement) and is_one_identity(tree), "it is not one identity")
        certificate = Certificate(statement, status, flat or tree, self.point(attained), dual)
        verdict = check(loads(dumps(certificate)))
        require(verdict.valid, verdict.reason or "")
        return certificate, verdict

    def lower(self, findings: Findings) -> Cyclotomic | None:
        """The lower bound on the target that the findings give, or None for a contradiction."""
        end = findings.lower if self.statement.sense > 0 else findings.upper
        if findings.infeasible or end is None:
            return None
        return Cyclotomic.from_terms(end.order, end.terms.items()) * self.statement.sense


def without_claim(statement: Statement) -> Statement:
    """The statement whose optimum is what the claim is about."""
    problem, claim = statement.problem, statement.claim
    if claim is not None and isinstance(problem, Table):
        return Statement(Table(problem.orders, tuple(problem.targets([claim], 1))))
    if claim is not None and isinstance(problem, Function):
        gap = difference(problem.expression, claim.right)
        return Statement(
            replace(problem, expression=Product((Number.of(claim.relation.sign), gap)))
        )
    return statement if claim is None else Statement(problem)
