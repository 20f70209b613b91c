"""The same programs on every solver, against values known in closed form."""

import numpy as np
import pytest
from flint import fmpq

from fsos_exact.readers import parse_statement
from fsos_exact.sdp.clock import Clock
from fsos_exact.sdp.cones import NegativePart
from fsos_exact.sdp.partition import Partition, Plan
from fsos_exact.sdp.solvers import BuiltIn, external_solver
from fsos_exact.sdp.spectrum import Spectrum
from fsos_exact.trusted.targets import target_series


@pytest.fixture(params=["builtin", "scs", "clarabel"])
def solver(request):
    return BuiltIn() if request.param == "builtin" else external_solver(request.param)


@pytest.mark.parametrize(
    ("function", "least"), [("3*re(z) + 4*im(z) + 6", 1), ("re(z) + re(z^2) + 1", -1 / 8)]
)
def test_the_bounds_enclose_the_minimum_on_the_circle(solver, function, least):
    series = target_series(parse_statement(f"{function} for z in circle").problem, None)
    problem = Partition.of(Spectrum.of(series, fmpq(1)), [np.arange(3)[:, None]])
    below = solver.gram(problem, Plan(2000, least - 1e-3), Clock())
    above = solver.gram(problem, Plan(2000, least + 1e-3), Clock())
    assert least - 1e-3 < below.lower <= least + 1e-12
    assert least - 1e-12 <= above.upper < least + 1e-3
    (gram,) = below.grams
    assert np.linalg.eigvalsh(gram)[0] > -1e-12
    assert np.allclose(problem.sums(gram.ravel()) + below.lower * problem.direction, problem.target)


def test_the_least_eigenvalue_is_maximised(solver):
    # The trace is 4 and the corner is i, so the best matrix has the eigenvalues 1 and 3.
    stack = np.array([[np.eye(2)], [[[0, 0.5j], [-0.5j, 0]]]], complex)
    found = solver.dense([stack], np.array([4.0, 1.0]), Clock(), np.array([2.0, 0.0]))
    assert np.allclose(found.blocks[0][0] + found.value * np.eye(2), [[2, 1j], [-1j, 2]], atol=1e-5)
    assert np.allclose(found.dual, [0.5, -1], atol=1e-5)


@pytest.mark.parametrize(("order", "rank"), [(60, 20), (300, 10)])
def test_shortcuts_follow_the_projection_of_a_drifting_matrix(order, rank):
    random = np.random.default_rng(0)
    basis = np.linalg.qr(random.standard_normal((order, order)))[0]
    values = random.uniform(1, 2, order) * np.where(np.arange(order) < rank, -1, 1)
    matrix, drift = (basis * values) @ basis.T, random.standard_normal((order, order))
    part, found = NegativePart(), np.empty((order, order))
    for _ in range(12):
        matrix = matrix + 1e-4 * (drift + drift.T) / order
        part(matrix, found)
        values, vectors = np.linalg.eigh(matrix)
        assert np.abs(found - (vectors * np.maximum(-values, 0)) @ vectors.T).max() < 1e-6
