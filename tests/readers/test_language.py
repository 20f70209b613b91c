import cmath
import re
from pathlib import Path

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fsos_exact import strategies as fs
from fsos_exact.readers import parse_number, parse_statement
from fsos_exact.trusted import expression as tree
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.language.domains import ANGLES, BITS, SIGNS, UNIT_CIRCLE, Domain, Variable
from fsos_exact.trusted.language.expansion import expand
from fsos_exact.trusted.language.notation import number_text, statement_text
from fsos_exact.trusted.statement import Claim, Function, Relation, Statement

EXAMPLES = sorted((Path(__file__).parents[2] / "examples/claims").glob("*/*.fsos"))
VARIABLES = (
    Variable("z", Domain.roots(6)),
    Variable("w", Domain.roots(6)),
    Variable("s", SIGNS),
    Variable("b", BITS),
    Variable("circle", UNIT_CIRCLE),
    Variable("θ", ANGLES),
    Variable("x", Domain.interval(fmpq(-1, 2), Cyclotomic.sqrt(2))),
)
NUMBERS = fs.cyclotomic_numbers().map(tree.Number)
UNITS = st.sampled_from(["z", "s", "circle"]).map(tree.Name) | NUMBERS.filter(lambda n: n.value)
LEAVES = st.one_of(
    UNITS,
    st.sampled_from([tree.Name("b"), tree.Name("x"), tree.Equal("z", "w"), tree.Number.of(0)]),
    st.builds(tree.Zeta, st.integers(1, 6)),
    st.builds(tree.Sqrt, st.builds(fmpq, st.integers(-3, 3), st.integers(1, 2))),
    st.builds(tree.Power, UNITS, st.integers(-2, -1)),
    st.builds(
        tree.Wave,
        st.booleans(),
        st.integers(-2, 2).map(lambda k: (("θ", k),)),
        st.builds(fmpq, st.integers(-3, 3), st.integers(1, 3)),
    ),
)
POLYNOMIAL = [o for o in tree.Operator if o not in (tree.Operator.MODULUS, tree.Operator.ROOT)]
EXPRESSIONS = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.lists(inner, max_size=3).map(tuple).map(tree.Sum),
        st.lists(inner, max_size=3).map(tuple).map(tree.Product),
        st.builds(tree.Power, inner, st.integers(0, 2)),
        st.builds(tree.Unary, st.sampled_from(POLYNOMIAL), inner),
    ),
    max_leaves=6,
)


@settings(max_examples=150)
@given(EXPRESSIONS, st.sampled_from(Relation), EXPRESSIONS)
def test_a_printed_statement_reads_back_as_the_same_function(left, relation, right):
    printed = statement_text(Statement(Function(VARIABLES, left), Claim(relation, right)))
    read = parse_statement(printed)
    assert (read.problem.variables, read.claim.relation) == (VARIABLES, relation)
    assert expand(read.problem.expression, VARIABLES) == expand(left, VARIABLES)
    assert expand(read.claim.right, VARIABLES) == expand(right, VARIABLES)


@given(fs.cyclotomic_numbers((1, 4, 5, 7, 12)))
def test_a_printed_number_reads_back(number):
    assert parse_number(number_text(number)) == number


def test_every_example_reads_back_as_the_same_tree():
    assert EXAMPLES
    for path in EXAMPLES:
        statement = parse_statement(path.read_text(encoding="utf-8"))
        assert parse_statement(statement_text(statement)) == statement


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-2", 0.25),
        ("2^-1*4", 2),
        ("1/2^3", 0.125),
        ("24/4/3", 2),
        ("24/(4/3)", 18),
        ("5*3/-4*2", -7.5),
        ("1 - 2 - 3", -4),
        ("1 - -2*+-3", -5),
        ("(-2)^2 + 2^(1 + 1)", 8),
        (".5 + 1. + 2.5E+1", 26.5),
        ("abs(1 + 2*I)^4 + abs(I + 1)^-2", 25.5),
        ("conj(zeta(8)) + im(zeta(6)) + re(I)", cmath.exp(-0.25j * cmath.pi) + 0.75**0.5),
        ("|1 - sqrt(2)| + abs(3 + 4I) + max(1, sqrt(2)) - min(0, -1) + 4^(3/2)", 8**0.5 + 13),
        ("sum(k^2 for k in 1..4) + prod(k for k in 1..5) + -7 % 3 + 7 // 2", 155),
        ("exp(I*pi/3) + tan(pi/4)", cmath.exp(1j * cmath.pi / 3) + 1),
        ("sqrt(-3/4)", 0.75**0.5 * 1j),
        ("sin(2*(pi - pi/3)/5)", cmath.sin(4 * cmath.pi / 15)),
        ("½·3² − 2⁻¹ × √4 ÷ √(9) + cos(π)", 4.5 - 1 / 3 - 1),
    ],
)
def test_constants_follow_the_usual_rules(text, value):
    assert complex(parse_number(text).root_sum().ball()) == pytest.approx(value)


