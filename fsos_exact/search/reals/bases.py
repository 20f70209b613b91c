"""The monomials that the squares of a certificate may hold.

A monomial is left out if its square could cancel against nothing, which leaves at most half the
Newton polytope. A change of signs that fixes every polynomial splits each basis into classes. Term
sparsity splits them further, and may lose proofs. So may a basis for each clique of variables.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from math import comb

from .polynomials import Poly, degree, is_form, product, terms, variables
from .proofs import Unproved

# A monomial is one integer, with this many bits for each exponent, so that products are sums.
BITS = 10
# The pairs of monomials that may be looked at, and the products of constraints that are kept.
FEW_PAIRS, MOST_PAIRS = 15_000, 1_500_000
MOST_PRODUCTS = 48
# With this many cliques, each gets fewer products.
LONG_CHAIN, CHAIN_PRODUCTS = 8, 12


@dataclass(frozen=True)
class Basis:
    """Monomials whose squares multiply some inequalities."""

    times: tuple[int, ...]
    monomials: tuple[int, ...]


@dataclass(frozen=True)
class Bases:
    """`split` says whether term sparsity made the blocks much smaller."""

    squares: list[Basis]
    multipliers: list[list[int]]
    rows: int
    split: bool

    @property
    def cost(self) -> float:
        """About the seconds that a dense program of this size takes."""
        entries = sum(len(basis.monomials) ** 2 for basis in self.squares)
        return self.rows**2 * (entries + sum(map(len, self.multipliers))) / 1e9


def packed(monomial: Iterable[int]) -> int:
    return sum(power << BITS * index for index, power in enumerate(monomial) if power)


def unpacked(monomial: int) -> tuple[tuple[int, int], ...]:
    pairs = []
    while monomial:
        index = (monomial.bit_length() - 1) // BITS
        pairs.append((index, monomial >> BITS * index))
        monomial &= (1 << BITS * index) - 1
    return tuple(reversed(pairs))


def _signs(poly: Poly) -> dict[int, bool]:
    return {packed(monomial): value > 0 for monomial, value in terms(poly)}


def bases(
    target: Poly,
    inequalities: Sequence[Poly],
    equations: Sequence[Poly],
    top: int,
    cliques: Sequence[Sequence[int]],
    positive: Sequence[Poly],
    sparse: bool,
    most_cost: float,
) -> Bases:
    """The bases for an identity of degree `top`, in which one of `positive` may be a term."""
    if top >> BITS:
        raise Unproved
    forms = all(map(is_form, [target, *inequalities, *equations])) and degree(target) == top
    support = {m for poly in (target, *positive) for m in _signs(poly)}
    mask = packed([1] * target.context().nvars())
    every = [*support, *(m for poly in (*inequalities, *equations) for m in _signs(poly))]
    parities = _Parities(mask, every)
    blocks: list[tuple[tuple[int, ...], dict[int, bool], set[int]]] = []
    multipliers: list[list[int]] = [[] for _ in equations]
    pairs = 0
    most_products = CHAIN_PRODUCTS if len(cliques) >= LONG_CHAIN and top > 2 else MOST_PRODUCTS
    scopes = [{*variables(poly)} for poly in inequalities]
    for clique in cliques:
        inside = [at for at, scope in enumerate(scopes) if scope.issubset(clique)]
        for times in _products(inequalities, inside, top, forms, most_products):
            poly = product(target.context(), (inequalities[at] for at in times))
            half = (top - degree(poly)) // 2
            pairs += comb(len(clique) + half - forms, half) ** 2 * len(poly) // 8
            if pairs > min(MOST_PAIRS, FEW_PAIRS * (1 + 30 * most_cost) * len(cliques) ** 0.5):
                raise Unproved
            blocks.append((times, _signs(poly), set(_monomials(clique, half, forms))))
        for listed, poly in zip(multipliers, equations):
            if {*variables(poly)} <= {*clique} and degree(poly) <= top:
                own = _monomials(clique, top - degree(poly), forms)
                listed += [m for m in own if not parities.coset(m)]
    free = {m + n for own, poly in zip(multipliers, equations) for n in _signs(poly) for m in own}
    split = [(t, g, part) for t, g, own in blocks for part in parities.classes(own)]
    rows = _prune(split, support | free)
    before = sum(len(own) ** 2 for *_, own in split)
    if sparse:
        seen = {*every, *(2 * m + n for _, g, own in split for m in own for n in g)}
        split = [(t, g, part) for t, g, own in split for part in _connected(own, g, seen)]
        rows = _prune(split, support | free)
    squares = dict.fromkeys(Basis(times, tuple(sorted(own))) for times, _, own in split if own)
    if not {*_signs(target)} <= rows | free | {m for poly in positive for m in _signs(poly)}:
        raise Unproved
    smaller = 2 * sum(len(own) ** 2 for *_, own in split) < before
    distinct = [sorted(set(own)) for own in multipliers]
    return Bases(list(squares), distinct, len(rows | free), smaller)


def _monomials(clique: Sequence[int], top: int, forms: bool) -> list[int]:
    units = [1 << BITS * index for index in clique] + ([] if forms else [0])
    return list(map(sum, combinations_with_replacement(units, top)))


def _products(
    inequalities: Sequence[Poly], inside: list[int], top: int, forms: bool, most: int
) -> list[tuple[int, ...]]:
    """Products of distinct inequalities: the single ones, and longer ones while they are few."""
    degrees = {at: degree(inequalities[at]) for at in inside}

    def fits(times: tuple[int, ...]) -> bool:
        rest = top - sum(degrees[at] for at in times)
        return rest >= 0 and not (forms and rest % 2)

    found = [times for times in [(), *((at,) for at in inside)] if fits(times)]
    for count in range(2, min(len(inside), top) + 1):
        more = [] if comb(len(inside), count) > 5000 else list(combinations(inside, count))
        more = list(filter(fits, more))
        if len(found) + len(more) > most:
            # The two ends of an interval still go together.
            return found + [
                pair
                for pair in (more if count == 2 else ())
                if len(variables(*(inequalities[at] for at in pair))) == 1
            ]
        found += more
    return found


class _Parities:
    """The span, modulo 2, of some monomials' exponents."""

    def __init__(self, mask: int, monomials: Iterable[int]) -> None:
        self._mask, self._pivots = mask, dict[int, int]()
        for monomial in {m & mask for m in monomials}:
            if rest := self.coset(monomial):
                self._pivots[rest.bit_length()] = rest

    def coset(self, monomial: int) -> int:
        rest, kept = monomial & self._mask, 0
        while rest:
            leading = 1 << rest.bit_length() - 1
            pivot = self._pivots.get(rest.bit_length())
            rest, kept = (rest ^ leading, kept | leading) if pivot is None else (rest ^ pivot, kept)
        return kept

    def classes(self, monomials: Iterable[int]) -> list[set[int]]:
        found: dict[int, set[int]] = {}
        for monomial in sorted(monomials):
            found.setdefault(self.coset(monomial), set()).add(monomial)
        return list(found.values())


