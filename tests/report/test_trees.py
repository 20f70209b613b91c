import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sympy
from trusted import trees

from fsos_exact import Result, bound, load, prove
from fsos_exact.readers import parse_number, parse_statement
from fsos_exact.report.paragraphs import Paragraph, in_order
from fsos_exact.report.plots import figure
from fsos_exact.trusted.files import loads
from fsos_exact.trusted.rules import Contradiction, Identity, Split
from fsos_exact.trusted.step import terms_of

ARCHIVE = Path(__file__).parents[2] / "certificates"
PROOFS = [name for name, data in trees.VALID.items() if "proof" in data]
x, y, t = sympy.symbols("x y t")


def sample(name):
    return Result.from_certificate(loads(json.dumps(trees.VALID[name]).encode()))


def equations(text):
    """Each printed identity, as its two sides."""
    joined = re.sub(r"\n {6}([=+])", r" \1", text)
    lines = (line.strip() for line in joined.splitlines()[2:] if line.startswith("    "))
    return [line.split(" = ") for line in lines if line.count(" = ") == 1 and "sqrt" not in line]


@pytest.mark.parametrize(
    ("claim", "names"),
    [
        ("x^3 + y^3 >= x*y*(x + y) for x, y >= 0", "x, y"),
        ("x*y <= 1/4 for x, y in reals where x + y = 1", "x, y"),
        ("0 > 0 for x, y in reals where x^2 + y^2 <= 1, x*y >= 1", "x, y"),
        ("x^2/y + y >= 2*x for x, y > 0", "x, y, w"),
    ],
)
def test_each_printed_identity_holds_when_it_is_expanded(claim, names):
    found = [sides for sides in equations(prove(claim).show(full=True)) if sides[0] != "w"]
    assert found
    for left, right in found:
        difference = parse_statement(f"{left} - ({right}) for {names} in reals").open().goal.target
        assert not difference.terms, (left, right)


@pytest.mark.parametrize("name", PROOFS)
def test_a_step_refers_only_to_steps_that_are_there(name):
    text = sample(name).show(full=True)
    numbers = {int(k) for k in re.findall(r"^(\d+)\. ", text, re.MULTILINE)}
    text = " ".join(text.split())
    cited = re.findall(r"[Ss]teps? ((?:\d+(?:, | and )?)+)", text)
    assert {int(k) for run in cited for k in re.findall(r"\d+", run)} <= numbers
    assert len(numbers) in (0, max(numbers, default=0))


@pytest.mark.parametrize(
    ("name", "gap", "points"),
    [
        ("denominator", x + 1 / x - 2, [{x: 3}, {x: sympy.Rational(1, 7)}]),
        ("split", x**2, [{x: -2}, {x: 0}, {x: 5}]),
        ("three-way split", x**2, [{x: -2}, {x: 0}]),
        ("lemma", x**3, [{x: 2}]),
        ("even scaling", x**2 + y**2 - x * y, [{x: 2, y: -3}]),
        ("cosine", x - x**2, [{x: sympy.Rational(1, 3)}]),
        ("circles", x - x**2, [{x: sympy.Rational(1, 3)}]),
        ("cases", x * sympy.Symbol("a") + 1, [{x: sympy.Rational(1, 3), "a": a} for a in (1, -1)]),
        ("weakening", x**2 + 1, [{x: 4}]),
        ("root", sympy.sqrt(x), [{x: 9}]),
        ("half angle", sympy.sin(t / 2), [{t: sympy.pi / 3}]),
        ("equation", sympy.Rational(1, 4) - x * y, [{x: 3, y: -2}]),
    ],
)
def test_the_squares_of_a_tree_are_nonnegative_and_add_up_to_the_gap(name, gap, points):
    result = sample(name)
    for point in points:
        parts = [complex((w * f * abs(r) ** 2).subs(point)) for w, f, r in result.squares()]
        assert all(part.real >= 0 and abs(part.imag) < 1e-12 for part in parts)
        assert sum(parts) == pytest.approx(complex(gap.subs(point)))
        assert complex(result.to_sympy().subs(point)) == pytest.approx(complex(gap.subs(point)))


def test_the_squares_format_of_a_tree_is_one_identity_with_its_own_bound():
    data = json.loads(sample("integrality").show("squares"))
    assert (data["lower"], len(data["squares"])) == ("-1/2", 1)
    searched = json.loads(sample("merged cases").show("squares"))
    assert searched["variables"] == ["a", "b", "c"] and searched["squares"]


