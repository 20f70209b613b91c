"""A statement about an expression as a theorem: assumptions, a conclusion, and their link to the
goal that the certificate proves.

The goal's hypotheses are the ends of the real variables, the constraints, and the equations of
the roots and inverses that it names. `premises` says, in that same order, where each comes from.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

from flint import fmpq

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.series import Series
from ..trusted.certificate import Certificate, Status, Tree
from ..trusted.format.version1 import as_tree
from ..trusted.goal import Goal, Sign
from ..trusted.language import expression as syntax
from ..trusted.language.claim import AngleEquation, Comparison, Equality
from ..trusted.language.domains import End, Kind, Variable
from ..trusted.opening import Opening, Relaxation
from ..trusted.rules import Contradiction
from ..trusted.statement import Function
from . import terms
from .terms import Formula, Op, Term
from .translation import Name, Translation, variable_term


@dataclass(frozen=True)
class Assumption:
    """One arrow of the theorem: all its formulas, or one of them if they are `alternatives`.

    It is the domain of the variable `axis`, or else a constraint. Two formulas that must both
    hold are the ends of an interval, as in 0 <= x <= 1.
    """

    formulas: tuple[Formula, ...]
    axis: int | None = None
    alternatives: bool = False


@dataclass(frozen=True)
class Assumed:
    """A formula of an assumption, which gives the goal `count` hypotheses from `first` on.

    A real formula gives one: its larger side, or its left side, minus the other. So does a complex
    one whose sides differ by a real function. Otherwise != gives the squared modulus of the
    difference if `split`, and = its real and imaginary parts. An equation of angles gives the
    cosine, less 1, and the sine of a multiple of its sides' difference.
    """

    formula: Formula
    first: int
    count: int = 1
    split: bool = False


@dataclass(frozen=True)
class Defined:
    """A name w with its hypotheses from `first` on: w^2 - e = 0 and w >= 0, or w e - 1 = 0.

    The opening's side goal number `side` shows that it exists. A modulus needs none.
    """

    name: Name
    first: int
    side: int | None


Premise: TypeAlias = Assumed | Defined


@dataclass(frozen=True)
class Theorem:
    """For all `variables`, the `assumptions` imply all the `conclusions`.

    A refuted claim is stated all the same. `goals` has the goal of each conclusion, which is its
    larger side minus the smaller. `defined` pairs each formula that a root or a quotient needs
    with its name. `expression` is the function that a bound is about.
    """

    variables: tuple[Variable, ...]
    assumptions: tuple[Assumption, ...]
    conclusions: tuple[Formula, ...]
    defined: tuple[tuple[Formula, Defined], ...]
    expression: Term
    premises: tuple[Premise, ...]
    goals: tuple[Goal, ...]
    opening: Opening
    tree: Tree | None
    translation: Translation

    @property
    def formulas(self) -> list[Formula]:
        return [*(f for a in self.assumptions for f in a.formulas), *self.conclusions]

    def axes(self, kind: Kind) -> list[int]:
        return [axis for axis, v in enumerate(self.variables) if v.domain.kind is kind]

    def is_angular(self, assumption: Assumption) -> bool:
        """Whether it is the range of an angle, or a linear equation between angles."""
        if assumption.axis is None:
            return assumption.formulas[0].left.op is Op.ANGLE
        return self.variables[assumption.axis].domain.is_angle

    def parts(self) -> list[Term]:
        """Every term in the statement, at any depth."""
        sides = [self.expression, *(side for f in self.formulas for side in (f.left, f.right))]
        return [part for side in sides for part in side.parts()]


def theorem_of(certificate: Certificate) -> Theorem:
    """The theorem that a checked certificate about an expression proves or refutes.

    Its goals are those that the proof is about, unless the claim is refuted.
    """
    statement, problem, proof = (
        certificate.statement,
        certificate.statement.problem,
        certificate.proof,
    )
    assert isinstance(problem, Function)
    tree = (
        None if proof is None or certificate.status is Status.REFUTED else as_tree(statement, proof)
    )
    opening = statement.open(tree.relaxation if tree else Relaxation())
    sides = [problem.expression, *(claim.right for claim in statement.claims)]
    reader = _Reader(problem, sides)
    written = [terms.as_real(reader.translation.term(side)) for side in sides]
    reader.define()
    goals = [opening.goal, *(side.goal for side in opening.sides if side.node is None)]
    conclusions = [
        Formula(left, claim.relation.value, right)
        for (left, right), claim in zip(pairwise(written), statement.claims)
    ]
    if not conclusions and tree is not None:
        if is_contradiction(opening.goal, tree):
            conclusions = [Formula(terms.integer(0), ">", terms.integer(0))]
            goals = [opening.goal.proving(Series(opening.goal.group, {}), strict=True)]
        else:
            relation = ("<" if statement.sense < 0 else ">") + ("" if tree.strict else "=")
            bound = reader.translation.constant(tree.bound * statement.sense)
            conclusions = [Formula(written[0], relation, bound)]
            goals = [opening.goal.proving(opening.goal.target - tree.bound, tree.strict)]
    names = [premise for premise in reader.premises if isinstance(premise, Defined)]
    return Theorem(
        problem.variables,
        tuple(reader.assumptions),
        tuple(conclusions),
        tuple((formula, names[j]) for formula, j in reader.translation.conditions.items()),
        written[0],
        tuple(reader.premises),
        tuple(goals),
        opening,
        tree,
        reader.translation,
    )


def is_contradiction(goal: Goal, tree: Tree) -> bool:
    """Whether the proof shows that no point meets the goal's hypotheses."""
    gap = replace(goal, bound=tree.bound).gap
    false = gap.is_constant() and not Sign.above(tree.strict).admits(gap[()].sign())
    return false or isinstance(tree.step, Contradiction)


