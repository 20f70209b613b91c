"""An expression on a domain, with constraints.

Its goal has a hypothesis for each end of a real variable, and then the constraints in order. Each
root and inverse is named where it first occurs, so that it must be defined wherever the earlier
constraints hold, even if it cancels.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from math import prod

from .. import limits
from ..algebra.algebraic import Algebraic
from ..algebra.cyclotomic import ZERO
from ..errors import InputError, Rejection, quoted, require
from ..evaluation import OUTSIDE, Coordinate, Place, Value
from ..goal import Goal, Sign
from ..language import angles
from ..language.claim import Claim, Comparison, Constraint
from ..language.domains import End, Kind, Variable
from ..language.expansion import Expander
from ..language.expression import Expression, difference
from ..language.notation import bindings_text, constraint_text, expression_text
from ..opening import Opening, Relaxation, Side
from .base import ProblemKind
from .context import Context, require_real


@dataclass(frozen=True)
class Function(ProblemKind):
    """An expression on the product of its variables' domains, where the constraints hold."""

    variables: tuple[Variable, ...]
    expression: Expression
    constraints: tuple[Constraint, ...] = ()
    pointwise = True
    choices = ("circles", "cover")

    def __post_init__(self) -> None:
        limits.VARIABLES.enforce(len(self.variables))
        for name, count in Counter(variable.name for variable in self.variables).items():
            if count > 1:
                raise InputError(f"the variable {quoted(name)} is bound twice")

    @limits.metered()
    def open(self, claims: Sequence[Claim], sense: int, relaxation: Relaxation) -> Opening:
        require(relaxation.cover >= 1, "the cover must be positive")
        sides = [self.expression, *(claim.right for claim in claims)]
        gaps = [difference(a, b) for a, b in pairwise(sides)] or sides
        compared = [c for c in self.constraints if isinstance(c, Comparison)]
        constrained = [difference(c.left, c.right) for c in compared]
        expander = Expander(self.variables, [*constrained, *gaps], not relaxation.circles)
        # The number of names that are needed up to each constraint.
        expanded, needed = [], []
        for expression in (*constrained, *gaps):
            expanded.append(expander.expand(expression))
            needed.append(len(expander.names))
        operands = [name.operand for name in expander.names]
        expanded, scales = expander.reduced([*expanded, *operands], relaxation.cover)
        context = Context(
            self.variables, expander.names, expanded[len(needed) :], scales, expanded[0].group
        )
        pending = iter(zip(expanded, needed, constrained))
        for constraint in self.constraints:
            if isinstance(constraint, Comparison):
                series, names, expression = next(pending)
                context.define(names)
                context.compare(series, constraint.relation, expression.place)
            else:
                context.equate(
                    [(expander.index(n), m) for n, m in constraint.multiples], constraint.phase
                )
        context.define(needed[-1])
        goals = []
        for series, claim, gap in zip(expanded[len(compared) :], [*claims, None], gaps):
            what = "the function" if claim is None else "the difference of the two sides"
            require_real(series, what, gap.place)
            sign = sense if claim is None else claim.relation.sign
            strict = claim is not None and claim.relation.strict
            goals.append(context.goal(series if sign > 0 else -series, strict))
        named = tuple(name.node for name in expander.names)
        chain = tuple(map(Side, goals[1:]))
        return Opening(
            goals[0], (*context.sides, *chain), tuple(scales), tuple(context.equations), named
        )

    def place(self, opening: Opening, point: Sequence[Coordinate]) -> Place | None:
        """The point on the opening's group, or None if a constraint fails there."""
        require(len(point) == len(self.variables), "the point has the wrong number of coordinates")
        coordinates: list[Coordinate | Algebraic] = list(point)
        for axis, variable in enumerate(self.variables):
            domain, coordinate = variable.domain, point[axis]
            if domain.is_angle:
                angle = angles.as_angle(coordinate)
                coordinates[axis] = angles.exponential(angle, opening.scales[axis])
                for end, sign in zip(domain.ends, (1, -1)):
                    inside = end is None or Sign.above(end.open).admits(
                        sign * angles.sign_against([(1, angle)], end)
                    )
                    require(inside, OUTSIDE)
        for multiples, phase in opening.equations:
            terms = [(m, angles.as_angle(point[axis])) for axis, m in multiples.items()]
            if angles.sign_against(terms, End(ZERO, -phase)):
                return None
        place = Place(opening.goal.group, coordinates)
        return place if place.meets(opening.goal) else None

    def value_at(self, claims: Sequence[Claim], sense: int, point: Sequence[Coordinate]) -> Value:
        """Of a chain, the first relation that fails there counts, or else the first."""
        return self.value_in(self.open(claims, sense, Relaxation()), point)[0]

    def value_in(self, opening: Opening, point: Sequence[Coordinate]) -> tuple[Value, Goal]:
        if (place := self.place(opening, point)) is None:
            raise Rejection(f"{OUTSIDE}, or breaks a constraint")
        goals = [opening.goal, *(side.goal for side in opening.sides if side.node is None)]
        values = [(place.value(goal.target), goal) for goal in goals]
        failing = (p for p in values if not Sign.above(p[1].strict).admits(p[0].sign()))
        return next(failing, values[0]) if len(values) > 1 else values[0]

    def every_value(self, claims: Sequence[Claim], sense: int) -> Iterator[Value | None]:
        opening, orders = (
            self.open(claims, sense, Relaxation()),
            [v.domain.order for v in self.variables],
        )
        require(all(order > 0 for order in orders), "only a finite domain can be enumerated")
        limits.spend(32 * prod(orders[:64]))
        for point in product(*map(range, orders)):
            if (place := self.place(opening, point)) is None:
                yield None
                continue
            for goal in (side.goal for side in opening.sides if side.node is None):
                holds = Sign.above(goal.strict).admits(place.value(goal.target).sign())
                require(holds, "a later relation of the claim fails at a point")
            yield place.value(opening.goal.target)

    def from_version_1(
        self, relaxation: Relaxation, used: set[int]
    ) -> tuple[Relaxation, dict[int, int]]:
        circles = any(variable.domain.kind is Kind.INTERVAL for variable in self.variables)
        return super().from_version_1(replace(relaxation, circles=circles), used)

    def text(self, claims: Sequence[Claim], sense: int) -> str:
        """It reads back as the same statement."""
        integers = {v.name for v in self.variables if v.domain.order > 0}
        text = expression_text(self.expression, integers)
        text += "".join(f" {c.relation} {expression_text(c.right, integers)}" for c in claims)
        text += f" for {bindings_text(self.variables)}" if self.variables else ""
        constraints = ", ".join(constraint_text(c, integers) for c in self.constraints)
        return f"{text} where {constraints}" if constraints else text
