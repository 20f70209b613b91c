"""Each identity as a theorem that `grind` proves, and its sign by lemmas on sums and products."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import reduce

from flint import fmpq_mpoly

from ...trusted.goal import Sign
from .identities import SIGNS, Identity, Known, Method, Summand, written
from .values import INVERSES, Spelling, Value

# Past this size, in letters, Lean is done sooner if it first proves the checker sound. Starting a
# theorem counts as `THEOREM` letters, and each step of multiplying out as one.
SIZE, THEOREM = 12_000, 150
# No polynomial of a script is larger, and no power of a number higher.
TERMS, DEGREE = 100, 60


class TooLong(Exception):
    """The proof is not for a script."""


class Script(Method):
    def __init__(self, fresh: Callable[[str], str]) -> None:
        super().__init__(fresh)
        self.size = 0

    def scale(self, value: Value) -> int:
        return 1

    def polynomial(self, spelling: Spelling, polynomial: fmpq_mpoly) -> Value:
        if len(polynomial) > TERMS:
            raise TooLong
        return written(spelling, polynomial)

    def stated(self, sign: Sign, value: Value) -> str:
        zero = "0" if value.typed else "(0 : R)"
        if sign is Sign.ZERO:
            return f"{value.text} = {zero}"
        return f"{zero} {'<' if sign is Sign.POSITIVE else '≤'} {value.text}"

    def proof(self, spelling: Spelling, identity: Identity) -> str:
        if len(identity.summands) > TERMS:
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
        if rest not in self._names:
            self.size += len(equation) + THEOREM + left.work + right.work
        degrees = (left.degree, right.degree, *map(int, re.findall(r"\^ (\d+)", equation)))
        if self.size > SIZE or max(degrees) > DEGREE or len(left.inverses) >= INVERSES:
            raise TooLong
        name = self.declared("theorem", "identity", rest)
        return f"({name} {variables or '(R := R)'})"

    def _product(self, spelling: Spelling, summand: Summand) -> Known:
        factors, base = list(summand.factors), summand.base
        if summand.sign is Sign.ZERO:
            assert base is not None
            if (multiplier := base * summand.weight).is_one():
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
