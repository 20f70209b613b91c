"""Random claims in the whole language: they mean what Python computes, and they read back."""

import cmath
import math

import pytest
from flint import fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fsos_exact.readers import parse_statement
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic
from fsos_exact.trusted.comparison import require_same
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.evaluation import Turn, Undefined

BINDINGS = (
    " for x in (-oo, 3], y in [1/2, 2], t in [-pi, 1 + pi), k, m in Z(6), b in {0, 1},"
    " s in {-1, 1}, n in {-2, 0, 5}, where in (0, 1)"
)
VALUES = {"x": -1.5, "y": 0.75, "k": 5, "m": 2, "b": 1, "s": -1, "n": 5, "where": 0.5}
POINT = [
    *(Cyclotomic.of(q) for q in (fmpq(-3, 2), fmpq(3, 4))),
    Turn(fmpq(1, 3)),
    *(5, 2, 1, 1, 2),
    Cyclotomic.of(fmpq(1, 2)),
]
NAMES = {
    **VALUES,
    **{name: getattr(math, name) for name in ("cos", "sin", "sqrt", "pi", "prod")},
    "t": 2 * math.pi / 3,
    "I": 1j,
    "exp": cmath.exp,
    "re": lambda z: z.real,
}
# Each pair is a text of the claim language, and the same in Python.
LEAVES = st.sampled_from(
    [
        *((text, text) for text in ("x", "y", "b", "s", "n", "where", "2", "0.3", "sqrt(2)")),
        *((text, text) for text in ("cos(t/2 - pi/3)", "sin(pi*(k - 2*m)/3 + pi*b/2 + t)")),
        ("re(exp(I*(2*t + pi*k/3)))", "re(exp(I*(2*t + pi*k/3)))"),
        ("sin^2(pi*k/6)", "sin(pi*k/6)**2"),
        ("(-1)^(k + b + 1)", "(-1)**(k + b + 1)"),
        ("re(zeta(3)^(m - k))", "re(exp(2*pi*I*(m - k)/3))"),
        ("eq(k + 3, m)", "((k + 3 - m) % 6 == 0)"),
        ("eq(2k, 1 - m)", "((2*k - 1 + m) % 6 == 0)"),
        ("eq(b*s, -1)", "(b*s == -1)"),
        ("eq(n, 5)", "(n == 5)"),
        ("sum(x^i/i for i in 1..3)", "sum(x**i/i for i in range(1, 4))"),
        ("prod(y - i % 2 for i in 0..2)", "prod(y - i % 2 for i in range(3))"),
    ]
)
FORMS = [
    *((form, form) for form in ("{} + {}", "{} - {}", "{}*{}", "{}/({})", "-{}", "({})")),
    *((form, form) for form in ("min({}, {})", "max({}, 1, {})", "sqrt({})")),
    ("({})^2", "({})**2"),
    ("({})^-1", "({})**-1"),
    ("(|({})|)", "abs({})"),
    ("(2({})({}))", "(2*({})*({}))"),
]


def combined(form, first, second):
    return tuple(form[side].format(first[side], second[side]) for side in range(2))


EXPRESSIONS = st.recursive(
    LEAVES, lambda inner: st.builds(combined, st.sampled_from(FORMS), inner, inner), max_leaves=8
)
TEXTS = EXPRESSIONS.map(lambda pair: pair[0])


@settings(max_examples=150)
@given(EXPRESSIONS)
def test_an_expression_has_the_value_that_python_gives_it(pair):
    text, python = pair
    # The term in t makes it an angle, whatever was drawn.
    try:
        expected = eval(f"{python} + cos(t)", dict(NAMES))
    except (ValueError, ZeroDivisionError):
        assume(False)
    statement = parse_statement(f"{text} + cos(t){BINDINGS}")
    try:
        value = statement.problem.value_at((), 1, POINT)
    except (InputError, Undefined):
        # Rounding can hide a zero from Python.
        assume(False)
    assert complex(value.ball()) == pytest.approx(expected, rel=1e-6, abs=1e-6)


@settings(max_examples=100)
@given(TEXTS, TEXTS, TEXTS, st.sampled_from([">=", "<", "=", "!="]))
def test_a_printed_claim_reads_back_as_the_same_statement(left, right, constraint, relation):
    text = f"-9 < {left} <= {right}{BINDINGS} where {constraint} {relation} x, k != m, 2t = pi"
    statement = parse_statement(text)
    try:
        statement.open()
    except InputError:
        assume(False)
    again = parse_statement(statement.text())
    require_same(statement, again)
    assert again.problem.variables == statement.problem.variables
    assert parse_statement(again.text()) == again
