"""A second checker for fsos certificates, written from docs/format.md alone.

    python examples/second_checker.py CERT...

A CERT is a file, or a folder that is searched for *.cert.json and *.cert.json.gz. Each file gets
one line. The exit status is 2 if any is unreadable, else 1 if any is invalid, else 0.

This file needs only the standard library, and shares no code with the package. It computes with
integers and fractions throughout. It has no resource limits, so a hostile file can keep it busy.
"""

from __future__ import annotations

import itertools
import json
import operator
import re
import sys
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from math import ceil, gcd, isqrt, lcm, prod
from pathlib import Path
from typing import Any, TypeVar

Json = Any
T = TypeVar("T")


class Unreadable(Exception):
    """The file breaks a rule of Form."""


class Rejected(Exception):
    """The file breaks a rule of Checking."""


def must(condition: object, rule: str) -> None:
    if not condition:
        raise Rejected(rule)


# ---- Deciding zeros and signs ----


def factorize(n: int) -> dict[int, int]:
    exponents: dict[int, int] = defaultdict(int)
    p = 2
    while p * p <= n:
        while n % p == 0:
            exponents[p] += 1
            n //= p
        p += 1
    if n > 1:
        exponents[n] += 1
    return exponents


def vanishes(n: int, terms: dict[int, Fraction]) -> bool:
    """Whether the sum of c * zeta(n)^k is 0, for 0 <= k < n."""
    terms = {k: c for k, c in terms.items() if c}
    p = next((p for p in range(2, min(n, len(terms)) + 1) if n % p == 0), None)
    if p is None:
        return not terms
    m = n // p
    groups: list[dict[int, Fraction]] = [{} for _ in range(p)]
    for k, c in terms.items():
        groups[k % p][k // p if m % p == 0 else k % m] = c
    if m % p == 0:
        return all(vanishes(m, group) for group in groups)
    least = min(groups, key=len)
    return all(
        vanishes(m, {k: group.get(k, Fraction(0)) - least.get(k, 0) for k in group | least})
        for group in groups
    )


@cache
def scaled_pi(bits: int) -> int:
    """pi * 2^bits, to within 8 * bits for bits >= 64, by Machin's formula."""

    def arctan_of_inverse(x: int) -> int:
        # Each term, and the tail, is off by less than 1.
        total, j = 0, 0
        while term := (1 << bits) // ((2 * j + 1) * x ** (2 * j + 1)):
            total += -term if j % 2 else term
            j += 1
        return total

    return 16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)


@cache
def scaled_cosine(k: int, n: int, bits: int) -> int:
    """cos(2 pi k / n) * 2^bits, to within 16 * bits for bits >= 64, by Taylor's series."""
    # The angle is at most pi and off by at most 8 * bits + 1. There are fewer than bits / 2 terms.
    # Each of them, and the alternating tail, is off by less than 3.
    angle = 2 * scaled_pi(bits) * min(k, n - k) // n
    total, term, j = 0, 1 << bits, 0
    while term:
        total += -term if j % 2 else term
        j += 1
        term = (term * angle * angle >> 2 * bits) // ((2 * j - 1) * 2 * j)
    return total


def power(base: T, exponent: int, one: T, times: Callable[[T, T], T]) -> T:
    result = one
    for digit in f"{exponent:b}":
        result = times(result, result)
        if digit == "1":
            result = times(result, base)
    return result


