"""One node of a tree: a goal in which some signs have been merged, and what bounds it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeAlias

import numpy as np

from ...trusted.goal import Sign
from ...trusted.rules import Dominated, Identity
from ...trusted.step import Step
from . import native
from .annealing import COOLING, POLISHING, SLOWDOWN, Annealer, Kind
from .crossing import crossed
from .leaves import absurdity
from .model import Model
from .native import Array
from .polynomials import Polynomials, signs_of
from .workers import Deadline

# The sweeps of annealing that improve a point rounded from a relaxation.
POLISH_SWEEPS = 30
# The fresh runs that a scout makes when it roams, and their sweeps.
FRESH_RUNS, FRESH_SWEEPS = 4, 500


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

    `step` is the distance between values of function 0, and `point` has the best signs known.
    """

    image: Array
    start: Any
    enough: float
    step: float
    deadline: Deadline
    seed: int
    point: Array | None = None


class Scout:
    """Seeks a lower point while a node is bounded, for then a lower bound is `enough`."""

    def __init__(self, annealer: Annealer, job: Job) -> None:
        self.annealer, self.job = annealer, job
        self.random = np.random.default_rng([job.seed, *job.image.tolist()])
        self.point: tuple[float, Array] | None = None

    @property
    def enough(self) -> float:
        job = self.job
        if self.point is None or self.point[0] >= job.enough:
            return job.enough
        return job.enough - job.step * math.ceil((job.enough - self.point[0]) / job.step)

    def polish(self, signs: Array) -> None:
        """From the node's own signs, as a relaxation suggests them."""
        signs = signs[self.job.image >> 1] * signs_of(self.job.image)
        for sweeps in (0, POLISH_SWEEPS):
            self._take(*self.annealer.run(POLISHING, sweeps, self.random, signs))

    def roam(self) -> None:
        """From scratch, if what that finds can be mixed with the best point."""
        for _ in range(FRESH_RUNS * self.annealer.is_quadratic):
            sweeps = FRESH_SWEEPS // (1 if native.library() else SLOWDOWN)
            self._take(*self.annealer.run(COOLING, sweeps, self.random))

    def _take(self, cost: float, signs: Array) -> None:
        known = self.job.point if self.point is None else self.point[1]
        if self.annealer.is_quadratic and known is not None:
            signs = crossed(self.annealer.functions, known, signs)
            cost = float(self.annealer.functions.terms_at(signs).sum())
        if self.point is None or cost <= self.point[0]:
            self.point = cost, signs


Relaxer: TypeAlias = Callable[[Polynomials, Array, Job, Scout], Bounded]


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
    scout = Scout(annealer, job)
    with np.errstate(all="ignore"):
        return replace(relax(functions, kinds, job, scout), point=scout.point)
