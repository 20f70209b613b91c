"""A goal, written with rational polynomials in real variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from .polynomials import Poly, Ring, degree, is_form, variables
from .proofs import Fact, Proof, Sign


@dataclass(frozen=True, eq=False)
class System:
    """Wherever the facts hold, target >= 0, or target > 0 if it is strict.

    The ring's last variable stands for 1, and serves to homogenise. `named` lists the variables
    that stand for roots, moduli and quotients, each defined from earlier ones.
    """

    target: Poly
    strict: bool
    facts: tuple[Fact, ...]
    named: frozenset[int] = frozenset()

    @property
    def ring(self) -> Ring:
        return self.target.context()

    @property
    def is_contradiction(self) -> bool:
        return self.strict and not self.target

    @cached_property
    def inequalities(self) -> list[Fact]:
        return [fact for fact in self.facts if fact.is_inequality]

    @cached_property
    def equations(self) -> list[Fact]:
        return [fact for fact in self.facts if fact.sign is Sign.ZERO]

    @cached_property
    def polys(self) -> list[Poly]:
        return [self.target, *(fact.poly for fact in self.facts)]

    @cached_property
    def variables(self) -> list[int]:
        return variables(*self.polys)

    @cached_property
    def is_homogeneous(self) -> bool:
        return all(map(is_form, self.polys))

    @cached_property
    def signs(self) -> dict[int, Fact]:
        """The facts c * x >= 0 or > 0, by variable. A strict one is preferred."""
        simple = [f for f in self.inequalities if len(f.poly) == 1 and degree(f.poly) == 1]
        return {variables(f.poly)[0]: f for f in sorted(simple, key=lambda fact: fact.strict)}

    def is_nonzero(self, index: int) -> bool:
        return index in self.signs and self.signs[index].strict

    def about(self, target: Poly, strict: bool) -> System:
        return replace(self, target=target, strict=strict)

    def absurd(self) -> System:
        return self.about(self.ring.constant(0), True)

    def given(self, *facts: Fact) -> System:
        return replace(self, facts=(*self.facts, *facts))

    def keeping(self, facts: Iterable[Fact]) -> System:
        return replace(self, facts=tuple(facts))

    def without(self, *facts: Fact) -> System:
        return self.keeping(fact for fact in self.facts if fact not in facts)


# A method returns a proof, or raises Unproved.
Method: TypeAlias = Callable[[System], Proof]
