"""Ever larger supports by degree, solved by the interior-point route.

This is the route for claims that are tight on a torus, or have a margin too small for first-order
steps. Interval variables split the Gram matrix into blocks, which keeps 6 to 8 of them affordable.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

from ...sdp.program import Program
from ...trusted.algebra.group import Character
from ...trusted.certificate import Block
from ..supports.covers import covering_clique, least_sparsity
from ..supports.families import box_support, graded_families
from ..supports.mirrors import split_blocks
from .exact import MOST_DENSE_FLOATS, Task
from .survey import Survey

# Supports up to this size are thinned one character at a time.
THINNED_SIZE = 16
BRIEF_SIZE = 40
PLAIN_SIZE = 130
MOST_EXTRA_DEGREE = 8
MOST_VECTORS = 3500
# After a failure, the next family must cost this many times more.
COST_GROWTH = 1.4
# A least eigenvalue this close to 0, relative to the largest, may be exactly 0.
NEARLY_FEASIBLE = -1e-8
# Certifying a layout's best bound takes about this many times as long as finding it too small.
SOLVES_PER_BOUND = 8


class Ladder:
    """`failures` holds the layouts that were too small, with the seconds that each took."""

    def __init__(self, task: Task, survey: Survey) -> None:
        self.task, self.survey = task, survey
        self.mirrored, self.effort = survey.mirrored, survey.ledger.options.effort
        self.failures: list[tuple[Program, float]] = []

    def climb(self, budget: float | None, brief: bool) -> Iterator[tuple[Block, ...]]:
        """`budget` caps the cost of the families, and `brief` the size of plain supports."""
        undecided = 0
        for layout in self._layouts(budget or MOST_DENSE_FLOATS, brief):
            if not layout.covered:
                continue
            if (
                not layout.functionals.mirrored
                and layout.blocks[0].rank <= THINNED_SIZE
                and self.effort
            ):
                for support in reversed(self._thinned(layout.blocks[0].frame.support)[1:]):
                    if (blocks := self.task.solve(support).blocks) is not None:
                        yield blocks
            began = time.monotonic()
            finding = self.task.solve_layout(layout)
            if finding.blocks is not None:
                yield finding.blocks
            self.failures.append((layout, time.monotonic() - began))
            # A layout that is large enough, but whose face stays out of reach, is seldom helped.
            if (undecided := undecided + (not finding.infeasible)) > 2:
                return

    def closest(self) -> Iterator[Program]:
        """The failures that there is time to solve for their best bounds, the last one first."""
        for layout, took in reversed(self.failures):
            if took < self.task.clock.remaining / SOLVES_PER_BOUND:
                yield layout

    def _layouts(self, budget: float, brief: bool) -> Iterator[Program]:
        task, mirrored = self.task, self.mirrored
        group, terms = task.target.group, list(task.target.terms)
        covers = covering_clique(task.spectrum), self.survey.singles
        plain = [box_support(group, terms, PLAIN_SIZE)]
        plain += [list(task.spectrum.characters.exact(rows)) for rows in covers if rows is not None]
        failed: list[set[Character]] = []
        for support in sorted(filter(None, plain), key=len):
            if len(support) <= (THINNED_SIZE if mirrored else BRIEF_SIZE if brief else PLAIN_SIZE):
                yield from filter(None, [task.layout(support)])
        families: dict[frozenset[Character], tuple[int, list[Character]]] = {}
        for extra in range(MOST_EXTRA_DEGREE + 1):
            task.clock.tick()
            costs = []
            for family in graded_families(group, terms, mirrored, extra, MOST_VECTORS):
                if family and (key := frozenset(family)) not in families:
                    families[key] = self._cost(family), family
                    costs.append(families[key][0])
            if costs and min(costs) > budget:
                break
        spent = 0.0
        for cost, family in sorted(families.values(), key=lambda pair: pair[0]):
            if cost > budget:
                return
            if cost < COST_GROWTH * spent or any(set(family) <= other for other in failed):
                continue
            if (layout := task.layout(family, mirrored)) is not None:
                yield layout
                failed.append(set(family))
                spent = cost if layout.covered else spent

    def _cost(self, family: Sequence[Character]) -> int:
        """About the number of constraints times the number of Gram entries."""
        if sum(2 ** sum(axis in self.mirrored for axis, _ in v) for v in family) > 4 * MOST_VECTORS:
            return int(10 * MOST_DENSE_FLOATS)
        sizes = [len(block) for block in split_blocks(family, self.mirrored).values()]
        return max(len(family), max(sizes) ** 2 // 4) * sum(size * size for size in sizes)

    def _thinned(self, support: tuple[Character, ...]) -> list[tuple[Character, ...]]:
        """Ever smaller supports that look feasible, the given one first."""
        chain, least = [support], least_sparsity(self.task.spectrum)
        if not self._plausible(support):
            return chain
        for character in support:
            smaller = tuple(other for other in chain[-1] if other != character)
            if len(smaller) >= least and self._plausible(smaller):
                chain.append(smaller)
        return chain

    def _plausible(self, support: Sequence[Character]) -> bool:
        layout = self.task.layout(support)
        return layout is not None and self.task.margin(layout) > NEARLY_FEASIBLE
