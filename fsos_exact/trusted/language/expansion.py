"""From an expression to its Fourier series, within the stated limits."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

from flint import fmpq

from .. import limits
from ..algebra.cyclotomic import HALF, Cyclotomic, I, modulus
from ..algebra.group import CIRCLE, TRIVIAL, Group
from ..algebra.series import Series
from ..errors import InputError, quoted
from .domains import Kind, Variable, group_of
from .expression import (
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

# A coefficient of this many bits costs about as much to handle as one more term does.
BITS_PER_TERM = 2000


def expand(expression: Expression, variables: Sequence[Variable]) -> Series:
    """The expression as a function on the group of the variables."""
    with limits.metered():
        return _Expander(variables).expand(expression, 1)


def constant_value(expression: Expression) -> Cyclotomic:
    """The value of an expression without variables."""
    return expand(expression, ())[TRIVIAL]


def agreement(group: Group, first: int, second: int) -> Series:
    """1 where two factors of order N agree, else 0: the mean of (u conj(v))^k over k < N."""
    order = group.orders[first]
    share = Cyclotomic.of(fmpq(1, order))
    characters = (group.character([(first, k), (second, -k)]) for k in range(order))
    return Series.of(group, ((character, share) for character in characters))


class _Expander:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self.group = group_of(variables)
        self.domains = [variable.domain for variable in variables]
        self.indices = {variable.name: index for index, variable in enumerate(variables)}
        self.budget = limits.Budget(limits.EXPANSION)
        self.placed = False

    def expand(self, node: Expression, depth: int) -> Series:
        try:
            limits.NESTING.enforce(depth)
            series = self._expand(node, depth + 1)
            limits.spend(32 + sum(map(len, series.terms)))
            self._limit_degree(series, 1)
            bits = _bits(series)
            limits.enforce_bits(bits)
            self.budget.spend(len(series.terms) * _weight(series.conductor, bits))
        except InputError as error:
            if self.placed or not node.place:
                raise
            self.placed = True
            raise type(error)(f"{node.place}: {error}") from None
        return series

    def _expand(self, node: Expression, depth: int) -> Series:
        group = self.group
        match node:
            case Number(value):
                return Series.constant(group, value)
            case Zeta(order):
                if order < 1:
                    raise InputError("zeta(n) needs a positive integer n")
                return Series.constant(group, Cyclotomic.zeta(order))
            case Sqrt(radicand):
                return Series.constant(group, Cyclotomic.sqrt(radicand))
            case Name(name):
                index = self._index(name)
                return self.domains[index].series(group, index)
            case Sum(terms):
                return self._sum([self.expand(term, depth) for term in terms])
            case Product(factors):
                product = Series.constant(group, 1)
                for factor in factors:
                    product = self._multiply(product, self.expand(factor, depth))
                return product
            case Power(base, exponent):
                return self._power(self.expand(base, depth), exponent)
            case Unary(operator, operand):
                return self._apply(operator, self.expand(operand, depth))
            case Wave():
                return self._wave(node)
            case Equal(first, second):
                return self._equal(self._index(first), self._index(second))

    def _index(self, name: str) -> int:
        if name not in self.indices:
            raise InputError(f"the variable {quoted(name)} is not bound: give it a domain")
        return self.indices[name]

    def _limit_degree(self, series: Series, power: int) -> None:
        orders = self.group.orders
        exponents = (e for c in series.terms for index, e in c if orders[index] == CIRCLE)
        limits.DEGREE.enforce(power * max(map(abs, exponents), default=0))

    def _sum(self, summands: list[Series]) -> Series:
        conductor = lcm(*{series.conductor for series in summands})
        count = sum(len(series.terms) for series in summands)
        self.budget.spend(count * (_weight(conductor, 1) - 1))
        limits.common_multiple(c.polynomial.denom() for s in summands for c in s.terms.values())
        return Series.sum(self.group, summands)

    def _multiply(self, first: Series, second: Series) -> Series:
        conductor, bits = lcm(first.conductor, second.conductor), _bits(first) + _bits(second)
        limits.enforce_bits(bits)
        length = sum(max(map(len, series.terms), default=0) for series in (first, second))
        weight = _weight(conductor, bits) + length // 16
        self.budget.spend(len(first.terms) * len(second.terms) * weight)
        return first * second

    def _power(self, base: Series, exponent: int) -> Series:
        limits.EXPONENT.enforce(abs(exponent))
        self._limit_degree(base, abs(exponent))
        if exponent < 0:
            if not base.terms:
                raise InputError("division by zero")
            if len(base.terms) > 1:
                raise InputError("division is only by constants and monomials in unit variables")
            ((character, value),) = base.terms.items()
            base = Series(self.group, {self.group.inverse(character): value.inverse()})
        if len(base.terms) == 1 and list(base.terms.values()) == [1]:
            (character,) = base.terms
            return Series.of(self.group, [(self.group.power(character, abs(exponent)), 1)])
        result = Series.constant(self.group, 1)
        for bit in bin(abs(exponent))[2:]:
            result = self._multiply(result, result)
            if bit == "1":
                result = self._multiply(result, base)
        return result

    def _apply(self, operator: Operator, series: Series) -> Series:
        match operator:
            case Operator.NEGATE:
                return -series
            case Operator.CONJUGATE:
                return series.conjugate()
            case Operator.REAL:
                return (series + series.conjugate()) * HALF
            case Operator.IMAGINARY:
                return (series.conjugate() - series) * (I * HALF)
            case Operator.SQUARED_MODULUS:
                return self._multiply(series, series.conjugate())

    def _wave(self, wave: Wave) -> Series:
        pairs = [(self._index(name), multiple) for name, multiple in wave.multiples]
        if any(self.domains[index].kind is not Kind.ANGLES for index, _ in pairs):
            raise InputError("cos and sin take only variables in angles")
        # sin(a) = cos(a - pi/2), and a phase counts half turns.
        turn = wave.phase / 2 - (fmpq(1, 4) if wave.sine else 0)
        rotation = Cyclotomic.zeta(int(turn.q), int(turn.p))
        exponential = Series.of(self.group, [(self.group.character(pairs), rotation)])
        return self._apply(Operator.REAL, exponential)

    def _equal(self, first: int, second: int) -> Series:
        domain = self.domains[first]
        if domain != self.domains[second] or domain.order == CIRCLE:
            raise InputError("eq takes two variables of the same finite domain")
        self.budget.spend(2 * domain.order)
        limits.spend(8 * domain.order)
        return agreement(self.group, first, second)


def _bits(series: Series) -> int:
    return max((value.bits() for value in series.terms.values()), default=0)


def _weight(conductor: int, bits: int) -> int:
    """How many terms one coefficient of this size counts for."""
    return 1 + modulus(conductor).degree() * (bits + 64) // BITS_PER_TERM
