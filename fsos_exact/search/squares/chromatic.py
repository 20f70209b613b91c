"""The strategy for colourings: refute each number of colours on the densest part that does it."""

from __future__ import annotations

from contextlib import suppress

from flint import fmpq

from ...sdp.clock import OutOfTime
from ...trusted import limits
from ...trusted.algebra.cyclotomic import ZERO
from ...trusted.certificate import Proof
from ...trusted.statement import Coloring
from ..points.colorings import Graph
from .boolean import MOST_TERM_CELLS, POINT_SHARE, SIZE_BEFORE_DENSE
from .climbing import Climb
from .ledger import Ledger
from .levels import ColoringLevels, FixedLevel, Levels
from .optima import Optimum
from .programs import Model
from .relaxation import ColoringRelaxation
from .restricted import given_support

TABU_MOVES_PER_VERTEX = 150


class ColoringSearch:
    def __init__(self, ledger: Ledger, problem: Coloring) -> None:
        self.ledger, self.problem = ledger, problem
        self.optimum = Optimum(ledger, problem)
        self.graph = Graph(problem.size, ((a - 1, b - 1) for a, b in problem.edges), ledger.clock)

    def run(self) -> None:
        optimum, clock = self.optimum, self.ledger.clock
        if optimum.settled:
            return
        with clock.stage("points"):
            optimum.offer_point(coloring := self.graph.greedy_coloring())
            clique = self.graph.large_clique()
            with suppress(OutOfTime), clock.sparing((1 - POINT_SHARE) * min(clock.remaining, 1e6)):
                self._recolor(coloring, len(clique))
        first = int(optimum.wanted) - 1 if optimum.threshold else len(clique) - 1
        for colors in range(max(first, 1), int(optimum.wanted)):
            if optimum.settled:
                return
            part = clique[: colors + 1] if len(clique) > colors else self.graph.core(colors)
            if not self._refute(colors, set(part)):
                break
        self.ledger.note("no colouring was found, and no contradiction on the supports that fit")

    def _recolor(self, coloring: list[int], least: int) -> None:
        options, optimum = self.ledger.options, self.optimum
        moves = TABU_MOVES_PER_VERTEX * len(coloring) * (1 + options.effort)
        while not optimum.settled and (count := len(set(coloring)) - 1) >= max(least, 1):
            if optimum.threshold is not None and optimum.threshold <= least:
                return
            if (better := self.graph.recolored(coloring, count, moves, options.seed)) is None:
                return
            optimum.offer_point(coloring := better)

    def _refute(self, colors: int, vertices: set[int]) -> bool:
        relaxation = ColoringRelaxation(self.problem, colors)
        edges = {
            (min(a, b) - 1, max(a, b) - 1): index
            for index, (a, b) in enumerate(self.problem.edges)
            if a - 1 in vertices and b - 1 in vertices
        }
        terms = len(edges) * colors
        if (
            not edges
            or terms > limits.EXPANSION.most // 4
            or terms * self.problem.size > MOST_TERM_CELLS
        ):
            return False
        equations = {index: relaxation.vanishing(index) for index in edges.values()}
        model = Model(relaxation, Proof(ZERO, colors=colors), equations, {})

        def accept(proof: Proof) -> bool:
            return self.optimum.offer_proof(proof, fmpq(colors + 1))

        support = given_support(relaxation.group, self.ledger.options)
        levels: Levels = ColoringLevels(model, colors, list(edges))
        dense = model.pointwise(fmpq(1)) if support is None else None
        climb = Climb(
            self.ledger,
            model,
            levels if support is None else FixedLevel(model, support),
            fmpq,
            None,
            accept,
        )
        if climb.run(4 * SIZE_BEFORE_DENSE if dense else limits.GRAM_ORDER.most):
            return True
        return dense is not None and accept(dense)
