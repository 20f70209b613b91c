"""The record of a search. Evidence counts only once the checker has accepted it, as a file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...sdp.clock import Clock
from ...sdp.solvers import Solver
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.certificate import Certificate, Coordinate, Dual, Point, Proof, Status
from ...trusted.checker import Findings, Verdict, check
from ...trusted.errors import LimitError
from ...trusted.files import dumps, loads
from ...trusted.language.expression import Number, Operator, Product, Sum, Unary
from ...trusted.statement import Function, Statement, Table
from ...trusted.targets import target_values
from ..options import Options
from ..outcome import Outcome


@dataclass(eq=False)
class Ledger:
    """What every strategy needs, and the best outcome so far."""

    statement: Statement
    options: Options
    solver: Solver
    clock: Clock
    outcome: Outcome = field(default_factory=Outcome)
    rejection: str | None = None

    def point(self, coordinates: Sequence[Coordinate]) -> Point:
        return Point(
            tuple(coordinates),
            self.statement.target_at(coordinates)
            if self.statement.sense > 0
            else -self.statement.target_at(coordinates),
        )

    def submit(
        self,
        status: Status,
        proof: Proof | None = None,
        point: Point | None = None,
        dual: Dual | None = None,
    ) -> bool:
        """Make this the outcome, if the checker accepts it."""
        certificate = Certificate(self.statement, status, proof, point, dual)
        if verdict := self._checked(certificate):
            self.outcome = replace(self.outcome, certificate=certificate, verdict=verdict)
        return bool(verdict)

    def submit_weaker(self, proof: Proof | None, point: Point | None = None) -> bool:
        """Note bounds that do not decide the claim, if the checker accepts them."""
        verdict = self._checked(Certificate(self._without_claim(), Status.BOUNDED, proof, point))
        findings = verdict.findings if verdict else Findings()
        for side, value in (("lower", findings.lower), ("upper", findings.upper)):
            if value is not None:
                number = Cyclotomic.from_terms(value.order, value.terms.items())
                self.outcome = replace(self.outcome, **{side: number})  # type: ignore[arg-type]
        return bool(verdict)

    def note(self, reason: str) -> None:
        """Say why there is no answer, should there be none."""
        self.outcome = replace(self.outcome, reason=reason)

    def _without_claim(self) -> Statement:
        """The statement whose optimum is what the claim is about."""
        problem, claim = self.statement.problem, self.statement.claim
        if claim is not None and isinstance(problem, Table):
            return Statement(Table(problem.orders, tuple(target_values(problem, claim))))
        if claim is not None and isinstance(problem, Function):
            gap = Sum((problem.expression, Unary(Operator.NEGATE, claim.right)))
            signed = Product((Number.of(claim.relation.sign), gap))
            return Statement(Function(problem.variables, signed))
        return Statement(problem)

    def _checked(self, certificate: Certificate) -> Verdict | None:
        self.clock.say("checking")
        with self.clock.stage("check"):
            try:
                verdict = check(loads(dumps(certificate)))
            except LimitError as error:
                self.rejection = str(error)
                return None
        self.rejection = verdict.reason or self.rejection
        return verdict
