"""From an expression to its series, within the stated limits.

A root, a modulus or the inverse of a function that is no unit monomial is not a series. It gets a
name: a further real variable, which the caller must define. The larger of e and f is
(e + f + |e - f|)/2, and 1/f is conj(f)/|f|^2 if f is not real.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd, lcm

from flint import fmpq

from .. import limits
from ..algebra.cyclotomic import HALF, Cyclotomic, modulus
from ..algebra.group import CIRCLE, LINE, TRIVIAL, Character, Group
from ..algebra.series import Series
from ..errors import InputError, quoted
from .domains import Kind, Variable
from .expression import (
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
from .indicators import agreement, is_one, is_zero

# A coefficient of this many bits costs about as much to handle as one more term does.
BITS_PER_TERM = 2000


def expand(expression: Expression, variables: Sequence[Variable]) -> Series:
    """An expression that needs no name, on the group of the variables."""
    with limits.metered():
        expander = Expander(variables, [expression])
        series = expander.expand(expression)
        for name in expander.names:
            what = "sqrt, abs, min and max are" if name.root else "division is"
            allowed = (
                "of rationals" if name.root else "by constants and monomials in unit variables"
            )
            place = f"{name.node.place}: " if name.node.place else ""
            raise InputError(f"{place}{what} only {allowed} here")
        return expander.reduced([series])[0][0]


def constant_value(expression: Expression) -> Cyclotomic:
    """The value of an expression without variables."""
    return expand(expression, ())[TRIVIAL]


@dataclass(frozen=True)
class Named:
    """The root or the inverse of a real series, which `node` first needed.

    `evident` says that it exists everywhere, as a modulus does.
    """

    node: Expression
    operand: Series
    root: bool
    evident: bool


class Expander:
    """Expands expressions in one set of variables, whose names are numbered after the variables.

    An angle t has u = exp(i t / cover), and a residue k modulo N has u = zeta(N * cover)^k, with
    the least covers that make every exponent whole. `reduced` then takes out what was not needed.
    """

    def __init__(
        self, variables: Sequence[Variable], expressions: Sequence[Expression], lines: bool = False
    ) -> None:
        """With `lines`, a closed interval is a line and not a circle."""
        limits.spend(2 * len(variables))
        self.variables, self.domains = variables, [variable.domain for variable in variables]
        self.indices = {variable.name: index for index, variable in enumerate(variables)}
        self.orders = [LINE if lines and d.kind is Kind.INTERVAL else d.order for d in self.domains]
        self.covers = [1] * len(variables)
        self._widened: dict[int, str] = {}
        for node in nodes(*expressions):
            for name, multiple in node.multiples if isinstance(node, Wave | Exponential) else ():
                if (index := self.indices.get(name)) is not None:
                    self._cover(index, fmpq(multiple), node.place)
        covered = (n * cover if n > 0 else n for n, cover in zip(self.orders, self.covers))
        plain = not any(_may_need_name(node) for node in nodes(*expressions))
        self.group = Group((*covered, *[LINE] * (0 if plain else limits.NAMES.most)))
        self.names: list[Named] = []
        self.budget = limits.Budget(limits.EXPANSION)
        self.placed = False
        self._series: dict[str, Series] = {}

    def _cover(self, index: int, multiple: fmpq, place: str) -> None:
        domain = self.domains[index]
        if domain.is_angle or domain.kind is Kind.RESIDUES:
            needed = multiple if domain.is_angle else multiple * domain.order / 2
            self._widened |= {index: place} if needed.q > 1 else {}
            self.covers[index] = limits.common_multiple([self.covers[index], needed.q])

    def reduced(
        self, everything: Sequence[Series], cover: int = 1
    ) -> tuple[list[Series], list[int]]:
        """The series on the smallest group, and for each variable the q in u = exp(i t / q).

        Each angle's q is then multiplied by `cover`.
        """
        steps = {axis: c for axis, c in enumerate(self.covers) if c > 1}
        for series in everything if steps else ():
            for axis, exponent in (pair for c in series.terms for pair in c if pair[0] in steps):
                steps[axis] = gcd(steps[axis], exponent)
        for axis, step in steps.items():
            if (order := self.orders[axis]) and step != self.covers[axis]:
                name = quoted(self.variables[axis].name)
                place = self._widened[axis] and f"{self._widened[axis]}: "
                raise InputError(
                    f"{place}the claim does not have period {order} in the residue {name}"
                )
        group = Group((*self.orders, *[LINE] * len(self.names)))
        extra = [cover if domain.is_angle else 1 for domain in self.domains]
        scales = [c // steps.get(i, 1) * k for i, (c, k) in enumerate(zip(self.covers, extra))]
        extra += [1] * len(self.names)
        if not steps and cover == 1:
            return [Series(group, series.terms) for series in everything], scales
        return [
            Series(
                group,
                {
                    tuple((i, e // steps.get(i, 1) * extra[i]) for i, e in character): value
                    for character, value in series.terms.items()
                },
            )
            for series in everything
        ], scales

    def expand(self, node: Expression, depth: int = 1) -> Series:
        if isinstance(node, Name) and node.name in self._series and depth <= limits.NESTING.most:
            limits.spend(8)
            return self._series[node.name]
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
                index = self.index(name)
                self._series[name] = self.domains[index].series(group, index)
                return self._series[name]
            case Sum(terms):
                totals: dict[Character, fmpq] = {}
                others = [term for term in terms if not self._add_monomial(totals, term, depth)]
                series = [self.expand(term, depth) for term in others]
                return self._sum([*series, Series.of(group, totals.items())])
            case Product(factors):
                product = self.expand(factors[0], depth) if factors else Series.constant(group, 1)
                for factor in factors[1:]:
                    product = self._multiply(product, self.expand(factor, depth))
                return product
            case Power(base, exponent):
                return self._power(node, self.expand(base, depth), exponent)
            case Unary(_, operand):
                return self._apply(node, self.expand(operand, depth))
            case Extremum(_, operands):
                return self._extremum(node, [self.expand(operand, depth) for operand in operands])
            case Wave(sine, multiples, phase):
                # sin(a) = cos(a - pi/2).
                return self._exponential(multiples, phase - fmpq(sine, 2)).real
            case Exponential(multiples, phase):
                return self._exponential(multiples, phase)
            case Equal(first, second):
                return self._equal(self.index(first), self.index(second))
            case Agree(first, second):
                return is_zero(self._sum([self.expand(first, depth), -self.expand(second, depth)]))
            case Congruent():
                return self._congruent(node)

    def _add_monomial(self, totals: dict[Character, fmpq], node: Expression, depth: int) -> bool:
        """Add the term if it is a short rational times two bits or signs, as most of a QUBO is."""
        sign = 1
        if isinstance(node, Unary) and node.operator is Operator.NEGATE:
            sign, node = -1, node.operand
        match node:
            case Product((Number(number), Name(first), Name(second))) if number.conductor == 1:
                axes = sorted({self.indices.get(first, -1), self.indices.get(second, -1)})
            case _:
                return False
        if axes[0] < 0 or len(axes) < 2 or number.bits() > 64 or depth + 2 > limits.NESTING.most:
            return False
        kinds = {self.domains[axis].kind for axis in axes}
        if kinds not in ({Kind.BITS}, {Kind.SIGNS}):
            return False
        u, v, value = ((axes[0], 1),), ((axes[1], 1),), sign * number.rational()
        terms: list[tuple[Character, fmpq]] = [(u + v, value)]
        if kinds == {Kind.BITS}:
            terms = [(TRIVIAL, value := value / 4), (u, -value), (v, -value), (u + v, value)]
        self.budget.spend(len(terms))
        for character, value in terms:
            total = totals[character] = totals.get(character, 0) + value
            limits.enforce_bits(bits := total.height_bits())
            limits.spend(limits.steps(8, bits))
        return True

    def index(self, name: str) -> int:
        if name not in self.indices:
            raise InputError(f"the variable {quoted(name)} is not bound: give it a domain")
        return self.indices[name]

    def _limit_degree(self, series: Series, power: int) -> None:
        orders = self.group.orders
        exponents = (e for c in series.terms for index, e in c if orders[index] <= CIRCLE)
        limits.DEGREE.enforce(power * max(map(abs, exponents), default=0))

    def _sum(self, summands: list[Series]) -> Series:
        conductor = lcm(*{series.conductor for series in summands})
        count = sum(len(series.terms) for series in summands)
        limits.spend(count)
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

    def _power(self, node: Expression, base: Series, exponent: int) -> Series:
        limits.EXPONENT.enforce(abs(exponent))
        base = self._inverse(node, base) if exponent < 0 else base
        self._limit_degree(base, abs(exponent))
        if len(base.terms) == 1 and list(base.terms.values()) == [1]:
            (character,) = base.terms
            return Series.of(self.group, [(self.group.power(character, abs(exponent)), 1)])
        result = base if exponent else Series.constant(self.group, 1)
        for bit in bin(abs(exponent))[3:]:
            result = self._multiply(result, result)
            if bit == "1":
                result = self._multiply(result, base)
        return result

    def _inverse(self, node: Expression, base: Series) -> Series:
        if not base.terms:
            raise InputError("division by zero")
        (character, value), *others = base.terms.items()
        if not others and self.group.is_unit(character):
            return Series(self.group, {self.group.inverse(character): value.inverse()})
        if base.is_real():
            return self._name(Named(node, base, False, False))
        squared = self._multiply(base, base.conjugate())
        return self._multiply(base.conjugate(), self._name(Named(node, squared, False, False)))

    def _apply(self, node: Unary, series: Series) -> Series:
        match node.operator:
            case Operator.NEGATE:
                return -series
            case Operator.CONJUGATE:
                return series.conjugate()
            case Operator.REAL:
                return series.real
            case Operator.IMAGINARY:
                return series.imag
            case Operator.SQUARED_MODULUS:
                return self._multiply(series, series.conjugate())
            case Operator.MODULUS:
                return self._modulus(node, series)
            case Operator.ROOT:
                if not series.is_real():
                    raise InputError("sqrt needs a real expression")
                return self._name(Named(node, series, True, False))

    def _modulus(self, node: Expression, series: Series) -> Series:
        if series.is_constant() and series.is_real():
            return series * series[TRIVIAL].sign()
        return self._name(Named(node, self._multiply(series, series.conjugate()), True, True))

    def _extremum(self, node: Extremum, operands: list[Series]) -> Series:
        if not operands or not all(series.is_real() for series in operands):
            raise InputError("min and max need one or more real expressions")
        result = operands[0]
        for series in operands[1:]:
            distance = self._modulus(node, result - series)
            result = self._sum([result, series, distance if node.largest else -distance]) * HALF
        return result

    def _name(self, named: Named) -> Series:
        """The line of an earlier name for the same root or inverse, or else a new one."""
        limits.spend(len(self.names) * (1 + len(named.operand.terms)))
        same = (n.root == named.root and n.operand == named.operand for n in self.names)
        number = next((j for j, found in enumerate(same) if found), len(self.names))
        limits.NAMES.enforce(number + 1)
        self.names += [named] if number == len(self.names) else []
        return Series.of(self.group, [(((len(self.domains) + number, 1),), 1)])

    def _exponential(self, multiples: Multiples, phase: fmpq) -> Series:
        group, pairs = self.group, []
        result = Series.constant(group, _half_turns(phase))
        for name, multiple in multiples:
            domain = self.domains[index := self.index(name)]
            if domain.kind is Kind.BITS:
                factor = domain.series(group, index) * (_half_turns(fmpq(multiple)) - 1) + 1
                result = self._multiply(result, factor)
            elif domain.is_angle or domain.kind is Kind.RESIDUES:
                steps = (
                    fmpq(self.covers[index]) if domain.is_angle else fmpq(group.orders[index], 2)
                )
                pairs.append((index, int(multiple * steps)))
            else:
                raise InputError("cos and sin take only variables in angles, residues and bits")
        character = group.character(pairs)
        return Series(group, {group.multiply(c, character): v for c, v in result.terms.items()})

    def _equal(self, first: int, second: int) -> Series:
        domain = self.domains[first]
        if domain != self.domains[second] or domain.order <= CIRCLE:
            raise InputError("eq takes two variables of the same finite domain")
        self.budget.spend(2 * domain.order)
        pairs = [(first, self.covers[first]), (second, -self.covers[second])]
        return agreement(self.group, self.group.character(pairs), domain.order)

    def _congruent(self, node: Congruent) -> Series:
        axes = [self.index(name) for name, _ in node.multiples]
        domains = {self.domains[axis] for axis in axes}
        if [domain.kind for domain in domains] != [Kind.RESIDUES]:
            raise InputError("eq takes linear forms in residues of one modulus")
        pairs = ((axis, k * self.covers[axis]) for axis, (_, k) in zip(axes, node.multiples))
        turn = Cyclotomic.zeta(domains.pop().order, node.constant)
        return is_one(self.group, self.group.character(pairs), turn)


def _may_need_name(node: Expression) -> bool:
    if isinstance(node, Power):
        return node.exponent < 0 and not isinstance(node.base, Number)
    rooted = isinstance(node, Unary) and node.operator in (Operator.ROOT, Operator.MODULUS)
    return rooted or isinstance(node, Extremum)


def _half_turns(count: fmpq) -> Cyclotomic:
    return Cyclotomic.zeta(2 * int(count.q), int(count.p))


def _bits(series: Series) -> int:
    return max((value.bits() for value in series.terms.values()), default=0)


def _weight(conductor: int, bits: int) -> int:
    """How many terms one coefficient of this size counts for."""
    return 1 + modulus(conductor).degree() * (bits + 64) // BITS_PER_TERM
