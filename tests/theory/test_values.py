import cmath
import copy
import dataclasses
import inspect
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from fsos_exact import Certificate, InputError, Status, bound, check, strategies, theory
from fsos_exact.readers import parse_number, parse_statement, statement_from_python
from fsos_exact.trusted.algebra import cyclotomic, group, series
from fsos_exact.trusted.evidence import Tree
from fsos_exact.trusted.rules import Enumeration
from fsos_exact.values import Group, Number, Series

SERIES = strategies.tori(2, mixed=True).flatmap(strategies.fourier_series)
F = Series([6, 0], {(0, 0): 2, (1, -2): Fraction(1, 2), (5, 2): 1j})
COSINE = parse_statement("1 - re(z) >= 0 for z in roots(6)")


def test_a_series_is_indexed_by_exponents_and_by_characters():
    assert F[(1, -2)] == F[7, -2] == F[[1, -2]] == F[((0, 1), (1, -2))] == Fraction(1, 2)
    assert F[0, 0] == F[()] == 2
    assert F[np.array([-1, 2])] == 1j
    assert F[3, 3] == 0
    assert dict(F) == {(0, 0): 2, (1, -2): 0.5, (-1, 2): 1j}
    assert all(term in F and term[0] in F for term in F)
    assert (3, 3) not in F


@pytest.mark.parametrize(
    ("key", "error"),
    [(1, InputError), ((1, 2, 3), InputError), (((2, 1),), InputError), ("z", TypeError)],
)
def test_a_key_of_another_group_is_no_silent_zero(key, error):
    with pytest.raises(error):
        F[key]


@settings(max_examples=30)
@given(SERIES, st.data())
def test_arithmetic_values_and_sympy_agree(f, data):
    point = [data.draw(st.integers(0, 5)) / Fraction(1 if n else 6) for n in f.group]
    units = [cmath.exp(2j * math.pi * t / (n or 1)) for t, n in zip(point, f.group)]
    value = f(*point)
    assert complex(value) == pytest.approx(f.at_units(*units), abs=1e-9)
    assert complex(value) == pytest.approx(f(*map(float, point)), abs=1e-9)
    assert complex(value) == pytest.approx(complex(f.to_sympy(*units)), abs=1e-9)
    assert (3 - 2 * f**2 + sum([f, f.real, f.imag]) / 2)(point) == (
        3 - 2 * value**2 + (value + value.real + value.imag) / 2
    )


@settings(max_examples=30)
@given(SERIES)
def test_a_series_survives_printing_pickling_and_hashing(f):
    names = {"Series": Series, "Number": Number, "parse_number": parse_number}
    copies = [eval(repr(f), names), pickle.loads(pickle.dumps(f)), copy.deepcopy(f)]
    assert {f} == set(copies)
    domains = {
        f"z{i}" if len(f.group) > 1 else "z": f"roots({n})" if n else "circle"
        for i, n in enumerate(f.group, 1)
    }
    stated = statement_from_python(str(f.real), domains, goal="bound")
    assert theory.fourier_series(stated) == f.real


def test_the_values_equal_the_checkers_own():
    f = theory.fourier_series(COSINE)
    assert f == f.plain() == series.Series(group.Group((6,)), dict(f.terms)) == f
    assert {f.group, group.Group((6,))} == {Group([6])}
    assert {Number.sqrt(2), cyclotomic.Cyclotomic.sqrt(2)} == {parse_number("sqrt(2)")}
    assert {Number(1) / 2} == {Fraction(1, 2)} == {0.5}
    assert np.int64(2) * f == f + f


