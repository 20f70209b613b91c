import evidence
import pytest
import sympy
from evidence import characters, proved, squares
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import read

from fsos_exact import Result
from fsos_exact.trusted.algebra.cyclotomic import I

x, y, s, z = sympy.symbols("x y s z")


def mirrored(terms):
    """A claim that is the sum of |g|^2 over g's four mirror images, with that proof."""
    halves = {"x": "(2*x - 1)/3", "y": "y/2"}
    cosine = sympy.chebyshevt
    polynomial = sum(
        4
        * sympy.re(sympy.conjugate(a + b * sympy.I) * (c + d * sympy.I))
        * cosine(abs(j - m), read(halves["x"]))
        * cosine(abs(k - n), read(halves["y"]))
        for (j, k), (a, b) in terms.items()
        for (m, n), (c, d) in terms.items()
    )
    polynomial = sympy.expand(polynomial)
    text = f"{polynomial} >= 0 for x in [-1, 2], y in [-2, 2]"
    row = [a + b * I for a, b in terms.values()]
    images = [[(p * j, q * k) for j, k in terms] for p in (1, -1) for q in (1, -1)]
    return polynomial, proved(text, *(squares(characters(text, *e), [1], [row]) for e in images))


small = st.integers(-2, 2)


@settings(max_examples=20)
@given(st.dictionaries(st.tuples(small, small), st.tuples(small, small), min_size=1, max_size=4))
def test_any_proof_on_a_box_expands_back_to_the_claim(terms):
    polynomial, certificate = mirrored(terms)
    result = Result.from_certificate(certificate)
    assert sympy.expand(result.to_sympy()) == polynomial
    for weight, factor, root in result.squares():
        assert weight > 0
        assert not root.has(sympy.I)
        assert set(sympy.Mul.make_args(factor)) <= {1, x + 1, 2 - x, y + 2, 2 - y}


def test_the_printed_box_form_expands_back_to_the_claim():
    polynomial, certificate = mirrored({(0, 0): (1, 0), (1, 2): (2, 1), (-2, 1): (-1, 0)})
    printed = Result.from_certificate(certificate).show(full=True).split("own variables,")[1]
    assert sympy.expand(read(" ".join(printed.split("=")[1].split()))) == polynomial


def test_mirror_images_merge_into_one_square():
    _, certificate = mirrored({(0, 0): (1, 0), (1, 0): (1, 0)})
    assert len(Result.from_certificate(certificate).squares()) == 1


def test_a_parabola_is_the_product_of_its_two_sides():
    result = Result.from_certificate(evidence.parabola())
    assert result.squares() == [(1, x * (1 - x), 1)]
    assert "x - x^2 = x*(1 - x)\n" in result.show()


@pytest.mark.parametrize(("left", "sign"), [("x + sqrt(2)", 1), ("sqrt(2) - x", -1)])
def test_an_odd_span_gives_a_single_side(left, sign):
    text = f"({left})*sqrt(2) >= 0 for x in [-sqrt(2), sqrt(2)]"
    certificate = proved(text, squares(characters(text, [0], [1]), [1], [[1, sign]]))
    assert Result.from_certificate(certificate).squares() == [(sympy.sqrt(2), read(left), 1)]


def test_other_variables_stay_inside_the_squares():
    text = "2*abs(x + z)^2 >= 0 for x in [-2, 2], z in circle"
    support = characters(text, [1, 0], [-1, 0], [0, 1])
    certificate = proved(text, squares(support, [2], [[1, 1, 1]]))
    assert Result.from_certificate(certificate).to_sympy() == 2 * sympy.Abs(x + z) ** 2


def test_an_interval_of_one_point_needs_no_side():
    text = "x*(1 + s) >= 0 for x in [2, 2], s in {-1, 1}"
    certificate = proved(text, squares(characters(text, [1, 0], [1, 1]), [1], [[1, 1]]))
    assert Result.from_certificate(certificate).to_sympy() == (1 + s) ** 2
