"""The statement that a sentence makes.

A variable on a range is an angle if it stands inside cos, sin or exp, if an end of its range holds
pi, or if a linear equation ties it to pi or to another angle. It may then stand nowhere else.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from flint import fmpq

from ...trusted import limits
from ...trusted.errors import InputError, quoted
from ...trusted.language.claim import (
    AngleEquation,
    Claim,
    Comparison,
    Constraint,
    Equality,
    Relation,
)
from ...trusted.language.domains import Domain, Kind, Variable
from ...trusted.language.expression import (
    Agree,
    Expression,
    Extremum,
    Name,
    Number,
    Power,
    Product,
    Sum,
    Unary,
    nodes,
)
from ...trusted.statement import Function, Statement
from ..lookalikes import warn_of_lookalikes
from ..places import at, error_at
from . import hints
from .builder import RANGES, Builder
from .constants import Constants
from .linear import ONE, PI, Form
from .syntax import Addition, Chain, Condition, Negation, Sentence, Syntax
from .variables import Binder


def statement_of(sentence: Sentence, given: Sequence[Variable], digits: limits.Budget) -> Statement:
    scope = Scope(given, digits)
    scope.binder.bind(sentence.bindings)
    left, claims = scope.claim(sentence.claim)
    constraints = scope.constraints([*map(Condition, scope.binder.links), *sentence.conditions])
    warn_of_lookalikes(scope.binder.domains)
    function = Function(scope.variables(), left, constraints)
    return Statement(function, claims[0], claims[1:]) if claims else Statement(function)


def with_constraints(
    statement: Statement, conditions: Sequence[Condition], digits: limits.Budget
) -> Statement:
    """The statement about a function, with more constraints after its own."""
    function = statement.problem
    if not isinstance(function, Function):
        raise InputError("constraints go only with an expression")
    scope = Scope(function.variables, digits)
    claims = filter(None, (statement.claim, *statement.chain))
    sides = [function.expression, *(claim.right for claim in claims)]
    for constraint in function.constraints:
        sides += (constraint.left, constraint.right) if isinstance(constraint, Comparison) else ()
    scope.builder.values.update({n.name: n.place for n in nodes(*sides) if isinstance(n, Name)})
    constraints = function.constraints + scope.constraints(conditions)
    return replace(statement, problem=Function(scope.variables(), function.expression, constraints))


class Scope:
    """The variables of one statement, whose claim is read first, and then its constraints."""

    def __init__(self, given: Sequence[Variable], digits: limits.Budget) -> None:
        self._constants = Constants(digits)
        self._evaluator = self._constants.evaluator
        self.binder = Binder(self._constants, given)
        self.builder = Builder(self._evaluator, self.binder.domains)

    def claim(self, chain: Chain) -> tuple[Expression, tuple[Claim, ...]]:
        for relation, place in zip(chain.relations, chain.places):
            if relation in tuple(Equality):
                hint = "; for an identity, claim a <= b <= a" if relation == "=" else ""
                raise error_at(place, f"in a claim the relations are >=, >, <= and <{hint}")
        self._constants.sizes.admit(chain.sides)
        left, *others = map(self._expression, chain.sides)
        self._require_implied_used()
        return left, tuple(map(Claim, map(Relation, chain.relations), others))

    def constraints(self, conditions: Sequence[Condition]) -> tuple[Constraint, ...]:
        for chain, loops in conditions:
            self._constants.sizes.admit(chain.sides, loops)
        if any(self.binder.domains[name].kind in RANGES for name in self.binder.domains):
            self._find_angles(conditions)
        return tuple([self._constraint(*link) for link in self._links(conditions)])

    def variables(self) -> tuple[Variable, ...]:
        return tuple(map(self._variable, self.binder.domains))

    def _expression(self, node: Syntax) -> Expression:
        built = self.builder.expression(node)
        _limit_depth(built)
        return built

    def _require_implied_used(self) -> None:
        """In `for a, b > 0, ab >= 1` or `for 1 <= x <= e`, the last name is a slip."""
        for name, place in self.binder.implied.items():
            if name not in self.builder.values and name not in self.builder.angles:
                others = self.binder.domains.keys() - {name}
                raise error_at(place, hints.unbound_name(name, others))

    def _links(self, conditions: Sequence[Condition]) -> Iterator[tuple[Syntax, str, Syntax, str]]:
        """Each relation with its two sides and its place, while the counters have their values."""
        for (sides, relations, places), loops in conditions:
            for _ in self._evaluator.rounds(loops):
                for (left, right), relation, place in zip(pairwise(sides), relations, places):
                    yield left, relation, right, place

    def _is_angle(self, name: str) -> bool:
        return name in self.builder.angles or self.binder.domains[name].is_angle

    def _equation(self, left: Syntax, right: Syntax, place: str) -> Form | None:
        """The difference, if it is pi and variables on ranges, each times a rational."""
        with self._evaluator.places.at(place):
            form = self._evaluator.form(Addition((left, Negation(right))))
        domains = self.binder.domains
        for name, pi, imaginary in (named := [m for m in form or () if m not in (ONE, PI)]):
            if pi or imaginary or name not in domains or domains[name].kind not in RANGES:
                return None
        return form if named else None

    def _find_angles(self, conditions: Sequence[Condition]) -> None:
        equations: dict[str, list[Form]] = {}
        pending: list[tuple[str, str]] = []
        for left, relation, right, place in self._links(conditions):
            form = self._equation(left, right, place) if relation == "=" else None
            if form is None:
                self._constraint(left, relation, right, place)
                continue
            for name in filter(None, (monomial.name for monomial in form)):
                equations.setdefault(name, []).append(form)
                pending += [(name, place)] if PI in form else []
        pending += [(name, "") for name in equations if self._is_angle(name)]
        while pending:
            name, place = pending.pop()
            self.builder.angles.setdefault(name, place)
            for form in equations.pop(name, ()):
                pending += [(other.name, place) for other in form if other.name in equations]
                limits.spend(len(form))

    def _constraint(self, left: Syntax, relation: str, right: Syntax, place: str) -> Constraint:
        with self._evaluator.places.at(place):
            form = self._equation(left, right, place) or {}
            if PI in form or any(self._is_angle(m.name) for m in form if m.name):
                return _angle_equation(form, relation)
            if relation in tuple(Equality):
                if (congruence := self.builder.congruence(left, right, place)) is not None:
                    return Comparison(congruence, Equality.EQUAL, Number.of(int(relation == "=")))
                return Comparison(
                    self._expression(left), Equality(relation), self._expression(right)
                )
            return Comparison(self._expression(left), Relation(relation), self._expression(right))

    def _variable(self, name: str) -> Variable:
        domain, outside = self.binder.domains[name], self.builder.values.get(name)
        if outside is not None and name in self.builder.angles:
            raise error_at(outside, hints.both_sides_of_sine(name))
        # The expansion refuses one in `angles` that stands only outside.
        if domain.kind is Kind.ANGLES or not self._is_angle(name):
            return Variable(name, domain)
        if outside is None:
            return Variable(name, Domain.arc(*domain.bounds))
        cause = f"{hints.PI}; {quoted(name)} is no angle, as it stands outside cos and sin"
        raise error_at(self.binder.places.get(name, outside), cause)


def _angle_equation(form: Form, relation: str) -> AngleEquation:
    if relation != "=" or ONE in form:
        raise InputError(
            "outside cos, sin and exp(I*a), angles and pi may appear only in linear equations, as "
            "in a + b + c = pi, and in the ends of an arc: put an angle's bounds in its domain"
        )
    multiples = ((m.name, int(c.p) if c.q == 1 else c) for m, c in form.items() if m.name)
    return AngleEquation(tuple(multiples), form.get(PI, fmpq()))


def _limit_depth(root: Expression) -> None:
    level, depth = [root], 1
    while level:
        if depth > limits.NESTING.most:
            with at(level[0].place):
                limits.NESTING.enforce(depth)
        below: list[Expression] = []
        for node in level:
            if isinstance(node, Sum):
                below += node.terms
            elif isinstance(node, Product):
                below += node.factors
            elif isinstance(node, Power):
                below.append(node.base)
            elif isinstance(node, Unary):
                below.append(node.operand)
            elif isinstance(node, Extremum):
                below += node.operands
            elif isinstance(node, Agree):
                below += node.first, node.second
        level, depth = below, depth + 1
