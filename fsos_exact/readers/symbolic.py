"""SymPy expressions and relations, converted node by node. No text is printed or evaluated."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy
from flint import fmpq

from ..trusted import limits
from ..trusted.errors import InputError, quoted
from ..trusted.language.domains import Kind, Variable
from ..trusted.language.expression import (
    Equal,
    Expression,
    Name,
    Number,
    Operator,
    Power,
    Product,
    Sqrt,
    Sum,
    Unary,
    Wave,
    Zeta,
)
from ..trusted.statement import Claim, Function, Relation, Statement
from . import linear
from .limits import TOKENS, TOTAL_DIGITS
from .scalars import binary_value, exact_number

_OPERATORS = {
    sympy.conjugate: Operator.CONJUGATE,
    sympy.re: Operator.REAL,
    sympy.im: Operator.IMAGINARY,
}


def sympy_statement(obj: Any, variables: Sequence[Variable]) -> Statement:
    if obj is sympy.true or obj is sympy.false:
        raise InputError(
            f"SymPy has already evaluated this relation to {obj}: "
            "build it with evaluate=False, as in Ge(left, right, evaluate=False)"
        )
    converter = Converter(variables)
    if not getattr(obj, "is_Relational", False):
        return Statement(Function(tuple(variables), converter.expression(obj)))
    if obj.rel_op not in list(Relation):
        raise InputError("the relations are >=, >, <= and <")
    function = Function(tuple(variables), converter.expression(obj.lhs))
    return Statement(function, Claim(Relation(obj.rel_op), converter.expression(obj.rhs)))


class Converter:
    """Converts expressions in the given variables, or constants if there are none."""

    def __init__(self, variables: Sequence[Variable] | None) -> None:
        self._variables = {variable.name: variable for variable in variables or ()}
        self._constant = variables is None
        self._symbols: dict[str, Any] = {}
        self._nodes = limits.Budget(TOKENS)
        self._digits = limits.Budget(TOTAL_DIGITS)

    def expression(self, node: Any, depth: int = 1, *, angle: bool = False) -> Expression:
        """Within an `angle`, pi is a name."""
        limits.NESTING.enforce(depth)
        self._nodes.spend(1)

        def convert(child: Any) -> Expression:
            return self.expression(child, depth + 1, angle=angle)

        if isinstance(node, sympy.Poly):
            return convert(node.as_expr())
        if isinstance(node, sympy.Rational):
            return Number(exact_number(fmpq(int(node.p), int(node.q))))
        if isinstance(node, sympy.Float):
            return Number(binary_value(node._mpf_))
        if isinstance(node, sympy.Symbol):
            return Name(self._name(node))
        if node is sympy.I:
            return Zeta(4)
        if node is sympy.pi and angle:
            return Name("pi")
        if node is sympy.GoldenRatio:
            return convert((1 + sympy.sqrt(5)) / 2)
        if isinstance(node, sympy.Add):
            return Sum(tuple(map(convert, _in_reading_order(node))))
        if isinstance(node, sympy.Mul):
            coefficient = node.args[0]
            if coefficient.is_Rational and coefficient.is_negative:
                factors = node.args[1:] if coefficient == -1 else (-coefficient, *node.args[1:])
                return Unary(Operator.NEGATE, Product(tuple(map(convert, factors))))
            return Product(tuple(map(convert, node.args)))
        if isinstance(node, sympy.exp):
            exponent = sympy.expand_mul(node.args[0] * -sympy.I)
            cosine, sine = (self._wave(sine, exponent, depth) for sine in (False, True))
            if cosine.multiples:
                return Sum((cosine, Product((Zeta(4), sine))))
            return _half_turns(cosine.phase)
        if isinstance(node, sympy.Pow):
            return self._power(node, depth)
        if isinstance(node, sympy.cos | sympy.sin):
            return self._wave(isinstance(node, sympy.sin), node.args[0], depth)
        if type(node) in _OPERATORS:
            return Unary(_OPERATORS[type(node)], convert(node.args[0]))
        if isinstance(node, sympy.KroneckerDelta) and all(a.is_Symbol for a in node.args):
            return Equal(*map(self._name, node.args))
        if isinstance(node, sympy.Abs):
            raise InputError("Abs(e) needs an even power, as in Abs(e)**2")
        if node is sympy.pi:
            raise InputError("pi may appear only inside cos, sin or exp")
        raise InputError(f"SymPy's {quoted(type(node).__name__)} has no exact Fourier series")

    def _power(self, node: Any, depth: int) -> Expression:
        base, exponent = node.args
        if exponent.is_Rational:
            power = fmpq(int(exponent.p), int(exponent.q))
            limits.EXPONENT.enforce(abs(int(power.p)))
            if isinstance(base, sympy.Abs) and (power / 2).q == 1:
                square = Unary(Operator.SQUARED_MODULUS, self.expression(base.args[0], depth + 1))
                return _raised(square, int(power.p) // 2)
            if power.q == 1:
                return _raised(self.expression(base, depth + 1), int(power.p))
            if base == -1:
                return _half_turns(power)
            if power.q == 2 and base.is_Rational:
                return _raised(Sqrt(exact_number(base).rational()), int(power.p))
        raise InputError(
            "an exponent must be an integer, or a half for the square root of a rational; "
            "write other roots of unity with exp(2*pi*I/n), and cosines with evaluate=False"
        )

    def _wave(self, sine: bool, argument: Any, depth: int) -> Wave:
        return linear.wave(sine, self.expression(argument, depth + 1, angle=True), self._digits)

    def _name(self, symbol: Any) -> str:
        name = str(symbol.name)
        if name not in self._variables:
            if self._constant:
                raise InputError(f"a constant is needed here, and {quoted(name)} is not one")
            raise InputError(f"the variable {quoted(name)} is not bound: give it a domain")
        if name not in self._symbols:
            _require_assumptions(symbol, self._variables[name])
        if self._symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"two different symbols are both named {quoted(name)}")
        return name


def _in_reading_order(node: Any) -> list[Any]:
    """SymPy stores the constant term first. Its printing order costs far more to compute."""
    return sorted(node.args, key=lambda term: bool(term.is_Number))


def _raised(base: Expression, exponent: int) -> Expression:
    return base if exponent == 1 else Power(base, exponent)


def _half_turns(count: fmpq) -> Expression:
    turn = count / 2
    return _raised(Zeta(int(turn.q)), int(turn.p % turn.q))


def _require_assumptions(symbol: Any, variable: Variable) -> None:
    """Refuse a symbol that SymPy took to be real, or of one sign, where its domain is not."""
    domain = variable.domain
    signs: set[int] | None = {-1, 0, 1}
    if domain.kind is Kind.INTERVAL:
        signs = set(range(domain.low.sign(), domain.high.sign() + 1))
    elif domain.kind is Kind.BITS:
        signs = {0, 1}
    elif domain.order in (1, 2):
        signs = {1} if domain.order == 1 else {-1, 1}
    elif domain.kind is not Kind.ANGLES:
        signs = None
    excluded = {-1: symbol.is_nonnegative, 0: symbol.is_nonzero, 1: symbol.is_nonpositive}
    if (
        symbol.is_imaginary
        or (symbol.is_integer and domain.order not in (1, 2))
        or (symbol.is_real if signs is None else any(excluded[sign] for sign in signs))
    ):
        raise InputError(
            f"the symbol {quoted(variable.name)} has an assumption that fails on its domain, "
            "and SymPy may have used it: make the symbol without that assumption"
        )
