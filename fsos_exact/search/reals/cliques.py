"""Small sets of variables that hold every term and every constraint, as in Waki, Kim, Kojima and
Muramatsu's sparse relaxation. They are the largest cliques of a chordal cover.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..finite.orderings import elimination_order
from .polynomials import Poly, variables

# With fewer variables one block is small enough, and it proves more.
FEWEST_VARIABLES = 6


def cliques_of(target: Poly, constraints: Sequence[Poly]) -> list[tuple[int, ...]]:
    used = variables(target, *constraints)
    if len(used) < FEWEST_VARIABLES:
        return [tuple(used)]
    scopes = {tuple(index for index, power in enumerate(m) if power) for m in target.monoms()}
    scopes.update(tuple(variables(poly)) for poly in constraints)
    found = elimination_order(scopes, dict.fromkeys(used, 2), len(used) << len(used) // 2)
    if found is None:
        return [tuple(used)]
    graph: dict[int, set[int]] = {index: {index} for index in used}
    for scope in scopes:
        for index in scope:
            graph[index].update(scope)
    cliques: list[set[int]] = []
    for index in found[0]:
        clique = graph.pop(index)
        for other in clique - {index}:
            graph[other] = (graph[other] | clique) - {index}
        if not any(clique <= earlier for earlier in cliques):
            cliques.append(clique)
    return [tuple(sorted(clique)) for clique in cliques]
