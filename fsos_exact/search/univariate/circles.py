"""A goal in one circle variable, read on the line of t = tan(angle/2) and at the point u = -1.

Without hypotheses its proof is one identity on the circle. With them it is a tree that goes
through that line, after the arcs have been widened as finely as the goal needs.
"""

from __future__ import annotations

from dataclasses import replace

from flint import arb, ctx, fmpq

from ...trusted import limits
from ...trusted.algebra.cyclotomic import ONE, ZERO, I
from ...trusted.algebra.group import LINE, Group
from ...trusted.algebra.series import Series
from ...trusted.evaluation import Coordinate, Turn
from ...trusted.goal import Goal
from ...trusted.rules import Tangent
from ...trusted.step import Step
from ..angles.arcs import Fineness, chained, narrowed, refinements, widened
from ..decimals import rational_of, simplest_between
from ..points.elimination import Equations
from ..points.nearby import SIMPLE_TURNS, unit_of
from ..points.numbers import recognised_number
from .covering import Covering
from .fejer import circle_identity, compressed, degree_and_stride, spread
from .least import BITS, Low, exact_least, lowest, simplest_of
from .lines import Infimum, Spot, chosen, linked, witness
from .long import LongGoal
from .polynomials import Polynomial, X
from .signs import RealRoot, SignTables, rational_between
from .tower import Reading, Tower, Undetermined, power_of, tower_over

# The infimum on an arc lies between those on a narrower and a wider one. The ends move by at least
# the first number of digits, and by more until the two agree to so many bits.
INNER_DIGITS, MOST_INNER_DIGITS = 32, 2048
AGREEING_BITS = 64
# A proof keeps an end in a wide field only once moving it by fewer digits than these has failed.
FIELD_DIGITS = 64
# Past this degree, a proof from floats is tried first. It is quicker, and on an arc far shorter.
SHORT_DEGREE = 24


