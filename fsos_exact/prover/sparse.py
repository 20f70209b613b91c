"""The default search for a sparse support: difference covers, growth from the dual, pruning."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from ..propose.clock import OutOfTime
from ..propose.covers import completed, covering_clique, least_sparsity
from ..propose.growth import Trial
from ..propose.spectrum import Array
from ..trusted.certificate import Block
from .exact import Task

POOL = 1000
# For each effort, the failed swaps in a row after which the search stops.
PATIENCE = (0, 0, 12, 60)
# The share of the remaining time that a proof in hand may spend on becoming sparser.
SPARSITY_SHARE = 0.7


class SparseSearch:
    """`ranking` gives the heaviest characters of the square root. `closest` is the best failure."""

    def __init__(self, task: Task, ranking: Callable[[int], Array], effort: int, seed: int) -> None:
        self.task, self.ranking, self.effort, self.seed = task, ranking, effort, seed
        self.closest: Trial | None = None

    def by_clique(self) -> Iterator[tuple[Block, ...]]:
        """A cover that meets the counting bound cannot be beaten, and needs no FFT."""
        spectrum = self.task.spectrum
        clique = covering_clique(spectrum)
        if clique is not None and len(clique) == least_sparsity(spectrum):
            trial = self.task.selection.attempt(clique, 300)
            if trial.feasible and (blocks := self.task.blocks(trial)) is not None:
                yield blocks

    def by_growth(self, most: int) -> Iterator[tuple[Block, ...]]:
        task, spectrum = self.task, self.task.spectrum
        if (least := least_sparsity(spectrum)) > most:
            return
        pool = self.ranking(POOL)
        seed = completed(spectrum, pool[: min(max(least, 13), most)], most, task.clock)
        if seed is None:
            return
        trial = task.selection.grow(seed, pool, most)
        if not trial.feasible and (clique := covering_clique(spectrum)) is not None:
            cover = task.selection.attempt(clique, 300) if len(clique) <= most else trial
            trial = cover if cover.feasible else trial
        if not trial.feasible:
            self.closest = trial if trial.estimate.grams else self.closest
            return
        trials = [trial]
        spared = (1 - SPARSITY_SHARE) * min(task.clock.remaining, 1e6)
        with suppress(OutOfTime), task.clock.sparing(spared):
            if self.effort:
                task.selection.prune(trials)
            task.selection.swap(trials, pool, PATIENCE[self.effort], self.seed)
        for index in np.unique([len(trials) - 1, max(len(trials) - 2, 0), len(trials) // 2, 0])[
            ::-1
        ]:
            if (blocks := task.blocks(trials[index])) is not None:
                yield blocks
