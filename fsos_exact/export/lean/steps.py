"""The outline of a proof whose variables are real, or take a few real values.

A proof on a box becomes one in the user's variables. What a rule checks by values is proved case
by case, if the cases are few.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import lcm, prod

from flint import fmpq, fmpz_poly

from ...report.boxes import on_intervals
from ...report.squares import Leaf, Square
from ...report.values import as_cyclotomic
from ...trusted import rules
from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.group import CIRCLE, LINE, TRIVIAL, Character, Group
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Sign
from ...trusted.language.domains import Domain, Kind
from ...trusted.step import Step
from ..coverage import Uncovered
from ..outline import DEPTH, Absurd, Fact, Have, Outline, Outliner, Part, Split, Sum
from .grams import block_squares, dominated, witness
from .members import by_members

# Exact elimination gives the fewest squares, but their numbers grow with the order.
LARGEST_ELIMINATED, ELIMINATED_BITS = 12, 256
# Lean takes a minute or two over this many cases.
CASES = 2048
# On no more signs than this, cases are shorter than rounding.
FEW_SIGNS = 4
_BY_VALUES = (rules.Enumeration, rules.Integrality, rules.Propagation, rules.Sums)


@dataclass(frozen=True, eq=False)
class OnBox(Fact):
    """A fact about circles, and its series as a polynomial in the intervals' variables."""

    polynomial: Series


class Weight(Fact):
    """An irrational constant of an identity is positive. That is shown where it is used."""


@dataclass(frozen=True)
class Cases(Split):
    """Case k is character = zeta^k, which is solved for `axis`. Its fact is only a name."""

    character: Character
    axis: int


