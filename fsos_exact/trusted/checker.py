"""The checker: the one place where a certificate becomes a verified result.

It rebuilds everything from the certificate's own statement, and it never searches. Every piece
of evidence that is present must hold, whether or not the status needs it.
"""

from __future__ import annotations

from dataclasses import InitVar, dataclass

from flint import fmpq

from . import limits
from .algebra.cyclotomic import Cyclotomic
from .algebra.rootsum import RootSum
from .certificate import Certificate, Status
from .comparison import require_same
from .errors import InputError, LimitError, Rejection, require
from .evaluation import value_at
from .language.notation import statement_text
from .proofs import proved_floor
from .rules.duals import require_obstruction
from .statement import Claim, Coloring, Cut, Formula, Function, Problem, Statement, Table
from .targets import target_series, threshold

_SEAL = object()


@dataclass(frozen=True)
class Findings:
    """What the evidence shows.

    `lower` and `upper` enclose the optimum; under a claim about a function or table, that is the
    least value of the larger side minus the smaller. `infeasible` says that hard clauses
    contradict each other, and then `lower` is one more than all the soft weight together.
    """

    lower: RootSum | None = None
    upper: RootSum | None = None
    sparsity: int = 0
    infeasible: bool = False

    @property
    def optimal(self) -> bool:
        lower, upper = self.lower, self.upper
        return lower is not None and upper is not None and (upper - lower).is_zero()


@dataclass(frozen=True)
class Verdict:
    """The checker's answer, true when valid. Only `check` can make one."""

    seal: InitVar[object]
    valid: bool
    status: Status | None
    statement: str
    reason: str | None = None
    findings: Findings = Findings()

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only the checker can make a verdict")

    def __bool__(self) -> bool:
        return self.valid


@limits.metered()
def check(
    certificate: Certificate, problem: Statement | None = None, expect: Status | None = None
) -> Verdict:
    """Decide whether the evidence shows the certificate's status.

    With `problem` the certificate must also be about that statement, and with `expect` it must
    have that status. A certificate past a stated limit raises LimitError: it is not judged.
    """
    text = statement_text(certificate.statement)
    status = None
    try:
        findings = _examine(certificate)
        status = certificate.status
        if problem is not None:
            require_same(certificate.statement, problem)
        require(expect in (None, status), f"the certificate shows {status}, not {expect}")
    except LimitError:
        raise
    except (Rejection, InputError) as error:
        return Verdict(_SEAL, False, status, text, str(error))
    return Verdict(_SEAL, True, status, text, None, findings)


def _examine(certificate: Certificate) -> Findings:
    statement, status = certificate.statement, certificate.status
    problem, claim = statement.problem, statement.claim
    findings = _enclose(certificate)
    if (dual := certificate.dual) is not None:
        if claim is None or not isinstance(problem, Function | Table):
            raise Rejection("a dual needs a claim about a function or a table")
        require(status is Status.SUPPORT_TOO_SMALL, f"a dual does not show the status {status}")
        require_obstruction(target_series(problem, claim), claim.relation, dual)
        return findings
    if claim is None:
        bounded = findings.upper if isinstance(problem, Cut) else findings.lower
        shown = Status.UNKNOWN if bounded is None else Status.BOUNDED
    else:
        shown = _decide(problem, claim, findings)
    require(shown is not Status.UNKNOWN, f"the evidence is too weak for the status {status}")
    require(shown is status, f"the evidence shows {shown}, not {status}")
    return findings


def _enclose(certificate: Certificate) -> Findings:
    statement, problem = certificate.statement, certificate.statement.problem
    attained = None
    if (point := certificate.point) is not None:
        attained = value_at(statement, point.coordinates)
        require((attained - point.value).is_zero(), "the stated value is not the point's value")
    floor, sparsity, infeasible = _evident_floor(problem), 0, False
    if certificate.proof is not None:
        proved = proved_floor(statement, certificate.proof)
        sparsity, infeasible = proved.sparsity, proved.value is None
        if proved.value is not None and (floor is None or (proved.value - floor).sign() > 0):
            floor = proved.value
        if infeasible and isinstance(problem, Formula):
            floor = Cyclotomic.of(sum((c.weight or fmpq() for c in problem.clauses), fmpq(1)))
    lower = None if floor is None else floor.root_sum()
    if isinstance(problem, Cut):
        return Findings(attained, None if lower is None else -lower, sparsity)
    return Findings(lower, attained, sparsity, infeasible)


def _evident_floor(problem: Problem) -> Cyclotomic | None:
    """The bound that needs no proof."""
    match problem:
        case Formula():
            return Cyclotomic.of(0)
        case Cut():
            return Cyclotomic.of(-sum((w for _, _, w in problem.edges if w > 0), fmpq()))
        case Coloring():
            return Cyclotomic.of(min(problem.size, 1))
    return None


def _decide(problem: Problem, claim: Claim, findings: Findings) -> Status:
    """The status that the enclosure gives the claim."""
    relation, least, most = claim.relation, findings.lower, findings.upper
    if not isinstance(problem, Function | Table):
        right = threshold(claim).root_sum()
        if findings.infeasible:
            return Status.PROVED if relation.sign > 0 else Status.REFUTED
        least, most = (None if end is None else end - right for end in (least, most))
        if relation.sign < 0:
            least, most = (None if end is None else -end for end in (most, least))
    # Now least <= larger side - smaller side <= most.
    if least is not None and relation.holds(least.sign()):
        return Status.PROVED
    if most is not None and not relation.holds(most.sign()):
        return Status.REFUTED
    return Status.UNKNOWN
