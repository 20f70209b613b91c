"""Newton's method on a region, from many points at once, through feasible points only.

A step minimises a quadratic model along the constraints that hold the point, and Gauss-Newton
steps then return to the region. Steps are taken in z, where a line is y = radius * sinh(z). They
are additive within the radius and multiplicative beyond it, so a valley that runs to infinity or
to 0 along a monomial curve is followed at a constant rate.

A `relative` point minimises the objective over the l2 norm of its terms. That has the same sign,
but does not draw a form to the origin.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from .floats import TINY, Array, FloatRegion, Values

# A constraint holds, and is active, within this share of its terms and its slope.
FEASIBLE = 2e-14
ACTIVE = 1e-12
# Rounding errors, as a share of a function's terms.
NOISE = 4e-16
# Keeps the normal equations regular where active constraints are dependent.
RIDGE = 1e-13
RETURN_STEPS = 6
# A step is at most 1/damping long in each principal direction.
LEAST_DAMPING = 0.3
MOST_DAMPING = 1e7
LONGEST_RETURN = 2.0


@dataclass(frozen=True, eq=False)
class Batch:
    """Points, with how each one moves: its radius, its objective and its `free` coordinates."""

    points: Array
    radii: Array
    relative: Array
    free: Array

    @staticmethod
    def of(region: FloatRegion, points: Array) -> Batch:
        free = np.tile(region.movable, (len(points), 1))
        return Batch(points, np.ones(len(points)), np.zeros(len(points), bool), free)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, chosen: Array | slice) -> Batch:
        return Batch(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __add__(self, other: Batch) -> Batch:
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        return Batch(*map(np.concatenate, pairs))


@dataclass(frozen=True, eq=False)
class Model:
    """The objective near each point, along the `held` constraints, in principal directions."""

    slopes: Array
    curvatures: Array
    directions: Array
    held: Array
    # The size of the objective's terms and of their curvatures, against which 0 is judged.
    size: Array


def _finite(array: Array) -> Array:
    return np.where(np.isfinite(array), array, 0)


def stretches(region: FloatRegion, batch: Batch) -> Array:
    """dy/dz, which is 0 for a coordinate that may not move."""
    return np.where(region.lines, np.hypot(batch.points, batch.radii[:, None]), 1) * batch.free


def _moved(region: FloatRegion, batch: Batch, steps: Array) -> Batch:
    points, steps = batch.points, steps * batch.free
    along = points * np.cosh(steps) + stretches(region, batch) * np.sinh(steps)
    moved = np.clip(np.where(region.lines, along, points + steps), region.low, region.high)
    return Batch(moved, batch.radii, batch.relative, batch.free)


def normals_at(region: FloatRegion, batch: Batch, at: Values) -> tuple[Array, Array, Array]:
    """The objective's gradient, the constraints' unit normals, and their gradients' lengths."""
    gradients = region.gradients(batch.points, at.terms) * stretches(region, batch)[:, None, :]
    lengths = np.sqrt((gradients[:, 1:] ** 2).sum(axis=2)) + TINY
    return gradients[:, 0], _finite(gradients[:, 1:] / lengths[:, :, None]), lengths


def _least_squares(matrices: Array, right: Array) -> Array:
    """The shortest solution, or the closest, of each system."""
    turned, (rows, columns) = matrices.transpose(0, 2, 1), matrices.shape[1:]
    if rows <= columns:
        return np.asarray(turned @ np.linalg.solve(matrices @ turned + RIDGE * np.eye(rows), right))
    return np.asarray(np.linalg.solve(turned @ matrices + RIDGE * np.eye(columns), turned @ right))


def _gathered(normals: Array, chosen: Array) -> tuple[Array, Array]:
    """Each point's chosen normals, padded with zeros to one number, and their indices."""
    indices = np.argsort(~chosen, axis=1, kind="stable")[:, : max(chosen.sum(axis=1).max(), 1)]
    rows = np.arange(len(chosen))[:, None]
    return normals[rows, indices] * chosen[rows, indices, None], indices


def _required(region: FloatRegion, distances: Array) -> Array:
    """The constraints that must vanish: the equations, and the lesser side of each kink."""
    required = np.tile(region.is_equation, (len(distances), 1))
    for first, second in region.region.kinks:
        required[:, first] = distances[:, first] <= distances[:, second]
        required[:, second] = ~required[:, first]
    return required