def _prune(
    blocks: list[tuple[tuple[int, ...], dict[int, bool], set[int]]], support: set[int]
) -> set[int]:
    """Remove each monomial whose square gives a term that nothing can cancel. Return the terms."""
    crossed: Counter[int] = Counter()
    diagonal: dict[int, dict[tuple[int, int], bool]] = {}
    for at, (_, poly, own) in enumerate(blocks):
        sums = Counter(map(sum, combinations(own, 2)))
        for term, sign in poly.items():
            crossed.update({total + term: count for total, count in sums.items()})
            for monomial in own:
                diagonal.setdefault(2 * monomial + term, {})[at, monomial] = sign
    pending = set(diagonal)
    while pending:
        entries = diagonal.get(row := pending.pop(), {})
        if row in support or crossed[row] or len({*entries.values()}) > 1:
            continue
        for at, monomial in list(entries):
            _, poly, own = blocks[at]
            own.remove(monomial)
            for term in poly:
                del diagonal[2 * monomial + term][at, monomial]
                touched = [monomial + other + term for other in own]
                crossed.subtract(touched)
                pending.update(touched, [2 * monomial + term])
    return {*(row for row, entries in diagonal.items() if entries), *(+crossed)}


def _connected(monomials: set[int], poly: Iterable[int], seen: set[int]) -> list[set[int]]:
    """The classes that arise when two monomials are joined if their product meets a seen term."""
    left, classes = set(monomials), []
    while left:
        members = [min(left)]
        left -= {*members}
        for member in members:
            joined = [m for m in left if any(member + m + term in seen for term in poly)]
            left -= {*joined}
            members += joined
        classes.append(set(members))
    return classes
