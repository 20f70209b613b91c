"""Constants that hold root(p, low, high): the one root of a polynomial between two rationals."""

from __future__ import annotations

from flint import fmpq

from ...trusted import limits
from ...trusted.algebra.algebraic import Root
from ...trusted.algebra.cyclotomic import ONE, ZERO
from ...trusted.errors import InputError
from ...trusted.language.domains import Domain, Variable
from ...trusted.language.expansion import expand
from ...values import Number, RootNumber
from ..numerals import Numerals
from .builder import Builder
from .constants import Constants
from .parser import Parser
from .syntax import Addition, Call, Literal, Multiplication, Negation, Syntax, Word, walk

_FORM = "root takes a polynomial in one variable and two rationals, as in root(x^2 - 2, 1, 2)"


@limits.metered()
def any_number(text: str) -> Number | RootNumber:
    parser = Parser(text, numerals := Numerals())
    node, constants = parser.whole(parser.sum), Constants(numerals.budget)
    constants.sizes.admit([node])
    number = _root_number(node, constants)
    return number if number.terms else Number(number.constant)


def _holds_root(node: Syntax) -> bool:
    return any(isinstance(part, Call) and part.name == "root" for part in walk(node))


def _root_number(node: Syntax, constants: Constants) -> RootNumber:
    """The value of a sum of roots, each times a cyclotomic number."""
    if not _holds_root(node):
        return RootNumber(constants.value(node), ())
    with constants.evaluator.places.at(node.place):
        match node:
            case Call("root", arguments):
                return _root(arguments, constants)
            case Negation(operand):
                return -_root_number(operand, constants)
            case Addition(terms):
                parts = [_root_number(term, constants) for term in terms]
                constant = sum((part.constant for part in parts), ZERO)
                return RootNumber.of(constant, (term for part in parts for term in part.terms))
            case Multiplication(factors):
                rooted, *others = sorted(factors, key=_holds_root, reverse=True)
                if not any(map(_holds_root, others)):
                    scale = constants.value(Multiplication((Literal(fmpq(1)), *others), node.place))
                    product: RootNumber = _root_number(rooted, constants) * scale
                    return product
        raise InputError("root(...) may only be added, and multiplied by other kinds of constant")


def _root(arguments: tuple[Syntax, ...], constants: Constants) -> RootNumber:
    names = {part.text for part in walk(arguments[0]) if isinstance(part, Word)}
    ends = [constants.evaluator.rational(end) for end in arguments[1:]]
    match list(names), ends:
        case [name], [fmpq() as low, fmpq() as high]:
            variable = Variable(name, Domain.line())
        case _:
            raise InputError(_FORM)
    polynomial = Builder(constants.evaluator, {name: variable.domain}).expression(arguments[0])
    terms = {
        sum(e for _, e in c): value for c, value in expand(polynomial, [variable]).terms.items()
    }
    if min(terms, default=-1) < 0 or any(value.conductor != 1 for value in terms.values()):
        raise InputError(_FORM)
    limits.ROOT_DEGREE.enforce(max(terms))
    rationals = [terms.get(power, ZERO).rational() for power in range(max(terms) + 1)]
    scale = limits.common_multiple(value.q for value in rationals)
    root = Root(tuple(int((value * scale).p) for value in rationals), low, high)
    if (minimal := root.minimal_polynomial).degree() == 1:
        return RootNumber(ONE * fmpq(-minimal[0], minimal[1]), ())
    return RootNumber(ZERO, ((ONE, root),))
