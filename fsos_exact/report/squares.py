"""A checked proof multiplied out into weighted squares.

Everything rests on one identity. For real p and q, with signs s and t,

    (p + iq) conj(a) b + its conjugate = |p| |a + s b|^2 + |q| |a + i t b|^2
                                         - (|p| + |q|) (|a|^2 + |b|^2).

It turns a diagonally dominant matrix into squares, and, since characters have modulus 1, a
function whose constant term outweighs the rest too (the l1 lemma). A function on a finite group
is the sum of f(x) |indicator of x|^2.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import lcm, prod
from typing import TypeAlias

from flint import fmpq, fmpz

from ..trusted import rules
from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic, I
from ..trusted.algebra.group import TRIVIAL, Character, Group
from ..trusted.algebra.rootsum import RootSum
from ..trusted.algebra.series import Series
from ..trusted.algebra.subgroup import character_order
from ..trusted.certificate import Block, Dominated, Gram, Pointwise, Squares
from ..trusted.goal import Goal, Sign
from .values import Exact, as_cyclotomic

Terms: TypeAlias = tuple[tuple[Character, Exact], ...]

# Rescaling pays only on a square that someone might read, in a field where division is cheap.
TIDY_TERMS = 64
TIDY_CONDUCTOR = 60


@dataclass(frozen=True)
class Square:
    """weight * |sum of the terms|^2, times the hypotheses that `times` names."""

    weight: Exact
    terms: Terms
    times: tuple[int, ...] = ()


class Leaf:
    """gap = constant + squares + multipliers + whatever is not multiplied out, for one identity.

    What is checked by values becomes squares only if it is the remainder, under no hypothesis.
    """

    def __init__(self, goal: Goal, step: rules.Identity) -> None:
        self.goal, self.step, self.group = goal, step, goal.group

    @cached_property
    def remainder(self) -> Series:
        return self.step.rest(self.goal)[0]

    @cached_property
    def constant(self) -> Cyclotomic:
        positive = self.step.positive
        constant = positive.weight if positive and not positive.times else ZERO
        if isinstance(self.step.remainder, Dominated):
            for character, value in self.remainder.terms.items():
                constant += value if character == TRIVIAL else -value.taxicab()
        return constant

    @cached_property
    def size(self) -> int:
        """Roughly the most terms that the identity can have, found without multiplying out."""
        size = sum(len(multiplier.terms) for multiplier in self.step.multipliers)
        size += sum(
            len(s.uses) * len(s.pattern) if isinstance(s, rules.ByValues) else len(s.terms)
            for s in self.step.summands
        )
        for block in self.step.blocks:
            width = len(block.support)
            if isinstance(block, Squares):
                size += block.rows.rows * width
            else:
                pairs = block.gram.rows**2 * (1 if block.basis is None else width // 2 + 1)
                size += block.witness.rows * width + pairs
            size += width**2 if isinstance(self.step.remainder, Dominated) else 0
        if isinstance(rule := self.step.remainder, Pointwise):
            size += prod(character_order(self.group, g) for g in rule.generators) ** 2
        return size

    def squares(self, indicators: bool = True) -> Iterator[Square]:
        """Without `indicators`, a pointwise remainder is left out."""
        if (positive := self.step.positive) and positive.times:
            # A hypothesis that is only not 0 counts twice.
            twice = (i for i in positive.times if self.goal.hypotheses[i].sign is Sign.NONZERO)
            yield Square(
                positive.weight, ((TRIVIAL, ONE),), tuple(sorted((*positive.times, *twice)))
            )
        for summand in (s for s in self.step.summands if isinstance(s, rules.Products)):
            for weight, *powers in summand.terms:
                times = sorted(i for i, power in zip(summand.factors, powers) for _ in range(power))
                value = Cyclotomic.of(fmpq(weight, summand.denominator))
                yield from [Square(value, ((TRIVIAL, ONE),), tuple(times))] if weight else []
        for block in self.step.blocks:
            for square in _block_squares(self.group, block):
                yield replace(square, times=block.times)
        if isinstance(self.step.remainder, Dominated):
            yield from self._dominated_squares()
        elif isinstance(self.step.remainder, Pointwise) and indicators:
            yield from self._indicator_squares(self.step.remainder)

    def compact(self, indicators: bool = True) -> tuple[Cyclotomic, list[Square]]:
        """The constant and the squares, with repeats merged and single characters as numbers."""
        constant = self.constant
        merged: dict[tuple[Terms, tuple[int, ...]], Exact] = {}
        for square in self.squares(indicators):
            key, weight = (square.terms, square.times), square.weight
            if (
                len(square.terms) == 1
                and not square.times
                and self.group.is_unit(square.terms[0][0])
            ):
                value = as_cyclotomic(square.terms[0][1])
                constant += as_cyclotomic(weight) * value * value.conjugate()
            elif key in merged:
                merged[key] = as_cyclotomic(merged[key]) + as_cyclotomic(weight)
            else:
                merged[key] = weight
        return constant, [Square(weight, *key) for key, weight in merged.items()]

    def _dominated_squares(self) -> Iterator[Square]:
        group, terms = self.group, self.remainder.terms
        wanted = {c for c in terms if c != TRIVIAL and c <= group.inverse(c)}
        for character, (first, second) in _factorisations(
            group,
            wanted,
            (*self.step.blocks, *(s for s in self.step.summands if isinstance(s, rules.ByValues))),
        ).items():
            # A real character is its own conjugate, so it takes both halves of the identity.
            value = terms[character] / (2 if character == group.inverse(character) else 1)
            for weight, unit in _split(value):
                yield Square(weight, ((first, ONE), (second, unit)))

    def _indicator_squares(self, rule: Pointwise) -> Iterator[Square]:
        orders = [character_order(self.group, generator) for generator in rule.generators]
        members = {
            self.group.character(
                (i, e * k) for g, k in zip(rule.generators, powers) for i, e in g
            ): powers
            for powers in product(*map(range, orders))
        }
        exponent, scale = lcm(*orders), fmpq(1, len(members) ** 2)
        roots = [RootSum.of(exponent, [(-k, fmpq(1))]) for k in range(exponent)]
        for position, point in enumerate(product(*map(range, orders))):
            steps = [k * (exponent // n) for k, n in zip(point, orders)]
            phases = {c: sum(map(int.__mul__, p, steps)) % exponent for c, p in members.items()}
            weight = self._value(position, phases, exponent, scale)
            if not weight.is_zero():
                yield Square(weight, tuple((c, roots[phase]) for c, phase in phases.items()))

    def _value(
        self, position: int, phases: dict[Character, int], exponent: int, scale: fmpq
    ) -> RootSum:
        """The remainder times the scale, where each character is that power of zeta(exponent)."""
        order = lcm(exponent, self.remainder.conductor)
        terms = self.remainder.terms.items()
        shifts = ((phases[c] * (order // exponent), v.root_sum().over(order)) for c, v in terms)
        return RootSum.of(order, ((k + s, v * scale) for s, parts in shifts for k, v in parts))


def _block_squares(group: Group, block: Block) -> Iterator[Square]:
    if isinstance(block, Gram):
        factor = block.witness if block.basis is None else block.witness @ block.basis
        weighted = [(ONE, row) for row in factor.to_rows()]
    else:
        weighted = list(zip(block.weights, block.rows.to_rows()))
    places = sorted(range(len(block.support)), key=lambda a: reading_order(group, block.support[a]))
    for weight, row in weighted:
        if weight and (terms := [(block.support[a], row[a]) for a in places if row[a]]):
            yield tidied(weight, terms)
    if isinstance(block, Gram):
        yield from _excess_squares(group, block)


def _excess_squares(group: Group, block: Gram) -> Iterator[Square]:
    """The squares of gram - witness* witness, which is diagonally dominant."""
    excess = (block.gram - block.witness.adjoint() @ block.witness).to_rows()
    support, basis = block.support, None if block.basis is None else block.basis.to_rows()

    def square(weight: Cyclotomic, *parts: tuple[int, Cyclotomic]) -> Square:
        if basis is None:
            return Square(weight, tuple((support[a], unit) for a, unit in parts))
        summands = ((c, unit * v) for a, unit in parts for c, v in zip(support, basis[a]) if v)
        terms = Series.of(group, summands).terms.items()
        return tidied(weight, sorted(terms, key=lambda term: reading_order(group, term[0])))

    left = [row[a] for a, row in enumerate(excess)]
    for a, row in enumerate(excess):
        squares = []
        for b in range(a + 1, len(row)):
            for weight, unit in _split(row[b]):
                left[a], left[b] = left[a] - weight, left[b] - weight
                squares.append(square(weight, (a, ONE), (b, unit)))
        squares += [square(left[a], (a, ONE))] if left[a] else []
        yield from (each for each in squares if each.terms)


def _split(value: Cyclotomic) -> Iterator[tuple[Cyclotomic, Cyclotomic]]:
    """The value as a sum of positive weights times fourth roots of unity."""
    for part, unit in ((value.real, ONE), (value.imag, I)):
        if part:
            yield (part, unit) if part.sign() > 0 else (-part, -unit)


def _factorisations(
    group: Group, wanted: Collection[Character], blocks: Iterable[Block | rules.ByValues]
) -> dict[Character, tuple[Character, Character]]:
    """Each wanted character as conj(a) * b, with a and b in the blocks' supports."""
    found: dict[Character, tuple[Character, Character]] = {}
    union: dict[Character, None] = {}
    for support in (block.support for block in blocks):
        union |= dict.fromkeys(support)
        for a, quotients in enumerate(group.quotients(support)):
            for b, quotient in enumerate(quotients, a + 1):
                if quotient in wanted:
                    found.setdefault(quotient, (support[a], support[b]))
                elif (inverse := group.inverse(quotient)) in wanted:
                    found.setdefault(inverse, (support[b], support[a]))
    for character in sorted(c for c in wanted if c not in found):
        pairs = ((first, group.multiply(character, first)) for first in union)
        found[character] = next(pair for pair in pairs if pair[1] in union)
    return found


