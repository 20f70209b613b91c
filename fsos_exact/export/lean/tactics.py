"""The tactics of one theorem, and the signs of polynomials that follow from what is known.

A certificate's identities hold only modulo equations: s^2 = 1 for a sign, and those of the case
at hand. The multiples of these are found here, by division.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import lcm, prod

from flint import fmpq, fmpq_mpoly

from ...trusted.goal import Sign
from ...trusted.rules.integrality import common_step
from ..coverage import Uncovered
from .identities import Identity, Known, Method, Summand
from .reflection import Reflection
from .values import Spelling, Value

ONE = fmpq(1)


@dataclass(frozen=True)
class Enclosure:
    """A variable w between rationals, with the facts w - low >= 0 and high - w >= 0."""

    low: fmpq
    high: fmpq
    above: Known
    below: Known


@dataclass(frozen=True)
class Scope:
    """What is known of variables, by their numbers.

    Each equation in `linear` is solved for its variable, which no later one holds. Each in
    `quadratic` holds no other variable.
    """

    linear: tuple[tuple[int, Known], ...] = ()
    quadratic: Mapping[int, Known] = field(default_factory=dict)
    enclosed: Mapping[int, Enclosure] = field(default_factory=dict)


class Tactics:
    """Collects the `lines` of a proof."""

    def __init__(self, method: Method, spelling: Spelling, fresh: Callable[[str], str]) -> None:
        self.method, self.spelling, self.fresh = method, spelling, fresh
        self.lines: list[str] = []
        self.scope = Scope()
        # For some variables, what writes their enclosure when one is first needed in a scope.
        self.deferred: dict[int, Callable[[], None]] = {}
        self._indent, self._bullet = 1, False

    def add(self, line: str) -> None:
        margin = "  " * (self._indent - 1) + ("· " if self._bullet else "  ")
        self.lines.append(margin + line)
        self._bullet = False

    @contextmanager
    def block(self, bullet: bool = True) -> Iterator[None]:
        """The proof of one goal. What it comes to know is forgotten at its end."""
        scope, self._indent, self._bullet = self.scope, self._indent + 1, bullet
        yield
        self.scope, self._indent = scope, self._indent - 1

    def have(self, sign: Sign, value: Value, proof: str, ratio: fmpq | int = 1) -> Known:
        name = self.fresh("f")
        self.add(f"have {name} : {self.method.stated(sign, value)} := {bare(proof)}")
        return Known(name, sign, value, ratio)

    def given(self, sign: Sign, value: Value, proof: str, ratio: fmpq | int = 1) -> Known:
        """A fact whose proof is about the value's text."""
        if isinstance(self.method, Reflection):
            return self.have(sign, value, f"(({bare(proof)} :))", ratio)
        return Known(proof, sign, value, ratio)

    def solve(self, index: int, equation: Known) -> None:
        self.scope = replace(self.scope, linear=(*self.scope.linear, (index, equation)))

    def lower(self, index: int, equation: Known) -> None:
        self.scope = replace(self.scope, quadratic={**self.scope.quadratic, index: equation})

    def multiple(self, polynomial: fmpq_mpoly) -> tuple[Value, fmpq]:
        """A positive multiple with coprime integer coefficients, and its ratio."""
        ratio = 1 / (common_step(polynomial.coeffs()) or ONE)
        return self.method.polynomial(self.spelling, polynomial * ratio), ratio

    def reduced(self, polynomial: fmpq_mpoly) -> tuple[fmpq_mpoly, list[Summand]]:
        """The remainder modulo the equations, and the multiples of them that were taken off."""
        multiples, ring = [], self.spelling.ring
        for index, equation in self.scope.linear:
            if polynomial.degrees()[index] > 0:
                zero, images = equation.value.polynomial, list(ring.gens())
                images[index] -= zero / zero.derivative(index)
                rest = polynomial.compose(*images)
                multiples.append(Summand(ONE, (equation,), (polynomial - rest) / zero))
                polynomial = rest
        degrees = polynomial.degrees() if self.scope.quadratic else ()
        for index, equation in self.scope.quadratic.items():
            if degrees[index] > 1:
                quotient, polynomial = divmod(polynomial, equation.value.polynomial)
                multiples.append(Summand(ONE, (equation,), quotient))
        return polynomial, multiples

    def identity(
        self, sign: Sign, target: Value, summands: Sequence[Summand] = (), *factors: Known
    ) -> str:
        """A proof of the target's sign. Times the positive `factors`, it is the summands, plus
        multiples of the equations and a number that is not negative."""
        rest = prod((factor.value.polynomial for factor in factors), start=target.polynomial)
        rest -= _total(summands, rest * 0)
        constant, excess = self.least(rest) or (None, [])
        multiples = self.reduced(rest)[1]
        summands = [*summands, *multiples, *excess, *([Summand(constant)] if constant else [])]
        summands = [
            s for s in summands if s.weight != 0 and (s.base is None or not s.base.is_zero())
        ]
        signs = {summand.sign for summand in summands}
        fits = {Sign.ZERO: signs <= {Sign.ZERO}, Sign.POSITIVE: Sign.POSITIVE in signs}
        if constant is None or constant < 0 or not fits.get(sign, True):
            raise Uncovered("an identity that holds by a relation among irrational numbers")
        left = Summand(fmpq(1, self.method.scale(target)), factors)
        whole = [self._whole(summand) for summand in (left, *summands)]
        common = lcm(*(int(summand.weight.q) for summand in whole))
        left, *right = (replace(summand, weight=summand.weight * common) for summand in whole)
        return self.method.proof(self.spelling, Identity(sign, target, left, right))

    def _whole(self, summand: Summand) -> Summand:
        """With a base of integers, and factors as the method scales them."""
        weight = summand.weight / prod(self.method.scale(f.value) for f in summand.factors)
        if summand.base is None:
            return replace(summand, weight=weight)
        content = common_step(summand.base.coeffs())
        if summand.sign is Sign.ZERO:
            content *= 1 if weight > 0 else -1
            return Summand(weight * content, summand.factors, summand.base / content)
        return Summand(weight * content**2, summand.factors, summand.base / content)

    def least(self, polynomial: fmpq_mpoly) -> tuple[fmpq, list[Summand]] | None:
        """A lower bound, and the excess over it, if each variable is fixed or enclosed.

        Put low + t for each enclosed variable, with 0 <= t <= d. A monomial in the t is at least
        0, and falls short of its value at d by a sum of products of the t and one d - t.
        """
        polynomial = self.reduced(polynomial)[0]
        if (constant := constant_of(polynomial)) is not None:
            return constant, []
        indices = [index for index, degree in enumerate(polynomial.degrees()) if degree > 0]
        missing = [index for index in indices if index not in self.scope.enclosed]
        if any(index not in self.deferred for index in missing):
            return None
        for index in missing:
            self.deferred[index]()
        gens, enclosed = self.spelling.ring.gens(), self.scope.enclosed
        images = (x + enclosed[i].low if i in enclosed else x for i, x in enumerate(gens))
        bound, summands = fmpq(), []
        for exponents, weight in polynomial.compose(*images).terms():
            boxes = [enclosed[i] for i, e in enumerate(exponents) for _ in range(e)]
            if weight > 0 and boxes:
                summands.append(scaled(weight, [box.above for box in boxes]))
                continue
            for j, box in enumerate(boxes):
                summands.append(scaled(-weight, [box.below, *(b.above for b in boxes[j + 1 :])]))
                weight *= box.high - box.low
            bound += weight
        return bound, summands

    def evident(self, sign: Sign, value: Value) -> str | None:
        """A proof of the sign, if `least` shows it."""
        if (found := self.least(value.polynomial)) is None:
            return None
        bound, summands = found
        holds = sign.admits((bound > 0) - (bound < 0)) and not (sign is Sign.ZERO and summands)
        return self.identity(sign, value) if holds else None

    def clear(self, sign: Sign, value: Value) -> str:
        if (proof := self.evident(sign, value)) is None:
            raise Uncovered("a step by values on a real variable, or whose irrational roots cancel")
        return proof

    def absurd(self, fact: Known) -> str | None:
        """A proof of anything, if `least` shows that the fact is false."""
        polynomial, zero = fact.value.polynomial, self.spelling.constant(0)
        for direction in (1, -1) if fact.sign is Sign.ZERO else (1,):
            if (found := self.least(-direction * polynomial)) is None:
                return None
            if found[0] > 0 or (found[0] == 0 and fact.sign is Sign.POSITIVE):
                base = polynomial * 0 + direction if fact.sign is Sign.ZERO else None
                proof = self.identity(Sign.POSITIVE, zero, [Summand(ONE, (fact,), base)])
                return f"(impossible (R := R) {proof})"
        return None


def scaled(weight: fmpq, factors: Sequence[Known], base: fmpq_mpoly | None = None) -> Summand:
    """A summand whose weight is that of the factors' series."""
    return Summand(weight / prod(factor.ratio for factor in factors), tuple(factors), base)


def constant_of(polynomial: fmpq_mpoly) -> fmpq | None:
    return sum(polynomial.coeffs(), fmpq()) if polynomial.is_constant() else None


def bare(term: str) -> str:
    """An atom without its parentheses."""
    return term[1:-1] if term[0] == "(" and term[-1] == ")" else term


def _total(summands: Sequence[Summand], zero: fmpq_mpoly) -> fmpq_mpoly:
    sums: dict[tuple[Known, ...], fmpq_mpoly] = {}
    for summand in summands:
        term = zero + 1 if summand.base is None else summand.base
        term = term if summand.sign is Sign.ZERO else term * term
        sums[summand.factors] = sums.get(summand.factors, zero) + term * summand.weight
    products = (prod((f.value.polynomial for f in key), start=term) for key, term in sums.items())
    return sum(products, zero)
