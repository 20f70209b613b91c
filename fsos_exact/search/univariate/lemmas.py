"""The proof of a sign in a tower, as a chain of lemmas that ends in polynomials in x.

It follows the way in which a reading finds the sign. It holds wherever those polynomials keep the
signs that it needs, so a first run only lists them, and a second proves them on a cell.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from ...trusted.algebra.cyclotomic import ONE, Cyclotomic, Scalar
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal, Sign
from ...trusted.rules.blocks import Squares
from ...trusted.rules.cases import Split
from ...trusted.rules.denominator import Denominator
from ...trusted.rules.identity import Identity, Multiplier, Positive
from ...trusted.rules.lemma import Lemma
from ...trusted.rules.weakening import Contradiction
from ...trusted.step import Step, terms_of
from .polynomials import Polynomial
from .tower import Link, Reading, by_powers, key_of, power_of

# Proves that a polynomial in x is >= 0, or > 0.
Leaf: TypeAlias = Callable[[Polynomial, bool], Step]


@dataclass(frozen=True)
class Term:
    """A number times hypotheses, times the square of a monomial."""

    times: tuple[int, ...] = ()
    weight: Cyclotomic = ONE
    root: Character = TRIVIAL

    def __mul__(self, other: Term | Scalar) -> Term:
        other = other if isinstance(other, Term) else Term(weight=Cyclotomic.of(other))
        return Term(self.times + other.times, self.weight * other.weight, self.root or other.root)


def identity(
    terms: Sequence[Term], multiples: Sequence[tuple[int, Series]] = (), strict: bool = False
) -> Identity:
    """The sum of terms and multiples of equations. If `strict`, the first term is positive."""
    blocks = tuple(
        Squares((term.root,), (term.weight,), Matrix.from_rows([[1]]), times=term.times)
        for term in terms[strict:]
        if term.weight
    )
    multipliers = tuple(Multiplier(index, terms_of(m)) for index, m in multiples if m.terms)
    positive = Positive(terms[0].weight, terms[0].times) if strict else None
    return Identity(blocks, multipliers, positive=positive)


def absurd(terms: Sequence[Term], multiples: Sequence[tuple[int, Series]] = ()) -> Step:
    """The proof of anything, from terms that sum to 0 although the first is positive."""
    return Contradiction().then(identity(terms, multiples, strict=True))


class Lemmas:
    """One proof in the making, for a goal that now has `count` hypotheses."""

    def __init__(self, goal: Goal, reading: Reading, count: int, leaf: Leaf) -> None:
        self._goal, self._reading, self._count, self._leaf = goal, reading, count, leaf
        self._one = Series.constant(goal.group, 1)
        # Each step lacks its last child, which is the rest of the proof.
        self._chain: list[Step] = []
        self._facts: dict[tuple[Hashable, bool], Term] = {}
        self._moduli: dict[Link, int] = {}

    def target_holds(self) -> Step:
        return self._closed(self._proof(self._goal.gap, self._goal.strict))

    def hypothesis_fails(self, index: int) -> Step:
        hypothesis = self._goal.hypotheses[index]
        series, own = hypothesis.series, [Term((index,))]
        if hypothesis.sign is Sign.ZERO:
            sign = self._reading.sign(series)
            return self._refuting(series * sign, True, [], [(index, self._one * -sign)])
        opposite = -series * series if hypothesis.sign is Sign.NONZERO else -series
        return self._refuting(opposite, hypothesis.sign is Sign.NONNEGATIVE, own, [])

    def link_fails(self, link: Link) -> Step:
        given = link.relation
        a, b, power = given.leading, given.rest, power_of(self._one, given.axis, given.degree)
        if sign := self._reading.sign(a):
            square = self._fact(a * sign, False) * Term(root=((given.axis, 1),))
            terms, multiple = [self._fact(b * -sign, True), square], self._one * -sign
        else:
            square = self._fact(-a * a, False) * Term(root=((given.axis, given.degree),))
            terms, multiple = [self._fact(b * b, True), square], a * power + b
        return self._closed(absurd(terms, [(link.index, multiple * link.scale)]))

    def _closed(self, step: Step) -> Step:
        for earlier in reversed(self._chain):
            step = earlier.then(*earlier.children, step)
        return step

    def _refuting(
        self, series: Series, strict: bool, own: list[Term], multiples: list[tuple[int, Series]]
    ) -> Step:
        """A series of a known sign cancels a hypothesis. One of the two is positive."""
        proof = self._proof(series, strict)
        if not isinstance(proof, Identity):
            fact = [self._assume(series, strict, proof)]
            return self._closed(absurd(fact + own if strict else own + fact, multiples))
        more = identity(own, multiples, not strict)
        whole = replace(
            proof,
            blocks=proof.blocks + more.blocks,
            multipliers=proof.multipliers + more.multipliers,
            positive=proof.positive or more.positive,
        )
        is_absurd = self._goal.strict and not self._goal.gap.terms
        return self._closed(whole if is_absurd else Contradiction().then(whole))

    def _assume(self, series: Series, strict: bool, proof: Step) -> Term:
        self._chain.append(Lemma(terms_of(series), strict).then(proof))
        self._count += 1
        self._facts[key_of(series), strict] = fact = Term((self._count - 1,))
        return fact

    def _known(self, series: Series, strict: bool) -> Term | None:
        if series.is_constant():
            return Term(weight=series[TRIVIAL])
        return self._facts.get((key_of(series), True)) or self._facts.get((key_of(series), strict))

    def _fact(self, series: Series, strict: bool) -> Term:
        known = self._known(series, strict)
        return known or self._assume(series, strict, self._proof(series, strict))

    def _proof(self, series: Series, strict: bool) -> Step:
        """The step for series >= 0, or > 0, once the lemmas that it needs are in the chain."""
        reading = self._reading
        if (link := reading.tower.top(series)) is None:
            return self._leaf(Polynomial.from_series(series), strict)
        relation = reading.relation(link)
        if len(parts := by_powers(series, relation.axis)) > relation.degree:
            count, quotient, rest = relation.divide(series)
            leading, (index, scale) = self._fact(relation.leading, True), self._equation(link)
            step: Step = identity([self._fact(rest, strict)], [(index, quotient * scale)], strict)
            for hypothesis in leading.times * count:
                step = Denominator(hypothesis).then(step)
            return step
        plain, factor = parts
        sign, slope, root = map(reading.sign, (plain, factor, relation.rest))
        if sign * slope * root < 0:
            conjugate = (plain * 2 - series) * sign
            (hypothesis,) = self._fact(conjugate, True).times
            return Denominator(hypothesis).then(self._proof(series * conjugate, strict))
        if strict and not sign:
            rooted = self._fact(factor, True) * self._root_sign(link, 1)
            return identity([rooted, self._fact(plain, False)], strict=True)
        line = self._root_sign(link, -1) if slope < 0 else self._line(link)
        rooted = self._fact(factor * (slope or 1), False) * line
        return identity([self._fact(plain, strict), rooted], strict=strict)

    def _line(self, link: Link) -> Term:
        return Term(() if link.nonnegative is None else (link.nonnegative,))

    def _root_sign(self, link: Link, sign: int) -> Term:
        """That a root is positive, or that it is at most 0, since its square is."""
        relation, strict = self._reading.relation(link), sign > 0
        line = power_of(self._one, relation.axis)
        if known := self._known(line * sign, strict):
            return known
        leading, rest = self._fact(relation.leading, True), self._fact(relation.rest * sign, strict)
        (index, scale), case = self._equation(link), Term((self._count,))
        if strict:
            multiples = [(index, self._one * scale), (self._count, -relation.leading * line)]
            cases = [identity([case], strict=True), absurd([case, self._line(link)])]
            cases.append(absurd([rest], multiples))
        else:
            positive = absurd([leading * case * case, rest], [(index, self._one * -scale)])
            cases = [positive, identity([case]), identity([], [(self._count, -self._one)])]
        return self._assume(line * sign, strict, Split(terms_of(line), True).then(*cases))

    def _equation(self, link: Link) -> tuple[int, Cyclotomic]:
        """A hypothesis, and the number that turns it into the link's relation at this place."""
        if link.halves is None:
            return link.index, link.scale * self._reading.sign(link.relation.leading)
        if link not in self._moduli:
            # The link is (a w - b)(a w + b), with a > 0 and b >= 0.
            relation = self._reading.relation(link)
            a, b = self._fact(relation.leading, True), self._fact(relation.rest, False)
            case, equation = Term((self._count,)), self._one * link.scale
            above = absurd([case * case, case * b * 2], [(link.index, -equation)])
            below = absurd([case * case, case * a * self._line(link) * 2], [(link.index, equation)])
            self._chain.append(Split(terms_of(relation.series), True).then(above, below))
            self._moduli[link], self._count = self._count, self._count + 1
        return self._moduli[link], ONE
