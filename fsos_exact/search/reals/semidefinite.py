"""A certificate as sums of squares times products of inequalities, plus multiples of equations.

This module chooses the coordinates and the bases. The program is solved and rounded elsewhere.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, islice

from flint import fmpq

from ...sdp.clock import Clock
from ...sdp.solvers import Solver
from ...trusted.goal import Goal, Hypothesis
from ...trusted.rules.identity import Identity
from ..decimals import simplest_between
from .bases import bases, unpacked
from .cells import Cell, intervals
from .cliques import cliques_of
from .polynomials import (
    Poly,
    constant_term,
    degree,
    is_form,
    poly_of,
    product,
    ring_of,
    series_of,
)
from .proofs import Fact, Multiple, Part, Proof, Squares, Term, Unproved, total
from .symmetry import representatives, symmetries
from .system import System

# Below this cost, a program is not worth making smaller.
TRIFLING_COST = 0.01
# The products of strict facts of which one is to be a term of a strict certificate.
MOST_POSITIVE = 30


@dataclass(frozen=True)
class Coordinates:
    """A system in other variables. `images` are those, and `facts` the facts as first written."""

    target: Poly
    strict: bool
    polys: tuple[Poly, ...]
    facts: tuple[Fact, ...]
    images: tuple[Poly, ...]

    @staticmethod
    def of(system: System) -> Coordinates:
        """Only the variables that occur, with each interval near [-1, 1]."""
        used, outer = system.variables, system.ring
        ring = ring_of(len(used))
        ends = intervals([fact for fact in system.inequalities if degree(fact.poly) == 1])
        inner, images = [ring.constant(0)] * outer.nvars(), []
        for variable, index in zip(ring.gens(), used):
            middle, half = _scale(ends[index]) if index in ends else (fmpq(), fmpq(1))
            inner[index] = variable * half + middle
            images.append((outer.gen(index) - middle) / half)
        if all(image == outer.gen(index) for image, index in zip(images, used)):
            places: dict[str | int, str | int] = dict(zip(used, range(len(used))))
            target, *polys = (poly.project_to_context(ring, places) for poly in system.polys)
        else:
            target, *polys = (poly.compose(*inner, ctx=ring) for poly in system.polys)
        return Coordinates(target, system.strict, tuple(polys), system.facts, tuple(images))

    @staticmethod
    def on(cell: Cell, strict: bool) -> Coordinates:
        facts = (*cell.coordinates, *(local.fact for local in cell.facts))
        polys = (*cell.target.context().gens(), *(local.form for local in cell.facts))
        return Coordinates(
            cell.target, strict, polys, facts, tuple(f.poly for f in cell.coordinates)
        )


def _scale(ends: Sequence[Fact]) -> tuple[fmpq, fmpq]:
    low, high = (-constant_term(fact.poly) / fact.poly.coefficient(0) for fact in ends)
    width = high - low
    if low <= 0 <= high and 1 <= width <= 8:
        return fmpq(), fmpq(1)
    middle = simplest_between(low + width / 3, high - width / 3)
    half = simplest_between(width / 3, width * 2 / 3)
    return middle, half


@dataclass(frozen=True)
class Semidefinite:
    """One program, whose degree is `extra` above the least. It is refused past `most_cost`."""

    clock: Clock
    solver: Solver | None
    most_cost: float
    extra: int = 0
    sparse: bool = False
    least_cost: float = 0.0

    def __call__(self, system: System) -> Proof:
        return self.solve(Coordinates.of(system))

    def solve(self, problem: Coordinates) -> Proof:
        from ...rounding.identities import find_identity
        from ...sdp.ansatz import Ansatz, Summand

        target, facts, polys = problem.target, problem.facts, problem.polys
        above = [at for at, fact in enumerate(facts) if fact.is_inequality]
        equal = [at for at, fact in enumerate(facts) if not fact.is_inequality]
        inequalities, equations = [polys[at] for at in above], [polys[at] for at in equal]
        if not problem.images:
            raise Unproved
        forms = all(map(is_form, (target, *polys))) and bool(target)
        top = max(map(degree, (target, *polys)))
        top = degree(target) if forms else top + top % 2 + self.extra
        positive = _positive(problem, top, forms) if problem.strict else []
        strict = [product(target.context(), (polys[at] for at in times)) for times in positive]
        cliques = cliques_of(target, polys)
        chosen = bases(
            target, inequalities, equations, top, cliques, strict, self.sparse, self.most_cost
        )
        large = chosen.cost > TRIFLING_COST and not problem.strict and len(cliques) == 1
        group = symmetries(target, inequalities, equations) if large else []
        cost = chosen.cost / (1 + 2 * len(group)) ** 2 / len(cliques) ** 2
        if not self.least_cost <= cost <= self.most_cost or (problem.strict and not positive):
            raise Unproved
        if self.sparse and not chosen.split:
            raise Unproved
        summands = [
            Summand([unpacked(m) for m in basis.monomials], tuple(above[at] for at in basis.times))
            for basis in representatives(chosen, group)
        ]
        free = {at: [unpacked(m) for m in own] for at, own in zip(equal, chosen.multipliers) if own}
        ansatz = Ansatz(summands, free, positive or [()], symmetry=[order for order, _ in group])
        hypotheses = tuple(Hypothesis(series_of(p), fact.sign) for p, fact in zip(polys, facts))
        goal = Goal(series_of(target), strict=problem.strict, hypotheses=hypotheses)
        step = find_identity(goal, ansatz, self.clock, self.solver).step
        if step is None:
            raise Unproved
        return total(*_parts(step, problem))


def _positive(problem: Coordinates, top: int, forms: bool) -> list[tuple[int, ...]]:
    strict = [at for at, fact in enumerate(problem.facts) if fact.strict]
    found = [
        times
        for count in range(min(top, 6) + 1)
        for times in islice(combinations_with_replacement(strict, count), 4 * MOST_POSITIVE)
        if (own := sum(degree(problem.polys[at]) for at in times)) == top
        or (own < top and not forms)
    ]
    powers = [(at,) * top for at in strict if degree(problem.polys[at]) == 1]
    return list(dict.fromkeys([*found[:MOST_POSITIVE], *powers]))


def _parts(step: Identity, problem: Coordinates) -> list[Part]:
    facts, images, ring = problem.facts, problem.images, problem.target.context()
    parts: list[Part] = [
        Squares(block, images, tuple(facts[at] for at in block.times)) for block in step.blocks
    ]
    for multiplier in step.multipliers:
        poly = poly_of(ring, multiplier.terms).compose(*images, ctx=images[0].context())
        parts.append(Multiple(poly, facts[multiplier.constraint]))
    if step.positive is not None:
        times = tuple(facts[at] for at in step.positive.times)
        parts.append(Term(step.positive.weight.rational(), times))
    return parts
