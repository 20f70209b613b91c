"""Characters and series. Distinct reduced characters are linearly independent."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial, reduce
from math import gcd, lcm

from .answers import Json, afford, must
from .cyclotomic import HALF, HALF_I, ONE, Number, number, power, rational, total, zeta

Character = tuple[tuple[int, int], ...]
Series = dict[Character, Number]  # No coefficient is 0, so == compares functions.
CIRCLE, LINE = 0, -1  # In place of the order of a factor.
MOST_PAIRS = 2**26  # Of terms in one product, which then takes minutes.
MOST_POINTS = 2**22  # In a list of all the points of a group.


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


def negative(f: Series) -> Series:
    return {g: -c for g, c in f.items()}


def subtract(f: Series, h: Series) -> Series:
    return add(f, negative(h))


def is_constant(f: Series) -> bool:
    return not any(f)


def in_integers(f: Series, order: int) -> tuple[int, list[tuple[Character, list[tuple[int, int]]]]]:
    """A common denominator, and each coefficient's numerators by the power of zeta(order)."""
    d = lcm(*{q.denominator for c in f.values() for q in c.terms.values()})
    return d, [
        (g, [(k, q.numerator * (d // q.denominator)) for k, q in c.over(order)])
        for g, c in f.items()
    ]


@dataclass(frozen=True)
class Group:
    orders: Sequence[int]

    def character(self, pairs: Iterable[tuple[int, int]]) -> Character:
        """The reduced character of a product of powers."""
        exponents: dict[int, int] = {}
        for index, exponent in pairs:
            exponents[index] = exponents.get(index, 0) + exponent
            if self.orders[index] > 0:
                exponents[index] %= self.orders[index]
        return tuple(sorted(pair for pair in exponents.items() if pair[1]))

    def raised(self, g: Character, k: int) -> Character:
        return self.character((index, k * exponent) for index, exponent in g)

    def conjugate(self, g: Character) -> Character:
        return self.character((j, k if self.orders[j] == LINE else -k) for j, k in g)

    def has_line(self, g: Character) -> bool:
        return any(self.orders[j] == LINE for j, _ in g)

    def is_finite(self, characters: Iterable[Character]) -> bool:
        return all(self.orders[j] > 0 for g in characters for j, _ in g)

    def order_of(self, g: Character) -> int:
        must(self.is_finite([g]), "a character does not have finite order")
        return lcm(*(self.orders[j] // gcd(self.orders[j], k) for j, k in g))

    def has_factor(self, index: int, order: int) -> bool:
        return index < len(self.orders) and self.orders[index] == order

    def with_factors(self, changed: Mapping[int, int]) -> Group:
        return Group([changed.get(j, order) for j, order in enumerate(self.orders)])

    def quotients(self, support: Sequence[Character]) -> list[list[Character]]:
        """conj(a) * b, in row a and column b."""
        conjugates = [self.conjugate(a) for a in support]
        return [[self.character(a + b) for b in support] for a in conjugates]

    def support(self, data: Json) -> list[Character]:
        support = [tuple((index, exponent) for index, exponent in g) for g in data]
        for g in support:
            must(all(0 <= index < len(self.orders) for index, _ in g), "an index has no factor")
            must(g == self.character(g), "a character is not reduced")
            must(all(k > 0 for j, k in g if self.orders[j] == LINE), "a line has a negative power")
        must(len(set(support)) == len(support), "a character is repeated")
        return support

    def series(self, terms: Json) -> Series:
        return collect(zip(self.support(g for g, _ in terms), (number(c) for _, c in terms)))

    def real_series(self, terms: Json) -> Series:
        f = self.series(terms)
        must(self.is_real(f), "terms do not make a real series")
        return f

    def unit(self, index: int) -> Series:
        return {self.character([(index, 1)]): ONE}

    def bit(self, index: int) -> Series:
        return scale(HALF, subtract(constant(ONE), self.unit(index)))

    def indicator(self, g: Character, n: int, shift: int = 0) -> Series:
        """1 where g * zeta(n)^shift is 1, and 0 at the other nth roots of unity."""
        afford(n, MOST_POINTS, "terms")
        share = rational(Fraction(1, n))
        return collect((self.raised(g, k), share * zeta(n, k * shift)) for k in range(n))

    def equal(self, a: int, b: int) -> Series:
        return self.indicator(self.character([(a, 1), (b, -1)]), self.orders[a])

    def times(self, f: Series, h: Series) -> Series:
        """For speed, the coefficients are multiplied as integers over a common denominator."""
        afford(len(f) * len(h), MOST_PAIRS, "pairs of terms")
        order = lcm(*{c.order for series in (f, h) for c in series.values()})
        (d, left), (e, right) = in_integers(f, order), in_integers(h, order)
        sums: dict[Character, dict[int, int]] = defaultdict(dict)
        for (a, xs), (b, ys) in itertools.product(left, right):
            powers = sums[self.character(a + b) if a and b else a or b]
            for j, x in xs:
                for k, y in ys:
                    powers[j + k] = powers.get(j + k, 0) + x * y
        return {
            g: c
            for g, powers in sums.items()
            if (c := Number(order, ((k, Fraction(x, d * e)) for k, x in powers.items())))
        }

    def power(self, f: Series, exponent: int) -> Series:
        return power(f, exponent, constant(ONE), self.times)

    def substitute(self, f: Series, images: Mapping[int, Callable[[int], Series]]) -> Series:
        """Put images[j](k), a series on this group, for each u_j^k with j among the keys."""
        kept: Series = {}
        cofactors: dict[tuple[int, int], Series] = defaultdict(dict)
        for g, c in f.items():
            place = next((place for place, (j, _) in enumerate(g) if j in images), None)
            if place is None:
                kept[g] = c
            else:
                cofactors[g[place]][g[:place] + g[place + 1 :]] = c
        if not cofactors:
            return f
        parts = (
            self.times(images[j](k), self.substitute(cofactor, images))
            for (j, k), cofactor in cofactors.items()
        )
        return add(kept, *parts)

    def powers(self, f: Series) -> Callable[[int], Series]:
        return cache(partial(self.power, f))

    def compose(self, outer: Series, inner: Sequence[Series]) -> Series:
        """A series on one line for each of `inner`, taken at those."""
        return self.substitute(outer, dict(enumerate(map(self.powers, inner))))

    def cosine(self, index: int, low: Number, high: Number) -> Series:
        """The series on a circle that ranges from low to high."""
        middle = (low + high) * HALF
        return add(constant(middle), scale(high - middle, self.re(self.unit(index))))

    def product(self, factors: Iterable[Series]) -> Series:
        return reduce(self.times, factors, constant(ONE))

    def conj(self, f: Series) -> Series:
        return {self.conjugate(g): c.conj() for g, c in f.items()}

    def re(self, f: Series) -> Series:
        return scale(HALF, add(f, self.conj(f)))

    def im(self, f: Series) -> Series:
        return scale(HALF_I, subtract(self.conj(f), f))

    def is_real(self, f: Series) -> bool:
        return f == self.conj(f)


def transform(orders: Sequence[int], values: list[Number], direction: int) -> list[Number]:
    """At each x, the sum over k of values[k] * the product of zeta(N_j)^(direction * k_j * x_j).

    Both lists have the last index running fastest. A round transforms the first axis and moves it
    to the end.
    """
    for n in orders:
        stride = len(values) // n
        roots = [zeta(n, direction * k) for k in range(n)]
        fibres = (
            [(k, c) for k, c in enumerate(values[rest::stride]) if c.terms]
            for rest in range(stride)
        )
        values = [
            total(c * roots[k * x % n] if k * x else c for k, c in fibre)
            for fibre in fibres
            for x in range(n)
        ]
    return values


def table_series(group: Group, values: Sequence[Number]) -> Series:
    share = rational(Fraction(1, len(values)))
    points = itertools.product(*map(range, group.orders))
    coefficients = transform(group.orders, [value * share for value in values], -1)
    return collect(zip((group.character(enumerate(k)) for k in points), coefficients))
