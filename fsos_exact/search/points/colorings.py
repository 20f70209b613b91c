"""Heuristics on graphs: colourings for the upper bound, and dense parts for the lower one."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...sdp.clock import Clock

CLIQUE_STARTS = 200


class Graph:
    """Vertices count from 0."""

    def __init__(self, size: int, edges: Iterable[tuple[int, int]], clock: Clock) -> None:
        self.clock = clock
        self.neighbours: list[set[int]] = [set() for _ in range(size)]
        for first, second in edges:
            self.neighbours[first].add(second)
            self.neighbours[second].add(first)

    def greedy_coloring(self) -> list[int]:
        """DSATUR: next comes the vertex that sees the most colours."""
        size = len(self.neighbours)
        priority = np.array([len(near) for near in self.neighbours], float)
        seen: list[set[int]] = [set() for _ in range(size)]
        colors = [0] * size
        for _ in range(size):
            self.clock.tick()
            vertex = int(priority.argmax())
            priority[vertex] = -np.inf
            color = colors[vertex] = min(set(range(len(seen[vertex]) + 1)) - seen[vertex])
            for other in self.neighbours[vertex]:
                priority[other] += size * (color not in seen[other])
                seen[other].add(color)
        return colors

    def recolored(self, start: list[int], count: int, moves: int, seed: int) -> list[int] | None:
        """A colouring with `count` colours, by tabu search on the number of clashes."""
        random, size = np.random.default_rng(seed), len(start)
        colors, everyone = np.array(start) % count, np.arange(size)
        near = [np.array(sorted(others), int) for others in self.neighbours]
        clashes = np.array([np.bincount(colors[others], minlength=count) for others in near])
        barred = np.zeros((size, count))
        for move in range(moves):
            self.clock.tick()
            own = clashes[everyone, colors]
            if not len(troubled := np.flatnonzero(own)):
                return list(map(int, colors))
            gains = clashes[troubled] - own[troubled, None] + random.random((len(troubled), count))
            gains += size * (barred[troubled] > move)
            gains[np.arange(len(troubled)), colors[troubled]] = np.inf
            row, color = divmod(int(gains.argmin()), count)
            vertex = troubled[row]
            barred[vertex, colors[vertex]] = move + random.integers(2, 12) + 0.6 * len(troubled)
            clashes[near[vertex], colors[vertex]] -= 1
            clashes[near[vertex], color] += 1
            colors[vertex] = color
        return None

    def large_clique(self) -> list[int]:
        neighbours, best = self.neighbours, list[int]()
        for start in sorted(range(len(neighbours)), key=lambda v: -len(neighbours[v]))[
            :CLIQUE_STARTS
        ]:
            clique, common = [start], neighbours[start]
            while len(clique) + len(common) > len(best) and common:
                self.clock.tick()
                clique.append(max((len(neighbours[v] & common), v) for v in common)[1])
                common = common & neighbours[clique[-1]]
            best = max(best, clique, key=len)
        return sorted(best)

    def core(self, degree: int) -> list[int]:
        """What is left after removing vertices of lower degree, which can always be coloured."""
        left = {vertex: len(near) for vertex, near in enumerate(self.neighbours)}
        pending = [vertex for vertex, count in left.items() if count < degree]
        while pending:
            del left[vertex := pending.pop()]
            for other in self.neighbours[vertex] & left.keys():
                left[other] -= 1
                if left[other] == degree - 1:
                    pending.append(other)
        return sorted(left)
