"""Bounding a node by the semidefinite relaxation of order n + 1, with cuts.

For any multipliers, let S be the cost less the cuts, the constraints and a diagonal y. Then the
cost is at least their constants plus n times the least eigenvalue of S. So the solver may be as
rough as it likes. Its last steps use ever smaller penalties, where it converges fast, so that this
eigenvalue is nearly 0.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...rounding.factors import grid_squares, rounded_factors
from ...sdp.dyadic import rational
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.errors import Rejection
from ...trusted.rules import Dominated, Identity
from ...trusted.step import Step
from .constraints import Products
from .lagrangian import RANKS, Iterate, Rows, cut_matrix, descend, loads, normalized
from .leaves import moduli, odd_squares
from .model import Model
from .native import Array
from .nodes import Bounded, Job, Scout
from .polynomials import Polynomials, character, mapped, signs_of
from .separation import WIDTH, canonical, no_cuts, violated

# The orders up to which each of the first ranks serves. With cuts, solutions have rank n / 2.
RANK_ORDERS = (20, 64, 128)
# These are in units of a typical entry of the cost, and were tuned on the Biq Mac library.
PENALTY, MARGIN = 1.1, 1.2
STEPS = 25
# A cut stays while its multiplier exceeds this fee for each literal past the third.
FEE = 0.0015
# A leaf below the root spends so many more rounds on closing with fewer long cuts.
THINNING_ROUNDS = 8
# Each literal multiplies what a cut costs to check by about this.
LITERAL_COST = 1.6
FINAL_STEPS, FINAL_PENALTY, FINAL_SHRINK, FINAL_ROUNDS = 60, 0.12, 0.3, 4
# A node branches when three rounds gain less than this share of what it lacks. Past the order
# below the share falls, because few leaves of that size can be checked.
STALL, STALL_ORDER = 0.1, 120
LEAST_ROUNDS, MOST_ROUNDS, MOST_FAILURES = 4, 200, 4
# A child's vectors are shaken this much, so that their rank can grow.
NOISE = 0.02
# Above this mean modulus of the moments, the relaxation is taken to be tight at one point.
TIGHT = 0.8
# A factor may have this many bits, which tight relaxations with large weights need.
FACTOR_BITS = 44


@dataclass(frozen=True)
class Form:
    """A node's target in the `basis` of its signs: `constant` plus a form with a zero diagonal.

    The constant allows for the terms of higher degree at their worst.
    """

    basis: Array
    cost: Array
    constant: float
    products: Products
    rows: Rows

    @staticmethod
    def of(functions: Polynomials, basis: Array, products: Products) -> Form:
        target = functions.select(functions.owners == 0)
        low = target.select((target.degrees == 1) | (target.degrees == 2))
        cost, places = np.zeros((len(basis),) * 2), np.searchsorted(basis, low.factors[:, :2])
        cost[places[:, 0], places[:, 1]] = low.values / 2
        values, degrees = target.values, target.degrees
        constant = values[degrees == 0].sum() - np.ceil(np.abs(values[degrees > 2])).sum()
        return Form(basis, cost + cost.T, constant, products, products.rows(functions, basis))

    def rest(self, cuts: Array, multipliers: Array) -> Array:
        """With the sum of the cuts' multipliers, this form is what they and the rows leave."""
        order, count = len(self.basis), len(cuts)
        rest = self.cost - cut_matrix(cuts, multipliers[:count], order)
        return np.asarray(rest - self.rows.matrix(multipliers[count:], order))


