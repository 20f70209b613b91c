"""Fawzi, Saunderson and Parrilo's supports, from a chordal cover of the Cayley graph.

Join two characters when their quotient is a term of f. The dense Gram matrix of f is 0 off this
graph, and PSD if f is nonnegative. Eliminating the characters one by one joins the remaining
neighbours of each, which makes the graph chordal, and writes f as a sum of squares that each lie
on one clique. Multiplying a square by a character does not change its modulus. So the union of
one translate of each maximal clique is a support for every nonnegative function with these terms.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import prod

from .. import values
from ..trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..trusted.algebra.group import TRIVIAL, Character, Group
from ..trusted.algebra.matrix import Matrix
from ..trusted.certificate import Certificate, Proof, Squares
from ..trusted.errors import InputError
from ..trusted.limits import Limit
from ..trusted.statement import Statement
from .common import certified, distinct_characters, finite_group, target_of
from .dense import all_characters

GRAPH_ORDER = Limit("the order of a group whose Cayley graph is written out", 2**16)
EDGES = Limit("the number of edges in a chordal cover", 2**18)
# Exact elimination takes cubic time, on numbers that grow with the order.
ELIMINATION_ORDER = Limit("the order of a group for exact elimination", 256)
# Only so many characters of the support are tried as the image of a clique's first.
TRANSLATES_TRIED = 32


@dataclass(frozen=True)
class ChordalCover:
    """A chordal graph on a group's characters, with a translate for each maximal clique.

    `order` is a perfect elimination order, and each clique lists its characters in that order.
    """

    group: Group
    order: tuple[Character, ...]
    cliques: tuple[tuple[Character, ...], ...]
    translates: tuple[Character, ...]

    @property
    def support(self) -> tuple[Character, ...]:
        """The union of the translated cliques."""
        pairs = zip(self.translates, self.cliques)
        return tuple(sorted({self.group.multiply(t, c) for t, clique in pairs for c in clique}))


def chordal_cover(
    group: Group | Sequence[int],
    terms: Iterable[Character],
    order: Sequence[Character] | None = None,
) -> ChordalCover:
    """The cover that eliminating the characters in this order gives.

    By default each round eliminates independent characters of least degree, which halves a cycle.

    >>> len(chordal_cover(Group((64,)), [((0, 1),)]).support)
    7
    """
    group = values.Group(group).plain()
    if not group.is_finite:
        raise InputError("this needs a finite group: restrict the statement to a grid first")
    GRAPH_ORDER.enforce(prod(group.orders))
    characters, steps = all_characters(group), set(distinct_characters(group, terms)) - {TRIVIAL}
    steps |= set(map(group.inverse, steps))
    EDGES.enforce(len(characters) * len(steps) // 2)
    order = None if order is None else distinct_characters(group, order)
    if order is not None and sorted(order) != sorted(characters):
        raise InputError("an elimination order lists each character of the group once")
    graph = {c: {group.multiply(c, step) for step in steps} for c in characters}
    later = _eliminate(graph, order)
    place = {character: index for index, character in enumerate(later)}
    # A clique that is not maximal is the set of later neighbours of some character.
    covered = set(map(frozenset, later.values()))
    whole = (frozenset({character, *others}) for character, others in later.items())
    cliques = tuple(tuple(sorted(c, key=place.__getitem__)) for c in whole if c not in covered)
    return ChordalCover(group, tuple(later), cliques, _translates(group, cliques))


def chordal_certificate(statement: Statement) -> Certificate:
    """A certificate of f >= 0 on the support of the default cover of f's terms."""
    group, series = finite_group(statement, ELIMINATION_ORDER), target_of(statement)
    cover = chordal_cover(group, series.terms)
    size, failure = len(cover.order), "the claim has no sum of squares"
    gram = {a: {group.multiply(a, c): v for c, v in series.terms.items()} for a in cover.order}
    # Squares that are translates of each other become one.
    weights: dict[tuple[tuple[Character, Cyclotomic], ...], Cyclotomic] = {}
    for character in cover.order:
        row = {c: value for c, value in gram.pop(character).items() if c in gram or c == character}
        if not (pivot := row.get(character, ZERO)):
            continue
        inverse = pivot.inverse()
        square = {c: value * inverse for c, value in row.items() if value}
        for a in square.keys() - {character}:
            factor = row[a].conjugate()
            for b, value in square.items():
                gram[a][b] = gram[a].get(b, ZERO) - factor * value
        pairs = zip(cover.translates, cover.cliques)
        translate = next(t for t, clique in pairs if square.keys() <= set(clique))
        key = tuple(sorted((group.multiply(translate, c), value) for c, value in square.items()))
        weights[key] = weights.get(key, ZERO) + pivot / size
    blocks = tuple(
        Squares(tuple(c for c, _ in key), (weight,), Matrix.from_rows([[v for _, v in key]]))
        for key, weight in weights.items()
    )
    return certified(statement, Proof(ZERO, blocks), failure)


def _eliminate(
    graph: dict[Character, set[Character]], order: Sequence[Character] | None
) -> dict[Character, set[Character]]:
    """Each character, in the order of elimination, with its neighbours at that time."""
    later: dict[Character, set[Character]] = {}
    edges = 0
    while graph:
        least = min(map(len, graph.values()))
        touched: set[Character] = set()
        for character in order or list(graph):
            if order is None and (character in touched or len(graph[character]) > least):
                continue
            later[character] = others = graph.pop(character)
            EDGES.enforce(edges := edges + len(others))
            touched |= others
            for other in others:
                graph[other] |= others
                graph[other] -= {other, character}
    return later


def _translates(group: Group, cliques: Sequence[Sequence[Character]]) -> tuple[Character, ...]:
    """Greedily, for each shape of clique, the translate that adds the fewest characters."""
    support = {TRIVIAL: None}
    chosen: dict[frozenset[Character], Character] = {}
    translates = []
    for clique in cliques:
        back = group.inverse(clique[0])
        shape = frozenset(group.multiply(back, c) for c in clique)
        if shape not in chosen:
            images = list(support)[:TRANSLATES_TRIED]
            options = [group.multiply(i, group.inverse(c)) for i in images for c in sorted(shape)]
            chosen[shape] = best = min(
                options, key=lambda t: sum(group.multiply(t, c) not in support for c in shape)
            )
            support.update(dict.fromkeys(group.multiply(best, c) for c in sorted(shape)))
        translates.append(group.multiply(chosen[shape], back))
    return tuple(translates)
