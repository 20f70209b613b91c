"""All the values of a series on a small group, in floats, and their exact signs as arrays."""

from __future__ import annotations

from functools import reduce
from math import prod

import numpy as np

from ...sdp.spectrum import Array, approximate, magnitude
from ...trusted.algebra.series import Series
from ...trusted.algebra.tables import signs
from ...trusted.goal import Sign

# Short axes are transformed together, by one matrix of at most this order. An FFT call for each
# would pass over the whole table many more times.
BLOCK = 64


def float_values(series: Series) -> Array:
    """A positive multiple of the series less its mean, in row-major order."""
    orders, terms = series.group.orders, {c: value for c, value in series.terms.items() if c}
    strides = [prod(orders[axis + 1 :]) for axis in range(len(orders))]
    scale, boolean = magnitude(terms.values()), series.group.is_boolean
    table = np.zeros(prod(orders), float if boolean else complex)
    for character, value in terms.items():
        number = approximate(value, scale)
        table[sum(e * strides[axis] for axis, e in character)] = number.real if boolean else number
    blocks: list[list[int]] = []
    for order in orders:
        if blocks and prod(blocks[-1]) * order <= BLOCK:
            blocks[-1].append(order)
        else:
            blocks.append([order])
    # Each round transforms the leading axes, and moves them to the end.
    for block in blocks:
        columns = table.reshape(prod(block), -1).T
        if prod(block) > BLOCK:
            table = np.fft.ifft(columns, norm="forward")
        else:
            matrix = reduce(np.kron, map(_roots, block))
            table = columns @ (matrix.real.round() if boolean else matrix)
    return table.real.ravel()


def _roots(order: int) -> Array:
    roots: Array = np.exp(2j * np.pi * np.outer(range(order), range(order)) / order)
    return roots


def admitted(series: Series, sign: Sign) -> Array:
    """Exactly where the series has an admitted sign, in row-major order."""
    size, (negative, zero) = prod(series.group.orders), signs(series)
    parts = (-1, negative), (0, zero), (1, ((1 << size) - 1) ^ negative ^ zero)
    mask = sum(points for own, points in parts if sign.admits(own))
    data = np.frombuffer(mask.to_bytes((size + 7) // 8, "little"), np.uint8)
    return np.unpackbits(data, count=size, bitorder="little").view(bool)
