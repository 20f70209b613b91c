"""The best mixture of two points of a sparse quadratic.

The signs at which they differ fall into groups that no term joins, so each group may be taken from
either point on its own merits. On a large lattice every run of annealing is wrong somewhere, but
seldom where the others are.
"""

from __future__ import annotations

import numpy as np

from .native import Array
from .polynomials import Polynomials


def crossed(quadratic: Polynomials, first: Array, second: Array) -> Array:
    """A point that is no worse than either. Ties go to `second`, which keeps the search moving."""
    left, right = quadratic.factors.T
    # The negation of `second` is the same point, and differs in the other places.
    for side in (1, -1):
        differ = first != side * second
        inside, border = differ[left] & differ[right], differ[left] != differ[right]
        groups = _components(quadratic.size, left[inside], right[inside])
        owners = groups[np.where(differ[left], left, right)[border]]
        gains = np.bincount(owners, quadratic.terms_at(first)[border], quadratic.size)
        first = np.where(differ & (gains[groups] >= 0), -first, first)
    return np.asarray(first * first[0])


def _components(size: int, left: Array, right: Array) -> Array:
    """For each vertex, the least one that these edges join it to."""
    labels = np.arange(size)
    while (labels[left] != labels[right]).any():
        ends = labels[left], labels[right]
        np.minimum.at(labels, np.maximum(*ends), np.minimum(*ends))
        while (labels[labels] != labels).any():
            labels = labels[labels]
    return labels