@dataclass(frozen=True)
class AtPoint(Sum):
    """The claim is evident, or else a fact is false, once the names have been evaluated."""

    facts: tuple[Fact, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Rounded(Sum):
    """`whole` takes integer values, which `fact` puts above -1. So they are not negative.

    The fact and the claim each differ from step * whole by a constant.
    """

    whole: Series
    step: fmpq
    fact: Fact


@dataclass(frozen=True)
class Interval:
    """The range of a circle's real variable, and positive multiples of x - low and high - x."""

    domain: Domain
    ends: tuple[Fact, Fact]


class _Squares(Leaf):
    """Given squares, in the form that `on_intervals` reads."""

    def __init__(self, group: Group, squares: list[Square]) -> None:
        self.group, self._squares = group, squares

    def compact(self, indicators: bool = True) -> tuple[Cyclotomic, list[Square]]:
        return ZERO, self._squares


class Steps(Outliner):
    """A sum that it gives may fall short of its claim by a constant."""

    def __init__(self, fresh: Callable[[], str], intervals: dict[int, Interval]) -> None:
        super().__init__(fresh, LARGEST_ELIMINATED)
        self.intervals, self.cases, self.names = intervals, 0, 0

    def fact(self, series: Series, sign: Sign) -> Fact:
        if self.intervals:
            return OnBox(self.fresh(), series, sign, self._on_lines(series, even=True))
        return super().fact(series, sign)

    def outline(self, step: Step, goal: Goal, facts: Sequence[Fact]) -> Outline:
        if self._depth == DEPTH:
            raise Uncovered(f"a proof more than {DEPTH} steps deep")
        self._depth += 1
        self.names += isinstance(step, rules.Naming)
        outline = self.rule(step, goal, facts)
        self._depth -= 1
        return outline

    def rule(self, step: Step, goal: Goal, facts: Sequence[Fact]) -> Outline:
        match step:
            case rules.Cosine(listed):
                outer, ends = self.intervals, step.ends(goal)
                self.intervals = outer | {
                    axis: Interval(Domain(Kind.INTERVAL, CIRCLE, *ends[axis]), (facts[a], facts[b]))
                    for axis, a, b in listed
                }
                outline = self.outline(step.children[0], step.subgoals(goal)[0], facts)
                self.intervals = outer
                return outline
            case rules.Cases():
                pairs = zip(step.children, step.subgoals(goal))
                return self._cases(step, [self.outline(*pair, facts) for pair in pairs], goal)
            case rules.Integrality() if _is_on_many_signs(goal.gap):
                return self._rounded(step, goal, facts)
            case rules.Identity() if (cases := by_members(step, goal)) is not None:
                return self.rule(cases, goal, facts)
            case rules.Identity():
                return self._lemmas(step, goal, facts)
        if isinstance(step, _BY_VALUES):
            return self.enumerated(step.rule, goal, facts, range(len(facts)))
        return super().rule(step, goal, facts)

    def _rounded(self, step: rules.Integrality, goal: Goal, facts: Sequence[Fact]) -> Outline:
        height = rational((step.bound - step.offset) / step.step)
        count = height.floor() + 1 if step.strict else height.ceil()
        whole = (goal.target - step.offset - count * step.step) * (1 / step.step)
        fact, proof = self.shown(step.children[0], step.subgoals(goal)[0], facts)
        rounded = Rounded((), whole=whole, step=step.step, fact=fact)
        return Have(fact, proof, rounded)

    def _cases(self, step: rules.Cases, outlines: Sequence[Outline], goal: Goal) -> Cases:
        if len(step.character) > 1 and len(outlines) != 2:
            raise Uncovered("a step 'cases' on several variables that are not signs")
        cases = ((Fact(self.fresh(), Series(goal.group, {}), Sign.ZERO), o) for o in outlines)
        return Cases(tuple(cases), step.character, step.axis)

    def enumerated(
        self, rule: str, goal: Goal, facts: Sequence[Fact], given: Sequence[int]
    ) -> Outline:
        """Cases on each finite variable, until a given hypothesis fails or the gap is evident."""
        orders, gap = goal.group.orders, goal.gap
        absurd = next((j for j in given if goal.hypotheses[j].is_absurd), None)
        holds = gap.is_constant() and Sign.above(goal.strict).admits(gap[TRIVIAL].sign())
        series = (gap, *(goal.hypotheses[j].series for j in given))
        axes = (axis for s in series for c in s.terms for axis, _ in c if orders[axis] > 0)
        if holds or absurd is not None or (axis := next(axes, None)) is None:
            self.cases += 1
            if self.cases > CASES:
                raise Uncovered(f"the step '{rule}' with more than {CASES} cases")
            if holds or absurd is None:
                return AtPoint((), facts=() if holds else tuple(facts[j] for j in given))
            return Absurd(facts[absurd])
        step = rules.Cases(((axis, 1),), axis)
        cases = [self.enumerated(rule, case, facts, given) for case in step.subgoals(goal)]
        return self._cases(step, cases, goal)

    def _lemmas(self, step: rules.Identity, goal: Goal, facts: Sequence[Fact]) -> Outline:
        """An identity, after a lemma for each of its terms that is checked by cases."""
        checked = [
            (goal.proving(Series.of(goal.group, summand.terms)), summand.check)
            for summand in step.summands
            if isinstance(summand, rules.Local)
        ]
        if isinstance(step.remainder, rules.Pointwise):
            strict = goal.strict and step.positive is None
            checked.append((goal.proving(step.rest(goal)[0], strict), step.remainder))
        total = self.identity(step, goal, facts)
        if len(checked) == 1 and total == Sum(()):
            return self.enumerated(step.rule, goal, facts, checked[0][1].given)
        lemmas = [self.fact(lemma.gap, Sign.above(lemma.strict)) for lemma, _ in checked]
        parts = tuple(Part(fmpq(1), None, (fact,)) for fact in lemmas)
        outline: Outline = replace(total, parts=total.parts + parts)
        for fact, (lemma, check) in zip(lemmas, checked):
            outline = Have(fact, self.enumerated(step.rule, lemma, facts, check.given), outline)
        return outline

    def weakened(self, fact: Fact, claim: Series) -> Sum:
        return Sum((Part(fmpq(1), None, (fact,)),))

    def identity(self, step: rules.Identity, goal: Goal, facts: Sequence[Fact]) -> Sum:
        """All but the terms that `_lemmas` proves."""
        products = tuple(s for s in step.summands if isinstance(s, rules.Products))
        parts = list(super().identity(rules.Identity(summands=products), goal, facts).parts)
        if step.positive is not None:
            factors = [facts[j] for j in step.positive.times]
            parts.append(self._part(step.positive.weight, None, factors))
        squares: dict[tuple[int, ...], list[Square]] = {(): []}
        if isinstance(step.remainder, rules.Dominated):
            step = replace(step, blocks=tuple(map(_without_excess, step.blocks)))
            squares[()] += dominated(step.rest(goal)[0])
        for block in step.blocks:
            squares.setdefault(block.times, []).extend(self._squares(block, goal.group))
        for times, some in squares.items():
            parts += self._real(goal.group, some, [facts[j] for j in times])
        for summand in (s for s in step.summands if isinstance(s, rules.ByValues)):
            parts += _indicators(summand, goal.group)
        multiples = tuple(
            (self._on_lines(Series.of(goal.group, m.terms)), facts[m.constraint])
            for m in step.multipliers
        )
        return Sum(tuple(parts), multiples)

    def _part(self, weight: Cyclotomic, base: Series | None, factors: Sequence[Fact]) -> Part:
        if base is not None and base.is_constant():
            weight, base = weight * base[TRIVIAL] ** 2, None
        if weight.conductor == 1 or (weight := weight.simplified()).conductor == 1:
            return Part(weight.rational(), base, tuple(factors))
        number = Weight(self.fresh(), Series.constant(Group(()), weight), Sign.POSITIVE)
        return Part(fmpq(1), base, (number, *factors))

    def _squares(self, block: rules.Block, group: Group) -> list[Square]:
        small = isinstance(block, rules.Gram) and block.gram.rows <= self.largest
        if small and rules.blocks.block_gram(group, block).conductor == 1:
            exact = list(self.squares(block, group))
            if lcm(*(int(weight.q) for weight, _ in exact)).bit_length() <= ELIMINATED_BITS:
                return [Square(Cyclotomic.of(w), tuple(base.terms.items())) for w, base in exact]
        return block_squares(block, group)

    def _real(self, group: Group, squares: list[Square], factors: list[Fact]) -> Iterator[Part]:
        """Squared moduli as real squares, those on circles by their means."""
        if not self.intervals:
            for square in squares:
                whole = Series.of(group, ((c, as_cyclotomic(v)) for c, v in square.terms))
                bases = [whole] if whole.conductor == 1 else [whole.real, whole.imag]
                weight = as_cyclotomic(square.weight)
                yield from (self._part(weight, base, factors) for base in bases if base.terms)
            return
        domains = {axis: interval.domain for axis, interval in self.intervals.items()}
        constant, boxed = on_intervals(_Squares(group, squares), domains, real=True)
        yield from [self._part(constant, None, factors)] if constant else []
        for box in boxed:
            weight, ends = box.weight, []
            for axis, high in box.sides:
                ends.append(end := self.intervals[axis].ends[high])
                weight /= (slope := end.series[((axis, 1),)]) * slope.sign()
            base = Series.of(_lines(group), ((c, as_cyclotomic(v)) for c, v in box.terms))
            yield self._part(weight, base, [*factors, *ends])

    def _on_lines(self, series: Series, even: bool = False) -> Series:
        """The mean under conjugation of each circle, where u^k has the mean T_k(re u)."""
        if not self.intervals:
            return series
        group, total = _lines(series.group), []
        for character, value in series.terms.items():
            term = Series.of(
                group, [(tuple(p for p in character if p[0] not in self.intervals), 1)]
            )
            for axis, exponent in (p for p in character if p[0] in self.intervals):
                mirrored = tuple((a, -e if a == axis else e) for a, e in character)
                if even and series[mirrored] != value:
                    raise Uncovered("a fact about an interval that is no polynomial")
                domain, x = self.intervals[axis].domain, Series.of(group, [(((axis, 1),), 1)])
                width, chebyshev = domain.high - domain.low, Series(group, {})
                t = (x * 2 - domain.low - domain.high) * width.inverse() if width else chebyshev + 1
                for coefficient in reversed(fmpz_poly.chebyshev_t(abs(exponent)).coeffs()):
                    chebyshev = chebyshev * t + fmpq(coefficient)
                term *= chebyshev
            total.append(term * value)
        return Series.sum(group, total)


def rational(value: Cyclotomic) -> fmpq:
    if value.conductor > 1 and (value := value.simplified()).conductor > 1:
        raise Uncovered("an irrational number in a step")
    return value.rational()


def _is_on_many_signs(series: Series) -> bool:
    axes = {axis for character in series.terms for axis, _ in character}
    return len(axes) > FEW_SIGNS and all(series.group.orders[axis] == 2 for axis in axes)


def _lines(group: Group) -> Group:
    return Group(tuple(LINE if order == CIRCLE else order for order in group.orders))


def _without_excess(block: rules.Block) -> rules.Block:
    """On characters of modulus 1, what a Gram matrix has beyond its witness is dominated too."""
    if isinstance(block, rules.Squares) or block.basis is not None or block.times:
        return block
    return witness(block)


def _indicators(summand: rules.ByValues, group: Group) -> Iterator[Part]:
    """A pattern is the sum of its values times the squares of the points' indicators."""
    if not summand.is_on_signs or 2 ** len(summand.orders) > CASES:
        raise Uncovered("the summand 'values' of a step 'identity', but on a few signs")
    for point in product((1, -1), repeat=len(summand.orders)):
        value = sum(v.rational() * prod(point[j] for j, _ in c) for c, v in summand.pattern)
        for weight, *numbers in summand.uses if value else ():
            base = Series.constant(group, 1)
            for sign, a in zip(point, numbers):
                g = Series.of(group, [(summand.support[abs(a) - 1], sign if a > 0 else -sign)])
                base *= (g + 1) * fmpq(1, 2)
            yield Part(value * fmpq(weight, summand.denominator), base)
