"""Roots, moduli and quotients become variables with equations, and formulas become signs.

At a point such a variable is a rational, or else it is enclosed by two.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from ...trusted.goal import Sign
from ..coverage import Uncovered
from ..terms import Formula, Op, Term
from .identities import Known, Method, Summand, written
from .surds import MOST, Surds
from .tactics import ONE, Enclosure, Tactics, constant_of
from .values import Level, Spelling, Value, application

# The hypothesis that says what `sqrt` is.
SQRT = "sqrt_spec"
_GAPS = {
    "<=": (Sign.NONNEGATIVE, "gap_nonneg", "le_of_gap"),
    "<": (Sign.POSITIVE, "gap_pos", "lt_of_gap"),
    "=": (Sign.ZERO, "gap_zero", "eq_of_gap"),
    "!=": (Sign.POSITIVE, "gap_square", "ne_of_gap"),
}


@dataclass(frozen=True)
class Named:
    """Variable number `index`, with w^2 - operand = 0 and w >= 0, or w * operand - 1 = 0."""

    index: int
    operand: Value
    facts: tuple[Known, ...]

    @property
    def is_root(self) -> bool:
        return len(self.facts) == 2


class Naming(Spelling):
    """Reads terms with variables put for their roots and inverses, and writes the proofs of that.

    `uses` gives a term its place in `named`. Any other must have a value that is evident.
    `definitions` are tactics that bring in the variables, and go before all others.
    An irrational root is enclosed to `bits` places after the point.
    """

    def __init__(
        self,
        names: Sequence[str],
        count: int,
        method: Method,
        fresh: Callable[[str], str],
        uses: Mapping[Term, int],
        roots: bool,
        bits: int,
    ) -> None:
        super().__init__(names, count)
        self.tactics, self.uses, self.roots = Tactics(method, self, fresh), uses, roots
        self.bits = bits
        self.named: list[Named] = []
        self.definitions: list[str] = []
        self.surds = Surds(self.ring)
        self._inexact: list[Named] = []
        # While a formula is read, the tactics that rewrite it, each with the text that it leaves.
        self._rewrites: list[tuple[str, str]] | None = None

    def define(self, op: Op, operand: Value, exists: str = "") -> Named:
        """A new variable. `exists` proves operand >= 0 for SQRT, and operand^2 > 0 for INVERT."""
        if op is Op.SQRT and not self.roots:
            raise Uncovered("the step 'name' for an irrational root, in a claim without roots")
        tactics, index = self.tactics, len(self.names)
        self.names.append(tactics.fresh("w"))
        w, equation = self.variable(index), tactics.fresh("e")
        value = f"1 / {operand.at(Level.POWER)}"
        value = value if op is Op.INVERT else application(op, [operand]).text
        self.definitions.append(
            f"obtain ⟨{w.text}, {equation}⟩ : ∃ {w.text} : R, {w.text} = {value} := ⟨_, rfl⟩"
        )
        if op is Op.INVERT:
            zero, proof = w * operand - self.constant(1), f"(inverse {equation} {exists})"
            return Named(index, operand, (tactics.have(Sign.ZERO, zero, proof),))
        proof = f"(root {SQRT} {equation} {exists})" if op is Op.SQRT else f"(modulus {equation})"
        operand = operand if op is Op.SQRT else operand**2
        zero_fact = tactics.have(Sign.ZERO, w**2 - operand, f"{proof}.1")
        return Named(index, operand, (zero_fact, tactics.have(Sign.NONNEGATIVE, w, f"{proof}.2")))

    def quotient(self, inverse: Term, numerator: Value, divisor: Value) -> Value:
        if divisor.text.isdigit():
            return numerator / divisor
        w, facts = self._value(inverse, divisor)
        if self._rewrites is not None:
            proof = self._equation(w * divisor - self.constant(1), facts)
            self._rewrite(numerator / divisor, numerator * w, f"quotient {proof}")
        return numerator * w

    def applied(self, term: Term, operands: Sequence[Value]) -> Value:
        operand = operands[0] if len(operands) == 1 else operands[0] - operands[1]
        w, facts = self._value(term, operand)
        result, lemma = w, f"sqrt_is {SQRT}" if term.op is Op.SQRT else f"{term.op.name.lower()}_is"
        if len(operands) == 2:
            total = operands[0] + operands[1]
            result = (total + w if term.op is Op.MAX else total - w) / self.constant(2)
        if self._rewrites is not None:
            zero = self._equation(w**2 - (operand if term.op is Op.SQRT else operand**2), facts)
            sign = facts[1].proof if facts else self._sign(w)
            self._rewrite(application(term.op, operands), result, f"{lemma} {zero} {sign}")
        return result

    def _rewrite(self, old: Value, new: Value, proof: str) -> None:
        """One tactic changes every copy of a term, but a later one may make another copy."""
        assert self._rewrites is not None
        tactic = f"rewrite [show {old.against('=', new)} from {proof}]"
        same = [j for j, (text, _) in enumerate(self._rewrites) if text.endswith(tactic)]
        if not same:
            self._rewrites.append((tactic, new.text))
        elif any(result in old.text for _, result in self._rewrites[same[-1] :]):
            self._rewrites.append((f"try {tactic}", new.text))

    def _sign(self, w: Value) -> str:
        """A root of a rational is a monomial in others, and needs no enclosure."""
        if len(w.polynomial) != 1:
            return self.tactics.clear(Sign.NONNEGATIVE, w)
        ((exponents, weight),) = w.polynomial.terms()
        roots = [n.facts[1] for n in self._inexact if n.is_root for _ in range(exponents[n.index])]
        summands = [Summand(weight, tuple(roots))] if len(roots) == sum(exponents) else []
        return self.tactics.identity(Sign.NONNEGATIVE, w, summands)

    def _equation(self, zero: Value, facts: Sequence[Known]) -> str:
        if facts and facts[0].value.text == zero.text:
            return facts[0].proof
        multiples = [Summand(ONE, (fact,), self.ring.constant(1)) for fact in facts[:1]]
        return self.tactics.identity(Sign.ZERO, zero, multiples)

    def _value(self, term: Term, operand: Value) -> tuple[Value, Sequence[Known]]:
        if term in self.uses:
            named = self.named[self.uses[term]]
            return self.variable(named.index), named.facts
        tactics, root = self.tactics, term.op is Op.SQRT
        polynomial = tactics.reduced(operand.polynomial)[0]
        constant = constant_of(polynomial)
        if term.op is Op.INVERT:
            # By way of its square, which also serves a product of signs.
            if (inverse := self.surds.inverse(tactics.reduced(polynomial**2)[0])) is not None:
                return written(self, tactics.reduced(polynomial * inverse)[0]), ()
        elif not root:
            return (operand if self._ends(operand)[0] >= 0 else -operand), ()
        elif constant is not None and (exact := self.surds.root(constant)) is not None:
            return written(self, exact), ()
        same = (n for n in self._inexact if n.operand.polynomial == operand.polynomial)
        if (found := next((n for n in same if n.is_root == root), None)) is None:
            sign, shown = (Sign.NONNEGATIVE, operand) if root else (Sign.POSITIVE, operand**2)
            self._inexact.append(found := self.define(term.op, operand, tactics.clear(sign, shown)))
            if root and constant is not None and len(self.surds.squares) < MOST:
                self.surds.squares[found.index] = constant
                tactics.lower(found.index, found.facts[0])
                tactics.deferred[found.index] = partial(self._enclose, found, constant, constant)
            else:
                self.settle(found)
        return self.variable(found.index), found.facts

    def _ends(self, value: Value) -> tuple[fmpq, fmpq]:
        low, high = (self.tactics.least(value.polynomial * sign) for sign in (1, -1))
        if low is None or high is None or low[0] < 0 < -high[0]:
            raise Uncovered("a point at which irrational roots cancel")
        return low[0], -high[0]

    def settle(self, named: Named) -> None:
        """Fix or enclose a variable, once its operand is fixed or enclosed."""
        tactics, w, (low, high) = (
            self.tactics,
            self.variable(named.index),
            self._ends(named.operand),
        )
        if low == high and not named.is_root:
            zero = w - self.constant(1 / low)
            multiple = Summand(1 / low, named.facts, self.ring.constant(1))
            proof = tactics.identity(Sign.ZERO, zero, [multiple])
        elif low == high and (exact := self.surds.root(low)) is not None:
            value = written(self, exact)
            zero, (equation, sign) = w - value, (fact.proof for fact in named.facts)
            square = tactics.identity(Sign.ZERO, value**2 - named.operand)
            proof = (
                f"(same_root (w := {w.text}) (v := {value.text}) (a := {named.operand.text}) "
                f"{equation} {square} {sign} {self._sign(value)})"
            )
        else:
            self._enclose(named, low, high)
            return
        tactics.solve(named.index, tactics.have(Sign.ZERO, zero, proof))

    def _enclose(self, named: Named, low: fmpq, high: fmpq) -> None:
        """(w - end) times w + end, or times the operand, is a function of earlier variables."""
        tactics, w, unit = self.tactics, self.variable(named.index), fmpq(1, 2**self.bits)
        if low * high <= 0:
            raise Uncovered("a point at which irrational roots cancel")
        if named.is_root:
            first, last = ((end / unit**2).floor().isqrt() for end in (low, high))
        else:
            first, last = ((1 / end / unit).floor() for end in (high, low))
        ends, facts, direction = (first * unit, (last + 1) * unit), [], 1 if low > 0 else -1
        for sign, end in zip((1, -1), ends):
            if named.is_root:
                value, summands = w + self.constant(end), [Summand(ONE, named.facts[1:])]
                proof = tactics.identity(Sign.POSITIVE, value, summands)
            else:
                value = named.operand if direction > 0 else -named.operand
                proof = tactics.clear(Sign.POSITIVE, value)
            factor = tactics.have(Sign.POSITIVE, value, proof)
            gap = w - self.constant(end) if sign > 0 else self.constant(end) - w
            multiple = Summand(ONE, named.facts[:1], self.ring.constant(sign * direction))
            proof = tactics.identity(Sign.NONNEGATIVE, gap, [multiple], factor)
            facts.append(tactics.have(Sign.NONNEGATIVE, gap, proof))
        enclosed = {**tactics.scope.enclosed, named.index: Enclosure(*ends, *facts)}
        tactics.scope = replace(tactics.scope, enclosed=enclosed)

    def assume(self, formula: Formula, hypothesis: str) -> Known:
        """A hypothesis as the sign of its larger side minus the other."""
        sign, gap, lemma, _ = self._gap(formula, f" at {hypothesis}")
        return self.tactics.given(sign, gap, f"({lemma} {hypothesis})" if lemma else hypothesis)

    def aim(self, formula: Formula) -> Known:
        """Turn the goal, which is this formula, into a sign. That has no proof yet."""
        sign, gap, _, lemma = self._gap(formula, "")
        if lemma:
            self.tactics.add(f"refine {lemma} ?_")
        return Known("", sign, gap)

    def _gap(self, formula: Formula, where: str) -> tuple[Sign, Value, str, str]:
        self._rewrites = []
        left, right = self.term(formula.left), self.term(formula.right)
        rewrites, self._rewrites, relation = self._rewrites, None, formula.relation
        for tactic, _ in rewrites:
            self.tactics.add(tactic + where)
        if relation[0] == "<":
            left, right = right, left
        sign, *lemmas = _GAPS[relation.replace(">", "<")]
        if relation == "!=" and right.text == "0":
            return sign, left**2, "square_pos", "ne_of_square"
        if relation == "!=":
            return sign, (left - right) ** 2, lemmas[0], lemmas[1]
        return (
            (sign, left, "", "")
            if right.text == "0"
            else (sign, left - right, lemmas[0], lemmas[1])
        )
