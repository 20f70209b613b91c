import random
from itertools import combinations, product

import networkx as nx
import pytest

from fsos_exact import check, theory
from fsos_exact.readers import parse_statement
from fsos_exact.trusted.algebra.group import Group
from fsos_exact.trusted.errors import InputError


@pytest.mark.parametrize("seed", range(30))
def test_a_cover_is_chordal_holds_the_cayley_graph_and_lists_its_maximal_cliques(seed):
    rng = random.Random(seed)
    group = Group(tuple(rng.randint(1, 6) for _ in range(rng.randint(1, 2))))
    characters = [group.from_exponents(e) for e in product(*map(range, group.orders))]
    terms = rng.choices(characters, k=2)
    order = rng.sample(characters, len(characters)) if seed % 2 else None
    cover = theory.chordal_cover(group, terms, order)
    graph = nx.Graph(pair for clique in cover.cliques for pair in combinations(clique, 2))
    graph.add_nodes_from(characters)
    assert nx.is_chordal(graph)
    assert sorted(map(sorted, nx.find_cliques(graph))) == sorted(map(sorted, cover.cliques))
    assert all(graph.has_edge(c, group.multiply(c, t)) for c in characters for t in terms if t)
    assert order is None or cover.order == tuple(order)
    for translate, clique in zip(cover.translates, cover.cliques, strict=True):
        assert {group.multiply(translate, c) for c in clique} <= set(cover.support)


@pytest.mark.parametrize(("order", "degree"), [(16, 1), (100, 1), (1024, 1), (256, 2), (300, 3)])
def test_the_support_on_a_cyclic_group_meets_the_published_bound(order, degree):
    terms = [((0, k),) for k in range(1, degree + 1)]
    support = theory.chordal_cover(Group((order,)), terms).support
    assert len(support) <= theory.cyclic_sparsity_bound(order, degree)


@pytest.mark.parametrize("seed", range(15))
def test_every_nonnegative_function_is_a_sum_of_squares_on_the_support(seed):
    rng = random.Random(seed)
    terms = [(rng.randint(-5, 5), rng.randrange(4), rng.randrange(2)) for _ in range(3)]
    least = min(
        sum(c * (1j ** (a * k) * (-1) ** (b * s)).real for c, a, b in terms)
        for k, s in product(range(4), range(2))
    )
    text = " + ".join(f"({c})*re(z^{a}*s^{b})" for c, a, b in terms)
    statement = parse_statement(f"{text} >= {round(least)} for z in roots(4), s in {{-1, 1}}")
    series = theory.fourier_series(statement)
    support = theory.chordal_cover(series.group, series.terms).support
    certificate = theory.chordal_certificate(statement)
    assert check(certificate).valid
    assert {c for block in certificate.proof.blocks for c in block.support} <= set(support)


def test_a_facet_of_the_regular_32_gon_takes_one_character_for_each_halving():
    facet = parse_statement("re(zeta(64)*z) <= cos(pi/32) for z in roots(32)")
    assert check(theory.chordal_certificate(facet)).findings.sparsity <= 6


def test_a_false_claim_and_a_wrong_order_are_refused():
    with pytest.raises(InputError, match="no sum of squares"):
        theory.chordal_certificate(parse_statement("re(z) >= -1/2 for z in roots(8)"))
    with pytest.raises(InputError, match="each character"):
        theory.chordal_cover(Group((4,)), [((0, 1),)], [()])
    with pytest.raises(InputError, match="finite group"):
        theory.chordal_cover(Group((0,)), [])
