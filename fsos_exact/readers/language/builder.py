"""The expression that a syntax tree denotes. Sums and products are flat, so trees stay shallow."""

from __future__ import annotations

from collections.abc import Mapping
from math import lcm, prod

from flint import fmpq

from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.errors import InputError, LimitError, quoted
from ...trusted.language.domains import Domain, Kind
from ...trusted.language.expression import (
    Agree,
    Congruent,
    Equal,
    Exponential,
    Expression,
    Extremum,
    Multiples,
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
    nodes,
)
from . import hints
from .linear import ONE, PI, Evaluator, Form, Monomial, rational_of
from .syntax import (
    Addition,
    Call,
    Divisor,
    Element,
    Fold,
    Literal,
    Multiplication,
    Negation,
    Raising,
    Syntax,
    Word,
    walk,
)

_OPERATORS = {
    "conj": Operator.CONJUGATE,
    "re": Operator.REAL,
    "im": Operator.IMAGINARY,
    "abs": Operator.MODULUS,
}
# Each is a quotient: whether its numerator is a sine (None for 1), and whether its denominator is.
_QUOTIENTS = {"tan": (True, False), "cot": (False, True), "sec": (None, False), "csc": (None, True)}
RANGES = (Kind.INTERVAL, Kind.LINE, Kind.ARC, Kind.ANGLES)
_INTEGERS = (Kind.RESIDUES, Kind.BITS)
# FLINT factors an integer of this size at once.
_FACTORED_BITS = 64


