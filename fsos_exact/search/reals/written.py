"""A claim that is written as a sum of squares, times factors that its hypotheses make nonnegative.

Multiplying it out hides that, and a large one would never be found again. So the proof is read off
the expression.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import product
from math import prod

from flint import fmpq

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Sign
from ...trusted.language import expression as syntax
from ...trusted.language.expression import Expression, Operator, Power, Product, Sum, Unary
from ...trusted.rules import Identity, Positive, Squares
from ...trusted.statement import Function
from ..task import Task
from .proofs import Unproved

# A nonnegative factor, as weights of hypotheses and of the constant 1, which has no number.
Combination = list[tuple[fmpq, tuple[int, ...]]]

# Each factor of a product may double the number of its terms.
MOST_FACTORS = 8


def offer_as_written(task: Task) -> None:
    problem, claim = task.problem, task.statement.claim if task.statement else None
    if not isinstance(problem, Function) or claim is None:
        return
    reader = _Reader(
        task.goal, {variable.name: at for at, variable in enumerate(problem.variables)}
    )
    gap = syntax.difference(problem.expression, claim.right)
    with suppress(Unproved):
        constant, blocks = fmpq(), list[Squares]()
        for weight, factors in reader.summands(gap, fmpq(claim.relation.sign)):
            task.clock.tick()
            constant += 0 if factors else weight
            blocks += reader.blocks(weight, factors) if factors and weight else ()
        if constant > 0 or (constant == 0 and not task.goal.strict):
            positive = Positive(Cyclotomic.of(constant)) if constant else None
            task.offer(Identity(tuple(blocks), positive=positive))


class _Reader:
    def __init__(self, goal: Goal, axes: dict[str, int]) -> None:
        self.goal, self.axes = goal, axes

    def summands(
        self, node: Expression, weight: fmpq
    ) -> Iterator[tuple[fmpq, list[tuple[Expression, int]]]]:
        """Each term of a nested sum, as a number and the powers that it multiplies."""
        factors = []
        for base, exponent in _powers(node, 1):
            if isinstance(base, syntax.Number) and base.value and base.value.conductor == 1:
                weight *= base.value.rational() ** exponent
            elif isinstance(base, syntax.Number) and not base.value:
                return
            else:
                factors.append((base, exponent))
        if len(factors) == 1 and factors[0][1] == 1 and isinstance(factors[0][0], Sum):
            for term in factors[0][0].terms:
                yield from self.summands(term, weight)
        else:
            yield weight, factors

    def blocks(self, weight: fmpq, factors: list[tuple[Expression, int]]) -> Iterator[Squares]:
        odd = [self._signed(self._series(base)) for base, exponent in factors if exponent % 2]
        weight *= prod(sign for sign, _ in odd)
        if weight < 0 or len(odd) > MOST_FACTORS or min(e for _, e in factors) < 0:
            raise Unproved
        base = self._series(Product(tuple(Power(b, e // 2) for b, e in factors if e > 1)))
        row = Matrix.from_rows([list(base.terms.values())])
        for choice in product(*(combination for _, combination in odd)) if base.terms else ():
            scale = Cyclotomic.of(prod((own for own, _ in choice), start=weight))
            times = tuple(sorted(number for _, numbers in choice for number in numbers))
            yield Squares(tuple(base.terms), (scale,), row, times=times)

    @cached_property
    def _inequalities(self) -> dict[frozenset[Character], list[int]]:
        """The hypotheses, by their monomials other than 1."""
        found: dict[frozenset[Character], list[int]] = {}
        for at, hypothesis in enumerate(self.goal.hypotheses):
            if hypothesis.sign in (Sign.NONNEGATIVE, Sign.POSITIVE):
                found.setdefault(frozenset(hypothesis.series.terms) - {TRIVIAL}, []).append(at)
        return found

    def _signed(self, factor: Series) -> tuple[int, Combination]:
        """A sign, by which the factor is a multiple of one hypothesis plus a constant."""
        monomials = frozenset(factor.terms) - {TRIVIAL}
        for at in self._inequalities.get(monomials, ()) if monomials else ():
            series = self.goal.hypotheses[at].series
            scale = factor[min(monomials)] / series[min(monomials)]
            rest, sign = factor - series * scale, scale.sign()
            rational = scale.conductor == 1 and rest.conductor == 1
            if rational and rest.is_constant() and rest[TRIVIAL].sign() != -sign:
                parts = [(scale.rational() * sign, (at,)), (rest[TRIVIAL].rational() * sign, ())]
                return sign, [part for part in parts if part[0]]
        raise Unproved

    def _series(self, node: Expression) -> Series:
        """Only polynomials with rational coefficients."""
        group = self.goal.group
        if isinstance(node, Sum):
            return Series.sum(group, map(self._series, node.terms))
        if isinstance(node, syntax.Name):
            return Series.of(group, [(((self.axes[node.name], 1),), 1)])
        result = Series.constant(group, 1)
        for base, exponent in _powers(node, 1):
            if isinstance(base, syntax.Number) and base.value.conductor == 1:
                result *= base.value**exponent
            elif isinstance(base, Sum | syntax.Name) and exponent >= 0:
                result = prod([self._series(base)] * exponent, start=result)
            else:
                raise Unproved
        return result


def _powers(node: Expression, exponent: int) -> Iterator[tuple[Expression, int]]:
    """The factors of a power of a nested product."""
    if isinstance(node, Product):
        for factor in node.factors:
            yield from _powers(factor, exponent)
    elif isinstance(node, Power):
        yield from _powers(node.base, exponent * node.exponent)
    elif isinstance(node, Unary) and node.operator is Operator.NEGATE:
        yield syntax.Number(Cyclotomic.of(-1)), exponent
        yield from _powers(node.operand, exponent)
    elif exponent:
        yield node, exponent
