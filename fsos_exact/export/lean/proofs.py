"""From a theorem's hypotheses to the facts of its goal, and from an outline to tactics."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import add

from flint import fmpq_mpoly

from ...trusted import rules
from ...trusted.algebra.group import LINE
from ...trusted.algebra.series import Series
from ...trusted.goal import Sign
from ...trusted.language.domains import Kind
from .. import outline
from ..coverage import Uncovered
from ..names import Names
from ..outline import Fact, Outline
from ..terms import Formula, Op
from ..theorem import Assumed, Assumption, Defined, Theorem, is_contradiction
from .identities import Known, Summand, written
from .integers import in_bits
from .naming import Named, Naming
from .reflection import Reflection
from .steps import AtPoint, Cases, Interval, OnBox, Rounded, Steps, Weight, rational
from .tactics import ONE, bare, scaled
from .values import Level, Value

# A product with more pairs of terms than this is written out once, and not in each case.
LONGEST_PRODUCT = 20_000


@dataclass(frozen=True)
class Plan:
    """The premises' facts, and outlines for the names' side goals and for the conclusions.

    The outlines bring in as many as `names` further variables.
    """

    facts: list[Fact]
    sides: list[Outline]
    conclusions: list[Outline]
    names: int


def by_values(theorem: Theorem) -> Theorem:
    """The theorem about finite variables, with a proof that tries each point."""
    tree, goal, step = theorem.tree, theorem.goals[0], rules.Enumeration()
    assert tree is not None
    sides = (step,) * len(theorem.opening.sides)
    if is_contradiction(theorem.opening.goal, tree):
        tree = replace(tree, step=rules.Contradiction().then(step), sides=sides)
    elif goal is theorem.opening.goal:
        tree = replace(tree, bound=goal.bound, strict=goal.strict, step=step, sides=sides)
    else:
        tree = replace(tree, step=step, sides=sides)
    return replace(theorem, tree=tree)


def planned(theorem: Theorem, names: Names) -> Plan:
    tree, opening = theorem.tree, theorem.opening
    assert tree is not None
    if isinstance(tree.step, rules.Enumeration):
        theorem = by_values(theorem)
    intervals: dict[int, Interval] = {}
    ends: list[Fact] = []
    for axis in theorem.axes(Kind.INTERVAL) if tree.relaxation.circles else ():
        x, domain = (
            Series.of(opening.goal.group, [(((axis, 1),), 1)]),
            theorem.variables[axis].domain,
        )
        low, high = (Fact(names.fresh("f"), s, Sign.NONNEGATIVE) for s in (x, -x))
        intervals[axis] = Interval(domain, (low, high))
    hypotheses = [Fact(names.fresh("f"), h.series, h.sign) for h in opening.goal.hypotheses]
    pending = iter(hypotheses)
    for axis, variable in enumerate(theorem.variables):
        count = sum(end is not None for end in variable.domain.bounds)
        ends += intervals[axis].ends if axis in intervals else [next(pending) for _ in range(count)]
    steps = Steps(lambda: names.fresh("f"), intervals)
    sides, conclusions = outline.outlines(theorem, steps, hypotheses)
    return Plan([*ends, *pending], sides, conclusions, steps.names)


class Proof:
    """Writes one theorem whose assumptions have been introduced under the names `hypotheses`."""

    def __init__(
        self, theorem: Theorem, plan: Plan, naming: Naming, hypotheses: Sequence[Sequence[str]]
    ) -> None:
        self.theorem, self.plan, self.naming, self.tactics = theorem, plan, naming, naming.tactics
        self.known: dict[str, Known] = {}
        # The variable of each axis, the names by their first facts, and why the statement's exist.
        self.indices = list(range(len(theorem.variables)))
        self.named: dict[str, Named] = {}
        self.exists: dict[int, Known] = {}
        self.domains: dict[int, tuple[Assumption, str]] = {}
        # Roots of rationals come first, since any number of the certificate may hold them.
        for part in theorem.parts():
            if part.op is Op.SQRT and part not in naming.uses:
                naming.term(part)
        proofs: list[str] = []
        for assumption, names in zip(theorem.assumptions, hypotheses):
            if assumption.axis is not None:
                self._domain(assumption.axis, assumption, names)
            proofs += [] if assumption.alternatives else names
        pending = iter(proofs)
        for premise in theorem.premises:
            if isinstance(premise, Assumed):
                fact = naming.assume(premise.formula, next(pending))
                self.known[plan.facts[premise.first].name] = fact
            else:
                self._define(premise)

    def _domain(self, axis: int, assumption: Assumption, names: Sequence[str]) -> None:
        """The equation of a variable that has one value, or two."""
        tactics, formulas = self.tactics, assumption.formulas
        domain, x = self.theorem.variables[axis].domain, self.naming.variable(axis)
        if assumption.alternatives:
            self.domains[axis] = assumption, names[0]
            if domain.order <= 2 and all(member.conductor == 1 for member in domain.members):
                gaps = [x - self.naming.term(formula.right) for formula in formulas]
                if domain.order == 1:
                    tactics.solve(axis, tactics.given(Sign.ZERO, gaps[0], f"(gap_zero {names[0]})"))
                    return
                fact = tactics.given(Sign.ZERO, gaps[0] * gaps[1], f"(two_values {names[0]})")
                tactics.lower(axis, fact)
        elif domain.kind is Kind.INTERVAL and domain.low == domain.high:
            gap = x - self.naming.term(formulas[0].left)
            tactics.solve(axis, tactics.given(Sign.ZERO, gap, f"(squeezed {' '.join(names)})"))

    def _define(self, premise: Defined) -> None:
        name, naming = premise.name, self.naming
        if premise.side is None:
            named = naming.define(Op.ABS, naming.term(name.operand.operands[0]))
        else:
            operand, side = naming.term(name.operand), self.plan.sides[premise.side]
            value = operand if name.root else operand**2
            exists = self._shown(Known("", Sign.above(not name.root), value), side)
            self.exists[premise.first] = exists
            named = naming.define(Op.SQRT if name.root else Op.INVERT, operand, exists.proof)
        naming.named.append(named)
        self._note(name.axis, named, self.plan.facts[premise.first :])

    def _note(self, axis: int, named: Named, facts: Sequence[Fact]) -> None:
        self.indices[axis:] = [named.index]
        self.named[facts[0].name] = named
        self.known |= {fact.name: known for fact, known in zip(facts, named.facts)}

    def defined(self, formula: Formula, premise: Defined) -> None:
        target = self.naming.aim(formula)
        if premise.first in self.exists:
            summands = [Summand(ONE, (self.exists[premise.first],))]
        else:
            named = self.named[self.plan.facts[premise.first].name]
            square = Summand(ONE, (), self.naming.ring.gen(named.index))
            summands = [square, Summand(-ONE, named.facts[:1], self.naming.ring.constant(1))]
        self._exact(self.tactics.identity(target.sign, target.value, summands))

    def conclusion(self, formula: Formula, proof: Outline) -> None:
        target = self.naming.aim(formula)
        if isinstance(self.tactics.method, Reflection):
            self.tactics.add(f"show {self.tactics.method.stated(target.sign, target.value)}")
        self._prove(target, proof)

    def _exact(self, proof: str) -> None:
        self.tactics.add(f"exact {bare(proof)}")

    def _shown(self, target: Known, proof: Outline) -> Known:
        tactics = self.tactics
        if type(proof) is outline.Sum:
            return tactics.have(target.sign, target.value, self._sum(target, proof), target.ratio)
        known = tactics.have(target.sign, target.value, "by", target.ratio)
        with tactics.block(bullet=False):
            self._prove(target, proof)
        return known

    def _prove(self, target: Known, proof: Outline) -> None:
        while isinstance(proof, outline.Have | outline.Obtain):
            if isinstance(proof, outline.Have):
                self.known[proof.fact.name] = self._shown(self._lemma(target, proof), proof.proof)
            else:
                self._obtain(proof)
            proof = proof.rest
        match proof:
            case AtPoint():
                self._at_point(target, proof.facts)
            case Rounded():
                self._rounded(target, proof)
            case outline.Sum():
                self._exact(self._sum(target, proof))
            case Cases():
                self._cases(target, proof)
            case outline.Split(cases):
                self._split(target, cases)
            case outline.Cancel(factor, product):
                q = self.known[factor.name]
                summand = scaled(ONE * target.ratio * q.ratio, [self.known[product.name]])
                self._exact(self.tactics.identity(target.sign, target.value, [summand], q))
            case outline.Absurd(fact):
                self._at_point(None, [fact])

    def _lemma(self, target: Known, proof: outline.Have) -> Known:
        """A target times a denominator is shorter if it is not multiplied out."""
        if isinstance(proof.rest, outline.Cancel):
            q = self.known[proof.rest.factor.name]
            if len(q.value.polynomial) * len(target.value.polynomial) <= LONGEST_PRODUCT:
                return Known("", proof.fact.sign, q.value * target.value, q.ratio * target.ratio)
        return Known("", proof.fact.sign, *self.tactics.multiple(self._series(proof.fact)))

    def _rounded(self, target: Known, proof: Rounded) -> None:
        tactics = self.tactics
        bits = {
            axis: (self.theorem.variables[axis].domain.kind, hypothesis)
            for axis, (_, hypothesis) in self.domains.items()
        }
        value, whole = in_bits(self.naming, self._polynomial(proof.whole), bits)
        above, summand = value + self.naming.constant(1), [self.known[proof.fact.name]]
        positive = tactics.identity(Sign.POSITIVE, above, [scaled(1 / proof.step, summand)])
        fact = tactics.have(Sign.POSITIVE, above, positive)
        fact = tactics.given(Sign.NONNEGATIVE, value, f"(rounded (R := R) {whole} {fact.proof})")
        summands = [Summand(proof.step * target.ratio, (fact,))]
        self._exact(tactics.identity(target.sign, target.value, summands))

    def _sum(self, target: Known, proof: outline.Sum) -> str:
        summands, ratio = [], ONE * target.ratio
        for part in proof.parts:
            for weight in (fact for fact in part.factors if isinstance(fact, Weight)):
                value, scale = self.tactics.multiple(self._series(weight))
                positive = self.tactics.clear(Sign.POSITIVE, value)
                self.known[weight.name] = self.tactics.have(Sign.POSITIVE, value, positive, scale)
            factors = [self.known[fact.name] for fact in part.factors]
            base = None if part.base is None else self._polynomial(part.base)
            summands.append(scaled(part.weight * ratio, factors, base))
        for multiplier, fact in proof.multiples:
            summands.append(scaled(ratio, [self.known[fact.name]], self._polynomial(multiplier)))
        return self.tactics.identity(target.sign, target.value, summands)

    def _obtain(self, proof: outline.Obtain) -> None:
        operand = written(self.naming, self._polynomial(proof.operand))
        value, summand = operand if proof.root else operand**2, self.known[proof.exists.name]
        exists = self.tactics.identity(proof.exists.sign, value, [scaled(ONE, [summand])])
        named = self.naming.define(Op.SQRT if proof.root else Op.INVERT, operand, exists)
        self._note(proof.axis, named, proof.stated)

    def _split(self, target: Known, cases: Sequence[tuple[Fact, Outline]]) -> None:
        g, ratio = self.tactics.multiple(self._series(cases[0][0]))
        lemma = "two_cases" if len(cases) == 2 else "three_cases"
        self.tactics.add(f"refine {lemma} (R := R) {g.at(Level.ATOM)}{' ?_' * len(cases)}")
        for (fact, proof), value in zip(cases, (g, -g, g)):
            with self.tactics.block():
                self.known[fact.name] = replace(self._introduced(fact, value), ratio=ratio)
                self._prove(target, proof)

    def _introduced(self, fact: Fact, value: Value) -> Known:
        self.tactics.add(f"intro ({fact.name} : {self.tactics.method.stated(fact.sign, value)})")
        return Known(fact.name, fact.sign, value)

    def _cases(self, target: Known, proof: Cases) -> None:
        tactics, axis, cases = self.tactics, proof.axis, proof.cases
        if len(proof.character) == 1:
            assumption, hypothesis = self.domains[axis]
            # The statement has -1 before 1, and the certificate after it.
            cases = cases[::-1] if self.theorem.variables[axis].domain.kind is Kind.SIGNS else cases
            tactics.add(f"rcases id {hypothesis} with {' | '.join(f.name for f, _ in cases)}")
            for (fact, case), formula in zip(cases, assumption.formulas):
                with tactics.block():
                    tactics.solve(axis, self.naming.assume(formula, fact.name))
                    self._prove(target, case)
            return
        group, others = cases[0][0].series.group, tuple(p for p in proof.character if p[0] != axis)
        u, h = (
            written(self.naming, self._polynomial(Series.of(group, [(character, 1)])))
            for character in (((axis, 1),), others)
        )
        zero = tactics.identity(Sign.ZERO, (u - h) * (u + h))
        tactics.add(f"refine two_signs {u.at(Level.ATOM)} {h.at(Level.ATOM)} {zero} ?_ ?_")
        for (fact, case), value in zip(cases, (u - h, u + h)):
            with tactics.block():
                tactics.solve(axis, self._introduced(fact, value))
                self._prove(target, case)

    def _at_point(self, target: Known | None, facts: Sequence[Fact]) -> None:
        for fact in facts:
            if fact.name in self.named and target is not None:
                self.naming.settle(self.named[fact.name])
            elif proof := self.tactics.absurd(self.known[fact.name]):
                self._exact(proof)
                return
        if target is None:
            raise Uncovered("a contradiction among irrational numbers")
        self._exact(self.tactics.clear(target.sign, target.value))

    def _series(self, fact: Fact) -> fmpq_mpoly:
        return self._polynomial(fact.polynomial if isinstance(fact, OnBox) else fact.series)

    def _polynomial(self, series: Series) -> fmpq_mpoly:
        """A series in the statement's variables. A factor Z_2 is a linear function of its own."""
        ring, terms, images = self.naming.ring, {}, {}
        for character, value in series.terms.items():
            exponents = [0] * ring.nvars()
            for axis, exponent in character:
                exponents[self.indices[axis]] = exponent
                if series.group.orders[axis] != LINE and axis not in images:
                    images[axis] = self._sign(axis)
            for roots, coefficient in self.naming.surds.number(value).terms():
                terms[tuple(map(add, exponents, roots))] = coefficient
        polynomial = ring.from_dict(terms)
        if all(image == ring.gen(axis) for axis, image in images.items()):
            return polynomial
        return polynomial.compose(*(images.get(i, x) for i, x in enumerate(ring.gens())))

    def _sign(self, axis: int) -> fmpq_mpoly:
        domain, x = self.theorem.variables[axis].domain, self.naming.ring.gen(axis)
        if domain.order != 2:
            raise Uncovered("a step in characters of a set with more than two members")
        if domain.kind is Kind.SIGNS:
            return x
        first, second = map(rational, domain.members) if domain.members else (0 * ONE, ONE)
        return (first + second - 2 * x) / (second - first)
