"""Claims and bounds about an expression, by the theorem `sound` of theories/Expressions.v.

The statement's assumptions become premises, and those become the facts of the certificate's goal.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from ...trusted import rules
from ...trusted.algebra.group import CIRCLE, LINE, Group
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal
from ...trusted.language.domains import Kind
from ...trusted.rules.integrality import common_step
from ...trusted.step import Step
from .. import terms
from ..coverage import Uncovered
from ..terms import Formula, Op
from ..theorem import Assumed, Defined, Theorem, is_contradiction
from ..translation import variable_term
from .angles import Enclosures
from .data import listed
from .enumeration import AtPoint, at_point, enumerated
from .library import Library
from .statements import Proofs, Wording, conjoined
from .steps import NEGATION, Scope, Steps, added, known, wrapped
from .syntax import Trees

# The goal's hypothesis j is the fact FIRST + j.
FIRST = 2
ZERO = terms.integer(0)


def spare_domain(order: int) -> str:
    kind = "Line" if order == LINE else "Circle" if order == CIRCLE else f"(Cyclic {order})"
    return f"Spare {kind}"


class Reflection(Steps):
    """Proves the theorem's conclusions, and that it is defined."""

    def __init__(
        self, theorem: Theorem, wording: Wording, library: Library, angles: Enclosures
    ) -> None:
        goal = theorem.opening.goal
        self.circles = theorem.tree is not None and theorem.tree.relaxation.circles
        count = sum(
            p.count if isinstance(p, Assumed) else 1 + p.name.root for p in theorem.premises
        )
        super().__init__(library, len(goal.group.orders), FIRST + count)
        self.theorem, self.wording, self.angles = theorem, wording, angles
        self.trees = Trees(self.data, theorem.axes(Kind.BITS))
        # Premises with their proofs. The early ones hold for reasons outside the goal.
        self.early: list[tuple[str, str]] = []
        self.premises: list[tuple[str, str]] = []
        self.asserted: list[str] = []
        self._chords: dict[Formula, int] = {}
        self.prelude: list[str] = []
        self.scope = self._opened(count)
        for premise in theorem.premises:
            if isinstance(premise, Assumed):
                self._assumed(premise)
            else:
                self._defined(premise)
        self.refutations = self._refutations()

    def _finest(self, axis: int) -> int:
        """The checker's generator of an angle t is exp(i t / this), and so for a residue."""
        tree, is_angle = self.theorem.tree, self.theorem.variables[axis].domain.is_angle
        cover = tree.relaxation.cover if tree and is_angle else 1
        return self.theorem.translation.expander.covers[axis] * cover

    def _opened(self, count: int) -> Scope:
        """Fill the prelude, which moves from the statement's variables to the goal's."""
        theorem, group = self.theorem, self.theorem.opening.goal.group
        scope = Scope(tuple(range(1, len(group.orders) + 1)), tuple(range(FIRST, FIRST + count)))
        ends = {a.axis: a for a in theorem.assumptions if a.axis is not None}
        facts = {
            p.formula: FIRST + p.first for p in reversed(theorem.premises) if isinstance(p, Assumed)
        }
        for axis, variable in enumerate(theorem.variables):
            domain, index = variable.domain, axis + 1
            if domain.kind is Kind.SET:
                index = self._member(axis)
            elif domain.kind is Kind.INTERVAL and (self.circles or domain.low == domain.high):
                pair = [facts[formula] for formula in ends[axis].formulas]
                wrappers, circle = self.on_circle(index, domain.low, domain.high, *map(known, pair))
                self.prelude += wrappers
                if self.circles:
                    index = circle
                    scope = replace(scope, facts=tuple(f for f in scope.facts if f not in pair))
            elif (step := self._finest(axis) // theorem.opening.scales[axis]) > 1:
                self.library.need("Coarse")
                index = self.variable(group.orders[axis])
                self.prelude.append(f"coarsen {axis + 1} {index} {step}")
            scope = scope.moved(axis, index)
        return scope

    def _member(self, axis: int) -> int:
        """Put for a member of a finite set its series in a new root of unity."""
        domain, fact = self.theorem.variables[axis].domain, self.facts(2)
        if any(part.op is Op.SAME for part in self.theorem.parts()):
            raise Uncovered("eq in a claim about a finite set")
        self.library.need("Sets")
        self.library.need_roots([domain.order])
        x, (assumption,) = (
            terms.variable(axis),
            (a for a in self.theorem.assumptions if a.axis == axis),
        )
        factors = [terms.total([x, terms.negated(f.right)]) for f in assumption.formulas]
        name = self.wording.domains[axis]
        tactic = f"repeat destruct {name} as [{name} | {name}]; rewrite {name}; ring"
        self.early.append(self._given(fact, Formula(terms.product(factors), "=", ZERO), tactic))
        root, group = self.variable(domain.order), Group((domain.order, LINE))
        gap = Series.of(group, [(((1, 1),), 1)]) - domain.series(group, 0)
        series = self.data.series(gap, [root, axis + 1])
        self.prelude.append(f"with_member {root} {fact + 1} {series} {known(fact)}")
        self.prelude.append(f"substitute {axis + 1} {known(fact + 1)}")
        return root

    def _given(self, fact: int, formula: Formula, tactic: str) -> tuple[str, str]:
        """A premise that a tactic proves."""
        name = self.wording.names.fresh("F")
        self.asserted.append(
            f"assert ({name} : {self.wording.text.formula(formula)}) by ({tactic})."
        )
        return f"Given {fact} {self.trees.formula(formula)}", name

    def _assumed(self, premise: Assumed) -> None:
        formula, fact = premise.formula, FIRST + premise.first
        proof, left, right = self.wording.proof_of(formula), formula.left, formula.right
        if left.op is Op.ANGLE:
            self.library.need("Arcs")
            scales = self.theorem.opening.scales
            axes = [(int(m.operands[0].number), fmpq(m.number)) for m in left.operands]
            step = common_step(multiple * scales[axis] for axis, multiple in axes)
            zero = terms.angle([(left, 1 / step), (right, -1 / step)])
            for j, (op, value, lemma) in enumerate([(Op.COS, 1, "cos"), (Op.SIN, 0, "sin")]):
                stated = Formula(terms.applied(op, zero), "=", terms.integer(value))
                self.premises.append(
                    self._given(fact + j, stated, f"apply Checker.{lemma}_zero; lra")
                )
        elif premise.split and formula.relation == "=":
            for j, op in enumerate((Op.RE, Op.IM)):
                stated = Formula(terms.applied(op, left), "=", terms.applied(op, right))
                self.premises.append(self._given(fact + j, stated, f"f_equal; exact {proof}"))
        elif premise.split:
            norm = terms.applied(Op.SQUARED_MODULUS, terms.total([left, terms.negated(right)]))
            tactic = (
                f"exact (Checker.mod2_positive _ (fun e => {proof} (Checker.minus_zero _ _ e)))"
            )
            self.premises.append(self._given(fact, Formula(ZERO, "<", norm), tactic))
        else:
            self.premises.append((f"Given {fact} {self.trees.formula(formula)}", proof))

    def _defined(self, premise: Defined) -> None:
        name, fact = premise.name, FIRST + premise.first
        if self.theorem.translation.is_ambiguous(name):
            raise Uncovered("a constant root that is written both as a number and as a function")
        if premise.side is None:
            lemma = "Checker.mod2_nonneg" if name.operand.op is Op.SQUARED_MODULUS else "pow2_ge_0"
            sign = self.facts()
            self.premises.append(
                self._given(sign, Formula(ZERO, "<=", name.operand), f"apply {lemma}")
            )
            exists = f"(absurd {added([known(NEGATION), known(sign)])})"
        else:
            exists = self._side(premise.side)
        kind = "IsRoot" if name.root else "IsInverse"
        tree = self.trees.term(name.operand)
        self.premises.append((f"{kind} {fact} {name.axis + 1} {tree} {exists}", "eq_refl"))

    def _side(self, number: int) -> str:
        tree = self.theorem.tree
        assert tree is not None
        step = tree.step if isinstance(tree.step, rules.Enumeration) else tree.sides[number]
        return self._proof(step, self.theorem.opening.sides[number].goal)

    def _proof(self, step: Step, goal: Goal, *first: str) -> str:
        step = enumerated(goal) if isinstance(step, rules.Enumeration) else step
        scope = replace(self.scope, facts=self.scope.facts[: len(goal.hypotheses)])
        return wrapped([*self.prelude, *first], self.refutation(step, goal, scope))

    def _refutations(self) -> list[str]:
        theorem, tree = self.theorem, self.theorem.tree
        assert tree is not None
        goal = replace(theorem.opening.goal, bound=tree.bound, strict=tree.strict)
        if is_contradiction(theorem.opening.goal, tree):
            negation = self.weight(-goal.gap[()]) if goal.gap.is_constant() else added([])
        else:
            negation = added(
                [known(NEGATION), self.weight((theorem.goals[0].target - goal.gap)[()])]
            )
        later = (j for j, side in enumerate(theorem.opening.sides) if side.node is None)
        main = self._proof(tree.step, goal, f"have {NEGATION} {negation}")
        return [main, *map(self._side, later)]

    def special(self, step: Step, goal: Goal, scope: Scope) -> str:
        if isinstance(step, rules.Arc):
            return self._children(step, goal, [scope.assuming(*self._arc(step, goal))])[0]
        if isinstance(step, AtPoint):
            return at_point(self, goal, scope)
        return super().special(step, goal, scope)

    def _arc(self, step: rules.Arc, goal: Goal) -> Sequence[int]:
        """The facts that an arc gives. They are premises, proved from the angles' ranges."""
        span, (child,) = goal.arcs[step.arc], step.subgoals(goal)
        new = child.hypotheses[len(goal.hypotheses) :]
        self.library.need("Arcs")
        start, end = (terms.bearing(b.pi, b.slope) for b in (step.start, step.end))
        t = terms.angle(
            [(terms.variable(span.axis), fmpq(1, self.theorem.opening.scales[span.axis]))]
        )
        first, second, across = (
            terms.angle([(a, 1), (b, -1)]) for a, b in ((t, start), (end, t), (start, end))
        )
        strict = new[0].sign == ">"
        chord = terms.total(terms.applied(Op.SIN, angle) for angle in (first, second, across))
        stated = [
            (Formula(ZERO, "<" if strict else "<=", chord), "strict_chord" if strict else "chord")
        ]
        if len(new) > 1:
            reaches = step.start.sign_against(span.low) == 0 and not span.low.open
            for angle in [first, second][reaches : reaches + len(new) - 1]:
                stated.append(
                    (Formula(terms.applied(Op.COS, angle), "<", terms.integer(1)), "missed")
                )
        ranges = [
            f for a in self.theorem.assumptions if self.theorem.is_angular(a) for f in a.formulas
        ]
        self.angles.note([*ranges, Formula(start, "<=", end)])
        facts = []
        for formula, lemma in stated:
            if formula not in self._chords:
                self._chords[formula] = self.facts()
                self.early.append(
                    self._given(self._chords[formula], formula, f"apply Checker.{lemma}; lra")
                )
            facts.append(self._chords[formula])
        return facts

    def _is_defined(self, premise: Defined) -> str:
        """The negation is e = 0 beside w e = 1, or e < 0 beside w^2 = e and w >= 0."""
        fact, index = FIRST + premise.first, premise.name.axis + 1
        if premise.name.root:
            square = f"(product {known(fact + 1)} {known(fact + 1)})"
            parts = [square, f"(multiple (constant minus_one) {known(fact)})", known(NEGATION)]
        else:
            parts = [known(fact), f"(multiple (opp (variable {index})) {known(NEGATION)})"]
        return f"(absurd {added(parts)})"

    def _domain(self, axis: int) -> tuple[str, str]:
        """The checker's domain of a variable, and the proof that its value is a member."""
        domain, name = self.theorem.variables[axis].domain, self.wording.text.names[axis]
        if domain.is_angle:
            return f"Angle {self._finest(axis)}", "I"
        if domain.kind is Kind.RESIDUES:
            return f"Residue {domain.order * self._finest(axis)}", f"(ex_intro _ {name} eq_refl)"
        kinds = {
            Kind.SIGNS: "Sign",
            Kind.BITS: "Bit",
            Kind.CIRCLE: "Unimodular",
            Kind.ROOTS: f"Roots {domain.order}",
        }
        if domain.kind not in kinds:
            return "Reals", "I"
        return kinds[domain.kind], self.wording.domains[axis]

    def theorems(self) -> Proofs:
        """Each theorem's name, conclusions and tactics, but for the enclosures of angles."""
        theorem, wording, define = self.theorem, self.wording, self.library.define
        pairs = [self._domain(axis) for axis in range(len(theorem.variables))]
        values = [variable_term(axis, variable) for axis, variable in enumerate(theorem.variables)]
        texts = [wording.complex(value) for value in values]
        for name in theorem.translation.names:
            pairs.append(("Reals", "I"))
            operand = wording.text.term(name.operand, 0)
            texts.append(wording.named(name.root, operand))
        pairs += [(spare_domain(order), "I") for order in self.spare]
        domains = define("domains", listed(domain for domain, _ in pairs), "list domain")
        members = "".join(f"(conj {proof} " for _, proof in pairs) + "I" + ")" * len(pairs)
        guesses = listed(f"constant {self.data.number(c)}" for c in theorem.translation.constants)
        guesses = define("guesses", guesses, "list series")
        both = [*self.early, *self.premises]
        premises = define("premises", listed(premise for premise, _ in both), "list premise")
        arguments = " ".join([listed(texts), members, *(proof for _, proof in both)])
        results: Proofs = []
        defined = [(formula, self._is_defined(premise)) for formula, premise in theorem.defined]
        for title, goals in (
            ("defined", defined),
            ("claim", list(zip(theorem.conclusions, self.refutations))),
        ):
            proofs = []
            for formula, refutation in goals:
                tree = define("conclusion", self.trees.formula(formula))
                proof = define("refutation", refutation)
                checked = self.library.check(
                    f"check {domains} {guesses} {premises} {tree} {proof} [] []"
                )
                proofs.append(f"exact (Checker.sound _ _ _ _ _ {checked} {arguments})")
            if goals:
                results.append(
                    (title, [formula for formula, _ in goals], [*self.asserted, *conjoined(proofs)])
                )
        return results
