"""Seeded instances of the paper's three experiments, and tight quadratics on the cube."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np


@dataclass(frozen=True)
class Instance:
    """constant + 2 re(sum of coefficient * character), in units of 1/10,000."""

    orders: tuple[int, ...]
    constant: int
    terms: dict[tuple[int, ...], complex]

    def claim(self) -> str:
        names = "zw"[: len(self.orders)]
        terms = (
            f"({int(c.real)}e-4 + {int(c.imag)}e-4*I)*"
            + "*".join(f"{name}^{e}" for name, e in zip(names, exponents))
            for exponents, c in self.terms.items()
        )
        bindings = ", ".join(f"{name} in roots({n})" for name, n in zip(names, self.orders))
        return f"{self.constant}e-4 + 2*re({' + '.join(terms)}) >= 0 for {bindings}\n"


def experiment(table: int, order: int, seed: int) -> Instance:
    """1: degree 24. 2: 25 terms. Both have a minimum uniform in (0, 1). 3: ten squares."""
    random = np.random.default_rng([table, order, seed])

    def gaussians(size: int, *shape: int) -> np.ndarray:
        return random.integers(-size, size + 1, shape) + 1j * random.integers(
            -size, size + 1, shape
        )

    if table == 3:
        hidden: set[tuple[int, ...]] = set()
        while len(hidden) < 10:
            hidden.add(tuple(random.integers(order, size=2).tolist()))
        roots = gaussians(1000, 10, 10)
        gram = roots.conj().T @ roots
        terms: dict[tuple[int, ...], complex] = {}
        for (a, first), (b, second) in combinations(enumerate(sorted(hidden)), 2):
            quotient = tuple((y - x) % order for x, y in zip(first, second))
            terms[quotient] = terms.get(quotient, 0) + gram[a, b]
        return Instance((order, order), int(gram.trace().real), terms)
    frequencies = np.arange(1, 25) if table == 1 else 1 + random.choice(order // 2 - 1, 12, False)
    spectrum = np.zeros(order // 2 + 1, complex)
    spectrum[frequencies] = gaussians(100_000 if table == 1 else 10_000, len(frequencies))
    least = np.fft.irfft(spectrum, order, norm="forward").min()
    constant = int(np.ceil(-least)) + int(random.integers(1, 9999))
    return Instance((order,), constant, {(int(k),): spectrum[k] for k in frequencies})


def tight_quadratic(size: int, seed: int) -> str:
    """Integer coefficients up to 5,000, as in the paper's MAX-2SAT example, and minimum 0."""
    random = np.random.default_rng([size, seed])
    monomials = [(i,) for i in range(size)] + list(combinations(range(size), 2))
    coefficients = random.integers(-5000, 5001, len(monomials))
    points = np.array(list(product((1, -1), repeat=size)))
    least = sum(c * points[:, m].prod(axis=1) for c, m in zip(coefficients, monomials)).min()
    terms = (f"{c}*" + "*".join(f"x{i + 1}" for i in m) for c, m in zip(coefficients, monomials))
    return f"{-least} + {' + '.join(terms)} >= 0 for x1..x{size} in {{-1, 1}}\n"