class Number:
    """The sum of c * zeta(order)^k. It has many spellings, so == and < go by the value."""

    def __init__(self, order: int, terms: Iterable[tuple[int, Fraction]]) -> None:
        merged: dict[int, Fraction] = {}
        for k, c in terms:
            k %= order
            if order % 2 == 0 and 2 * k >= order:
                k, c = k - order // 2, -c
            merged[k] = merged[k] + c if k in merged else c
        common = gcd(order, *(k for k, c in merged.items() if c))
        self.order: int = order // common
        self.terms: dict[int, Fraction] = {k // common: c for k, c in merged.items() if c}

    def over(self, order: int) -> list[tuple[int, Fraction]]:
        """The terms as powers of zeta(order), for a multiple of this number's order."""
        return [(k * (order // self.order), c) for k, c in self.terms.items()]

    def __add__(self, other: Number) -> Number:
        return total([self, other])

    def __neg__(self) -> Number:
        return Number(self.order, ((k, -c) for k, c in self.terms.items()))

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __mul__(self, other: Number) -> Number:
        order = lcm(self.order, other.order)
        pairs = itertools.product(self.over(order), other.over(order))
        return Number(order, ((j + k, b * c) for (j, b), (k, c) in pairs))

    def __pow__(self, exponent: int) -> Number:
        return power(self, exponent, ONE, operator.mul)

    def __bool__(self) -> bool:
        return not vanishes(self.order, self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Number) and not self - other

    def __lt__(self, other: Number) -> bool:
        return (self - other).sign() < 0

    def __le__(self, other: Number) -> bool:
        return (self - other).sign() <= 0

    def __abs__(self) -> Number:
        return -self if self.sign() < 0 else self

    def __str__(self) -> str:
        terms = sorted(self.terms.items())
        return " + ".join(f"{c}*zeta({self.order})^{k}" if k else str(c) for k, c in terms) or "0"

    def galois(self, j: int) -> Number:
        return Number(self.order, ((j * k, c) for k, c in self.terms.items()))

    def conj(self) -> Number:
        return self.galois(-1)

    def is_real(self) -> bool:
        return self == self.conj()

    def size(self) -> Number:
        if self.order == 1:
            return abs(self)
        return abs((self + self.conj()) * HALF) + abs((self.conj() - self) * HALF_I)

    def sign(self) -> int:
        """The sign of a real number."""
        if not self:
            return 0
        if self.order == 1:
            return 1 if self.terms[0] > 0 else -1
        weight = sum(abs(c) for c in self.terms.values())
        bits = 64
        while True:
            middle = sum(c * scaled_cosine(k, self.order, bits) for k, c in self.terms.items())
            if abs(Fraction(middle)) > 16 * bits * weight:
                return 1 if middle > 0 else -1
            bits *= 2

    def fraction(self) -> Fraction:
        """The value, which must be rational. If so it is the mean of its Galois conjugates."""
        mean = Fraction(0)
        for k, c in self.terms.items():
            primes = factorize(self.order // gcd(self.order, k))
            if all(exponent == 1 for exponent in primes.values()):
                mean += c / prod(1 - p for p in primes)
        must(self == rational(mean), "a number that has to be rational is not")
        return mean

    def inverse(self) -> Number:
        """The product of a number's distinct Galois conjugates is rational."""
        if len(self.terms) == 1:
            return Number(self.order, ((-k, 1 / c) for k, c in self.terms.items()))
        conjugates = [self]
        for j in range(2, self.order):
            if gcd(j, self.order) == 1 and self.galois(j) not in conjugates:
                conjugates.append(self.galois(j))
        others = reduce(operator.mul, conjugates[1:], ONE)
        return others * rational(1 / (self * others).fraction())


def rational(value: Fraction | int | str) -> Number:
    return Number(1, [(0, Fraction(value))])


def zeta(n: int, k: int = 1) -> Number:
    return Number(n, [(k, Fraction(1))])


def turn(q: Fraction) -> Number:
    return zeta(q.denominator, q.numerator)


def total(numbers: Iterable[Number]) -> Number:
    items = list(numbers)
    order = lcm(*(item.order for item in items))
    return Number(order, (term for item in items for term in item.over(order)))


ZERO, ONE, HALF = rational(0), rational(1), rational("1/2")
HALF_I = HALF * zeta(4)


def square_root(q: Fraction) -> Number:
    root = rational(Fraction(1, q.denominator)) * (zeta(4) if q < 0 else ONE)
    for n in (abs(q.numerator), q.denominator):
        if isqrt(n) ** 2 == n:
            root *= rational(isqrt(n))
            continue
        for p, exponent in factorize(n).items():
            root *= rational(p ** (exponent // 2))
            if exponent % 2 and p == 2:
                root *= zeta(8) + zeta(8, 7)
            elif exponent % 2:
                gauss_sum = Number(p, ((k * k, Fraction(1)) for k in range(p)))
                root *= gauss_sum if p % 4 == 1 else gauss_sum * zeta(4, -1)
    return root


def number(data: Json) -> Number:
    if isinstance(data, str):
        return rational(data)
    return Number(data["order"], ((k, Fraction(c)) for k, c in data["terms"]))


# ---- Form ----

# A shape says whether a piece of JSON has some form.
Shape = Callable[[Json], bool]


def integer(least: int | None = None) -> Shape:
    return lambda data: type(data) is int and (least is None or data >= least)


def text(pattern: str) -> Shape:
    return lambda data: isinstance(data, str) and bool(re.fullmatch(pattern, data, re.DOTALL))


def array(item: Shape) -> Shape:
    return lambda data: isinstance(data, list) and all(map(item, data))


def exactly(*items: Shape) -> Shape:
    return lambda data: (
        isinstance(data, list)
        and len(data) == len(items)
        and all(item(value) for item, value in zip(items, data))
    )


def either(*shapes: Shape) -> Shape:
    return lambda data: any(shape(data) for shape in shapes)


def record(optional: dict[str, Shape] | None = None, /, **required: Shape) -> Shape:
    allowed = required | (optional or {})
    return lambda data: (
        isinstance(data, dict)
        and required.keys() <= data.keys() <= allowed.keys()
        and all(allowed[key](value) for key, value in data.items())
    )


WHOLE = "(0|-?[1-9][0-9]*)"
LETTERS = "_A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u017f\u0391-\u03a1\u03a3-\u03f5\u0400-\u045f"
RESERVED = "I|pi|for|in|zeta|sqrt|conj|re|im|abs|cos|sin|eq"
NAME = text(rf"(?!({RESERVED})\Z)[{LETTERS}][{LETTERS}0-9]*")
STRING = text(".*")
INTEGER = integer()
RATIONAL = text(f"{WHOLE}(/[1-9][0-9]*)?")
NUMBER = either(RATIONAL, record(order=integer(1), terms=array(exactly(INTEGER, RATIONAL))))
CHARACTER = array(exactly(INTEGER, INTEGER))
SUPPORT = array(CHARACTER)
TERMS = array(exactly(CHARACTER, NUMBER))
MATRIX_KEYS = record(
    shape=exactly(integer(0), integer(0)),
    order=integer(1),
    denominator=text("[1-9][0-9]*"),
    parts=array(record(power=INTEGER, rows=array(text(f"({WHOLE}( {WHOLE})*)?")))),
)


def is_matrix(data: Json) -> bool:
    return MATRIX_KEYS(data) and all(
        len(part["rows"]) == data["shape"][0]
        and all(len(row.split()) <= data["shape"][1] for row in part["rows"])
        for part in data["parts"]
    )


def is_real_number(data: Json) -> bool:
    return NUMBER(data) and number(data).is_real()


def is_expression(data: Json) -> bool:
    match data:
        case ["add" | "mul", *operands]:
            return all(map(is_expression, operands))
        case ["neg" | "conj" | "re" | "im" | "abs2", operand]:
            return is_expression(operand)
        case ["pow", base, exponent]:
            return is_expression(base) and INTEGER(exponent)
        case ["cos" | "sin", angles, phase]:
            return array(exactly(STRING, INTEGER))(angles) and RATIONAL(phase)
        case ["var", name]:
            return STRING(name)
        case ["eq", first, second]:
            return STRING(first) and STRING(second)
        case ["zeta", n]:
            return integer(1)(n)
        case ["sqrt", q]:
            return RATIONAL(q)
    return NUMBER(data)


VARIABLE = either(
    record(name=NAME, domain=text("roots"), order=integer(1)),
    record(name=NAME, domain=text("signs|bits|circle|angles")),
    record(name=NAME, domain=text("interval"), low=is_real_number, high=is_real_number),
)
WEIGHT = text("hard|(0|[1-9][0-9]*)(/[1-9][0-9]*)?")
PROBLEM_KEYS = either(
    record(kind=text("function"), variables=array(VARIABLE), expression=is_expression),
    record(kind=text("table"), orders=array(integer(1)), values=array(is_real_number)),
    record(kind=text("formula"), size=integer(0), clauses=array(exactly(WEIGHT, array(INTEGER)))),
    record(kind=text("cut"), size=integer(0), edges=array(exactly(INTEGER, INTEGER, RATIONAL))),
    record(kind=text("coloring"), size=integer(0), edges=array(exactly(INTEGER, INTEGER))),
)


def is_problem(data: Json) -> bool:
    if not PROBLEM_KEYS(data):
        return False
    match data:
        case {"variables": variables}:
            return len({v["name"] for v in variables}) == len(variables) and all(
                number(v["low"]) <= number(v["high"]) for v in variables if "low" in v
            )
        case {"orders": orders, "values": values}:
            return 1 <= len(orders) <= 64 and len(values) == prod(orders)
        case {"clauses": clauses, "size": size}:
            return all(1 <= abs(x) <= size for _, literals in clauses for x in literals)
    return all(
        min(a, b) >= 1 and max(a, b) <= data["size"] and (a != b or data["kind"] == "cut")
        for a, b, *_ in data["edges"]
    )


BLOCK = either(
    record(
        {"constraint": integer(0)},
        kind=text("squares"),
        support=SUPPORT,
        weights=array(NUMBER),
        rows=is_matrix,
    ),
    record(
        {"constraint": integer(0), "basis": is_matrix},
        kind=text("gram"),
        support=SUPPORT,
        gram=is_matrix,
        witness=is_matrix,
    ),
)
PROOF = record(
    {
        "multipliers": array(record(constraint=integer(0), terms=TERMS)),
        "remainder": either(
            record(rule=text("dominated")), record(rule=text("pointwise"), generators=SUPPORT)
        ),
        "width": integer(0),
        "colors": integer(0),
    },
    bound=NUMBER,
    blocks=array(BLOCK),
)
CERTIFICATE: dict[str, Shape] = {
    "format": text("fsos-certificate"),
    "version": lambda data: INTEGER(data) and data == 1,
    "status": text("proved|refuted|bounded|support-too-small"),
    "problem": is_problem,
    "claim": record(relation=text("[<>]=?"), right=is_expression),
    "proof": PROOF,
    "point": record(
        coordinates=array(either(INTEGER, record(turn=RATIONAL), NUMBER)), value=NUMBER
    ),
    "dual": record(support=SUPPORT, moments=TERMS, witness=is_matrix),
}


def read(content: bytes) -> Json:
    """The document in a file, if it meets every rule of Form."""

    def without_repeats(pairs: list[tuple[str, Json]]) -> Json:
        if len(dict(pairs)) != len(pairs):
            raise Unreadable("an object has a key twice")
        return dict(pairs)

    def forbid(token: str) -> None:
        raise Unreadable(f"{token} is not an integer")

    try:
        if content.startswith(b"\x1f\x8b"):
            member = zlib.decompressobj(16 + zlib.MAX_WBITS)
            content = member.decompress(content)
            if not member.eof or member.unused_data:
                raise Unreadable("not exactly one gzip member")
        document = json.loads(
            content.decode(json.detect_encoding(content)),
            object_pairs_hook=without_repeats,
            parse_float=forbid,
            parse_constant=forbid,
        )
    except (ValueError, zlib.error) as error:
        raise Unreadable(str(error)) from error
    if not isinstance(document, dict):
        raise Unreadable("not a JSON object")
    for key in ("format", "version", "status", "problem", *document):
        if key not in document or key not in CERTIFICATE or not CERTIFICATE[key](document[key]):
            raise Unreadable(f"the key {key!a} is missing, unknown or malformed")
    return document


# ---- Characters and series ----

Character = tuple[tuple[int, int], ...]
Series = dict[Character, Number]  # No coefficient is 0, so == compares functions.
CIRCLE = 0  # In place of the order of a factor.


def collect(terms: Iterable[tuple[Character, Number]]) -> Series:
    like: dict[Character, list[Number]] = defaultdict(list)
    for g, c in terms:
        like[g].append(c)
    return {g: c for g, summands in like.items() if (c := total(summands))}


def constant(c: Number) -> Series:
    return collect([((), c)])


def add(*summands: Series) -> Series:
    return collect(term for f in summands for term in f.items())


def scale(c: Number, f: Series) -> Series:
    return collect((g, c * b) for g, b in f.items())


def subtract(f: Series, h: Series) -> Series:
    return add(f, scale(-ONE, h))


@dataclass(frozen=True)
class Group:
    orders: Sequence[int]

    def character(self, pairs: Iterable[tuple[int, int]]) -> Character:
        """The reduced character of a product of powers."""
        exponents: dict[int, int] = {}
        for index, exponent in pairs:
            exponents[index] = exponents.get(index, 0) + exponent
            if self.orders[index] != CIRCLE:
                exponents[index] %= self.orders[index]
        return tuple(sorted(pair for pair in exponents.items() if pair[1]))

    def raised(self, g: Character, k: int) -> Character:
        return self.character((index, k * exponent) for index, exponent in g)

    def quotients(self, support: Sequence[Character]) -> list[list[Character]]:
        """conj(a) * b, in row a and column b."""
        conjugates = [self.raised(a, -1) for a in support]
        return [[self.character(a + b) for b in support] for a in conjugates]

    def support(self, data: Json) -> list[Character]:
        support = [tuple((index, exponent) for index, exponent in g) for g in data]
        for g in support:
            must(all(0 <= index < len(self.orders) for index, _ in g), "an index has no factor")
            must(g == self.character(g), "a character is not reduced")
        must(len(set(support)) == len(support), "a character is repeated")
        return support

    def series(self, terms: Json) -> Series:
        return collect(zip(self.support(g for g, _ in terms), (number(c) for _, c in terms)))

    def unit(self, index: int) -> Series:
        return {self.character([(index, 1)]): ONE}

    def bit(self, index: int) -> Series:
        return scale(HALF, subtract(constant(ONE), self.unit(index)))

    def equal(self, a: int, b: int) -> Series:
        n = self.orders[a]
        return collect(
            (self.character([(a, k), (b, -k)]), rational(Fraction(1, n))) for k in range(n)
        )

    def times(self, f: Series, h: Series) -> Series:
        return collect((self.character(a + b), f[a] * h[b]) for a in f for b in h)

    def product(self, factors: Iterable[Series]) -> Series:
        return reduce(self.times, factors, constant(ONE))

    def conj(self, f: Series) -> Series:
        return {self.raised(g, -1): c.conj() for g, c in f.items()}

    def re(self, f: Series) -> Series:
        return scale(HALF, add(f, self.conj(f)))

    def im(self, f: Series) -> Series:
        return scale(HALF_I, subtract(self.conj(f), f))

    def is_real(self, f: Series) -> bool:
        return f == self.conj(f)


# ---- The target of a function or table ----


class Scope:
    """Variables, their group, and the series of expressions in them."""

    def __init__(self, variables: Json) -> None:
        self.variables = variables
        self.indices: dict[str, int] = {v["name"]: j for j, v in enumerate(variables)}
        self.group = Group(
            [2 if v["domain"] in ("signs", "bits") else v.get("order", CIRCLE) for v in variables]
        )

    def index(self, name: str, *, angle: bool = False) -> int:
        must(name in self.indices, f"{name!a} is not a variable")
        is_angle = self.variables[self.indices[name]]["domain"] == "angles"
        must(is_angle == angle, "angles, and only angles, go inside cos and sin")
        return self.indices[name]

    def variable(self, index: int) -> Series:
        match self.variables[index]:
            case {"domain": "bits"}:
                return self.group.bit(index)
            case {"low": low, "high": high}:
                middle = (number(low) + number(high)) * HALF
                cosine = self.group.re(self.group.unit(index))
                return add(constant(middle), scale(number(high) - middle, cosine))
        return self.group.unit(index)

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
                if exponent < 0:
                    must(len(base) == 1, "the base of a negative power is not one term")
                    base = {group.raised(g, -1): c.inverse() for g, c in base.items()}
                return power(base, abs(exponent), constant(ONE), group.times)
            case ["neg", operand]:
                return scale(-ONE, self.expand(operand))
            case ["conj", operand]:
                return group.conj(self.expand(operand))
            case ["re", operand]:
                return group.re(self.expand(operand))
            case ["im", operand]:
                return group.im(self.expand(operand))
            case ["abs2", operand]:
                f = self.expand(operand)
                return group.times(f, group.conj(f))
            case ["cos" | "sin" as function, angles, phase]:
                g = group.character((self.index(name, angle=True), k) for name, k in angles)
                wave = {g: turn(Fraction(phase) / 2)}
                return group.re(wave) if function == "cos" else group.im(wave)
            case ["eq", first, second]:
                a, b = self.index(first), self.index(second)
                must(
                    self.variables[a]["domain"] == self.variables[b]["domain"]
                    and group.orders[a] == group.orders[b] != CIRCLE,
                    "eq needs two variables of one finite domain",
                )
                return group.equal(a, b)
        return constant(number(expression))


def transform(orders: Sequence[int], values: list[Number], direction: int) -> list[Number]:
    """At each x, the sum over k of values[k] * the product of zeta(N_j)^(direction * k_j * x_j).

    Both lists have the last index running fastest. A round transforms the first axis and moves it
    to the end.
    """
    for n in orders:
        stride = len(values) // n
        roots = [zeta(n, direction * k) for k in range(n)]
        values = [
            total(c * roots[k * x % n] for k, c in enumerate(values[rest::stride]) if c.terms)
            for rest in range(stride)
            for x in range(n)
        ]
    return values


def table_series(group: Group, values: Json) -> Series:
    share = rational(Fraction(1, len(values)))
    points = itertools.product(*map(range, group.orders))
    coefficients = transform(group.orders, [number(value) * share for value in values], -1)
    return collect(zip((group.character(enumerate(k)) for k in points), coefficients))


def right_side(claim: Json) -> Number:
    """The right side of a claim about a table, formula or graph."""
    value = Scope([]).expand(claim["right"]).get((), ZERO)
    must(value.is_real(), "the right side of the claim is not real")
    return value


# ---- Positive semidefinite matrices and blocks ----

Matrix = list[list[Number]]  # A list of columns: entry [a, b] of Q is Q[b][a].


def matrix(data: Json) -> Matrix:
    height, width = data["shape"]
    denominator = int(data["denominator"])
    entries: dict[tuple[int, int], list[tuple[int, Fraction]]] = defaultdict(list)
    for part in data["parts"]:
        for a, row in enumerate(part["rows"]):
            for b, entry in enumerate(row.split()):
                entries[a, b].append((part["power"], Fraction(int(entry), denominator)))
    return [[Number(data["order"], entries[a, b]) for a in range(height)] for b in range(width)]


def adjoint_times(left: Matrix, right: Matrix) -> Matrix:
    """left* right. For speed, a column is split into one vector of integers for each power."""
    order = lcm(*{entry.order for column in left + right for entry in column})

    def split(column: list[Number]) -> tuple[int, dict[int, list[int]]]:
        denominator = lcm(*(c.denominator for entry in column for c in entry.terms.values()))
        vectors: dict[int, list[int]] = defaultdict(lambda: [0] * len(column))
        for a, entry in enumerate(column):
            for k, c in entry.over(order):
                vectors[k][a] = c.numerator * (denominator // c.denominator)
        return denominator, vectors

    def inner(d: int, xs: dict[int, list[int]], e: int, ys: dict[int, list[int]]) -> Number:
        sums: dict[int, int] = defaultdict(int)
        for (j, x), (k, y) in itertools.product(xs.items(), ys.items()):
            sums[k - j] += sum(map(operator.mul, x, y))
        return Number(order, ((k, Fraction(c, d * e)) for k, c in sums.items()))

    rows = [split(column) for column in left]
    return [[inner(*row, *column) for row in rows] for column in map(split, right)]


def show_psd(q: Matrix, witness: Json) -> None:
    """Check the witness of a square matrix."""
    n = len(q)
    must(witness["shape"][1] == n, "a witness has the wrong number of columns")
    hermitian = all(q[b][a] == q[a][b].conj() for a in range(n) for b in range(a + 1))
    must(hermitian, "a matrix is not Hermitian")
    w = matrix(witness)
    square = adjoint_times(w, w)
    for a in range(n):
        row = [q[b][a] - square[b][a] for b in range(n)]
        others = total(row[b].size() for b in range(n) if b != a)
        must(others <= row[a], "a witness does not show its matrix PSD")


def block_matrix(block: Json) -> Matrix:
    """The PSD matrix Q of a block v* Q v."""
    length = len(block["support"])
    if block["kind"] == "squares":
        weights = [number(weight) for weight in block["weights"]]
        must(block["rows"]["shape"] == [len(weights), length], "rows has the wrong shape")
        must(all(w.is_real() and w >= ZERO for w in weights), "a weight is not real and >= 0")
        rows = matrix(block["rows"])
        return adjoint_times(rows, [list(map(operator.mul, weights, column)) for column in rows])
    height, width = block["gram"]["shape"]
    must(height == width, "gram is not square")
    if "basis" in block:
        must(block["basis"]["shape"] == [height, length], "basis has the wrong shape")
    else:
        must(height == length, "gram does not have the order of its support")
    gram = matrix(block["gram"])
    show_psd(gram, block["witness"])
    if "basis" not in block:
        return gram
    basis = matrix(block["basis"])
    return adjoint_times(basis, adjoint_times(gram, basis))


# ---- Proofs ----


def no_constraint(j: int) -> Series:
    raise Rejected(f"constraint {j} gives no such function")


def proved_bound(
    proof: Json,
    group: Group,
    target: Series,
    vanishing: Callable[[int], Series] = no_constraint,
    inequality: Callable[[int], Series] = no_constraint,
) -> Number:
    """Check that target >= bound wherever the constraints that the proof names hold."""
    bound = number(proof["bound"])
    must(bound.is_real(), "the bound is not real")
    parts = [constant(bound)]
    union: set[Character] = set()
    for block in proof["blocks"]:
        support = group.support(block["support"])
        union.update(support)
        q = block_matrix(block)
        quotients = group.quotients(support)
        f = collect((g, q[b][a]) for a, row in enumerate(quotients) for b, g in enumerate(row))
        if "constraint" in block:
            f = group.times(f, inequality(block["constraint"]))
        parts.append(f)
    for multiplier in proof.get("multipliers", []):
        f = group.series(multiplier["terms"])
        must(group.is_real(f), "a multiplier is not real")
        parts.append(group.times(f, vanishing(multiplier["constraint"])))
    remainder = subtract(target, add(*parts))
    match proof.get("remainder"):
        case {"rule": "dominated"}:
            check_dominated(group, remainder, union)
        case {"generators": generators}:
            check_pointwise(group, remainder, group.support(generators))
        case _:
            must(not remainder, "the identity does not hold")
    return bound


def check_dominated(group: Group, remainder: Series, union: set[Character]) -> None:
    others = {g: c for g, c in remainder.items() if g}
    sizes = total(c.size() for c in others.values())
    must(sizes <= remainder.get((), ZERO), "the remainder is not dominated by its constant")
    for g in others:
        reached = any(group.character(a + g) in union for a in union)
        must(reached, "a term of the remainder is not a quotient of the support")


def check_pointwise(group: Group, remainder: Series, generators: list[Character]) -> None:
    orders = []
    products: list[Character] = [()]
    for g in generators:
        must(all(group.orders[j] != CIRCLE for j, _ in g), "a generator involves a circle")
        order = lcm(*(group.orders[j] // gcd(group.orders[j], k) for j, k in g))
        orders.append(order)
        products = [group.character(h + group.raised(g, e)) for h in products for e in range(order)]
        must(len(set(products)) == len(products), "the generators are not independent")
    must(remainder.keys() <= set(products), "the generators miss a term of the remainder")
    values = transform(orders, [remainder.get(g, ZERO) for g in products], 1)
    must(all(value >= ZERO for value in values), "the remainder takes a negative value")


def round_up(bound: Number, weights: Sequence[Fraction]) -> Fraction:
    denominator = lcm(*(weight.denominator for weight in weights))
    step = Fraction(gcd(*(int(weight * denominator) for weight in weights)), denominator) or 1
    return step * Fraction(ceil(bound.fraction() / step))


# ---- Points and duals ----


def whole(coordinate: Json, limit: int) -> int:
    must(type(coordinate) is int and 0 <= coordinate < limit, "a coordinate is out of range")
    return int(coordinate)


def coordinates(point: Json, count: int) -> list[Json]:
    must(len(point["coordinates"]) == count, "the point has the wrong number of coordinates")
    return list(point["coordinates"])


def stated_value(point: Json, value: Number) -> Number:
    must(number(point["value"]) == value, "the point does not have the stated value")
    return number(point["value"])


def chebyshev(k: int, x: Number) -> Number:
    low, high = ONE, x  # T_j and T_(j + 1), where j is the digits of k read so far.
    for digit in f"{k:b}":
        middle = rational(2) * low * high - x
        if digit == "1":
            low, high = middle, rational(2) * high * high - ONE
        else:
            low, high = rational(2) * low * low - ONE, middle
    return low


def powers_at(variable: Json, order: int, coordinate: Json) -> Callable[[int], Number]:
    """What to put for u^k at a coordinate, as a function of k."""
    if order != CIRCLE:
        position = whole(coordinate, order)
        return lambda k: zeta(order, position * k)
    if variable["domain"] == "interval":
        must(is_real_number(coordinate), "a coordinate on an interval is not a real number")
        x, low, high = number(coordinate), number(variable["low"]), number(variable["high"])
        must(low <= x <= high, "a coordinate is outside its interval")
        cosine = ONE if low == high else (x + x - low - high) * (high - low).inverse()
        return lambda k: chebyshev(abs(k), cosine)
    must(not INTEGER(coordinate), "a coordinate on a circle is an integer")
    u = number(coordinate) if NUMBER(coordinate) else turn(Fraction(coordinate["turn"]))
    must(u * u.conj() == ONE, "a coordinate on a circle does not have modulus 1")
    return lambda k: u**k if k > 0 else u.conj() ** -k


def value_at(scope: Scope, target: Series, point: Json) -> Number:
    places = zip(scope.variables, scope.group.orders, coordinates(point, len(scope.variables)))
    powers = [cache(powers_at(*place)) for place in places]
    return total(reduce(operator.mul, (powers[j](k) for j, k in g), c) for g, c in target.items())


def check_dual(dual: Json, group: Group, target: Series, *, strict: bool) -> None:
    y = group.series(dual["moments"])
    must(group.is_real(y), "the moments are not Hermitian")
    must(y.get((), ZERO) > ZERO, "the moment of 1 is not positive")
    quotients = group.quotients(group.support(dual["support"]))
    show_psd([[y.get(g, ZERO) for g in column] for column in zip(*quotients)], dual["witness"])
    value = total(c * y.get(g, ZERO) for g, c in target.items())
    must(value <= ZERO if strict else value < ZERO, "the dual does not separate the target")


# ---- The bounds for each kind of problem ----


@dataclass(frozen=True)
class Bounds:
    """L and U. An infeasible formula has neither."""

    lower: Number | None = None
    upper: Number | None = None
    infeasible: bool = False


def function_bounds(document: Json) -> Bounds:
    """For a function or a table."""
    problem, claim = document["problem"], document.get("claim")
    if problem["kind"] == "function":
        scope = Scope(problem["variables"])
        target = scope.expand(problem["expression"])
        right = scope.expand(claim["right"]) if claim else {}
    else:
        axes = enumerate(problem["orders"])
        scope = Scope([{"name": f"z{j}", "domain": "roots", "order": n} for j, n in axes])
        target = table_series(scope.group, problem["values"])
        right = constant(right_side(claim)) if claim else {}
    at_most = claim and claim["relation"] in ("<=", "<")
    target = subtract(right, target) if at_most else subtract(target, right)
    must(scope.group.is_real(target), "the target is not real")
    lower = upper = None
    if proof := document.get("proof"):
        lower = proved_bound(proof, scope.group, target)
    if point := document.get("point"):
        upper = stated_value(point, value_at(scope, target, point))
    if dual := document.get("dual"):
        check_dual(dual, scope.group, target, strict=claim["relation"] in (">", "<"))
    return Bounds(lower, upper)


def cut_bounds(document: Json) -> Bounds:
    size = document["problem"]["size"]
    edges = [(a - 1, b - 1, Fraction(weight)) for a, b, weight in document["problem"]["edges"]]
    lower, upper = None, sum(weight for _, _, weight in edges if weight > 0)
    if point := document.get("point"):
        side = [whole(coordinate, 2) for coordinate in coordinates(point, size)]
        lower = stated_value(point, rational(sum(w for a, b, w in edges if side[a] != side[b])))
    if proof := document.get("proof"):
        group = Group([2] * size)
        target = add(
            *(scale(rational(w), subtract(group.equal(a, b), constant(ONE))) for a, b, w in edges)
        )
        bound = proved_bound(proof, group, target)
        upper = min(upper, -round_up(bound, [weight for _, _, weight in edges]))
    return Bounds(lower, rational(upper))


def coloring_bounds(document: Json) -> Bounds:
    size = document["problem"]["size"]
    edges = [(a - 1, b - 1) for a, b in document["problem"]["edges"]]
    lower, upper = min(size, 1), None
    if point := document.get("point"):
        color = [whole(coordinate, size) for coordinate in coordinates(point, size)]
        must(all(color[a] != color[b] for a, b in edges), "the ends of an edge have one colour")
        upper = stated_value(point, rational(len(set(color))))
    if proof := document.get("proof"):
        must(proof["colors"] >= 1, "a proof needs at least one colour")
        group = Group([proof["colors"]] * size)

        def vanishing(j: int) -> Series:
            must(j < len(edges), f"there is no edge {j}")
            return group.equal(*edges[j])

        must(proved_bound(proof, group, {}, vanishing) > ZERO, "the bound is not positive")
        lower = proof["colors"] + 1
    return Bounds(rational(lower), upper)


def formula_bounds(document: Json) -> Bounds:
    size = document["problem"]["size"]
    clauses = [set(literals) for _, literals in document["problem"]["clauses"]]
    weights = enumerate(weight for weight, _ in document["problem"]["clauses"])
    soft = {j: Fraction(weight) for j, weight in weights if weight != "hard"}
    upper = None
    if point := document.get("point"):
        truth = [whole(coordinate, 2) for coordinate in coordinates(point, size)]
        true = {x if value else -x for x, value in enumerate(truth, 1)}
        failed = [j for j, clause in enumerate(clauses) if not clause & true]
        must(all(j in soft for j in failed), "the point fails a hard clause")
        upper = stated_value(point, rational(sum(soft[j] for j in failed)))
    if "proof" not in document:
        return Bounds(ZERO, upper)
    least = least_cost(document["proof"], size, clauses, soft)
    return Bounds(infeasible=True) if least is None else Bounds(max(ZERO, rational(least)), upper)


def least_cost(
    proof: Json, size: int, clauses: list[set[int]], soft: dict[int, Fraction]
) -> Fraction | None:
    """The lower bound that a proof about a formula shows, or None for infinity."""
    long = [j for j in soft if "width" in proof and len(clauses[j]) > proof["width"]]
    new = {j: r for r, j in enumerate(long, size + 1)}
    clauses = [clause | {new[j]} if j in new else clause for j, clause in enumerate(clauses)]
    group = Group([2] * (size + len(new)))

    def literal(x: int) -> Series:
        return group.bit(x - 1) if x > 0 else subtract(constant(ONE), group.bit(-x - 1))

    def vanishing(j: int) -> Series:
        must(j < len(clauses), f"there is no clause {j}")
        return group.product(literal(-x) for x in clauses[j])

    def inequality(j: int) -> Series:
        must(j < len(clauses), f"there is no clause {j}")
        return add(constant(-ONE), *map(literal, clauses[j]))

    def cost(j: int) -> Series:
        return scale(rational(soft[j]), literal(new[j]) if j in new else vanishing(j))

    target = add(*map(cost, soft)) if "width" in proof else {}
    bound = proved_bound(proof, group, target, vanishing, inequality)
    named = {part.get("constraint") for part in proof["blocks"] + proof.get("multipliers", [])}
    costs = [weight for j, weight in soft.items() if j in named and j not in new]
    if "width" in proof:
        costs.append(round_up(bound, list(soft.values())))
    else:
        must(bound > ZERO, "the bound is not positive")
    return min(costs, default=None)


# ---- The status ----

BOUNDS = {
    "function": function_bounds,
    "table": function_bounds,
    "formula": formula_bounds,
    "cut": cut_bounds,
    "coloring": coloring_bounds,
}


def status_of_claim(relation: str, right: Number, bounds: Bounds) -> str | None:
    # Either the optimum is on the high side of `right`, or on the low side. A tie is high for
    # ">=" and "<", and low for the other two.
    lower, upper = bounds.lower, bounds.upper
    tie_is_high = relation in (">=", "<")
    if bounds.infeasible or (
        lower is not None and (lower >= right if tie_is_high else lower > right)
    ):
        return "proved" if relation in (">=", ">") else "refuted"
    if upper is not None and (upper < right if tie_is_high else upper <= right):
        return "refuted" if relation in (">=", ">") else "proved"
    return None


def check(document: Json) -> Bounds:
    """Check a document that `read` gave. Its status holds unless this raises Rejected."""
    kind, claim = document["problem"]["kind"], document.get("claim")
    has_target = kind in ("function", "table")
    if proof := document.get("proof"):
        must(("colors" in proof) == (kind == "coloring"), "colors goes with a colouring")
        must("width" not in proof or kind == "formula", "width goes only with a formula")
    if "dual" in document:
        must(claim and has_target, "a dual needs a claim about a function or table")
    bounds = BOUNDS[kind](document)
    status: str | None
    if "dual" in document:
        status = "support-too-small"
    elif not claim:
        status = "bounded" if proof or not has_target else None
    elif has_target:
        status = status_of_claim(">=" if "=" in claim["relation"] else ">", ZERO, bounds)
    else:
        status = status_of_claim(claim["relation"], right_side(claim), bounds)
    must(status == document["status"], f"the evidence shows {status or 'no status'}")
    return bounds


def judge(path: Path) -> tuple[int, str]:
    """The exit status for a file, and what to say about it."""
    try:
        document = read(path.read_bytes())
        bounds = check(document)
    except Rejected as error:
        return 1, f"invalid: {error}"
    except (Unreadable, OSError) as error:
        return 2, f"unreadable: {error}"
    except (MemoryError, OverflowError, RecursionError):
        return 2, "unreadable: too large"
    has_target = document["problem"]["kind"] in ("function", "table")
    subject = "least value of the target" if has_target else "optimum"
    words = [document["status"], "infeasible"] if bounds.infeasible else [document["status"]]
    for relation, bound in ((">=", bounds.lower), ("<=", bounds.upper)):
        if bound is not None:
            words.append(f"{subject} {relation} {bound}")
    return 0, "valid: " + ", ".join(words)


def main(arguments: Sequence[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__, file=sys.stdout if arguments else sys.stderr)
        return 0 if arguments else 2
    sys.set_int_max_str_digits(0)
    gravest = 0
    for argument in map(Path, arguments):
        found = sorted([*argument.rglob("*.cert.json"), *argument.rglob("*.cert.json.gz")])
        # A folder with no certificate is reported as unreadable, and so is not a success.
        for path in found or [argument]:
            code, message = judge(path)
            print(f"{path}: {message}", flush=True)
            gravest = max(gravest, code)
    return gravest


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
