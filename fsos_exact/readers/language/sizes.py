"""The size of a claim with its sums and products written out, found without writing them out.

A loop repeats its body once for each value. Only where an inner range depends on its counter do the
values have to be gone through, and that stops as soon as the total is past the limit.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...trusted import limits
from ..limits import SYNTAX_DEPTH, UNROLLED
from .linear import Evaluator
from .syntax import Fold, Loop, Syntax, Word, loop_parts, parts, walk


class _Shape(NamedTuple):
    """Loops around a body: the nodes outside its inner loops, those loops, and the names on which
    their ranges depend."""

    loops: Sequence[Loop]
    nodes: int
    inner: Sequence[_Shape]
    controls: frozenset[str]


class Sizes:
    """Holds all the syntax of one input to the limits on depth and on size."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._total = limits.Budget(UNROLLED)

    def admit(self, body: Sequence[Syntax], loops: Sequence[Loop] = ()) -> None:
        shape = self._shape(body, loops, 1)
        with self._evaluator.places.at(body[0].place):
            self._total.spend(self._size(shape, 0))

    def _shape(self, body: Iterable[Syntax], loops: Sequence[Loop], depth: int) -> _Shape:
        nodes, inner = 0, []
        headers = [part for loop in loops for part in loop_parts(loop)]
        pending = [(node, depth + len(loops)) for node in (*body, *headers)]
        while pending:
            node, level = pending.pop()
            nodes += 1
            if level > SYNTAX_DEPTH.most:
                with self._evaluator.places.at(node.place):
                    SYNTAX_DEPTH.enforce(level)
            if isinstance(node, Fold):
                inner.append(self._shape([node.body], node.loops, level + 1))
            else:
                pending += [(part, level + 1) for part in parts(node)]
        own = {n.text for loop in loops for n in walk(loop.values) if isinstance(n, Word)}
        return _Shape(loops, nodes, inner, frozenset(own).union(*(s.controls for s in inner)))

    def _size(self, shape: _Shape, first: int) -> int:
        """The size of what the loops from `first` on give, at the present counters."""
        if first == len(shape.loops):
            return shape.nodes + sum(self._size(inner, 0) for inner in shape.inner)
        loop, total = shape.loops[first], 0
        with self._evaluator.places.at(loop.counter.place):
            # A round whose inner range is empty still takes time, so it counts as one body.
            UNROLLED.enforce(shape.nodes * (rounds := len(self._evaluator.values(loop))))
            if loop.counter.text in shape.controls:
                for _ in self._evaluator.count(loop):
                    total += max(shape.nodes, self._size(shape, first + 1))
                    UNROLLED.enforce(total)
            elif rounds:
                UNROLLED.enforce(total := rounds * max(shape.nodes, self._size(shape, first + 1)))
        return total
