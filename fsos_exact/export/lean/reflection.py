"""Each identity as data for the checker in Checker.lean, which is much faster on long ones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import groupby
from typing import TypeAlias, TypeVar

from flint import fmpq, fmpq_mpoly

from ...trusted.goal import Sign
from .cost import Meter, Shape, packing
from .identities import SIGNS, Identity, Known, Method, Summand, balanced
from .values import Level, Spelling, Value, height

# The terms of a polynomial are added in runs of this many, and the runs in a balanced tree.
RUN = 32
# A monomial gets a name once this many of its factors have been written.
NAMED = 8

T = TypeVar("T")
# The numbers of facts or of variables, each with its exponent.
_Powers: TypeAlias = tuple[tuple[int, int], ...]
_Row: TypeAlias = tuple[_Powers, Summand]


class Reflection(Method):
    """Its facts are about the list `xs` of all the variables."""

    def __init__(self, fresh: Callable[[str], str]) -> None:
        super().__init__(fresh)
        self._uses = Counter[_Powers]()
        self._terms: dict[str, str] = {}

    def scale(self, value: Value) -> int:
        return value.denominator

    def polynomial(self, spelling: Spelling, polynomial: fmpq_mpoly) -> Value:
        if (key := str(polynomial)) not in self._terms:
            self._terms[key] = self._defined("Term", f"(.poly {self._data(polynomial)})")
        name = self._terms[key]
        text, degree = f"Checker.{name}.value xs", max(int(polynomial.total_degree()), 0)
        return Value(text, Level.APPLICATION, name, polynomial, degree)

    def stated(self, sign: Sign, value: Value) -> str:
        return f"Checker.Fact xs .{SIGNS[sign]} Checker.{self._defined('Term', value.data)}"

    def proof(self, spelling: Spelling, identity: Identity) -> str:
        summands = [identity.factor, *identity.summands]
        facts = sorted(dict.fromkeys(f for s in summands for f in s.factors), key=_outermost)
        numbers = {fact: number for number, fact in enumerate(facts)}
        factor, *rows = (
            (tuple(sorted(Counter(numbers[f] for f in s.factors).items())), s) for s in summands
        )
        rows.sort(key=lambda row: row[0])
        follow = partial(_metered, identity.target, facts, factor, rows, spelling.ring.constant(1))
        listed = (f"(.{SIGNS[f.sign]}, {self._defined('Term', f.value.data)})" for f in facts)
        arguments = (
            f"[{', '.join(listed)}] .{SIGNS[identity.sign]}",
            self._defined("Term", identity.target.data),
            self._cone([factor]),
            self._defined("Cone", self._cone(rows)),
            str(packing(follow, len(spelling.names), *_size(identity))),
        )
        rest = f": check {' '.join(arguments)} = true := by decide +kernel"
        known = "".join(f"(.cons {fact.proof} " for fact in facts) + ".nil" + ")" * len(facts)
        return f"(Checker.sound xs Checker.{self.declared('theorem', 'identity', rest)} {known})"

    def _defined(self, kind: str, data: str) -> str:
        if not data.startswith("("):
            return data
        return self.declared("noncomputable def", kind.lower(), f": {kind} := {data[1:-1]}")

    def _cone(self, rows: Sequence[_Row]) -> str:
        if not rows:
            return "(.num 0)"
        return _nested(rows, self._weighted, _times, _added)

    def _weighted(self, summand: Summand) -> str:
        if summand.base is None:
            return f"(.num {summand.weight})"
        if summand.sign is Sign.ZERO:
            return f"(.mul (.num {summand.weight}) (.any {self._data(summand.base)}))"
        return f"(.weighted {summand.weight} {self._data(summand.base)})"

    def _data(self, polynomial: fmpq_mpoly) -> str:
        terms = [
            (tuple((i, int(e)) for i, e in enumerate(exponents) if e)[::-1], coefficient)
            for exponents, coefficient in polynomial.terms()
        ]
        return self._horner(sorted(terms)) if terms else "(.num 0)"

    def _horner(self, terms: Sequence[tuple[_Powers, fmpq]]) -> str:
        """The terms come in the order of the checker's places, so that adding only joins lists."""
        parts: list[tuple[str, str]] = []
        for first, group in groupby(terms, key=lambda term: term[0][:1]):
            (powers, value), *others = same = list(group)
            if others:
                rest = self._horner([(powers[1:], value) for powers, value in same])
                arguments, names = f"{self._monomial(first)} {rest}", ("horner", "mul")
            else:
                arguments = f"{abs(value)} {self._monomial(powers)}"
                names = ("minus", "loss") if value < 0 else ("plus", "gain")
            parts.append((f"(.{names[0]} {arguments} ", f"(.{names[1]} {arguments})"))
        runs = (parts[start : start + RUN] for start in range(0, len(parts), RUN))
        sums = ["".join(h for h, _ in run[:-1]) + run[-1][1] + ")" * (len(run) - 1) for run in runs]
        return balanced(sums, _added)

    def _monomial(self, powers: _Powers) -> str:
        """A name costs Lean much, so only a monomial that keeps coming gets one."""
        factors = [self._defined("Poly", f"(.pow (.var {i}) {e})") for i, e in powers]
        data = reduce("(.mul {} {})".format, factors) if factors else "(.num 1)"
        self._uses[powers] += len(factors)
        return self._defined("Poly", data) if self._uses[powers] > NAMED or not powers else data


