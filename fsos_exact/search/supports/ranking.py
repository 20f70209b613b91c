"""Ranking characters by the square root.

sqrt(f) is the sum of squares with the most weight on the trivial character, and its large
coefficients mark the characters that a sparse one needs. On a group that fits in memory it takes
two FFTs. Elsewhere a polynomial in f stands in for the square root.
"""

from __future__ import annotations

from math import prod
from typing import Any

import numpy as np

from ...sdp.spectrum import Array, Characters, Spectrum

# Past this many points SciPy's threaded FFT repays the time that importing it takes.
THREADED_POINTS = 2**21
# Values, half spectra and the FFT's own work space, measured; large prime lengths need more.
BYTES_PER_POINT = 40
BYTES_PER_POINT_OF_PRIME_AXIS = 200
# The degree of the polynomial that stands in for the square root.
ROOT_DEGREE = 6


def fft_bytes(shape: tuple[int, ...]) -> int:
    rough = [length for length in shape if pow(30030, 64, length) != 0]
    return BYTES_PER_POINT * prod(shape) + BYTES_PER_POINT_OF_PRIME_AXIS * max(rough, default=0)


def _transform(name: str, data: Array, shape: tuple[int, ...]) -> Array:
    options: dict[str, Any] = {"s": shape, "axes": range(len(shape)), "norm": "forward"}
    if prod(shape) < THREADED_POINTS:
        return np.asarray(getattr(np.fft, name)(data, **options))
    import scipy.fft

    return np.asarray(getattr(scipy.fft, name)(data, workers=-1, overwrite_x=True, **options))


def grid_values(spectrum: Spectrum, shape: tuple[int, ...]) -> Array:
    """The values on the grid of roots of unity with these orders."""
    half = np.zeros((*shape[:-1], shape[-1] // 2 + 1), complex)
    rows = (spectrum.rows % np.array(shape)).astype(np.intp)
    kept = rows[:, -1] < half.shape[-1]
    np.add.at(half, tuple(rows[kept].T), spectrum.coefficients[kept])
    return _transform("irfftn", half, shape)


def root_ranking(values: Array, count: int) -> tuple[Array, Array]:
    """The `count` heaviest characters of sqrt(values) on their grid, and their moduli."""
    shape = values.shape
    roots = np.maximum(values, 0)
    moduli = np.abs(_transform("rfftn", np.sqrt(roots, out=roots), shape))
    flat = moduli.ravel()
    top = np.argpartition(flat, -count)[-count:] if count < len(flat) else np.arange(len(flat))
    # Ties are broken by position, so that rounding noise does not order equal coefficients.
    top = top[np.lexsort((top, -np.round(flat[top] / max(flat[0], 1e-300), 13)))]
    rows = np.stack(np.unravel_index(top, moduli.shape), axis=1)
    # A real FFT holds one of each conjugate pair.
    pairs = np.stack([rows, -rows % np.array(shape)], axis=1).reshape(-1, len(shape))
    first = np.sort(np.unique(np.ravel_multi_index(tuple(pairs.T), shape), return_index=True)[1])
    return pairs[first[:count]], np.repeat(flat[top], 2)[first[:count]]


def polynomial_ranking(spectrum: Spectrum, count: int) -> tuple[Array, Array]:
    """The same without a grid: Clenshaw's recurrence, keeping the heaviest terms at each step."""
    characters, constant = spectrum.characters, spectrum.keys == 0
    mean, waves = spectrum.mean, spectrum.coefficients[~constant]
    spread = min(np.abs(waves).sum(), 4 * np.linalg.norm(waves))
    low, high = max(mean - spread, 0.0), max(mean, 0.0) + spread
    series = np.polynomial.chebyshev.chebinterpolate(
        lambda t: np.sqrt(low + (high - low) * (t + 1) / 2), ROOT_DEGREE
    )
    one = np.zeros((1, characters.rank), characters.dtype)
    rows = np.concatenate([one, spectrum.rows[~constant]])
    argument = np.concatenate([[2 * mean - low - high], 2 * waves]) / (high - low)
    kept = max(min(count, 2_000_000 // len(rows)), 1)
    newer, older = (one, series[-1:]), (one, np.zeros(1))
    for degree in reversed(range(ROOT_DEGREE)):
        doubled = (2 if degree else 1) * argument
        heavy = newer[0][:kept], newer[1][:kept]
        rest = np.concatenate([one, older[0]]), np.concatenate([[series[degree]], -older[1]])
        newer, older = _multiply_add(characters, heavy, (rows, doubled), rest, count), newer
    return newer[0], np.abs(newer[1])


def _multiply_add(
    characters: Characters,
    first: tuple[Array, Array],
    second: tuple[Array, Array],
    third: tuple[Array, Array],
    count: int,
) -> tuple[Array, Array]:
    """The heaviest terms of first * second + third, heaviest first."""
    products = characters.quotient_keys(characters.reduced(-first[0]), second[0]).ravel()
    keys = np.concatenate([products, characters.keys(third[0])])
    values = np.concatenate([np.outer(first[1], second[1]).ravel(), third[1]])
    _, origins, classes = np.unique(keys, return_index=True, return_inverse=True)
    sums = np.bincount(classes, values.real) + 1j * np.bincount(classes, values.imag)
    top = np.argsort(-np.abs(sums), kind="stable")[:count]
    origins, width = origins[top], len(second[0])
    multiplied = origins < len(products)
    rows = np.empty((len(top), characters.rank), characters.dtype)
    rows[multiplied] = (
        first[0][origins[multiplied] // width] + second[0][origins[multiplied] % width]
    )
    rows[~multiplied] = third[0][origins[~multiplied] - len(products)]
    return characters.reduced(rows), sums[top]
