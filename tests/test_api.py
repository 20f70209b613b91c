import pickle
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import evidence
import pytest
import sympy

import fsos_exact
from fsos_exact import InputError, Result, Status, bound, check, load, prove
from fsos_exact.search.outcome import Outcome
from fsos_exact.trusted.algebra.cyclotomic import HALF


def test_a_proof_is_saved_loaded_and_checked(tmp_path):
    result = prove("x - x^2 >= 0 for x in [0, 1]")
    assert result
    assert result.status == "proved"
    result.certificate.save(tmp_path / "parabola.cert.json")
    assert check(load(tmp_path / "parabola.cert.json")).findings.sparsity == result.sparsity


def test_squares_come_back_in_the_symbols_that_went_in():
    x = sympy.Symbol("x", real=True)
    result = prove(x**3 - x + 1 >= 0, {x: (-1, 2)})
    assert sympy.expand(result.to_sympy()) == x**3 - x + 1
    assert check(result.certificate, x**3 + 1 >= x, {x: (-1, 2)}, expect="proved")


def test_a_refutation_is_false_and_has_a_point():
    result = prove("b >= 1/2 for b in {0, 1}")
    assert not result
    assert (result.status, result.point, result.value) == ("refuted", {"b": 0}, Fraction(-1, 2))
    assert result.sparsity is None


def test_coefficients_arrays_and_paths_are_inputs(tmp_path):
    (tmp_path / "z6.fsos").write_text(evidence.Z6)
    assert prove(tmp_path / "z6.fsos", support=["1", "z"], effort=0, seed=3).sparsity == 2
    assert prove({(0,): 2, (1,): -1, (-1,): -1}, group=[6]).status == "proved"
    result = bound([3, Fraction(1, 3), 2, 5], group="2x2")
    assert (result.lower, result.upper, result.optimal) == (Fraction(1, 3), Fraction(1, 3), True)


def test_progress_is_reported():
    messages = []
    prove(evidence.Z6, progress=messages.append)
    assert messages


def test_check_holds_a_certificate_to_a_problem_and_a_status():
    assert check(evidence.z6(), evidence.Z6, expect=Status.PROVED)
    assert not check(evidence.z6(), "re(z) <= 2 for z in roots(6)")
    assert not check(evidence.z6(), expect="refuted")
    assert check(evidence.table(), [1, 2, Fraction(1, 2), 7, 3, 4])


@pytest.mark.parametrize(
    "call",
    [
        lambda: check(None),
        lambda: check(evidence.z6(), expect="true"),
        lambda: check(evidence.z6(), at_least=1),
        lambda: prove(evidence.Z6, method="best"),
        lambda: prove(evidence.Z6, time_limit="soon"),
        lambda: prove(evidence.Z6, degree=1.5),
        lambda: prove([1, 2], colors=3),
        lambda: Result.from_certificate(replace(evidence.z6(), status=Status.REFUTED)),
        lambda: Result.from_certificate(evidence.z6()).show("html"),
    ],
)
def test_bad_arguments_raise_input_error(call):
    with pytest.raises(InputError):
        call()


def test_a_certificate_without_a_verdict_proves_nothing():
    certificate = evidence.z6()
    result = Result(certificate.statement, Outcome(certificate, reason="no time", lower=-HALF))
    assert (result.status, result.certificate, result.sparsity) == ("unknown", None, None)
    assert (result.lower, result.optimal, result._repr_latex_()) == (Fraction(-1, 2), False, None)
    with pytest.raises(InputError, match="no time"):
        result.to_sympy()


def test_a_result_survives_pickling():
    result = Result.from_certificate(evidence.bounded())
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_every_export_exists():
    assert all(callable(getattr(fsos_exact, name)) for name in fsos_exact.__all__)
    assert not hasattr(fsos_exact, "solve")


def test_the_package_itself_imports_nothing():
    script = "import sys, fsos_exact; print([m for m in sys.modules if m.startswith('fsos_exact')])"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "['fsos_exact']\n"


def test_constraints_and_maxima_come_from_python():
    x, y = sympy.symbols("x y")
    result = bound(x + 2 * y, {(x, y): {0, 1}}, where=[x + y <= 1, "y >= 0"], maximize=True)
    assert (result.lower, result.upper, result.assignment) == (2, 2, {x: 0, y: 1})
    assert check(result.certificate, x + 2 * y, {(x, y): {0, 1}}, where=[x + y <= 1, "y >= 0"])
    assert not check(result.certificate, x + 2 * y, {(x, y): {0, 1}})


def test_decimal_bounds_are_rounded_outwards():
    result = bound([Fraction(1, 3), 1])
    assert Fraction(result.lower_decimal) < Fraction(1, 3) < Fraction(result.upper_decimal)
    assert (result.cases, result.may_be_vacuous, result.read_as) == (1, False, "table")


@pytest.mark.parametrize(("last", "hinted"), [(0.1 + 0.2, True), (0.31, False)])
def test_taps_that_are_symmetric_only_up_to_rounding_say_so(last, hinted):
    taps, z = {-1: 0.3, 0: 1.0, 1: last}, sympy.Symbol("z")
    for call in (
        lambda: prove(taps, group=[0]),
        lambda: bound(sum(tap * z**k for k, tap in taps.items()), {z: "circle"}),
    ):
        with pytest.raises(InputError, match="not real") as error:
            call()
        assert ("only up to rounding" in str(error.value)) == hinted


def test_a_repr_shows_the_statement_and_what_was_found():
    assert repr(prove(evidence.Z6)).startswith(f"<Result proved: {evidence.Z6}; the proof has 2")
