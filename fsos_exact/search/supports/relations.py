"""Short relations among a function's terms, and the cycles of characters that carry them.

A support that spans no relation treats the terms as independent, so its moments may stand at a
point that the group does not have. No single new character need change that. A relation says that
a product of terms is 1. Its partial products are a cycle, and once the support holds that cycle,
the phases of the terms' moments must close around it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...sdp.partition import among, locate
from ...sdp.spectrum import Array, Characters, Spectrum
from .growth import Trial

# Relations are sought among this many of the heaviest terms, counting a term with its conjugate.
MOST_TERMS = 40
# Products get longer until so many pairs of them are equal, or there would be more than so many.
ENOUGH_PAIRS, MOST_PRODUCTS = 2000, 100_000
LONGEST_PRODUCT = 12
# A relation is broken if the product of its moments has |p| - re(p) above this.
BROKEN = 0.2
MOST_CYCLES = 4
# So many orders of a relation's terms are compared, each from so many of the heaviest rows.
ORDERS, ANCHORS = 60, 4


@dataclass(frozen=True, eq=False)
class Relations:
    """For each row of `powers`, the product of the `terms` to those powers is 1."""

    characters: Characters
    terms: Array
    moduli: Array
    powers: Array

    @staticmethod
    def of(spectrum: Spectrum) -> Relations:
        characters, moduli = spectrum.characters, np.abs(spectrum.coefficients)
        conjugates = characters.keys(characters.conjugates(spectrum.rows))
        halves = np.flatnonzero((spectrum.keys != 0) & (spectrum.keys <= conjugates))
        chosen = halves[np.argsort(-moduli[halves], kind="stable")[:MOST_TERMS]]
        terms = spectrum.rows[chosen]
        return Relations(characters, terms, moduli[chosen], _short_relations(characters, terms))

    def cycles(self, trial: Trial, random: np.random.Generator) -> Array:
        """The characters that carry the few relations which the moments break most."""
        places = locate(trial.problem.keys, self.characters.keys(self.terms))[0]
        moments, lengths = trial.estimate.moments[places], np.abs(self.powers)
        sizes = np.exp(lengths @ np.log(np.abs(moments).clip(1e-9, 1)))
        breaches = sizes * (1 - np.cos(self.powers @ np.angle(moments)))
        # Closing a phase costs least when it is spread over many light terms.
        gains = np.where(breaches > BROKEN, breaches / (lengths**2.0 @ (1 / self.moduli)), 0)
        support = trial.support
        anchors = support[np.argsort(-trial.weights)[:ANCHORS]]
        for index in np.argsort(-gains)[: min(MOST_CYCLES, np.count_nonzero(gains))]:
            cycle = self._cycle(self.powers[index], support, anchors, random)
            support = self.characters.distinct(np.concatenate([support, cycle]))
        return support[len(trial.support) :]

    def _cycle(
        self, powers: Array, support: Array, anchors: Array, random: np.random.Generator
    ) -> Array:
        """The partial products in an order, and from an anchor, that uses much of the support."""
        characters = self.characters
        steps = np.repeat(self.terms * np.sign(powers)[:, None], np.abs(powers), axis=0)
        walks = steps[np.argsort(random.random((ORDERS, len(steps))), axis=1)]
        for index in range(1, len(steps)):
            walks[:, index] = characters.reduced(walks[:, index - 1] + walks[:, index])
        walks = characters.reduced(anchors[:, None, None] + walks).reshape(-1, *steps.shape)
        keys = characters.keys(walks.reshape(-1, characters.rank))
        known = among(keys, characters.keys(support)).reshape(len(walks), -1)
        return np.asarray(walks[np.argmax(known.sum(axis=1))])


def _short_relations(characters: Characters, terms: Array) -> Array:
    """Meet in the middle: two products of few terms that are equal give a relation."""
    count = len(terms)
    # Step 2j multiplies by term j, and step 2j + 1 divides. Each product takes its steps in order.
    steps = np.stack([terms, characters.conjugates(terms)], axis=1).reshape(-1, characters.rank)
    units = np.kron(np.eye(count), [[1], [-1]]).astype(np.int8)
    numbers = np.arange(2 * count)
    follows = (numbers[:, None] == numbers) | (numbers[:, None] // 2 < numbers // 2)
    last, rows, level = numbers, steps, units
    powers = np.concatenate([np.zeros((1, count), np.int8), units])
    keys = np.append(np.uint64(0), characters.keys(steps))
    for _ in range(LONGEST_PRODUCT - 1):
        pairs = np.count_nonzero(np.diff(np.sort(keys)) == 0)
        if pairs >= ENOUGH_PAIRS or len(keys) + follows.sum(axis=1)[last].sum() > MOST_PRODUCTS:
            break
        shorter, last = np.nonzero(follows[last])
        rows, level = characters.reduced(rows[shorter] + steps[last]), level[shorter] + units[last]
        powers, keys = np.concatenate([powers, level]), np.append(keys, characters.keys(rows))
    order = np.argsort(keys, kind="stable")
    equal = np.flatnonzero(np.diff(keys[order]) == 0)
    found = powers[order[equal]] - powers[order[equal + 1]]
    # A relation and its inverse are one.
    hashes = np.abs(found @ np.random.default_rng(0).integers(2**40, size=count))
    return np.asarray(found[np.unique(hashes, return_index=True)[1]])