class Builder:
    """Builds the expressions of one input, and notes how each variable is used in them.

    `domains` is None where only constants may stand. `angles` and `values` give the first place at
    which a variable stands inside cos, sin or exp, and outside them.
    """

    def __init__(self, evaluator: Evaluator, domains: Mapping[str, Domain] | None) -> None:
        self.evaluator = evaluator
        self.angles: dict[str, str] = {}
        self.values: dict[str, str] = {}
        self._domains = domains
        self._conductor = 1

    def expression(self, node: Syntax) -> Expression:
        try:
            match node:
                case Literal(value, place):
                    return _number(value, place)
                case Word() | Element():
                    return self._named(node)
                case Negation(operand, place):
                    return negated(self.expression(operand), place)
                case Addition(terms, place):
                    return Sum(tuple([self.expression(term) for term in terms]), place=place)
                case Multiplication():
                    return self._product(node)
                case Raising():
                    return self._power(node)
                case Call():
                    return self._call(node)
                case Fold():
                    return self._fold(node)
            raise InputError("a range stands only in a binding or after 'for i in'")
        except InputError as error:
            raise self.evaluator.places.placed(error, node.place) from None

    def domain_of(self, name: str, *, called: bool = False) -> Domain:
        if self._domains is None or name not in self._domains:
            raise InputError(hints.unbound_name(name, self._domains, called))
        return self._domains[name]

    def congruence(self, left: Syntax, right: Syntax, place: str) -> Expression | None:
        """eq of two linear forms in residues. None if the two are no such forms."""
        form = self.evaluator.form(Addition((left, Negation(right))))
        if form is None or not (moduli := self._moduli(left, right, form)):
            return None
        kinds = {self.domain_of(m.name).kind for m in form if m.name}
        integral = all(c.q == 1 and not m.pi and not m.imaginary for m, c in form.items())
        if len(moduli) > 1 or kinds - {Kind.RESIDUES} or not integral:
            raise InputError(
                "residues are compared in linear forms over the integers, of one modulus"
            )
        constant = int(form.pop(ONE, fmpq()).p)
        if not form:
            return _number(fmpq(int(constant % moduli.pop() == 0)), place)
        return Congruent(tuple((m.name, int(c.p)) for m, c in form.items()), constant, place=place)

    def _moduli(self, left: Syntax, right: Syntax, form: Form) -> set[int]:
        """Those of the residues that are named, also where they cancel, as in eq(k + 5, k)."""
        names = {monomial.name for monomial in form}
        pending = [left, right]
        while pending:
            match node := pending.pop():
                case Word() | Element():
                    names.add(self.evaluator.name(node))
                case Addition(parts) | Multiplication(parts):
                    pending += parts
                case Negation(operand):
                    pending.append(operand)
        domains = filter(None, map((self._domains or {}).get, names))
        return {domain.order for domain in domains if domain.kind is Kind.RESIDUES}

    def _named(self, node: Word | Element) -> Expression:
        name, place = self.evaluator.name(node), node.place
        if isinstance(node, Word) and name in self.evaluator.counters:
            return _number(self.evaluator.counters[name], place)
        if name == "I":
            return Zeta(4, place=place)
        if (
            self.domain_of(name, called=isinstance(node, Word) and node.called).kind
            is Kind.RESIDUES
        ):
            raise InputError(
                f"the residue {quoted(name)} may appear only in a linear form inside cos, sin, "
                "exp or eq, or in an exponent: the integers from 0 to 9 are written {0..9}"
            )
        self.values.setdefault(name, place)
        return Name(name, place=place)

    def _product(self, node: Multiplication) -> Expression:
        negative, factors = False, list[Expression]()
        for part in node.factors:
            factor = self.expression(part.operand if isinstance(part, Divisor) else part)
            if _is_negative(factor):
                factor, negative = negated(factor, factor.place), not negative
            if not isinstance(part, Divisor):
                factors.append(factor)
            elif (bottom := _integer(factor)) and (top := _integer(factors[-1])) is not None:
                factors[-1] = _number(top / bottom, factors[-1].place)
            else:
                factors.append(Power(factor, -1, place=part.place))
        whole = factors[0] if len(factors) == 1 else Product(tuple(factors), place=node.place)
        return negated(whole, node.place) if negative else whole

    def _power(self, node: Raising) -> Expression:
        base, exponent, place = node
        if isinstance(base, Word) and base.text in ("e", "E") and not self._is_known(base.text):
            raise InputError("Euler's number is written only as exp(I*a), of an angle a")
        built = self.expression(base)
        with self.evaluator.places.at(exponent.place):
            form = self.evaluator.form(exponent)
            power = None if form is None else rational_of(form)
            if power is None:
                return self._character(built, form, place)
            limits.EXPONENT.enforce(abs(int(power.p)))
            halvings = int(power.q).bit_length() - 1
            if power.q != 2**halvings:
                raise InputError(
                    "an exponent must be an integer, or have a power of 2 as its denominator: "
                    "a cube root is a new variable, as in 'where w^3 = x'"
                )
            limits.NESTING.enforce(halvings)
        if halvings and (radicand := self._rational_radicand(base)) is not None:
            built = _number(radicand, built.place)
        for _ in range(halvings):
            built = self._root(built, place)
        return built if halvings and power.p == 1 else _raised(built, int(power.p), place)

    def _is_known(self, name: str) -> bool:
        return name in self.evaluator.counters or name in (self._domains or ())

    def _character(self, base: Expression, exponent: Form | None, place: str) -> Expression:
        """A root of unity to a power that is linear in residues and bits."""
        kinds = {self.domain_of(m.name).kind for m in exponent or () if m.name}
        turn = _turn(base)
        if turn is None or exponent is None or not kinds or not kinds <= {*_INTEGERS}:
            raise InputError(
                "an exponent must be an integer; only that of a root of unity, as in (-1)^(a + b), "
                "may be linear in residues and bits"
            )
        if turn == 0 and isinstance(base, Number):
            raise InputError("this is a power of 1: write (-1)^k with parentheses")
        if any(c.q != 1 or m.pi or m.imaginary for m, c in exponent.items()):
            raise InputError("the exponent of a root of unity must have integer coefficients")
        angle = {m._replace(pi=True): 2 * turn * c for m, c in exponent.items() if turn}
        return _exponential(*self._angle(angle, place), place)

    def _fold(self, node: Fold) -> Expression:
        name, body, loops, place = node
        for loop in loops:
            if loop.counter.text in (self._domains or ()):
                with self.evaluator.places.at(loop.counter.place):
                    raise InputError(f"{quoted(loop.counter.text)} is a variable, not an index")
        parts = tuple([self.expression(body) for _ in self.evaluator.rounds(loops)])
        if len(parts) == 1:
            return parts[0]
        if name in ("min", "max"):
            if not parts:
                raise InputError(f"{name} of an empty range has no value")
            return Extremum(name == "max", parts, place=place)
        if not parts:
            return _number(fmpq(int(name == "prod")), place)
        return Sum(parts, place=place) if name == "sum" else Product(parts, place=place)

    def _call(self, node: Call) -> Expression:
        name, arguments, place = node
        if name in ("%", "//"):
            if (value := self.evaluator.rational(node)) is None:
                raise InputError(
                    f"{name} takes integers and indices: residues are reduced without it, "
                    "and comments start with #"
                )
            return _number(value, place)
        if name in ("min", "max"):
            operands = tuple([self.expression(argument) for argument in arguments])
            return Extremum(name == "max", operands, place=place)
        if name == "eq":
            return self._equal(node)
        if name in hints.UNSUPPORTED:
            raise InputError(hints.unknown_function(name))
        if name in hints.FOLDS:
            raise InputError(f"{name} takes a range, as in {name}(x[i] for i in 1..9)")
        if name == "root":
            raise InputError("root(...) names a point, and cannot stand in a claim: use 'where'")
        if len(arguments) != 1:
            raise InputError(f"{name} takes one argument")
        (argument,) = arguments
        if name in _OPERATORS:
            return Unary(_OPERATORS[name], self.expression(argument), place=place)
        if name == "zeta":
            cause = "zeta(n) needs a positive integer n"
            if (order := self.evaluator.integer(argument, cause)) < 1:
                raise InputError(cause)
            return Zeta(order, place=place)
        if name == "sqrt":
            radicand, built = self._rational_radicand(argument), self.expression(argument)
            return self._root(built if radicand is None else _number(radicand, place), place)
        return self._trigonometric(name, argument, place)

    def _rational_radicand(self, node: Syntax) -> fmpq | None:
        """Its value, unless it names a variable. sqrt(x - x - 1) is undefined, not imaginary."""
        for part in walk(node):
            if isinstance(part, Element) or (
                isinstance(part, Word) and part.text in (self._domains or ())
            ):
                return None
        return self.evaluator.rational(node)

    def _root(self, radicand: Expression, place: str) -> Expression:
        """A rational's root is a cyclotomic number, as long as the field stays within its limit."""
        if not isinstance(radicand, Number):
            return Unary(Operator.ROOT, radicand, place=place)
        value = radicand.value.rational()
        if self._domains is None:
            return Sqrt(value, place=place)
        conductor = lcm(self._conductor, _conductor_of_root(value))
        if conductor <= limits.CONDUCTOR.most:
            self._conductor = conductor
            return Sqrt(value, place=place)
        root = Unary(Operator.ROOT, _number(abs(value), place), place=place)
        return root if value > 0 else Product((Zeta(4), root), place=place)

    def _trigonometric(self, name: str, argument: Syntax, place: str) -> Expression:
        form = self.evaluator.form(argument)
        if name == "exp":
            if form is None or not all(monomial.imaginary for monomial in form):
                self._require_bound(argument)
                raise InputError(hints.real_exponential())
            real = {monomial._replace(imaginary=False): c for monomial, c in form.items()}
            return _exponential(*self._angle(real, place), place)
        if form is None:
            self._require_bound(argument)
        multiples, phase = self._angle(form, place)
        if name not in _QUOTIENTS:
            return Wave(name == "sin", multiples, phase, place=place)
        top, bottom = _QUOTIENTS[name]
        above = _number(fmpq(1), place) if top is None else Wave(top, multiples, phase, place=place)
        below = Power(Wave(bottom, multiples, phase, place=place), -1, place=place)
        return Product((above, below), place=place)

    def _require_bound(self, node: Syntax) -> None:
        """An unbound name is the likelier cause of a fault, as `i` is in exp(i*t)."""
        for part in walk(node):
            if isinstance(part, Fold):
                return
            if (
                isinstance(part, Word)
                and part.text not in hints.CONSTANTS
                and not self._is_known(part.text)
            ):
                with self.evaluator.places.at(part.place):
                    self.domain_of(part.text, called=part.called)

    def _angle(self, form: Form | None, place: str) -> tuple[Multiples, fmpq]:
        for monomial in form or ():
            if monomial.name:
                self._require_angle(monomial)
        if form is None or ONE in form or any(monomial.imaginary for monomial in form):
            raise InputError(
                "cos, sin and exp(I*a) take a rational combination of angles "
                "plus a rational multiple of pi"
            )
        multiples = [(m.name, int(c.p) if c.q == 1 else c) for m, c in form.items() if m.name]
        for monomial in form:
            if monomial.name and not monomial.pi:
                self.angles.setdefault(monomial.name, place)
        return tuple(multiples), form.get(PI, fmpq())

    def _require_angle(self, monomial: Monomial) -> None:
        kind, name = self.domain_of(monomial.name).kind, quoted(monomial.name)
        if kind in _INTEGERS and not monomial.pi:
            raise InputError(f"the integer {name} needs a factor pi here, as in cos(2*pi*k/9)")
        if kind in RANGES and monomial.pi:
            raise InputError(
                f"pi times the real {name} is not supported: let the angle be a variable"
            )
        if kind not in (*RANGES, *_INTEGERS):
            raise InputError(
                f"cos, sin and exp take only variables in angles, intervals, Z(N) and {{0, 1}}, "
                f"and {name} is none"
            )

    def _equal(self, node: Call) -> Expression:
        if len(node.arguments) != 2:
            raise InputError("eq takes two arguments")
        place, (left, right) = node.place, node.arguments
        if isinstance(left, Word | Element) and isinstance(right, Word | Element):
            names = self.evaluator.name(left), self.evaluator.name(right)
            one, other = map((self._domains or {}).get, names)
            if one is not None and one == other and one.order > 0:
                return Equal(*names, place=place)
        if (congruence := self.congruence(left, right, place)) is not None:
            return congruence
        first, second = self.expression(left), self.expression(right)
        if isinstance(first, Number) and isinstance(second, Number):
            return _number(fmpq(int(first == second)), place)
        for part in nodes(first, second):
            if isinstance(part, Name) and self.domain_of(part.name).order < 1:
                raise InputError(
                    f"eq takes variables of finite domains, unlike {quoted(part.name)}"
                )
        return Agree(first, second, place=place)


