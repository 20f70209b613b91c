"""Verdicts and bounds agree with enumeration on random small problems."""

import random
from fractions import Fraction
from itertools import combinations, product
from math import prod

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from fsos_exact import bound, prove

groups = st.lists(st.integers(2, 6), min_size=1, max_size=3).filter(lambda g: prod(g) <= 48)


@st.composite
def functions(draw):
    """The text of a function, its bindings, and the text and value of its exact minimum."""
    orders = draw(groups)
    exponents = st.tuples(*(st.integers(0, n - 1) for n in orders))
    small = st.integers(-4, 4)
    terms = draw(st.lists(st.tuples(small, small, exponents), min_size=1, max_size=5))

    def text(units):
        monomials = ("*".join(f"({u})^{e}" for u, e in zip(units, es)) for _, _, es in terms)
        return " + ".join(f"re(({a} + {b}*I)*{m})" for (a, b, _), m in zip(terms, monomials))

    def value(point):
        turns = (
            sum(mpmath.mpf(e * k) / n for e, k, n in zip(es, point, orders)) for *_, es in terms
        )
        return sum(
            (mpmath.mpc(a, b) * mpmath.expjpi(2 * t)).real for (a, b, _), t in zip(terms, turns)
        )

    with mpmath.workdps(50):
        lowest = min(product(*map(range, orders)), key=value)
        least = sympy.Float(str(value(lowest)), 50)
    names = [f"z{i}" for i in range(len(orders))]
    bindings = ", ".join(f"{name} in roots({n})" for name, n in zip(names, orders))
    return text(names), bindings, text([f"zeta({n})^{k}" for n, k in zip(orders, lowest)]), least


@given(functions())
def test_the_verdict_turns_exactly_at_the_minimum(function):
    left, bindings, least, _ = function
    for ending, status in [
        (f">= {least} - 1/2", "proved"),
        (f">= {least}", "proved"),
        (f"> {least} - 1e-25", "proved"),
        (f"> {least}", "refuted"),
        (f">= {least} + 1e-25", "refuted"),
    ]:
        assert prove(f"{left} {ending} for {bindings}").status == status


@given(functions())
def test_the_bound_is_the_minimum(function):
    left, bindings, _, least = function
    result = bound(f"{left} for {bindings}")
    assert result.optimal and abs(sympy.N(result.lower, 40) - least) < 1e-30


@given(
    groups.flatmap(
        lambda g: st.tuples(
            st.just(g), st.lists(st.integers(-9, 9), min_size=prod(g), max_size=prod(g))
        )
    )
)
def test_a_table_is_bounded_by_its_least_value(table):
    orders, values = table
    assert bound(values, group=orders).lower == min(values)
    assert prove(values, group=orders, at_least=min(values)).status == "proved"
    assert prove(values, group=orders, at_most=max(values) - Fraction(1, 9)).status == "refuted"


@pytest.mark.parametrize("orders", [(1021,), (32, 32), (2,) * 10])
def test_a_table_of_a_thousand_values_is_decided(orders):
    draw = random.Random(1)
    values = [draw.randrange(50) for _ in range(prod(orders))]
    assert prove(values, group=orders).status == "proved"


@st.composite
def formulas(draw):
    size = draw(st.integers(1, 7))
    literal = st.integers(1, size).flatmap(lambda v: st.sampled_from([v, -v]))
    weight = st.sampled_from([1, 1, 2, 7, "h"] if draw(st.booleans()) else [1, 3])
    clause = st.tuples(weight, st.lists(literal, min_size=1, max_size=6))
    return size, draw(st.lists(clause, min_size=1, max_size=25))


def least_cost(size, clauses):
    costs = []
    for bits in product((False, True), repeat=size):
        broken = [w for w, c in clauses if not any(bits[abs(x) - 1] == (x > 0) for x in c)]
        costs += [] if "h" in broken else [sum(broken)]
    return min(costs, default=None)


@pytest.mark.parametrize("options", [{}, {"degree": 1}, {"degree": 2}])
@given(formula=formulas())
def test_bounds_enclose_a_formulas_optimum(tmp_path_factory, options, formula):
    size, clauses = formula
    path = tmp_path_factory.mktemp("formula") / "f.wcnf"
    path.write_text("".join(f"{w} {' '.join(map(str, c))} 0\n" for w, c in clauses))
    result, least = bound(path, **options), least_cost(size, clauses)
    if least is None:
        assert result.upper is None and (result.infeasible or options)
    else:
        assert result.lower <= least <= result.upper and not result.infeasible
        assert result.optimal or options
    if not options:
        assert prove(path).status == ("refuted" if least == 0 else "proved")


@st.composite
def graphs(draw):
    size = draw(st.integers(2, 7))
    pairs = st.sampled_from(list(combinations(range(1, size + 1), 2)))
    return size, draw(st.dictionaries(pairs, st.integers(-3, 5), min_size=1))


@given(graph=graphs())
def test_bounds_meet_at_a_graphs_largest_cut(tmp_path_factory, graph):
    size, edges = graph
    path = tmp_path_factory.mktemp("cut") / "g.txt"
    path.write_text(
        f"{size} {len(edges)}\n" + "".join(f"{a} {b} {w}\n" for (a, b), w in edges.items())
    )
    sides = product((0, 1), repeat=size)
    largest = max(sum(w for (a, b), w in edges.items() if s[a - 1] != s[b - 1]) for s in sides)
    result = bound(path, kind="maxcut")
    assert result.lower == result.upper == largest
    for claim, status in [
        ({"at_most": largest}, "proved"),
        ({"at_most": largest - Fraction(1, 2)}, "refuted"),
        ({"at_least": largest}, "proved"),
        ({"at_least": largest + Fraction(1, 2)}, "refuted"),
    ]:
        assert prove(path, kind="maxcut", **claim).status == status


@given(graph=graphs())
def test_bounds_meet_at_a_graphs_chromatic_number(tmp_path_factory, graph):
    size, edges = graph
    path = tmp_path_factory.mktemp("coloring") / "g.col"
    path.write_text(f"p edge {size} {len(edges)}\n" + "".join(f"e {a} {b}\n" for a, b in edges))
    least = next(
        count
        for count in range(1, size + 1)
        if any(
            all(c[a - 1] != c[b - 1] for a, b in edges) for c in product(range(count), repeat=size)
        )
    )
    result = bound(path)
    assert result.lower == result.upper == least
    assert prove(path, colors=least).status == "refuted"
    assert prove(path, colors=least - 1).status == "proved"