def _outermost(fact: Known) -> tuple[int, list[int]]:
    """The inner factors are multiplied most often, so they should be low, in packed variables."""
    degrees = fact.value.polynomial.degrees()
    return -fact.value.degree, [-(degree > 0) for degree in degrees[::-1]]


def _nested(
    rows: Sequence[_Row],
    weighted: Callable[[Summand], T],
    times: Callable[[int, int, T], T],
    add: Callable[[T, T], T],
) -> T:
    """The sum of sorted products of powers of facts, with their common first factors taken out."""
    parts = []
    for first, group in groupby(rows, key=lambda row: row[0][:1]):
        rest = [(powers[1:], summand) for powers, summand in group]
        if first:
            ((number, exponent),) = first
            parts.append(times(number, exponent, _nested(rest, weighted, times, add)))
        else:
            parts += [weighted(summand) for _, summand in rest]
    return balanced(parts, add)


def _times(fact: int, exponent: int, cone: str) -> str:
    if cone.startswith("(.num "):
        return f"(.product {fact} {exponent} {cone.removeprefix('(.num ')}"
    return f"(.times {fact} {exponent} {cone})"


def _added(first: str, second: str) -> str:
    return f"(.add {first} {second})"


def _metered(
    target: Value,
    facts: Sequence[Known],
    factor: _Row,
    rows: Sequence[_Row],
    one: fmpq_mpoly,
    meter: Meter,
) -> None:
    powers: dict[tuple[int, int], Shape] = {}

    def weighted(summand: Summand) -> Shape:
        if summand.base is None:
            return meter.read(one)
        base = meter.read(summand.base)
        base = base if summand.sign is Sign.ZERO else meter.multiply(base, base)
        return meter.multiply(meter.read(one), base)

    def times(number: int, exponent: int, rest: Shape) -> Shape:
        if (number, exponent) not in powers:
            factors = [meter.read(facts[number].value.polynomial)] * exponent
            powers[number, exponent] = reduce(lambda power, f: meter.multiply(f, power), factors)
        return meter.multiply(powers[number, exponent], rest)

    meter.multiply(_nested([factor], weighted, times, meter.add), meter.read(target.polynomial))
    if rows:
        _nested(rows, weighted, times, meter.add)


def _size(identity: Identity) -> tuple[int, int]:
    """About the degree, and the bits of the norm, that the checker will find."""
    sizes = [_summand_size(summand) for summand in identity.summands]
    sizes.append(_summand_size(identity.factor, identity.target))
    return max(d for d, _ in sizes), max(b for _, b in sizes) + len(sizes).bit_length()


def _summand_size(summand: Summand, *others: Value) -> tuple[int, int]:
    values = [*(factor.value for factor in summand.factors), *others]
    degree = sum(value.degree for value in values)
    bits = int(summand.weight.p.bit_length()) + sum(value.bits for value in values)
    if summand.base is not None:
        power = 1 if summand.sign is Sign.ZERO else 2
        degree += power * int(summand.base.total_degree())
        bits += power * height(summand.base)
    return degree, bits
