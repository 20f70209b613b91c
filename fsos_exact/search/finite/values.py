"""By values: on a small group, floats find the lowest point and the checker looks at them all.

Where floats cannot tell two values apart, the exact signs show which points lie lower still.
Taking one of those at random halves their number, on average.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpz

from ...sdp.spectrum import Array
from ...trusted.algebra.cyclotomic import ZERO
from ...trusted.algebra.rootsum import RootSum
from ...trusted.algebra.series import Series
from ...trusted.evaluation import Place, Value
from ...trusted.goal import Goal, Sign
from ...trusted.limits import POINTS
from ...trusted.rules import Contradiction, Identity, Pointwise
from ..task import Task
from .offers import bound_to_prove, finite_hypotheses, offer_indices
from .quotients import Quotient, quotient_by
from .spectra import admitted, float_values

# Seconds for each point of an exact table: on signs, on other groups, and for each term that a
# large prime factor keeps apart. Only their rough size matters.
ON_SIGNS, ON_ROOTS, PER_TERM = 4e-8, 2e-7, 1.5e-8
# Two complex tables, and a mask.
BYTES_PER_POINT = 36


@dataclass(frozen=True, eq=False)
class Survey:
    """A goal's target and its hypotheses `given`, on the group that their terms generate."""

    goal: Goal
    given: tuple[int, ...]
    quotient: Quotient

    @cached_property
    def target(self) -> Series:
        return self.quotient.restricted(self.goal.target)

    @property
    def seconds(self) -> float:
        """About how long the exact tables take."""
        factors = self.quotient.factors
        exponents = Counter(axis for axis, _ in {p for c in self.target.terms for p in c})
        apart = (min(n, int(fmpz(factors.orders[i]).factor()[-1][0])) for i, n in exponents.items())
        each = ON_ROOTS + PER_TERM * max(apart, default=0)
        return (
            self.quotient.size * (1 + len(self.given)) * (ON_SIGNS if factors.is_boolean else each)
        )

    @cached_property
    def heights(self) -> Array:
        return float_values(self.target)

    def value(self, position: int) -> RootSum:
        factors = self.quotient.factors
        indices = [int(k) for k in np.unravel_index(position, factors.orders)]
        value: Value = Place(factors, indices).value(self.target)
        if not isinstance(value, RootSum):
            raise TypeError("a value on a finite group is a sum of roots of unity")
        return value


def survey_of(task: Task) -> Survey | None:
    """None unless the group is small enough."""
    if Survey not in task.memo:
        task.memo[Survey] = _surveyed(task)
    found = task.memo[Survey]
    return found if isinstance(found, Survey) else None


def _surveyed(task: Task) -> Survey | None:
    goal = task.goal
    most = min(POINTS.most, int(task.options.memory * 2**30) // BYTES_PER_POINT)
    quotient = quotient_by(goal.group, goal.target.terms, most)
    if quotient is None or not (given := finite_hypotheses(task)):
        return None if quotient is None else Survey(goal, (), quotient)
    characters, axes = dict.fromkeys(goal.target.terms), set[int]()
    for index in given:
        terms = goal.hypotheses[index].series.terms
        characters.update(dict.fromkeys(terms))
        axes.update(character[0][0] for character in terms if character)
        if len(axes) >= most.bit_length():
            return None
    quotient = quotient_by(goal.group, characters, most)
    return None if quotient is None else Survey(goal, given, quotient)


def by_values(task: Task) -> None:
    if (survey := survey_of(task)) is None:
        return
    quotient, goal = survey.quotient, task.goal
    proof = Identity(remainder=Pointwise(quotient.generators, survey.given))
    open_ = np.ones(quotient.size, bool)
    for hypothesis in (goal.hypotheses[index] for index in survey.given):
        task.clock.tick()
        open_ &= admitted(quotient.restricted(hypothesis.series), hypothesis.sign)
    if not open_.any():
        task.offer(Contradiction().then(proof), ZERO)
        return
    heights, rng = survey.heights, np.random.default_rng(task.options.seed)
    position = int((np.where(open_, heights, np.inf) if survey.given else heights).argmin())
    offered = False
    while True:
        offer_indices(task, quotient.lifted(position))
        if (bound := bound_to_prove(task, survey.value(position))) is None:
            return
        task.clock.tick()
        # The floats are nearly always right, and then only the checker needs the exact table.
        if not offered and (task.offer(proof, bound) or task.best.settled):
            return
        offered = True
        open_ &= ~admitted(survey.target - bound, Sign.NONNEGATIVE)
        if not open_.any():
            task.offer(proof, bound)
            return
        position = int(rng.choice(np.flatnonzero(open_)))
