"""Making a feasible support smaller: prune it, and swap characters.

Weighting the trace against light diagonal entries empties rows, which are then dropped. Each
function here yields ever smaller feasible trials.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from ...sdp.spectrum import Array
from .covers import least_sparsity
from .growth import Trial, candidates, lightened
from .trials import Trials

# Up to this size every character is tried for removal, not only the two lightest.
SMALL_SUPPORT = 20
# Steps for a support that may be feasible, one that only guides a choice, and one on the way.
DECIDING_STEPS = 60
GUIDING_STEPS = 40
PASSING_STEPS = 20
REWEIGHTING_STEPS = 25
# A row's cost is 1 + REWEIGHTING / (its weight over the mean + SMOOTHING).
REWEIGHTING, SMOOTHING = 0.09, 0.1
# The share of the support that is dropped first. It is halved after each failure.
FIRST_SHARE = 0.3
# A swap drops this share of the support, and adds this share or at least this many characters.
DROPPED_SHARE, ADDED_SHARE, LEAST_ADDED = 1 / 12, 1 / 6, 4
# Exchanges that keep the terms covered are tried, this many for each failure that is allowed.
EXCHANGES = 20


def _reweighted(trials: Trials, trial: Trial, rounds: int) -> Trial:
    for _ in range(rounds):
        weights = np.maximum(trial.weights, 0)
        costs = 1 + REWEIGHTING / (weights / (weights.mean() or 1) + SMOOTHING)
        result = trials.attempt(trial.support, REWEIGHTING_STEPS, trial, costs)
        trial = result if result.estimate.primal else trial
    return trial


def pruned(trials: Trials, best: Trial) -> Iterator[Trial]:
    share, least = FIRST_SHARE, least_sparsity(trials.spectrum)
    while (size := len(best.support)) > least:
        guide, skip = _reweighted(trials, best, 2), 0
        while True:
            count = max(1, int(size * share))
            support = lightened(guide, count, skip)
            if len(support) == size:
                return
            if (trial := trials.attempt(support, DECIDING_STEPS, guide)).feasible:
                yield (best := trial)
                break
            share, skip = share / 2, skip + (count == 1)
            if skip > (size if size <= SMALL_SUPPORT else 1):
                return


def swapped(trials: Trials, best: Trial, pool: Array, patience: int, seed: int) -> Iterator[Trial]:
    """Walk among supports smaller than the best, until `patience` moves in a row fail."""
    random, least = np.random.default_rng(seed), least_sparsity(trials.spectrum)
    current, failures = best, 0
    while failures < patience and (size := len(best.support)) > least:
        failures += 1
        if current.feasible:
            support = lightened(current, max(1, int(size * DROPPED_SHARE)))
            current = trials.attempt(support, GUIDING_STEPS, current, on_face=False)
        if not current.estimate.primal:
            return
        count = max(LEAST_ADDED, int(size * ADDED_SHARE))
        options = candidates(trials.spectrum, current, pool, 2 * count)
        added = options[np.sort(random.permutation(len(options))[:count])]
        wider = trials.attempt(np.concatenate([current.support, added]), PASSING_STEPS, current)
        while wider.estimate.primal and (excess := len(wider.support) - size + 1) > 0:
            guide = _reweighted(trials, wider, 1)
            support = lightened(guide, (excess + 1) // 2 if excess > 2 else excess)
            if len(support) == len(wider.support):
                break
            steps = PASSING_STEPS // 2 if len(support) >= size else DECIDING_STEPS
            wider = trials.attempt(support, steps, guide)
        if wider.feasible and len(wider.support) < size:
            yield (best := wider)
            for trial in pruned(trials, wider):
                yield (best := trial)
            current, failures = best, 0
        elif trials.zeros is not None:
            current = trials.attempt(wider.support, GUIDING_STEPS, on_face=False)
        else:
            current = wider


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
    weights = trial.weights
    for pair in sorted(combinations(range(size), 2), key=lambda p: weights[p[0]] + weights[p[1]]):
        kept = np.delete(np.arange(size), pair)
        reached = makes[:, kept].any(axis=1)
        covering = (reached[size:] | reached[kept].any(axis=0)).all(axis=1)
        yield from (rows[np.append(kept, size + added)] for added in np.flatnonzero(covering))
