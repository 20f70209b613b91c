"""From a goal and an ansatz to an exact identity.

Each line is scaled so that the coefficients are of one size, and so is each
product of hypotheses. The program is solved exactly, and its blocks are scaled back. What they
leave of the target is a combination of the equations, whose multipliers elimination gives.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import prod

from flint import fmpq

from ..sdp.ansatz import Ansatz, Basis
from ..sdp.clock import Clock
from ..sdp.dyadic import exponent_of, rational
from ..sdp.functionals import Key
from ..sdp.program import Face, Program, Term, has_real_coefficients
from ..sdp.solvers import BuiltIn, Solver
from ..trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic, I
from ..trusted.algebra.group import TRIVIAL
from ..trusted.algebra.series import Series
from ..trusted.goal import Goal
from ..trusted.rules.blocks import Block, block_series
from ..trusted.rules.identity import Identity, Multiplier, Positive
from .balancing import Units
from .faces import Evaluation, vanishing_face
from .facial import Attempt, ExactSolver, Reason
from .symmetry import as_square, averaged
from .witness import scaled_block

__all__ = ["Finding", "Reason", "best_bound", "find_identity", "has_room"]

# A bound that does not round is lowered by this many times as much, this many times.
BACKING_OFF = 50
MOST_BOUNDS = 4
# A least eigenvalue this close to 0, relative to the largest, may be exactly 0.
NEARLY_PSD = -1e-8


@dataclass(frozen=True)
class Finding:
    """`step` proves target >= `bound`.

    Failing that, `dual` may give a functional that is nonnegative on the summands and negative on
    the target less its bound, by its values on characters.
    """

    reason: Reason
    step: Identity | None = None
    bound: Cyclotomic | None = None
    dual: Callable[[], Series] | None = None


def find_identity(
    goal: Goal, ansatz: Ansatz, clock: Clock, solver: Solver | None = None
) -> Finding:
    """An identity of this shape for the goal, with its bound and strictness."""
    setting = _Setting(goal, ansatz, ansatz.positive if goal.strict else (), clock)
    if goal.strict and not ansatz.positive:
        return Finding(Reason.INFEASIBLE)
    exact = ExactSolver(solver or BuiltIn(), clock, setting.positive_terms)
    return setting.finding(exact.solve(setting.on_zeros()), goal.bound)


def has_room(goal: Goal, ansatz: Ansatz, clock: Clock, solver: Solver) -> bool:
    """Whether floats leave it possible that the target less its bound has this shape."""
    return ExactSolver(solver, clock).margin(_Setting(goal, ansatz, (), clock).program) > NEARLY_PSD


def best_bound(
    goal: Goal, ansatz: Ansatz, clock: Clock, solver: Solver | None = None, accuracy: float = 1e-9
) -> Finding:
    """An identity for a decimal bound on the goal's target, within `accuracy` of the best."""
    setting = _Setting(replace(goal, bound=ZERO), ansatz, [()], clock)
    exact, program = ExactSolver(solver or BuiltIn(), clock), setting.program
    estimate = exact.estimate(program)
    if estimate.value is None or estimate.error is None:
        return Finding(estimate.reason)
    room = max(abs(estimate.value) * rational(accuracy) / 4, estimate.error)
    for _ in range(MOST_BOUNDS):
        bound = Cyclotomic.of(decimal_below(estimate.value - room, room))
        right = program.values(setting.units.series(goal.target - bound))
        attempt = exact.solve(replace(program, right=right or []))
        if attempt.reason is Reason.FOUND:
            return setting.finding(attempt, bound)
        room *= BACKING_OFF
    return Finding(Reason.UNDECIDED)


