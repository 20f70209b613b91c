import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsos_exact import strategies as fs
from fsos_exact import theory
from fsos_exact.readers import parse_statement, read_support
from fsos_exact.trusted.checker import check
from fsos_exact.trusted.errors import InputError

Z12 = parse_statement("1 - re(z) >= 0 for z in roots(12)")


def band(width):
    return read_support([(k,) for k in range(-width, width + 1)], Z12)


def moduli():
    """Of the square root's coefficients, by exponent."""
    roots = [mpmath.sqrt(1 - mpmath.cospi(mpmath.mpf(x) / 6)) for x in range(12)]
    return {
        k: abs(sum(r * mpmath.cospi(mpmath.mpf(k * x) / 6) for x, r in enumerate(roots))) / 12
        for k in range(-5, 7)
    }


def assert_just_above(bound, value):
    assert value <= mpmath.mpf(bound.numerator) / bound.denominator <= value * (1 + 1e-8)


@pytest.mark.parametrize("width", range(1, 6))
def test_the_perturbation_bound_lies_just_above_the_formula(width):
    with mpmath.workdps(60):
        kept = sum(size for k, size in moduli().items() if abs(k) <= width)
        dropped = sum(moduli().values()) - kept
        bound = theory.perturbation_bound(Z12, band(width))
        assert_just_above(bound, 2 * dropped * kept + dropped**2)
    claimed = parse_statement(f"1 - re(z) >= -{bound} for z in roots(12)")
    assert check(theory.perturbation_certificate(Z12, band(width)), claimed)


def test_the_whole_group_needs_no_perturbation():
    assert theory.perturbation_bound(Z12, band(6)) == 0


@given(fs.finite_groups(2, 6).flatmap(lambda group: fs.certificates(group, 1, 2)), st.data())
def test_the_perturbed_function_has_a_certificate_on_the_support(certificate, data):
    statement = certificate.statement
    series = theory.fourier_series(statement)
    extra = data.draw(st.lists(fs.characters(series.group), max_size=3))
    support = {*series.terms, *extra, *map(series.group.inverse, extra)}
    perturbed = theory.perturbation_certificate(statement, sorted(support))
    assert check(perturbed)
    assert {c for block in perturbed.proof.blocks for c in block.support} <= support
    added = theory.fourier_series(perturbed.statement) - series
    excess = added[()] - theory.perturbation_bound(statement, support)
    assert set(added.terms) <= {()} and 0 <= float(excess.root_sum().ball().real) < 1e-12


@pytest.mark.parametrize("sparsity", range(5, 16))
def test_the_corollary_is_the_corrected_formula_and_follows_from_the_theorem(sparsity):
    bound = theory.sparsity_perturbation_bound(Z12, sparsity)
    with mpmath.workdps(60):
        share = mpmath.mpf(sparsity - 4) / 12
        assert_just_above(bound, sum(moduli().values()) ** 2 * (1 - share**2))
    assert theory.perturbation_bound(Z12, band((sparsity - 1) // 2)) <= bound


def test_the_hypotheses_of_the_theorem_and_its_corollary_are_enforced():
    with pytest.raises(InputError, match="inverse"):
        theory.perturbation_bound(Z12, read_support("1, z, 1/z, z^2", Z12))
    with pytest.raises(InputError, match="every term"):
        theory.perturbation_bound(Z12, band(0))
    with pytest.raises(InputError, match="must exceed 4"):
        theory.sparsity_perturbation_bound(Z12, 4)
