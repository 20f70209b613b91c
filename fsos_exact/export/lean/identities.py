"""The one step that every proof is made of: factor * target = a sum whose sign is evident.

A script states each identity as a theorem that `grind` proves. Reflection gives it as data to the
checker in Checker.lean, which is much faster on long ones.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import groupby

from flint import fmpq, fmpq_mpoly, fmpz

from ...trusted.goal import Sign
from .values import Level, Spelling, Value, height

SIGNS = {Sign.ZERO: "zero", Sign.NONNEGATIVE: "nonneg", Sign.POSITIVE: "pos"}
# Past these sizes a script is no longer pleasant to read, and reflection is faster.
SCRIPT_LETTERS, SCRIPT_IDENTITIES, SCRIPT_DEGREE = 3000, 30, 24
# The checker's digits have about this many bits at most. The kernel keeps each that it computes.
DIGIT_BITS = 2**15
# The terms of a polynomial are added in runs of this many, and the runs in a balanced tree.
RUN = 8


@dataclass(frozen=True, eq=False)
class Known:
    """A proof that a value has a sign. The value is `ratio` times the certificate's series."""

    proof: str
    sign: Sign
    value: Value
    ratio: fmpq | int = 1


@dataclass(frozen=True)
class Summand:
    """weight * the factors * base^2. If the one factor is 0, the base is not squared."""

    weight: fmpq
    factors: tuple[Known, ...] = ()
    base: fmpq_mpoly | None = None

    @property
    def sign(self) -> Sign:
        signs = {factor.sign for factor in self.factors}
        if Sign.ZERO in signs:
            return Sign.ZERO
        return Sign.above(self.base is None and Sign.NONNEGATIVE not in signs)


@dataclass(frozen=True)
class Identity:
    """factor * target = the summands, so the target has this sign. All numbers are integers."""

    sign: Sign
    target: Value
    factor: Summand
    summands: Sequence[Summand]


class TooLong(Exception):
    """The proof is not for a script."""


class Method(ABC):
    """A way to prove identities. `declarations` has their text, each after those that it uses."""

    def __init__(self, fresh: Callable[[str], str]) -> None:
        self.fresh = fresh
        self.declarations: dict[str, str] = {}
        self._names: dict[str, str] = {}

    def declared(self, keyword: str, stem: str, rest: str) -> str:
        if rest not in self._names:
            self._names[rest] = name = self.fresh(stem)
            self.declarations[name] = f"{keyword} {name} {rest}"
        return self._names[rest]

    @abstractmethod
    def scale(self, value: Value) -> int:
        """In an identity a value stands for itself times this."""

    @abstractmethod
    def polynomial(self, spelling: Spelling, polynomial: fmpq_mpoly) -> Value:
        """A polynomial with integer coefficients."""

    @abstractmethod
    def stated(self, sign: Sign, value: Value) -> str:
        """The proposition that a value has a sign."""

    @abstractmethod
    def proof(self, spelling: Spelling, identity: Identity) -> str:
        """A term that proves the target's sign."""


def written(spelling: Spelling, polynomial: fmpq_mpoly) -> Value:
    total = None
    for exponents, coefficient in polynomial.terms():
        powers = [(spelling.variable(i), int(e)) for i, e in enumerate(exponents) if e]
        factors = [x if e == 1 else x**e for x, e in powers]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, spelling.constant(abs(coefficient)))
        if total is None:
            factors[0] = -factors[0] if coefficient < 0 else factors[0]
        term = reduce(Value.__mul__, factors)
        total = term if total is None else total - term if coefficient < 0 else total + term
    return total or spelling.constant(0)


