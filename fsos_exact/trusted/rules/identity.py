"""Identity: target - bound is a sum of terms that are each nonnegative where the hypotheses hold.

The terms are squares times inequalities, multiples of equations, functions checked by their values,
and a remainder. If one of them is positive there, so is the sum.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..algebra.group import Character, Group
from ..algebra.series import Series
from ..errors import require
from ..goal import Goal, Sign
from ..step import Step, Terms, real_series
from .blocks import Block, Squares, block_gram, block_series, by_rows, limit_quotients
from .boolean import require_dominated_on_signs
from .dominance import Dominated, require_dominated, require_quotients
from .products import Products
from .values import ByValues, Local, Pointwise


@dataclass(frozen=True)
class Multiplier:
    """A real function of any sign, times the equation number `constraint`."""

    constraint: int
    terms: Terms


@dataclass(frozen=True)
class Positive:
    """A positive number times strict hypotheses, and the squares of ones that are not 0."""

    weight: Cyclotomic
    times: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Identity(Step):
    """target - bound = positive + blocks + multipliers + summands + remainder.

    The remainder is 0 unless a rule for it is given. A strict goal needs `positive`, or else a
    pointwise remainder that is positive.
    """

    rule = "identity"
    blocks: tuple[Block, ...] = ()
    multipliers: tuple[Multiplier, ...] = ()
    summands: tuple[ByValues | Local | Products, ...] = ()
    positive: Positive | None = None
    remainder: Dominated | Pointwise | None = None

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        group, strict = goal.group, goal.strict and self.positive is None
        limit_quotients(
            group, (block.support for block in self.blocks if not by_rows(block, group))
        )
        if isinstance(self.remainder, Pointwise):
            self.remainder.require_holds(goal, self.rest(goal)[0], strict)
            return ()
        require(not strict, "a strict goal needs a positive term")
        if isinstance(self.remainder, Dominated):
            bare = (c for block in self.blocks if not block.times for c in block.support)
            units = group.is_finite or all(group.contains(c) and group.is_unit(c) for c in bare)
            require(units, "a real variable, or an unreduced character, cannot be dominated")
            # Plain blocks are by far the largest, and the rule subtracts them itself, as integers.
            grams = [(b.support, block_gram(group, b)) for b in self.blocks if _is_plain(b, group)]
            others = tuple(block for block in self.blocks if not _is_plain(block, group))
            uses = [summand for summand in self.summands if isinstance(summand, ByValues)]
            support = {character for part in (*self.blocks, *uses) for character in part.support}
            if group.is_boolean and all(gram.conductor == 1 for _, gram in grams):
                uses = [summand for summand in uses if summand.is_on_signs]
                kept = tuple(
                    s for s in self.summands if not (isinstance(s, ByValues) and s.is_on_signs)
                )
                series, quotients = replace(self, blocks=others, summands=kept).rest(goal)
                if all(value.conductor == 1 for value in series.terms.values()):
                    require_dominated_on_signs(series, grams, uses, quotients, support)
                    return ()
            series, quotients = replace(self, blocks=others).rest(goal)
            require_quotients(group, require_dominated(series, grams) - quotients, support)
            return ()
        remainder = self.rest(goal)[0]
        which = "constant term" if remainder.is_constant() else "coefficients"
        require(not remainder.terms, f"the Fourier identity fails in its {which}")
        return ()

    def rest(self, goal: Goal) -> tuple[Series, set[Character]]:
        """The remainder, and the characters of the blocks that no hypothesis multiplies."""
        group, terms = goal.group, dict(goal.gap.terms)
        limits.spend(len(terms) // 4)
        quotients: set[Character] = set()

        def subtract(series: Series) -> None:
            for character, value in series.terms.items():
                terms[character] = terms[character] - value if character in terms else -value

        if (positive := self.positive) is not None:
            weight = positive.weight
            require(weight.is_real() and weight.sign() > 0, "the positive term's weight is not")
            subtract(prod(map(goal.positive, positive.times), start=Series.constant(group, weight)))
        for block in self.blocks:
            series = block_series(group, block)
            quotients.update(() if block.times else series.terms)
            for index in block.times:
                series *= goal.hypothesis(index, Sign.NONNEGATIVE, Sign.POSITIVE).series
            subtract(series)
        for multiplier in self.multipliers:
            equation = goal.hypothesis(multiplier.constraint, Sign.ZERO)
            subtract(real_series(group, multiplier.terms, "a multiplier") * equation.series)
        for summand in self.summands:
            subtract(summand.series(goal))
        return Series(group, {c: value for c, value in terms.items() if value}), quotients


def _is_plain(block: Block, group: Group) -> bool:
    """Whether no hypothesis multiplies the block, and all its numbers lie in Q(i)."""
    if isinstance(block, Squares):
        conductors = {block.rows.conductor, *(weight.conductor for weight in block.weights)}
    else:
        conductors = {block.gram.conductor, 1 if block.basis is None else block.basis.conductor}
    return not block.times and conductors <= {1, 4} and not by_rows(block, group)
