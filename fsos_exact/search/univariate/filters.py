"""Long trigonometric polynomials in floats: their lowest points, and a spectral factor by FFT.

The logarithm of the factor is the analytic half of that of the function. On a grid that fails
near the roots that almost touch the circle, so those are found by Newton's method and divided out.

A function is given by its coefficients c_0, ..., c_d, and is c_0 + 2 re(sum of c_k u^k).
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..points.floats import TINY, Array

GRID_PER_DEGREE = 64
LEAST_GRID = 2**13
NEWTON_STEPS = 8
# On a grid of n points, a root at the distance s from the circle causes an error exp(-n s / 2).
ALIASING = 80.0
# The entries of one table of waves.
CHUNK = 2**20
FLOAT_BITS = 56
# A Kaiser window of this shape leaves ripples of about 1e-8.
KAISER = 17.0


def grid_values(coefficients: Array, size: int = 0) -> Array:
    """The values at equally spaced angles, from 0."""
    size = size or max(2 ** int(GRID_PER_DEGREE * len(coefficients)).bit_length() // 2, LEAST_GRID)
    return np.asarray(np.fft.irfft(coefficients, size) * size)


def _derivatives(coefficients: Array, angles: Array, tick: Callable[[], None]) -> Array:
    """The function and its first two derivatives, at angles that may be complex."""
    powers = np.arange(1 - len(coefficients), len(coefficients))
    whole = np.concatenate([coefficients[:0:-1].conj(), coefficients])
    columns = np.stack([whole * (1j * powers) ** k for k in range(3)], axis=1)
    parts = []
    for chunk in np.array_split(angles, 1 + len(angles) * len(powers) // CHUNK):
        tick()
        parts.append(np.exp(1j * chunk[:, None] * powers) @ columns)
    return np.concatenate(parts).T


def _dips(values: Array) -> tuple[Array, Array, Array]:
    """The angle, the value and the second difference of the parabola at each local minimum."""
    before, after = np.roll(values, 1), np.roll(values, -1)
    index = np.flatnonzero((values < before) & (values <= after))
    slope, bend = (after - before)[index] / 2, (after + before - 2 * values)[index]
    angles = 2 * np.pi * (index - slope / bend) / len(values)
    return angles, values[index] - slope**2 / bend / 2, bend


def _settled(coefficients: Array, angles: Array, tick: Callable[[], None]) -> Array:
    for _ in range(NEWTON_STEPS // 2):
        _, slope, bend = _derivatives(coefficients, angles, tick).real
        angles = angles - np.where(bend > 0, slope / np.where(bend > 0, bend, 1), 0)
    return angles


def lowest_angles(
    coefficients: Array, inside: Callable[[Array], Array], tick: Callable[[], None]
) -> tuple[Array, Array]:
    """The local minima inside a set that may be its least, and their values, the lowest first."""
    angles, depths, bends = _dips(grid_values(coefficients))
    kept = inside(angles)
    kept &= depths <= depths[kept].min(initial=np.inf) + bends
    angles = _settled(coefficients, angles[kept], tick)
    values = _derivatives(coefficients, angles, tick)[0].real
    order = np.argsort(values, kind="stable")
    return angles[order], values[order]


def spectral_factor(coefficients: Array, tick: Callable[[], None]) -> Array | None:
    """A polynomial whose squared modulus is a positive function. None if floats cannot find it."""
    values = grid_values(coefficients)
    size = len(values)
    angles, depths, bends = _dips(values)
    angles = _settled(coefficients, angles[8 * np.pi**2 * depths < ALIASING**2 * bends], tick)
    value, _, bend = _derivatives(coefficients, angles, tick).real
    if values.min() <= 0 or (value <= 0).any() or (bend <= 0).any():
        return None
    roots = angles + 1j * np.sqrt(2 * value / bend)
    for _ in range(NEWTON_STEPS):
        value, slope, _ = _derivatives(coefficients, roots, tick)
        roots = roots - value / slope
    circle, near = np.exp(2j * np.pi * np.arange(size) / size), np.zeros(size, complex)
    inner = np.exp(1j * roots.real - np.abs(roots.imag))
    # Products of a few factors at a time neither overflow nor cost a logarithm each.
    for group in np.array_split(inner, 1 + len(inner) // 16):
        tick()
        product = np.ones(size, complex)
        for root in group:
            product *= 1 - root.conjugate() * circle
        near += np.log(product)
    cepstrum = np.fft.rfft(np.log(values) - 2 * near.real) / size
    cepstrum[[0, -1]] /= 2
    factor = np.fft.fft(np.exp(np.fft.ifft(cepstrum, size) * size + near))[: len(coefficients)]
    return factor / size if np.isfinite(factor).all() else None


def rounded_factor(
    coefficients: Array, margin: float, tick: Callable[[], None]
) -> tuple[Array, int] | None:
    """Gaussian integers q and k, for which the function less |q/2^k|^2 is dominated.

    The function must exceed the margin, half of which is left for the errors.
    """
    lowered = coefficients.copy()
    lowered[0] -= margin / 2
    if (factor := spectral_factor(lowered, tick)) is None:
        return None
    factor = factor if coefficients.imag.any() else factor.real
    for bits in range(4, FLOAT_BITS + 1, 4):
        integers = np.round(factor * 2.0**bits)
        errors = lowered - square_of(integers / 2.0**bits)
        if 2 * (np.abs(errors.real) + np.abs(errors.imag)).sum() < 0.45 * margin:
            return integers, bits
    return None


def square_of(factor: Array) -> Array:
    """The coefficients of |factor|^2."""
    size = 2 ** (2 * len(factor)).bit_length()
    return np.asarray(np.fft.ifft(np.abs(np.fft.fft(factor, size)) ** 2)[: len(factor)])


def crossings(coefficients: Array, tick: Callable[[], None]) -> Array:
    """The angles in one turn at which the function changes its sign, as far as a grid shows."""
    values = grid_values(coefficients)
    after = np.roll(values, -1)
    index = np.flatnonzero((values < 0) != (after < 0))
    angles = 2 * np.pi * (index + values[index] / (values - after)[index]) / len(values)
    for _ in range(NEWTON_STEPS):
        value, slope, _ = _derivatives(coefficients, angles, tick).real
        angles = angles - value / slope
    return np.asarray(angles)


def over_chord(coefficients: Array, chord: Array) -> Array:
    """The quotient by a function of degree 1 whose two zeros on the circle it shares."""
    whole = np.concatenate([coefficients[:0:-1].conj(), coefficients])[::-1]
    quotient = np.polydiv(whole, [chord[1], chord[0], chord[1].conj()])[0][::-1]
    return np.asarray((quotient + quotient[::-1].conj())[len(coefficients) - 2 :] / 2)


def window(coefficients: Array, chord: Array, ends: tuple[float, float], degree: int) -> Array:
    """A real function b, as its coefficients from -degree, for which f - chord * b^2 may be > 0.

    It is the indicator of the circle outside an arc, smoothed by Kaiser's window. Each edge is
    placed so that the difference is stationary at the arc's end, where f may be almost 0.
    """
    values = grid_values(coefficients)
    heights = grid_values(chord, len(values))
    outside = heights < 0
    level = 4 * max((values[outside] / heights[outside]).max(initial=0), TINY)
    powers = np.arange(-degree, degree + 1)
    smoothing = np.kaiser(len(powers), KAISER) / (2 * np.pi * np.where(powers, 1j * powers, 1))

    def indicator(first: float, last: float) -> Array:
        waves = np.exp(-1j * powers * last) - np.exp(-1j * powers * first)
        return np.asarray(np.where(powers, waves, 2 * np.pi - last + first) * smoothing)

    reach, edges, angles = KAISER / degree, list(ends), np.array(ends)
    value, slope, _ = _derivatives(coefficients, angles, lambda: None).real
    rise = _derivatives(chord, angles, lambda: None)[1].real
    room = np.maximum(value, 0) / (reach * np.abs(rise))
    needed = np.maximum(slope / rise - room, 0)
    level, wanted = max(level, 4 * needed.max()), needed + room / 4
    for side, sign in enumerate((1, -1)):
        goal, waves = np.sqrt(min(wanted[side] / level, 0.5)), np.exp(1j * powers * ends[side])
        for step in range(1, FLOAT_BITS // 2):
            edges[side] += sign * reach / 2**step * np.sign(goal - (indicator(*edges) @ waves).real)
    return np.asarray(indicator(*edges) * np.sqrt(level))


def clears(
    coefficients: Array, chord: Array, root: Array, margin: float, tick: Callable[[], None]
) -> bool:
    """Whether the function less chord * |root|^2 exceeds a margin all round the circle."""
    square = square_of(root)
    product = np.convolve([square[1].conj(), *square], [chord[1].conj(), *chord])[2:]
    rest = np.zeros(max(len(product), len(coefficients)), complex)
    rest[: len(coefficients)] += coefficients
    rest[: len(product)] -= product
    return bool(lowest_angles(rest, np.isfinite, tick)[1][0] > margin)


def value_at(coefficients: Array, angle: float) -> float:
    return float(_derivatives(coefficients, np.array([angle]), lambda: None)[0, 0].real)
