"""A statement at one point: a counterexample, or a bound that is attained.

With constants put for the variables, each formula is closed, and the checker evaluates it. It is
given the exact roots and inverses as guesses. An irrational one gets a variable and an enclosure.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

from ...trusted.evaluation import Coordinate
from ...trusted.language.domains import Kind
from .. import terms
from ..closed import Evaluation, point_terms, substituted
from ..terms import Formula, Op, Term
from ..theorem import Assumption, Theorem
from .angles import Enclosures, collected
from .bounds import Bounds
from .data import listed
from .functions import FIRST, spare_domain
from .library import Library
from .statements import Wording
from .steps import NEGATION, Steps, known
from .syntax import ATOM, RATIONAL, Text, Trees, is_divisor

# `lra` evaluates rational formulas of up to this many operations, and exponents up to this.
SHORT = 400


def _is_plain(part: Term) -> bool:
    if part.op is Op.POWER:
        return part.number <= SHORT
    return is_divisor(part) if part.op is Op.INVERT else part.op in RATIONAL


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
            return self._equation(formulas[0]) if assumption.axis is None else "lra"
        first, *rest = map(self._closed, formulas)
        return first if not rest or first == rest[0] == "lra" else f"split; [{first} | {rest[0]}]"

    def _equation(self, formula: Formula) -> str:
        """Enclosures cannot add arctangents up to pi. But a small angle whose cosine is 1 is 0."""
        difference = terms.angle([(formula.left, 1), (formula.right, -1)])
        if not (multiples := collected(difference)):
            return "lra"
        self.library.need("Arcs")
        scale = lcm(*(int(multiple.q) for multiple in multiples.values()))
        zero = terms.angle((part, multiple * scale) for part, multiple in multiples.items())
        cosine = self._closed(Formula(terms.applied(Op.COS, zero), "=", terms.integer(1)))
        stated = f"{self.text.term(zero)} = 0"
        return f"enough ({stated}) by lra; apply Checker.no_turn; [{cosine} | lra]"

    def holds(self, formula: Formula) -> bool:
        return Evaluation().holds(substituted(formula, self.values))

    def formula(self, formula: Formula) -> str:
        return self._closed(substituted(formula, self.values))

    def _closed(self, formula: Formula) -> str:
        parts = [part for side in (formula.left, formula.right) for part in side.parts()]
        if len(parts) <= SHORT and all(map(_is_plain, parts)):
            return "lra"
        self.library.need("Expressions")
        evaluation = Evaluation()
        formula = evaluation.prepared(formula)
        names = evaluation.inexact
        steps = Steps(self.library, len(names), FIRST + 2 * len(names))
        trees, bounds, premises = Trees(steps.data), Bounds(steps, range(1, 1 + len(names))), []
        for number, name in enumerate(names):
            kind, operand = "IsRoot" if name.root else "IsInverse", trees.term(name.operand)
            exists = bounds.around(f"(absurd {known(NEGATION)})")
            premises.append(f"{kind} {FIRST + 2 * number} {number + 1} {operand} {exists}")
            bounds.enclose(name, number, FIRST + 2 * number, len(names) - number)
        domains = ["Reals"] * len(names) + [spare_domain(order) for order in steps.spare]
        guesses = listed(f"constant {steps.data.number(c)}" for c in evaluation.constants)
        refutation = bounds.around(f"(absurd {known(NEGATION)})")
        define = self.library.define
        arguments = [
            define("domains", listed(domains), "list domain"),
            define("guesses", guesses, "list series"),
            define("premises", listed(premises), "list premise"),
            define("conclusion", trees.formula(formula)),
            define("refutation", refutation),
        ]
        checked = self.library.check(f"check {' '.join(arguments)} [] []")
        values = listed(self.wording.named(n.root, self.text.term(n.operand, ATOM)) for n in names)
        members = "(conj I " * len(domains) + "I" + ")" * len(domains)
        return (
            f"exact (Checker.sound _ _ _ _ _ {checked} {values} {members}{' eq_refl' * len(names)})"
        )
