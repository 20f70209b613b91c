"""Orders in which to eliminate variables, so that the tables stay small.

Two variables are neighbours if one term or hypothesis holds both. Eliminating a variable takes a
table over it and its neighbours, and makes those neighbours of each other.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from math import prod
from typing import TypeAlias

Scope: TypeAlias = tuple[int, ...]
Graph: TypeAlias = dict[int, set[int]]
# From the graph so far and a variable, a key: the least goes next. The third argument counts the
# eliminations until the variable first lost a neighbour, and is None if it has lost none.
Rule: TypeAlias = Callable[[Graph, int, int | None], tuple[int, ...]]

# A variable with more neighbours than this fits in no table.
WIDEST = 26


def _least_fill(graph: Graph, variable: int, met: int | None) -> tuple[int, ...]:
    others = graph[variable]
    return sum(len(others - graph[other]) - 1 for other in others), len(others)


def _sweep(graph: Graph, variable: int, met: int | None) -> tuple[int, ...]:
    """One front that advances evenly, as suits a strip."""
    return met is None, len(graph[variable]), met or 0


def _as_written(graph: Graph, variable: int, met: int | None) -> tuple[int, ...]:
    return ()


def elimination_order(
    scopes: Iterable[Scope], orders: Mapping[int, int], most: int
) -> tuple[list[int], int] | None:
    """The best order found and the total size of its tables, unless that exceeds `most`."""
    graph: Graph = {variable: set() for variable in orders}
    for scope in scopes:
        if len(scope) > WIDEST:
            return None
        for variable in scope:
            graph[variable].update(scope)
    best = None
    for rule in _least_fill, _sweep, _as_written:
        found = _greedy({v: others - {v} for v, others in graph.items()}, orders, rule, most)
        if found is not None:
            best, most = found, found[1] - 1
    return best


def _greedy(
    graph: Graph, orders: Mapping[int, int], rule: Rule, most: int
) -> tuple[list[int], int] | None:
    heap: list[tuple[tuple[int, ...], int, int]] = []
    latest: dict[int, int] = {}
    met: dict[int, int] = {}
    stamps = count()

    def push(variable: int) -> None:
        latest[variable] = stamp = next(stamps)
        if len(graph[variable]) <= WIDEST:
            heapq.heappush(heap, (rule(graph, variable, met.get(variable)), variable, stamp))

    for variable in graph:
        push(variable)
    order, total = [], 0
    while heap:
        _, variable, stamp = heapq.heappop(heap)
        if latest[variable] != stamp:
            continue
        others = graph.pop(variable)
        total += orders[variable] * prod(orders[other] for other in others)
        if total > most:
            return None
        order.append(variable)
        for other in others:
            graph[other] |= others
            graph[other] -= {other, variable}
            met.setdefault(other, len(order))
        for other in others:
            push(other)
    return None if graph else (order, total)
