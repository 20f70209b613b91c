"""Growing levels of supports for formulas and graphs, chosen without an FFT.

A Boolean problem starts from 1 and the variables. Pairs that share a term come next, then other
pairs, then longer products; among these the dual decides. A colouring does not change when all
colours are shifted, so its Gram matrix splits into one block for each total exponent.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Protocol

import numpy as np

from ...sdp.partition import locate
from ...sdp.spectrum import Array
from ...trusted.algebra.group import TRIVIAL, Character
from ..supports.growth import Trial, promising
from .programs import Model

# Each level is about this many times the last, until the levels are costly.
FAST_GROWTH = 2.5
SLOW_GROWTH = 1.45
LEAST_GROWTH = 1.15
COSTLY_SIZE = 700
# Candidates times the support's size, at most, when the dual ranks them.
MOST_COMPARISONS = 12_000_000
# Rows of 1 and of the variables carry far more weight than rows of products.
SCALES = (4.0, 2.0)


@dataclass(frozen=True, eq=False)
class Level:
    """Blocks, the expected size of each row, and characters to multiply constraints by."""

    supports: list[Array]
    scales: Array
    factors: Array


class Levels(Protocol):
    def after(self, trial: Trial | None, most: int) -> Level | None:
        """The first level or the next one, with at most `most` characters in a block."""


class FixedLevel:
    """The one support that the user gave."""

    def __init__(self, model: Model, support: Sequence[Character]) -> None:
        self.rows = model.spectrum.characters.rows(support)

    def after(self, trial: Trial | None, most: int) -> Level | None:
        fits = trial is None and len(self.rows) <= most
        return Level([self.rows], np.ones(len(self.rows)), self.rows) if fits else None


class BooleanLevels:
    def __init__(self, model: Model, seed: int) -> None:
        self.model, self.characters = model, model.spectrum.characters
        self.random = np.random.default_rng(seed)
        uses = Counter(axis for term in model.terms for axis, _ in term)
        self.variables = sorted(uses)
        # A function of even terms is unchanged by flipping everything, so one variable can stand
        # in for 1, and only products of even length are needed.
        even = bool(uses) and all(len(term) % 2 == 0 for term in model.terms)
        self.root = max(uses, key=uses.__getitem__) if even else None
        shared = Counter(pair for term in model.terms for pair in combinations(term, 2))
        self.shared = [pair for pair, _ in shared.most_common()]

    def _single(self, axis: int) -> Character:
        root = [] if self.root is None else [(self.root, 1)]
        return self.characters.group.character([(axis, 1), *root])

    def after(self, trial: Trial | None, most: int) -> Level | None:
        base = list(dict.fromkeys([TRIVIAL, *map(self._single, self.variables)]))
        if trial is None:
            support = self.characters.rows(self._covering(base))
        else:
            size = len(trial.support)
            wanted = max(int(size * SLOW_GROWTH), min(int(size * FAST_GROWTH), COSTLY_SIZE), 40)
            if most < LEAST_GROWTH * size:
                return None
            support = np.concatenate(
                [trial.support, self._added(trial, wanted - size, most - size)]
            )
            if len(support) == size:
                return None
        if len(support) > most:
            return None
        scales = np.ones(len(support))
        if len(support) > len(base):
            scales[: len(base)] = SCALES[1]
            scales[0] = SCALES[self.root is not None]
        return Level([support], scales, support[1 : len(base) if trial else 0])

    def _covering(self, base: list[Character]) -> list[Character]:
        """Add halves of the longer terms until each is a product of two characters."""
        group, support = self.characters.group, dict.fromkeys(base)
        for term in sorted((t for t in self.model.terms if len(t) > 2), key=len, reverse=True):
            half = len(term) // 2 + (self.root is not None and len(term) // 2 % 2)
            splits = [(c, group.multiply(c, term)) for c in islice(combinations(term, half), 70)]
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
        first, second = np.triu_indices(len(self.variables), 1)
        chosen = np.sort(self.random.permutation(len(first))[:limit])
        rows = np.zeros((len(chosen), self.characters.rank), self.characters.dtype)
        for side in (first, second):
            rows[np.arange(len(chosen)), np.array(self.variables)[side[chosen]]] = 1
        return rows

    def _longer(self, trial: Trial, limit: int) -> Array:
        singles = self.characters.rows(map(self._single, self.variables))
        heavy = trial.support[np.argsort(-trial.weights)[: max(limit // len(singles), 1)]]
        return self.characters.distinct((heavy[:, None] ^ singles).reshape(-1, heavy.shape[1]))


class ColoringLevels:
    def __init__(self, model: Model, colors: int, edges: Sequence[tuple[int, int]]) -> None:
        self.characters, self.colors = model.spectrum.characters, colors
        self.vertices = sorted({vertex for edge in edges for vertex in edge})
        self.pairs = iter([[], edges, list(combinations(self.vertices[:200], 2))])

    def after(self, trial: Trial | None, most: int) -> Level | None:
        if (pairs := next(self.pairs, None)) is None or len(pairs) * self.colors > 2 * most:
            return None
        character, colors = self.characters.group.character, self.colors
        blocks = [[character([(v, total)]) for v in self.vertices] for total in range(1, colors)]
        factors: list[Character] = []
        if pairs:
            # Conjugation swaps the totals k and -k, so the totals 0 and 1 go a long way.
            spread = [(u, a, v) for u, v in pairs for a in range(1, colors)]
            blocks[0] += [character([(u, a), (v, 1 - a)]) for u, a, v in spread if a != 1]
            factors = [character([(u, a), (v, -a)]) for u, a, v in spread]
            blocks.append([TRIVIAL, *factors])
        if not blocks or sum(len(block) ** 2 for block in blocks) > most**2 // 4:
            return None
        scales = np.array([1.0 if len(c) > 1 else SCALES[1] for block in blocks for c in block])
        return Level(list(map(self.characters.rows, blocks)), scales, self.characters.rows(factors))