def test_the_numbers_of_a_result_combine_with_a_series():
    f = Series([8], {1: 1, -1: 1, 3: 1j, -3: -1j})
    result = bound(f)
    least = min(map(f, f.group.points()))
    assert least == result.lower == Number(result.verdict.findings.lower)
    assert -result.lower + f == f - result.lower == f - least
    assert (least // 1, least % 1, 2 ** Number(3)) == (-3, least + 3, 8)


def test_no_convenience_enters_a_certificate():
    def types(value):
        yield type(value)
        parts = vars(value).values() if dataclasses.is_dataclass(value) else value
        for part in parts if isinstance(value, tuple) or parts is not value else ():
            yield from types(part)

    stated = statement_from_python(theory.fourier_series(COSINE), goal="prove")
    for certificate in (theory.l1_certificate(stated, [0, 1]), theory.chordal_certificate(stated)):
        assert not {Number, Series, Group} & set(types(certificate))


def test_numbers_convert_and_compare_exactly():
    root, tiny = Number.sqrt(2), (Number.sqrt(2) - 1) ** 200
    assert float(root) == math.sqrt(2) != root
    assert float(tiny) == pytest.approx((math.sqrt(2) - 1) ** 200, rel=1e-12, abs=0)
    assert -math.inf < 0 < tiny < Fraction(1, 10**70) <= root <= root < 1.5
    assert (int(-root), math.floor(-root), math.ceil(tiny), round(root * 2)) == (-1, -2, 1, 3)
    assert (round(root, 2), f"{root:.3f}", root * 1.0) == (Fraction(141, 100), "1.414", 2**0.5)
    assert (abs(-root), abs(Number(3 + 4j)), complex(Number.zeta(4))) == (root, 5, 1j)
    assert sp.Symbol("x") * root == sp.Symbol("x") * sp.sqrt(2)
    for wrong in (float, lambda number: number < 1):
        with pytest.raises(TypeError, match="real"):
            wrong(Number.zeta(3))
    with pytest.raises(ZeroDivisionError):
        root / 0


def public_functions():
    return [name for name in theory.__all__ if inspect.isfunction(getattr(theory, name))]


@pytest.mark.parametrize("name", public_functions())
def test_a_wrong_type_is_named_as_such(name):
    right = {
        "statement": COSINE,
        "series": theory.fourier_series(COSINE),
        "certificate": theory.arrowhead_certificate(COSINE),
        "support": [0, 1, -1],
        "group": Group([6]),
        "terms": [1],
    }
    function = getattr(theory, name)
    parameters = inspect.signature(function).parameters.values()
    needed = [p.name for p in parameters if p.default is p.empty]
    for wrong_one in needed:
        for wrong in (None, "z^2", 1.5, object(), [object()]):
            with pytest.raises((TypeError, InputError)):
                function(*(wrong if p == wrong_one else right.get(p, 6) for p in needed))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x >= 0 for x in [0, 1] where x > 1/2", "without constraints"),
        ("x >= 0 for x > 0", "unbounded"),
        ("sin(t) >= 0 for t in [0, pi]", "arc"),
        ("abs(x) >= 0 for x in [0, 1]", "moduli"),
        ("1/(1 + x) >= 0 for x in [0, 1]", "quotients"),
        ("sin(t/2) <= 1 for t in angles", "whole multiples"),
        ("0 <= x <= 1 for x in [0, 1]", "one relation"),
    ],
)
def test_a_statement_beyond_the_paper_is_refused(text, cause):
    for function in (theory.arrowhead_certificate, lambda s: theory.restrict_statement(s, 8)):
        with pytest.raises(InputError, match=cause):
            function(parse_statement(text))


def test_restriction_of_a_statement_keeps_residues_and_exponentials():
    text = "cos(t + 2*pi*k/3) + re(exp(I*(2t + pi/2)))*b for t in angles, k in Z(3), b in {0, 1, 3}"
    stated = parse_statement(text)
    restricted = theory.fourier_series(theory.restrict_statement(stated, 4))
    assert restricted == theory.restrict(theory.fourier_series(stated), 4)


def test_a_proof_in_several_steps_is_not_lifted():
    circle = parse_statement("1 - re(z) >= 0 for z in circle")
    tree = Certificate(COSINE, Status.PROVED, Tree(cyclotomic.ZERO, Enumeration()))
    assert check(tree)
    for function in (theory.lift_certificate, theory.lifting_failures):
        with pytest.raises(InputError, match="plain=True"):
            function(tree, circle)
