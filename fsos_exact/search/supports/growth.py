"""Growing a support from the dual.

While the bound is negative, the moments imitate a distribution on which f is negative.
A new character c helps if the moments already fixed between c and the support cannot be completed
to a PSD matrix, that is if y* inv(M) y > 1 for those moments y and their own matrix M.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...sdp.partition import Estimate, Partition, among, locate
from ...sdp.spectrum import Array, Characters, Spectrum

# A candidate is judged by its stiffest ties to the support, which is cheaper and loses little.
TIES = 14
# New candidates are products of this many characters with as many terms.
NEIGHBOURS = 30
# A short list has this many candidates, each a row times one of so many classes.
SHORT_LIST, STIFF_CLASSES = 500, 100
# Moments are known only roughly, so their matrix is shifted before it is inverted.
MOMENT_SHIFT = 0.05
# Every tie counts as at least this share of the stiffest.
LEAST_STIFFNESS = 0.05


@dataclass(frozen=True, eq=False)
class Trial:
    """Supports, one for each block, and what the solver made of them."""

    supports: Sequence[Array]
    problem: Partition
    estimate: Estimate
    feasible: bool = False

    @property
    def support(self) -> Array:
        return self.supports[0]

    @property
    def weights(self) -> Array:
        return np.asarray(self.estimate.primal[0].diagonal().real)

    @cached_property
    def stiffness(self) -> Array:
        """A moment is stiff if much Gram weight rests on its class. The diagonal's is left out."""
        weights = np.bincount(self.problem.classes, np.abs(self.estimate.primal[0]).ravel())
        weights[0] = 0
        return np.asarray(np.sqrt(weights / (weights.max() or 1)))


def cold_start(problem: Partition) -> tuple[list[Array], list[Array]]:
    """Each coefficient shared evenly by its class and made PSD, and the uniform moments."""
    blocks = problem.blocks((problem.target / problem.counts)[problem.classes])
    identities = [np.eye(len(block)) for block in blocks]
    return [b - np.linalg.eigvalsh(b)[0] * eye for b, eye in zip(blocks, identities)], identities


def warm_start(
    characters: Characters, support: Array, problem: Partition, after: Trial
) -> tuple[list[Array], list[Array]]:
    """The earlier iterates on this support. New rows of moments are fitted to the old ones."""
    keys, size = characters.keys, len(support)
    order = np.argsort(earlier := keys(after.support))
    places, old = locate(earlier[order], keys(support))
    kept = np.ix_(order[places[old]], order[places[old]])
    gram, moments = after.estimate.primal[0], after.estimate.dual[0][kept]
    primal = np.zeros((size, size), gram.dtype)
    primal[np.ix_(old, old)] = gram[kept]
    if old.all():
        return [primal], [moments]
    places, known = locate(after.problem.keys, problem.keys)
    classes = problem.classes.reshape(size, size)[old]
    mixture = np.eye(size, dtype=moments.dtype)[:, old]
    for new in np.flatnonzero(~old):
        ties = np.flatnonzero(known[classes[:, new]])
        shifted = moments[np.ix_(ties, ties)] + MOMENT_SHIFT * np.eye(len(ties))
        fixed = after.estimate.moments[places[classes[ties, new]]]
        mixture[new, ties] = np.linalg.solve(shifted, fixed).conj()
    return [primal], [mixture @ moments @ mixture.conj().T]


def promising(characters: Characters, trial: Trial, pool: Array, count: int) -> Array:
    """The candidates that the moments fit worst."""
    problem, pool = trial.problem, characters.distinct(pool)
    pool = pool[~among(characters.keys(pool), characters.keys(trial.support))]
    places, known = locate(problem.keys, characters.quotient_keys(pool, trial.support))
    strengths = np.where(known, trial.stiffness[places] + LEAST_STIFFNESS, 0)
    width = min(TIES, len(trial.support))
    ties = np.argpartition(-strengths, width - 1, axis=1)[:, :width]
    roots = np.sqrt(np.take_along_axis(strengths, ties, 1))
    moments = trial.estimate.moments
    fixed = moments[np.take_along_axis(places, ties, 1)].conj() * roots
    matrix = moments[problem.classes].reshape(len(trial.support), -1)
    local = matrix[ties[:, :, None], ties[:, None, :]] * roots[:, :, None] * roots[:, None, :]
    solved = np.linalg.solve(local + MOMENT_SHIFT * np.eye(width), fixed[:, :, None])[:, :, 0]
    return np.asarray(pool[np.argsort(-(solved * fixed.conj()).sum(axis=1).real)[:count]])


def candidates(spectrum: Spectrum, trial: Trial, pool: Array | None, count: int) -> Array:
    """The most promising characters of the pool and of the heavy rows times the heavy terms.

    Without a pool only a short list is judged, which is quicker.
    """
    characters = spectrum.characters
    if pool is None:
        return promising(characters, trial, _short_list(characters, trial), count)
    heavy = trial.support[np.argsort(-trial.weights)[:NEIGHBOURS]]
    terms = spectrum.rows[np.argsort(-np.abs(spectrum.coefficients))[:NEIGHBOURS]]
    neighbours = characters.reduced((heavy[:, None] + terms).reshape(-1, characters.rank))
    return promising(characters, trial, np.concatenate([pool, neighbours]), count)


def _short_list(characters: Characters, trial: Trial) -> Array:
    """The characters that the stiffest classes tie most strongly to heavy rows."""
    support, size = trial.support, len(trial.support)
    stiff = np.argsort(-trial.stiffness)[:STIFF_CLASSES]
    entries = np.empty(len(trial.stiffness), np.intp)
    entries[trial.problem.classes] = np.arange(size * size)
    steps = characters.reduced(support[entries[stiff] // size] - support[entries[stiff] % size])
    keys = characters.quotient_keys(steps, support).ravel()
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    pulls = np.outer(trial.stiffness[stiff], np.sqrt(np.maximum(trial.weights, 0)))
    chosen = first[np.argsort(-np.bincount(same, pulls.ravel()))[: SHORT_LIST + size]]
    return characters.reduced(support[chosen % size] - steps[chosen // size])


def lightened(trial: Trial, count: int, skip: int = 0) -> Array:
    """The support less up to `count` light characters, such that the terms stay covered.

    The `skip` lightest that could go are kept.
    """
    size, problem = len(trial.support), trial.problem
    classes, counts = problem.classes.reshape(size, size), problem.counts.copy()
    needed, kept = problem.target != 0, np.ones(size, bool)
    for row in np.argsort(trial.weights, kind="stable"):
        if size - kept.sum() >= count:
            break
        kept[row] = False
        lost = np.bincount(np.append(classes[row, kept], classes[kept, row]), None, len(counts))
        if (needed & (counts == lost)).any() or (skip := skip - 1) >= 0:
            kept[row] = True
        else:
            counts -= lost
    return np.asarray(trial.support[kept])
