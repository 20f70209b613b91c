"""The search for a sparse support: difference covers, growth from the dual, and pruning."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from ...sdp.clock import OutOfTime
from ...sdp.spectrum import Array
from ...trusted.algebra.cyclotomic import ZERO
from ...trusted.algebra.group import CIRCLE, TRIVIAL
from ...trusted.algebra.matrix import Matrix
from ...trusted.rules import Dominated, Identity, Squares
from ..decimals import rational_below
from ..supports.covers import completed, covering_clique, least_sparsity
from ..supports.families import box_support
from ..supports.growth import Trial
from ..supports.pruning import exchanged, pruned, swapped
from ..supports.sequences import ByRoot
from .bounding import Bounding
from .fourier import Fourier
from .loop import grow

# The number of the square root's characters that growth may choose from, and that it starts with.
POOL = 1000
SEED_SIZE = 13
# Steps for a support that is tried alone.
SINGLE_STEPS = 300
# Growth stops at these sizes: when rounding needs the exact solver, when another route is yet to be
# tried, and when a dense proof is in reach. With that in hand it stops at this share of its size.
TIGHT_SIZE = 110
EARLY_SIZE = 170
SIZE_BEFORE_DENSE = 400
LAST_SIZE = 1200
DENSE_SHARE, LEAST_SIZE = 1 / 6, 72
# The exponents up to each variable's degree are the first support if there are at most this many,
# and at least this share of them are terms.
BAND_SIZE, BAND_SHARE = 64, 0.6
# For each effort, the failed swaps in a row after which the search stops.
PATIENCE = (0, 3, 12, 60)
# The share of the remaining time that a proof in hand may spend on becoming sparser.
SPARSITY_SHARE = 0.7
# A strict claim's cover is tried with this share of the mean as its margin.
COVER_MARGIN = fmpq(1, 10**6)
# A greedy cover is sought up to this size; beyond it, 1 and the terms themselves are the cover.
COVER_SIZE = 60


def by_cover(function: Fourier) -> None:
    """A cover that meets the counting bound cannot be beaten, and needs no FFT."""
    goal = function.task.goal
    if function.task.is_root:
        function.task.best.least_sparsity = least_sparsity(function.spectrum)
    mean = rational_below((function.series[TRIVIAL] - goal.bound).root_sum(), 1)
    if mean > 0:
        _by_least_cover(Bounding(function, goal.bound + mean * COVER_MARGIN * int(goal.strict)))


def _by_least_cover(bounding: Bounding) -> bool:
    clique = covering_clique(bounding.spectrum)
    if clique is None or len(clique) != least_sparsity(bounding.spectrum):
        return False
    trial = bounding.trials.attempt(clique, SINGLE_STEPS)
    return trial.feasible and bounding.prove(trial)


def by_growth(bounding: Bounding) -> bool:
    """On supports of a moderate size."""
    function, proved = bounding.function, bounding.function.task.best.proved
    if (bounding.slim and not function.finite) or (bounding.tight and bounding.in_wide_field):
        return False
    if bounding.tight and _by_least_cover(bounding):
        return True
    size = TIGHT_SIZE if bounding.slim else EARLY_SIZE
    if proved is not None and function.task.best.holds:
        # Only on signs does a large face round in closed form.
        share = DENSE_SHARE if bounding.goal.group.is_boolean or not bounding.slim else 0
        size = min(size, max(int(proved.sparsity * share), LEAST_SIZE))
    return _grown(bounding, size)


def by_early_growth(bounding: Bounding) -> bool:
    """Before the dense proof, which is long, and takes long to check."""
    return not bounding.slim and _grown(bounding, SIZE_BEFORE_DENSE)


def by_late_growth(bounding: Bounding) -> bool:
    if not bounding.slim:
        return _grown(bounding, LAST_SIZE)
    rational = bounding.function.finite and bounding.goal.gap.conductor == 1
    return rational and _grown(bounding, SIZE_BEFORE_DENSE)


def _grown(bounding: Bounding, most: int) -> bool:
    function, spectrum, trials = bounding.function, bounding.spectrum, bounding.trials
    # Each independent circle takes a character or two.
    if max(least_sparsity(spectrum), 2 * bounding.goal.group.orders.count(CIRCLE)) > most:
        return False
    if (band := _band(bounding)) is not None:
        trial = trials.attempt(band, SINGLE_STEPS)
        if trial.feasible and _prove_sparser(bounding, trial, band, True):
            return True
    pool = function.ranking(bounding.bound, POOL)
    if (seed := _seed(bounding, pool, most)) is None:
        return False
    if seed is function.singles and not bounding.tight:
        # A claim may be just what a natural support proves, with no margin on it but no zero.
        trial = trials.attempt(seed, SINGLE_STEPS)
        if bounding.is_borderline(trial) and bounding.prove_exactly([seed]):
            return True
    found = grow(bounding, ByRoot(trials, seed, pool, function.task.best.settled), most)
    if found is None and (clique := covering_clique(spectrum)) is not None and len(clique) <= most:
        found = trials.attempt(clique, SINGLE_STEPS)
    return found is not None and found.feasible and _prove_sparser(bounding, found, pool, False)


def _band(bounding: Bounding) -> Array | None:
    """By Fejer and Riesz, a function of low degree that is positive on the circle needs no more."""
    group, terms = bounding.goal.group, list(bounding.goal.gap.terms)
    band = box_support(group, terms, BAND_SIZE) if len(group.orders) == 1 else None
    if band is None or len(terms) < BAND_SHARE * (2 * len(band) - 1) or bounding.slim:
        return None
    return bounding.spectrum.characters.rows(band)


def _seed(bounding: Bounding, pool: Array, most: int) -> Array | None:
    """A cover from the heaviest characters, or the single variables if they are not many more."""
    spectrum, singles = bounding.spectrum, bounding.function.singles
    start = pool[: min(max(least_sparsity(spectrum), SEED_SIZE), most)]
    seed = completed(spectrum, start, most, bounding.function.task.clock)
    few = singles is not None and len(singles) <= (most if seed is None else 2 * len(seed))
    return singles if few else seed


def _prove_sparser(bounding: Bounding, first: Trial, pool: Array, banded: bool) -> bool:
    """Round the smallest support that does round. On a face a few may only have looked feasible."""
    task, found = bounding.function.task, [first]
    with suppress(OutOfTime), task.portion(SPARSITY_SHARE):
        for trial in _sparser(bounding, first, pool, banded):
            found.append(trial)
    good, bad, index = -1, len(found), len(found) - 1
    while bad - good > 1:
        good, bad = (index, bad) if bounding.prove(found[index]) else (good, index)
        index = (good + bad) // 2
    return good >= 0


def _sparser(bounding: Bounding, best: Trial, pool: Array, banded: bool) -> Iterator[Trial]:
    task, trials = bounding.function.task, bounding.trials
    if not (patience := PATIENCE[task.options.effort]):
        return
    for trial in pruned(trials, best):
        yield (best := trial)
    if banded:
        yield from exchanged(trials, best, pool, patience)
    else:
        yield from swapped(trials, best, pool, patience, task.options.seed)


def by_dominance(function: Fourier) -> None:
    """The constant term less the moduli of the others is a bound, by the l1 lemma."""
    task, series, spectrum = function.task, function.series, function.spectrum
    bound = series[TRIVIAL] - sum((v.taxicab() for c, v in series.terms.items() if c), ZERO)
    if task.best.deciding and (bound - task.goal.bound).sign() < task.goal.strict:
        return
    cover = completed(spectrum, spectrum.characters.rows([TRIVIAL]), COVER_SIZE, task.clock)
    if cover is not None:
        support = spectrum.characters.exact(cover)
    else:
        halves = (min(c, series.group.conjugate(c)) for c in series.terms)
        support = tuple(dict.fromkeys([TRIVIAL, *halves]))
    # The blocks hold no square. They name the characters on which the l1 lemma works.
    parts = (support[start : start + COVER_SIZE] for start in range(0, len(support), COVER_SIZE))
    blocks = tuple(Squares(part, (), Matrix.from_rows([], len(part))) for part in parts)
    function.offer(function.lifted(Identity(blocks, remainder=Dominated())), bound)
