"""The hypotheses of an expression's goal, gathered in the order in which they take effect.

A linear equation between angles is kept in two weaker forms: its exponential, which is an equation
on the torus, and the range that it leaves each angle, given those of the others.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from .. import limits
from ..algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ..algebra.group import LINE, TRIVIAL, Group
from ..algebra.series import Series
from ..errors import InputError
from ..goal import Definition, Goal, Hypothesis, Sign, Span, defining
from ..language.claim import Equality, Relation
from ..language.domains import End, Variable
from ..language.expansion import Named
from ..opening import Side
from ..rules.integrality import common_step


class Context:
    """`operands` are those of the `names`, on the final group. A name takes effect in `define`."""

    def __init__(
        self,
        variables: Sequence[Variable],
        names: Sequence[Named],
        operands: Sequence[Series],
        scales: Sequence[int],
        group: Group,
    ) -> None:
        self.variables, self.names, self.operands = variables, names, operands
        self.scales, self.group = scales, group
        self.hypotheses: list[Hypothesis] = []
        self.arcs: list[Span] = []
        self.definitions: list[Definition] = []
        self.sides: list[Side] = []
        self.equations: list[tuple[dict[int, fmpq], fmpq]] = []
        self.ranges: dict[int, tuple[End | None, End | None]] = {}
        for axis, variable in enumerate(variables):
            if variable.domain.is_angle:
                self._confine(axis, *variable.domain.ends)
            elif group.orders[axis] == LINE:
                for end, sign in zip(variable.domain.bounds, (1, -1)):
                    if end is not None:
                        terms = [(((axis, 1),), ONE * sign), (TRIVIAL, -end.value * sign)]
                        self._assume(Series.of(group, terms), Sign.above(end.open))

    def goal(self, target: Series, strict: bool) -> Goal:
        limits.spend((len(self.hypotheses) + len(self.arcs)) // 4)
        return Goal(
            target, ZERO, strict, tuple(self.hypotheses), tuple(self.arcs), tuple(self.definitions)
        )

    def _assume(self, series: Series, sign: Sign) -> None:
        self.hypotheses.append(Hypothesis(series, sign))

    def _confine(self, axis: int, low: End | None, high: End | None) -> None:
        self.ranges[axis] = low, high
        if low and high:
            scale = fmpq(1, self.scales[axis])
            self.arcs.append(Span(axis, _combined([(scale, low)]), _combined([(scale, high)])))

    def define(self, count: int) -> None:
        """Bring the names up to this count into effect, each with the goal that it exists."""
        for number in range(len(self.definitions), count):
            name, operand = self.names[number], self.operands[number]
            if not name.evident:
                exists = self.goal(operand if name.root else operand * operand, not name.root)
                self.sides.append(Side(exists, name.node))
            definition, stated = defining(
                len(self.variables) + number, name.root, operand, len(self.hypotheses)
            )
            self.definitions.append(definition)
            self.hypotheses += stated

    def compare(self, series: Series, relation: Relation | Equality, place: str) -> None:
        """The constraint that the series stands in this relation to 0."""
        if isinstance(relation, Relation):
            require_real(series, "the difference of a constraint's two sides", place)
            self._assume(series if relation.sign > 0 else -series, Sign.above(relation.strict))
        elif series.is_real():
            self._assume(series, Sign(relation.value))
        elif relation is Equality.UNEQUAL:
            self._assume(series * series.conjugate(), Sign.POSITIVE)
        else:
            self._assume(series.real, Sign.ZERO)
            self._assume(series.imag, Sign.ZERO)

    def equate(self, pairs: Sequence[tuple[int, int | fmpq]], phase: fmpq) -> None:
        """The constraint that phase * pi + the sum of multiple * angle is 0."""
        multiples = {axis: fmpq(multiple) for axis, multiple in sorted(pairs) if multiple != 0}
        if not pairs or len(multiples) < len(pairs) or not multiples.keys() <= self.ranges.keys():
            raise InputError("an equation with pi needs distinct angles, with nonzero multiples")
        limits.spend(64 * len(pairs) ** 2)
        self.equations.append((multiples, phase))
        step = common_step(multiple * self.scales[axis] for axis, multiple in multiples.items())
        character = tuple((a, int(m * self.scales[a] / step)) for a, m in multiples.items())
        limits.DEGREE.enforce(max(abs(exponent) for _, exponent in character))
        turn = phase / step / 2
        unit = Series.of(self.group, [(character, Cyclotomic.zeta(int(turn.q), int(turn.p)))])
        self._assume(unit.real - 1, Sign.ZERO)
        self._assume(unit.imag, Sign.ZERO)
        before = {axis: self.ranges[axis] for axis in multiples}
        for axis, own in multiples.items():
            ends = list(before[axis])
            for side, sign in enumerate((1, -1)):
                weights = [(-m / own, a) for a, m in multiples.items() if a != axis]
                parts = [
                    (w, end) for w, a in weights if (end := before[a][side if w > 0 else 1 - side])
                ]
                if len(parts) == len(weights):
                    new, old = _combined([*parts, (-phase / own, End(ZERO, fmpq(1)))]), ends[side]
                    if old is None or sign * new.sign_against(old) >= (0 if new.open else 1):
                        ends[side] = new
            if tuple(ends) != before[axis]:
                self._confine(axis, *ends)


def _combined(parts: Sequence[tuple[fmpq, End]]) -> End:
    value = sum((end.value * weight for weight, end in parts), ZERO)
    pi = sum((end.pi * weight for weight, end in parts), fmpq())
    return End(value, pi, any(end.open for _, end in parts))


def require_real(series: Series, what: str, place: str) -> None:
    if not series.is_real():
        raise InputError(f"{place}{': ' if place else ''}{what} is not real-valued")
