from dataclasses import replace
from functools import partial

import pytest
from search.reals.running import by_method, by_route

from fsos_exact.sdp.clock import Clock
from fsos_exact.search.reals.combination import combined
from fsos_exact.search.reals.holder import Holder
from fsos_exact.search.reals.intervals import by_intervals
from fsos_exact.search.reals.polynomials import ring_of
from fsos_exact.search.reals.proofs import Unproved
from fsos_exact.search.reals.prover import Attempt, Portfolio, prove_quickly
from fsos_exact.search.reals.quadratics import by_discriminant
from fsos_exact.search.reals.semidefinite import Semidefinite
from fsos_exact.search.reals.subdivision import Subdivision
from fsos_exact.search.reals.system import System

MOTZKIN = "x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2 for x, y in reals"


def cells(task):
    return Subdivision(task.clock, 60_000)


def squares(task):
    return Semidefinite(task.clock, task.solver, 1.0)


def reduction(task):
    return Portfolio(task.clock, task.solver, 1).reduction


@pytest.mark.parametrize(
    "claim",
    [
        "x^2 + y^2 + 1 >= x*y + x + y for x, y in reals",
        "a*b^2 + a^3 > 0 for a > 0, b in reals",
        "(x^3 - y)^2*(x^2 + 1) >= 0 for x, y in reals",
        "x*y + 1 >= x + y for x, y >= 1",
    ],
)
def test_an_evident_claim_is_one_identity(claim):
    assert by_route(claim, "evident").cases == 1


@pytest.mark.parametrize(
    "claim",
    [
        MOTZKIN,
        "a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b) >= 0 for a, b, c >= 0",
        "x^2*y <= 4/27 for x, y >= 0 where x + y <= 1",
        "x^3 + y^3 - 3*x*y > -1.01 for x, y in [0, 3]",
    ],
)
def test_cells_prove_claims_with_room_or_with_rational_zeros(claim):
    assert by_method(claim, cells)


def test_cells_give_up_on_a_claim_that_is_barely_false():
    assert by_method("x^2*y <= 0.148148 for x, y >= 0 where x + y <= 1", cells) is None


def test_a_linear_program_uses_a_constraint_that_crosses_the_cell():
    claim = "x + y <= 2 for x, y >= 0 where x^2 + y^2 + 4*x*y + 2 <= 2*x*y + 3*x + 3*y"

    def method(task):
        return Subdivision(task.clock, 60_000, combine=partial(combined, clock=task.clock))

    assert by_method(claim, method)


@pytest.mark.parametrize(
    "claim",
    [
        "(a^2 + b^2 + c^2)^2 >= 3*(a^3*b + b^3*c + c^3*a) for a, b, c in reals",
        "x^4 + y^4 + 4 >= 2*x^2 + 2*y^2 + x*y - 1/2 for x, y in reals",
        "a*x + b*y <= 1 for a, b, x, y in reals where a^2 + b^2 <= 1, x^2 + y^2 = 1",
        "x^4 + y^4 + 1 > x*y for x, y in reals",
        "0 > 0 for x, y in reals where x^2 + y^2 <= 1, x*y >= 1",
    ],
)
def test_a_semidefinite_program_gives_one_identity(claim):
    assert by_method(claim, squares).cases == 1


def test_motzkins_polynomial_is_no_sum_of_squares():
    assert by_method(MOTZKIN, squares) is None


def test_a_chain_gets_a_block_for_each_clique():
    chain = "sum(x[i]^4 - x[i]*x[i + 1] for i in 1..20) + x[21]^4 >= -6 for x[1..21] in reals"
    # One block would have 253 monomials.
    assert by_method(chain, squares).sparsity < 70


def test_intervals_bound_a_product_of_many_variables():
    claim = "prod(x[i] for i in 1..15) < {} for x[1..15] in [-1, 1]"
    assert by_method(claim.format("1.01"), lambda task: by_intervals)
    assert by_method(claim.format("1"), lambda task: by_intervals) is None


def test_a_free_variable_of_degree_two_leaves_its_discriminant():
    claim = "a*x^2 + b*x + c >= 0 for a, b, c, x in reals where a > 0, b^2 <= 4*a*c"
    assert by_method(claim, lambda task: partial(by_discriminant, solve=reduction(task)))


@pytest.mark.parametrize(
    "claim",
    [
        "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 for a, b, c > 0",
        "x/y + y/x <= -2 for x, y in reals where x*y < 0",
        "a + b + c >= 3 for a, b, c > 0 where a*b*c = 1",
        "sqrt(a*b) <= (a + b)/2 for a, b >= 0",
        "sqrt(x + 1) - sqrt(x) < 1/(2*sqrt(x)) for x > 0",
        "x + y <= sqrt(2) for x, y in reals where x^2 + y^2 = 1",
        "x + y >= 0 for x, y in reals where x^2 + (y - 1)^2 <= 0",
        "x*y >= 0 for x, y in reals where x^2 = x*y",
        "min(a, b)*max(a, b) >= a*b for a, b in reals",
        "abs(abs(x) - abs(y)) <= abs(x - y) for x, y in reals",
        "x^2 <= y^2 for x, y in reals where abs(x) <= y",
        "abs(x) + 2*abs(y) >= 1 for x, y in reals where abs(x + y) >= 1",
    ],
)
def test_quotients_roots_moduli_and_equations_are_eliminated(claim):
    assert by_method(claim, reduction)


