"""A proof of version 1 as one leaf, with its variables and its numbered constraints."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from flint import fmpq

from ..trusted import rules
from ..trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..trusted.algebra.group import Character
from ..trusted.algebra.rootsum import RootSum
from ..trusted.algebra.series import Series
from ..trusted.certificate import Certificate, Proof
from ..trusted.errors import InputError
from ..trusted.format.version1 import as_tree
from ..trusted.goal import Goal
from ..trusted.language.domains import BITS, Variable, group_of
from ..trusted.statement import Formula, Table
from .squares import Leaf, Square
from .values import variables_of


def no_squares(certificate: Certificate) -> InputError:
    evidence = "a dual functional" if certificate.dual else "a point"
    evidence = evidence if certificate.dual or certificate.point else "the statement alone"
    return InputError(f"the certificate holds no sum of squares: it rests on {evidence}")


class Identity(Leaf):
    """target - offset = constant + squares + multipliers, from a certificate that has checked."""

    def __init__(self, certificate: Certificate) -> None:
        if not isinstance(certificate.proof, Proof):
            raise no_squares(certificate)
        self.statement, self.proof = certificate.statement, certificate.proof
        problem, bound = self.statement.problem, self.proof.bound
        self.is_pointwise_claim = problem.pointwise
        claimed = self.is_pointwise_claim and self.statement.claim is not None
        self.offset = ZERO if claimed and bound.sign() >= 0 else bound
        tree = as_tree(self.statement, self.proof)
        self.variables = variables_of(problem, self.proof.colors or 1)
        # The clauses that are hypotheses, by their number in the formula.
        self.clauses = problem.constraints(tree.relaxation) if isinstance(problem, Formula) else {}
        self._values: list[Cyclotomic] | None = None
        if isinstance(tree.step, rules.Identity):
            goal = replace(self.statement.open(tree.relaxation).goal, bound=bound)
            super().__init__(goal, tree.step)
        elif isinstance(problem, Table):
            # A table's dense proof needs only the values, and no transform.
            self._values = problem.targets(self.statement.claims, self.statement.sense)
            blank = Goal(Series(group_of(self.variables), {}))
            super().__init__(blank, rules.Identity(remainder=self.proof.remainder))
        extra = range(1, len(self.group.orders) - len(self.variables) + 1)
        self.variables += tuple(Variable(f"r{i}", BITS) for i in extra)

    @cached_property
    def constant(self) -> Cyclotomic:
        return self.proof.bound - self.offset + super().constant

    @cached_property
    def _places(self) -> dict[int, int]:
        return {number: 2 * place for place, number in enumerate(self.clauses)}

    @cached_property
    def _numbers(self) -> list[int]:
        return list(self.clauses)

    def constraint(self, number: int, equation: bool) -> Series:
        """A clause's or an edge's function that is 0, or else nonnegative, where it holds."""
        return self.goal.hypotheses[self._places.get(number, number) + (not equation)].series

    def clause_of(self, square: Square) -> int | None:
        """The number of the clause whose inequality multiplies the square, if any."""
        return self._numbers[square.times[0] // 2] if square.times else None

    def _value(
        self, position: int, phases: dict[Character, int], exponent: int, scale: fmpq
    ) -> RootSum:
        if self._values is None:
            return super()._value(position, phases, exponent, scale)
        return ((self._values[position] - self.proof.bound) * scale).root_sum()
