from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsos_exact import strategies as fs
from fsos_exact import theory
from fsos_exact.readers import parse_statement, read_support, statement_from_python
from fsos_exact.theory import lift_certificate, lifting_failures, restrict_statement
from fsos_exact.trusted.algebra.cyclotomic import HALF, ONE, ZERO, Cyclotomic
from fsos_exact.trusted.algebra.matrix import Matrix
from fsos_exact.trusted.certificate import Certificate, Dominated, Proof, Squares, Status
from fsos_exact.trusted.checker import check
from fsos_exact.trusted.errors import InputError

MOTZKIN = parse_statement("x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1 >= 0 for x, y in [-2, 2]")
COSINE = parse_statement("1 - re(z) >= 0 for z in circle")


def one_square(statement, support, row, weight=ONE):
    square = Squares(read_support(support, statement), (weight,), Matrix.from_rows([row]))
    return Certificate(statement, Status.PROVED, Proof(ZERO, (square,)))


def motzkin_identity(statement):
    support = "x^2*y^2, conj(x)^2, conj(y)^2, x^2*conj(y)^2, x^2, y^2, 1"
    return one_square(statement, support, [1, 1, 1, 1, 2, 1, 2])


def failed(certificate, statement):
    return [failure.condition for failure in lifting_failures(certificate, statement)]


@given(fs.tori(mixed=True).flatmap(fs.liftable_certificates))
def test_a_certificate_that_meets_the_conditions_lifts(pair):
    certificate, statement = pair
    assert failed(certificate, statement) == []
    assert check(lift_certificate(certificate, statement), statement, Status.PROVED)


@given(fs.finite_groups(2, 12), st.data())
def test_any_grid_certificate_lifts_or_fails_a_condition(grid, data):
    certificate = data.draw(fs.certificates(grid, max_degree=3))
    lifted = theory.lift(theory.fourier_series(certificate.statement))
    statement = statement_from_python((lifted + lifted.conjugate()) * HALF, goal="prove")
    assert 2 not in failed(certificate, statement)
    try:
        assert check(lift_certificate(certificate, statement), statement)
    except InputError as error:
        assert "condition" in str(error)


def test_the_papers_motzkin_identity_is_a_certificate_with_seven_characters():
    verdict = check(motzkin_identity(MOTZKIN))
    assert verdict.valid and verdict.findings.sparsity == 7


def test_motzkin_lifts_from_the_papers_grid_against_conditions_1_and_3():
    certificate = motzkin_identity(restrict_statement(MOTZKIN, 8))
    assert failed(certificate, MOTZKIN) == [1, 3]
    assert lift_certificate(certificate, MOTZKIN) == motzkin_identity(MOTZKIN)


@pytest.mark.parametrize(("grid", "conditions"), [(9, [1]), (16, [1]), (17, [])])
def test_motzkin_meets_the_conditions_from_17_points(grid, conditions):
    assert failed(motzkin_identity(restrict_statement(MOTZKIN, grid)), MOTZKIN) == conditions


def test_the_lift_fails_without_condition_1():
    false = parse_statement("re(z^6) >= 0 for z in circle")
    certificate = one_square(restrict_statement(false, 6), "1", [1])
    assert failed(certificate, false) == [1]
    with pytest.raises(InputError, match="condition 1: the degree in z is 6"):
        lift_certificate(certificate, false)


@pytest.mark.parametrize(
    ("text", "reason"),
    [("1/2 - re(z) >= 0", "not about the restriction"), ("1 - re(z) > 0", "too weak")],
)
def test_the_lift_fails_without_condition_2(text, reason):
    false = parse_statement(f"{text} for z in circle")
    certificate = one_square(restrict_statement(COSINE, 6), "1, z", [1, -1], HALF)
    assert failed(certificate, COSINE) == []
    assert failed(certificate, false) == [2]
    with pytest.raises(InputError, match=f"condition 2: .*{reason}"):
        lift_certificate(certificate, false)


def test_an_invalid_certificate_fails_condition_2():
    assert failed(one_square(restrict_statement(COSINE, 6), "1, z", [1, 1]), COSINE) == [2]


def test_the_lift_fails_without_condition_3():
    certificate = one_square(restrict_statement(COSINE, 5), "z^2, z^3", [1, -1], HALF)
    assert failed(certificate, COSINE) == [3]
    with pytest.raises(InputError, match="condition 3: a square has degree 2 in z"):
        lift_certificate(certificate, COSINE)


@pytest.mark.parametrize("n", [5, 7, 12])
def test_the_shifted_cosine_holds_on_the_grid_and_does_not_lift(n):
    false = parse_statement(f"2*cos(pi/{n}) - 2*re(zeta({2 * n})*z) >= 0 for z in circle")
    certificate = theory.dense_certificate(restrict_statement(false, n))
    assert failed(certificate, false) == [3]
    with pytest.raises(InputError, match="dense certificate"):
        lift_certificate(certificate, false)


def test_a_bound_with_a_dominated_remainder_lifts():
    statement = parse_statement("3 - x for x in [-1, 1]")
    squares = one_square(restrict_statement(statement, 5), "1, x", [1, -1], HALF / 2)
    proof = replace(squares.proof, bound=Cyclotomic.of(2), remainder=Dominated())
    certificate = Certificate(squares.statement, Status.BOUNDED, proof)
    assert failed(certificate, statement) == []
    assert check(lift_certificate(certificate, statement)).findings.lower.terms == {0: 2}
