from itertools import product

import numpy as np
import pytest
from hypothesis import given

from fsos_exact import strategies as fs
from fsos_exact import theory
from fsos_exact.readers import parse_statement, statement_from_python
from fsos_exact.trusted.checker import check
from fsos_exact.trusted.errors import InputError, LimitError
from fsos_exact.trusted.rules.blocks import gram_series

Z6 = parse_statement("1 - re(z) >= 0 for z in roots(6)")
TRUE_CLAIMS = fs.finite_groups(2, 4).flatmap(fs.certificates).map(lambda c: c.statement)


def floats(numbers):
    return np.array([complex(number.root_sum().ball()) for number in numbers])


def test_the_dense_gram_matrix_on_z6_is_the_papers():
    _, gram = theory.dense_gram(Z6)
    first = np.array([1, -0.5, 0, 0, 0, -0.5]) / 6
    assert np.allclose(
        [floats(row) for row in gram.to_rows()], [np.roll(first, k) for k in range(6)]
    )


@given(TRUE_CLAIMS)
def test_the_dense_matrix_is_a_psd_gram_matrix(statement):
    series = theory.fourier_series(statement)
    support, gram = theory.dense_gram(statement)
    assert gram == gram.adjoint() and gram_series(series.group, support, gram) == series
    assert np.linalg.eigvalsh([floats(row) for row in gram.to_rows()]).min() > -1e-9
    assert check(theory.dense_certificate(statement)).findings.sparsity == len(support)


def test_a_strict_claim_has_a_dense_certificate_however_small_its_margin():
    text = "z + conj(z) > -(1 + sqrt(5))/2 - 1e-30 for z in roots(5)"
    assert check(theory.dense_certificate(parse_statement(text)))


@pytest.mark.parametrize("text", ["1 - re(z) > 0", "re(z) >= -1 + 1e-30"])
def test_a_false_claim_has_no_dense_certificate(text):
    with pytest.raises(InputError, match="no dense certificate"):
        theory.dense_certificate(parse_statement(f"{text} for z in roots(6)"))


def test_the_square_root_on_z6_is_the_papers():
    two, six = 2**0.5, 6**0.5
    half = [two / 3 + six / 6, -(two + six) / 12, (two - six) / 12, six / 6 - two / 3]
    assert list(theory.square_root_coefficients(Z6).values()) == pytest.approx(half + half[2:0:-1])


def test_the_square_root_of_a_table_agrees_with_numpy():
    values = np.random.default_rng(1).integers(0, 5, (2, 3, 4))
    found = theory.square_root_coefficients(statement_from_python(values, goal="prove"))
    assert np.allclose(list(found.values()), np.fft.fftn(np.sqrt(values)).ravel() / 24)


@pytest.mark.parametrize(
    "text",
    [
        "5/2 + re((1 + I)*z) + im(z^2)/2 for z in roots(5)",
        "3 + re(z*w) + im(z) - re(w)/2 for z in roots(3), w in roots(2)",
    ],
)
def test_the_rank_one_matrix_solves_the_convex_relaxation(text):
    import cvxpy

    statement = parse_statement(text)
    series = theory.fourier_series(statement)
    support, closed_form = theory.rank_one_gram(statement)
    group, order = series.group, len(support)
    gram = cvxpy.Variable((order, order), hermitian=True)
    constraints = [gram >> 0]
    for character, coefficient in zip(support, floats(series[c] for c in support)):
        pairs = product(support, repeat=2)
        mask = np.reshape([group.multiply(a, character) == b for a, b in pairs], (order, order))
        assert closed_form[mask].sum() == pytest.approx(coefficient, abs=1e-12)
        constraints.append(cvxpy.sum(cvxpy.multiply(mask, gram)) == coefficient)
    relaxation = cvxpy.Problem(cvxpy.Minimize(cvxpy.real(cvxpy.trace(gram[1:, 1:]))), constraints)
    optimum = relaxation.solve(solver="SCS", eps=1e-8)
    assert np.linalg.matrix_rank(closed_form) == 1
    assert np.trace(closed_form[1:, 1:]).real == pytest.approx(optimum, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("1 - 1e-70 - re(z) for z in roots(6)", InputError, r"negative at the point \(0,\)"),
        ("2 - re(z) for z in circle", InputError, "finite group"),
        ("2 - re(z) for z in roots(10^9)", LimitError, "order of a group"),
    ],
)
def test_the_square_root_needs_a_nonnegative_function_on_a_small_group(text, error, cause):
    with pytest.raises(error, match=cause):
        theory.rank_one_gram(parse_statement(text))
