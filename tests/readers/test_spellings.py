"""Each way of typing a claim gives the statement that its plain spelling gives."""

import warnings
from fractions import Fraction

import pytest
import sympy as sp
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fsos_exact.readers import parse_number, parse_statement, statement_from_python
from fsos_exact.readers.bindings import constrained
from fsos_exact.readers.lookalikes import LookAlikeWarning
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.language.claim import AngleEquation
from fsos_exact.trusted.language.domains import Domain, End, Kind
from fsos_exact.trusted.language.expansion import expand
from fsos_exact.trusted.language.notation import statement_text

SAME = [
    ("2x + 3cos(t) for x in R, t in angles", "2*x + 3*cos(t) for x in reals, t in angles"),
    ("2(x + 1) - x(x + 1)^2 for x in ℝ", "2*(x + 1) - x*(x + 1)^2 for x in (-oo, oo)"),
    ("(x + 1)(x + 2) x^2 y for x, y in R", "(x + 1)*(x + 2)*x^2*y for x, y in R"),
    ("2e-1x + 2e + ½x²e for x, e in R", "1/5*x + 2*e + 1/2*x^2*e for x, e in R"),
    ("0 <= 2 x <= 1 for x in R", "0 <= 2*x <= 1 for x in R"),
    ("|x| - 2|y| for x, y in R", "abs(x) - 2*abs(y) for x, y in R"),
    ("||x| - |y|| <= |x||y| for x, y in R", "abs(abs(x) - abs(y)) <= abs(x)*abs(y) for x, y in R"),
    ("|x - 2|y||^2 + |-x| for x, y in R", "abs(x - 2*abs(y))^2 + abs(-x) for x, y in R"),
    ("sin^2(t) + cos²(t) for t in angles", "sin(t)^2 + cos(t)^2 for t in angles"),
    ("tan(t) for t in [0, 1]", "sin(t)/cos(t) for t in [0, 1]"),
    ("x^(1/2) + √x + x^1.5 for x >= 0", "sqrt(x) + sqrt(x) + sqrt(x)^3 for x in [0, inf)"),
    ("x for all 0 < x <= 1.", "x for x in (0, 1]"),
    ("x for 1 > x, x >= -1, x > -2", "x for x in [-1, 1)"),
    ("a for a, b, c > 0", "a for a, b, c in (0, ∞)"),
    ("a for all positive reals a, b", "a for a, b in (0, +oo)"),
    ("a for 0 <= a, b, c < 1", "a for a, b, c in [0, 1)"),
    ("a for a >= 0 and b <= 0, and c in R", "a for a in [0, oo), b in (-oo, 0], c in R"),
    ("a for a, b > 0, a + b = 1", "a for a, b in (0, oo) where a + b = 1"),
    ("a*b for a >= b > 0", "a*b for a in R, b in (0, oo) where a >= b"),
    ("y for x[1..2] >= y > 0", "y for x1, x2 in R, y > 0 where x1 >= y, x2 >= y"),
    ("a for a, b in R, where 0 ≤ b ≤ a ≠ 1", "a for a, b in R where 0 <= b, b <= a, a != 1"),
    ("a for a, b in R where a, b > 0", "a for a, b in R where a > 0, b > 0"),
    ("cos(t) for -pi/2 < t <= 1 + pi", "cos(t) for t in (-pi/2, pi + 1]"),
    ("x for x in {2, 0, 1, 1}", "x for x in {0, ..., 2}"),
    ("1 for k in Z_5, m in ℤ₅, n in Z_{5}", "1 for k, m, n in Z(5)"),
    ("x[3] + y[1, 2] for x[2..3], y[1..2, 2] in R", "x3 + y1_2 for x2, x3, y1_2, y2_2 in R"),
    ("x1 for x1, ..., x3 > 0", "x1 for x1..x3 in (0, oo)"),
]
# These have the real variables x, y, x1, x2 and x3.
SAME_BODY = [
    ("x > |y| where |x| < 1 and |y| < 1", "x > abs(y) where abs(x) < 1, abs(y) < 1"),
    ("sum(x[i]*x[i % 3 + 1] for i in 1..3)", "x1*x2 + x2*x3 + x3*x1"),
    ("prod(x[(i - 2) % 3 + 1] for i in 1..3)", "x3*x1*x2"),
    ("sum(x[i]*x[j] for i in 1..3 for j in i + 1..3)", "x1*x2 + x1*x3 + x2*x3"),
    ("sum(x[i]*x[j] for i, j in 1..3 if i < j)", "x1*x2 + x1*x3 + x2*x3"),
    ("sum(x for i in 1..0) + prod(x for i in 5..2)", "0 + 1"),
    ("max(x[i] for i in 1..3)", "max(x1, x2, x3)"),
    ("x where x[i] <= x[i + 1] for i in 1..2", "x where x1 <= x2 <= x3"),
]
SAME_SERIES = [
    ("cos(2*pi*k/9) + sin(6*pi*k/9) for k in Z(9)", "re(k) + im(k^3) for k in roots(9)"),
    ("sin(pi*k/5)^2 for k in Z(5)", "(1 - re(k))/2 for k in roots(5)"),
    ("zeta(6)^(2a - b + 1) for a, b in Z(6)", "zeta(6)*a^2/b for a, b in roots(6)"),
    ("(-I)^k + (-1)^k for k in Z(4)", "1/k + k^2 for k in roots(4)"),
    ("exp(2*pi*I*k/1000003) for k in Z_1000003", "k for k in roots(1000003)"),
    ("(-1)^(a + b) for a, b in {0, 1}", "a*b for a, b in {-1, 1}"),
    ("eq(a, b + 1) for a, b in Z(3)", "eq(a, zeta(3)*b) for a, b in roots(3)"),
    ("eq(a + 3, a) + eq(2a, 1) for a in Z(3)", "1 + eq(a, zeta(3)^2) for a in roots(3)"),
    ("eq(a*b, -1) for a, b in {-1, 1}", "(1 - a*b)/2 for a, b in {-1, 1}"),
    ("eq(a, 1) for a in {0, 1}", "a for a in {0, 1}"),
    ("exp(-I*(s + 2t)) for s, t in angles", "1/(s*t^2) for s, t in circle"),
    ("sum(cos(k*t)/k for k in 1..2) for t in angles", "re(t) + re(t^2)/2 for t in circle"),
]
X, Y, A, B = sp.symbols("x y a b")
INDEX, INNER = sp.symbols("i j", integer=True)
S = sp.IndexedBase("s")
REALS = {(X, Y): sp.Reals}
SPINS = {"s[1..3]": {-1, 1}}


