"""Proofs about polynomials, before they become steps.

A polynomial identity stays true when functions are put for its variables. So the search works in
one ring of rational polynomials, and `lifting` carries its proofs to the goal's own group. A
derived fact holds its proof, and becomes a lemma only if something uses it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

from flint import fmpq

from ...trusted.goal import Sign as Sign
from ...trusted.rules.blocks import Block
from .polynomials import Poly, product


class Unproved(Exception):
    """A method gave up."""


class Refuted(Unproved):
    """A method met a point at which its system fails. The system may be a mere relaxation."""


@dataclass(frozen=True, eq=False)
class Fact:
    """The sign of a polynomial: assumed, proved by `reason`, or another spelling of `same`.

    The reason for an equation is a sum of multiples of other equations.
    """

    poly: Poly
    sign: Sign
    reason: Proof | None = None
    same: Fact | None = None

    @property
    def strict(self) -> bool:
        return self.sign is Sign.POSITIVE

    @property
    def is_inequality(self) -> bool:
        return self.sign in (Sign.POSITIVE, Sign.NONNEGATIVE)

    @property
    def original(self) -> Fact:
        return self if self.same is None else self.same.original


@dataclass(frozen=True, eq=False)
class Term:
    """weight * product of facts * base^2. A fact `p != 0` stands for p^2."""

    weight: fmpq
    facts: tuple[Fact, ...] = ()
    base: Poly | None = None

    @property
    def strict(self) -> bool:
        return self.base is None and all(f.sign is not Sign.NONNEGATIVE for f in self.facts)


@dataclass(frozen=True, eq=False)
class Products:
    """A polynomial with positive coefficients, with the facts put for its variables."""

    poly: Poly
    facts: tuple[Fact, ...]


@dataclass(frozen=True, eq=False)
class Squares:
    """A product of facts times a block, whose line i stands for `images[i]`."""

    block: Block
    images: tuple[Poly, ...]
    facts: tuple[Fact, ...]


@dataclass(frozen=True, eq=False)
class Multiple:
    """Any polynomial times an equation."""

    multiplier: Poly
    equation: Fact

    @property
    def facts(self) -> tuple[Fact, ...]:
        return (self.equation,)


Part: TypeAlias = Term | Products | Squares | Multiple


@dataclass(frozen=True, eq=False)
class Sum:
    """The target is the sum of the parts. It is positive if one is a strict term."""

    parts: tuple[Part, ...] = ()


@dataclass(frozen=True, eq=False)
class Split:
    """The cases g >= 0 and -g > 0, or else g > 0, g = 0 and -g > 0, each with its proof."""

    cases: tuple[Fact, ...]
    proofs: tuple[Proof, ...]


@dataclass(frozen=True, eq=False)
class Times:
    """The target, times a product of positive facts, has this proof."""

    facts: tuple[Fact, ...]
    proof: Proof


@dataclass(frozen=True, eq=False)
class Absurd:
    """The facts contradict each other: the proof is of 0 > 0."""

    proof: Proof


Proof: TypeAlias = Sum | Split | Times | Absurd

UNIT = fmpq(1)


def total(*parts: Part) -> Sum:
    """The sum of those parts that are not plainly zero."""
    return Sum(tuple(part for part in parts if not _vanishes(part)))


def _vanishes(part: Part) -> bool:
    if isinstance(part, Term):
        return not part.weight or (part.base is not None and not part.base)
    if isinstance(part, Multiple):
        return not part.multiplier
    return isinstance(part, Products) and not part.poly


def times(*facts: Fact, weight: fmpq | int = 1) -> Term:
    return Term(fmpq(weight), facts)


def two_ways(poly: Poly, prove: Callable[[Fact], Proof]) -> Split:
    cases = Fact(poly, Sign.NONNEGATIVE), Fact(-poly, Sign.POSITIVE)
    return Split(cases, tuple(map(prove, cases)))


def three_ways(
    poly: Poly, nonzero: Callable[[Fact], Proof], zero: Callable[[Fact], Proof]
) -> Split:
    above, on, below = Fact(poly, Sign.POSITIVE), Fact(poly, Sign.ZERO), Fact(-poly, Sign.POSITIVE)
    return Split((above, on, below), (nonzero(above), zero(on), nonzero(below)))


def clash(fact: Fact, proof: Proof) -> Absurd:
    """The contradiction between a fact g and a proof about -g, one of which is strict."""
    if isinstance(proof, Absurd):
        return proof
    if isinstance(proof, Sum):
        return Absurd(total(times(fact), *proof.parts))
    return Absurd(total(times(fact), times(Fact(-fact.poly, Sign.above(not fact.strict), proof))))


def by_contradiction(target: Poly, strict: bool, refute: Callable[[Fact], Proof]) -> Split:
    """Prove the target from a proof that may assume its negation."""
    if not strict:
        return two_ways(target, lambda case: refute(case) if case.strict else total(times(case)))
    return two_ways(-target, lambda case: total(times(case)) if case.strict else refute(case))


def carried(
    proof: Proof, poly: Poly, strict: bool, factor: Term, zero: Iterable[Multiple] = ()
) -> Proof:
    """From a proof about `poly`, one about factor * poly + multiples of equations."""
    zero = tuple(part for part in zero if part.multiplier)
    plain = factor.base is None and not factor.facts
    if isinstance(proof, Absurd) or (plain and factor.weight == 1 and not zero):
        return proof
    if isinstance(proof, Times):
        scale = product(poly.context(), (fact.poly for fact in proof.facts))
        scaled = (Multiple(part.multiplier * scale, part.equation) for part in zero)
        return Times(proof.facts, carried(proof.proof, poly * scale, strict, factor, scaled))
    if isinstance(proof, Sum):
        parts = [scaled_part(part, factor) for part in proof.parts]
        if all(parts):
            return total(*(part for part in parts if part), *zero)
    lemma = Fact(poly, Sign.above(strict), proof)
    return total(replace(factor, facts=(*factor.facts, lemma)), *zero)


def scaled_part(part: Part, factor: Term) -> Part | None:
    """The product, if it is a part of the same kind."""
    if isinstance(part, Term):
        bases = [base for base in (part.base, factor.base) if base is not None]
        base = product(bases[0].context(), bases) if bases else None
        return Term(part.weight * factor.weight, part.facts + factor.facts, base)
    if isinstance(part, Multiple):
        polys = [fact.poly for fact in factor.facts]
        polys += [] if factor.base is None else [factor.base**2]
        scale = product(part.multiplier.context(), polys) * factor.weight
        return Multiple(part.multiplier * scale, part.equation)
    if factor.base is not None or factor.facts:
        return None
    if isinstance(part, Products):
        return Products(part.poly * factor.weight, part.facts)
    return part if factor.weight == 1 else None


def multiplied(facts: tuple[Fact, ...], proof: Proof) -> Proof:
    """Prove the target from a proof about its product with positive facts."""
    if isinstance(proof, Times):
        return Times(facts + proof.facts, proof.proof)
    return Times(facts, proof) if facts and not isinstance(proof, Absurd) else proof


def leaves(proof: Proof) -> int:
    """The number of cases, apart from those in lemmas."""
    if isinstance(proof, Split):
        return sum(map(leaves, proof.proofs))
    return 1 if isinstance(proof, Sum) else leaves(proof.proof)


def absurd(proof: Proof) -> Absurd:
    """Any target follows from a proof of 0 > 0."""
    return proof if isinstance(proof, Absurd) else Absurd(proof)
