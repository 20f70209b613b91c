"""Graphs, formulas and matrices from Python, against the files that say the same."""

import networkx as nx
import numpy as np
import pytest
from pysat.formula import CNF, WCNF, CNFPlus
from reading import read
from scipy import sparse

from fsos_exact import bound, check
from fsos_exact.readers import statement_from_python
from fsos_exact.trusted.errors import InputError

EDGES = [(0, 1, 2), (0, 3, 0.5), (1, 2, -1), (2, 3, 1)]
FILE = "4 4\n1 2 2\n1 4 0.5\n2 3 -1\n3 4 1"


def problem(obj, kind):
    return statement_from_python(obj, goal="bound", kind=kind).problem


def weighted():
    graph = nx.Graph()
    graph.add_weighted_edges_from(reversed(EDGES))
    return graph


def adjacency():
    return nx.to_numpy_array(weighted(), nodelist=range(4))


@pytest.mark.parametrize("kind", ["maxcut", "coloring"])
@pytest.mark.parametrize(
    "make",
    [
        weighted,
        lambda: nx.relabel_nodes(weighted(), dict(enumerate(["n1", "n2", "n9", "n10"]))),
        lambda: weighted().edges(data=True),
        lambda: EDGES,
        lambda: iter(EDGES),
        lambda: np.array(EDGES),
        lambda: {(a, b): w for a, b, w in EDGES},
        adjacency,
        lambda: adjacency().tolist(),
        lambda: np.triu(adjacency()),
        lambda: sparse.csr_array(adjacency()),
    ],
)
def test_a_graph_is_the_same_in_every_form(make, kind):
    found, expected = problem(make(), kind), read("g", FILE, kind=kind).problem
    assert found.size == expected.size
    assert {(*sorted(e[:2]), *e[2:]) for e in found.edges} == set(expected.edges)


def test_short_lists_are_edges_unless_they_are_a_loopless_matrix():
    assert problem([(1, 2), (2, 3)], "coloring").edges == ((1, 2), (2, 3))
    assert problem([(0, 1, 1), (1, 2, 1), (0, 2, 1)], "maxcut").size == 3
    assert problem([[0, 5], [5, 0]], "maxcut").edges == ((1, 2, 5),)


def test_lists_of_neighbours_give_each_edge_once():
    graph = problem({"a": ["b", "c"], "b": ["a"], "d": []}, "maxcut")
    assert (graph.size, {tuple(sorted(edge[:2])) for edge in graph.edges}) == (4, {(1, 2), (1, 3)})
    assert len(graph.edges) == 2


def test_a_cut_comes_back_by_the_graphs_own_nodes():
    graph = nx.grid_2d_graph(2, 3)
    graph.add_node((9, 9))
    result = bound(graph, kind="maxcut")
    assert (result.read_as, result.lower, set(result.assignment)) == ("maxcut", 7, set(graph))
    assert nx.cut_size(graph, [node for node, side in result.assignment.items() if side]) == 7
    assert check(result.certificate, graph, kind="maxcut")


def test_clause_lists_and_pysat_formulas_read_as_their_files_do():
    clauses = [[1, -2], [2, 3], [-3]]
    expected = read("a.cnf", "p cnf 3 3\n1 -2 0\n2 3 0\n-3 0").problem
    assert problem(clauses, "maxsat") == problem(CNF(from_clauses=clauses), None) == expected
    text = "p wcnf 3 3 9\n9 1 -2 0\n4 2 3 0\n1 -3 0\n"
    assert problem(WCNF(from_string=text), "maxsat") == read("a.wcnf", text).problem


def test_without_a_kind_a_list_or_a_matrix_is_a_table():
    for obj in ([[1, -2], [2, 3]], sparse.csr_array([[1, -2], [2, 3]])):
        assert problem(obj, None).values == (1, -2, 2, 3)
    assert problem([0, 1, 1, 0], "bits").orders == (2, 2)


def at_most_one():
    formula = CNFPlus()
    formula.append([[1, 2], 1], is_atmost=True)
    return formula


@pytest.mark.parametrize(
    ("obj", "kind", "message"),
    [
        (nx.path_graph(2), None, "kind='maxcut' or kind='coloring'"),
        (nx.DiGraph([(0, 1)]), "maxcut", "directed"),
        (nx.Graph([(0, 0)]), "coloring", "loop"),
        (nx.Graph([(0, 1, {"weight": None})]), "maxcut", r"the edge '\(0, 1\)': .* not a number"),
        (np.array([[0, 1], [2, 0]]), "maxcut", r"\[0, 1\] and \[1, 0\] differ"),
        ([(0, 1), (1,), (2, 3)], "maxcut", "edge 2"),
        ([[1, 0]], "maxsat", "clause 1: 0 is no literal"),
        ([[1], [2.5]], "maxsat", "clause 2: a literal must be an integer"),
        ([1, 2], "maxsat", "clause 1: a clause is a list"),
        (at_most_one(), None, "cardinality"),
        ({(0, 1): 1}, None, "kind='qubo'"),
        ({0: 1}, "qubo", "a key is a pair"),
        ({(0, 1): float("nan")}, "qubo", "not a finite number"),
        ({(0, 1): 1j}, "qubo", "not real"),
        (np.ones((2, 3)), "qubo", "not square"),
        (np.eye(2), "ising", "diagonal"),
        ([0, 1, 2, 1], "bits", "each 0 or 1"),
        ([[0, 5], [0, 6]], "rows", "row 2: row 1 has this point"),
        *((3, kind, "'int'") for kind in ("maxsat", "maxcut", "qubo", "table", "opb")),
    ],
)
def test_an_object_that_does_not_fit_its_kind_says_why(obj, kind, message):
    with pytest.raises(InputError, match=message):
        problem(obj, kind)