def returned(
    region: FloatRegion,
    batch: Batch,
    held: Array | None = None,
    steps: int = RETURN_STEPS,
    tick: Callable[[], None] = lambda: None,
) -> tuple[Batch, Values, Array]:
    """Nearby points of the region, the values there, and which points reached it.

    The `held` constraints are brought to 0.
    """
    at = region.at(batch.points)
    if not len(region.is_equation):
        return batch, at, np.isfinite(at.sizes[:, 0])
    points, reached, live = batch.points.copy(), np.zeros(len(batch), bool), np.arange(len(batch))
    here, there = batch, at
    for step in range(steps + 1):
        _, normals, lengths = normals_at(region, here, there)
        values = there.values[:, 1:]
        shares, required = values / (there.sizes[:, 1:] + lengths), _required(region, values)
        feasible = (np.where(required, np.abs(shares), -shares) <= FEASIBLE).all(axis=1)
        reached[live], working = feasible, required | (shares < ACTIVE)
        if held is not None:
            working |= held
            feasible = (~working | (np.abs(shares) <= FEASIBLE)).all(axis=1)
        going = ~feasible & np.isfinite(shares).all(axis=1)
        if step == steps or not going.any():
            break
        tick()
        live, working, held = live[going], working[going], None if held is None else working[going]
        distances = np.where(lengths > TINY, values / lengths, 0)[going] * working
        normals, indices = _gathered(normals[going], working)
        distances = np.take_along_axis(distances, indices, 1).clip(-LONGEST_RETURN, LONGEST_RETURN)
        moves = -_least_squares(normals, distances[:, :, None])[:, :, 0]
        moves /= np.maximum(np.abs(moves).max(axis=1, keepdims=True) / LONGEST_RETURN, 1)
        here = _moved(region, here[going], moves)
        points[live], there = here.points, region.at(here.points)
        at.terms[live], at.values[live], at.sizes[live] = there.terms, there.values, there.sizes
    return replace(batch, points=points), at, reached & np.isfinite(at.sizes).all(axis=1)


def active(region: FloatRegion, batch: Batch, at: Values, tolerance: float = ACTIVE) -> Array:
    """Which constraints vanish at each point."""
    lengths = normals_at(region, replace(batch, free=batch.free | region.movable), at)[2]
    return np.asarray(at.values[:, 1:] <= tolerance * (at.sizes[:, 1:] + lengths))


def merits(region: FloatRegion, batch: Batch, at: Values) -> tuple[Array, Array]:
    """What each point minimises, and the rounding error in that."""
    own = np.abs(at.terms[:, region.table.owners == 0])
    norms = np.where(batch.relative, np.sqrt((own**2).sum(axis=1)) + TINY, 1)
    return at.values[:, 0] / norms, NOISE * at.sizes[:, 0] / norms


def _relative_model(
    region: FloatRegion, batch: Batch, at: Values, gradient: Array
) -> tuple[Array, Array]:
    """What dividing by the norm of the terms adds to the gradient and the Hessian, in z."""
    own = region.table.owners == 0
    degrees = region.table.degrees[own]
    shares = np.abs(at.terms[:, own]) ** 2
    shares /= shares.sum(axis=1, keepdims=True) + TINY**3
    rates = stretches(region, batch) / region.nonzero(batch.points)
    means = shares @ degrees
    slope = means * rates
    curvature = 2 * (degrees.T * shares[:, None, :]) @ degrees
    diagonal = np.arange(len(region.orders))
    curvature[:, diagonal, diagonal] -= means
    curvature *= rates[:, :, None] * rates[:, None, :]
    value = at.values[:, 0] * batch.relative
    mixed = slope[:, :, None] * (gradient * batch.relative[:, None])[:, None, :]
    bend = (3 * slope[:, :, None] * slope[:, None, :] - curvature) * value[:, None, None]
    return -value[:, None] * slope, bend - mixed - mixed.transpose(0, 2, 1)


