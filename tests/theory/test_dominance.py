import pytest
from hypothesis import given

from fsos_exact import strategies as fs
from fsos_exact import theory
from fsos_exact.readers import parse_number, parse_statement, read_support, statement_from_python
from fsos_exact.trusted.algebra.group import TRIVIAL
from fsos_exact.trusted.checker import check
from fsos_exact.trusted.errors import InputError

GROUPS = fs.finite_groups() | fs.tori(mixed=True)
REAL = GROUPS.flatmap(fs.real_series)


@given(GROUPS.flatmap(fs.fourier_series))
def test_the_l1_norm_is_a_close_upper_bound(series):
    total = sum(abs(complex(value.root_sum().ball())) for value in series.terms.values())
    found = float(theory.l1_norm(series).root_sum().ball().real)
    assert total - 1e-12 <= found <= total * (1 + 1e-8) + 1e-12


@given(REAL)
def test_a_dominating_constant_term_gives_a_certificate_as_sparse_as_the_function(series):
    series -= series[TRIVIAL]
    series += theory.l1_norm(series)
    certificate = theory.arrowhead_certificate(statement_from_python(series, goal="prove"))
    assert check(certificate).findings.sparsity <= len(series.terms)
    assert all(block.support[0] == TRIVIAL for block in certificate.proof.blocks)


@pytest.mark.parametrize(
    "text",
    [
        "1 - s >= 0 for s in {-1, 1}",
        "re((3 + 4*I)*z) <= 5 for z in circle",
        "re((1 + I)*z) <= sqrt(2) for z in circle",
        "re((1 + 2*I)*z) <= sqrt(5) for z in roots(7)",
        "re((1 + zeta(5))*z) <= 2*cos(pi/5) for z in circle",
        "re((1 + 2*I)*z) < sqrt(5) + 1e-100 for z in circle",
    ],
)
def test_the_constant_term_may_dominate_with_little_or_nothing_to_spare(text):
    assert check(theory.arrowhead_certificate(parse_statement(text)))


@pytest.mark.parametrize("claim", ["<= 2", "<= sqrt(5) - 1e-100", "< sqrt(5)"])
def test_a_constant_term_that_does_not_dominate_is_refused(claim):
    with pytest.raises(InputError, match="does not dominate"):
        theory.arrowhead_certificate(parse_statement(f"re((1 + 2*I)*z) {claim} for z in circle"))


def test_without_a_claim_the_arrowhead_is_a_lower_bound():
    statement = parse_statement("1 + 2*cos(t) - sin(3*t) for t in angles")
    assert check(theory.arrowhead_certificate(statement)).findings.lower.terms == {0: -2}


@given(REAL, GROUPS)
def test_the_l1_lemma_holds_on_a_shifted_support(series, other):
    group = series.group
    shift = group.from_exponents([sum(other.orders)] * len(group.orders))
    support = [group.multiply(shift, character) for character in [TRIVIAL, *series.terms]]
    certificate = theory.l1_certificate(statement_from_python(series, goal="bound"), support)
    assert check(certificate)
    assert theory.fourier_series(certificate.statement) == series + theory.l1_norm(series)
    assert {c for block in certificate.proof.blocks for c in block.support} <= set(support)


def test_the_l1_lemma_keeps_the_sign_of_a_self_inverse_character():
    statement = parse_statement("x*y <= y for x, y in {-1, 1}")
    certificate = theory.l1_certificate(statement, read_support("1, x, y", statement))
    assert check(certificate, parse_statement("x*y <= y + 2 for x, y in {-1, 1}"))
    assert certificate.proof.bound == parse_number("0")


def test_the_l1_lemma_needs_a_support_that_covers_the_terms():
    statement = parse_statement("re(z^3) for z in roots(9)")
    with pytest.raises(InputError, match="not a quotient"):
        theory.l1_certificate(statement, read_support("1, z, z^2", statement))
    with pytest.raises(InputError, match="read_support"):
        theory.l1_certificate(statement, [(0, 0), (3, 0)])
    by_exponents = theory.l1_certificate(statement, [(0,), (3,)])
    assert by_exponents == theory.l1_certificate(statement, read_support("1, z^3", statement))
