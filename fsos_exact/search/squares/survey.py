"""A first look at a function: its subgroup, its values where they fit, and its lowest points."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import arb, fmpq

from ...sdp.spectrum import Array, Spectrum, approximate
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import TRIVIAL
from ...trusted.algebra.series import Series
from ...trusted.certificate import Coordinate, Turn
from ...trusted.language.domains import Domain, Kind
from ..decimals import rational_below
from ..options import Method
from ..points.minima import TIE, Minimum, least_of, searched_minimum, shortlist
from ..reductions.subgroup import generated_subgroup, whole_group
from ..supports.covers import uncovered
from ..supports.ranking import fft_bytes, grid_values, polynomial_ranking, root_ranking
from .ledger import Ledger

MOST_ZEROS = 4096
MOST_GRID_AXES = 32
MOST_SINGLES = 600


class Survey:
    """`series` is the function on the subgroup, where the search works."""

    def __init__(
        self, ledger: Ledger, target: Series, domains: Sequence[Domain], reduce: bool
    ) -> None:
        self.ledger, self.target, self.domains = ledger, target, domains
        reduce = reduce and ledger.options.method is Method.AUTO
        self.subgroup = generated_subgroup(target) if reduce else whole_group(target)
        self.series = self.subgroup.series
        self.finite = self.series.group.is_finite

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum.of(self.series)

    @property
    def mirrored(self) -> frozenset[int]:
        """The axes that come from interval variables."""
        if self.finite:
            return frozenset()
        axes = (generator[0][0] for generator in self.subgroup.generators)
        return frozenset(j for j, i in enumerate(axes) if self.domains[i].kind is Kind.INTERVAL)

    @cached_property
    def singles(self) -> Array | None:
        """1 and the powers of single variables that occur in the terms, if they cover them."""
        powers = sorted({pair for character in self.target.terms for pair in character})
        if len(powers) > MOST_SINGLES or len({axis for axis, _ in powers}) < 2:
            return None
        support = self.subgroup.shifted_inside([TRIVIAL, *((power,) for power in powers)])
        rows = self.spectrum.characters.rows(support)
        return None if uncovered(self.spectrum, rows).any() else rows

    @cached_property
    def values(self) -> Array | None:
        """The values on the whole subgroup over the spectrum's scale, if they fit in memory."""
        shape, budget = self.series.group.orders, self.ledger.options.memory * 2**30
        if not self.finite or len(shape) > MOST_GRID_AXES or fft_bytes(shape) > budget:
            return None
        self.ledger.clock.say("transforming")
        with self.ledger.clock.stage("fft"):
            return grid_values(self.spectrum, shape)

    def values_above(self, floor: Cyclotomic) -> Array | None:
        if self.values is None or not floor:
            return self.values
        return self.values - approximate(floor, self.spectrum.scale).real

    def ranking(self, floor: Cyclotomic, count: int) -> Array:
        """The heaviest characters of the square root of the function less the floor."""
        with self.ledger.clock.stage("fft"):
            if (values := self.values_above(floor)) is None:
                return polynomial_ranking(Spectrum.of(self.series - floor), count)[0]
            return root_ranking(values, count)[0].astype(self.spectrum.characters.dtype)

    @cached_property
    def minimum(self) -> Minimum:
        """Its points lie on the subgroup if that is finite, and else in the user's domains."""
        clock, seed = self.ledger.clock, self.ledger.options.seed
        clock.say("looking for the lowest point")
        with clock.stage("points"):
            if not self.finite:
                return searched_minimum(self.target, self.domains, clock, seed)
            domains = [Domain.roots(order) for order in self.series.group.orders]
            if self.values is None:
                return searched_minimum(self.series, domains, clock, seed)
            # The sign of a clearly negative or positive value needs no tie to be broken.
            clear = abs(self.values.min()) > 1e3 * TIE * self.spectrum.norm
            most = 1 if clear and self.ledger.statement.claim is not None else MOST_ZEROS
            return least_of(
                self.series, domains, shortlist(self.values, self.spectrum, most), clock
            )

    def coordinates(self, point: Sequence[Coordinate]) -> tuple[Coordinate, ...]:
        """A point of `minimum`, in the user's domains."""
        if not self.finite:
            return tuple(point)
        indices = self.subgroup.point([index for index in point if isinstance(index, int)])
        return tuple(k if d.order else any_point(d) for k, d in zip(indices, self.domains))

    def zeros(self) -> Array | None:
        """The minimum's points as an array, on a finite subgroup."""
        wide = self.spectrum.characters.dtype is object
        return np.array(self.minimum.points, object if wide else np.int64) if self.finite else None

    def slack(self, floor: Cyclotomic) -> float:
        """How far the minimum lies above a floor, as a share of the mean's height above it."""
        height = rational_below((self.series[TRIVIAL] - floor).root_sum(), 3)
        gap = rational_below(self.minimum.value - floor.root_sum(), 3)
        return float(arb(gap / height)) if height > 0 else 0.0


def any_point(domain: Domain) -> Coordinate:
    if domain.order:
        return 0
    return domain.low if domain.kind is Kind.INTERVAL else Turn(fmpq())
