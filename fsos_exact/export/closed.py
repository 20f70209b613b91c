"""A theorem's terms at one point, and their values there.

A value is a polynomial, with exact coefficients, in the roots and inverses that are not exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod

from flint import acb, arb, ctx, fmpq

from ..trusted.algebra.cyclotomic import Cyclotomic, I
from ..trusted.algebra.group import LINE, Group
from ..trusted.algebra.series import Series
from ..trusted.evaluation import Angle, Coordinate, Turn
from ..trusted.language.domains import Kind, Variable
from . import terms
from .coverage import Uncovered
from .terms import Formula, Op, Term

INEXACT = 24
_GROUP = Group((LINE,) * INEXACT)
# A root of a rational is exact if it lies in a cyclotomic field as small as this.
SMALL_FIELD = 60
# The bits to which inexact values are computed, and the least gap that they are trusted to show.
PRECISION, GAP_BITS = 4096, 64
_OPAQUE = {Op.SQRT, Op.ABS, Op.MODULUS, Op.MAX, Op.MIN, Op.INVERT}


def point_terms(variables: Sequence[Variable], point: Sequence[Coordinate]) -> list[Term]:
    return [_coordinate(variable, coordinate) for variable, coordinate in zip(variables, point)]


def _coordinate(variable: Variable, coordinate: Coordinate) -> Term:
    domain = variable.domain
    match coordinate:
        case int() if domain.kind is Kind.ROOTS:
            return terms.zeta(domain.order, coordinate)
        case int() if domain.kind is Kind.SET:
            return terms.constant(domain.members[coordinate])
        case int():
            return terms.integer(1 - 2 * coordinate if domain.kind is Kind.SIGNS else coordinate)
        case Turn(fraction):
            angle = terms.angle([(terms.PI, 2 * fraction)])
            return angle if domain.is_angle else Term(Op.CIS, (angle,), is_complex=True)
        case Angle(pi, times, unit) if times == 0 or isinstance(unit, Cyclotomic):
            turns, slope = _argument(unit) if isinstance(unit, Cyclotomic) else (fmpq(), fmpq())
            return terms.bearing(pi + times * turns, slope, times)
        case Cyclotomic() if domain.is_angle:
            return terms.bearing(*_argument(coordinate))
        case Cyclotomic():
            term = terms.constant(coordinate)
            return terms.as_complex(term) if domain.kind is Kind.CIRCLE else term
    raise Uncovered("a point with a coordinate that lies in no cyclotomic field")


def _argument(unit: Cyclotomic) -> tuple[fmpq, fmpq]:
    """The q and s for which the argument is q * pi + 2 * atan(s)."""
    order = 2 * (unit := unit.simplified()).conductor
    if unit**order == 1:
        half_turns = (
            round(float(unit.ball().arg() / arb.pi()) * order / 2) if unit != -1 else order // 2
        )
        return fmpq(2 * half_turns, order), fmpq()
    if unit.conductor != 4:
        raise Uncovered("an angle whose cosine or sine is irrational")
    return fmpq(), (unit.imag / (1 + unit.real)).rational()


def substituted(formula: Formula, values: Sequence[Term]) -> Formula:
    def put(term: Term) -> Term:
        if term.op is Op.VARIABLE:
            return values[int(term.number)]
        operands = tuple(map(put, term.operands))
        if term.op is Op.NEGATE and term.operands[0].op is Op.VARIABLE:
            # A sum of one term keeps the sign apart from a numeral, as the theorem has it.
            operands = (Term(Op.SUM, operands, is_complex=term.is_complex),)
        return replace(term, operands=operands)

    return Formula(put(formula.left), formula.relation, put(formula.right))


@dataclass(frozen=True)
class Inexact:
    """The root or inverse of `operand`, whose value is `series`."""

    root: bool
    operand: Term
    series: Series
    value: arb


class Evaluation:
    """`constants` has the exact roots and inverses that were met, and `inexact` the others."""

    group = _GROUP

    def __init__(self) -> None:
        self.constants: dict[Cyclotomic, None] = {}
        self.inexact: list[Inexact] = []
        # The inexact values before this one are not used again for an equal operand.
        self._reused = 0

    def holds(self, formula: Formula) -> bool:
        gap = self.value(formula.left) - self.value(formula.right)
        if not gap.is_real():
            return formula.relation == "!="
        sign = self.sign(gap)
        signs = {"<": (-1,), "<=": (-1, 0), "=": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
        return sign in signs[formula.relation]

    def prepared(self, formula: Formula) -> Formula:
        """The formula with this point's hints. Only the parts that need a value are evaluated."""
        result = Formula(
            self._prepared(formula.left), formula.relation, self._prepared(formula.right)
        )
        if self.inexact:
            self.holds(formula)
        return result

    def _prepared(self, term: Term) -> Term:
        term = replace(term, operands=tuple(map(self._prepared, term.operands)))
        if term.op is Op.SAME:
            first, second = map(self.value, term.operands)
            return replace(term, hints=(self.value(term), first - second))
        if term.op in _OPAQUE:
            self.value(term)
        return term

    def value(self, term: Term) -> Series:
        if term.op in (Op.COS, Op.SIN, Op.CIS):
            unit = Series.constant(_GROUP, _exponential(term.operands[0], fmpq(1)))
            return unit.real if term.op is Op.COS else unit.imag if term.op is Op.SIN else unit
        if term.op is Op.POWER and term.operands[0].op is Op.ZETA:
            return Series.constant(
                _GROUP, Cyclotomic.zeta(int(term.operands[0].number), int(term.number))
            )
        values = [self.value(operand) for operand in term.operands]
        first = values[0] if values else Series(_GROUP, {})
        match term.op:
            case Op.INTEGER:
                return first + term.number
            case Op.IMAGINARY:
                return first + I
            case Op.ZETA:
                return first + Cyclotomic.zeta(int(term.number))
            case Op.SUM | Op.EMBED:
                return Series.sum(_GROUP, values)
            case Op.PRODUCT:
                return prod(values[1:], start=first)
            case Op.NEGATE:
                return -first
            case Op.POWER if first.is_constant():
                return Series.constant(_GROUP, first[()] ** int(term.number))
            case Op.POWER:
                return prod([first] * int(term.number), start=Series.constant(_GROUP, 1))
            case Op.RE:
                return first.real
            case Op.IM:
                return first.imag
            case Op.CONJUGATE:
                return first.conjugate()
            case Op.SQUARED_MODULUS:
                return first * first.conjugate()
            case Op.SAME:
                return Series.constant(_GROUP, int(first == values[1]))
            case Op.INVERT:
                return self._inverse(term.operands[0], first)
            case Op.SQRT:
                return self._root(term.operands[0], first)
            case Op.ABS | Op.MODULUS:
                return self._modulus(term.operands[0], first)
        difference = terms.total([term.operands[0], terms.negated(term.operands[1])])
        distance = self._modulus(difference, first - values[1])
        return (first + values[1] + (distance if term.op is Op.MAX else -distance)) * fmpq(1, 2)

    def name(self, root: bool, series: Series) -> Series:
        """The root or the inverse of a real value. If it is inexact, it is a new one."""
        self._reused = len(self.inexact)
        operand = terms.integer(0)
        return self._root(operand, series) if root else self._inverse(operand, series)

    def _exact(self, value: Cyclotomic) -> Series:
        self.constants[value] = None
        return Series.constant(_GROUP, value)

    def _inverse(self, operand: Term, series: Series) -> Series:
        if not series.is_real():
            norm = terms.applied(Op.SQUARED_MODULUS, operand)
            return series.conjugate() * self._inverse(norm, series * series.conjugate())
        if series.is_constant():
            inverse = series[()].inverse()
            return (
                Series.constant(_GROUP, inverse) if inverse.conductor == 1 else self._exact(inverse)
            )
        return self._named(False, terms.as_real(operand), series)

    def _modulus(self, operand: Term, series: Series) -> Series:
        if series.is_constant() and series.is_real():
            return self._exact(series[()] * series[()].sign())
        return self._root(terms.squared_modulus(operand), series * series.conjugate())

    def _root(self, operand: Term, series: Series) -> Series:
        if series.is_constant() and (square := series[()].simplified()).conductor == 1:
            whole = square.rational().p * square.rational().q
            if any((whole * d).is_square() for d in range(1, SMALL_FIELD // 4 + 1)):
                return self._exact(Cyclotomic.sqrt(square.rational()))
        return self._named(True, operand, series)

    def _named(self, root: bool, operand: Term, series: Series) -> Series:
        found = (
            j
            for j, name in enumerate(self.inexact)
            if j >= self._reused and (name.root, name.series) == (root, series)
        )
        if (number := next(found, len(self.inexact))) == len(self.inexact):
            if number == INEXACT:
                raise Uncovered(f"a point with more than {INEXACT} irrational roots")
            self.sign(series)
            with ctx.workprec(PRECISION):
                value = self._ball(series).sqrt() if root else 1 / self._ball(series)
            self.inexact.append(Inexact(root, operand, series, value))
        return Series.of(_GROUP, [(((number, 1),), 1)])

    def _ball(self, series: Series) -> arb:
        parts = (
            prod((self.inexact[j].value ** e for j, e in character), start=value.ball())
            for character, value in series.terms.items()
        )
        return sum(parts, acb(0)).real

    def sign(self, series: Series) -> int:
        if series.is_constant():
            return series[()].sign()
        with ctx.workprec(PRECISION):
            ball = self._ball(series)
            if not abs(ball) * 2**GAP_BITS > 1:
                raise Uncovered("a point at which irrational roots cancel")
            return 1 if ball > 0 else -1


def _exponential(angle: Term, times: fmpq) -> Cyclotomic:
    """exp(i * times * angle)."""
    if angle.op is Op.ARCTAN:
        return ((I * angle.number + 1) ** 2 / (angle.number**2 + 1)) ** int(times)
    if angle.op is Op.ANGLE:
        units = (_exponential(m.operands[0], times * m.number) for m in angle.operands)
        return prod(units, start=Cyclotomic.of(1))
    turn = times / 2 * (angle.operands[0].number if angle.op is Op.PI_TIMES else 1)
    return Cyclotomic.zeta(int(turn.q), int(turn.p))
