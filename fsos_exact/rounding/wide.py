"""Arrays beyond double precision whose products still run in BLAS.

A number is a short sum of limbs, each a whole number of LIMB_BITS bits held in a float. Products
of limbs, summed over thousands of terms, are exact in double precision. All entries of an array
share one exponent, so the precision is relative to the largest.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..sdp.dyadic import Array, shifted

LIMB_BITS = 18
_BASE = float(2**LIMB_BITS)


@dataclass(frozen=True, eq=False)
class Wide:
    """The sum of limbs[j] * 2^(LIMB_BITS * (top - j))."""

    limbs: Array
    top: int

    @staticmethod
    def of_floats(values: Array, count: int) -> Wide:
        top = int(np.frexp(np.abs(values).max(initial=0))[1]) // LIMB_BITS
        rest = values * 2.0 ** (-LIMB_BITS * top)
        limbs = [np.rint(rest)]
        while len(limbs) < count and (rest := (rest - limbs[-1]) * _BASE).any():
            limbs.append(np.rint(rest))
        return Wide(np.array(limbs), top)

    @staticmethod
    def of_integers(real: Array, imag: Array, limbs_below: int) -> Wide:
        """(real + i * imag) / 2^(LIMB_BITS * limbs_below), for arrays of Python integers."""
        is_complex = imag.any()
        limbs: list[Array] = []
        while not limbs or real.any() or imag.any():
            upper = shifted(real, -LIMB_BITS), shifted(imag, -LIMB_BITS)
            x, y = ((a - (b << LIMB_BITS)).astype(float) for a, b in zip((real, imag), upper))
            limbs.append(x + 1j * y if is_complex else x)
            real, imag = upper
        return _normalised(np.array(limbs[::-1]), len(limbs) - 1 - limbs_below, len(limbs))

    @property
    def bits(self) -> int:
        """The number of bits below the point."""
        return LIMB_BITS * (len(self.limbs) - 1 - self.top)

    def floats(self) -> Array:
        total = np.zeros_like(self.limbs[0])
        for limb in self.limbs[::-1]:
            total = total / _BASE + limb
        return np.asarray(total * 2.0 ** (LIMB_BITS * self.top))

    def integers(self, bits: int) -> tuple[Array, Array]:
        """The real and imaginary parts times 2^bits, rounded."""
        parts = []
        for limbs in (self.limbs.real, self.limbs.imag):
            total = np.zeros(limbs.shape[1:], object)
            for limb in limbs:
                total = (total << LIMB_BITS) + limb.astype(np.int64).astype(object)
            parts.append(shifted(total, bits + LIMB_BITS * (self.top - len(limbs) + 1)))
        return parts[0], parts[1]

    def map(self, rearrange: Callable[[Array], Array]) -> Wide:
        """Apply a map that only moves, conjugates or negates entries."""
        return Wide(np.array([rearrange(limb) for limb in self.limbs]), self.top)

    def summed(self, add: Callable[[Array], Array], count: int) -> Wide:
        """Apply a linear map with small whole coefficients."""
        limbs = [add(limb) for limb in self.limbs[:count]]
        return _normalised(np.array([0 * limbs[0], *limbs]), self.top + 1, count)

    def adjoint(self) -> Wide:
        return Wide(self.limbs.conj().swapaxes(-1, -2), self.top)

    def times(
        self, other: Wide, count: int, product: Callable[[Array, Array], Array] = np.matmul
    ) -> Wide:
        """A bilinear product, kept to `count` limbs."""
        length = min(len(self.limbs) + len(other.limbs) - 1, count + 1)
        first = product(self.limbs[0], other.limbs[0])
        limbs = np.zeros((length + 2, *first.shape), first.dtype)
        for j, left in enumerate(self.limbs[:length]):
            for k, right in enumerate(other.limbs[: length - j]):
                limbs[2 + j + k] += product(left, right) if j + k else first
        return _normalised(limbs, self.top + other.top + 2, count)

    def plus(self, other: Wide, count: int, sign: int = 1) -> Wide:
        top = max(self.top, other.top) + 1
        length = max(top - wide.top + len(wide.limbs) for wide in (self, other))
        limbs = np.zeros((length, *self.limbs.shape[1:]), np.result_type(self.limbs, other.limbs))
        for wide, factor in ((self, 1), (other, sign)):
            limbs[top - wide.top : top - wide.top + len(wide.limbs)] += factor * wide.limbs
        return _normalised(limbs, top, count)


def _normalised(limbs: Array, top: int, count: int) -> Wide:
    for place in range(len(limbs) - 1, 0, -1):
        carry = np.rint(limbs[place] / _BASE)
        limbs[place - 1] += carry
        limbs[place] -= carry * _BASE
    used = [place for place, limb in enumerate(limbs) if limb.any()]
    if not used:
        return Wide(limbs[:1].copy(), top - len(limbs))
    return Wide(limbs[used[0] : min(used[-1] + 1, used[0] + count)].copy(), top - used[0])
