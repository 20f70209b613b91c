"""The linear functionals that say when two real functions agree.

Two functions agree when their coefficients do. If both are averaged over a group of symmetries, one
sum of coefficients for each orbit is enough. If any multiple of some equations may be added, only
the combinations that vanish on those multiples are left: elimination finds them exactly, so that
the program has no free unknown.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from flint import fmpq

from ..trusted.algebra.cyclotomic import Cyclotomic, I
from ..trusted.algebra.group import LINE, Character, Group
from ..trusted.algebra.series import Series
from .clock import Clock

# Rationals stay in FLINT's own type, which is many times faster.
Number: TypeAlias = fmpq | Cyclotomic
Exponents: TypeAlias = tuple[int, ...]
# The degree, the orbit's greatest member, and whether the imaginary part is meant.
Key: TypeAlias = tuple[int, Exponents, bool]
Vector: TypeAlias = dict[Key, Number]

_ONE = fmpq(1)


def plain(number: Number) -> Number:
    if isinstance(number, Cyclotomic) and number.conductor == 1:
        return number.rational()
    return number


def _add(total: Vector, vector: Vector, factor: Number) -> None:
    for key, value in vector.items():
        if value := value * factor + total.pop(key, 0):
            total[key] = plain(value)


class Functionals:
    """Complex-linear functionals that are real on real functions and 0 on the `free` ones.

    `real` leaves out imaginary parts. On `mirrored` circles u and conj(u) are identified.
    """

    def __init__(
        self,
        group: Group,
        real: bool,
        symmetry: Sequence[Sequence[int]],
        mirrored: frozenset[int],
        free: Iterable[Series],
        clock: Clock,
    ) -> None:
        self.group, self.real, self.symmetry, self.mirrored = group, real, symmetry, mirrored
        self.sums: dict[Exponents, Vector] = {}
        # For each eliminated key: the reduced function, its index and the multiples taken from it.
        self._echelon: dict[Key, tuple[Vector, int, Vector]] = {}
        self._normal_forms: dict[Key, Vector] = {}
        for index, function in enumerate(free):
            clock.tick()
            vector, taken = self._reduced(self._orbit_sums(function))
            if vector:
                self._echelon[max(vector)] = vector, index, taken
        for lead in sorted(self._echelon):
            clock.tick()
            vector = self._echelon[lead][0]
            factor = -1 / vector[lead]
            lower = {key: value * factor for key, value in vector.items() if key != lead}
            self._normal_forms[lead] = self._normal(lower)

    def at(self, exponents: Exponents) -> Vector:
        """The functionals' values on one character, given by its reduced exponents."""
        sums = self._sums(exponents)
        return self._normal(sums) if self._normal_forms else sums

    def of(self, function: Series) -> Vector:
        return self._normal(self._orbit_sums(function))

    def amounts(self, function: Series) -> dict[int, Number]:
        """A combination of the free functions, by index, with the same sums as this one."""
        _, wanted = self._reduced(self._orbit_sums(function))
        amounts = {}
        for lead, (_, index, taken) in reversed(self._echelon.items()):
            if amount := wanted.get(lead):
                amounts[index] = amount
                _add(wanted, taken, -amount)
        return amounts

    def moments(self, weights: dict[Key, Cyclotomic]) -> Series:
        """A combination of the functionals, by its value on each character met so far."""
        numbers = {key: plain(weight) for key, weight in weights.items()}
        terms = []
        for exponents in list(self.sums):
            parts = (v * numbers[key] for key, v in self.at(exponents).items() if key in numbers)
            terms.append((self.group.from_exponents(exponents), sum(parts, fmpq())))
        return Series.of(self.group, terms)

    def exponents(self, character: Character) -> Exponents:
        dense = [0] * len(self.group.orders)
        for axis, exponent in character:
            dense[axis] = abs(exponent) if axis in self.mirrored else exponent
        return tuple(dense)

    def _orbit_sums(self, function: Series) -> Vector:
        total: Vector = {}
        for character, value in function.terms.items():
            _add(total, self._sums(self.exponents(character)), plain(value))
        return total

    def _reduced(self, vector: Vector) -> tuple[Vector, Vector]:
        taken: Vector = {}
        while vector and (lead := max(vector)) in self._echelon:
            other = self._echelon[lead][0]
            taken[lead] = plain(vector[lead] / other[lead])
            _add(vector, other, -taken[lead])
        return vector, taken

    def _normal(self, vector: Vector) -> Vector:
        total: Vector = {}
        for key, value in vector.items():
            _add(total, self._normal_forms.get(key, {key: _ONE}), value)
        return total

    def _sums(self, exponents: Exponents) -> Vector:
        if (known := self.sums.get(exponents)) is not None:
            return known
        orbit = orbit_of(exponents, self.symmetry)
        conjugates = set(map(self._conjugate, orbit))
        leader = max(orbit | conjugates)
        degree = sum(e for e, order in zip(leader, self.group.orders) if order == LINE)
        for side in (orbit, conjugates):
            sums: Vector = {(degree, leader, False): _ONE}
            if not self.real and orbit != conjugates:
                sums[degree, leader, True] = -I if leader in side else I
            self.sums.update(dict.fromkeys(side, sums))
        return self.sums[exponents]

    def _conjugate(self, exponents: Exponents) -> Exponents:
        if self.group.is_boolean:
            return exponents
        return tuple(
            e if not e or order == LINE or axis in self.mirrored else order - e
            for axis, (e, order) in enumerate(zip(exponents, self.group.orders))
        )


def orbit_of(vector: Exponents, permutations: Sequence[Sequence[int]]) -> set[Exponents]:
    orbit, pending = {vector}, [vector]
    while pending:
        member = pending.pop()
        images = {tuple([member[axis] for axis in p]) for p in permutations} - orbit
        orbit |= images
        pending += images
    return orbit