@dataclass(frozen=True)
class Multipliers:
    """With this `diagonal` taken away, what the multipliers leave is PSD."""

    basis: Array
    products: Products
    cuts: Array
    multipliers: Array
    diagonal: Array
    bound: float

    @property
    def size(self) -> int:
        return 1000 + 5 * len(self.basis) ** 2 + 30 * len(self.cuts) + self.products.size

    def proof(self, model: Model, functions: Polynomials, threshold: float) -> Step:
        form, count = Form.of(functions, self.basis, self.products), len(self.cuts)
        order, room = len(self.basis), self.bound - threshold
        # Rounding the multipliers may take a quarter of the room.
        grid = 2.0 ** math.floor(math.log2(room / order))
        while True:
            whole = np.rint(self.multipliers / grid)
            gram = form.rest(self.cuts, whole * grid) - np.diag(self.diagonal)
            shift = np.linalg.eigvalsh(gram)[0]
            lost = (self.multipliers - whole * grid)[:count].sum() - order * shift
            if lost < room / 4 or grid < room * 1e-12:
                break
            grid /= 8
        gram -= shift * np.eye(order)
        support = tuple(character([sign]) for sign in self.basis)
        for (factor,), step in rounded_factors([gram], room / 2, FACTOR_BITS):
            error = factor.T @ factor * step**2 - gram
            if np.trace(error) + 2 * np.abs(np.triu(error, 1)).sum() < room / 2:
                break
        else:
            raise Rejection("a leaf could not be rounded")
        weight = Cyclotomic.of(rational(step) ** 2 * model.scale)
        # Backwards, the triangle's zeros end their rows, and a file leaves those out.
        squares = grid_squares(support[::-1], weight, factor[factor.any(axis=1), ::-1])
        unit, lengths = rational(grid) * model.scale, (self.cuts >= 0).sum(axis=1)
        summands = [
            odd_squares(support, self.cuts[lengths == k, :k], whole[:count][lengths == k], unit)
            for k in range(3, WIDTH + 1, 2)
        ]
        high = functions.select(functions.degrees > 2).terms(0)
        summands = [s for s in (*summands, moduli(high, model.scale)) if s.uses]
        blocks, multipliers = self.products.exact(model, whole[count:], unit)
        return Identity((squares, *blocks), multipliers, tuple(summands), None, Dominated())


def relax(functions: Polynomials, kinds: Array, job: Job, scout: Scout) -> Bounded:
    basis, random = np.unique(functions.factors[functions.degrees > 0]), scout.random
    form = Form.of(functions, basis, Products.of(functions, kinds, basis))
    lengths = np.linalg.norm(form.cost, axis=1)
    unit = np.median(lengths[lengths > 0]) / math.sqrt(len(basis)) if lengths.any() else job.step
    solver = _Solver(form, float(unit), job)
    iterate, dual = solver.solved(solver.started(random), random)
    vectors, cuts, multipliers = iterate.vectors, iterate.cuts, iterate.multipliers
    weights = loads(cuts, multipliers[: len(cuts)], len(basis)) + lengths / unit / 16 + 1e-6
    weights += loads(
        2 * form.rows.left[:, None], _pulls(form.rows, multipliers[len(cuts) :]), len(basis)
    )
    high = functions.select((functions.degrees > 2) & (functions.owners == 0))
    places = np.searchsorted(basis, high.factors)
    weights += loads(2 * places, np.abs(high.values) / unit, len(basis))
    # Merge two signs that many cuts hold and the relaxation leaves unrelated. But constraints and
    # terms of higher degree gain more from fixing a variable.
    scores = np.triu((1.01 - np.abs(vectors @ vectors.T)) * np.outer(weights, weights), 1)
    fixing = basis[0] == 0 and (functions.owners.any() or len(high.values))
    kept, dropped = divmod(int(scores[: 1 if fixing else None].argmax()), len(basis))
    if dual.bound < job.enough and not job.deadline.passed:
        sides = np.where(vectors @ random.standard_normal((vectors.shape[1], 32)) > 0, 1, -1)
        signs = np.ones(functions.size, np.int8)
        signs[basis] = sides[:, (sides * (form.cost @ sides)).sum(axis=0).argmin()]
        scout.polish(signs)
    start = _Start(basis, form.products, replace(iterate, multipliers=multipliers * unit))
    return Bounded(dual.bound, dual, (int(basis[kept]), int(basis[dropped])), start)


