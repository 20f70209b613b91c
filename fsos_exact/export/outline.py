"""A proof about real variables as named facts and identities, for a prover's ordinary tactics.

Each outline proves one claim: a polynomial with rational coefficients is >= 0, or > 0. Its
variables are the axes of the goal. A prover only needs to know that squares and products of
nonnegative numbers are nonnegative, and to check linear combinations of polynomials.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from flint import fmpq

from ..trusted import rules
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import LINE, Group
from ..trusted.algebra.series import Series
from ..trusted.goal import Goal, Sign
from ..trusted.rules.blocks import block_gram
from ..trusted.rules.integrality import common_step
from ..trusted.step import Step
from .coverage import Uncovered
from .theorem import Theorem, is_contradiction


@dataclass(frozen=True, eq=False)
class Fact:
    """A named hypothesis: the series has this sign."""

    name: str
    series: Series
    sign: Sign


@dataclass(frozen=True)
class Part:
    """weight * base^2 * the factors, with a positive weight.

    A factor that is only known not to be 0 stands for its square.
    """

    weight: fmpq
    base: Series | None = None
    factors: tuple[Fact, ...] = ()


@dataclass(frozen=True)
class Sum:
    """The claim is exactly the parts plus multiples of equations. If it is strict, so is the part
    `positive`: it has no base, and no factor that may be 0."""

    parts: tuple[Part, ...]
    multiples: tuple[tuple[Series, Fact], ...] = ()
    positive: Part | None = None


@dataclass(frozen=True)
class Have:
    """`proof` proves the fact, and `rest` the claim."""

    fact: Fact
    proof: Outline
    rest: Outline


@dataclass(frozen=True)
class Split:
    """The claim in each case: g >= 0 and -g > 0, or else g > 0, -g > 0 and g = 0."""

    cases: tuple[tuple[Fact, Outline], ...]


@dataclass(frozen=True)
class Cancel:
    """`product` is the claim times `factor`, or times its square if that is only nonzero."""

    factor: Fact
    product: Fact
    claim: Series


@dataclass(frozen=True)
class Absurd:
    """The fact is a constant of the wrong sign, such as 0 > 0."""

    fact: Fact


@dataclass(frozen=True)
class Obtain:
    """A new variable w on `axis`, for `rest`.

    A root has `exists`: e >= 0 and `stated`: w^2 - e = 0, w >= 0. An inverse has `exists`:
    e^2 > 0 and `stated`: w e - 1 = 0.
    """

    axis: int
    root: bool
    operand: Series
    exists: Fact
    stated: tuple[Fact, ...]
    rest: Outline


Outline: TypeAlias = Sum | Have | Split | Cancel | Absurd | Obtain

# An outline is built and printed by recursion.
DEPTH = 200


class Outliner:
    """Walks a tree. `fresh` names a fact, and `largest` limits the order of a Gram matrix.

    A subclass covers further rules by overriding `rule`.
    """

    def __init__(self, fresh: Callable[[], str], largest: int) -> None:
        self.fresh, self.largest = fresh, largest
        self._depth = 0

    def fact(self, series: Series, sign: Sign) -> Fact:
        return Fact(self.fresh(), series, sign)

    def outline(self, step: Step, goal: Goal, facts: Sequence[Fact]) -> Outline:
        """A proof of the goal's gap, where `facts` are its hypotheses."""
        if set(goal.group.orders) - {LINE}:
            raise Uncovered("a variable that is not real")
        if goal.gap.conductor > 1 or any(fact.series.conductor > 1 for fact in facts):
            raise Uncovered(f"an irrational number in a step '{step.rule}'")
        if self._depth == DEPTH:
            raise Uncovered(f"a proof more than {DEPTH} steps deep")
        self._depth += 1
        outline = self.rule(step, goal, facts)
        self._depth -= 1
        return outline

    def under(self, step: Step, goal: Goal, facts: Sequence[Fact]) -> tuple[list[Fact], Outline]:
        """The facts that a child's goal has beyond these, and its proof."""
        new = [self.fact(h.series, h.sign) for h in goal.hypotheses[len(facts) :]]
        return new, self.outline(step, goal, [*facts, *new])

    def shown(self, step: Step, goal: Goal, facts: Sequence[Fact]) -> tuple[Fact, Outline]:
        """A goal as a fact, and its proof."""
        return self.fact(goal.gap, Sign.above(goal.strict)), self.outline(step, goal, facts)

    def rule(self, step: Step, goal: Goal, facts: Sequence[Fact]) -> Outline:
        if isinstance(step, rules.Identity):
            return self.identity(step, goal, facts)
        known = (rules.Weakening, rules.Contradiction, rules.Denominator)
        if not isinstance(step, (*known, rules.Lemma, rules.Split, rules.Naming)):
            raise Uncovered(f"the step '{step.rule}'")
        children = list(zip(step.children, step.subgoals(goal)))
        if isinstance(step, rules.Split):
            cases = (self.under(child, case, facts) for child, case in children)
            return Split(tuple((new[0], proof) for new, proof in cases))
        fact, proof = self.shown(*children[0], facts)
        match step:
            case rules.Lemma():
                rest = self.outline(*children[1], [*facts, fact])
            case rules.Naming(terms, root):
                stated, rest = self.under(*children[1], facts)
                operand, axis = Series.of(goal.group, terms), len(goal.group.orders)
                rest = Obtain(axis, root, operand, fact, tuple(stated), rest)
            case rules.Denominator(hypothesis):
                rest = Cancel(facts[hypothesis], fact, goal.gap)
            case rules.Contradiction():
                rest = Absurd(fact)
            case _:
                rest = self.weakened(fact, goal.gap)
        return Have(fact, proof, rest)

    def weakened(self, fact: Fact, claim: Series) -> Sum:
        """A claim that exceeds a fact by a constant."""
        margin, whole = _rational((claim - fact.series)[()]), Part(fmpq(1), None, (fact,))
        if margin != 0:
            return Sum((whole,), (), Part(margin))
        return Sum((), (), whole) if fact.sign is Sign.POSITIVE else Sum((whole,))

    def identity(self, step: rules.Identity, goal: Goal, facts: Sequence[Fact]) -> Sum:
        parts, positive = [], None
        if step.positive is not None:
            positive = Part(
                _rational(step.positive.weight), None, tuple(facts[j] for j in step.positive.times)
            )
        for block in step.blocks:
            factors = tuple(facts[j] for j in block.times)
            for weight, base in self.squares(block, goal.group):
                constant = base.is_constant()
                weight *= base[()].rational() ** 2 if constant else 1
                parts.append(Part(weight, None if constant else base, factors))
        for summand in step.summands:
            if not isinstance(summand, rules.Products):
                raise Uncovered(f"the summand '{type(summand).__name__}' of a step 'identity'")
            for count, *powers in (term for term in summand.terms if term[0]):
                factors = tuple(facts[j] for j, e in zip(summand.factors, powers) for _ in range(e))
                parts.append(Part(fmpq(count, summand.denominator), None, factors))
        if step.remainder is not None and (remainder := step.rest(goal)[0]).terms:
            # Without units or finite variables, either rule leaves only a constant.
            if not remainder.is_constant() or remainder[()].sign() < 0:
                raise Uncovered("the remainder of a step 'identity'")
            if positive is None:
                positive = Part(_rational(remainder[()]))
            else:
                parts.append(Part(_rational(remainder[()])))
        multiples = tuple(
            (Series.of(goal.group, m.terms), facts[m.constraint]) for m in step.multipliers
        )
        if any(factor.conductor > 1 for factor, _ in multiples):
            raise Uncovered("an irrational number in a step 'identity'")
        return Sum(tuple(parts), multiples, positive)

    def squares(self, block: rules.Block, group: Group) -> Iterator[tuple[fmpq, Series]]:
        """The block as weights and bases, each base with coprime integer coefficients."""
        if isinstance(block, rules.Squares):
            rows = [
                (_rational(w), list(map(_rational, row)))
                for w, row in zip(block.weights, block.rows.to_rows())
            ]
        elif block.gram.rows > self.largest:
            raise Uncovered(f"a Gram matrix of order {block.gram.rows} in a step 'identity'")
        else:
            rows = _eliminated(
                [list(map(_rational, row)) for row in block_gram(group, block).to_rows()]
            )
        for weight, row in rows:
            if weight != 0 and (content := common_step(row)) != 0:
                yield (
                    weight * content**2,
                    Series.of(group, zip(block.support, (c / content for c in row))),
                )


