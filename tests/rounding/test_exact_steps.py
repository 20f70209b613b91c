import random

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from fsos_exact.rounding.faces import vanishing_functions
from fsos_exact.rounding.wide import LIMB_BITS, Wide
from fsos_exact.rounding.witness import cholesky_witness, psd_block
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic, I
from fsos_exact.trusted.algebra.group import Group
from fsos_exact.trusted.algebra.matrix import Matrix
from fsos_exact.trusted.rules.blocks import block_series, gram_series, require_psd


@given(st.integers(0, 10**6), st.integers(1, 150))
def test_wide_products_are_those_of_python_integers(seed, bits):
    draw = random.Random(seed)
    a, b, c, d = (
        np.array([[draw.randint(-(2**bits), 2**bits) for _ in range(4)] for _ in range(4)], object)
        for _ in range(4)
    )
    first, second = Wide.of_integers(a, b, 2), Wide.of_integers(c, d, 0)
    real, imag = first.times(second, 30).plus(first, 30, -1).integers(2 * LIMB_BITS)
    assert (real == a @ c - b @ d - a).all() and (imag == a @ d + b @ c - b).all()


@pytest.mark.parametrize("least", [-3, -200])
def test_a_witness_is_found_down_to_the_least_eigenvalue(least):
    row = Matrix.from_rows([[1, 2 + I, Cyclotomic.zeta(5), -7]])
    identity = Matrix.from_rows(np.eye(4, dtype=int).tolist())
    gram = row.adjoint() @ row + identity * fmpq(2) ** least
    require_psd(gram, cholesky_witness(gram, least))
    assert cholesky_witness(gram - identity * fmpq(2) ** (least + 1), least) is None


def test_a_short_singular_matrix_becomes_its_squares():
    support, group = ((), ((0, 1),)), Group((6,))
    gram = Matrix.from_rows([[1, -1], [-1, 1]]) * fmpq(1, 2)
    block = psd_block(support, gram, None, 0)
    assert block.weights == (fmpq(1, 2),) and block.rows == Matrix.from_rows([[1, -1]])
    assert block_series(group, block) == gram_series(group, support, gram)
    assert psd_block(support, Matrix.from_rows([[0, 1], [1, 0]]), None, 0) is None


@pytest.mark.parametrize(("conjugates", "rank", "conductor"), [(False, 4, 5), (True, 1, 1)])
def test_a_face_vanishes_at_its_zero(conjugates, rank, conductor):
    values = [Cyclotomic.zeta(5, k) for k in range(5)]
    face = vanishing_functions([values], conjugates)
    assert (face.rows, face.conductor) == (rank, conductor)
    assert not (face @ Matrix.from_rows([[value] for value in values])).parts
