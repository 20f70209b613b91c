"""Supports whose quotients cover a function's terms.

Every term must be a quotient of two characters of the support. So k characters give at most
k (k - 1) terms besides the constant, and a term that is its own inverse uses up two of them.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt

import numpy as np

from ...sdp.clock import Clock
from ...sdp.partition import among
from ...sdp.spectrum import Array, Spectrum

# The clique search is a shortcut, so it is kept to small graphs and few steps.
CLIQUE_TERMS = 1500
CLIQUE_STEPS = 3000


def least_sparsity(spectrum: Spectrum) -> int:
    """The counting bound on the number of characters in any sum of squares."""
    characters, waves = spectrum.characters, spectrum.rows[spectrum.keys != 0]
    pairs = len(waves) + int((characters.reduced(-waves) == waves).all(axis=1).sum())
    least = isqrt(pairs)
    return least + (least * (least - 1) < pairs)


def uncovered(spectrum: Spectrum, support: Array) -> Array:
    """Which terms are no quotient of the support."""
    return ~among(spectrum.keys, spectrum.characters.quotient_keys(support, support))


def covering_clique(spectrum: Spectrum) -> Array | None:
    """A support whose quotients are exactly the terms: a clique in their Cayley graph.

    A function that was multiplied out from squares on few characters has one.
    """
    characters, rows, keys = spectrum.characters, spectrum.rows, spectrum.keys
    if not 1 < len(rows) <= CLIQUE_TERMS or not (keys == 0).any():
        return None
    adjacent = among(characters.quotient_keys(rows, rows), keys)
    np.fill_diagonal(adjacent, False)
    bits = np.packbits(adjacent, axis=1, bitorder="little")
    neighbours = [int.from_bytes(row.tobytes(), "little") for row in bits]
    least, steps = least_sparsity(spectrum), iter(range(CLIQUE_STEPS))

    def cliques(chosen: list[int], open_: int) -> Iterator[list[int]]:
        if not open_ and len(chosen) >= least:
            yield chosen
        while open_ and len(chosen) + open_.bit_count() >= least and next(steps, None) is not None:
            vertex = open_.bit_length() - 1
            open_ ^= 1 << vertex
            yield from cliques([*chosen, vertex], open_ & neighbours[vertex])

    # A cover can be shifted to hold 1 and any chosen term; the most isolated term branches least.
    one = int(np.flatnonzero(keys == 0)[0])
    term = int(np.argmin(np.where(keys == 0, len(rows), adjacent.sum(axis=1))))
    if (neighbours[one] & neighbours[term]).bit_count() > 500:
        return None
    for count, clique in enumerate(cliques([one, term], neighbours[one] & neighbours[term])):
        if not uncovered(spectrum, rows[clique]).any():
            return rows[clique]
        if count > 50:
            break
    return None


def completed(spectrum: Spectrum, support: Array, most: int, clock: Clock) -> Array | None:
    """Add characters greedily until every term is covered, or give up past `most`."""
    characters, weights = spectrum.characters, np.abs(spectrum.coefficients)
    missing = uncovered(spectrum, support)
    while missing.any():
        clock.tick()
        if len(support) >= most:
            return None
        term = spectrum.rows[np.argmax(np.where(missing, weights, -1))]
        options = characters.reduced(np.concatenate([support[:60] + term, support[:60] - term]))
        outward = characters.quotient_keys(options, support)
        gains = among(outward, spectrum.keys[missing]).sum(axis=1)
        best = int(np.argmax(gains))
        inward = characters.quotient_keys(support, options[best : best + 1])
        missing &= ~among(spectrum.keys, np.append(outward[best], inward))
        support = np.concatenate([support, options[best : best + 1]])
    return support
