"""A stationary point in high precision: Newton's method on the Lagrange conditions.

The system is damped by the size of its residual, so it converges on a curve of solutions too.
Where it converges only linearly, at a degenerate zero, the geometric series of steps is summed.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import acb, arb, arb_mat, ctx, fmpq

from ...trusted.algebra.group import LINE
from ...trusted.algebra.series import Series
from ..decimals import ball_of

NEWTON_STEPS = 60
# The steps must halve within this many.
PATIENCE = 8
# Steps whose ratio changes by less than this are taken for a geometric series.
STEADY = 0.02


class PreciseFunction:
    """A series at the working precision. A position is x on a line, and else an angle."""

    def __init__(self, series: Series) -> None:
        self._orders = series.group.orders
        self._terms = [(c, ball_of(value, ctx.prec)) for c, value in series.terms.items()]

    def terms(self, positions: Sequence[arb]) -> list[acb]:
        powers: dict[tuple[int, int], acb] = {}
        values = []
        for character, value in self._terms:
            for pair in character:
                if pair not in powers:
                    position, on_line = positions[pair[0]], self._orders[pair[0]] == LINE
                    powers[pair] = (
                        acb(position ** pair[1]) if on_line else acb(0, position * pair[1]).exp()
                    )
                value = value * powers[pair]
            values.append(value)
        return values

    def value(self, positions: Sequence[arb]) -> arb:
        return sum((term.real for term in self.terms(positions)), arb(0)).mid()

    def size(self, positions: Sequence[arb]) -> arb:
        return sum((abs(term) for term in self.terms(positions)), arb(0)).mid()

    def derivatives(
        self, positions: Sequence[arb], free: Sequence[int], units: Sequence[arb]
    ) -> tuple[arb, arb_mat, arb_mat, arb]:
        """The value, gradient, Hessian and largest derivative, in a unit for each free axis."""
        tiny = arb(2) ** (-2 * ctx.prec)
        positions = [x if x != 0 else tiny for x in positions]
        place = {axis: k for k, axis in enumerate(free)}
        value, slopes, bends = arb(0), [acb(0)] * len(free), dict[tuple[int, int], acb]()
        for (character, _), term in zip(self._terms, self.terms(positions)):
            value += term.real
            moving = [(place[axis], power, axis) for axis, power in character if axis in place]
            for j, power, axis in moving:
                slopes[j] += (scaled := term * power)
                for k, other, _ in moving:
                    if lowered := other - (j == k and self._orders[axis] == LINE):
                        bends[j, k] = scaled * lowered + bends.get((j, k), 0)
        rates = [
            acb(unit / positions[axis]) if self._orders[axis] == LINE else acb(0, unit)
            for axis, unit in zip(free, units)
        ]
        gradient = [(slope * rate).real.mid() for slope, rate in zip(slopes, rates)]
        hessian, size = arb_mat(len(free), len(free)), max(map(abs, gradient), default=arb(0))
        for (j, k), bend in bends.items():
            hessian[j, k] = entry = (bend * rates[j] * rates[k]).real.mid()
            size = max(size, abs(entry))
        return value.mid(), arb_mat(len(free), 1, gradient), hessian, size


def _newton_step(
    hessian: arb_mat, gradient: arb_mat, normals: arb_mat, values: Sequence[arb]
) -> tuple[list[arb], list[arb]]:
    """The move and the change in the multipliers, for a Lagrangian with these derivatives."""
    count, rows = hessian.nrows(), normals.tolist()
    right = [-entry for entry in (*gradient.entries(), *values)]
    residual = max((abs(entry).mid() for entry in right), default=arb(0))
    damping = (residual / 1024 + arb(2) ** (-ctx.prec * 3 // 4)).mid()
    system = [[*row, *(normal[j] for normal in rows)] for j, row in enumerate(hessian.tolist())]
    system += [[*row, *[arb(0)] * len(rows)] for row in rows]
    for j, row in enumerate(system):
        row[j] += damping if j < count else -damping * damping - arb(2) ** (-ctx.prec * 3 // 4)
    solution = arb_mat(system).solve(arb_mat(len(right), 1, right), algorithm="approx").entries()
    return solution[:count], solution[count:]


def polished(
    objective: Series | None,
    equations: Sequence[Series],
    start: Sequence[fmpq | arb],
    free: Sequence[int],
    units: Sequence[arb],
    tick: Callable[[], None],
) -> list[arb] | None:
    """A stationary point near the start, or without an objective a solution of the equations.

    It is good to about two thirds of the working precision. None if the steps do not converge.
    """
    positions = [arb(position).mid() for position in start]
    if not free:
        return positions
    target = None if objective is None else PreciseFunction(objective)
    constraints = [PreciseFunction(equation) for equation in equations]
    count, noise = len(free), arb(2) ** (-ctx.prec * 2 // 3)
    multipliers, scales, lengths = [arb(0)] * len(equations), list[arb](), list[arb]()
    identity = arb_mat(count, count, [int(j == k) for j in range(count) for k in range(count)])
    for _ in range(NEWTON_STEPS):
        tick()
        parts = [(arb(0), arb_mat(count, 1), identity, arb(1))]
        if target is not None:
            parts = [target.derivatives(positions, free, units)]
        parts += [function.derivatives(positions, free, units) for function in constraints]
        scales = scales or [(1 / part[3]).mid() if part[3] > 0 else arb(1) for part in parts]
        gradient, hessian = parts[0][1] * scales[0], parts[0][2] * scales[0]
        rows: list[arb] = []
        for (_, slope, bend, _), scale, multiplier in zip(parts[1:], scales[1:], multipliers):
            rows += (slope * scale).entries()
            if target is not None:
                gradient += slope * (scale * multiplier)
                hessian += bend * (scale * multiplier)
        values = [part[0] * scale for part, scale in zip(parts[1:], scales[1:])]
        try:
            moves, changes = _newton_step(
                hessian, gradient, arb_mat(len(values), count, rows), values
            )
        except ZeroDivisionError:
            return None
        lengths.append(length := max(abs(move).mid() for move in moves))
        if not length < 1 or (len(lengths) > PATIENCE and length > lengths[-PATIENCE] / 2):
            return None
        boost = _boost(lengths)
        multipliers = [(old + change).mid() for old, change in zip(multipliers, changes)]
        for axis, move, unit in zip(free, moves, units):
            positions[axis] = (positions[axis] + move * unit * boost).mid()
        if length < noise and len(lengths) > 1:
            return positions
    return positions if lengths[-1] < lengths[0] * 2**-20 else None


def _boost(lengths: list[arb]) -> int:
    """The multiplicity of the zero, if the last steps shrink at the rate that it would give."""
    if len(lengths) < 3 or not min(lengths[-3:]) > 0:
        return 1
    before, last = float(lengths[-2] / lengths[-3]), float(lengths[-1] / lengths[-2])
    steady = abs(before - last) < STEADY and 0.4 < last < 0.95
    return round(1 / (1 - last)) if steady else 1