def _eliminated(matrix: list[list[fmpq]]) -> list[tuple[fmpq, list[fmpq]]]:
    """A PSD matrix as a sum of weight * row^T row. A zero pivot has a zero row."""
    squares = []
    for a in reversed(range(len(matrix))):
        if (pivot := matrix[a][a]) != 0:
            squares.append((1 / pivot, row := matrix[a]))
            matrix = [
                [x - r[a] / pivot * y for x, y in zip(r, row)] if r[a] != 0 else r for r in matrix
            ]
    return squares


def _rational(value: Cyclotomic) -> fmpq:
    if value.conductor > 1:
        raise Uncovered("an irrational number in a step 'identity'")
    return value.rational()


def outlines(
    theorem: Theorem, outliner: Outliner, facts: Sequence[Fact]
) -> tuple[list[Outline], list[Outline]]:
    """Proofs of the side goals that names need, and of the theorem's `goals`.

    `facts` are the hypotheses of the theorem's goal. A side goal uses only the first of them.
    """
    tree, opening = theorem.tree, theorem.opening
    assert tree is not None
    proofs = [
        outliner.outline(step, side.goal, facts[: len(side.goal.hypotheses)])
        for step, side in zip(tree.sides, opening.sides)
    ]
    goal, wanted = replace(opening.goal, bound=tree.bound, strict=tree.strict), theorem.goals[0]
    if goal.gap == wanted.gap and goal.strict == wanted.strict:
        main = outliner.outline(tree.step, goal, facts)
    elif isinstance(tree.step, rules.Contradiction):
        main = outliner.outline(tree.step, wanted, facts)
    else:
        fact, proof = outliner.shown(tree.step, goal, facts)
        absurd = is_contradiction(opening.goal, tree)
        main = Have(fact, proof, Absurd(fact) if absurd else outliner.weakened(fact, wanted.gap))
    count = sum(side.node is not None for side in opening.sides)
    return proofs[:count], [main, *proofs[count:]]
