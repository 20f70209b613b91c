"""Making a feasible support smaller: prune it, and swap characters.

Rows that stay light under a reweighted trace are dropped. Each public function here yields ever
smaller feasible trials.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from ...sdp.spectrum import Array
from .covers import least_sparsity
from .growth import Trial, lightened
from .trials import Trials

# Up to this size every character is tried for removal, not only the lightest.
SMALL_SUPPORT = 20
# Steps for a support that may be feasible, one that only guides a choice, and one on the way.
DECIDING_STEPS = 60
GUIDING_STEPS = 20
PASSING_STEPS = 10
REWEIGHTING_STEPS = 18
# On a face rows empty more slowly, so they are reweighted once more.
FACE_STEPS = 25
# The share of the support that is dropped first, and after a swap. It is halved after each failure.
FIRST_SHARE, LATER_SHARE = 0.3, 0.06
# A swap drops this share of the support, and adds this share or at least this many characters.
DROPPED_SHARE, ADDED_SHARE, LEAST_ADDED = 1 / 12, 0.3, 4
# It then drops half of the excess at a time, and this many at last.
LAST_DROP = 3
# Exchanges that keep the terms covered are tried, this many for each failure that is allowed.
EXCHANGES = 8


def pruned(trials: Trials, best: Trial, again: bool = False) -> Iterator[Trial]:
    """When it is pruned `again`, a support has little left to lose."""
    share, least = LATER_SHARE if again else FIRST_SHARE, least_sparsity(trials.spectrum)
    thorough_size = 0 if again and trials.zeros is None else SMALL_SUPPORT
    while (size := len(best.support)) > least:
        guide, skip = trials.reweighted(best, REWEIGHTING_STEPS), 0
        if trials.zeros is not None:
            guide = trials.reweighted(guide, FACE_STEPS)
        while True:
            count = max(1, int(size * share))
            support = lightened(guide, count, skip)
            if len(support) == size:
                return
            if (trial := trials.attempt(support, DECIDING_STEPS, guide, hasty=True)).feasible:
                yield (best := trial)
                break
            share, skip = share / 2, skip + (count == 1)
            if skip > (size if size <= thorough_size else 0):
                return


def swapped(trials: Trials, best: Trial, pool: Array, patience: int, seed: int) -> Iterator[Trial]:
    """Walk among supports smaller than the best, until `patience` moves in a row fail."""
    random, least = np.random.default_rng(seed), least_sparsity(trials.spectrum)
    current, failures = best, 0
    while failures < patience and (size := len(best.support)) > least:
        failures += 1
        if current.feasible:
            support = lightened(current, max(1, int(size * DROPPED_SHARE)))
            current = trials.attempt(support, GUIDING_STEPS, current, on_face=False, hasty=True)
        if not current.estimate.primal:
            return
        count = max(LEAST_ADDED, int(size * ADDED_SHARE))
        added = trials.additions(current, None if trials.is_roomy else pool, count, random)
        current = _narrowed(trials, current, added, size - 1)
        if current.feasible and len(current.support) < size:
            yield (best := current)
            for trial in pruned(trials, best, again=True):
                yield (best := trial)
            current, failures = best, 0
        elif trials.zeros is not None:
            current = trials.attempt(current.support, 2 * GUIDING_STEPS, on_face=False)


def _narrowed(trials: Trials, trial: Trial, added: Array, size: int) -> Trial:
    """Add the characters, and then drop light ones by halves until so many are left."""
    support = np.concatenate([trial.support, added])
    trial = trials.attempt(support, PASSING_STEPS, trial, np.ones(len(support)))
    while trial.estimate.primal and (excess := len(trial.support) - size) > 0:
        guide = trials.reweighted(trial, REWEIGHTING_STEPS)
        support = lightened(guide, (excess + 1) // 2 if excess > LAST_DROP else excess)
        if len(support) == len(trial.support):
            break
        if len(support) <= size:
            return trials.attempt(support, DECIDING_STEPS, guide, hasty=True)
        trial = trials.attempt(support, PASSING_STEPS, guide, np.ones(len(support)))
    return trial


def exchanged(trials: Trials, best: Trial, pool: Array, patience: int) -> Iterator[Trial]:
    """Exchange two characters for one of a small pool, where few supports cover the terms."""
    least = least_sparsity(trials.spectrum)
    while len(best.support) > least:
        supports = islice(_covers(trials, best, pool), EXCHANGES * patience)
        tried = (trials.attempt(support, DECIDING_STEPS, best) for support in supports)
        if (found := next((trial for trial in tried if trial.feasible), None)) is None:
            return
        yield (best := found)


def _covers(trials: Trials, trial: Trial, pool: Array) -> Iterator[Array]:
    """The supports one smaller that cover the terms, those without the lightest pairs first."""
    characters, keys, size = trials.spectrum.characters, trials.spectrum.keys, len(trial.support)
    rows = characters.distinct(np.concatenate([trial.support, pool]))
    makes = characters.quotient_keys(rows, rows[:size])[:, :, None] == keys[keys != 0]
    makes |= characters.quotient_keys(rows[:size], rows).T[:, :, None] == keys[keys != 0]
    counts, weights = makes.sum(axis=1, dtype=np.int16), trial.weights
    totals = counts[:size].sum(axis=0)
    for a, b in sorted(combinations(range(size), 2), key=lambda p: weights[p[0]] + weights[p[1]]):
        # Each pair of the support is counted from both of its ends.
        lost = np.flatnonzero(totals == 2 * (counts[a] + counts[b] - makes[a, b]))
        left = counts[size:, lost] - makes[size:, a, lost] - makes[size:, b, lost]
        kept = np.delete(np.arange(size), [a, b])
        yield from (rows[np.append(kept, size + new)] for new in np.flatnonzero(left.all(axis=1)))
