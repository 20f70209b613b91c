import pytest
from flint import fmpq
from reading import read

from fsos_exact.readers import InputKind
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.statement import Coloring, Cut


def test_an_edge_list_keeps_repeats_loops_and_weights_of_any_sign():
    edges = ((1, 2, 1), (2, 1, -3), (2, 3, 0), (3, 3, fmpq(1, 10)))
    assert read("g05.0", "4 4 \n1 2 1\n2 1 -3\n2 3 0\n3 3 0.1").problem == Cut(4, edges)


def test_an_edge_list_without_weights_has_unit_weights():
    assert read("a.rudy", "3 2\n1 2\n2 3\n").problem == Cut(3, ((1, 2, 1), (2, 3, 1)))


@pytest.mark.parametrize("count", [2, 4])
def test_edges_listed_in_both_directions_count_once(count):
    text = f"c graph\np edge 3 {count}\nn 1 5\ne 1 2\ne 3 2\ne 2 1\ne 2 3"
    assert read("a.col", text).problem == Coloring(3, ((1, 2), (2, 3)))
    assert read("a.col", text, kind=InputKind.MAXCUT).problem == Cut(3, ((1, 2, 1), (2, 3, 1)))


def test_an_edge_list_with_colors_is_a_colouring():
    assert read("G1.txt", "3 2\n2 1 1\n2 3 -1", colors=2).problem == Coloring(3, ((1, 2), (2, 3)))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.rudy", "1 2 1", "line 1: a graph begins"),
        ("a.rudy", "3 2\n1 2 1\n", "line 2: the file ends after 1 of the 2 edges"),
        ("a.rudy", "3 2\n1 2 1\n2 3", "line 3: this edge has 2 fields"),
        ("a.rudy", "3 1\n1 2 1\n2 3 1", "line 3: there are more edges"),
        ("a.rudy", "3 1\n0 2 1", "line 2: the vertex 0 is out of range"),
        ("a.rudy", "3 1\n1 2 nan", "line 2: 'nan' is not a number"),
        ("a.col", "p edge 3 2\ne 1 2", "line 2: the file ends after 1 of the 2"),
        ("a.col", "p edge 3 1\ne 1 2\ne 1 3", "line 3: there are more edges"),
        ("a.col", "p edge 3 1\ne 1", "line 2: an edge is two vertices"),
        ("a.col", "p edge 3 1\ne 1 4", "line 2: the vertex 4"),
        ("a.col", "p edge 3 1\ne 2 2", "line 2: the vertex 2 has a loop"),
        ("a.col", "p edge 3 1\nx 1 2", "line 2: an edge is written"),
        ("a.col", "p edge 3 2\ne 1 2 1\ne 2 1 5", "line 3: .* another weight"),
    ],
)
def test_a_broken_graph_is_refused_with_its_line(name, text, message):
    with pytest.raises(InputError, match=f"^{message}"):
        read(name, text)