@pytest.mark.parametrize(
    "claim",
    [
        "x >= 1 for x in reals where x^2*(x - 1) >= 0",
        "sqrt(x^2 + y^2) <= x + y for x, y in reals where x*y >= 0",
        "abs(x) <= x + y^2 for x, y in reals",
        "x/y >= 1 for x, y in reals where y != 0, x >= y",
    ],
)
def test_elimination_loses_no_isolated_point_and_no_sign(claim):
    assert by_method(claim, lambda task: partial(prove_quickly, clock=task.clock)) is None


def test_moduli_that_are_only_bounded_above_need_no_cases():
    claim = "abs(sum(x[i] for i in 1..10)) <= sum(abs(x[i]) for i in 1..10) for x[1..10] in reals"
    assert by_method(claim, reduction).cases < 100


@pytest.mark.parametrize(
    "claim",
    [
        "a/sqrt(a^2 + 8*b*c) + b/sqrt(b^2 + 8*c*a) + c/sqrt(c^2 + 8*a*b) >= 1 for a, b, c > 0",
        "sqrt(2*a/(a + b)) + sqrt(2*b/(b + c)) + sqrt(2*c/(c + a)) <= 3 for a, b, c > 0",
    ],
)
def test_fitted_weights_bound_a_sum_of_roots_from_either_side(claim):
    def method(task):
        return Holder(task.clock, partial(prove_quickly, clock=task.clock), reduction(task))

    assert by_method(claim, method)


@pytest.mark.parametrize(
    "claim",
    [
        "sum(1/x[i] for i in 1..9) >= 81 for x[1..9] > 0 where sum(x[i] for i in 1..9) = 1",
        "1/a + 4/b + 9/c + 2/d > 54 for a, b, c, d > 0 where a + b + c + d <= 1",
        "sum(x[i]/(1 - x[i]^2) for i in 1..3) >= 3*sqrt(3)/2 for x[1..3] in (0, 1)"
        " where sum(x[i]^2 for i in 1..3) = 1",
        "sum(6*x[i]^3 - x[i]^2 for i in 1..4) >= 1/8 for x[1..4] >= 0"
        " where sum(x[i] for i in 1..4) = 1",
        "sum(sqrt(x[i]^2 + (1 - x[i % 4 + 1])^2) for i in 1..4) >= 2*sqrt(2) for x[1..4] in reals",
    ],
)
def test_tangents_bound_a_sum_piece_by_piece(claim):
    assert by_route(claim, "tangents")


def test_tangents_prove_nothing_that_is_false():
    claim = "1/a + 1/b + 1/c >= 9.0001 for a, b, c > 0 where a + b + c = 1"
    assert by_route(claim, "tangents") is None


@pytest.mark.parametrize("length", [12, 300])
def test_rosenbrocks_chain_is_a_sum_of_squares_of_binomials(length):
    terms = f"sum(100*(x[i + 1] - x[i]^2)^2 + (1 - x[i])^2 for i in 1..{length - 1})"
    assert by_route(f"{terms} >= 0 for x[1..{length}] in reals", "binomials").sparsity <= 2 * length
    assert by_route(f"{terms} > 0 for x[1..{length}] in reals", "binomials") is None


def test_binomials_are_chosen_to_vanish_at_the_lowest_point():
    terms = "x[i]^4 + 4*x[i + 1]^2 - 4*x[i]^2*x[i + 1] + x[i]^2 - 4*x[i] + 4"
    assert by_route(f"sum({terms} for i in 1..19) >= 0 for x[1..20] in [-5, 5]", "binomials")


@pytest.mark.parametrize(
    "claim",
    [
        "(x*y*z - w^3 + 1)^2 + (x^3*z - 2*y*w + z^4)^2/3 + (x - y)^4 >= 0 for x, y, z, w in reals",
        "-2*((x - y^5)^2 + 1) < -1 for x, y in reals",
        "(x - y)^3*(x*y - 7)^2 - (y - 2)*x^2 >= 0 for x in reals, y <= 1 where x >= y",
        "sum((x[i] - x[i + 1])^2*(1 + x[i]) + x[i]*(1 - x[i])*x[i + 1] for i in 1..60) >= 0"
        " for x[1..61] in [0, 1]",
    ],
)
def test_a_sum_of_squares_is_read_off_the_claim(claim):
    assert by_route(claim, "as written").cases == 1


@pytest.mark.parametrize("claim", ["(x - y)^2 > 0", "(x - y)^2 - y^4 >= 0", "(x - 1)*y^2 >= 0"])
def test_a_term_of_unknown_sign_is_not_read_as_a_square(claim):
    assert by_route(f"{claim} for x, y >= 0", "as written") is None


def test_a_longer_search_does_not_repeat_what_gave_up():
    calls = []

    def gives_up(system):
        calls.append(system)
        raise Unproved

    class Counting(Portfolio):
        def attempts(self, system):
            return [Attempt("same", 0.5, gives_up)] * self.rounds

    first, x = Counting(Clock(), None, 1), ring_of(2).gen(0)
    for portfolio in (first, replace(first, rounds=3)):
        with pytest.raises(Unproved):
            portfolio(System(x**3, False, ()))
    assert len(calls) == 3