class Script(Method):
    def scale(self, value: Value) -> int:
        return 1

    def polynomial(self, spelling: Spelling, polynomial: fmpq_mpoly) -> Value:
        if len(polynomial) > SCRIPT_LETTERS // 10:
            raise TooLong
        return written(spelling, polynomial)

    def stated(self, sign: Sign, value: Value) -> str:
        zero = "0" if value.typed else "(0 : R)"
        if sign is Sign.ZERO:
            return f"{value.text} = {zero}"
        return f"{zero} {'<' if sign is Sign.POSITIVE else '≤'} {value.text}"

    def proof(self, spelling: Spelling, identity: Identity) -> str:
        if len(identity.summands) > SCRIPT_LETTERS // 20:
            raise TooLong
        summands = sorted(identity.summands, key=lambda s: s.sign is not Sign.POSITIVE)
        parts = [self._product(spelling, summand) for summand in summands]
        total = reduce(_plus, parts) if parts else Known("rfl", Sign.ZERO, spelling.constant(0))
        factor, name = self._product(spelling, identity.factor), SIGNS[identity.sign]
        cancels = factor.value.text != "1"
        left = factor.value * identity.target if cancels else identity.target
        proof = _weak(total) if identity.sign is Sign.NONNEGATIVE else total.proof
        if left.text != total.value.text:
            proof = f"(is_{name} {self._theorem(spelling, left, total.value)} {proof})"
        return f"(cancel_{name} {factor.proof} {proof})" if cancels else proof

    def _theorem(self, spelling: Spelling, left: Value, right: Value) -> str:
        equation = left.against("=", right)
        words = set(equation.translate(str.maketrans("()-", "   ")).split())
        variables = " ".join(name for name in spelling.names if name in words)
        binders = ["[Field R]", *["[IsCharP R 0]"] * ("/" in words)]
        binders += [f"({variables} : R)"] * bool(variables)
        rest = f"{' '.join(binders)} : {equation} := by grind only"
        name = self.declared("theorem", "identity", rest)
        letters = sum(map(len, self.declarations.values())) - 60 * len(self.declarations)
        steep = max(left.degree, right.degree) > SCRIPT_DEGREE
        if letters > SCRIPT_LETTERS or len(self.declarations) > SCRIPT_IDENTITIES or steep:
            raise TooLong
        return f"({name} {variables or '(R := R)'})"

    def _product(self, spelling: Spelling, summand: Summand) -> Known:
        factors, base = list(summand.factors), summand.base
        if summand.sign is Sign.ZERO:
            assert base is not None
            if (multiplier := base * summand.weight) == 1:
                return factors[0]
            value = self.polynomial(spelling, multiplier) * factors[0].value
            return Known(f"(multiple {factors[0].proof})", Sign.ZERO, value)
        if base is not None:
            factors.append(Known("square", Sign.NONNEGATIVE, self.polynomial(spelling, base) ** 2))
        if summand.weight != 1 or not factors:
            weight = spelling.constant(summand.weight)
            factors.insert(0, Known(f"(number {weight.text})", Sign.POSITIVE, weight))
        return reduce(_times, factors)


def _weak(known: Known) -> str:
    lemma = {Sign.POSITIVE: "weak", Sign.ZERO: "vanishes"}.get(known.sign)
    return f"({lemma} {known.proof})" if lemma else known.proof


def _plus(a: Known, b: Known) -> Known:
    if a.sign is b.sign is Sign.ZERO:
        return Known(f"(plus_zero {a.proof} {b.proof})", Sign.ZERO, a.value + b.value)
    if a.sign is Sign.POSITIVE:
        return Known(f"(plus_pos {a.proof} {_weak(b)})", Sign.POSITIVE, a.value + b.value)
    return Known(f"(plus {_weak(a)} {_weak(b)})", Sign.NONNEGATIVE, a.value + b.value)


def _times(a: Known, b: Known) -> Known:
    if a.sign is b.sign is Sign.POSITIVE:
        return Known(f"(times_pos {a.proof} {b.proof})", Sign.POSITIVE, a.value * b.value)
    return Known(f"(times {_weak(a)} {_weak(b)})", Sign.NONNEGATIVE, a.value * b.value)


