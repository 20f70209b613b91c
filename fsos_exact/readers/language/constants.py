"""The values of expressions without variables: numbers, and the ends of intervals and arcs."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.errors import InputError
from ...trusted.language.domains import End
from ...trusted.language.expansion import constant_value
from ...trusted.language.expression import (
    Expression,
    Extremum,
    Number,
    Operator,
    Power,
    Product,
    Sqrt,
    Sum,
    Unary,
    nodes,
)
from .builder import Builder
from .linear import ONE, PI, Evaluator
from .sizes import Sizes
from .syntax import Addition, Syntax


class Constants:
    """Evaluates the constants of one input. They share `digits`, the budget of its numerals."""

    def __init__(self, digits: limits.Budget) -> None:
        self.evaluator = Evaluator(digits)
        self.sizes = Sizes(self.evaluator)
        self._digits = digits
        self._builder = Builder(self.evaluator, None)

    def expression(self, node: Syntax) -> Expression:
        """The constant as it was written, but for the values of moduli, roots and extrema."""
        self.sizes.admit([node])
        built = self._builder.expression(node)
        return self._resolved(built) if any(map(_needs_value, nodes(built))) else built

    def value(self, node: Syntax) -> Cyclotomic:
        built = self.expression(node)
        value = built.value if isinstance(built, Number) else constant_value(built)
        with self.evaluator.places.at(node.place):
            self._digits.spend(value.polynomial.length() * (value.bits() // 3 + 20))
        return value

    def end(self, node: Syntax) -> End:
        """A number plus a rational multiple of pi."""
        self.sizes.admit([node])
        value, multiple, rest = fmpq(), fmpq(), []
        for term in node.terms if isinstance(node, Addition) else [node]:
            form = self.evaluator.form(term)
            if form is not None and form.keys() <= {ONE, PI}:
                value, multiple = value + form.get(ONE, 0), multiple + form.get(PI, 0)
                limits.enforce_bits(max(value.height_bits(), multiple.height_bits()))
            else:
                rest.append(term)
        others = self.value(Addition(tuple(rest), node.place)) if rest else 0
        return End(Cyclotomic.of(value) + others, multiple)

    def _resolved(self, node: Expression) -> Expression:
        match node:
            case Sum(terms):
                return replace(node, terms=tuple([self._resolved(term) for term in terms]))
            case Product(factors):
                return replace(node, factors=tuple([self._resolved(factor) for factor in factors]))
            case Power(base):
                return replace(node, base=self._resolved(base))
            case Unary(_, operand) if not _needs_value(node):
                return replace(node, operand=self._resolved(operand))
            case Unary(operator, operand):
                value = constant_value(self._resolved(operand))
                with self.evaluator.places.at(node.place):
                    return replace(_root_or_modulus(operator, value), place=node.place)
            case Extremum(largest, operands):
                best, *others = [constant_value(self._resolved(part)) for part in operands]
                with self.evaluator.places.at(node.place):
                    for value in others:
                        best = value if (value - best).sign() == (1 if largest else -1) else best
                return Number(best, place=node.place)
        return node


def _needs_value(node: Expression) -> bool:
    if isinstance(node, Unary):
        return node.operator in (Operator.MODULUS, Operator.ROOT)
    return isinstance(node, Extremum)


def _root_or_modulus(operator: Operator, value: Cyclotomic) -> Expression:
    if operator is Operator.MODULUS and value.is_real():
        return Number(value * value.sign())
    radicand = value * value.conjugate() if operator is Operator.MODULUS else value
    if radicand.conductor != 1:
        raise InputError("in a constant, sqrt takes only a rational number")
    return Sqrt(radicand.rational())