class Circle:
    """`turns` says that points are best given as fractions of a turn, however long."""

    def __init__(self, goal: Goal, tower: Tower, tables: SignTables, turns: bool) -> None:
        self.tower, self.tables, self.axis = tower, tables, tower.axis
        own = replace(goal, arcs=tuple(span for span in goal.arcs if span.axis == tower.axis))
        self.is_plain = (
            not tower.hypotheses and not widened(own, Fineness(INNER_DIGITS, any_field=True))[0]
        )
        self.stride = degree_and_stride(goal.target)[1] if self.is_plain else 1
        self.turns = (turns or self.stride > 1) and not tower.links

    def _reduced(self, goal: Goal) -> Goal:
        if not self.is_plain:
            return goal
        return replace(goal, target=compressed(goal.target, self.stride), arcs=())

    def _coverings(self, goal: Goal, given: int) -> list[Covering]:
        """The line and the point. Hypotheses past the `given` ones come from arcs."""
        if any(hypothesis.is_absurd for hypothesis in goal.hypotheses[given:]):
            return []
        added, unit = range(given, len(goal.hypotheses)), ((self.axis, 1),)
        chords = [k for k in added if unit in goal.hypotheses[k].series.terms]
        degree = max((dict(c).get(self.axis, 0) for c in goal.target.terms), default=0)
        coverings = []
        for part, power in zip(Tangent(self.axis).subgoals(goal), (degree, 0)):
            if (tower := tower_over(part, self.axis, [*self.tower.hypotheses, *chords])) is None:
                raise Undetermined
            coverings.append(Covering(part, tower, self.tables, power))
        return coverings

    def _counterexample(self, goal: Goal, coverings: list[Covering]) -> Spot | None:
        for covering in coverings:
            if (reading := covering.counterexample()) is not None:
                return self._spot(goal, covering, *witness(covering, reading))
        return None

    def settle(self, goal: Goal) -> Step | Spot:
        if not self.tower.hypotheses and degree_and_stride(goal.target)[0] > SHORT_DEGREE:
            long = LongGoal(goal, self.axis, self.tables.tick)
            margin = long.margin(long.lowest()[0], goal.bound)
            if margin and (step := long.proof(goal.bound, goal.strict, margin)):
                return step
        goal, given = self._reduced(goal), len(goal.hypotheses)
        for fineness in refinements(goal, 2, FIELD_DIGITS, limits.DIGITS.most):
            steps, outer = widened(goal, fineness)
            coverings = self._coverings(outer, given)
            if any(covering.counterexample() for covering in coverings):
                inner = outer if fineness.is_exact(goal) else narrowed(goal, fineness)
                if spot := self._counterexample(goal, self._coverings(inner, given)):
                    return spot
            elif self.is_plain:
                function = Polynomial.from_series(goal.gap, degree_and_stride(goal.gap)[0])
                identity = circle_identity(function, goal.strict, self.axis, self.tables)
                return spread(identity, self.stride)
            else:
                proofs = (covering.proof() for covering in coverings)
                return chained(steps, Tangent(self.axis).then(*proofs))
        raise Undetermined

    def _lowest(self, goal: Goal, given: int) -> tuple[Covering, Low] | None:
        lows = [(part, low) for part in self._coverings(goal, given) if (low := lowest(part))]
        low = simplest_of([low for _, low in lows]) if lows else None
        return next((pair for pair in lows if pair[1] is low), None)

    def infimum(self, goal: Goal) -> Infimum | None:
        goal, given = replace(self._reduced(goal), bound=ZERO), len(goal.hypotheses)
        for fineness in refinements(goal, INNER_DIGITS, 0, MOST_INNER_DIGITS):
            inner = outer = self._lowest(narrowed(goal, fineness), given)
            if not fineness.is_exact(goal):
                outer = self._lowest(widened(goal, fineness)[1], given)
            if outer is None:
                return None
            if inner is not None and _agree(inner[1].value, outer[1].value, AGREEING_BITS):
                return self._infimum(goal, *inner, _agree(inner[1].value, outer[1].value, BITS - 8))
        raise Undetermined

    def _infimum(self, goal: Goal, covering: Covering, low: Low, is_sharp: bool) -> Infimum:
        """Unless it `is_sharp`, the value is that at an end which has been moved."""
        exact = exact_least(covering, low) if is_sharp and low.value.is_finite() else None

        def spot() -> Spot | None:
            number = low.place.number
            is_simple = number is not None and _turn(number) is not None
            found = chosen(covering, low, exact is not None or is_simple)
            return found and self._spot(goal, covering, *found)

        return Infimum(low.value, exact, spot)

    def _spot(
        self,
        goal: Goal,
        covering: Covering,
        reading: Reading,
        low: RealRoot | None,
        high: RealRoot | None,
    ) -> Spot:
        point = low if low is not None and low == high else RealRoot.of(rational_between(low, high))
        spot = linked(goal, reading, point, self.tables.tick)
        if covering.goal.group.orders[self.axis] != LINE:
            return spot | {self.axis: Turn(fmpq(1, 2 * self.stride))}
        if point is not low and not spot:
            turn = _turn_between(low, high, self.stride)
            if self.turns or SIMPLE_TURNS % turn.q == 0:
                return {self.axis: Turn(turn - turn.floor())}
        return spot | {self.axis: self._unit(point)}

    def _unit(self, point: RealRoot) -> Coordinate:
        """The point u of the circle at which u^stride has this tangent."""
        if (turn := _turn(point)) is not None:
            return Turn((turn - turn.floor()) / self.stride)
        with ctx.workprec(4 * BITS + 4 * point.minimal.height_bits()):
            half = point.ball().atan() / self.stride
            if self.stride > 1:
                power = (X * I + 1) ** self.stride
                real = Polynomial.of(value.real for value in power.coefficients)
                minimal = Polynomial.of(point.minimal.coeffs())
                roots = self.tables[
                    minimal.composed((power - real) * -I, real, minimal.degree)
                ].roots
                point = min(roots, key=lambda root: abs(root.ball() - half.tan()).mid())
            one = Series.constant(Group((LINE,) * 3), ONE)
            t, cosine, sine = (power_of(one, axis) for axis in range(3))
            equations = [cosine * (t * t + 1) + t * t - 1, sine * (t * t + 1) - t * 2]
            positions = [half.tan(), (2 * half).cos(), (2 * half).sin()]
            system = Equations(equations, positions, self.tables.tick)
            system.know(0, point.minimal)
            parts = (recognised_number(system.minimal_polynomial(k), positions[k]) for k in (1, 2))
            return unit_of(*(part for part in parts if part is not None))


def _agree(first: arb, second: arb, bits: int) -> bool:
    if not first.is_finite() or not second.is_finite():
        return first.is_finite() == second.is_finite()
    value = rational_of(first)
    return bool(abs(value - rational_of(second)) * 2**bits <= abs(value))


def _turn(tangent: RealRoot) -> fmpq | None:
    """The fraction of a turn, if the point seems to be a root of unity."""
    with ctx.workprec(2 * BITS + 2 * tangent.minimal.height_bits()):
        turn, slack = rational_of(tangent.ball().atan() / arb.pi()), fmpq(1, 2 ** (ctx.prec - 16))
    near = simplest_between(turn - slack, turn + slack)
    return near if near.q <= 16 * tangent.minimal.degree() else None


def _turn_between(low: RealRoot | None, high: RealRoot | None, stride: int) -> fmpq:
    inner = rational_between(low, high)
    with ctx.workprec(2 * BITS + 4 * max(inner.p.bit_length(), inner.q.bit_length())):
        first, last = (
            fmpq(side, 2) if end is None else rational_of(end.ball().atan() / arb.pi())
            for end, side in ((low, -1), (high, 1))
        )
    inset = (last - first) / 16
    return simplest_between((first + inset) / stride, (last - inset) / stride)
