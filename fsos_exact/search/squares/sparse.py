"""The default search for a sparse support: difference covers, growth from the dual, pruning."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from ...sdp.clock import OutOfTime
from ...sdp.spectrum import Array
from ...trusted.certificate import Block
from ..supports.covers import completed, covering_clique, least_sparsity
from ..supports.growth import Trial
from .exact import Task

POOL = 1000
# A bound this close to 0, as a share of the mean value, may be exactly 0.
BORDERLINE = 1e-4
# For each effort, the failed swaps in a row after which the search stops.
PATIENCE = (0, 1, 12, 60)
# The share of the remaining time that a proof in hand may spend on becoming sparser.
SPARSITY_SHARE = 0.7


class SparseSearch:
    """`ranking` gives the heaviest characters of the square root."""

    def __init__(self, task: Task, ranking: Callable[[int], Array], effort: int, seed: int) -> None:
        self.task, self.ranking, self.effort, self.seed = task, ranking, effort, seed

    def by_clique(self) -> Iterator[tuple[Block, ...]]:
        """A cover that meets the counting bound cannot be beaten, and needs no FFT."""
        spectrum = self.task.spectrum
        clique = covering_clique(spectrum)
        if clique is not None and len(clique) == least_sparsity(spectrum):
            trial = self.task.selection.attempt(clique, 300)
            if trial.feasible and (blocks := self.task.blocks(trial)) is not None:
                yield blocks

    def by_growth(self, most: int, singles: Array | None) -> Iterator[tuple[Block, ...]]:
        """Grow to at most `most` characters, from `singles` if that cover is not much larger."""
        task, spectrum = self.task, self.task.spectrum
        if (least := least_sparsity(spectrum)) > most:
            return
        pool = self.ranking(POOL)
        seed = completed(spectrum, pool[: min(max(least, 13), most)], most, task.clock)
        if singles is not None and len(singles) > (most if seed is None else 2 * len(seed)):
            singles = None
        if (seed := seed if singles is None else singles) is None:
            return
        if singles is not None and task.zeros is None and task.selection.closest is None:
            yield from self._if_borderline(singles)
        if (earlier := task.selection.closest) is not None and len(earlier.support) > len(seed):
            seed = earlier.support
        trial = task.selection.grow(seed, pool, most)
        if not trial.feasible and (clique := covering_clique(spectrum)) is not None:
            cover = task.selection.attempt(clique, 300) if len(clique) <= most else trial
            trial = cover if cover.feasible else trial
        if not trial.feasible:
            return
        trials = [trial]
        spared = (1 - SPARSITY_SHARE) * min(task.clock.remaining, 1e6)
        with suppress(OutOfTime), task.clock.sparing(spared):
            if self.effort:
                task.selection.prune(trials)
            task.selection.swap(trials, pool, PATIENCE[self.effort], self.seed)
        yield from self._rounded(trials)

    def _if_borderline(self, support: Array) -> Iterator[tuple[Block, ...]]:
        """A claim may be just what a natural support proves, with no margin on it but no zero."""
        task = self.task
        trial = task.selection.attempt(support, 300)
        near, estimate = BORDERLINE * task.spectrum.mean, trial.estimate
        if not trial.feasible and min(estimate.upper, estimate.value + near) > -near / 1000:
            yield from filter(None, [task.solve(task.spectrum.characters.exact(support)).blocks])

    def _rounded(self, trials: list[Trial]) -> Iterator[tuple[Block, ...]]:
        """The last trial that rounds. On a face a few may only have looked feasible."""
        found = []
        good, bad, index = -1, len(trials), len(trials) - 1
        while bad - good > 1:
            if (blocks := self.task.blocks(trials[index])) is None:
                bad = index
            else:
                good = index
                found.append(blocks)
            index = (good + bad) // 2
        yield from reversed(found)
