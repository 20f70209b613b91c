"""Backtracking with unit propagation, for hard clauses whose structure defeats local search."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from ...sdp.clock import Clock


def satisfy(
    clauses: Sequence[Sequence[int]], preferred: Sequence[bool], steps: int, clock: Clock
) -> list[bool] | None:
    """A model near the preferred assignment, or None if `steps` clause visits find none."""
    containing: dict[int, list[Sequence[int]]] = defaultdict(list)
    for clause in clauses:
        for literal in set(clause):
            containing[literal].append(clause)
    order = [variable for variable, _ in Counter(abs(x) for c in clauses for x in c).most_common()]
    true: set[int] = set()
    trail: list[int] = []

    def propagate(pending: list[Sequence[int]]) -> bool:
        nonlocal steps
        while pending:
            steps -= 1
            clause = pending.pop()
            if true.isdisjoint(clause):
                open_ = {literal for literal in clause if -literal not in true}
                if not open_:
                    return False
                if len(open_) == 1:
                    trail.append(literal := open_.pop())
                    true.add(literal)
                    pending += containing[-literal]
        return True

    # Each decision keeps the trail's length, its place in the order, and its other value.
    decisions: list[tuple[int, int, int]] = []
    consistent, place = propagate(list(clauses)), 0
    while steps > 0:
        clock.tick()
        if consistent:
            while place < len(order) and (order[place] in true or -order[place] in true):
                place += 1
            if place == len(order):
                return [v in true or (was and -v not in true) for v, was in enumerate(preferred, 1)]
            literal = order[place] if preferred[order[place] - 1] else -order[place]
            decisions.append((len(trail), place, -literal))
        elif decisions:
            length, place, literal = decisions.pop()
            true.difference_update(trail[length:])
            del trail[length:]
        else:
            break
        consistent = propagate([(literal,)])
    return None
