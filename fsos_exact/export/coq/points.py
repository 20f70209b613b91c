"""A statement at one point: a counterexample, or a bound that is attained.

With constants put for the variables, each formula is closed, and the checker evaluates it. It is
given the exact roots and inverses as guesses. An irrational one gets a variable and an enclosure.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.series import Series
from ...trusted.evaluation import Coordinate
from ...trusted.language.domains import Kind
from ..closed import GAP_BITS, Evaluation, Inexact, point_terms, substituted
from ..terms import Formula, Op
from ..theorem import Assumption, Theorem
from .angles import Enclosures
from .data import listed
from .functions import FIRST, spare_domain
from .library import Library, scaled_floor
from .statements import Wording
from .steps import NEGATION, Steps, added, known, wrapped
from .syntax import ATOM, Text, Trees

# An enclosure is narrower by this many bits than each that is computed from it.
GUARD_BITS = 100
# `lra` evaluates rational formulas of up to this many operations, and exponents up to this.
SHORT = 400
_PLAIN = {Op.INTEGER, Op.SUM, Op.PRODUCT, Op.NEGATE, Op.INVERT}


class Instance:
    """Proves formulas of a theorem at a point."""

    def __init__(
        self,
        theorem: Theorem,
        point: Sequence[Coordinate],
        wording: Wording,
        library: Library,
        angles: Enclosures,
    ) -> None:
        self.theorem, self.wording, self.library, self.angles = theorem, wording, library, angles
        self.values = point_terms(theorem.variables, point)
        self.text = Text([])

    def witnesses(self) -> list[str]:
        integers = self.theorem.axes(Kind.RESIDUES)
        return [
            f"({value.number})%Z" if axis in integers else self.text.term(value, ATOM)
            for axis, value in enumerate(self.values)
        ]

    def assumption(self, assumption: Assumption) -> str:
        """A tactic that proves it here."""
        formulas = [substituted(formula, self.values) for formula in assumption.formulas]
        if assumption.alternatives:
            place = next(j for j, f in enumerate(formulas) if f.left == f.right)
            return "right; " * place + "left; " * (place < len(formulas) - 1) + "reflexivity"
        if self.theorem.is_angular(assumption):
            self.angles.note(formulas)
            return "lra"
        first, *rest = map(self._closed, formulas)
        return first if not rest or first == rest[0] == "lra" else f"split; [{first} | {rest[0]}]"

    def holds(self, formula: Formula) -> bool:
        return Evaluation().holds(substituted(formula, self.values))

    def stated(self, formula: Formula) -> str:
        return self.text.formula(substituted(formula, self.values))

    def formula(self, formula: Formula) -> str:
        return self._closed(substituted(formula, self.values))

    def _closed(self, formula: Formula) -> str:
        parts = [part for side in (formula.left, formula.right) for part in side.parts()]
        plain = (p.op in _PLAIN or (p.op is Op.POWER and p.number <= SHORT) for p in parts)
        if len(parts) <= SHORT and all(plain):
            return "lra"
        self.library.need("Expressions")
        evaluation = Evaluation()
        formula = evaluation.prepared(formula)
        names = evaluation.inexact
        steps = Steps(self.library, len(names), FIRST + 2 * len(names))
        trees, bounds, premises = Trees(steps.data), _Bounds(steps), []
        for number, name in enumerate(names):
            kind, operand = "IsRoot" if name.root else "IsInverse", trees.term(name.operand)
            premises.append(
                f"{kind} {FIRST + 2 * number} {number + 1} {operand} {bounds.refutation()}"
            )
            bounds.enclose(name, number, GUARD_BITS * (len(names) - number))
        domains = ["Reals"] * len(names) + [spare_domain(order) for order in steps.spare]
        guesses = listed(f"constant {steps.data.number(c)}" for c in evaluation.constants)
        refutation = bounds.refutation()
        arguments = (
            f"{listed(domains)} {guesses} {listed(premises)} {trees.formula(formula)} {refutation}"
        )
        checked = self.library.check(f"check {arguments} [] []")
        values = listed(self.wording.named(n.root, self.text.term(n.operand, ATOM)) for n in names)
        members = "(conj I " * len(domains) + "I" + ")" * len(domains)
        return (
            f"exact (Checker.sound _ _ _ _ _ {checked} {values} {members}{' eq_refl' * len(names)})"
        )


class _Bounds:
    """Encloses one name after another, so that each can be made a cosine between its bounds."""

    def __init__(self, steps: Steps) -> None:
        self.steps = steps
        self.facts: list[str] = []
        self.cosines: list[str] = []

    def refutation(self) -> str:
        return wrapped([*self.facts, *self.cosines], f"(absurd {known(NEGATION)})")

    def _shown(self, series: Series, *steps: tuple[str, str]) -> str:
        """The fact series >= 0. Its negation is absurd once it is multiplied and added to."""
        fact = self.steps.facts()
        negation = known(fact)
        for factor, summand in steps:
            negation = added([f"(product {negation} {factor})", summand])
        text = self.steps.data.series(series, range(1, 1 + len(series.group.orders)))
        refutation = wrapped(self.cosines, f"(absurd {negation})")
        self.facts.append(f"have {fact} (shown {fact} {text} {refutation})")
        return known(fact)

    def enclose(self, name: Inexact, number: int, bits: int) -> None:
        """The excess over an end, times a positive factor, is a multiple of the name's equation
        plus a function of earlier names, which has the wrong sign."""
        steps, fact, direction = self.steps, FIRST + 2 * number, 1 if name.value > 0 else -1
        bits += 2 * GAP_BITS
        middle, bounds = fmpq(scaled_floor(name.value, bits), 2**bits), []
        ends = [Cyclotomic.of(middle + fmpq(offset, 2**bits)) for offset in (-4, 4)]
        operand = "" if name.root else self._shown(name.series * direction)
        w = Series.of(name.series.group, [(((number, 1),), 1)])
        for sign, end in zip((1, -1), ends):
            factor = operand or added([known(fact + 1), steps.weight(end)])
            multiple = f"(multiple (constant {steps.data.number(sign * direction)}) {known(fact)})"
            bounds.append(self._shown((w - end) * sign, (factor, multiple)))
        self.cosines += steps.on_circle(number + 1, ends[0], ends[1], *bounds)[0]
