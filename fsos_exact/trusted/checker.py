"""The checker: the one place where a certificate becomes a verified result.

It rebuilds everything from the certificate's own statement, and it never searches. Every piece
of evidence that is present must hold, whether or not the status needs it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import InitVar, dataclass, replace
from functools import cache

from . import limits
from .algebra.algebraic import Root
from .algebra.cyclotomic import Cyclotomic
from .algebra.group import TRIVIAL
from .algebra.rootsum import RootSum
from .census import Census
from .comparison import require_same
from .errors import InputError, LimitError, Rejection, require
from .evaluation import compare
from .evidence import Contents, Point, Status, Tree
from .format import version1
from .goal import Sign
from .opening import Opening, Relaxation
from .rules import Contradiction, Enumeration
from .rules.duals import require_obstruction
from .statement import Function, Statement, Table
from .step import walk
from .targets import target_series, threshold

_SEAL = object()


@dataclass(frozen=True)
class Findings:
    """What the evidence shows.

    `lower` and `upper` enclose the optimum; under a claim about a function or table, that is the
    least value of the larger side minus the smaller. `infeasible` says that the constraints
    contradict each other. For a formula, `lower` is then one more than all the soft weight.
    `cases` counts the proof's leaves.
    """

    lower: RootSum | None = None
    upper: RootSum | None = None
    sparsity: int = 0
    infeasible: bool = False
    cases: int = 0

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

    def __repr__(self) -> str:
        outcome = f"valid, {self.status}" if self.valid else f"invalid, {self.reason}"
        return f"<Verdict {outcome}: {self.statement:.200}>"


@limits.metered()
def check(
    certificate: Contents, problem: Statement | None = None, expect: Status | None = None
) -> Verdict:
    """Decide whether the evidence shows the certificate's status.

    With `problem` the certificate must also be about that statement, and with `expect` it must
    have that status. A certificate past a stated limit raises LimitError: it is not judged.
    """
    text = certificate.statement.text()
    status = None
    try:
        findings = _examine(certificate)
        status = certificate.status
        if problem is not None:
            require_same(certificate.statement, problem, expect)
        require(expect in (None, status), f"the certificate shows {status}, not {expect}")
    except LimitError:
        raise
    except RecursionError:
        raise LimitError("the roots and quotients at the point are nested too deeply") from None
    except (Rejection, InputError) as error:
        return Verdict(_SEAL, False, status, text, str(error))
    return Verdict(_SEAL, True, status, text, None, findings)


def _examine(certificate: Contents) -> Findings:
    statement, status = certificate.statement, certificate.status
    problem, claim = statement.problem, statement.claim
    old = certificate.version == 1
    require(not old or version1.can_state(statement), "version 1 has no such division or angle")
    opened = cache(statement.open)
    # Until the end, `lower` and `upper` are bounds on the target, which is minimised.
    evident = problem.evident_bound()
    found = Findings(None if evident is None else evident.root_sum())
    strict = refuted = False
    if certificate.proof is not None:
        tree = version1.as_tree(statement, certificate.proof)
        found, strict = _proved(statement, tree, opened), tree.strict
    if certificate.point is not None:
        upper, refuted = _attained(statement, certificate.point, opened)
        found = replace(found, upper=upper)
    if statement.sense < 0:
        lower, upper_end = (None if end is None else -end for end in (found.upper, found.lower))
        found = replace(found, lower=lower, upper=upper_end)
    if (dual := certificate.dual) is not None:
        if claim is None or statement.chain or not isinstance(problem, Function | Table):
            raise Rejection("a dual needs a claim about a function or a table")
        require(status is Status.SUPPORT_TOO_SMALL, f"a dual does not show the status {status}")
        require_obstruction(target_series(problem, claim), claim.relation, dual)
        return found
    shown = _status(statement, found, strict, refuted)
    require(shown is not Status.UNKNOWN, f"the evidence is too weak for the status {status}")
    require(shown is status, f"the evidence shows {shown}, not {status}")
    return found


def _proved(statement: Statement, tree: Tree, opened: Callable[[Relaxation], Opening]) -> Findings:
    """Check a proof, and give the lower bound on the target that follows."""
    problem, holds = statement.problem, Sign.above(tree.strict).admits
    require(tree.bound.is_real(), "the bound is not real")
    if isinstance(tree.step, Enumeration):
        alone = not (tree.sides or tree.step.children) and tree.relaxation == Relaxation()
        require(alone, "an enumeration is a whole proof")
        sparsity, cases, infeasible, bound = 0, 1, True, tree.bound.root_sum()
        for value in problem.every_value(statement.claims, statement.sense):
            require(value is None or holds(compare(value, bound)), "a value is below the bound")
            sparsity, infeasible = sparsity + 1, infeasible and value is None
    else:
        opening, census = opened(tree.relaxation), Census()
        goal = replace(opening.goal, bound=tree.bound, strict=tree.strict)
        require(len(tree.sides) == len(opening.sides), "the side goals are not all proved")
        for side, step in zip(opening.sides, tree.sides):
            for subgoal, used in walk(side.goal, step):
                census.add(subgoal.group, used)
        for subgoal, used in walk(goal, tree.step):
            census.add(subgoal.group, used)
        absurd = goal.gap.is_constant() and not holds(goal.gap[TRIVIAL].sign())
        infeasible = absurd or isinstance(tree.step, Contradiction)
        sparsity, cases = census.sparsity, census.leaves
    lower = problem.proved_bound(None if infeasible else tree.bound, tree.strict, tree.relaxation)
    infeasible, evident = lower is None, problem.evident_bound()
    if lower is None:
        lower = problem.infinite_bound()
    elif evident is not None and (evident - lower).sign() > 0:
        lower = evident
    return Findings(None if lower is None else lower.root_sum(), None, sparsity, infeasible, cases)


def _attained(
    statement: Statement, point: Point, opened: Callable[[Relaxation], Opening]
) -> tuple[RootSum, bool]:
    """An upper bound on the target at the point, and whether a pointwise claim fails there."""
    problem, claim = statement.problem, statement.claim
    strict = claim is not None and claim.relation.strict
    if isinstance(problem, Function):
        value, goal = problem.value_in(opened(Relaxation()), point.coordinates)
        strict = goal.strict
    else:
        value = statement.target_at(point.coordinates)
    stated = point.value if statement.sense > 0 else -point.value
    fits = (Sign.ZERO if point.exact else Sign.NONNEGATIVE).admits
    same = (isinstance(stated, Root) or stated.is_real()) and fits(compare(stated, value))
    require(same, "the stated value is not the point's value")
    upper = Cyclotomic.of(stated.high).root_sum() if isinstance(stated, Root) else stated
    return upper, claim is not None and not Sign.above(strict).admits(value.sign())


def _status(statement: Statement, found: Findings, strict: bool, refuted: bool) -> Status:
    """`strict` says that the target is above its lower bound, and `refuted` is a point's say."""
    claim, least, most = statement.claim, found.lower, found.upper
    if claim is None:
        proved_side = least if statement.sense > 0 else most
        return Status.BOUNDED if found.infeasible or proved_side is not None else Status.UNKNOWN
    relation = claim.relation
    if statement.problem.pointwise:
        holds = Sign.above(relation.strict and not strict).admits
        if found.infeasible or (least is not None and holds(least.sign())):
            return Status.PROVED
        return Status.REFUTED if refuted else Status.UNKNOWN
    right = threshold(claim).root_sum()
    if found.infeasible:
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
