"""A goal as weighted clauses, in the form that the rule Propagation reads.

A formula brings its own. Any other polynomial in signs is a constant plus weighted clauses too: a
clause of weight |c| 2^k holds a term c of degree k, and changes only lower ones. A hypothesis
becomes the clauses that forbid the partial assignments at which it must fail.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import prod

from flint import fmpq

from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.series import Series
from ...trusted.errors import LimitError
from ...trusted.goal import Sign
from ...trusted.opening import Relaxation
from ...trusted.problems.formula import Formula
from ...trusted.problems.weights import granularity
from ...trusted.rules import Contradiction, Propagation
from ..task import Task
from .model import lattice_ceiling

Row = tuple[int, ...]
Polynomial = dict[Row, int]

# The terms that multiplying soft clauses out may give, and the terms visited to make hard ones.
MOST_TERMS = 150_000
MOST_VISITS = 2_000_000


@dataclass(frozen=True)
class Clauses:
    """The target of `task` is `base` plus `unit` times the weight of the false soft clauses.

    Rows are as in Propagation. On signs, atom i says that the generator of axis i is -1.
    """

    task: Task
    atoms: tuple[Row, ...]
    soft: tuple[Row, ...]
    hard: tuple[Row, ...]
    base: fmpq
    unit: fmpq

    @property
    def total(self) -> int:
        return sum(row[0] for row in self.soft)

    @property
    def needed(self) -> int:
        """The falsified weight that would end the search. Above the total, no point is left."""
        best, beyond = self.task.best, self.total + 1
        if best.wanted is None:
            return beyond
        return min(lattice_ceiling(best.wanted, best.wanted_strictly, self.base, self.unit), beyond)

    def value(self, weight: int) -> Cyclotomic:
        return Cyclotomic.of(self.base + weight * self.unit)

    def offer(self, derived: Iterable[str], weight: int) -> bool:
        """Offer a derivation of the empty clause for the points that falsify less than this."""
        step = Propagation(self.atoms, self.soft, self.hard, tuple(derived), self.unit)
        return self.task.offer(step, self.value(weight))

    def offer_contradiction(self, hard: Sequence[Row], derived: Iterable[str]) -> bool:
        step = Propagation(self.atoms, (), tuple(hard), tuple(derived), fmpq(1))
        return self.task.offer(Contradiction().then(step), self.value(0))


def _atoms(size: int) -> tuple[Row, ...]:
    return tuple((axis, 1) for axis in range(size))


def _literals(clause: Iterable[int]) -> Row | None:
    """From DIMACS literals. A clause that always holds gives None."""
    literals = {2 * abs(x) - 2 + (x < 0) for x in clause}
    return None if any(x ^ 1 in literals for x in literals) else tuple(sorted(literals))


def clauses_of(task: Task) -> Clauses:
    if Clauses not in task.memo:
        problem = task.problem
        task.memo[Clauses] = (
            _of_formula(task, problem) if isinstance(problem, Formula) else _of_goal(task)
        )
    clauses = task.memo[Clauses]
    assert isinstance(clauses, Clauses)
    return clauses


def _of_formula(task: Task, formula: Formula) -> Clauses:
    lengths = [len(set(c.literals)) for c in formula.clauses if c.weight is not None]
    width = min(max(lengths, default=0), limits.CLAUSE_WIDTH.most)
    while width > 3 and sum(2**length for length in lengths if length <= width) > MOST_TERMS:
        width -= 1
    clauses, costs, size = formula.relaxed(width)
    unit = granularity(weight for _, weight in costs)
    soft = ((int((weight / unit).p), _literals(clause)) for clause, weight in costs if weight)
    hard = (_literals(clause.literals) for clause in clauses if clause.weight is None)
    return Clauses(
        task.relaxed(Relaxation(width)),
        _atoms(size),
        tuple((weight, *row) for weight, row in soft if row is not None),
        # A clause's second hypothesis is its linear inequality.
        tuple((2 * k + 1, *row) for k, row in enumerate(hard) if row is not None),
        fmpq(),
        unit,
    )


def _whole(series: Series) -> tuple[Polynomial, fmpq]:
    """Whole coefficients by the axes of their characters, and their unit."""
    if series.conductor != 1:
        raise LimitError("clauses need rational coefficients")
    unit = granularity(value.rational() for value in series.terms.values())
    terms = series.terms.items()
    return {tuple(a for a, _ in c): int((value.rational() / unit).p) for c, value in terms}, unit


def _of_goal(task: Task) -> Clauses:
    goal, visits = task.goal, limits.Budget(limits.Limit("the work of making clauses", MOST_VISITS))
    terms, unit = _whole(goal.target)
    soft = []
    for degree in range(max(map(len, terms), default=0), 0, -1):
        limits.CLAUSE_WIDTH.enforce(degree)
        for axes in [axes for axes, value in terms.items() if len(axes) == degree and value]:
            visits.spend(2**degree * MOST_VISITS // MOST_TERMS)
            soft.append(_peeled(terms, axes))
    step = int(granularity(fmpq(row[0]) for row in soft).p)
    hard = []
    for index, hypothesis in enumerate(goal.hypotheses):
        task.clock.tick()
        found = _forbidden(_whole(hypothesis.series)[0], hypothesis.sign, visits)
        hard += [(index, *row) for row in dict.fromkeys(found)]
    rows = tuple((row[0] // step, *row[1:]) for row in soft)
    return Clauses(
        task,
        _atoms(len(goal.group.orders)),
        rows,
        tuple(hard),
        terms.get((), 0) * unit,
        step * unit,
    )


def _peeled(terms: Polynomial, axes: Row) -> Row:
    """Take from the terms a clause that holds this one, and much of those just below it."""
    value = terms[axes]
    below = [terms.get(axes[:k] + axes[k + 1 :], 0) * value for k in range(len(axes))]
    # The clause is false where the generators have these signs.
    signs = [1 if product >= 0 else -1 for product in below]
    if prod(signs) * value < 0:
        signs[min(range(len(axes)), key=lambda k: abs(below[k]))] *= -1
    for count in range(len(axes) + 1):
        for part, some in zip(combinations(axes, count), combinations(signs, count)):
            terms[part] = terms.get(part, 0) - abs(value) * prod(some)
    return abs(value) << len(axes), *(2 * axis + (sign < 0) for axis, sign in zip(axes, signs))


def _forbidden(function: Polynomial, sign: Sign, visits: limits.Budget) -> Iterator[Row]:
    """Clauses that together say the same as the hypothesis."""

    def restricted(false: Row) -> tuple[Polynomial, list[bool]]:
        """What is left where these literals are false, and which of its signs are allowed."""
        visits.spend(len(function) + len(false))
        fixed, left = {x >> 1: 1 - 2 * (x & 1) for x in false}, Polynomial()
        for axes, value in function.items():
            rest = tuple(axis for axis in axes if axis not in fixed)
            left[rest] = left.get(rest, 0) + value * prod(fixed.get(axis, 1) for axis in axes)
        constant, reach = left.pop((), 0), sum(map(abs, left.values()))
        low, high = ((x > 0) - (x < 0) for x in (constant - reach, constant + reach))
        return left, [sign.admits(x) for x in range(low, high + 1)]

    pending: list[Row] = [()]
    while pending:
        left, allowed = restricted(false := pending.pop())
        if not any(allowed):
            for literal in false[:-1]:
                if not any(restricted(fewer := tuple(x for x in false if x != literal))[1]):
                    false = fewer
            yield tuple(sorted(false))
        elif not all(allowed):
            axis = max(left, key=lambda axes: abs(left[axes]))[0]
            pending += [(*false, 2 * axis), (*false, 2 * axis + 1)]