def _number(value: fmpq, place: str) -> Number:
    return Number(Cyclotomic.of(value), place=place)


def _integer(node: Expression) -> fmpq | None:
    value = node.value.rational() if isinstance(node, Number) else None
    return value if value is not None and value.q == 1 else None


def _is_negative(node: Expression) -> bool:
    if isinstance(node, Number):
        return node.value.sign() < 0
    return isinstance(node, Unary) and node.operator is Operator.NEGATE


def negated(node: Expression, place: str) -> Expression:
    match node:
        case Number(value):
            return Number(-value, place=place)
        case Unary(Operator.NEGATE, operand):
            return operand
    return Unary(Operator.NEGATE, node, place=place)


def _raised(base: Expression, exponent: int, place: str) -> Expression:
    """An even power of a modulus needs no root."""
    if not (isinstance(base, Unary) and base.operator is Operator.MODULUS) or exponent % 2:
        return Power(base, exponent, place=place)
    square = Unary(Operator.SQUARED_MODULUS, base.operand, place=base.place)
    return square if exponent == 2 else Power(square, exponent // 2, place=place)


def _exponential(multiples: Multiples, phase: fmpq, place: str) -> Expression:
    if multiples:
        return Exponential(multiples, phase, place=place)
    order, power = int((phase / 2).q), int((phase / 2).p)
    root = Zeta(order, place=place)
    return root if power % order == 1 % order else Power(root, power % order, place=place)


def _turn(node: Expression) -> fmpq | None:
    """q, if the node is written as the root of unity exp(2 pi i q)."""
    match node:
        case Number(value) if value in (1, -1):
            return fmpq(int(value == -1), 2)
        case Zeta(order):
            return fmpq(1, order)
        case Power(base, exponent) if (turn := _turn(base)) is not None:
            return turn * exponent
        case Unary(Operator.NEGATE, operand) if (turn := _turn(operand)) is not None:
            return turn + fmpq(1, 2)
        case Unary(Operator.CONJUGATE, operand) if (turn := _turn(operand)) is not None:
            return -turn
        case Product(factors):
            turns = [turn for turn in map(_turn, factors) if turn is not None]
            return sum(turns, fmpq()) if len(turns) == len(factors) else None
    return None


def _conductor_of_root(value: fmpq) -> int:
    """The conductor of sqrt(value), or some number past the limit."""
    integer = value.p * value.q
    if integer.bit_length() > _FACTORED_BITS:
        try:
            return Cyclotomic.sqrt(value).conductor
        except LimitError:
            return limits.CONDUCTOR.most + 1
    if integer == 0:
        return 1
    free = prod(int(prime) for prime, power in integer.factor() if power % 2)
    return free if (free if integer > 0 else -free) % 4 == 1 else 4 * free
