"""One node of a tree: a goal in which some signs have been merged, and what bounds it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from ...trusted.goal import Sign
from ...trusted.rules import Dominated, Identity
from ...trusted.step import Step
from .annealing import POLISHING, Annealer, Kind
from .leaves import absurdity
from .model import Model
from .native import Array
from .polynomials import Polynomials, signs_of
from .workers import Deadline

# The sweeps of annealing that improve a point rounded from a relaxation.
POLISH_SWEEPS = 30


class Dual(Protocol):
    """Multipliers that bound a node. `size` is about the steps that checking them takes."""

    @property
    def size(self) -> int: ...

    def proof(self, model: Model, functions: Polynomials, threshold: float) -> Step: ...


@dataclass(frozen=True)
class Bounded:
    """What a node gave. `dual` proves `bound`, and `pair` holds the two signs to merge next.

    `start` is where the children begin, and `point` is a cost with its signs.
    """

    bound: float
    dual: Dual | None
    pair: tuple[int, int] | None = None
    start: Any = None
    point: tuple[float, Array] | None = None


@dataclass(frozen=True)
class Job:
    """`image` maps each sign to a literal. The node closes at the bound `enough`.

    `step` is the distance between values of function 0.
    """

    image: Array
    start: Any
    enough: float
    step: float
    deadline: Deadline
    seed: int


class Relaxer(Protocol):
    def __call__(
        self, functions: Polynomials, kinds: Array, job: Job, random: np.random.Generator
    ) -> tuple[Bounded, Array]:
        """The node's bound, and signs rounded from its relaxation."""


@dataclass(frozen=True)
class Constant:
    """No variable is left, so the node is one value, which is offered as a point."""

    size: int = 100

    def proof(self, model: Model, functions: Polynomials, threshold: float) -> Step:
        return Identity(remainder=Dominated())


@dataclass(frozen=True)
class Absurd:
    """The constant term of one constraint outweighs its other terms."""

    function: int
    size: int

    def proof(self, model: Model, functions: Polynomials, threshold: float) -> Step:
        constraint, terms = model.constraints[self.function - 1], functions.terms(self.function)
        sign = Sign.ZERO if model.kinds[self.function] == Kind.ZERO else Sign.NONNEGATIVE
        return absurdity(constraint.index, sign, terms, constraint.scale, constraint.scale / 2)


def explore(annealer: Annealer, relax: Relaxer, job: Job) -> Bounded:
    """Settle what the constraints settle alone, and otherwise relax."""
    functions, kinds = annealer.functions.substituted(job.image), annealer.kinds
    moduli = np.abs(functions.values) * (functions.degrees > 0)
    constant, reach = functions.sums(functions.values * (moduli == 0)), functions.sums(moduli)
    # How far each constraint is from being broken at all points.
    slack = np.select(
        [kinds == Kind.NONNEGATIVE, kinds == Kind.ZERO, (kinds == Kind.NONZERO) & (reach == 0)],
        [constant + reach, reach - np.abs(constant), np.abs(constant) - 0.5],
        np.inf,
    )
    if slack.min() < 0:
        return Bounded(math.inf, Absurd(int(slack.argmin()), 200 + 4 * functions.count))
    forcing = np.flatnonzero((2 * moduli > slack[functions.owners]) & (functions.degrees <= 2))
    if len(forcing):
        dropped, kept = map(int, functions.factors[forcing[0], :2])
        return Bounded(-math.inf, None, (kept, dropped), job.start)
    idle = (kinds == Kind.NONNEGATIVE) & (constant >= reach)
    idle |= (kinds == Kind.NONZERO) & (np.abs(constant) > reach)
    functions = functions.select(~idle[functions.owners])
    if not functions.degrees.any():
        return Bounded(math.inf, Constant(), point=(float(constant[0]), signs_of(job.image)))
    random = np.random.default_rng([job.seed, *job.image.tolist()])
    with np.errstate(all="ignore"):
        bounded, signs = relax(functions, kinds, job, random)
    if bounded.bound >= job.enough or job.deadline.passed:
        return bounded
    signs = signs[job.image >> 1] * signs_of(job.image)
    runs = (annealer.run(POLISHING, sweeps, random, signs) for sweeps in (0, POLISH_SWEEPS))
    return replace(bounded, point=min(runs, key=lambda run: run[0]))