def series(statement):
    return expand(statement.problem.expression, statement.problem.variables)


@pytest.mark.parametrize(("typed", "plain"), SAME)
def test_a_typed_claim_is_its_plain_spelling(typed, plain):
    assert parse_statement(typed) == parse_statement(plain)


@pytest.mark.parametrize("texts", SAME_BODY)
def test_a_sum_or_an_index_is_what_it_writes_out(texts):
    typed, plain = (statement_from_python(t, {"x, y, x1..x3": "R"}, goal="match") for t in texts)
    assert typed == plain


@pytest.mark.parametrize(("new", "old"), SAME_SERIES)
def test_integers_and_exponentials_give_the_series_of_the_unit_spelling(new, old):
    assert series(parse_statement(new)) == series(parse_statement(old))


def test_domains_have_the_ends_that_were_typed():
    text = "x + cos(t) + sin(u) for x in (-oo, 1/2), t in [-1, pi/2), u in reals, y in [0, 1]"
    half, minus_one = Cyclotomic.of(fmpq(1, 2)), Cyclotomic.of(-1)
    assert [variable.domain for variable in parse_statement(text).problem.variables] == [
        Domain.line(None, End(half, open=True)),
        Domain.arc(End(minus_one), End(Cyclotomic.of(0), fmpq(1, 2), open=True)),
        Domain.arc(),
        Domain.interval(0, 1),
    ]


def test_a_linear_equation_makes_angles_of_all_its_variables():
    function = parse_statement("cos(a) for a, b, c, d > 0 where c = 2d, a + b + c = pi").problem
    assert {variable.domain.kind for variable in function.variables} == {Kind.ARC}
    assert function.constraints[1] == AngleEquation((("a", 1), ("b", 1), ("c", 1)), fmpq(-1))


def test_a_chain_keeps_each_relation():
    statement = parse_statement("-2 <= x < 2 <= 3 for x in R")
    assert [claim.relation for claim in (statement.claim, *statement.chain)] == ["<=", "<", "<="]


@pytest.mark.parametrize(
    "name",
    [
        "where",
        "reals",
        "oo",
        "inf",
        "all",
        "and",
        "R",
        "Z",
        "min",
        "max",
        "sum",
        "prod",
        "root",
        "exp",
        "log",
        "tan",
        "if",
        "real",
        "e",
    ],
)
def test_a_word_of_the_new_language_is_still_a_name(name):
    template = "{0}*{0} - {0}^2 + y >= {0} for {0} in [0, 1], y in [0, 1]"
    for text in (template, "y - {0} for y, {0} in circle", "{0} for y in circle, {0}, w in circle"):
        named, renamed = (parse_statement(text.format(word)) for word in (name, "q"))
        assert statement_text(named) == statement_text(renamed).replace("q", name)


def test_a_second_line_is_never_a_factor():
    with pytest.raises(InputError, match=r"^line 2, column 1: .*line break"):
        parse_statement("x^2 >= 0\nx >= 1 for x in R")


def test_roots_past_the_limit_on_fields_are_still_read():
    assert parse_statement("sqrt(101) + sqrt(103) + sqrt(107) + sqrt(10^9 + 7) > 1").open()


def test_names_that_only_look_alike_get_a_warning():
    with pytest.warns(LookAlikeWarning, match="CYRILLIC"):
        parse_statement("x - \u0445 for x, \u0445 in [0, 1]")
    with pytest.raises(InputError, match="looks like it"):
        parse_statement("\u0445 for x in [0, 1]")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        parse_statement("α + β + ж for α, β, ж, a in [0, 1]")


