"""The theorems about an expression: `defined`, `attained` and `claim`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext, suppress
from copy import deepcopy
from functools import partial
from math import prod

from ...trusted.algebra.rootsum import RootSum
from ...trusted.certificate import Certificate, Point, Status
from ...trusted.language.domains import Kind
from .. import terms
from ..closed import Evaluation, point_terms, substituted
from ..coverage import Uncovered
from ..names import Names
from ..terms import Formula, Op, Term
from ..theorem import Assumption, Theorem, theorem_of
from .identities import Method
from .layout import STATED_POWERS, filled, reserved, whole_file
from .naming import SQRT, Naming
from .proofs import Plan, Proof, by_values, planned
from .reflection import Reflection
from .scripts import Script, TooLong
from .steps import CASES
from .tactics import ONE, bare
from .values import FUNCTIONS, Level, Spelling

_REAL = (Kind.LINE, Kind.INTERVAL, Kind.SIGNS, Kind.BITS, Kind.SET)
# Irrational roots are enclosed to the first of these precisions that is enough.
_BITS = (16, 128, 1024)
_ROOT = f"(sqrt : R → R) ({SQRT} : ∀ a, 0 ≤ a → 0 ≤ sqrt a ∧ sqrt a ^ 2 = a)"


def claim_file(certificate: Certificate) -> str:
    theorem = theorem_of(certificate)
    for kind in (variable.domain.kind for variable in theorem.variables):
        if kind not in _REAL:
            raise Uncovered(f"a variable in the domain '{kind}', which no ordered field holds")
    # The statement is spelled first, so that what it lacks is named before any step.
    names = Names([variable.name for variable in theorem.variables], reserved())
    list(map(Spelling(names.variables, len(names.variables)).formula, theorem.formulas))
    point = None if certificate.status is Status.PROVED else certificate.point
    try:
        return _text(theorem, deepcopy(names), point)
    except Uncovered:
        orders = [variable.domain.order for variable in theorem.variables]
        if theorem.tree is None or min(orders, default=1) <= 0 or prod(orders) > CASES:
            raise
    return _text(by_values(theorem), names, point)


def _text(theorem: Theorem, names: Names, point: Point | None) -> str:
    plan = None if theorem.tree is None else planned(theorem, names)

    def enclosed_to(bits: int) -> str:
        with suppress(TooLong):
            return _File(theorem, names, Script, bits).text(plan, point)
        return _File(theorem, names, Reflection, bits).text(plan, point)

    for bits in _BITS[:-1] if _has_root(theorem.parts()) else ():
        with suppress(Uncovered):
            return enclosed_to(bits)
    return enclosed_to(_BITS[-1])


class _File:
    def __init__(self, theorem: Theorem, names: Names, method: type[Method], bits: int) -> None:
        self.theorem, self.names, self.method = theorem, names, method(deepcopy(names).fresh)
        self.spelling = Spelling(names.variables, len(names.variables))
        self.roots, self.bits = _has_root(theorem.parts()), bits
        self.variables = f"{' '.join(names.variables)} : R" if names.variables else ""

    def text(self, plan: Plan | None, point: Point | None) -> str:
        theorem = self.theorem
        if plan is None:
            assert point is not None
            return whole_file(self.method, [self._refuted(point)])
        theorems = []
        if theorem.defined:
            goals = [(f, partial(Proof.defined, premise=p)) for f, p in theorem.defined]
            theorems.append(self._universal("defined", plan, goals))
        if point is not None:
            with suppress(Uncovered):
                theorems += self._attained(point)
        pairs = zip(theorem.conclusions, plan.conclusions)
        goals = [(formula, partial(Proof.conclusion, proof=proof)) for formula, proof in pairs]
        return whole_file(self.method, [*theorems, self._universal("claim", plan, goals)])

    def _naming(self, variables: Sequence[str], count: int, uses: Mapping[Term, int]) -> Naming:
        """Each theorem numbers its own hypotheses."""
        return Naming(
            variables, count, self.method, deepcopy(self.names).fresh, uses, self.roots, self.bits
        )

    def _arrows(self, spelling: Spelling) -> list[list[str]]:
        """The hypotheses that each assumption gives."""
        texts = ((a, list(map(spelling.formula, a.formulas))) for a in self.theorem.assumptions)
        return [[" ∨ ".join(each)] if a.alternatives else each for a, each in texts]

    def _implication(self, conclusions: Sequence[Formula]) -> str:
        arrows = (text for texts in self._arrows(self.spelling) for text in texts)
        return " → ".join([*arrows, " ∧ ".join(map(self.spelling.formula, conclusions))])

    def _theorem(self, name: str, binders: str, statement: str, naming: Naming) -> str:
        head = " ".join(filter(None, [f"theorem {name}", _ROOT * self.roots, binders]))
        first = list(naming.definitions)
        if isinstance(self.method, Reflection):
            first.append(f"let xs : List R := [{', '.join(naming.names)}]")
        lines = map(filled, [*(f"  {line}" for line in first), *naming.tactics.lines])
        return "\n".join([filled(f"{head} : {statement} := by", STATED_POWERS), *lines])

    def _universal(
        self, name: str, plan: Plan, goals: Sequence[tuple[Formula, Callable[..., None]]]
    ) -> str:
        theorem, translation = self.theorem, self.theorem.translation
        constants = {p for p in theorem.parts() if _is_opaque(p) and p not in translation.uses}
        count = len(theorem.variables) + len(translation.names) + len(constants) + plan.names
        naming = self._naming(self.names.variables, count, translation.uses)
        hypotheses = [
            [naming.tactics.fresh("h") for _ in each] for each in self._arrows(self.spelling)
        ]
        if hypotheses:
            naming.tactics.add(f"intro {' '.join(name for each in hypotheses for name in each)}")
        proof = Proof(theorem, plan, naming, hypotheses)
        if len(goals) > 1:
            naming.tactics.add(f"refine ⟨{', '.join('?_' for _ in goals)}⟩")
        for formula, prove in goals:
            with naming.tactics.block() if len(goals) > 1 else nullcontext():
                prove(proof, formula)
        statement = self._implication([formula for formula, _ in goals])
        return self._theorem(
            name, f"({self.variables})" if self.variables else "", statement, naming
        )

    def _at(self, point: Point) -> _Instance:
        values = point_terms(self.theorem.variables, point.coordinates)
        parts = [*self.theorem.parts(), *(part for value in values for part in value.parts())]
        if not self.roots and _has_root(parts):
            raise Uncovered("a point with an irrational coordinate")
        count = len({part for part in parts if _is_opaque(part)})
        return _Instance(self._naming((), count, {}), values)

    def _refuted(self, point: Point) -> str:
        conclusions, instance = self.theorem.conclusions, self._at(point)
        place = next(
            (
                j
                for j, formula in enumerate(conclusions[:-1])
                if not Evaluation().holds(substituted(formula, instance.values))
            ),
            len(conclusions) - 1,
        )
        name, failing = instance.naming.tactics.fresh("h"), conclusions[place]
        instance.naming.tactics.add(f"intro {name}")
        claimed = f"({' '.join([name, *instance.arguments(self.theorem.assumptions)])})"
        claimed += ".2" * place + ".1" * (place < len(conclusions) - 1)
        pair = [claimed, instance.shown(failing.negated())]
        pair = pair if "=" in failing.relation else pair[::-1]
        instance.naming.tactics.add(f"exact contradicts {' '.join(pair)}")
        quantifier = f"∀ {self.variables}, " if self.variables else ""
        statement = f"¬ ({quantifier}{self._implication(conclusions)})"
        return self._theorem("claim", "", statement, instance.naming)

    def _attained(self, point: Point) -> list[str]:
        """Nothing, unless the point has a rational value."""
        if not isinstance(point.value, RootSum):
            return []
        if not point.exact or point.value.order > 1:
            return []
        value = terms.rational(sum(point.value.terms.values(), start=0 * ONE))
        formula, instance = Formula(self.theorem.expression, "=", value), self._at(point)
        instance.naming.bits = _BITS[1]
        parts = [*instance.arguments(self.theorem.assumptions), instance.shown(formula)]
        instance.naming.tactics.add(
            f"exact ⟨{', '.join(parts)}⟩" if parts[1:] else f"exact {parts[0]}"
        )
        arrows = (text for texts in self._arrows(self.spelling) for text in texts)
        stated = [*(f"({t})" if "∨" in t else t for t in arrows), self.spelling.formula(formula)]
        quantifier = f"∃ {self.variables}, " if self.variables else ""
        return [self._theorem("attained", "", quantifier + " ∧ ".join(stated), instance.naming)]


class _Instance:
    """Proves formulas of the statement at one point."""

    def __init__(self, naming: Naming, values: Sequence[Term]) -> None:
        self.naming, self.values, self.spelling = naming, values, Spelling((), 0)
        naming.point = self.spelling.point = values

    def arguments(self, assumptions: Sequence[Assumption]) -> list[str]:
        """The coordinates, and then a proof of each hypothesis."""
        arguments = [self.spelling.term(value).at(Level.ATOM) for value in self.values]
        for assumption in assumptions:
            if not assumption.alternatives or assumption.axis is None:
                arguments += map(self.shown, assumption.formulas)
                continue
            members = [formula.right for formula in assumption.formulas]
            place = members.index(self.values[assumption.axis])
            proof = "(Or.inl rfl)" if place < len(members) - 1 else "rfl"
            arguments.append("(Or.inr " * place + proof + ")" * place)
        return arguments

    def shown(self, formula: Formula) -> str:
        tactics = self.naming.tactics
        # Its irrational roots are enclosed out here, for later formulas too.
        for side in (formula.left, formula.right):
            self.naming.term(side)
        name = tactics.fresh("f")
        tactics.add(f"have {name} : {self.spelling.formula(formula)} := by")
        with tactics.block(bullet=False):
            target = self.naming.aim(formula)
            tactics.add(f"exact {bare(tactics.clear(target.sign, target.value))}")
        return name


def _has_root(parts: Sequence[Term]) -> bool:
    return any(part.op is Op.SQRT for part in parts)


def _is_opaque(term: Term) -> bool:
    return term.op in FUNCTIONS or (term.op is Op.INVERT and term.operands[0].op is not Op.INTEGER)