def _holding(
    region: FloatRegion, at: Values, gradient: Array, normals: Array, lengths: Array
) -> tuple[Array, Array]:
    """The active constraints but for one that the objective pulls away from, and multipliers."""
    values = at.values[:, 1:]
    held = (values <= ACTIVE * (at.sizes[:, 1:] + lengths)) | _required(region, values)
    needed = np.tile(region.is_equation, (len(held), 1))
    for first, second in region.region.kinks:
        needed[:, first], needed[:, second] = ~held[:, second], ~held[:, first]

    def multipliers() -> Array:
        (kept, indices), found = _gathered(normals, held), np.zeros(held.shape)
        solved = _least_squares(kept.transpose(0, 2, 1), gradient[:, :, None])[:, :, 0]
        np.put_along_axis(found, indices, solved, 1)
        return found

    pulls = np.where(needed, 0, found := multipliers())
    rows = np.flatnonzero(pulls.min(axis=1) < -1e3 * NOISE * at.sizes[:, 0])
    held[rows, pulls[rows].argmin(axis=1)] = False
    return held, multipliers() if len(rows) else found


def model(region: FloatRegion, batch: Batch, at: Values) -> Model:
    gradient, normals, lengths = normals_at(region, batch, at)
    stretch, count = stretches(region, batch), len(region.orders)
    bend: Array | float = 0.0
    if batch.relative.any():
        tilt, bend = _relative_model(region, batch, at, gradient)
        gradient = _finite(gradient + tilt)
    weights, held = np.ones((len(batch), 1)), np.zeros(lengths.shape, bool)
    tangent = np.eye(count) * batch.free[:, None, :]
    if lengths.shape[1]:
        held, multipliers = _holding(region, at, gradient, normals, lengths)
        kept = _gathered(normals, held)[0]
        weights = np.column_stack([weights, np.where(lengths > TINY, -multipliers / lengths, 0)])
        tangent = tangent - _least_squares(kept, kept)
        gradient = gradient - (multipliers[:, :, None] * normals).sum(axis=1)
    hessians = region.hessians(batch.points, at.terms * weights[:, region.table.owners])
    hessians = hessians * stretch[:, :, None] * stretch[:, None, :] + bend
    diagonal = np.arange(count)
    hessians[:, diagonal, diagonal] += gradient * batch.points * region.lines / (stretch + TINY)
    size = _finite(np.abs(hessians).max(axis=(1, 2)) + at.sizes[:, 0]) + TINY
    # The directions that are not tangent get a curvature of their own, to keep them apart.
    reduced = tangent @ (hessians / size[:, None, None]) @ tangent + (np.eye(count) - tangent)
    curvatures, directions = np.linalg.eigh(_finite(reduced))
    slopes = ((tangent @ gradient[:, :, None]) * directions).sum(axis=1) / size[:, None]
    return Model(_finite(slopes), curvatures, directions, held, size)


def descended(
    region: FloatRegion,
    batch: Batch,
    steps: int,
    tick: Callable[[], None],
    enough: Callable[[Values], bool] = lambda _: False,
) -> tuple[Batch, Array]:
    """Lower points from feasible ones, and which of them were still moving at the end."""
    points, live = batch.points.copy(), np.arange(len(batch))
    damping, at = np.ones(len(batch)), region.at(points)
    for _ in range(steps):
        if not len(live) or enough(at):
            break
        tick()
        here = replace(batch, points=points)[live]
        local = model(region, here, at)
        stiffness = np.abs(local.curvatures) + damping[:, None] * np.abs(local.slopes) + NOISE
        lengths = -local.slopes / stiffness
        moves = (local.directions * lengths[:, None, :]).sum(axis=2)
        trial, there, feasible = returned(region, _moved(region, here, moves), local.held)
        (old, noise), (new, _) = merits(region, here, at), merits(region, trial, there)
        better = feasible & (new <= old + noise)
        gain = -(lengths * local.slopes).sum(axis=1) * local.size
        damping = np.where(
            better,
            np.maximum(damping / 4, LEAST_DAMPING),
            np.maximum(4 * damping, 3 / (np.abs(lengths).max(axis=1) + TINY)),
        )
        points[live[better]] = trial.points[better]
        going = (gain > NOISE * at.sizes[:, 0]) & (np.abs(moves).max(axis=1) > FEASIBLE)
        going &= damping < MOST_DAMPING
        pairs = ((getattr(there, f.name), getattr(at, f.name)) for f in fields(at))
        at = Values(*(np.where(better[:, None], first, second)[going] for first, second in pairs))
        live, damping = live[going], damping[going]
    return replace(batch, points=points), np.isin(np.arange(len(batch)), live)
