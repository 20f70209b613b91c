"""The paper's algorithm on cvxpy and SCS, in floats only. It shares no code with the package.

Usage: python baseline.py TABLE ORDER SEED
"""

from __future__ import annotations

import json
import math
import sys

import cvxpy
import numpy as np
from generators import experiment
from scipy import sparse

# The paper's algorithm certifies f + delta.
DELTA = 1e-4


def feasible(coefficients: np.ndarray, support: np.ndarray) -> bool:
    quotients = (support[None, :] - support[:, None]).ravel() % len(coefficients)
    classes, members = np.unique(quotients, return_inverse=True)
    if not np.isin(np.flatnonzero(coefficients), classes).all():
        return False
    sums = sparse.csr_array((np.ones(len(members)), (members, np.arange(len(members)))))
    # A Hermitian matrix meets the constraints of conjugate characters together.
    half = 2 * classes <= len(coefficients)
    gram = cvxpy.Variable((len(support), len(support)), hermitian=True)
    identity = sums[half] @ cvxpy.vec(gram, order="C") == coefficients[classes[half]]
    problem = cvxpy.Problem(cvxpy.Minimize(0), [gram >> 0, identity])
    problem.solve(solver="SCS")
    return problem.status == cvxpy.OPTIMAL


def main(table: int, order: int, seed: int) -> None:
    instance = experiment(table, order, seed)
    coefficients = np.zeros(order, complex)
    coefficients[0] = instance.constant / 1e4 + DELTA
    for (frequency,), value in instance.terms.items():
        coefficients[frequency], coefficients[-frequency] = value / 1e4, np.conj(value) / 1e4
    root = np.fft.fft(np.sqrt(np.fft.ifft(coefficients, norm="forward").real))
    ranked = np.argsort(-np.abs(root))
    high = math.ceil(math.sqrt(np.count_nonzero(coefficients)))
    while not feasible(coefficients, ranked[:high]):
        high *= 2
    low = high // 2
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if feasible(coefficients, ranked[:middle]) else (middle, high)
    print(json.dumps({"status": "proved", "sparsity": high}))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
