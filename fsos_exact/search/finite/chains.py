"""Addition chains: the lengths through which halving passes from 1 to the order of the group."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

# Wider windows save additions, but need more small odd lengths to be prepared.
WINDOWS = range(1, 5)


class Join(NamedTuple):
    """Two runs of consecutive characters make a longer one, `times` times around the cycle."""

    first: int
    second: int
    times: int

    @property
    def length(self) -> int:
        return self.first + self.second


def joins(order: int, width: int) -> list[Join]:
    """Rising joins that end at `order`, with few characters in runs of `width` at their lengths."""
    chains = (_windowed(order, window) for window in WINDOWS)
    return min(chains, key=lambda chain: characters_in(chain, width))


def characters_in(chain: list[Join], width: int) -> int:
    order = chain[-1].length
    starts = {0, 1, *(join.length for join in chain)}
    return len({(start + k) % order for start in starts for k in range(width)})


def _windowed(order: int, window: int) -> list[Join]:
    times, chain = Counter({order: 1}), []
    while (length := max(times)) > 1:
        if length % 2 == 0:
            second = length // 2
        else:
            second = length % 2**window if length > 2**window else 1 if length == 3 else 2
        chain.append(join := Join(length - second, second, times.pop(length)))
        times[join.first] += join.times
        times[join.second] += join.times
    return chain[::-1]