def test_the_squares_format_lists_the_hypotheses_that_it_uses():
    data = json.loads(sample("equation").show("squares"))
    assert [each["relation"] for each in data["constraints"]] == ["= 0"]
    assert [each["constraint"] for each in data["multipliers"]] == [0]


@pytest.mark.parametrize("domain", ["[-1, 1]", "[0, 5]", "reals"])
@pytest.mark.parametrize("claim", ["x^2 + 1 >= 0 for x", "x^2 + y^2 >= 2*x*y for x, y"])
def test_an_easy_claim_prints_one_line_with_one_digit_numbers(claim, domain):
    result = prove(f"{claim} in {domain}")
    ((_, right),) = equations(result.show())
    assert not re.search(r"\d\d", right) and result.cases == 1


def test_algebraic_points_and_values_come_as_text_and_in_sympy():
    result = sample("algebraic value")
    assert result.to_dict()["point"] == {"x": "root(x^3 - x - 1, 1, 2)"}
    assert float(result.point["x"]) == pytest.approx(1.324717957244746) == -float(result.value)
    assert sample("angle").to_dict()["point"] == {"t": "2*arg(3/5 + 4/5*I) + 2*pi"}
    assert sample("estimate").to_dict()["value_is_estimate"]


def test_decimal_bounds_are_rounded_outwards():
    record = bound("re(z) for z in roots(5)").to_dict()
    exact = parse_number(record["lower"])
    low, high = (parse_number(record[f"{side}_decimal"]) for side in ("lower", "upper"))
    assert (exact - low).sign() > 0 < (high - exact).sign()
    assert (high - low - parse_number("2e-17")).sign() < 0


def test_a_long_optimum_is_never_exactly_about():
    assert "exactly about" not in repr(bound("x - 1 + 1e-200 for x in [0, 1]"))


def test_a_plot_marks_a_minimum_between_the_points_of_its_grid():
    result = prove("re(z^1000) + re(z^12345) + 2 >= 0 for z in roots(100003)", effort=0)
    angles = np.arange(100003) * 2 * np.pi / 100003
    least = (np.cos(1000 * angles) + np.cos(12345 * angles) + 2).min()
    axes = figure(result.certificate, result.verdict).axes[0]
    assert min(axes.lines[0].get_ydata()) == pytest.approx(least, abs=1e-9)
    assert any(text.get_text().startswith("least") for text in axes.get_legend().get_texts())


@pytest.mark.parametrize("name", ["denominator", "even scaling", "half angle", "finite set"])
def test_a_tree_is_drawn_beside_its_function(name):
    result = sample(name)
    titles = [axes.get_title() for axes in figure(result.certificate, result.verdict).axes]
    assert titles[0] == "Larger side minus smaller" and any("step" in title for title in titles)


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")
def test_the_latex_of_each_archived_proof_fits_two_pages_without_an_overfull_line(tmp_path):
    results = [Result.from_certificate(load(path)) for path in sorted(ARCHIVE.glob("*.cert.json*"))]
    pages = (result.show("latex") for result in [*results, *map(sample, trees.VALID)])
    body = "".join(f"\\setcounter{{page}}{{1}}\n{page}\\clearpage\n" for page in pages)
    source = "\\documentclass{article}\\usepackage{amsmath,amssymb}\\begin{document}\n"
    (tmp_path / "all.tex").write_text(source + body + "\\end{document}\n")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert "Overfull" not in run.stdout
    assert set(re.findall(r"\[(\d+)[\]{\s]", run.stdout)) <= {"1", "2"}


def test_a_run_of_steps_is_one_paragraph_and_names_are_cancelled():
    text = prove("a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 for a, b, c > 0").show()
    ((left, right),) = equations(text)
    assert "w" not in left + right and "Multiply by" in " ".join(text.split())
    assert sympy.expand(sympy.sympify(f"{left} - ({right})")) == 0


def test_a_split_on_the_goal_itself_reads_as_a_proof_by_contradiction():
    goal = parse_statement("x^2 >= 0 for x in reals").open().goal
    step = Split(terms_of(goal.gap)).then(Identity(), Contradiction().then(Identity()))
    (paragraph,) = in_order([Paragraph(goal, step)])
    supposed, _ = paragraph.moves
    assert (supposed.series, supposed.sign) == (-goal.gap, ">") and not paragraph.goal.gap.terms
    strict = replace(goal, strict=True)
    assert len(list(in_order([Paragraph(strict, step)]))) == 3
