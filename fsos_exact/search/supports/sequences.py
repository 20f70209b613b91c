"""Sequences of growing supports. Each looks at the last trial, and says what to try next.

`ByRoot` adds a few characters at a time, from those of the square root. The others need no FFT.
`ByProducts` starts from 1 and the variables. Pairs that share a term come next, then other pairs,
then longer products; among these the dual decides. A colouring does not change when all colours are
shifted, so `ByColors` has one block for each total exponent.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations, islice
from typing import Protocol

import numpy as np

from ...sdp.partition import locate
from ...sdp.spectrum import Array, Characters
from ...trusted.algebra.group import TRIVIAL, Character
from .growth import Trial, lightened, promising
from .trials import Choice, Trials

FIRST_STEPS = 50
GROWTH_STEPS = 40
# Within this share of the mean value from 0, a support gets more steps, and more each time.
CLOSE = 0.003
CLOSER_STEPS, MORE_STEPS = 120, 10
# Each support adds this share of the last, or at least this many characters.
ADDED_SHARE, LEAST_ADDED = 1 / 5, 6
# A row this much lighter than the mean is dropped during growth.
NEGLIGIBLE_ROW = 0.02
# While the bound rises by this share of its shortfall, a short list of candidates will do. A level
# bound needs the whole pool, and may be waiting for the very rows that look light.
RISING = 0.02
# A rising support of this size gets so many reweighted steps, and loses rows that stay so light.
REWEIGHTED_SIZE, REWEIGHTING_STEPS, LIGHT_ROW = 40, 15, 0.5
# They are at most this share of those that are added.
TURNOVER = 0.75
# Growth is never hasty within this share of the mean value from 0.
NEARLY_TIGHT = 0.01
MOST_ROUNDS = 200
# The gain of the last rounds, for each doubling of the size, is expected to grow at most this much.
TREND_ROUNDS, OPTIMISM = 4, 3
# Each support of products is about this many times the last, until they are costly.
FAST_GROWTH = 2.5
SLOW_GROWTH = 1.45
LEAST_GROWTH = 1.15
COSTLY_SIZE = 700
LEAST_PRODUCTS = 40
# Candidates times the support's size, at most, when the dual ranks them.
MOST_COMPARISONS = 12_000_000
# The ways to halve a long term that are compared.
MOST_SPLITS = 70
# Rows of the variables carry far more weight than rows of products, and that of 1 more still.
VARIABLE_SCALE, CONSTANT_SCALE = 2.0, 4.0
# All pairs are taken among this many vertices.
MOST_PAIRED = 200


class Supports(Protocol):
    def after(self, trial: Trial | None, most: int) -> Choice | None:
        """The first choice or the next one, with at most `most` characters in a block."""


class Given:
    """One support only."""

    def __init__(self, rows: Array) -> None:
        self.rows = rows

    def after(self, trial: Trial | None, most: int) -> Choice | None:
        fits = trial is None and len(self.rows) <= most
        return Choice([self.rows], factors=self.rows, last=True) if fits else None


class ByRoot:
    """From the `seed`, with the characters of the `pool` or next to the support that help most.

    If `hasty`, it ends as soon as 0 seems out of reach. That may be wrong: on a long cycle, the
    bound can stay level until the support closes a short relation among the terms.
    """

    def __init__(self, trials: Trials, seed: Array, pool: Array, hasty: bool) -> None:
        self.trials, self.seed, self.pool, self.hasty = trials, seed, pool, hasty
        self._random = np.random.default_rng(0)
        self._values: list[float] = []
        self._sizes: list[int] = []
        self._retried: Trial | None = None

    def after(self, trial: Trial | None, most: int) -> Choice | None:
        if trial is None:
            return Choice([self.seed], None, FIRST_STEPS, self.trials.zeros is None)
        spectrum, values, retried = self.trials.spectrum, self._values, self._retried
        self._retried = None
        if retried is not None:
            # The moments of a trial on a face say little about what to add.
            trial = trial if self.trials.zeros is None else retried
        elif trial.estimate.forecast > -CLOSE * spectrum.mean:
            self._retried = trial
            return Choice([trial.support], trial, CLOSER_STEPS + MORE_STEPS * len(values), True)
        values.append(trial.estimate.forecast)
        self._sizes.append(size := len(trial.support))
        if size >= most or not trial.estimate.primal or self._stalled(most):
            return None
        return self._larger(trial, most)

    def _larger(self, trial: Trial, most: int) -> Choice | None:
        trials, values, size = self.trials, self._values, len(trial.support)
        rising = len(values) > 1 and values[-1] - values[-2] > RISING * abs(values[-2])
        brisk = rising and trials.is_roomy
        count = max(LEAST_ADDED, int(size * ADDED_SHARE))
        added = trials.additions(trial, None if brisk else self.pool, count, self._random)
        if not len(added := added[: most - size]):
            return None
        light, dropped = NEGLIGIBLE_ROW, len(added) // 2
        if brisk and size >= REWEIGHTED_SIZE:
            trial = trials.reweighted(trial, REWEIGHTING_STEPS)
            light, dropped = LIGHT_ROW, int(TURNOVER * len(added))
        idle = int((trial.weights < light * trial.weights.mean()).sum())
        kept = lightened(trial, min(idle, dropped))
        return Choice([np.concatenate([kept, added])], trial, GROWTH_STEPS)

    def _stalled(self, most: int) -> bool:
        values, sizes = self._values, self._sizes
        shortfall = -max(values[-TREND_ROUNDS:])
        far = shortfall > NEARLY_TIGHT * self.trials.spectrum.mean
        if not (far and self.hasty and len(values) > TREND_ROUNDS):
            return len(values) > MOST_ROUNDS
        gain = -shortfall - values[-1 - TREND_ROUNDS]
        grown = math.log(sizes[-1] / sizes[-1 - TREND_ROUNDS])
        return OPTIMISM * gain * math.log(most / sizes[-1]) < shortfall * grown


class ByProducts:
    """For the characters `terms` of a function and its constraints, on a finite group."""

    def __init__(self, characters: Characters, terms: Sequence[Character], seed: int) -> None:
        self.characters, self.terms, group = characters, terms, characters.group
        self.random = np.random.default_rng(seed)
        uses = Counter(power for term in terms for power in term)
        self.powers = sorted(uses)
        # A function of even terms in signs is unchanged by flipping everything, so one variable
        # can stand in for 1, and only products of even length are needed.
        even = group.is_boolean and bool(uses) and all(len(term) % 2 == 0 for term in terms)
        self.root = (max(uses, key=uses.__getitem__),) if even else TRIVIAL
        self.singles = [group.multiply((power,), self.root) for power in self.powers]
        shared = Counter(pair for term in terms for pair in combinations(term, 2))
        self.shared = [pair for pair, _ in shared.most_common()]

    def after(self, trial: Trial | None, most: int) -> Choice | None:
        base = list(dict.fromkeys([TRIVIAL, *self.singles]))
        size = 0 if trial is None else len(trial.support)
        if most < max(LEAST_GROWTH * size, len(base)):
            return None
        if trial is None:
            support = self.characters.rows(self._covering(base))
        else:
            wanted = max(size * SLOW_GROWTH, min(size * FAST_GROWTH, COSTLY_SIZE), LEAST_PRODUCTS)
            added = self._added(trial, int(wanted) - size, most - size)
            support = np.concatenate([trial.support, added])
        if not size < len(support) <= most:
            return None
        scales = np.ones(len(support))
        if len(support) > len(base):
            scales[: len(base)] = VARIABLE_SCALE
            scales[0] = VARIABLE_SCALE if self.root else CONSTANT_SCALE
        factors, last = support[1 : len(base) if trial else 0], most < LEAST_GROWTH * len(support)
        return Choice([support], trial, scales=scales, factors=factors, last=last)

    def _covering(self, base: list[Character]) -> list[Character]:
        """Add halves of the longer terms until each is a quotient of two characters."""
        group, support = self.characters.group, dict.fromkeys(base)
        for term in sorted((t for t in self.terms if len(t) > 2), key=len, reverse=True):
            half = len(term) // 2 + (bool(self.root) and len(term) // 2 % 2)
            parts = map(group.conjugate, islice(combinations(term, half), MOST_SPLITS))
            splits = [(part, group.multiply(part, term)) for part in parts]
            support.update(dict.fromkeys(max(splits, key=lambda s: sum(c in support for c in s))))
        return list(support)

    def _added(self, trial: Trial, count: int, room: int) -> Array:
        present = np.sort(self.characters.keys(trial.support))
        limit = max(MOST_COMPARISONS // len(trial.support), count)
        pools: list[Callable[[], Array]] = [
            lambda: self.characters.rows(self.shared[: limit + len(present)]),
            lambda: self._pairs(limit),
            lambda: self._longer(trial, limit),
        ]
        for index, pool in enumerate(pools):
            rows = pool()
            rows = rows[~locate(present, self.characters.keys(rows))[1]]
            # The pairs that share a term work best together, so they are worth a larger step.
            if index == 0 and count // 4 < len(rows) <= min(room, 2 * count):
                return rows
            if len(rows) > count // 4:
                return promising(self.characters, trial, rows, min(count, room))
        return rows[:room]

    def _pairs(self, limit: int) -> Array:
        first, second = np.triu_indices(len(self.powers), 1)
        chosen = np.sort(self.random.permutation(len(first))[:limit])
        powers = self.characters.rows((power,) for power in self.powers)
        return self.characters.reduced(powers[first[chosen]] + powers[second[chosen]])

    def _longer(self, trial: Trial, limit: int) -> Array:
        singles = self.characters.rows(self.singles)
        heavy = trial.support[np.argsort(-trial.weights)[: max(limit // max(len(singles), 1), 1)]]
        products = (heavy[:, None] + singles).reshape(-1, heavy.shape[1])
        return self.characters.distinct(self.characters.reduced(products))


class ByColors:
    """The powers of single vertices, then pairs that are edges, then all pairs."""

    def __init__(self, characters: Characters, edges: Sequence[tuple[int, int]]) -> None:
        self.characters, self.colors = characters, characters.group.orders[0]
        self.vertices = sorted({vertex for edge in edges for vertex in edge})
        self.pairs = iter([[], edges, list(combinations(self.vertices[:MOST_PAIRED], 2))])

    def after(self, trial: Trial | None, most: int) -> Choice | None:
        if (pairs := next(self.pairs, None)) is None or len(pairs) * self.colors > 2 * most:
            return None
        character, colors = self.characters.group.character, self.colors
        blocks = [[character([(v, total)]) for v in self.vertices] for total in range(1, colors)]
        factors: list[Character] = []
        if pairs and blocks:
            # Conjugation swaps the totals k and -k, so the totals 0 and 1 go a long way.
            spread = [(u, a, v) for u, v in pairs for a in range(1, colors)]
            blocks[0] += [character([(u, a), (v, 1 - a)]) for u, a, v in spread if a != 1]
            factors = [character([(u, a), (v, -a)]) for u, a, v in spread]
            blocks.append([TRIVIAL, *factors])
        if sum(len(block) ** 2 for block in blocks) > most**2:
            return None
        blocks = blocks or [[TRIVIAL]]
        scales = np.array(
            [1.0 if len(c) > 1 else VARIABLE_SCALE for block in blocks for c in block]
        )
        supports = list(map(self.characters.rows, blocks))
        return Choice(supports, scales=scales, factors=self.characters.rows(factors))
