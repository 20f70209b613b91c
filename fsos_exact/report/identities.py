"""A leaf of a tree as an equation, with the hypotheses that it uses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from flint import fmpq

from ..trusted import rules
from ..trusted.algebra.cyclotomic import ONE
from ..trusted.algebra.group import TRIVIAL
from ..trusted.algebra.series import Series
from ..trusted.goal import Goal
from ..trusted.language.notation import number_text
from .items import Display, Equation, Item, Prose
from .naming import Naming
from .room import Room
from .spelling import bracketed, product_text
from .squares import Leaf, Square

# A hypothesis longer than this gets a letter of its own in an identity.
SHORT_FACTOR = 40


class IdentityWords:
    def __init__(self, goal: Goal, step: rules.Identity, naming: Naming, room: Room) -> None:
        self.goal, self.step, self.naming, self.room = goal, step, naming, room
        self._letters: dict[int, str] = {}

    def items(self, brief: bool) -> list[Item]:
        """With `brief`, an identity that says no more than its hypotheses is not written out."""
        goal, step, leaf = self.goal, self.step, Leaf(self.goal, self.step)
        pointwise = isinstance(step.remainder, rules.Pointwise)
        self.room.for_terms((Leaf(goal, replace(step, remainder=None)) if pointwise else leaf).size)
        constant, squares = leaf.compact(indicators=False)
        given = isinstance(step.remainder, rules.Pointwise) and bool(step.remainder.given)
        points = "each of finitely many " + (
            "points, where the hypotheses hold" if given else "values"
        )
        if pointwise and brief and not (squares or step.summands or step.multipliers):
            return [Prose(f"That holds at {points}.")]
        checked = [text for summand in step.summands for text in self._by_values(summand)]
        checked += [f"({self._text(leaf.remainder)})"] if pointwise else []
        used = {index for square in squares for index in square.times}
        if brief and not (checked or step.multipliers) and self._is_evident(squares, not constant):
            return [Prose(f"It follows from {self._facts(used)}." if used else "That is evident.")]
        left, multipliers = self._cancelled()
        summands = [self._square(square) for square in squares]
        summands += [number_text(constant)] if constant else []
        summands += map(self._multiple, multipliers)
        used.update(multiplier.constraint for multiplier in multipliers)
        opening = f"Using {self._facts(used)}:" if used else "By expanding,"
        if len(multipliers) < len(step.multipliers):
            opening = f"Put in what the names stand for, and cancel. {opening}"
        items: list[Item] = [Prose(opening)]
        items.append(Equation(self._text(left), tuple(summands + checked) or ("0",)))
        for index, letter in self._letters.items():
            items.append(Display(f"{letter} = {self._text(goal.hypotheses[index].series)}"))
        if checked:
            last = "term is" if len(checked) == 1 else f"{len(checked):,} terms are"
            sign = "positive" if goal.strict and step.positive is None else "nonnegative"
            items.append(Prose(f"The last {last} {sign} at {points}."))
        return items

    def _is_evident(self, squares: Sequence[Square], no_constant: bool) -> bool:
        """Whether the goal is one of its hypotheses, or holds term by term."""
        if any(len(square.terms) > 1 for square in squares):
            return False
        if no_constant and len(squares) == 1:
            (only,) = squares
            if len(only.times) == 1 and only.terms[0][0] == TRIVIAL:
                return True
        factors = (self.goal.hypotheses[i].series for square in squares for i in square.times)
        return all(len(factor.terms) == 1 for factor in factors)

    def _cancelled(self) -> tuple[Series, Sequence[rules.Multiplier]]:
        """The left side and the multipliers, without those of definitions if that is shorter."""
        goal, multipliers = self.goal, self.step.multipliers
        defining = {index for name in goal.names for index in name.stated}
        left = goal.gap
        for each in (each for each in multipliers if each.constraint in defining):
            left -= Series.of(goal.group, each.terms) * goal.hypotheses[each.constraint].series
        if len(left.terms) >= len(goal.gap.terms):
            return goal.gap, multipliers
        return left, [each for each in multipliers if each.constraint not in defining]

    def _text(self, series: Series) -> str:
        self.room.for_terms(len(series.terms))
        return self.naming.text(series)

    def _facts(self, indices: set[int]) -> str:
        hypotheses = ((index, self.goal.hypotheses[index]) for index in sorted(indices))
        return ", ".join(
            f"`{self._letters.get(index) or self._text(each.series)} {each.sign} 0`"
            for index, each in hypotheses
        )

    def _square(self, square: Square) -> str:
        root = self.naming.squared(self.goal.group, square.terms)
        return product_text(square.weight, [*self._factors(square.times), root])

    def _multiple(self, multiplier: rules.Multiplier) -> str:
        factor = self._text(Series.of(self.goal.group, multiplier.terms))
        factors = self._factors((multiplier.constraint,))
        return "*".join(factors if factor == "1" else [f"({factor})", *factors])

    def _factors(self, times: tuple[int, ...]) -> list[str]:
        factors = []
        for index, run in groupby(sorted(times)):
            text = self._letters.get(index) or self._text(self.goal.hypotheses[index].series)
            if len(text) > SHORT_FACTOR:
                text = self._letters[index] = self.naming.fresh(f"h{index + 1}")
            power = len(list(run))
            factors.append(bracketed(text) + f"^{power}" * (power > 1))
        return factors

    def _by_values(self, summand: rules.ByValues | rules.Local | rules.Products) -> Iterator[str]:
        if isinstance(summand, rules.Local):
            yield f"({self._text(Series.of(self.goal.group, summand.terms))})"
        elif isinstance(summand, rules.ByValues):
            for weight, *numbers in summand.uses:
                support = tuple(dict.fromkeys(summand.support[abs(n) - 1] for n in numbers))
                places = (
                    (1 + support.index(summand.support[abs(n) - 1])) * (n // abs(n))
                    for n in numbers
                )
                once = replace(summand, support=support, uses=((1, *places),), denominator=1)
                text = self._text(once.series(self.goal))
                yield product_text(ONE * fmpq(weight, summand.denominator), [f"({text})"])