ARITHMETIC = st.recursive(
    st.sampled_from(["1", "2", "7", "i"]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from([" + ", " - ", "*", " % ", " // "]), inner).map("".join),
        inner.map("({})".format),
        inner.map("-{}".format),
        inner.map("abs({})".format),
        inner.map("({})**2".format),
    ),
    max_leaves=8,
)


@settings(max_examples=200)
@given(ARITHMETIC)
def test_integer_arithmetic_is_pythons(text):
    try:
        expected = sum(eval(text, {"i": i}) for i in range(-1, 3))
    except ZeroDivisionError:
        with pytest.raises(InputError, match="division by zero"):
            parse_number(f"sum({text} for i in -1..2)")
    else:
        assert parse_number(f"sum({text} for i in -1..2)") == expected


@pytest.mark.parametrize(
    ("obj", "domains", "text"),
    [
        (sp.sqrt(X) >= 1, {X: sp.Interval(0, sp.oo)}, "sqrt(x) >= 1 for x >= 0"),
        (sp.Abs(X), {X: sp.Interval.Lopen(0, 1)}, "abs(x) for x in (0, 1]"),
        (sp.Max(X, Y), REALS, "max(x, y) for x, y in R"),
        (X, {X: sp.FiniteSet(2, sp.sqrt(2), 0)}, "x for x in {0, sqrt(2), 2}"),
        (X, {X: range(3)}, "x for x in {0, 1, 2}"),
        (X, {X: (Fraction(1, 2), float("inf"))}, "x for x >= 1/2"),
        (sp.sin(X / 2), {X: (0, sp.pi)}, "sin(x/2) for x in [0, pi]"),
        ("sin(x)", {"x": ("-1", "pi/2")}, "sin(x) for x in [-1, pi/2]"),
        (sp.And(X < 2, X >= -2), {X: sp.Reals}, "-2 <= x < 2 for x in R"),
        (S[1], {(S[1], S[2]): {0, 1}}, "s1 for s1, s2 in {0, 1}"),
    ],
)
def test_sympy_gives_the_statement_of_the_text(obj, domains, text):
    assert statement_from_python(obj, domains, goal="match") == parse_statement(text)


@pytest.mark.parametrize(
    "obj",
    [
        sp.Sum(S[INDEX] * S[INDEX % 3 + 1], (INDEX, 1, 3)),
        sp.Sum(INDEX * S[INDEX] * S[INNER], (INNER, INDEX + 1, 3), (INDEX, 1, 3)),
        sp.Product(1 + (-1) ** INDEX * S[INDEX], (INDEX, 1, 3)),
        sp.Sum(S[INDEX] * sp.Sum(S[INDEX], (INDEX, 1, INDEX)), (INDEX, 1, 2)),
    ],
)
def test_a_sympy_sum_has_the_value_that_sympy_gives_it(obj):
    folded, unrolled = (statement_from_python(o, SPINS, goal="match") for o in (obj, obj.doit()))
    assert series(folded) == series(unrolled)


def test_constraints_from_python_are_those_of_the_text():
    bare = statement_from_python(sp.cos(A) * X, {(A, B): (0, 4), X: sp.Reals}, goal="match")
    given = constrained(bare, [sp.Eq(A + B, sp.pi), sp.And(X > 0, sp.true), "1 != x < 3"])
    text = "x*cos(a) for a, b in [0, 4], x in R where a + b = pi, x > 0, 1 != x < 3"
    assert given == parse_statement(text)


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ([X == Y], "already evaluated"),
        ([X + Y], "not a relation"),
        ([sp.Or(X > 0, Y > 0)], "not a relation"),
        ([3], "text or a SymPy relation"),
        (["x > 0", "z > 0"], "^item 2 of where, line 1, column 1: .*not bound"),
        (sp.sin(X) > 0, "both inside and outside"),
    ],
)
def test_a_bad_constraint_from_python_says_why(where, cause):
    with pytest.raises(InputError, match=cause):
        constrained(statement_from_python(X + Y, REALS, goal="match"), where)


@pytest.mark.parametrize(
    ("obj", "domains", "cause"),
    [
        (sp.Sum(S[INDEX], (INDEX, 3, 1)), SPINS, "reversed"),
        (sp.Sum(X, (INDEX, 1, 10**6), (INNER, 1, 10**6)), REALS, "limit"),
        (sp.Sum(X**INDEX, (INDEX, 1, sp.oo)), REALS, "not a finite number"),
        (sp.IndexedBase("s", positive=True)[1], SPINS, "assumption"),
        (sp.Symbol("x", positive=True), {"x": "[0, oo)"}, "assumption"),
        (sp.Symbol("x", even=True), {"x": {0, 1}}, "assumption"),
        (sp.exp(X), REALS, "not supported"),
        (sp.And(X > 0, Y > 0), REALS, "must be a chain"),
        (X, {X: sp.Interval(1, 0)}, "empty"),
        (X, {X: sp.Integers}, "a domain is"),
    ],
)
def test_a_sympy_object_beyond_the_language_says_why(obj, domains, cause):
    with pytest.raises(InputError, match=cause):
        statement_from_python(obj, domains, goal="match")
