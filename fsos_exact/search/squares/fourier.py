"""A goal's target as a Fourier series, on the subgroup that its terms generate.

Lines between two ends become circles, by the rule Cosine. What is proved of the series is carried
back through both reductions, and offered to the task's keeper.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import prod

import numpy as np
from flint import arb

from ...sdp.partition import Constraints
from ...sdp.spectrum import Array, Spectrum, approximate
from ...trusted.algebra.algebraic import Root
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import CIRCLE, TRIVIAL, Character
from ...trusted.algebra.rootsum import RootSum
from ...trusted.algebra.series import Series
from ...trusted.evaluation import Turn
from ...trusted.goal import Goal
from ...trusted.language.domains import UNIT_CIRCLE, Domain
from ...trusted.rules import Cosine, Identity
from ...trusted.step import Step
from ..decimals import as_field_element, rational_below
from ..points.minima import TIE, Minimum, least_of, searched_minimum, shortlist
from ..reductions.subgroup import Subgroup, generated_subgroup, whole_group
from ..supports.covers import uncovered
from ..supports.ranking import fft_bytes, grid_values, polynomial_ranking, root_ranking
from ..task import Task
from .intervals import cosine_step

MOST_ZEROS = 4096
# Points that tie in floats are compared exactly up to this many values of terms. If all of those
# tie, so do the rest.
COMPARED_TERMS = 2**13
MOST_GRID_AXES = 32
MOST_SINGLES = 600
# An FFT cannot be cut short, so it starts only if it would end in time at this rate.
FFT_BYTES_PER_SECOND = 1e8
# A least value this many ties above the bound needs no tie to be broken.
CLEAR_TIES = 1e3
# A value in no narrow field is rounded down to this many digits.
LEAST_DIGITS = 100
# A point of a torus is taken for a minimiser itself if its coordinates have at most this many bits.
SIMPLE_BITS = 20
# A claim's lowest point may have been rounded to short numbers. That can hide a slack below this.
ROUGH_SLACK = 1e-3


@dataclass(frozen=True)
class Least:
    """The lowest value found, or just below it. If `exact`, it seems to be the minimum itself."""

    value: Cyclotomic
    exact: bool

    @staticmethod
    def of(value: RootSum | Root, simple: bool) -> Least:
        if isinstance(value, RootSum) and (exact := as_field_element(value)) is not None:
            return Least(exact, simple)
        return Least(Cyclotomic.of(rational_below(value, LEAST_DIGITS)), False)


@dataclass(frozen=True, eq=False)
class Fourier:
    """The target of `goal` is `series` of the subgroup's generators. `cosine` leads there."""

    task: Task
    goal: Goal
    subgroup: Subgroup
    cosine: Cosine | None = None
    constraints: Constraints = field(default_factory=Constraints)

    @property
    def series(self) -> Series:
        return self.subgroup.series

    @property
    def finite(self) -> bool:
        return self.series.group.is_finite

    @property
    def points(self) -> int:
        """The subgroup's order, or 0 if it is infinite."""
        return prod(self.series.group.orders)

    @cached_property
    def mirrored(self) -> frozenset[int]:
        """The subgroup's circles on which the series is even, as it is for an interval."""
        return _even_axes(self.series)

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum.of(self.series)

    def lifted(self, identity: Identity) -> Identity:
        """An identity for the series as one for the goal's target."""
        character = self.subgroup.character
        multipliers = tuple(
            replace(m, terms=tuple((character(c), value) for c, value in m.terms))
            for m in identity.multipliers
        )
        blocks = tuple(map(self.subgroup.block, identity.blocks))
        return replace(identity, blocks=blocks, multipliers=multipliers)

    def offer(self, step: Step, bound: Cyclotomic) -> bool:
        """Offer a proof that the goal's target is at least the bound."""
        return self.task.offer(step if self.cosine is None else self.cosine.then(step), bound)

    @cached_property
    def singles(self) -> Array | None:
        """1 and the powers of single variables that occur in the terms, if they cover them."""
        powers = sorted({pair for character in self.goal.target.terms for pair in character})
        if len(powers) > MOST_SINGLES or len({axis for axis, _ in powers}) < 2:
            return None
        support = self.subgroup.shifted_inside([TRIVIAL, *((power,) for power in powers)])
        rows = self.spectrum.characters.rows(support)
        return None if uncovered(self.spectrum, rows).any() else rows

    @property
    def fits(self) -> bool:
        """Whether there is the memory and the time for the values on the whole subgroup."""
        shape, task = self.series.group.orders, self.task
        if not self.finite or not 0 < len(shape) <= MOST_GRID_AXES:
            return False
        seconds = task.clock.remaining
        return fft_bytes(shape) <= min(task.options.memory * 2**30, seconds * FFT_BYTES_PER_SECOND)

    @cached_property
    def values(self) -> Array | None:
        """The values on the whole subgroup over the spectrum's scale, if they fit."""
        with self.task.clock.stage("fft"):
            return grid_values(self.spectrum, self.series.group.orders) if self.fits else None

    def values_above(self, bound: Cyclotomic) -> Array | None:
        if self.values is None or not bound:
            return self.values
        return self.values - approximate(bound, self.spectrum.scale).real

    def ranking(self, bound: Cyclotomic, count: int) -> Array:
        """The heaviest characters of the square root of the series less the bound."""
        with self.task.clock.stage("fft"):
            if (values := self.values_above(bound)) is None:
                return polynomial_ranking(Spectrum.of(self.series - bound), count)[0]
            return root_ranking(values, count)[0].astype(self.spectrum.characters.dtype)

    @cached_property
    def minimum(self) -> Minimum:
        """The lowest points found on the subgroup. One of a finite group is offered."""
        task, series, orders = self.task, self.series, self.series.group.orders
        domains = [
            Domain.interval(-1, 1) if j in self.mirrored else Domain.roots(n) if n else UNIT_CIRCLE
            for j, n in enumerate(orders)
        ]
        with task.clock.stage("points"):
            if self.values is None:
                found = searched_minimum(series, domains, task.clock, task.options.seed)
            else:
                gap = self.values.min() - approximate(task.goal.bound, self.spectrum.scale).real
                clear = task.best.deciding and abs(gap) > CLEAR_TIES * TIE * self.spectrum.norm
                points = shortlist(self.values, self.spectrum, 1 if clear else MOST_ZEROS)
                compared = points[: max(COMPARED_TERMS // len(series.terms), 1)]
                found = least_of(series, domains, compared, task.clock)
                if len(found.points) == len(compared):
                    found = replace(found, points=points)
            if task.goal.group.is_finite:
                indices = [index for index in found.points[0] if isinstance(index, int)]
                task.best.offer_point(self.subgroup.point(indices))
        return found

    @cached_property
    def least(self) -> Least:
        point = self.task.best.point
        if point is None or self.values is not None:
            return Least.of(self.minimum.value, self.minimum.settled)
        known = Least.of(point.value, self.finite or all(map(self._is_simple, point.coordinates)))
        if self.finite or not self.task.best.deciding:
            return known
        if not 0 < self._slack(known.value, self.task.goal.bound) < ROUGH_SLACK:
            return known
        found = Least.of(self.minimum.value, self.minimum.settled)
        return found if (known.value - found.value).sign() > 0 else known

    def _is_simple(self, coordinate: object) -> bool:
        if isinstance(coordinate, Turn):
            return coordinate.fraction.q.bit_length() <= SIMPLE_BITS
        if not isinstance(coordinate, Cyclotomic) or coordinate.bits() <= SIMPLE_BITS:
            return True
        ends = self.cosine.ends(self.task.goal).values() if self.cosine else ()
        return any(coordinate in pair for pair in ends)

    @cached_property
    def zeros(self) -> Array | None:
        """The minimum's points as an array, on a finite subgroup."""
        if not self.finite or self.constraints:
            return None
        wide = self.spectrum.characters.dtype is object
        return np.array(self.minimum.points, object if wide else np.int64)

    def slack(self, bound: Cyclotomic) -> float:
        """How far the least value lies above a bound, as a share of the mean's height above it."""
        return self._slack(self.least.value, bound)

    def _slack(self, value: Cyclotomic, bound: Cyclotomic) -> float:
        height = rational_below((self.series[TRIVIAL] - bound).root_sum(), 3)
        gap = rational_below((value - bound).root_sum(), 3)
        return float(arb(gap / height)) if height > 0 else 0.0


def fourier_of(task: Task) -> Fourier:
    """For a goal whose only hypotheses are the ends of intervals."""
    if not isinstance(known := task.memo.get(Fourier), Fourier):
        cosine, options = cosine_step(task.goal), task.options
        goal = task.goal if cosine is None else cosine.subgoals(task.goal)[0]
        whole = task.is_root and replace(options, plain=False).is_plain
        subgroup = whole_group(goal.target) if whole else generated_subgroup(goal.target)
        known = task.memo[Fourier] = Fourier(task, goal, subgroup, cosine)
    return known


def _even_axes(series: Series) -> frozenset[int]:
    """The circles on which u -> conj(u) leaves the series unchanged."""

    def mirror(character: Character, axis: int) -> Character:
        return tuple((i, -e if i == axis else e) for i, e in character)

    circles = (axis for axis, order in enumerate(series.group.orders) if order == CIRCLE)
    terms = series.terms.items()
    return frozenset(
        axis for axis in circles if all(series[mirror(c, axis)] == v for c, v in terms)
    )