class Reflection(Method):
    """Its facts are about the list `xs` of all the variables."""

    def scale(self, value: Value) -> int:
        return value.denominator

    def polynomial(self, spelling: Spelling, polynomial: fmpq_mpoly) -> Value:
        name = self._defined("Term", f"(.poly {self._data(polynomial)})")
        text, degree = f"Checker.{name}.value xs", max(int(polynomial.total_degree()), 0)
        return Value(text, Level.APPLICATION, name, polynomial, degree)

    def stated(self, sign: Sign, value: Value) -> str:
        return f"Checker.Fact xs .{SIGNS[sign]} Checker.{self._defined('Term', value.data)}"

    def proof(self, spelling: Spelling, identity: Identity) -> str:
        summands = [identity.factor, *identity.summands]
        facts = list(dict.fromkeys(fact for summand in summands for fact in summand.factors))
        listed = (f"(.{SIGNS[f.sign]}, {self._defined('Term', f.value.data)})" for f in facts)
        numbers = {fact: number for number, fact in enumerate(facts)}
        rows = [(_runs(sorted(numbers[f] for f in s.factors)), self._weighted(s)) for s in summands]
        arguments = (
            f"[{', '.join(listed)}] .{SIGNS[identity.sign]}",
            self._defined("Term", identity.target.data),
            _nested(rows[:1]),
            self._defined("Cone", _nested(sorted(rows[1:]))),
            str(_packed(identity, len(spelling.names))),
        )
        rest = f": check {' '.join(arguments)} = true := by decide +kernel"
        known = "".join(f"(.cons {fact.proof} " for fact in facts) + ".nil" + ")" * len(facts)
        return f"(Checker.sound xs Checker.{self.declared('theorem', 'identity', rest)} {known})"

    def _defined(self, kind: str, data: str) -> str:
        if not data.startswith("("):
            return data
        return self.declared("noncomputable def", kind.lower(), f": {kind} := {data[1:-1]}")

    def _weighted(self, summand: Summand) -> str:
        weight = f"(.num {summand.weight})"
        if summand.base is None:
            return weight
        kind = "any" if summand.sign is Sign.ZERO else "square"
        return f"(.mul {weight} (.{kind} {self._data(summand.base)}))"

    def _data(self, polynomial: fmpq_mpoly) -> str:
        terms = [
            f"(.{'minus' if c < 0 else 'plus'} {abs(c)} {self._monomial(exponents)} "
            for exponents, c in polynomial.terms()
        ]
        runs = (terms[start : start + RUN] for start in range(0, len(terms), RUN))
        return _balanced("add", ["".join(run) + ".zero" + ")" * len(run) for run in runs])

    def _monomial(self, exponents: Sequence[fmpz]) -> str:
        powers = [f"(.pow (.var {i}) {e})" for i, e in enumerate(exponents) if e]
        return self._defined("Poly", _balanced("mul", powers or ["(.num 1)"]))


_Row = tuple[tuple[tuple[int, int], ...], str]


def _runs(numbers: Sequence[int]) -> tuple[tuple[int, int], ...]:
    return tuple((number, len(list(run))) for number, run in groupby(numbers))


def _nested(rows: Sequence[_Row]) -> str:
    """Sorted products of powers of facts, with their common first factors taken out."""
    parts = []
    for first, group in groupby(rows, key=lambda row: row[0][:1]):
        if not first:
            parts += [text for _, text in group]
            continue
        (number, exponent), rest = first[0], _nested([(runs[1:], text) for runs, text in group])
        parts.append(f"(.times {number} {exponent} {rest})")
    return _balanced("add", parts)


def _balanced(operation: str, parts: Sequence[str]) -> str:
    if len(parts) <= 1:
        return parts[0] if parts else "(.num 0)"
    first, second = (parts[: len(parts) // 2], parts[len(parts) // 2 :])
    return f"(.{operation} {_balanced(operation, first)} {_balanced(operation, second)})"


def _packed(identity: Identity, variables: int) -> int:
    """How many variables share one digit of the checker's long integers."""
    sizes = [(_size(identity.factor, identity.target)), *map(_size, identity.summands)]
    degree, bits = max(d for d, _ in sizes), max(b for _, b in sizes) + len(sizes).bit_length()
    count = 0
    while count < variables and bits * (degree + 2) ** (count + 1) <= DIGIT_BITS:
        count += 1
    return count


def _size(summand: Summand, *others: Value) -> tuple[int, int]:
    values = [*(factor.value for factor in summand.factors), *others]
    degree = sum(value.degree for value in values)
    bits = int(summand.weight.p.bit_length()) + sum(value.bits for value in values)
    if summand.base is not None:
        power = 1 if summand.sign is Sign.ZERO else 2
        degree += power * int(summand.base.total_degree())
        bits += power * height(summand.base)
    return degree, bits