def decimal_below(value: fmpq, room: fmpq) -> fmpq:
    """A short decimal at most `room` below the value."""
    unit = fmpq(10) ** ((exponent_of(Cyclotomic.of(room)) + 2) * 3 // 10 + 2)
    while unit > room:
        unit /= 10
    return (value / unit).floor() * unit


@dataclass(eq=False)
class _Setting:
    """A goal's program. Its terms are the summands, and then a scalar for each of `products`."""

    goal: Goal
    ansatz: Ansatz
    products: Sequence[tuple[int, ...]]
    clock: Clock

    @property
    def positive_terms(self) -> range:
        start = len(self.ansatz.summands)
        return range(start, start + len(self.products))

    @cached_property
    def units(self) -> Units:
        ansatz, hypotheses = self.ansatz, self.goal.hypotheses
        used = {index for summand in ansatz.summands for index in summand.hypotheses}
        functions = [hypotheses[index].series for index in sorted(used | set(ansatz.multipliers))]
        return Units.of([self.goal.gap, *functions], ansatz.symmetry)

    @cached_property
    def weights(self) -> list[Series]:
        goal = self.goal

        @cache
        def product(indices: tuple[int, ...]) -> Series:
            self.clock.tick()
            if not indices:
                return Series.constant(goal.group, 1)
            return product(indices[:-1]) * goal.hypotheses[indices[-1]].series

        positives = (prod(map(goal.positive, p), start=product(())) for p in self.products)
        return [*(product(tuple(s.hypotheses)) for s in self.ansatz.summands), *positives]

    @cached_property
    def terms(self) -> list[tuple[Term, fmpq]]:
        """Each term in the new units, and the number whose square its weight was multiplied by."""
        bases: list[Basis] = [summand.basis for summand in self.ansatz.summands]
        bases += [[TRIVIAL]] * len(self.products)
        terms: list[tuple[Term, fmpq]] = []
        for weight, basis in zip(map(self.units.series, self.weights), bases):
            root = fmpq(2) ** -(max(map(exponent_of, weight.terms.values()), default=0) // 2)
            functions = [self.units.series(f) if isinstance(f, Series) else f for f in basis]
            terms.append(((weight if root == 1 else weight * root**2, functions), root))
        return terms

    @cached_property
    def multipliers(self) -> list[tuple[int, Series]]:
        """Real functions that span each equation's multipliers."""
        goal, ansatz = self.goal, self.ansatz
        functions = (f for summand in ansatz.summands for f in summand.basis)
        given = (f for basis in ansatz.multipliers.values() for f in basis)
        equations = (goal.hypotheses[index].series for index in ansatz.multipliers)
        everything = (goal.gap, *self.weights, *functions, *given, *equations)
        real = has_real_coefficients(f for f in everything if isinstance(f, Series))
        found = []
        for index, basis in ansatz.multipliers.items():
            for f in basis:
                function = f if isinstance(f, Series) else Series(goal.group, {f: ONE})
                if (conjugate := function.conjugate()) == function:
                    found.append((index, function))
                else:
                    found.append((index, function + conjugate))
                    found += [] if real else [(index, (function - conjugate) * I)]
        return found

    @cached_property
    def program(self) -> Program:
        goal, scaled = self.goal, self.units.series
        free = [scaled(f * goal.hypotheses[index].series) for index, f in self.multipliers]
        positive = self.positive_terms if goal.strict else ()
        terms = [term for term, _ in self.terms]
        return Program.of(
            scaled(goal.gap),
            terms,
            self.clock,
            free,
            self.ansatz.symmetry,
            self.ansatz.mirrored,
            positive,
        )

    def on_zeros(self) -> Program:
        """Where the target meets its bound, each summand is 0: its weight or else its squares."""
        program = self.program
        if not self.ansatz.zeros:
            return program
        conjugates = program.numbers.conductor == 1 and self.goal.gap.conductor == 1
        points = [Evaluation(self.units.point(zero)) for zero in self.ansatz.zeros]

        def vanishing(face: Face) -> Face:
            self.clock.tick()
            weight, basis = self.terms[face.term][0]
            return vanishing_face(
                face, [list(map(at, basis)) for at in points if at(weight)], conjugates
            )

        return program.on(map(vanishing, program.blocks))

    def finding(self, attempt: Attempt, bound: Cyclotomic) -> Finding:
        if attempt.reason is not Reason.FOUND:
            return Finding(attempt.reason, dual=self._dual(attempt.dual))
        return Finding(Reason.FOUND, self.identity(attempt.blocks, bound), bound)

    def identity(self, solution: dict[int, Block], bound: Cyclotomic) -> Identity:
        goal, summands = self.goal, self.ansatz.summands
        solution = {
            term: scaled_block(self.units.restored(block), self.terms[term][1])
            for term, block in solution.items()
        }
        blocks, positive = [], None
        for term, block in solution.items():
            if term < len(summands):
                blocks.append(replace(block, times=tuple(summands[term].hypotheses)))
                continue
            weight, times = (
                block_series(goal.group, block)[TRIVIAL],
                self.products[term - len(summands)],
            )
            if goal.strict and positive is None:
                positive = Positive(weight, tuple(times))
            else:
                blocks.append(as_square(goal, Positive(weight, tuple(times))))
        multipliers = tuple(self._multipliers(solution, bound))
        step = Identity(tuple(blocks), multipliers, positive=positive)
        return averaged(step, goal, self.ansatz.symmetry, self.clock)

    def _multipliers(self, solution: dict[int, Block], bound: Cyclotomic) -> Iterator[Multiplier]:
        if not self.multipliers:
            return
        group = self.goal.group
        parts = (
            block_series(group, block) * self.weights[term] for term, block in solution.items()
        )
        rest = self.units.series(self.goal.target - bound - Series.sum(group, parts))
        multiples: dict[int, list[Series]] = {}
        for column, amount in self.program.functionals.amounts(rest).items():
            index, function = self.multipliers[column]
            multiples.setdefault(index, []).append(function * amount)
        for index in sorted(multiples):
            yield Multiplier(index, tuple(Series.sum(group, multiples[index]).terms.items()))

    def _dual(self, weights: dict[Key, Cyclotomic]) -> Callable[[], Series] | None:
        functionals, units = self.program.functionals, self.units
        return (lambda: units.series(functionals.moments(weights))) if weights else None
