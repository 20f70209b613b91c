"""Permutations of the variables that fix the target and permute the constraints.

The mean of a certificate's images is a certificate, so one block for each orbit is enough.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from .bases import BITS, Bases, Basis, unpacked
from .polynomials import Poly

# A permutation of the variables, and the one that it induces on the inequalities.
Symmetry = tuple[tuple[int, ...], tuple[int, ...]]

MOST_VARIABLES = 8


def symmetries(target: Poly, inequalities: Sequence[Poly], fixed: Sequence[Poly]) -> list[Symmetry]:
    """Those among the transpositions, the shifts and the reversal."""
    ring = target.context()
    size = ring.nvars()
    if size > MOST_VARIABLES:
        return []
    candidates = [
        tuple({a: b, b: a}.get(i, i) for i in range(size)) for a, b in combinations(range(size), 2)
    ]
    candidates += [(*range(1, length), 0, *range(length, size)) for length in range(3, size + 1)]
    candidates.append(tuple(reversed(range(size))))
    found, listed = [], list(inequalities)
    for order in dict.fromkeys(candidates):
        images = [ring.gen(index) for index in order]
        if order != tuple(range(size)) and all(p.compose(*images) == p for p in (target, *fixed)):
            moved = [poly.compose(*images) for poly in listed]
            if all(poly in listed for poly in moved):
                found.append((order, tuple(map(listed.index, moved))))
    return found


def representatives(bases: Bases, group: Sequence[Symmetry]) -> list[Basis]:
    """One basis from each orbit."""
    seen: set[Basis] = set()
    kept = []
    for basis in bases.squares:
        if basis not in seen:
            kept.append(basis)
            seen.add(basis)
            orbit = [basis]
            for member in orbit:
                new = {_moved(member, symmetry) for symmetry in group} - seen
                seen |= new
                orbit += new
    return kept


def _moved(basis: Basis, symmetry: Symmetry) -> Basis:
    order, times = symmetry
    monomials = (sum(e << BITS * order[i] for i, e in unpacked(m)) for m in basis.monomials)
    return Basis(tuple(sorted(times[at] for at in basis.times)), tuple(sorted(monomials)))