class _Reader:
    """Reads the domains and the constraints, and counts the hypotheses that they give."""

    def __init__(self, problem: Function, sides: Sequence[syntax.Expression]) -> None:
        compared = [c for c in problem.constraints if isinstance(c, Comparison)]
        expressions = [*(side for c in compared for side in (c.left, c.right)), *sides]
        self.translation = Translation(problem.variables, expressions)
        self.assumptions: list[Assumption] = []
        self.premises: list[Premise] = []
        self.hypotheses = self.names = self.sides = 0
        for axis, variable in enumerate(problem.variables):
            self._domain(axis, variable)
        for constraint in problem.constraints:
            if isinstance(constraint, AngleEquation):
                left = self.translation.angle(constraint.multiples, fmpq())
                formula = Formula(left, "=", terms.angle([(terms.PI, -constraint.phase)]))
                self._assume(formula, 2)
            else:
                formula = self._comparison(constraint)
            self.assumptions.append(Assumption((formula,)))

    def _assume(self, formula: Formula, count: int = 1, split: bool = False) -> None:
        self.premises.append(Assumed(formula, self.hypotheses, count, split))
        self.hypotheses += count

    def define(self) -> None:
        """Bring in the names that have been met since the last call."""
        for name in self.translation.names[self.names :]:
            evident = name.modulus is not None
            self.premises.append(Defined(name, self.hypotheses, None if evident else self.sides))
            self.names, self.sides = self.names + 1, self.sides + (not evident)
            self.hypotheses += 1 + name.root

    def _comparison(self, constraint: Comparison) -> Formula:
        left, right = map(self.translation.term, (constraint.left, constraint.right))
        relation, split = constraint.relation.value, False
        self.define()
        if isinstance(constraint.relation, Equality) and (left.is_complex or right.is_complex):
            difference = syntax.difference(constraint.left, constraint.right)
            split = not self.translation.series(difference).is_real()
            formula = Formula(terms.as_complex(left), relation, terms.as_complex(right))
        else:
            formula = Formula(terms.as_real(left), relation, terms.as_real(right))
        self._assume(formula, 1 + (split and relation == "="), split)
        return formula

    def _domain(self, axis: int, variable: Variable) -> None:
        domain, x, one = variable.domain, variable_term(axis, variable), terms.integer(1)
        members = {Kind.SIGNS: (-1, 1), Kind.BITS: (0, 1)}.get(domain.kind, domain.members)
        formulas = [Formula(x, "=", self.translation.constant(Cyclotomic.of(m))) for m in members]
        if domain.kind is Kind.ROOTS:
            raised = Term(Op.POWER, (x,), domain.order, True)
            formulas.append(Formula(raised, "=", terms.as_complex(one)))
        elif domain.kind is Kind.CIRCLE:
            formulas.append(Formula(terms.applied(Op.MODULUS, x), "=", one))
        for end, is_low in zip(domain.bounds, (True, False)):
            if end is not None:
                pair = (self._end(end), x) if is_low else (x, self._end(end))
                formulas.append(Formula(pair[0], "<" if end.open else "<=", pair[1]))
                if not domain.is_angle:
                    self._assume(formulas[-1])
        if formulas:
            self.assumptions.append(Assumption(tuple(formulas), axis, bool(members)))

    def _end(self, end: End) -> Term:
        value, turns = self.translation.constant(end.value), terms.angle([(terms.PI, end.pi)])
        return value if end.pi == 0 else terms.total([value, turns]) if end.value else turns
