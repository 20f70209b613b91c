"""The terms of an exported statement, sorted into real numbers, complex numbers and angles.

They follow the user's expression operation for operation, and each prover only spells them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from flint import fmpq

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.series import Series


class Op(Enum):
    """In a SUM a NEGATE after the first operand subtracts, and in a PRODUCT an INVERT divides.

    INTEGER, VARIABLE, POWER and ZETA have a `number`: the value, the axis, the exponent, the order.
    An ANGLE adds its operands, each a MULTIPLE of a VARIABLE, PI, PI_TIMES, ARCTAN or ANGLE by
    `number`. PI_TIMES is pi times its operand, an integer or a variable, and
    ARCTAN is 2 * atan(number).
    """

    INTEGER = auto()
    VARIABLE = auto()
    SUM = auto()
    PRODUCT = auto()
    NEGATE = auto()
    INVERT = auto()
    POWER = auto()
    SQRT = auto()
    ABS = auto()
    MAX = auto()
    MIN = auto()
    COS = auto()
    SIN = auto()
    RE = auto()
    IM = auto()
    SQUARED_MODULUS = auto()
    MODULUS = auto()
    SAME = auto()
    EMBED = auto()
    IMAGINARY = auto()
    ZETA = auto()
    CIS = auto()
    CONJUGATE = auto()
    ANGLE = auto()
    MULTIPLE = auto()
    PI = auto()
    PI_TIMES = auto()
    ARCTAN = auto()


@dataclass(frozen=True)
class Term:
    """An operation on terms. SAME carries `hints`: its own series, and its operands' difference."""

    op: Op
    operands: tuple[Term, ...] = ()
    number: int | fmpq = 0
    is_complex: bool = False
    hints: tuple[Series, ...] = field(default=(), compare=False)

    def parts(self) -> Iterator[Term]:
        pending = [self]
        while pending:
            yield (term := pending.pop())
            pending += term.operands


@dataclass(frozen=True)
class Formula:
    """Two terms of one sort, and one of <=, <, >=, >, = and != between them."""

    left: Term
    relation: str
    right: Term

    def negated(self) -> Formula:
        opposite = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "=": "!=", "!=": "="}
        return Formula(self.left, opposite[self.relation], self.right)


PI = Term(Op.PI)
IMAGINARY = Term(Op.IMAGINARY, is_complex=True)


def integer(value: int) -> Term:
    return Term(Op.INTEGER, number=value)


def rational(value: fmpq) -> Term:
    numerator = integer(int(value.p))
    return numerator if value.q == 1 else product([numerator, inverted(integer(int(value.q)))])


def variable(axis: int, is_complex: bool = False) -> Term:
    return Term(Op.VARIABLE, number=axis, is_complex=is_complex)


def applied(op: Op, *operands: Term) -> Term:
    """An operation whose value is real."""
    return Term(op, operands)


def as_complex(term: Term) -> Term:
    if term.is_complex:
        return term
    return Term(Op.EMBED, (term,), is_complex=True)


def as_real(term: Term) -> Term:
    """The real part, for a term that is real in value although not in form."""
    return applied(Op.RE, term) if term.is_complex else term


def negated(term: Term) -> Term:
    return Term(Op.NEGATE, (term,), is_complex=term.is_complex)


def inverted(term: Term) -> Term:
    return Term(Op.INVERT, (term,), is_complex=term.is_complex)


def power(term: Term, exponent: int) -> Term:
    return term if exponent == 1 else Term(Op.POWER, (term,), exponent, term.is_complex)


def total(terms: Iterable[Term]) -> Term:
    return _chain(Op.SUM, Op.NEGATE, list(terms) or [integer(0)])


def product(terms: Iterable[Term]) -> Term:
    factors = list(terms)
    if not factors or factors[0].op is Op.INVERT:
        factors.insert(0, integer(1))
    return _chain(Op.PRODUCT, Op.INVERT, factors)


def _chain(op: Op, inverse: Op, operands: list[Term]) -> Term:
    if len(operands) == 1:
        return operands[0]
    if not any(operand.is_complex for operand in operands):
        return Term(op, tuple(operands))
    lifted = (
        Term(inverse, (as_complex(t.operands[0]),), is_complex=True)
        if t.op is inverse
        else as_complex(t)
        for t in operands
    )
    return Term(op, tuple(lifted), is_complex=True)


def angle(pairs: Iterable[tuple[Term, int | fmpq]]) -> Term:
    """The sum of multiple * term."""
    return Term(Op.ANGLE, tuple(Term(Op.MULTIPLE, (t,), fmpq(m)) for t, m in pairs if m != 0))


def bearing(pi: fmpq, slope: fmpq, times: int = 1) -> Term:
    """The angle pi * (the number pi) + times * 2 * atan(slope)."""
    sign = (slope > 0) - (slope < 0)
    return angle([(PI, pi), (Term(Op.ARCTAN, number=abs(slope)), times * sign)])


def squared_modulus(term: Term) -> Term:
    return applied(Op.SQUARED_MODULUS, term) if term.is_complex else power(term, 2)


def combination(pairs: Iterable[tuple[fmpq, Term | None]]) -> Term:
    """The sum of coefficient * term, written with minus signs. None stands for 1."""
    summands: list[Term] = []
    for value, term in pairs:
        subtracted = value < 0 and (bool(summands) or (value == -1 and term is not None))
        value = -value if subtracted else value
        if term is None:
            term = rational(value)
        elif value != 1:
            rest = term.operands if term.op is Op.PRODUCT else (term,)
            term = product([rational(value), *rest])
        summands += [] if value == 0 else [negated(term) if subtracted else term]
    return total(summands)


def zeta(order: int, exponent: int = 1) -> Term:
    return power(Term(Op.ZETA, number=order, is_complex=True), exponent)


def constant(value: Cyclotomic) -> Term:
    """A real term exactly if the value is real."""
    value = value.simplified()
    if value.conductor == 1:
        return rational(value.rational())
    if surd := _quadratic(value):
        middle, sign, square = surd
        return combination([(middle, None), (fmpq(sign), applied(Op.SQRT, rational(square)))])
    unit = IMAGINARY if value.conductor == 4 else zeta(value.conductor)
    term = combination((c, power(unit, k) if k else None) for k, c in value.terms())
    return as_real(term) if value.is_real() else term


def _quadratic(value: Cyclotomic) -> tuple[fmpq, int, fmpq] | None:
    """The a, s and d of a real value a + s * sqrt(d), with s = 1 or -1."""
    k, coefficient = value.terms()[-1]
    middle = (value * value).over(value.conductor)[k] / (2 * coefficient)
    square = (value - middle) ** 2
    if square.conductor > 1 or square.sign() < 0:
        return None
    return middle, (value - middle).sign(), square.rational()


def polynomial(series: Series) -> Term:
    """A series in real variables with rational coefficients, highest degree first."""
    terms = sorted(series.terms.items(), key=lambda term: (-sum(e for _, e in term[0]), term[0]))
    return combination(
        (value.rational(), product(power(variable(i), e) for i, e in c) if c else None)
        for c, value in terms
    )