def _pulls(rows: Rows, multipliers: Array) -> Array:
    return np.asarray(np.abs(rows.entries * multipliers[rows.owners]))


@dataclass(frozen=True)
class _Start:
    """A parent's iterate, in its own basis."""

    basis: Array
    products: Products
    iterate: Iterate


class _Solver:
    """Its iterates are in the `unit` of a typical entry of the cost."""

    def __init__(self, form: Form, unit: float, job: Job) -> None:
        self.form, self.unit, self.job = form, unit, job
        self.cost = (form.cost / unit).astype(np.float32)
        self.enough = (job.enough - form.constant) / unit

    def started(self, random: np.random.Generator) -> Iterate:
        basis, start, image = self.form.basis, self.job.start, self.job.image
        if start is None:
            rank = RANKS[int(np.searchsorted(RANK_ORDERS, len(basis)))]
            vectors = normalized(random.standard_normal((len(basis), rank)))
            return Iterate(vectors, no_cuts(), np.zeros(len(self.form.rows.floors)))
        # What each of the parent's signs has become here. One that is gone gets a spare place.
        places = np.full(len(image), len(basis))
        places[basis] = np.arange(len(basis))
        literals = 2 * places[image[start.basis] >> 1] + (image[start.basis] & 1)
        old, count = start.iterate, len(start.iterate.cuts)
        vectors = NOISE * random.standard_normal((len(basis) + 1, old.vectors.shape[1]))
        np.add.at(vectors, literals >> 1, old.vectors * signs_of(literals)[:, None])
        cuts = canonical(mapped(old.cuts, literals))
        opposite = (cuts[:, 1:] ^ cuts[:, :-1]) == 1
        cuts[:, 1:][opposite] = cuts[:, :-1][opposite] = -1
        cuts = canonical(cuts)
        repeated = ((cuts[:, 1:] >> 1 == cuts[:, :-1] >> 1) & (cuts[:, 1:] >= 0)).any(axis=1)
        lengths = (cuts >= 0).sum(axis=1)
        kept = ~repeated & (lengths >= 3) & (lengths % 2 == 1) & (cuts.max(axis=1) < 2 * len(basis))
        rows = self.form.products.inherited(start.products, old.multipliers[count:])
        multipliers = np.r_[old.multipliers[:count][kept], rows] / self.unit
        return Iterate(normalized(vectors[:-1]), cuts[kept], multipliers)

    def solved(self, iterate: Iterate, random: np.random.Generator) -> tuple[Iterate, Multipliers]:
        """Add cuts until the node closes or the bound stalls."""
        margin = min(MARGIN, 0.3 * self.job.step / self.unit)
        stall = STALL * min(1, STALL_ORDER / len(self.cost)) ** 2
        bar, values, failures = self.enough + margin, [], 0
        iterate = descend(self.cost, self.form.rows, iterate, PENALTY, STEPS)
        while True:
            values.append(value := iterate.value)
            lack = bar + margin - value
            stalled = len(values) > LEAST_ROUNDS and value - values[-4] < stall * lack
            last = len(values) >= MOST_ROUNDS or self.job.deadline.passed
            if value > bar and not failures and self.job.start is not None:
                iterate = self._thinned(iterate, bar, random)
            if value > bar or stalled or last:
                iterate = _with_cuts(iterate, _paying(iterate, 0), no_cuts())
                settled, dual = self._finished(iterate)
                failures += 1
                hopeless = value <= bar or last or failures >= MOST_FAILURES
                if dual.bound >= self.job.enough or hopeless:
                    return iterate, dual
                iterate, bar = settled, iterate.value + margin
            iterate = self._round(iterate, FEE, random)

    def _round(self, iterate: Iterate, fee: float, random: np.random.Generator) -> Iterate:
        """Exchange the cuts that do not pay the fee for broken ones, and descend."""
        kept = _paying(iterate, fee)
        new = violated(iterate.vectors, iterate.cuts[kept], random)
        return descend(self.cost, self.form.rows, _with_cuts(iterate, kept, new), PENALTY, STEPS)

    def _thinned(self, iterate: Iterate, bar: float, random: np.random.Generator) -> Iterate:
        """Spend what a leaf has to spare on dropping cuts, for each is paid for in every check."""
        best, fee = iterate, FEE
        for _ in range(THINNING_ROUNDS):
            if self.job.deadline.passed:
                break
            fee *= 2 if iterate.value > bar else 1
            iterate = self._round(iterate, fee, random)
            if iterate.value > bar and _price(iterate) < _price(best):
                best = iterate
        return best

    def _finished(self, iterate: Iterate) -> tuple[Iterate, Multipliers]:
        """A safe bound, as near the iterate's estimate as is worth the while."""
        duals = []
        for count in range(FINAL_ROUNDS):
            penalty = FINAL_PENALTY * FINAL_SHRINK ** (count + (iterate.value < self.enough))
            iterate = descend(self.cost, self.form.rows, iterate, penalty, FINAL_STEPS)
            duals.append(self._safe(iterate.vectors, iterate.cuts, iterate.multipliers))
            moments = iterate.vectors @ iterate.vectors[0]
            if np.abs(moments).mean() > TIGHT:
                duals.append(self._safe_at(np.where(moments > 0, 1.0, -1.0), iterate))
            best = max(duals, key=lambda dual: dual.bound)
            if (
                best.bound >= self.job.enough
                or iterate.value < self.enough
                or self.job.deadline.passed
            ):
                break
        return iterate, best

    def _safe_at(self, signs: Array, iterate: Iterate) -> Multipliers:
        """At an optimal point only what is tight has a multiplier, and then no bit is lost."""
        cuts, rows = iterate.cuts, self.form.rows
        sums = (signs[cuts >> 1] * signs_of(cuts) * (cuts >= 0)).sum(axis=1)
        terms = rows.entries * signs[rows.left] * signs[rows.right]
        slacks = np.r_[sums**2 - 1, np.bincount(rows.owners, terms, len(rows.floors))]
        return self._safe(signs[:, None], cuts, iterate.multipliers * (slacks <= 0))

    def _safe(self, vectors: Array, cuts: Array, multipliers: Array) -> Multipliers:
        form, multipliers = self.form, np.nan_to_num(multipliers.astype(float)) * self.unit
        rest, vectors = form.rest(cuts, multipliers), np.nan_to_num(vectors.astype(float))
        diagonal = (rest @ vectors * vectors).sum(axis=1) / (vectors**2 + 1e-300).sum(axis=1)
        diagonal += np.linalg.eigvalsh(rest - np.diag(diagonal))[0]
        bound = form.constant + multipliers[: len(cuts)].sum() + diagonal.sum()
        return Multipliers(form.basis, form.products, cuts, multipliers, diagonal, float(bound))


def _paying(iterate: Iterate, fee: float) -> Array:
    lengths = (iterate.cuts >= 0).sum(axis=1)
    return np.asarray(iterate.multipliers[: len(lengths)] > fee * (lengths - 3))


def _price(iterate: Iterate) -> float:
    return float((LITERAL_COST ** (iterate.cuts[_paying(iterate, 0)] >= 0).sum(axis=1)).sum())


def _with_cuts(iterate: Iterate, kept: Array, new: Array) -> Iterate:
    """The cuts that are kept, and the new ones. Like lengths together run faster."""
    old, rows = np.split(iterate.multipliers, [len(iterate.cuts)])
    cuts, multipliers = np.r_[iterate.cuts[kept], new], np.r_[old[kept], np.zeros(len(new))]
    ranking = np.argsort((cuts >= 0).sum(axis=1), kind="stable")
    return replace(iterate, cuts=cuts[ranking], multipliers=np.r_[multipliers[ranking], rows])
