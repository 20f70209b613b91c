"""The outline of a proof whose variables are real, or take a few real values.

A proof on a box becomes one in the user's variables. What a rule checks by values is proved case
by case, if the cases are few.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod

from flint import fmpq, fmpz_poly

from ...report.boxes import on_intervals
from ...report.squares import Leaf, Square
from ...report.values import as_cyclotomic
from ...trusted import rules
from ...trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ...trusted.algebra.group import CIRCLE, LINE, TRIVIAL, Character, Group
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Sign
from ...trusted.language.domains import Domain, Kind
from ...trusted.step import Step
from ..coverage import Uncovered
from ..outline import DEPTH, Absurd, Fact, Have, Outline, Outliner, Part, Split, Sum

# Exact elimination gives the fewest squares, but their numbers grow with the order.
LARGEST_ELIMINATED = 10
# Lean takes a minute or two over this many cases.
CASES = 2048
_BY_VALUES = (rules.Enumeration, rules.Integrality, rules.Propagation, rules.Sums)


@dataclass(frozen=True, eq=False)
class OnBox(Fact):
    """A fact about circles, and its series as a polynomial in the intervals' variables."""

    polynomial: Series


@dataclass(frozen=True)
class Cases(Split):
    """Case k is character = zeta^k, which is solved for `axis`. Its fact is only a name."""

    character: Character
    axis: int


@dataclass(frozen=True)
class AtPoint(Sum):
    """The claim is evident, or else a fact is false, once the names have been evaluated."""

    facts: tuple[Fact, ...] = ()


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
            case rules.Identity():
                return self._lemmas(step, goal, facts)
        if isinstance(step, _BY_VALUES):
            return self.enumerated(step.rule, goal, facts, range(len(facts)))
        return super().rule(step, goal, facts)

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

    def identity(self, step: rules.Identity, goal: Goal, facts: Sequence[Fact]) -> Sum:
        """All but the terms that `_lemmas` proves."""
        products = tuple(s for s in step.summands if isinstance(s, rules.Products))
        plain = replace(step, summands=products, remainder=None)
        if set(goal.group.orders) <= {LINE}:
            return super().identity(plain, goal, facts)
        total = super().identity(replace(plain, blocks=(), multipliers=()), goal, facts)
        squares: dict[tuple[int, ...], list[Square]] = {(): []}
        if isinstance(step.remainder, rules.Dominated):
            step = replace(step, blocks=tuple(map(_without_excess, step.blocks)))
            squares[()] += _dominated(step.rest(goal)[0])
        for block in step.blocks:
            squares.setdefault(block.times, []).extend(self._complex_squares(block, goal.group))
        parts = [
            replace(part, factors=(*(facts[j] for j in times), *part.factors))
            for times, some in squares.items()
            for part in self._averaged(goal.group, some)
        ]
        for summand in (s for s in step.summands if isinstance(s, rules.ByValues)):
            parts += _indicators(summand, goal.group)
        multiples = tuple(
            (self._on_lines(Series.of(goal.group, m.terms)), facts[m.constraint])
            for m in step.multipliers
        )
        return Sum((*total.parts, *parts), multiples, total.positive)

    def squares(self, block: rules.Block, group: Group) -> Iterator[tuple[fmpq, Series]]:
        if isinstance(block, rules.Squares) or block.gram.rows <= self.largest:
            yield from super().squares(block, group)
            return
        for square in self._complex_squares(block, group):
            terms = ((character, as_cyclotomic(value)) for character, value in square.terms)
            yield rational(as_cyclotomic(square.weight)), Series.of(group, terms)

    def _complex_squares(self, block: rules.Block, group: Group) -> Iterator[Square]:
        small = isinstance(block, rules.Gram) and block.gram.rows <= self.largest
        if small and rules.blocks.block_gram(group, block).conductor == 1:
            for weight, base in super().squares(block, group):
                yield Square(Cyclotomic.of(weight), tuple(base.terms.items()))
        else:
            yield from Leaf(Goal(Series(group, {})), rules.Identity((block,))).squares()

    def _averaged(self, group: Group, squares: list[Square]) -> Iterator[Part]:
        domains = {axis: interval.domain for axis, interval in self.intervals.items()}
        constant, boxed = on_intervals(_Squares(group, squares), domains, real=True)
        yield from [Part(rational(constant))] if constant else []
        for square in boxed:
            ends = [(axis, self.intervals[axis].ends[high]) for axis, high in square.sides]
            slopes = prod((abs(rational(end.series[((axis, 1),)])) for axis, end in ends))
            terms = ((character, as_cyclotomic(value)) for character, value in square.terms)
            base = Series.of(_lines(group), terms)
            yield Part(rational(square.weight) / slopes, base, tuple(end for _, end in ends))

    def _on_lines(self, series: Series, even: bool = False) -> Series:
        """The mean under conjugation of each circle, where u^k has the mean T_k(re u)."""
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


def _lines(group: Group) -> Group:
    return Group(tuple(LINE if order == CIRCLE else order for order in group.orders))


def _without_excess(block: rules.Block) -> rules.Block:
    """On characters of modulus 1, what a Gram matrix has beyond its witness is dominated too."""
    if isinstance(block, rules.Squares) or block.basis is not None or block.times:
        return block
    return rules.Squares(block.support, (ONE,) * block.witness.rows, block.witness)


def _dominated(remainder: Series) -> Iterator[Square]:
    """The mean of c g, plus |c|, is that of |c|/2 |1 +- g|^2."""
    sums: dict[Character, Cyclotomic] = {}
    for character, value in remainder.terms.items():
        key = tuple((axis, abs(exponent)) for axis, exponent in character)
        sums[key] = sums.get(key, ZERO) + value
    for character, value in sums.items():
        if character and (weight := rational(value)) != 0:
            terms = ((TRIVIAL, ONE), (character, ONE if weight > 0 else -ONE))
            yield Square(Cyclotomic.of(abs(weight) / 2), terms)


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
