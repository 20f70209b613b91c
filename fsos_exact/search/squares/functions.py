"""Deciding a claim about an expression or a table, or bounding its least value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from math import lcm

import numpy as np
from flint import fmpq

from ...sdp.clock import OutOfTime
from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.certificate import Point, Proof, Status
from ...trusted.format.version1 import dense_table_proof
from ...trusted.statement import Function, Relation, Table
from ...trusted.targets import target_series, target_values
from ..decimals import as_field_element, rational_below
from ..options import Method
from ..points.minima import lowest_index
from ..supports.covers import least_sparsity
from .bounding import SLIM, Bounding
from .exact import Task
from .ledger import Ledger
from .restricted import given_support, obstruction
from .survey import Survey, any_point

# Past this many rationals in a table's Fourier coefficients, its values are the shorter proof.
TABLE_RATIONALS = 40_000
# Rescaling reaches a margin above this sooner than it finds a face on a torus or in a wide field.
HAIR = 1e-24
NARROW_CONDUCTOR = 24
# The share of the time limit that is kept for certifying a weaker bound.
RESERVE = 0.2
# An optimum that is not proved exactly is enclosed to this many digits.
BOUND_DIGITS = 10


def settle_function(ledger: Ledger) -> None:
    problem, claim = ledger.statement.problem, ledger.statement.claim
    if not isinstance(problem, Function | Table):
        raise TypeError("not a function or a table")
    if isinstance(problem, Table) and _settle_by_values(ledger, problem):
        return
    target = target_series(problem, claim)
    domains = [variable.domain for variable in problem.variables]
    support = given_support(target.group, ledger.options)
    if set(target.terms) <= {TRIVIAL}:
        proof, point = Proof(target[TRIVIAL]), ledger.point([any_point(d) for d in domains])
        _conclude(ledger, proof, point)
        return
    survey = Survey(ledger, target, domains, reduce=support is None)
    inner = None
    if support is not None:
        places = {generator[0][0]: j for j, generator in enumerate(survey.subgroup.generators)}
        inner = tuple(tuple((places[axis], e) for axis, e in character) for character in support)
    if claim is None:
        _bound(ledger, survey, inner)
    else:
        ledger.outcome = replace(ledger.outcome, least_sparsity=least_sparsity(survey.spectrum))
        _decide(ledger, survey, claim.relation, inner)
        if ledger.outcome.certificate is None and support is not None:
            dual = obstruction(Task(target, ledger.solver, ledger.clock), support)
            if dual is not None:
                ledger.submit(Status.SUPPORT_TOO_SMALL, dual=dual)


def _conclude(ledger: Ledger, proof: Proof, point: Point) -> None:
    """Submit a proof whose bound is the value at the point."""
    if (claim := ledger.statement.claim) is None:
        ledger.submit(Status.BOUNDED, proof, point)
    elif claim.relation.holds(proof.bound.sign()):
        ledger.submit(Status.PROVED, proof)
    else:
        ledger.submit(Status.REFUTED, point=point)


def _settle_by_values(ledger: Ledger, table: Table) -> bool:
    """Give the dense certificate. Say whether it is final, or a sparse one is worth a search."""
    options = ledger.options
    values = target_values(table, ledger.statement.claim)
    lowest = lowest_index([value.root_sum() for value in values])
    point = ledger.point([int(k) for k in np.unravel_index(lowest, table.orders)])
    claim = ledger.statement.claim
    holds = claim is None or claim.relation.holds(values[lowest].sign())
    if holds and (options.support is not None or options.degree is not None):
        return False
    _conclude(ledger, dense_table_proof(table, values[lowest]), point)
    conductor = lcm(*table.orders, *{value.conductor for value in values})
    return not holds or conductor * len(values) > TABLE_RATIONALS


def _decide(
    ledger: Ledger, survey: Survey, relation: Relation, support: tuple[Character, ...] | None
) -> None:
    def proved(proofs: Iterable[Proof]) -> bool:
        return any(ledger.submit(Status.PROVED, proof) for proof in proofs)

    if support is None and ledger.options.method is Method.AUTO and survey.finite:
        mean = rational_below(survey.series[TRIVIAL].root_sum(), 1)
        if mean > 0 and proved(
            Bounding(survey, Cyclotomic.of(mean / 10**6 * relation.strict)).shortcut()
        ):
            return
    minimum = survey.minimum
    sign = minimum.value.sign()
    if not relation.holds(sign):
        point = ledger.point(survey.coordinates(minimum.rough or minimum.points[0]))
        ledger.submit(Status.REFUTED, point=point)
        return
    attempts = []
    exact = as_field_element(minimum.value) if minimum.settled else None
    if exact is not None and (sign == 0 or survey.slack(ZERO) < SLIM):
        # No float can see the margin, but the function less its minimum has known zeros.
        attempts.append(Bounding(survey, exact, True, support))
    if sign > 0:
        floor = rational_below(minimum.value, 1) / 1000 if relation.strict else 0
        attempts.append(Bounding(survey, Cyclotomic.of(floor), False, support))
        narrow_field = exact is not None and exact.conductor <= NARROW_CONDUCTOR
        if not (narrow_field and survey.finite) and survey.slack(ZERO) > HAIR:
            attempts.reverse()
    with _keeping_weaker(ledger, attempts, None):
        if not any(proved(attempt.proofs()) for attempt in attempts):
            ledger.note(
                "no counterexample was found, and no sum of squares on the supports within reach"
            )


def _bound(ledger: Ledger, survey: Survey, support: tuple[Character, ...] | None) -> None:
    minimum = survey.minimum
    point = ledger.point(survey.coordinates(minimum.points[0]))
    near = rational_below(minimum.value, BOUND_DIGITS)

    def below(gap: fmpq) -> Bounding:
        floor = rational_below(Cyclotomic.of(near - gap).root_sum(), BOUND_DIGITS)
        return Bounding(survey, Cyclotomic.of(floor), False, support)

    def bounded(attempt: Bounding) -> bool:
        unfinished[:] = [attempt]
        if found := any(_improves(ledger, proof, point) for proof in attempt.proofs()):
            unfinished.clear()
        return found

    exact = as_field_element(minimum.value) if minimum.settled else None
    tight = None if exact is None else Bounding(survey, exact, True, support)
    dense = tight is not None and support is None and any(tight.pointwise())
    # A loose floor is quick to prove, and where it fails the closer ones would fail too.
    loose = below(rational_below(survey.series[TRIVIAL].root_sum() - minimum.value, 1) / 1000)
    close = below(max(abs(near), min(survey.spectrum.scale, fmpq(1))) / 10**BOUND_DIGITS)
    if not dense and exact is not None and exact.conductor > NARROW_CONDUCTOR:
        tight = tight if len(survey.series.group.orders) <= 2 else None
    unfinished = [loose]
    with _keeping_weaker(ledger, unfinished, point):
        if (dense or bounded(loose)) and not (tight is not None and bounded(tight)):
            bounded(close)
    ledger.note("the support carries no sum of squares for the function plus any constant")


def _improves(ledger: Ledger, proof: Proof, point: Point | None) -> bool:
    """Keep a proof of a bound, unless a better one is known."""
    outcome = ledger.outcome
    if point is None:
        if outcome.lower is None or (proof.bound - outcome.lower).sign() > 0:
            ledger.submit_weaker(proof)
        return False
    known = outcome.verdict.findings.lower if outcome.verdict else None
    if known is not None and (proof.bound.root_sum() - known).sign() < 0:
        return False
    return ledger.submit(Status.BOUNDED, proof, point)


@contextmanager
def _keeping_weaker(
    ledger: Ledger, attempts: list[Bounding], point: Point | None
) -> Iterator[None]:
    """Search with time to spare, and if that fails certify the best bound that it reached."""
    clock = ledger.clock
    if point is not None:
        for proof in attempts[0].evident():
            _improves(ledger, proof, point)
    late = False
    try:
        with clock.sparing(RESERVE * min(clock.remaining, 100)):
            yield
    except OutOfTime:
        late = True
    if point is not None or ledger.outcome.certificate is None:
        for attempt in attempts:
            for proof in chain(attempt.evident() if point is None else (), attempt.weaker()):
                _improves(ledger, proof, point)
    if late:
        raise OutOfTime
