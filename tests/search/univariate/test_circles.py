import numpy as np
import pytest
import sympy
from agreement import agreed
from scipy.signal import freqz, remez
from search.univariate.running import assert_encloses, bounded, decided
from sympy import Rational, cos, pi, sin

from fsos_exact.search.univariate.filters import spectral_factor, square_of
from fsos_exact.trusted.files import dumps


@pytest.mark.parametrize(
    "claim",
    [
        "1 + 2*sum((1 - k/101)*cos(k*t) for k in 1..100) >= 0 for t in angles",
        "(cos(t)^3 - cos(t) + 1/5)^2 >= 0 for t in angles",
        "sum(sin(k*t)/k for k in 1..20) >= 0 for t in [0, pi]",
        "re(z^2000) - 2*re(z^1000) >= -3/2 for z in circle",
        "cos(t) >= cos(pi/7) for t in [-pi/7, pi/14]",
        "tan(t) >= sin(t) for t in [0, pi/2)",
        "1/sin(t) >= 1 for t in (0, pi)",
        "cos(t) >= 1/2 for t in [pi/3, pi/3]",
        "(cos(t) - 1/3)^2 >= 0 for t in [1e12, 1e12 + 7]",
        "abs(sin(20*t)) <= 20*abs(sin(t)) for t in angles",
        "sin(t) + cos(t) >= 1 for t in angles where sin(t) >= 0, cos(t) >= 0",
        "abs(z^30 + z + 3) <= 5 for z in circle",
    ],
)
def test_a_tight_claim_is_proved_and_its_strict_form_refuted(claim):
    assert decided(claim).status == "proved"
    strict = decided(claim.replace("= ", " ", 1))
    assert (strict.status, strict.value) == ("refuted", 0)


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ("sum(sin(k*t)/k for k in 1..10) > 0 for t in (0, pi)", "proved"),
        ("sin(t) > 0 for t in [1e-40, 3.14159265358979323]", "proved"),
        ("sin(t) >= 0 for t in [0, 3.14159265358979324]", "refuted"),
        ("sin(t) > 0 for t in [1e-6, 2e-6]", "proved"),
        ("sin(t) > 1.5e-6 for t in [1e-6, 2e-6]", "refuted"),
        ("sin(t) < 0 for t in [1000000, 1000000.1]", "proved"),
        ("sin(t) < 0.5 for t in [1e30, 1e30 + 7]", "refuted"),
        ("cos(t/3) + cos(t/2) > -2 for t in reals", "proved"),
        ("(cos(t)^7 - cos(t) + 1/5)^2 > 0 for t in [-1, 2]", "refuted"),
    ],
)
def test_an_arc_of_any_length_is_decided_for_both_checkers(claim, status):
    result = decided(claim)
    assert result.status == status and agreed(dumps(result.certificate)) == "valid"


def test_a_rational_least_value_is_met_however_long():
    least = Rational(3**90, 7**60 + 1)
    result = bounded(f"(cos(t)^3 - cos(t) + 1/5)^2 + {least} for t in angles")
    assert result.optimal and result.lower == least


@pytest.mark.parametrize(
    ("problem", "least"),
    [
        ("cos(t) for t in [-1, 1]", cos(1)),
        ("sin(t) for t in [1e-40, 2e-40]", sin(Rational(1, 10**40))),
        ("sin(t) for t in [1e-60, 1]", sin(Rational(1, 10**60))),
        ("cos(30*t) + cos(t) for t in [0, pi/97]", cos(30 * pi / 97) + cos(pi / 97)),
    ],
)
def test_a_least_value_at_the_end_of_an_arc_is_enclosed(problem, least):
    lower = bounded(problem).lower
    assert 0 <= sympy.N((least - lower) / least, 200) < 1e-12


def test_a_least_modulus_is_enclosed_and_a_rational_one_met():
    # |z^2 + z + 3|^2 = 12 c^2 + 8 c + 5 for c = re(z).
    assert_encloses(
        bounded("abs(z^2 + z + 3)*sqrt(2) for z in circle"), sympy.sqrt(Rational(22, 3))
    )
    result = bounded("abs(z^30 + z + 3) for z in circle", maximize=True)
    assert result.optimal and result.upper == 5


def test_a_spectral_factor_has_the_function_as_its_squared_modulus():
    coefficients = square_of(np.random.default_rng(0).normal(size=(200, 2)) @ [1, 1j])
    coefficients[0] += 1e-4
    assert square_of(spectral_factor(coefficients, lambda: None)) == pytest.approx(
        coefficients, abs=1e-9
    )


def test_a_long_cosine_polynomial_is_enclosed_at_its_least_value_on_a_fine_grid():
    weights = np.random.default_rng(1).integers(-99, 100, size=300)
    least = np.fft.rfft([0, *weights], 2**22).real.min()
    text = " + ".join(f"({weight})*cos({k}*t)" for k, weight in enumerate(weights, 1))
    result = bounded(f"{text} for t in angles")
    assert result.route == "spectral factor" and result.upper - result.lower < 1e-9 * -least
    assert float(result.upper) == pytest.approx(least, rel=1e-6)


def test_a_function_with_many_negative_intervals_is_proved_on_its_arc_by_a_window():
    claim = "sum(cos(k*t) for k in 1..140) > {} for t in [1, 3]"
    # Dirichlet's kernel is at least -1/2 - 1/(2 sin(t/2)).
    assert decided(claim.format(-1.55)).route == "spectral factor"
    assert decided(claim.format(-1.45)).status == "refuted"


def band_pass(taps):
    """Its response as a sum of exponentials and as a real amplitude, and its gain on a band."""
    h = np.round(remez(taps, [0, 0.1, 0.14, 0.2, 0.24, 0.5], [0, 1, 0], fs=1), 10)
    middle = taps // 2
    response = " + ".join(f"({c:.10f})*exp(-{k}*I*t)" for k, c in enumerate(h))
    waves = (f"({2 * c:.10f})*cos({k}*t)" for k, c in enumerate(h[middle + 1 :], 1))

    def gains(low, high):
        return np.abs(freqz(h, worN=np.pi * np.linspace(low, high, 50_001))[1])

    return response, " + ".join([f"{h[middle]:.10f}", *waves]), gains


@pytest.mark.parametrize("form", [0, 1])
def test_a_stop_band_is_decided_within_a_thousandth_of_its_ripple(form):
    *texts, gains = band_pass(71)
    ripple = gains(0.48, 1).max()
    for share, status in ((1.001, "proved"), (0.999, "refuted")):
        result = decided(f"abs({texts[form]}) <= {ripple * share:.6g} for t in [0.48*pi, pi]")
        assert (result.status, result.route) == (status, "modulus")


def test_a_pass_band_is_bounded_on_both_sides():
    response, _, gains = band_pass(71)
    low, high = gains(0.28, 0.4).min() - 1e-5, gains(0.28, 0.4).max() + 1e-5
    result = decided(f"{low:.7f} <= abs({response}) <= {high:.7f} for t in [0.28*pi, 0.4*pi]")
    assert result.status == "proved"


def test_the_peak_of_a_long_stop_band_is_enclosed():
    response, _, gains = band_pass(141)
    result = bounded(f"abs({response}) for t in [0.48*pi, pi]", maximize=True)
    assert float(result.upper) == pytest.approx(gains(0.48, 1).max(), rel=1e-3)
    assert result.upper - result.lower < 1e-3 * result.upper
