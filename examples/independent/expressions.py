"""The series of an expression. In version 2 each root or inverse is named by a new line."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from math import lcm

from .answers import Json, must
from .cyclotomic import HALF, ONE, ZERO, Number, number, square_root, turn, zeta
from .remainders import generated, values_on
from .series import (
    CIRCLE,
    LINE,
    Group,
    Series,
    add,
    constant,
    is_constant,
    negative,
    scale,
    subtract,
    table_series,
)

ANGLES = ("angles", "arc")


def factor_of(variable: Json, intervals: str) -> int:
    match variable["domain"]:
        case "signs" | "bits":
            return 2
        case "set":
            return len(variable["members"])
        case "line":
            return LINE
        case "interval" if intervals == "lines":
            return LINE
    return int(variable.get("order", CIRCLE))


class Scope:
    """Variables, their group, and the series of expressions of version 1 in them."""

    def __init__(self, variables: Json, intervals: str = "circles") -> None:
        self.variables = variables
        self.indices: dict[str, int] = {v["name"]: j for j, v in enumerate(variables)}
        self.group = Group([factor_of(v, intervals) for v in variables])

    def index(self, name: str) -> int:
        must(name in self.indices, f"{name!a} is not a variable")
        return self.indices[name]

    def domain(self, index: int) -> str:
        return str(self.variables[index]["domain"])

    def variable(self, index: int) -> Series:
        must(self.domain(index) not in (*ANGLES, "residues"), "var names an angle or a residue")
        match self.variables[index]:
            case {"domain": "bits"}:
                return self.group.bit(index)
            case {"domain": "interval", "low": low, "high": high}:
                if self.group.orders[index] == CIRCLE or number(low) == number(high):
                    return self.group.cosine(index, number(low), number(high))
            case {"members": members}:
                f = table_series(Group([len(members)]), list(map(number, members)))
                return {tuple((index, k) for _, k in g): c for g, c in f.items()}
        return self.group.unit(index)

    def wave(self, name: str, multiple: Fraction) -> Series:
        """What a variable and its multiple give to exp."""
        index = self.index(name)
        must(self.domain(index) == "angles", "only angles go inside cos and sin")
        return {self.group.character([(index, int(multiple))]): ONE}

    def reciprocal(self, f: Series) -> Series:
        must(len(f) == 1, "the base of a negative power is not one term")
        return {self.group.conjugate(g): c.inverse() for g, c in f.items()}

    def equal(self, a: int, b: int) -> Series:
        return self.group.equal(a, b)

    def have_one_finite_domain(self, a: int, b: int) -> bool:
        first, second = (
            (v["domain"], v.get("order"), list(map(number, v.get("members", []))))
            for v in (self.variables[a], self.variables[b])
        )
        return first == second and self.group.orders[a] > 0

    def expand(self, expression: Json) -> Series:
        group = self.group
        match expression:
            case ["var", name]:
                return self.variable(self.index(name))
            case ["zeta", n]:
                return constant(zeta(n))
            case ["sqrt", q]:
                return constant(square_root(Fraction(q)))
            case ["add", *operands]:
                return add(*map(self.expand, operands))
            case ["mul", *operands]:
                return group.product(map(self.expand, operands))
            case ["pow", operand, exponent]:
                base = self.expand(operand)
                return group.power(self.reciprocal(base) if exponent < 0 else base, abs(exponent))
            case ["neg", operand]:
                return negative(self.expand(operand))
            case ["conj", operand]:
                return group.conj(self.expand(operand))
            case ["re", operand]:
                return group.re(self.expand(operand))
            case ["im", operand]:
                return group.im(self.expand(operand))
            case ["abs2", operand]:
                f = self.expand(operand)
                return group.times(f, group.conj(f))
            case ["exp" | "cos" | "sin" as function, multiples, phase]:
                wave = group.product(self.wave(name, Fraction(m)) for name, m in multiples)
                wave = scale(turn(Fraction(phase) / 2), wave)
                return {"exp": wave, "cos": group.re(wave), "sin": group.im(wave)}[function]
            case ["eq", first, second]:
                a, b = self.index(first), self.index(second)
                must(self.have_one_finite_domain(a, b), "eq needs variables of one finite domain")
                return self.equal(a, b)
        return constant(number(expression))


@dataclass(frozen=True)
class Name:
    line: int
    of: str  # "root" or "inverse"
    series: Series
    evident: bool = False


def multiples_in(expression: Json) -> Iterator[tuple[str, Fraction]]:
    match expression:
        case ["exp" | "cos" | "sin", multiples, _]:
            yield from ((name, Fraction(m)) for name, m in multiples)
        case [_, *operands]:
            for operand in operands:
                yield from multiples_in(operand)


class NamingScope(Scope):
    """For the given expressions of version 2. Each angle and residue is on its cover."""

    def __init__(self, variables: Json, expressions: Json, intervals: str) -> None:
        super().__init__(variables, intervals)
        self.names: list[Name] = []
        self.covers = {
            j: 1 for j, v in enumerate(variables) if v["domain"] in (*ANGLES, "residues")
        }
        for name, m in itertools.chain(*map(multiples_in, expressions)):
            if (j := self.index(name)) in self.covers:
                self.covers[j] = lcm(self.covers[j], (m * self.rate(j)).denominator)
        self.factors = [n * self.covers.get(j, 1) for j, n in enumerate(self.group.orders)]
        self.group = Group(self.factors)  # It grows with the names.

    def rate(self, index: int) -> Fraction:
        """The exponent of u for the multiple 1, but for the cover."""
        return Fraction(self.variables[index].get("order", 2), 2)

    def wave(self, name: str, multiple: Fraction) -> Series:
        j = self.index(name)
        if self.domain(j) == "bits":
            return add(constant(ONE), scale(turn(multiple / 2) - ONE, self.group.bit(j)))
        must(j in self.covers, "only angles, residues and bits go inside exp, cos and sin")
        return {self.group.character([(j, int(multiple * self.rate(j) * self.covers[j]))]): ONE}

    def congruence(self, multiples: Sequence[tuple[int, int]], shift: int) -> Series:
        g = self.group.character((j, m * self.covers[j]) for j, m in multiples)
        return self.group.indicator(g, self.variables[multiples[0][0]]["order"], shift)

    def equal(self, a: int, b: int) -> Series:
        return self.congruence([(a, 1), (b, -1)], 0) if a in self.covers else super().equal(a, b)

    def named(self, of: str, f: Series, *, evident: bool = False) -> Series:
        name = next((name for name in self.names if (name.of, name.series) == (of, f)), None)
        if name is None:
            self.names.append(name := Name(len(self.factors), of, f, evident))
            self.factors.append(LINE)
        return self.group.unit(name.line)

    def reciprocal(self, f: Series) -> Series:
        must(f, "the base of a negative power is 0")
        if len(f) == 1 and not any(map(self.group.has_line, f)):
            return super().reciprocal(f)
        if self.group.is_real(f):
            return self.named("inverse", f)
        conjugate = self.group.conj(f)
        return self.group.times(conjugate, self.named("inverse", self.group.times(f, conjugate)))

    def modulus(self, f: Series) -> Series:
        if is_constant(f) and self.group.is_real(f):
            return constant(abs(f.get((), ZERO)))
        return self.named("root", self.group.times(f, self.group.conj(f)), evident=True)

    def real(self, expression: Json) -> Series:
        f = self.expand(expression)
        must(self.group.is_real(f), "an operand of root, min or max is not real")
        return f

    def extreme(self, sign: Number, e: Series, f: Series) -> Series:
        return scale(HALF, add(e, f, scale(sign, self.modulus(subtract(e, f)))))

    def zeros(self, f: Series) -> Series:
        """The indicator of f = 0."""
        must(self.group.is_finite(f), "agree involves a factor that is not finite")
        axes = sorted({j for g in f for j, _ in g})
        orders, products = generated(self.group, [((j, 1),) for j in axes])
        values = [ZERO if value else ONE for value in values_on(orders, products, f)]
        table = table_series(Group(orders), values)
        return {tuple((axes[j], k) for j, k in g): c for g, c in table.items()}

    def expand(self, expression: Json) -> Series:
        match expression:
            case ["abs", operand]:
                return self.modulus(self.expand(operand))
            case ["root", operand]:
                return self.named("root", self.real(operand))
            case ["min" | "max" as function, *operands]:
                must(operands, "min or max has no operand")
                extreme = partial(self.extreme, ONE if function == "max" else -ONE)
                return reduce(extreme, list(map(self.real, operands)))
            case ["agree", first, second]:
                return self.zeros(subtract(self.expand(first), self.expand(second)))
            case ["congruent", multiples, shift]:
                pairs = [(self.index(name), m) for name, m in multiples]
                must(
                    all(self.domain(j) == "residues" for j, _ in pairs), "congruent needs residues"
                )
                orders = {self.variables[j]["order"] for j, _ in pairs}
                must(len(orders) == 1, "congruent needs residues of one order")
                return self.congruence(pairs, shift)
        return super().expand(expression)


def right_side(claim: Json, version: int = 1) -> Number:
    """The right side of a claim about a table, formula or graph."""
    scope = Scope([]) if version == 1 else NamingScope([], [], "lines")
    value = scope.expand(claim["right"]).get((), ZERO)
    must(not scope.group.orders, "the right side of the claim needs a name")
    must(value.is_real(), "the right side of the claim is not real")
    return value
