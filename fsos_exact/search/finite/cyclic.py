"""The route for a function of low degree on a cyclic group: its lowest point, and then halving."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from math import gcd, lcm

import numpy as np
from flint import arb, fmpz

from ...sdp.spectrum import approximate, magnitude
from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic, modulus
from ...trusted.limits import POINTS
from ...trusted.rules import Dominated, Identity, Squares
from ..decimals import rational_below
from ..task import Task
from .bands import Band, band_of
from .chains import characters_in, joins
from .facets import exact_halving, facet_squares
from .halving import NotDefinite, rounded_halving, spectral_factor
from .offers import bound_to_prove, enclosing, offer_indices

# With this much of its size to spare on the whole circle, a function has sparser proofs.
ROOMY = 1e-4
SAMPLES_PER_DEGREE = 64
# Exact halving in degree 2 and up writes about this many long integers at most, at effort 1.
MOST_INTEGERS = 50_000
# A facet has one weight for each join, of as many small integers as its field has dimensions.
MOST_FACET_INTEGERS = 250_000
# If rounding spoils a pivot, the margin is taken to be so much smaller.
RETRIES = (1, 2**-32)


def band_in(task: Task) -> Band | None:
    """The target as a band, if halving would use fewer characters than its group has."""
    if Band not in task.memo:
        band = band_of(task.goal.target)
        worthwhile = band is not None and band.order > 4 * band.degree
        task.memo[Band] = band if worthwhile else None
    found = task.memo[Band]
    return found if isinstance(found, Band) else None


def is_roomy(task: Task, band: Band) -> bool:
    """Whether a claim seems to hold on the whole circle, with room to spare."""
    if not task.best.deciding:
        return False
    coefficients = band.less(task.goal.bound).coefficients
    scale, count = magnitude(coefficients), SAMPLES_PER_DEGREE * band.degree
    values = np.fft.irfft([approximate(c, scale) for c in coefficients], count, norm="forward")
    return bool(values.min() > ROOMY * values.max())


def by_halving(task: Task) -> None:
    if (band := band_in(task)) is None:
        return
    if task.best.settled and task.best.proved and task.best.proved.sparsity <= band.degree + 1:
        return
    lowest = _exactly_lowest(band)
    least = band.value(lowest[0])
    offer_indices(task, band.point(lowest[0]))
    if (bound := bound_to_prove(task, least)) is None:
        return
    if (least - bound.root_sum()).is_zero():
        if _tight(task, band, lowest, bound) or task.best.deciding:
            return
        if band.order <= POINTS.most:
            return
        # Too many points to prove the least value by values, so it is enclosed.
        bound = enclosing(least)
    margin = arb(rational_below(least - bound.root_sum(), 2))
    gap = band.less(bound)
    factor = spectral_factor(gap, margin)
    with suppress(NotDefinite):
        blocks = [factor] if factor else rounded_halving(gap, margin, task.clock)
        task.offer(Identity(tuple(blocks), remainder=Dominated()), bound)


def _exactly_lowest(band: Band) -> list[int]:
    """Every index at which the band takes its least value."""
    (first, height), *others = band.lowest
    size = band.lowest[-1][1] - height
    lowest, least = [first], band.value(first)
    for index, other in others:
        if other - height > size * arb(2) ** -(2 * band.degree * band.order.bit_length()):
            break
        if (sign := (band.value(index) - least).sign()) < 0:
            lowest, least = [index], band.value(index)
        elif sign == 0:
            lowest.append(index)
    return lowest


def _tight(task: Task, band: Band, zeros: list[int], bound: Cyclotomic) -> bool:
    """Offer exact squares for a band less its least value, if they are short enough."""

    def offered(blocks: Iterable[Squares]) -> bool:
        return task.offer(Identity(tuple(blocks)), bound)

    gap = band.less(bound)
    own = lcm(*(c.conductor for c in gap.coefficients))
    halves = gap.order * (2 - gap.order % 2)
    if gap.degree == 1 and lcm(own, halves) <= limits.CONDUCTOR.most:
        fields = (gap.order // gcd(gap.order, j.first, j.second) for j in joins(gap.order, 1))
        short = sum(int(fmpz(field).euler_phi()) for field in fields) <= MOST_FACET_INTEGERS
        return short and offered(facet_squares(gap, zeros[0]))
    turns = (gap.order // gcd(gap.order, zero) for zero in zeros)
    conductor = lcm(4, own, *turns)
    width, proved = max(gap.degree, len(zeros)), task.best.proved
    chain = joins(gap.order, width)
    if conductor > limits.CONDUCTOR.most or gap.order <= 4 * width:
        return False
    integers = modulus(conductor).degree() * len(chain) * (3 * width - len(zeros)) ** 2 // 2
    if integers > MOST_INTEGERS * task.options.effort**2 + 1000:
        return False
    if task.best.settled and proved and proved.sparsity <= characters_in(chain, width):
        return False
    following = next(index for index, _ in band.lowest if index not in zeros)
    margin = arb(rational_below(gap.value(following), 2))
    for factor in RETRIES:
        try:
            return offered(exact_halving(gap, zeros, margin * factor, task.clock))
        except NotDefinite:
            continue
    return False
