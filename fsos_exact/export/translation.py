"""From an expression to a term, noting the roots and inverses that the checker gives names to.

They are met in the checker's order, and two are one if their operands have the same series.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from flint import fmpq

from ..trusted import limits
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.series import Series
from ..trusted.language import expression as syntax
from ..trusted.language.domains import Kind, Variable
from ..trusted.language.expansion import Expander
from ..trusted.language.expression import Expression, Multiples, Operator
from . import terms
from .terms import Formula, Op, Term

LONGEST_SUM = 1000


@dataclass(frozen=True)
class Name:
    """The goal's line `axis` is the root, or the inverse, of `operand`, which has this `series`.

    For abs, min and max the operand is the squared modulus of the series `modulus`.
    """

    axis: int
    root: bool
    operand: Term
    series: Series
    modulus: Series | None = None


def variable_term(axis: int, variable: Variable) -> Term:
    return terms.variable(axis, variable.domain.kind in (Kind.ROOTS, Kind.CIRCLE))


def _in_pieces(summands: Sequence[Term]) -> Term:
    """A prover recurses once for each term of a sum, so a very long one gets brackets."""
    if len(summands) <= LONGEST_SUM:
        return terms.total(summands)
    starts = range(0, len(summands), LONGEST_SUM)
    return _in_pieces([terms.total(summands[j : j + LONGEST_SUM]) for j in starts])


class Translation:
    """Translates the expressions of one statement, each once and in order.

    `conditions` has what each root or quotient needs, with the number of its name. `uses` gives
    that number for each term SQRT, ABS, MODULUS, MAX, MIN and INVERT that has a name. `constants`
    has the roots and moduli that need none, and the inverses of squared moduli of divisors.
    """

    def __init__(self, variables: Sequence[Variable], expressions: Sequence[Expression]) -> None:
        self.variables = variables
        self.expander = Expander(variables, expressions, lines=True)
        for expression in expressions if self.expander.group.orders[len(variables) :] else ():
            # So that its names are numbered as the checker's, whatever is expanded later.
            self.expander.expand(expression)
        self.names: list[Name] = []
        self.conditions: dict[Formula, int] = {}
        self.uses: dict[Term, int] = {}
        self.constants: dict[Cyclotomic, None] = {}
        self._radicands: set[Cyclotomic] = set()

    def series(self, node: Expression) -> Series:
        # A part is expanded again for each root or quotient around it, so the checker's budget
        # for one expansion is given anew.
        self.expander.budget = limits.Budget(limits.EXPANSION)
        return self.expander.expand(node)

    def constant(self, value: Cyclotomic) -> Term:
        term = terms.constant(value)
        for part in term.parts():
            if part.op is Op.SQRT:
                numerator, *rest = part.operands[0].operands or part.operands
                square = fmpq(numerator.number) / (rest[0].operands[0].number if rest else 1)
                self._exact_root(Cyclotomic.sqrt(square))
        return term

    def _exact_root(self, value: Cyclotomic) -> None:
        self.constants[value] = None
        self._radicands.add(value * value)

    def is_ambiguous(self, name: Name) -> bool:
        """Whether the statement also has this root as a number, as abs(z) + sqrt(1) does."""
        return name.root and name.series.is_constant() and name.series[()] in self._radicands

    def term(self, node: Expression) -> Term:
        match node:
            case syntax.Number(value):
                return self.constant(value)
            case syntax.Zeta(order):
                return terms.IMAGINARY if order == 4 else terms.zeta(order)
            case syntax.Sqrt(radicand):
                self._exact_root(Cyclotomic.sqrt(abs(radicand)))
                root = terms.applied(Op.SQRT, terms.rational(abs(radicand)))
                return root if radicand >= 0 else terms.product([terms.IMAGINARY, root])
            case syntax.Name(name):
                axis = self.expander.index(name)
                return variable_term(axis, self.variables[axis])
            case syntax.Sum(summands):
                return _in_pieces(list(map(self._summand, summands, count())))
            case syntax.Product(factors):
                return terms.product(map(self._factor, factors))
            case syntax.Power(base, exponent) if exponent < 0:
                return terms.power(terms.product([self._inverse(base)]), -exponent)
            case syntax.Power(base, exponent):
                return terms.power(self.term(base), exponent)
            case syntax.Unary(operator, operand):
                return self._unary(operator, operand)
            case syntax.Extremum():
                return self._extremum(node)
            case syntax.Wave(sine, multiples, phase):
                return terms.applied(Op.SIN if sine else Op.COS, self.angle(multiples, phase))
            case syntax.Exponential(multiples, phase):
                return self._cis(multiples, phase)
            case syntax.Equal() | syntax.Agree() | syntax.Congruent():
                return self._same(node)

    def angle(self, multiples: Multiples, phase: fmpq) -> Term:
        pairs = []
        for name, multiple in multiples:
            axis = self.expander.index(name)
            term = terms.variable(axis)
            is_angle = self.variables[axis].domain.is_angle
            pairs.append((term if is_angle else terms.applied(Op.PI_TIMES, term), multiple))
        return terms.angle([*pairs, (terms.PI, phase)])

    def _cis(self, multiples: Multiples, phase: fmpq) -> Term:
        return Term(Op.CIS, (self.angle(multiples, phase),), is_complex=True)

    def _summand(self, node: Expression, place: int) -> Term:
        """A negative number after the first is subtracted, as the user wrote it."""
        rational = node.value if isinstance(node, syntax.Number) else None
        if place and rational is not None and rational.conductor == 1 and rational.sign() < 0:
            return terms.negated(self.constant(-rational))
        return self.term(node)

    def _factor(self, node: Expression) -> Term:
        if isinstance(node, syntax.Power) and node.exponent == -1:
            return self._inverse(node.base)
        return self.term(node)

    def _inverse(self, base: Expression) -> Term:
        term = self.term(base)
        inverse = terms.inverted(term)
        if isinstance(base, syntax.Number) and base.value.conductor == 1:
            return inverse
        series = self.series(base)
        real = series.is_real()
        (character, value), *others = series.terms.items()
        if not others and series.group.is_unit(character):
            self.constants[(value * value.conjugate()).inverse()] = None
            return inverse
        operand = terms.as_real(term) if real else terms.applied(Op.SQUARED_MODULUS, term)
        number = self._name(False, operand, series if real else series * series.conjugate())
        self.conditions[Formula(operand, "!=", terms.integer(0))] = self.uses[inverse] = number
        return inverse

    def _unary(self, operator: Operator, operand: Expression) -> Term:
        term = self.term(operand)
        match operator, term.is_complex:
            case Operator.NEGATE, _:
                return terms.negated(term)
            case Operator.CONJUGATE | Operator.REAL, False:
                return term
            case Operator.CONJUGATE, True:
                return Term(Op.CONJUGATE, (term,), is_complex=True)
            case Operator.REAL, True:
                return terms.as_real(term)
            case Operator.IMAGINARY, _:
                return terms.applied(Op.IM, terms.as_complex(term))
            case Operator.SQUARED_MODULUS, _:
                return terms.squared_modulus(term)
            case Operator.MODULUS, _:
                modulus = terms.applied(Op.MODULUS if term.is_complex else Op.ABS, term)
                return self._modulus(modulus, term, self.series(operand))
        root = terms.applied(Op.SQRT, radicand := terms.as_real(term))
        number = self._name(True, radicand, self.series(operand))
        self.conditions[Formula(terms.integer(0), "<=", radicand)] = self.uses[root] = number
        return root

    def _extremum(self, node: syntax.Extremum) -> Term:
        result, *others = (terms.as_real(self.term(operand)) for operand in node.operands)
        for place, term in enumerate(others, 1):
            before = syntax.Extremum(node.largest, node.operands[:place])
            series = self.series(syntax.difference(before, node.operands[place]))
            extremum = terms.applied(Op.MAX if node.largest else Op.MIN, result, term)
            result = self._modulus(extremum, terms.total([result, terms.negated(term)]), series)
        return result

    def _modulus(self, whole: Term, term: Term, series: Series) -> Term:
        if series.is_constant() and series.is_real():
            self._exact_root(series[()] * series[()].sign())
        else:
            squared = series * series.conjugate()
            self.uses[whole] = self._name(True, terms.squared_modulus(term), squared, series)
        return whole

    def _name(
        self, root: bool, operand: Term, series: Series, modulus: Series | None = None
    ) -> int:
        for number, name in enumerate(self.names):
            if name.root == root and name.series == series:
                return number
        axis = len(self.variables) + len(self.names)
        self.names.append(Name(axis, root, operand, series, modulus))
        return len(self.names) - 1

    def _same(self, node: syntax.Equal | syntax.Agree | syntax.Congruent) -> Term:
        """Residues are compared by their roots of unity."""
        pair: tuple[Expression, Expression]
        if isinstance(node, syntax.Agree):
            pair = node.first, node.second
        elif isinstance(node, syntax.Congruent):
            pair = self._root_of(node.multiples, node.constant), syntax.Number.of(1)
        elif self.variables[self.expander.index(node.first)].domain.kind is Kind.RESIDUES:
            pair = self._root_of([(node.first, 1)], 0), self._root_of([(node.second, 1)], 0)
        else:
            pair = syntax.Name(node.first), syntax.Name(node.second)
        operands = tuple(terms.as_complex(self.term(side)) for side in pair)
        return Term(
            Op.SAME, operands, hints=(self.series(node), self.series(syntax.difference(*pair)))
        )

    def _root_of(self, multiples: Sequence[tuple[str, int]], constant: int) -> Expression:
        step = fmpq(2, self.variables[self.expander.index(multiples[0][0])].domain.order)
        return syntax.Exponential(tuple((n, m * step) for n, m in multiples), constant * step)
