import pytest
from flint import fmpq
from reading import read

from fsos_exact.readers import InputKind, Source
from fsos_exact.readers.statements import read_input
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.statement import Coloring, Cut


def test_an_edge_list_keeps_repeats_loops_and_weights_of_any_sign():
    edges = ((1, 2, 1), (2, 1, -3), (2, 3, 0), (3, 3, fmpq(1, 10)))
    assert read("g05.mc", "4 4 \n1 2 1\n2 1 -3\n2 3 0\n3 3 0.1").problem == Cut(4, edges)


def test_an_edge_list_without_weights_has_unit_weights():
    assert read("a.rudy", "3 2\n1 2\n2 3\n").problem == Cut(3, ((1, 2, 1), (2, 3, 1)))


@pytest.mark.parametrize("count", [2, 4])
def test_edges_listed_in_both_directions_count_once(count):
    text = f"c graph\np edge 3 {count}\nn 1 5\ne 1 2\ne 3 2\ne 2 1\ne 2 3"
    assert read("a.col", text).problem == Coloring(3, ((1, 2), (2, 3)))
    assert read("a.col", text, kind=InputKind.MAXCUT).problem == Cut(3, ((1, 2, 1), (2, 3, 1)))


def test_a_header_that_counts_each_edge_twice_is_read_with_a_warning():
    found = read_input(Source("a.col", b"p edge 3 4\ne 1 2\ne 2 3"))
    assert found.statement.problem == Coloring(3, ((1, 2), (2, 3)))
    assert "counts each edge twice" in found.warnings[0]


def test_the_lines_of_a_geometric_graph_are_no_edges():
    text = "p edge 3 1\nd 2 L2\nv 1 3\nv 2 3\nx MAXLENGTH 2\ne 1 2"
    assert read("a.col", text).problem == Coloring(3, ((1, 2),))


@pytest.mark.parametrize(("count", "size"), [(5, 5), (3, 3), (2, 3)])
def test_one_count_is_of_the_vertices_unless_only_the_edges_fit_it(count, size):
    assert read("a.col", f"{count}\n1 2\n2 3").problem == Coloring(size, ((1, 2), (2, 3)))
    assert read("a.txt", f"{count}\n1 2 7\n2 3 1").problem == Cut(size, ((1, 2, 7), (2, 3, 1)))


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
        ("a.col", "p edge 3 3\ne 1 2", "line 2: the file ends after 1 of the 3"),
        ("a.col", "p edge 3 1\ne 1 2\ne 1 3", "line 3: there are more edges"),
        ("a.col", "p edge 3 4\ne 1 2\ne 2 1", "line 3: the file ends after 2 of the 4"),
        ("a.col", "3\n1 2\n2 4", "line 3: the vertex 4 is out of range"),
        ("a.txt", "2 2\n1 2 -4\n2 2 3", "line 3: .* a QUBO: say which with --as"),
        ("a.col", "p edge 3 1\ne 1", "line 2: an edge is two vertices"),
        ("a.col", "p edge 3 1\ne 1 4", "line 2: the vertex 4"),
        ("a.col", "p edge 3 1\ne 2 2", "line 2: the vertex 2 has a loop"),
        ("a.col", "p edge 3 1\nq 1 2", "line 2: an edge is written"),
        ("a.col", "p edge 3 2\ne 1 2 1\ne 2 1 5", "line 3: .* another weight"),
    ],
)
def test_a_broken_graph_is_refused_with_its_line(name, text, message):
    with pytest.raises(InputError, match=f"^{message}"):
        read(name, text)