def test_decimals_are_exact():
    assert parse_number("0.1 + 0.2") == fmpq(3, 10)
    assert parse_number("1e-30") == fmpq(1, 10**30)
    assert parse_number("1" + "0" * 5000) == 10**5000


def test_domains_mix_and_runs_keep_their_padding():
    text = "1 # one\nfor a, x9..x11 in {1, 0},\n y08..y10 in roots(2^3), c in [1/2, 0.5]"
    variables = parse_statement(text).problem.variables
    assert [v.name for v in variables] == ["a", "x9", "x10", "x11", "y08", "y09", "y10", "c"]
    point = Domain.interval(fmpq(1, 2), fmpq(1, 2))
    assert [v.domain for v in variables] == [BITS] * 4 + [Domain.roots(8)] * 3 + [point]


def test_a_pasted_claim_is_the_typed_one():
    pasted = "x₁² − 3·x₁\u00a0≤ 2×x₁⁴ for x₁ ∈ [−1, 1]"
    assert parse_statement(pasted) == parse_statement("x1^2 - 3*x1 <= 2*x1^4 for x1 in [-1, 1]")


def test_a_long_sum_is_flat_and_a_fraction_is_one_number():
    terms = parse_statement(" + ".join(["3/7"] * 2000) + " > 0").problem.expression.terms
    assert terms == (tree.Number.of(fmpq(3, 7)),) * 2000


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("", 1, "nothing to read"),
        ("xy for x, y in {0, 1}", 1, "write 'x*y'"),
        ("1 + y for x in {0, 1}", 5, "'y' is not bound"),
        ("1 + 2*i", 7, "imaginary unit is I"),
        ("1 => 0", 3, "the relations are"),
        ("(1 + 2 > 0", 8, "column 1 is not closed"),
        ("1 + 2) > 0", 6, "nothing opens"),
        ("1 + * 2", 5, "must come here"),
        ("0,5 > 0", 2, "decimals"),
        ("Cos(0)", 1, "write cos"),
        ("cos t", 5, "parentheses"),
        ("cos(1)", 1, "multiple of pi"),
        ("cos(t*t) for t in angles", 1, "rational combination"),
        ("2*pi", 3, "only inside cos or sin"),
        ("zeta(0)", 1, "positive integer"),
        ("re(1, 2)", 1, "one argument"),
        ("1 for x in [1, 0]", 12, "reversed"),
        ("1 for x in [0, I]", 12, "real"),
        ("1 for x in [0, x]", 16, "constant is needed"),
        ("1 for x in roots(0)", 12, "positive integer"),
        ("1 for x, x in circle", 10, "bound twice"),
        ("1 for I in circle", 7, "cannot be the name"),
        ("1 for x3..x1 in circle", 7, "reversed"),
        ("1 for x1..y3 in circle", 7, "one name"),
        ("1 for x1..10 in circle", 7, "x1..x10"),
        ("1 for x", 8, "'in' and a domain"),
        ("__import__('os')", 12, "quotation marks"),
        ("1/2x for x in R", 4, "'(1/2)*x' or '1/(2*x)'"),
        ("1/(x + 1)(x + 2) for x in R", 10, "two ways"),
        ("2^3x for x in R", 4, "'(2^3)*x' or '2^(3*x)'"),
        ("√2x for x in R", 3, "two ways"),
        ("|a|b|c| for a, b, c in R", 1, "two ways"),
        ("|x + 1 > 0 for x in R", 1, "do not pair"),
        ("x 2 for x in R", 3, "write 'x*2'"),
        ("f(x) for x in R", 1, "not a function"),
        ("abc for a, b, c in R", 1, "write 'a*b*c'"),
        ("a for a, b > 0, ab >= 1", 17, "write 'a*b'"),
        ("x for 1 <= x <= e", 17, "Euler"),
        ("x for x, y in R where x >= 0 y >= 0", 30, "write a comma"),
        ("x = 1 for x in R", 3, "the relations are"),
        ("x > 0 and x < 1 for x in R", 7, "chain"),
        ("x for x in R where x", 20, "needs a relation"),
        ("x for x in R if x > 0", 14, "'where'"),
        ("x where x > 0 for x in R", 15, "before 'where'"),
        ("x for x, y, z in R where 0 <= x, y, z <= 1", 34, "two ways"),
        ("exp(x) for x in R", 1, "not supported"),
        ("e^x for x in R", 2, "Euler"),
        ("log(x) for x > 0", 1, "not supported"),
        ("arctan(x) for x > 0", 1, "not supported"),
        ("sin(x) <= x for x in [0, 1]", 11, "both inside and outside"),
        ("sin^-1(t) for t in angles", 4, "two ways"),
        ("sinx for x in R", 1, "write 'sin(x)'"),
        ("exp(i*t) for t in R", 5, "imaginary unit is I"),
        ("sum(x_i for i in 1..2) for x_1, x_2 in R", 5, "in brackets"),
        ("-1^k for k in Z(2)", 4, "write (-1)^k"),
        ("x for x in 0..1", 12, "[0, 9] for an interval"),
        ("x for x > 1, x < 0", 16, "no value"),
        ("x > 0, x in R", 6, "follow the word 'for'"),
        ("for x in R, x^2 >= 0", 1, "claim comes first"),
        ("x for x in [0, pi]", 12, "pi may appear only"),
        ("x for x in R where x < pi", 22, "pi may appear only"),
        ("cos(t) for t in R where t < 1", 27, "bounds in its domain"),
        ("cos(pi*x) for x in R", 1, "not supported"),
        ("cos(k) for k in Z(5)", 1, "factor pi"),
        ("cos(z) for z in circle", 1, "only variables in angles"),
        ("k^2 for k in Z(5)", 1, "residue"),
        ("eq(a, b) for a in Z(2), b in Z(3)", 1, "one modulus"),
        ("eq(x, 1) for x in R", 1, "finite domains"),
        ("2^k for k in Z(5)", 3, "root of unity"),
        ("(-1)^(k/2) for k in Z(4)", 7, "integer coefficients"),
        ("x^(1/3) for x > 0", 4, "cube root"),
        ("x[0 - 1] for x[0..3] in R", 1, "negative"),
        ("x[1/2] for x[0..3] in R", 1, "an index must be an integer"),
        ("sum(x[i] for i in 1..4) for x[1..3] in R", 5, "'x4' is not bound"),
        ("sum(x for i in 1..n) for x in R", 16, "'n' is not an index"),
        ("sum(x for x in 1..2) for x in R", 11, "a variable, not an index"),
        ("sum(sum(1 for i in 1..2) for i in 1..2)", 15, "already in use"),
        ("sum(1, 2)", 1, "takes a range"),
        ("max(i for i in 1..0)", 1, "empty range"),
        ("x % 2 for x in R", 3, "integers and indices"),
        ("root(x^2 - 2, 1, 2) > 1", 1, "cannot stand in a claim"),
        ("1 for x in [0, oo]", 12, "infinite end is open"),
        ("1 for x in (oo, 0)", 12, "reversed"),
        ("1 for x in (1, 1)", 12, "empty"),
        ("1 for x in {1, I}", 12, "must be real"),
        ("1 for x in {0, 2, ..., 8}", 24, "steps of 1"),
        ("1 for x in Z", 12, "not a domain"),
        ("1 for x in Z(0)", 12, "positive integer"),
        ("x < oo for x in R", 5, "infinity"),
    ],
)
def test_a_mistake_is_placed_and_named(text, column, cause):
    with pytest.raises(InputError, match=f"^line 1, column {column}: .*{re.escape(cause)}"):
        parse_statement(text)


