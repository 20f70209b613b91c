"""A function to minimise on a set, in exact terms, and changes of origin and unit on its lines.

Floats resolve a polynomial only near the origin and at the scale at which its terms balance. So
the lines are shifted and scaled exactly, before any coefficient is rounded.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.group import LINE, TRIVIAL, Character, Group
from ...trusted.algebra.series import Series
from ...trusted.goal import Definition, Span


@dataclass(frozen=True)
class Region:
    """An objective, on the set where the inequalities are >= 0 and the equations are 0.

    Each of the `kinks` is a pair of inequalities of which one must vanish, as w - e and w + e do
    for w = abs(e). The constraints already imply the `definitions`, which only give first points.
    """

    objective: Series
    inequalities: tuple[Series, ...] = ()
    equations: tuple[Series, ...] = ()
    kinks: tuple[tuple[int, int], ...] = ()
    definitions: tuple[Definition, ...] = ()
    arcs: tuple[Span, ...] = ()

    @property
    def group(self) -> Group:
        return self.objective.group

    @property
    def functions(self) -> tuple[Series, ...]:
        return (self.objective, *self.inequalities, *self.equations)

    @cached_property
    def ends(self) -> tuple[dict[int, Cyclotomic], dict[int, Cyclotomic]]:
        """The lower and the upper ends that linear inequalities in one line give."""
        lows: dict[int, Cyclotomic] = {}
        highs: dict[int, Cyclotomic] = {}
        for inequality in self.inequalities:
            if (axis := linear_axis(inequality)) is not None:
                slope = inequality[((axis, 1),)]
                end, sign = -inequality[TRIVIAL] / slope, slope.sign()
                known = lows if sign > 0 else highs
                if axis not in known or (end - known[axis]).sign() == sign:
                    known[axis] = end
        return lows, highs

    def shifted(self, origin: Mapping[int, fmpq]) -> Region:
        """The same problem in the distances from a new origin."""
        if not any(origin.values()):
            return self
        return replace(
            self,
            objective=shifted(self.objective, origin),
            inequalities=tuple(shifted(series, origin) for series in self.inequalities),
            equations=tuple(shifted(series, origin) for series in self.equations),
            definitions=tuple(
                replace(name, operand=shifted(name.operand, origin)) for name in self.definitions
            ),
        )


def linear_axis(series: Series) -> int | None:
    """The one line in which the series is linear, if it involves nothing else."""
    characters = [character for character in series.terms if character]
    if len(characters) != 1 or len(characters[0]) != 1:
        return None
    axis, exponent = characters[0][0]
    return axis if exponent == 1 and series.group.orders[axis] == LINE else None


def shifted(series: Series, origin: Mapping[int, fmpq]) -> Series:
    """The series with x + origin[axis] in place of each line x."""
    for axis, offset in origin.items():
        if offset == 0 or axis not in axes_of([series]):
            continue
        terms: list[tuple[Character, Cyclotomic]] = []
        for character, value in series.terms.items():
            degree = dict(character).get(axis, 0)
            for power in range(degree + 1):
                lower = series.group.character([*character, (axis, power - degree)])
                terms.append((lower, value * (comb(degree, power) * offset ** (degree - power))))
        series = Series.of(series.group, terms)
    return series


def substituted(series: Series, values: Mapping[int, Cyclotomic]) -> Series:
    """The series with a number in place of some generators."""
    powers: dict[tuple[int, int], Cyclotomic] = {}
    terms = []
    for character, value in series.terms.items():
        factor = ONE
        for pair in character:
            if pair[0] in values:
                if pair not in powers:
                    powers[pair] = values[pair[0]] ** pair[1]
                factor *= powers[pair]
        terms.append((tuple(pair for pair in character if pair[0] not in values), value * factor))
    return Series.of(series.group, terms)


def axes_of(functions: Sequence[Series]) -> set[int]:
    return {axis for series in functions for character in series.terms for axis, _ in character}


def degree_of(character: Character) -> int:
    return sum(exponent for _, exponent in character)


def top_form(series: Series) -> Series:
    """The terms of the highest degree, of a polynomial in lines."""
    top = max(map(degree_of, series.terms), default=0)
    return Series(series.group, {c: v for c, v in series.terms.items() if degree_of(c) == top})


def polynomial_of(series: Series) -> fmpq_mpoly:
    group = series.group
    terms = {tuple(group.exponents(c)): value.rational() for c, value in series.terms.items()}
    return fmpq_mpoly_ctx.get(("x", len(group.orders))).from_dict(terms)


def series_of(group: Group, polynomial: fmpq_mpoly) -> Series:
    return Series.of(group, ((group.from_exponents(m), c) for m, c in polynomial.terms()))


def square_root(series: Series) -> Series | None:
    """A polynomial with rational coefficients whose square this is."""
    if series.conductor != 1:
        return None
    polynomial = polynomial_of(series)
    content, factors = polynomial.factor_squarefree()
    if not (content.p * content.q).is_square() or any(power % 2 for _, power in factors):
        return None
    root = polynomial.context().constant(fmpq(content.p.isqrt(), content.q.isqrt()))
    for factor, power in factors:
        root *= factor ** (int(power) // 2)
    return series_of(series.group, root)
