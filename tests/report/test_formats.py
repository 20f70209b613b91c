import re
from fractions import Fraction

import evidence
import pytest
import sympy
from evidence import characters, proved, squares
from flint import fmpq
from matplotlib.mathtext import MathTextParser
from oracle import read

from fsos_exact import InputError, Result, check
from fsos_exact.report import latex, plots, sampling, symbolic, values
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic, I
from fsos_exact.trusted.certificate import Pointwise, Turn


def shown(certificate, *arguments, **options):
    return Result.from_certificate(certificate).show(*arguments, **options)


@pytest.mark.parametrize("kind", evidence.EVERY_KIND)
def test_every_kind_of_evidence_has_text_and_balanced_latex(kind):
    result = Result.from_certificate(kind())
    assert result.show().startswith(f"{result.status}:")
    assert result.verdict.statement in result.show()
    for source in (result.show("latex"), result._repr_latex_()):
        bare = re.sub(r"\\[\\{}]", "", source)
        assert bare.count("{") == bare.count("}")
        assert bare.count(r"\begin{") == bare.count(r"\end{")


def test_z6_reads_as_one_square():
    assert "    1 - (z + conj(z))/2 = 1/2*abs(1 - z)^2\n" in shown(evidence.z6())
    assert r"\tfrac{1}{2} \, \lvert 1 - z \rvert ^{2}" in shown(evidence.z6(), "latex")


def test_the_printed_identity_holds():
    left, right = shown(evidence.gram()).split("domain,")[1].split("=")
    z = read("(3 + 4*I)/5")
    assert sympy.expand(read(left.strip(), z=z) - read(" ".join(right.split()), z=z)) == 0


def test_a_long_proof_is_summarised_unless_asked_for_in_full():
    text = "1 + re(z) >= 0 for z in roots(64)"
    certificate = proved(text, remainder=Pointwise(characters(text, [1])))
    assert "point by point" in shown(certificate)
    assert len(shown(certificate)) < 400
    assert shown(certificate, full=True).count("abs(") == 63


def test_a_point_gives_each_variable_its_own_value():
    result = Result.from_certificate(evidence.counterexample())
    texts = {"z": "zeta(6)^2", "s": "-1", "b": "1", "x": "1/3", "t": "2*pi/7", "w": "3/5 + 4/5*I"}
    assert result.to_dict()["point"] == texts
    assert result.point == {name: read(text) for name, text in texts.items()}
    gap = read("re(z) + s + b + x + cos(t) + re(w) - 9", **result.point)
    assert abs(sympy.N(result.value - gap, 40)) < 1e-30
    assert result.value < 0


@pytest.mark.parametrize(
    ("coordinate", "text"),
    [
        (Turn(fmpq(0)), "0"),
        (Turn(fmpq(-1, 4)), "-pi/2"),
        (Cyclotomic.of(-1), "pi"),
        (-Cyclotomic.zeta(3), "-pi/3"),
        ((3 + 4 * I) / 5, "arg(3/5 + 4/5*I)"),
    ],
)
def test_an_angle_is_a_multiple_of_pi_where_it_can_be(coordinate, text):
    result = Result.from_certificate(evidence.refuted("cos(t) > 2 for t in angles", coordinate))
    assert result.to_dict()["point"] == {"t": text}


@pytest.mark.parametrize("text", ["sqrt(7)", "-sqrt(7)", "-1/2 - 3/2*sqrt(13)", "2 + sqrt(-7)"])
def test_square_roots_reach_sympy_as_square_roots(text):
    from fsos_exact.readers import parse_number

    assert symbolic.number(parse_number(text)) == read(text)


def test_a_decimal_survives_cancellation():
    tiny = Cyclotomic.sqrt(2) - Fraction(14142135623730950488016887242096980785696718753769, 10**49)
    assert values.decimal(tiny, 3) == "4.81e-50"


@pytest.mark.parametrize("name", ["input", "a_b_c", "x_", "_", "relax", "roots", "theta"])
def test_a_name_never_becomes_a_latex_command(name):
    source = latex.formula(f"{name}^2 + u_{name}")
    assert set(re.findall(r"\\([A-Za-z]+)", source)) <= {"textit", "theta"}
    MathTextParser("path").parse(f"${source.replace('textit', 'mathit')}$")


def test_prose_stays_prose_in_latex():
    assert latex.prose(r"\input{x} 5% $") == r"\textbackslash{}input\{x\} 5\% \$"


@pytest.mark.parametrize("text", ["x/2/3", "1/2^3", "x^2/3", "x/12/5"])
def test_a_fraction_is_stacked_only_where_that_keeps_its_meaning(text):
    assert "frac" not in latex.formula(text)


def test_a_name_for_a_unit_number_avoids_the_claims_names():
    text = "b + 0*u_b >= 0 for b in {0, 1}, u_b in circle"
    block = squares(characters(text, [0, 0], [1, 0]), [Fraction(1, 4)], [[1, -1]])
    assert "u_b0 = 1 - 2*b" in shown(proved(text, block))


@pytest.mark.parametrize(
    ("kind", "titles"),
    [
        (evidence.z6, ["Larger side minus smaller", "2 characters", "Gram matrix"]),
        (evidence.table, ["Larger side minus smaller", "6 characters"]),
        (evidence.bounded, ["Function", "3 characters", "Gram matrix"]),
        (evidence.too_small, ["Larger side minus smaller", "1 character", "Moment matrix"]),
        (evidence.triangle_coloring, ["3 characters", "Gram matrix"]),
        (evidence.counterexample, []),
    ],
)
def test_a_plot_has_the_panels_that_its_certificate_allows(kind, titles):
    drawing = plots.figure(kind(), check(kind()))
    assert [axes.get_title() for axes in drawing.axes if axes.get_title()] == titles


def test_a_plot_finds_zeros_between_its_grid_points():
    statement = evidence.parse_statement("(x^2 - 2)^2 >= 0 for x in [-2, 3]")
    zeros = sorted(x for (x,) in sampling.sample(statement, 0).zeros)
    assert zeros == pytest.approx([-(2**0.5), 2**0.5], abs=1e-5)


def test_a_plot_is_saved_in_the_format_that_its_name_gives(tmp_path):
    result = Result.from_certificate(evidence.gram_in_a_face())
    result.plot(tmp_path / "a.PNG")
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="must end in"):
        result.plot(tmp_path / "a.cert.json")
