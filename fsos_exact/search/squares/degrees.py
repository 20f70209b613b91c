"""Ever larger supports by degree, each given to the exact solver.

This is the route for claims that are tight on a torus, or have a margin too small for first-order
steps. Interval variables split the Gram matrix into blocks, which keeps 6 to 8 of them affordable.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

from ...rounding.identities import Finding, Reason, has_room
from ...sdp.ansatz import Ansatz, Summand
from ...sdp.clock import OutOfTime
from ...sdp.spectrum import Array
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.algebra.matrix import Matrix
from ...trusted.goal import Goal
from ...trusted.rules import Identity, Squares
from ...trusted.step import Step
from ..reductions.factoring import square_factor, times_square
from ..supports.covers import covering_clique, least_sparsity
from ..supports.families import box_support, graded_families
from ..supports.mirrors import mirrored_bases, split_blocks
from .bounding import Bounding

# Supports up to this size are thinned one character at a time.
THINNED_SIZE = 16
# Plain supports are tried up to this size, or up to the smaller one beside a proof in hand.
PLAIN_SIZE, BRIEF_SIZE = 130, 40
MOST_EXTRA_DEGREE = 8
MOST_VECTORS = 3500
# The most that a family may cost, and the most beside a proof in hand or where growth can go on.
MOST_COST, CHEAP_COST = 16_000_000, 100_000
# A proof in hand is improved only for a series with at most this many terms.
FEW_TERMS = 100
# After a failure, the next family must cost this many times more.
COST_GROWTH = 1.4
# A family that is large enough, but whose face stays out of reach, seldom gains by growing.
MOST_UNDECIDED = 3
# Certifying a family's best bound takes about this many times as long as finding it too small.
SOLVES_PER_BOUND = 8
# The share of the time that is kept for it.
RESERVE = 0.2
# These prove what is left of a square factor by plain squares, which can be multiplied by it.
FACTOR_ROUTES = ("growth", "degrees")


def by_degree(bounding: Bounding, last: bool = False) -> bool:
    """Failing that, certify a weaker bound: for an optimum, or at the `last` try of a claim."""
    function, task = bounding.function, bounding.function.task
    improving = task.best.settled
    if improving and not (bounding.slim and len(function.series.terms) <= FEW_TERMS):
        return False
    if improving and task.best.proved and task.best.proved.route == "growth":
        return False
    if bounding.tight and bounding.in_wide_field and function.finite:
        return False
    if improving or not (last and task.is_root if task.best.deciding else not bounding.tight):
        return _by_families(bounding)
    try:
        with task.portion(1 - RESERVE):
            if _by_families(bounding):
                return True
    except OutOfTime:
        task.best.timed_out = True
    # The smallest family comes first, so that its bound stands if a larger one runs out of time.
    for ansatz, _ in bounding.too_small[:1]:
        bounding.prove_most(ansatz)
    for ansatz, seconds in reversed(bounding.too_small[1:]):
        if seconds * SOLVES_PER_BOUND < task.clock.remaining and bounding.prove_most(ansatz):
            break
    return False


def by_late_degree(bounding: Bounding) -> bool:
    return by_degree(bounding, last=True)


def _by_families(bounding: Bounding) -> bool:
    improving = bounding.function.task.best.settled
    cheap = improving or (bounding.function.finite and not bounding.slim)
    most = BRIEF_SIZE if improving else PLAIN_SIZE
    if not bounding.failures and _by_plain_supports(bounding, most):
        return True
    undecided = 0
    for family, ansatz in _families(bounding, CHEAP_COST if cheap else MOST_COST):
        began = time.monotonic()
        if bounding.offer((finding := _solve(bounding, family, ansatz)).step):
            return True
        if finding.dual is not None:
            bounding.too_small.append((ansatz, time.monotonic() - began))
        if finding.reason is Reason.TOO_LARGE:
            break
        bounding.failures.append((frozenset(family), finding.dual is not None))
        undecided += finding.reason is Reason.UNDECIDED
        if undecided == MOST_UNDECIDED:
            break
    return False


def _solve(bounding: Bounding, family: list[Character], ansatz: Ansatz) -> Finding:
    """A small support without mirrored axes is thinned first."""
    if (
        not ansatz.mirrored
        and len(family) <= THINNED_SIZE
        and bounding.function.task.options.effort
    ):
        for support in reversed(_thinned(bounding, bounding.spectrum.characters.rows(family))):
            if (smaller := bounding.ansatz([support])) and (found := bounding.solve(smaller)).step:
                return found
    return bounding.solve(ansatz)


def _by_plain_supports(bounding: Bounding, most: int) -> bool:
    """The box of exponents, a clique of terms, and the single variables."""
    function, characters = bounding.function, bounding.spectrum.characters
    most = THINNED_SIZE if function.mirrored else most
    covers = covering_clique(bounding.spectrum), function.singles
    supports = [box_support(characters.group, list(bounding.goal.gap.terms), most)]
    supports += [list(characters.exact(rows)) for rows in covers if rows is not None]
    for support in sorted(filter(None, supports), key=len):
        if len(support) <= most:
            ansatz = bounding.ansatz([characters.rows(support)])
            if ansatz and bounding.offer(_solve(bounding, support, ansatz).step):
                return True
    return False


def _families(bounding: Bounding, budget: int) -> Iterator[tuple[list[Character], Ansatz]]:
    """Graded families by rising cost, but for those that a failure rules out."""
    group, mirrored = bounding.goal.group, bounding.function.mirrored
    terms = list(bounding.goal.gap.terms)
    families: dict[frozenset[Character], tuple[int, list[Character]]] = {}
    for extra in range(MOST_EXTRA_DEGREE + 1):
        costs = []
        for family in graded_families(group, terms, mirrored, extra, MOST_VECTORS):
            bounding.function.task.clock.tick()
            if family and (key := frozenset(family)) not in families:
                families[key] = _cost(family, mirrored), family
                costs.append(families[key][0])
        if costs and min(costs) > budget:
            break
    for key, (cost, family) in sorted(families.items(), key=lambda item: item[1][0]):
        spent = max(
            (families.get(f, (0,))[0] for f, solved in bounding.failures if solved), default=0
        )
        if COST_GROWTH * spent <= cost <= budget and not any(
            key <= f for f, _ in bounding.failures
        ):
            summands = [Summand(basis) for basis in mirrored_bases(group, family, mirrored)]
            yield family, Ansatz(summands, mirrored=mirrored)


def _cost(family: Sequence[Character], mirrored: frozenset[int]) -> int:
    """About the number of constraints times the number of Gram entries."""
    if sum(2 ** sum(axis in mirrored for axis, _ in v) for v in family) > 4 * MOST_VECTORS:
        return MOST_COST + 1
    sizes = [len(block) for block in split_blocks(family, mirrored).values()]
    return max(len(family), max(sizes) ** 2 // 4) * sum(size * size for size in sizes)


def may_suffice(bounding: Bounding, support: Array) -> bool:
    """Whether floats leave it possible that the support proves the bound."""
    task, ansatz = bounding.function.task, bounding.ansatz([support], on_face=False)
    return ansatz is not None and has_room(bounding.goal, ansatz, task.clock, task.solver)


def _thinned(bounding: Bounding, support: Array) -> list[Array]:
    """Ever smaller supports that look feasible."""
    if not may_suffice(bounding, support):
        return []
    kept, chain, least = list(range(len(support))), [], least_sparsity(bounding.spectrum)
    for index in range(len(support)):
        fewer = [other for other in kept if other != index]
        if len(fewer) >= max(least, 1) and may_suffice(bounding, support[fewer]):
            chain.append(support[kept := fewer])
    return chain


def by_square_factor(bounding: Bounding) -> bool:
    """Divide out the square of a polynomial, and prove the rest as a goal of its own."""
    task = bounding.function.task
    if not bounding.slim or (parts := square_factor(bounding.goal.gap)) is None:
        return False
    root, rest = parts
    if rest.is_constant():
        step: Step | None = Identity(
            (Squares((TRIVIAL,), (rest[TRIVIAL],), Matrix.from_rows([[1]])),)
        )
    else:
        step = task.solve(Goal(rest), only=FACTOR_ROUTES).step
    if not isinstance(step, Identity) or step.remainder is not None:
        return False
    return bounding.offer(Identity(tuple(times_square(block, root) for block in step.blocks)))
