"""From a proof about polynomials to steps on the goal, by putting each variable's image for it.

A derived fact becomes a lemma just before the first step or split that needs it more than once.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import lcm

from flint import fmpq

from ...trusted.algebra.composition import composed
from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.group import LINE, TRIVIAL, Character, Group
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.rules import blocks, cases, products
from ...trusted.rules.denominator import Denominator
from ...trusted.rules.identity import Identity, Multiplier, Positive
from ...trusted.rules.lemma import Lemma
from ...trusted.rules.weakening import Contradiction
from ...trusted.step import Step, terms_of
from .inlining import Inliner
from .polynomials import Poly, series_of, terms
from .proofs import Absurd, Fact, Multiple, Products, Proof, Sign, Split, Squares, Sum, Term, Times
from .translation import Translation

# Squares share a block up to this number, since its rows are dense.
SQUARES_IN_A_BLOCK = 24

Facts = dict[Fact, None]


def lifted(translation: Translation, proof: Proof) -> Step:
    goal = translation.goal
    scope = _Scope(translation.given, len(goal.hypotheses), goal.strict, not goal.gap.terms)
    return _Lifter(goal.group, translation.images, Inliner(proof)).step(proof, scope)


@dataclass(frozen=True)
class _Scope:
    """The numbers of the hypotheses at one step, and whether its goal is strict or about 0."""

    numbers: dict[Fact, int]
    count: int
    strict: bool
    zero: bool

    def given(self, fact: Fact) -> _Scope:
        return replace(self, numbers={**self.numbers, fact: self.count}, count=self.count + 1)


@dataclass
class _Lifter:
    group: Group
    images: Sequence[Series]
    inlined: Inliner
    _free: dict[Proof, Facts] = field(default_factory=dict)
    _values: dict[Fact, Cyclotomic | None] = field(default_factory=dict)

    def series(self, poly: Poly) -> Series:
        """The last variable stands for 1."""
        series = series_of(poly.subs({len(self.images) - 1: 1}))
        lines = [_line(image) for image in self.images[:-1]]
        if None in lines:
            return composed(series, self.group, dict(enumerate(self.images)))
        moved = {tuple((lines[i] or 0, e) for i, e in c): v for c, v in series.terms.items()}
        return Series(self.group, moved)

    def _constant(self, fact: Fact) -> Cyclotomic | None:
        """The value of a fact whose image is a constant."""
        if fact not in self._values:
            degrees = fact.poly.degrees()
            fixed = all(d < 1 or image.is_constant() for d, image in zip(degrees, self.images))
            self._values[fact] = self.series(fact.poly)[TRIVIAL] if fixed else None
        return self._values[fact]

    def _weight(self, fact: Fact) -> fmpq | None:
        """The value of a fact that is just a positive rational, and so needs no hypothesis."""
        value = self._constant(fact) if fact.is_inequality else None
        return value.rational() if value and value.conductor == 1 and value.sign() > 0 else None

    def uses(self, proof: Proof) -> Facts:
        """The facts from outside that a proof needs, each after those that its reason needs."""
        if proof not in self._free:
            self._free[proof] = self._uses(proof)
        return self._free[proof]

    def _uses(self, proof: Proof) -> Facts:
        if isinstance(proof, Absurd):
            return self.uses(proof.proof)
        if isinstance(proof, Times):
            return self._closure(proof.facts) | self.uses(proof.proof)
        if isinstance(proof, Sum):
            return self._closure(fact for part in self.inlined(proof).parts for fact in part.facts)
        found: Facts = {}
        for case, child in zip(proof.cases, proof.proofs):
            found |= {f: None for f in self.uses(child) if case not in self._closure([f])}
        return found

    def _closure(self, facts: Iterable[Fact]) -> Facts:
        found: Facts = {}
        for fact in dict.fromkeys(fact.original for fact in facts):
            if fact not in found and self._weight(fact) is None:
                found |= {} if fact.reason is None else self.uses(fact.reason)
                found[fact] = None
        return found

    def step(self, proof: Proof, scope: _Scope) -> Step:
        if isinstance(proof, Split):
            for case, child in zip(proof.cases, proof.proofs):
                if case not in self.uses(child):
                    return self.step(child, scope)
            used = [self.uses(child) for child in proof.proofs]
            needed = [fact for fact in self.uses(proof) if sum(fact in own for own in used) > 1]
        else:
            own = proof.facts if isinstance(proof, Times) else ()
            needed = list(self.uses(proof) if isinstance(proof, Sum) else self._closure(own))
            needed += [fact.original for fact in own if self._weight(fact) not in (None, 1)]
        lemmas = []
        for fact in needed:
            if fact.is_inequality and fact not in scope.numbers:
                lemmas.append(self._lemma(fact, scope))
                scope = scope.given(fact)
        step = self._rule(proof, scope)
        for lemma in reversed(lemmas):
            step = lemma.then(*lemma.children, step)
        return step

    def _lemma(self, fact: Fact, scope: _Scope) -> Lemma:
        series = self.series(fact.poly)
        if fact.reason is None or self._weight(fact):
            child: Step = Identity(positive=Positive(series[TRIVIAL]))
        else:
            child = self.step(fact.reason, replace(scope, strict=fact.strict, zero=not fact.poly))
        return Lemma(terms_of(series), fact.strict, children=(child,))

    def _rule(self, proof: Proof, scope: _Scope) -> Step:
        if isinstance(proof, Sum):
            return self._identity(self.inlined(proof), scope)
        if isinstance(proof, Absurd):
            step = self.step(proof.proof, replace(scope, strict=True, zero=True))
            return step if scope.strict and scope.zero else Contradiction(children=(step,))
        if isinstance(proof, Times):
            return self._denominators(proof, scope)
        children = [self.step(p, scope.given(c)) for c, p in zip(proof.cases, proof.proofs)]
        three = len(children) == 3
        ordered = (children[0], children[2], children[1]) if three else tuple(children)
        return cases.Split(terms_of(self.series(proof.cases[0].poly)), three, children=ordered)

    def _denominators(self, proof: Times, scope: _Scope) -> Step:
        step = self.step(proof.proof, scope)
        for fact in reversed(proof.facts):
            if self._weight(fact) != 1:
                step = Denominator(scope.numbers[fact.original], children=(step,))
        return step

    def _numbered(self, facts: Iterable[Fact], scope: _Scope) -> tuple[fmpq, tuple[int, ...]]:
        """A product of facts, as a positive rational times hypotheses."""
        weight, numbers = fmpq(1), []
        for fact in facts:
            if (value := self._weight(fact)) is None:
                numbers.append(scope.numbers[fact.original])
            else:
                weight *= value
        return weight, tuple(sorted(numbers))

    def _identity(self, proof: Sum, scope: _Scope) -> Identity:
        simple = [part for part in proof.parts if isinstance(part, Term)]
        strict = [term for term in simple if term.strict]
        positive = None
        if strict and (scope.strict or any(f.sign is Sign.NONZERO for f in strict[0].facts)):
            simple.remove(strict[0])
            weight, numbers = self._numbered(strict[0].facts, scope)
            positive = Positive(Cyclotomic.of(strict[0].weight * weight), numbers)
        found = self._squares(simple, scope)
        found += [self._block(part, scope) for part in proof.parts if isinstance(part, Squares)]
        summands = [self._products(p, scope) for p in proof.parts if isinstance(p, Products)]
        multiples = [part for part in proof.parts if isinstance(part, Multiple)]
        multipliers = self._multipliers(multiples, scope)
        return Identity(tuple(found), multipliers, tuple(summands), positive)

    def _squares(self, simple: list[Term], scope: _Scope) -> list[blocks.Block]:
        grouped: dict[tuple[int, ...], list[tuple[Cyclotomic, Series]]] = {}
        for term in simple:
            weight, numbers = self._numbered(term.facts, scope)
            base = Series.constant(self.group, 1) if term.base is None else self.series(term.base)
            if base.terms:
                grouped.setdefault(numbers, []).append((ONE * weight * term.weight, base))
        found: list[blocks.Block] = []
        for numbers, squares in grouped.items():
            for start in range(0, len(squares), SQUARES_IN_A_BLOCK):
                weights, bases = zip(*squares[start : start + SQUARES_IN_A_BLOCK])
                support, rows = _rows(bases)
                found.append(blocks.Squares(support, weights, rows, times=numbers))
        return found

    def _block(self, part: Squares, scope: _Scope) -> blocks.Block:
        block, one = part.block, part.images[0].context().constant(1)
        images = []
        for character in block.support:
            image = one
            for axis, exponent in character:
                image = image * part.images[axis] ** exponent
            images.append(self.series(image))
        support, change = _rows(images)
        weight, numbers = self._numbered(part.facts, scope)
        if weight != 1:
            raise ValueError("a block is multiplied by a constant fact")
        if isinstance(block, blocks.Squares):
            return blocks.Squares(support, block.weights, block.rows @ change, times=numbers)
        basis = change if block.basis is None else block.basis @ change
        return replace(block, support=support, basis=basis, times=numbers)

    def _products(self, part: Products, scope: _Scope) -> products.Products:
        weights = {at: w for at, f in enumerate(part.facts) if (w := self._weight(f)) is not None}
        poly = part.poly.subs(dict(weights.items())) if weights else part.poly
        kept = [at for at, power in enumerate(poly.degrees()) if power > 0]
        denominator = lcm(*(int(c.q) for c in poly.coeffs()))
        rows = tuple((int((c * denominator).p), *(m[at] for at in kept)) for m, c in terms(poly))
        numbers = tuple(scope.numbers[part.facts[at].original] for at in kept)
        return products.Products(numbers, rows, denominator)

    def _multipliers(self, pending: list[Multiple], scope: _Scope) -> tuple[Multiplier, ...]:
        """Multiples of the goal's equations. Any other equation is derived, or has the image 0."""
        sums: dict[int, Poly] = {}
        while pending:
            part = pending.pop()
            equation = part.equation.original
            if equation in scope.numbers:
                number = scope.numbers[equation]
                sums[number] = sums.get(number, 0) + part.multiplier
            elif isinstance(equation.reason, Sum):
                inner = (p for p in equation.reason.parts if isinstance(p, Multiple))
                pending += [Multiple(p.multiplier * part.multiplier, p.equation) for p in inner]
        listed = ((number, terms_of(self.series(poly))) for number, poly in sorted(sums.items()))
        return tuple(Multiplier(number, own) for number, own in listed if own)


def _line(image: Series) -> int | None:
    """The axis, if the series is just the generator of a line."""
    character = next(iter(image.terms))
    return character[0][0] if character and image.group.orders[character[0][0]] == LINE else None


def _rows(functions: Sequence[Series]) -> tuple[tuple[Character, ...], Matrix]:
    support = tuple(dict.fromkeys(character for series in functions for character in series.terms))
    return support, Matrix.from_rows([[series[c] for c in support] for series in functions])