def reading_order(group: Group, character: Character) -> tuple[int, list[tuple[int, bool, int]]]:
    """By degree, then by variable, with positive powers first."""
    pairs = signed_exponents(group, character)
    return sum(abs(e) for _, e in pairs), [(index, e < 0, -abs(e)) for index, e in pairs]


def signed_exponents(group: Group, character: Character) -> list[tuple[int, int]]:
    """The character's pairs, with the exponents that are least in absolute value."""
    orders = group.orders
    return [(i, e - orders[i] if 0 < orders[i] < 2 * e else e) for i, e in character]


def tidied(weight: Cyclotomic, terms: list[tuple[Character, Cyclotomic]]) -> Square:
    """The same weighted square, scaled to be as short to write as can be seen at a glance."""
    values = [value for _, value in terms]
    if not 0 < len(terms) <= TIDY_TERMS or max(v.conductor for v in values) > TIDY_CONDUCTOR:
        return Square(weight, tuple(terms))

    def scaled(factor: Cyclotomic) -> tuple[Cyclotomic, list[Cyclotomic]]:
        return weight / (factor * factor.conjugate()), [value * factor for value in values]

    def length(candidate: tuple[Cyclotomic, list[Cyclotomic]]) -> int:
        return sum(
            len(str(number.polynomial).lstrip("-")) for number in (candidate[0], *candidate[1])
        )

    monic = scaled(values[0].inverse())
    candidates = [scaled(_primitive(monic[1]) / values[0]), monic, scaled(_primitive(values))]
    weight, values = min(candidates, key=length)
    return Square(weight, tuple((character, v) for (character, _), v in zip(terms, values)))


def _primitive(values: list[Cyclotomic]) -> Cyclotomic:
    """The rational factor that makes the values integers without a common divisor."""
    top, bottom = fmpz(), fmpz(1)
    for value in values:
        top = top.gcd(value.polynomial.numer().content())
        bottom = bottom.lcm(value.polynomial.denom())
    return Cyclotomic.of(fmpq(bottom, top) * (1 if values[0].terms()[0][1] > 0 else -1))
