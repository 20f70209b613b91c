"""Both checkers give random expressions of version 2 the value that mpmath finds directly."""

from collections import Counter
from fractions import Fraction
from math import prod
from random import Random

import mpmath
import pytest
from agreement import agreed
from trusted.documents import SQRT2, document, roots

from fsos_exact.trusted.errors import LimitError

DIGITS = 60
TIE = 1e-12  # Far above the error of a fourth root of rounding noise.
VARIABLES = [
    {"name": "j", "domain": "residues", "order": 4},
    {"name": "k", "domain": "residues", "order": 4},
    {"name": "b", "domain": "bits"},
    {"name": "m", "domain": "set", "members": ["-1", "1/2", SQRT2]},
    {"name": "x", "domain": "line", "low": {"open": "-2"}},
    {"name": "z", "domain": "circle"},
    {"name": "t", "domain": "arc", "low": {"open": "-1", "pi": "-1"}, "high": {"closed": "9"}},
]
PYTHAGORAS = roots(4, (0, "-3/5"), (1, "4/5"))
CUBIC = {"root": ["-1", "-1", "0", "1"], "low": "1", "high": "2"}
HALF_ROOT = {"root": ["-1", "0", "2"], "low": "-1", "high": "0"}


class Undefined(Exception):
    pass


def real(text):
    q = Fraction(text)
    return mpmath.mpf(q.numerator) / q.denominator


def random_point(random):
    """Coordinates, and the value of each variable."""
    j, k, b, m = (random.randrange(n) for n in (4, 4, 2, 3))
    cubic = mpmath.findroot(lambda x: x**3 - x - 1, 1)
    x = random.choice([("0", 0), ("-3/2", real("-3/2")), (SQRT2, mpmath.sqrt(2)), (CUBIC, cubic)])
    unit = mpmath.mpc(-3, 4) / 5
    eighth = ({"re": HALF_ROOT, "im": HALF_ROOT}, mpmath.expjpi(real("5/4")))
    z = random.choice([(PYTHAGORAS, unit), eighth, ({"turn": "1/3"}, mpmath.expjpi(real("2/3")))])
    wound = {"pi": "-3", "times": 6, "unit": PYTHAGORAS}
    t = random.choice(
        [(wound, 6 * mpmath.arg(unit) - 3 * mpmath.pi), ({"turn": "5/4"}, 5 * mpmath.pi / 2)]
    )
    member = [-1, real("1/2"), mpmath.sqrt(2)][m]
    values = dict(zip("jkbmxzt", [j, k, b, member, x[1], z[1], t[1]]))
    return [j, k, b, m, x[0], z[0], t[0]], values


def random_expression(random, depth):
    q = str(Fraction(random.randint(-6, 6), random.randint(1, 3)))
    if depth == 0:
        multiples = [["t", q], ["k", f"{random.randint(-2, 2)}/2"], ["b", "1/3"]]
        return random.choice(
            [
                q,
                [random.choice(["exp", "cos", "sin"]), random.sample(multiples, 2), "1/2"],
                ["pow", ["sin", [["j", "1/4"]], "0"], 2],
                ["congruent", [["j", random.randint(-2, 2)], ["k", 1]], random.randint(0, 3)],
                ["agree", ["add", ["var", "m"], ["var", "b"]], random.choice(["0", "1/2"])],
                ["eq", "j", "k"],
                *(["var", name] for name in "bmxxz"),
            ]
        )
    e, f = (random_expression(random, random.randrange(depth)) for _ in range(2))
    return random.choice(
        [
            [random.choice(["abs", "conj", "im"]), e],
            ["root", ["re", e]],
            ["pow", e, random.randint(-2, 2)],
            [random.choice(["min", "max"]), ["re", e], ["re", f], q],
            ["add", e, f],
            ["mul", e, f],
        ]
    )


def value_of(expression, at):
    match expression:
        case str():
            return real(expression)
        case ["var", name]:
            return at[name]
        case ["exp" | "cos" | "sin" as wave, multiples, phase]:
            angle = sum(real(m) * at[v] * (1 if v == "t" else mpmath.pi) for v, m in multiples)
            function = {"exp": mpmath.expj, "cos": mpmath.cos, "sin": mpmath.sin}[wave]
            return function(angle + real(phase) * mpmath.pi)
        case ["congruent", multiples, shift]:
            return int((sum(m * at[v] for v, m in multiples) + shift) % 4 == 0)
        case ["eq", first, second]:
            return int(at[first] == at[second])
        case ["pow", base, exponent]:
            base = value_of(base, at)
            if exponent < 0 and abs(base) < TIE:
                raise Undefined
            return mpmath.mpmathify(base) ** exponent
    operator, operands = expression[0], [value_of(e, at) for e in expression[1:]]
    if operator == "agree":
        return int(abs(operands[0] - operands[1]) < TIE)
    if operator == "root":
        if operands[0] < -TIE:
            raise Undefined
        return mpmath.sqrt(abs(operands[0]))
    if operator in ("abs", "conj", "re", "im"):
        return getattr(mpmath, "fabs" if operator == "abs" else operator)(*operands)
    return {"add": sum, "mul": prod, "min": min, "max": max}[operator](operands)


def answers_for(random):
    """Both checkers' answers to estimates just above and just below the value, if it has one."""
    expression = ["re", random_expression(random, 3)]
    problem = {"kind": "function", "variables": VARIABLES, "expression": expression}
    with mpmath.workdps(DIGITS):
        coordinates, values = random_point(random)
        try:
            nearest = int(mpmath.nint(value_of(expression, values) * 10**6))
        except Undefined:
            nearest = None
    estimates = [0] if nearest is None else [nearest + 1, nearest - 1]
    right = 10**9
    points = (
        {"coordinates": coordinates, "estimate": str(Fraction(n, 10**6) - right)} for n in estimates
    )
    documents = (document("refuted", problem, ">=", str(right), point=p) for p in points)
    return tuple(agreed(data | {"version": 2}) for data in documents)


@pytest.mark.parametrize("seed", range(4))
def test_both_give_a_random_expression_its_value_at_an_algebraic_point(seed):
    random, answers = Random(seed), Counter()
    for _ in range(25):
        try:
            answers[answers_for(random)] += 1
        except LimitError:
            continue  # Our limits are no part of the format.
    assert answers.keys() <= {("valid", "wrong"), ("wrong",)}
    assert answers["valid", "wrong"] >= 12