@pytest.mark.parametrize(
    ("term", "place"), [("t", "3: an angle"), ("1/(1 - 1)", "4: division"), ("1/0", "4: division")]
)
def test_an_error_in_expansion_is_placed(term, place):
    function = parse_statement(f"# comment\r\n1 +\r\n  {term} for t in angles").problem
    with pytest.raises(InputError, match=f"^line 3, column {place}"):
        expand(function.expression, function.variables)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("root(x^3 - x - 1, 1.3, 1.4)", 1.324717957244746),
        ("-root(2*t^2 - 1/2*t - 1, 0, 1)/2 + 1", 1 - (0.5 + 8.25**0.5) / 8),
        ("root(x^3 - 2, 1, 2) + root(x^5 - 3, 1, 2)*I", 2 ** (1 / 3) + 3**0.2 * 1j),
        ("root((x - 1/3)^2*(x^2 - 2), 0, 1)", 1 / 3),
    ],
)
def test_a_root_is_read_and_reads_back(text, value):
    number = parse_number(text)
    assert complex(number) == pytest.approx(value, rel=1e-14)
    assert complex(number.to_sympy().evalf()) == pytest.approx(value)
    assert parse_number(str(number)) == number


def test_roots_are_compared_exactly():
    root = parse_number("root(x^2 - 2, 1, 2)")
    assert root == parse_number("sqrt(2)") == parse_number("root(x^4 - 4, 0, 5)")
    assert root < parse_number("sqrt(2) + 1e-60")
    assert root != parse_number("root(x^2 - 2, -2, 0)")


@pytest.mark.parametrize(
    "text",
    [
        "root(x^2 - 2, -2, 2)",
        "root(x^2 + 1, -2, 2)",
        "root(x*y, 0, 1)",
        "root(x - x, 0, 1)",
        "root(1/x, 0, 1)",
        "root(abs(x) - 1, 0, 2)",
        "root(x - sqrt(2), 0, 2)",
        "root(x^2 - 2, 1)",
        "root(x^9999 - 2, 1, 2)",
        "1/root(x^2 - 2, 1, 2)",
    ],
)
def test_a_root_that_names_no_one_number_is_refused(text):
    with pytest.raises(InputError, match=r"^line 1, column"):
        parse_number(text)
