"""Proving that a surveyed function is at least a given floor: which routes, in which order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from math import isqrt, prod

from flint import fmpq

from ...rounding.facial import ExactSolver
from ...sdp.program import Program
from ...sdp.spectrum import approximate
from ...trusted import limits
from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic, modulus
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.algebra.matrix import Matrix
from ...trusted.certificate import Block, Dominated, Pointwise, Proof, Squares
from ...trusted.language.domains import UNIT_CIRCLE, Domain
from ..decimals import rational_below
from ..options import Method
from ..reductions.factoring import square_factor, times_square
from ..supports.covers import completed
from ..supports.growth import Trial
from .exact import MOST_FIELD_DEGREE, Task
from .ladder import Ladder
from .paper import paper_search
from .restricted import first_order_trial
from .sparse import SparseSearch
from .survey import Survey

# Below this slack, first-order steps cannot tell a margin from none.
SLIM = 1e-5
# Growth stops at these sizes: when rounding needs the interior-point route, when another route
# remains to be tried, and at last.
TIGHT_SIZE = 110
EARLY_SIZE = 170
SIZE_BEFORE_DENSE = 400
LAST_SIZE = 1200
# With the dense proof in reach, or with slack on a finite group, the ladder stops at this cost.
CHEAP_LADDER = 100_000
# The solver and the exact stage hold about this many bytes for each Gram entry.
BYTES_PER_ENTRY = 500
# The bound of a support up to this size is sharpened by the interior-point route.
POLISHED_SIZE = 60
# A greedy cover is sought up to this size; beyond it, 1 and the terms themselves are the cover.
COVER_SIZE = 60


class Bounding:
    """One floor. `tight` says that it is the value at the minimum's points."""

    def __init__(
        self,
        survey: Survey,
        floor: Cyclotomic,
        tight: bool = False,
        support: tuple[Character, ...] | None = None,
    ) -> None:
        self.survey, self.floor, self.tight, self.support = survey, floor, tight, support
        ledger = survey.ledger
        self.options = options = ledger.options
        self.task = Task(
            survey.series - floor, ledger.solver, ledger.clock, survey.zeros() if tight else None
        )
        self.sparse = SparseSearch(
            self.task, partial(survey.ranking, floor), options.effort, options.seed
        )
        self.ladder = Ladder(self.task, survey)
        self.most = min(LAST_SIZE, isqrt(int(options.memory * 2**30) // BYTES_PER_ENTRY))

    def shortcut(self) -> Iterator[Proof]:
        """What can be tried before anything is known of the minimum."""
        return map(self._proof, self.sparse.by_clique())

    def proofs(self) -> Iterator[Proof]:
        """Candidates for the checker, the sparsest first."""
        survey, task = self.survey, self.task
        slim = self.tight or survey.slack(self.floor) < SLIM
        if self.support is not None:
            yield from map(self._proof, self._on_support(self.support))
            return
        if self.options.method is Method.PAPER:
            values, memory = survey.values_above(self.floor), self.options.memory * 2**30
            yield from map(self._proof, paper_search(task, values, self.most, memory, slim))
            yield from self.pointwise()
            return
        if slim and not survey.finite:
            yield from self._factored()
        dense = list(self.pointwise())
        wide_field = modulus(task.target.conductor).degree() > MOST_FIELD_DEGREE
        if self.tight and wide_field:
            yield from dense
        if self.tight and survey.finite:
            yield from self.shortcut()
        points = prod(survey.series.group.orders)
        size = TIGHT_SIZE if slim else EARLY_SIZE
        if dense:
            size = min(size, max(points // 6, 72)) if slim or points <= 4096 else SIZE_BEFORE_DENSE
        if not slim or survey.finite:
            yield from map(self._proof, self.sparse.by_growth(min(size, self.most), survey.singles))
        yield from self._dominated(self.floor)
        cheap = bool(dense) or (survey.finite and not slim)
        if not dense or (slim and len(task.target.terms) <= 100):
            yield from map(
                self._proof, self.ladder.climb(CHEAP_LADDER if cheap else None, bool(dense))
            )
        yield from dense
        if not dense and (not slim or (survey.finite and task.target.conductor == 1)):
            yield from map(
                self._proof,
                self.sparse.by_growth(
                    min(self.most, SIZE_BEFORE_DENSE) if slim else self.most, survey.singles
                ),
            )

    def _factored(self) -> Iterator[Proof]:
        if (parts := square_factor(self.task.target)) is None:
            return
        root, rest = parts
        proofs: Iterable[Proof] = []
        if set(rest.terms) != {TRIVIAL}:
            axes, mirrored = range(len(rest.group.orders)), self.survey.mirrored
            domains = [Domain.interval(-1, 1) if i in mirrored else UNIT_CIRCLE for i in axes]
            proofs = Bounding(Survey(self.survey.ledger, rest, domains, True), ZERO).proofs()
        elif rest[TRIVIAL].sign() > 0:
            proofs = [
                Proof(ZERO, (Squares((TRIVIAL,), (rest[TRIVIAL],), Matrix.from_rows([[1]])),))
            ]
        for proof in proofs:
            if proof.remainder is None:
                yield self._proof(tuple(times_square(block, root) for block in proof.blocks))

    def _on_support(self, support: tuple[Character, ...]) -> Iterator[tuple[Block, ...]]:
        trial = first_order_trial(self.task, support)
        if trial.problem.covered and trial.estimate.upper >= -1e-9:
            yield from filter(None, [self.task.blocks(trial)])

    def _proof(self, blocks: tuple[Block, ...], floor: Cyclotomic | None = None) -> Proof:
        lifted = tuple(map(self.survey.subgroup.block, blocks))
        return Proof(self.floor if floor is None else floor, lifted)

    def pointwise(self) -> Iterator[Proof]:
        group = self.task.target.group
        if (
            group.is_finite
            and prod(group.orders) * len(self.task.target.terms) <= limits.POINTWISE.most
        ):
            yield Proof(self.floor, remainder=Pointwise(self.survey.subgroup.generators))

    def _dominated(self, floor: Cyclotomic) -> Iterator[Proof]:
        if (self._l1_bound() - floor).sign() >= 0:
            spectrum = self.task.spectrum
            one = spectrum.characters.rows([TRIVIAL])
            cover = completed(spectrum, one, COVER_SIZE, self.task.clock)
            if cover is not None:
                support = spectrum.characters.exact(cover)
            else:
                inverse = self.task.target.group.inverse
                support = tuple(
                    dict.fromkeys([TRIVIAL, *(min(c, inverse(c)) for c in self.task.target.terms)])
                )
            # The blocks hold no square. They name the characters on which the l1 lemma works.
            parts = (
                support[start : start + COVER_SIZE] for start in range(0, len(support), COVER_SIZE)
            )
            blocks = tuple(Squares(part, (), Matrix.from_rows([], len(part))) for part in parts)
            yield Proof(floor, self._proof(blocks).blocks, remainder=Dominated())

    def _l1_bound(self) -> Cyclotomic:
        series = self.survey.series
        return series[TRIVIAL] - sum((v.taxicab() for c, v in series.terms.items() if c), ZERO)

    def evident(self) -> Iterator[Proof]:
        """The bound that the coefficients give without any search."""
        if self.support is None:
            yield from self._dominated(self._l1_bound())

    def weaker(self) -> Iterator[Proof]:
        """Proofs of the best bounds that the failed routes reached."""
        layouts: Iterable[Program | None] = self.ladder.closest()
        if (trial := self.task.selection.closest) is not None:
            yield from self._from_trial(trial)
            if len(trial.support) <= POLISHED_SIZE:
                support = self.task.spectrum.characters.exact(trial.support)
                layouts = chain(layouts, map(self.task.layout, [support]))
        for layout in filter(None, layouts):
            if (proof := self._from_layout(layout)) is not None:
                yield proof
                return

    def _lowered(self, bound: fmpq, share: float) -> tuple[Cyclotomic, Task]:
        """A rational floor a little under floor + bound, and the task of proving it."""
        room = abs(bound) * fmpq(*share.as_integer_ratio()) + self.task.spectrum.scale / 10**10
        value = (self.floor + bound - room).root_sum()
        digits = 3
        while ((value - Cyclotomic.of(rational_below(value, digits) + room).root_sum()).sign()) > 0:
            digits += 1
        floor = Cyclotomic.of(rational_below(value, digits))
        return floor, Task(self.survey.series - floor, self.task.solver, self.task.clock)

    def _from_trial(self, trial: Trial) -> Iterator[Proof]:
        bound = fmpq(*trial.estimate.lower.as_integer_ratio()) * self.task.spectrum.scale
        floor, task = self._lowered(bound, 1e-3)
        # The same Gram matrix serves, in the new task's units, with the room as its margin.
        ratio = float(self.task.spectrum.scale / task.spectrum.scale)
        margin = approximate(self.floor + bound - floor, task.spectrum.scale).real
        estimate = replace(trial.estimate, lower=margin, grams=[trial.estimate.grams[0] * ratio])
        if (blocks := task.blocks(replace(trial, estimate=estimate, feasible=True))) is not None:
            yield self._proof(blocks, floor)

    def _from_layout(self, layout: Program) -> Proof | None:
        bound = ExactSolver(self.task.solver, self.task.clock).estimate(layout).value
        if bound is not None:
            floor, task = self._lowered(bound, 1e-6)
            if (
                blocks := task.solve_layout(
                    replace(layout, right=layout.values(task.target) or [])
                ).blocks
            ) is not None:
                return self._proof(blocks, floor)
        return None
