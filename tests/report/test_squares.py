import json
from itertools import product

import evidence
import pytest
import sympy
from oracle import read

from fsos_exact import InputError, Result

# For each proof: the orders, and the larger side minus the smaller in terms of the unit numbers.
GAPS = {
    evidence.z6: ([6], lambda z: 1 - (z + 1 / z) / 2),
    evidence.parabola: ([0], lambda u: (x := (2 + u + 1 / u) / 4) - x**2),
    evidence.gram: (
        [0],
        lambda z: read("19/2 + (1 + 2*I)*z + (1 - 2*I)/z + I*(z^2 - 1/z^2)", z=z),
    ),
    evidence.gram_in_a_face: (
        [5, 5],
        lambda z, w: read(
            "3*(1-z)*(1-1/z) + I*(1-1/z)*(1-w) - I*(1-z)*(1-1/w) + 2*(1-w)*(1-1/w)", z=z, w=w
        ),
    ),
    evidence.dominated: (
        [7, 2, 2, 0],
        lambda z, s, b, u: read(
            "6 - ((1+I)*z + (1-I)/z)/2 - s/2 - (1-b)*(u + 1/u)/4", z=z, s=s, b=b, u=u
        ),
    ),
    evidence.pointwise: ([6, 2], lambda z, s: (z**2 + z**-2) / 2 + s * sympy.sqrt(2) / 4 + 1),
    evidence.bounded: ([0], lambda u: (x := (u + 1 / u) / 2) ** 2 - x + sympy.Rational(1, 4)),
}


def listing(certificate):
    return json.loads(Result.from_certificate(certificate).show("squares"))


def series(terms, units, sign=1):
    """With sign -1, the conjugate."""
    return sum(
        (read(c) if sign > 0 else sympy.conjugate(read(c)))
        * sympy.prod(u ** (sign * e) for u, e in zip(units, exponents))
        for exponents, c in terms
    )


def square(entry, units):
    assert sympy.re(sympy.N(read(entry["weight"]))) > 0
    return read(entry["weight"]) * series(entry["terms"], units) * series(entry["terms"], units, -1)


def total(data, units):
    assert read(data["constant"]) >= 0
    return read(data["constant"]) + sum(square(entry, units) for entry in data["squares"])


def vanishes(expression, units, orders):
    """Whether a Laurent polynomial is zero once exponents are reduced by the orders."""
    coefficients = {}
    for term in sympy.Add.make_args(sympy.expand(expression)):
        coefficient, monomial = term.as_independent(*units)
        powers = monomial.as_powers_dict()
        key = tuple(powers[u] % n if n else powers[u] for u, n in zip(units, orders))
        coefficients[key] = coefficients.get(key, 0) + coefficient
    return all(sympy.expand_complex(value) == 0 for value in coefficients.values())


@pytest.mark.parametrize("proof", GAPS)
def test_the_squares_add_up_to_the_larger_side_minus_the_smaller(proof):
    orders, gap = GAPS[proof]
    units, data = sympy.symbols(f"u:{len(orders)}"), listing(proof())
    assert vanishes(total(data, units) - gap(*units), units, orders)
    assert not vanishes(total(data, units) - 2 * gap(*units), units, orders)


@pytest.mark.parametrize("proof", [evidence.gram, evidence.pointwise])
def test_a_strict_claim_has_a_positive_constant(proof):
    assert read(listing(proof())["constant"]) > 0


@pytest.mark.parametrize("proof", evidence.CLAIM_PROOFS)
def test_the_squares_use_as_many_characters_as_the_sparsity_says(proof):
    used = {tuple(e) for entry in listing(proof())["squares"] for e, _ in entry["terms"]}
    assert len(used) == Result.from_certificate(proof()).sparsity


def test_a_dense_table_proof_takes_the_tables_values():
    data, gaps = listing(evidence.table()), read("[1/2, 3/2, 0, 13/2, 5/2, 7/2]")
    for (j, k), gap in zip(product(range(2), range(3)), gaps):
        units = [sympy.Integer(-1) ** j, sympy.expand_complex(read("zeta(3)") ** k)]
        assert sympy.expand_complex(total(data, units)) == gap


def test_z6_is_one_square_with_weight_one_half():
    entry = {"weight": "1/2", "terms": [[[0], "1"], [[1], "-1"]]}
    assert listing(evidence.z6()) == {"variables": ["z"], "constant": "0", "squares": [entry]}


@pytest.mark.parametrize("proof", evidence.OPTIMUM_PROOFS)
def test_formulas_and_graphs_list_all_that_their_identity_needs(proof):
    data = listing(proof())
    units = sympy.symbols(f"u:{len(data['variables'])}")
    constraints = [series(entry["terms"], units) for entry in data["constraints"]]
    right = total(data, units)
    for entry in data["multipliers"]:
        assert data["constraints"][entry["constraint"]]["relation"] == "= 0"
        right += series(entry["terms"], units) * constraints[entry["constraint"]]
    for entry in data["constrained_squares"]:
        assert data["constraints"][entry["constraint"]]["relation"] == ">= 0"
        right += square(entry, units) * constraints[entry["constraint"]]
    left = series(data["target"], units) - read(data["bound"])
    assert vanishes(left - right, units, data["orders"])


def test_integrality_rounds_the_bound_on_minus_the_cut_up():
    data = listing(evidence.triangle_cut())
    assert (data["bound"], data["integrality"]) == ("-9/4", {"step": "1", "bound": "-2"})


@pytest.mark.parametrize("other", [evidence.counterexample, evidence.too_small])
def test_a_point_or_a_dual_has_no_squares(other):
    with pytest.raises(InputError, match="no sum of squares"):
        listing(other())
