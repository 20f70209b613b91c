"""Formulas and graphs that are too large to enumerate."""

import random
from itertools import combinations

import pytest

from fsos_exact import bound, prove


def write_cnf(path, size, clauses):
    lines = "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)
    path.write_text(f"p cnf {size} {len(clauses)}\n{lines}")
    return path


def write_graph(path, size, edges):
    path.write_text(f"p edge {size} {len(edges)}\n" + "".join(f"e {a} {b}\n" for a, b in edges))
    return path


def scrambled_pigeonhole(holes, pigeons):
    draw, size = random.Random(holes), holes * pigeons
    names = [v * draw.choice((1, -1)) for v in draw.sample(range(1, size + 1), size)]
    rows = [names[p * holes : (p + 1) * holes] for p in range(pigeons)]
    clauses = rows + [[-a[h], -b[h]] for h in range(holes) for a, b in combinations(rows, 2)]
    draw.shuffle(clauses)
    return size, clauses


@pytest.mark.parametrize("holes", [2, 3, 4, 7, 11])
def test_the_pigeonhole_formula_is_refuted_however_it_is_numbered(tmp_path, holes):
    path = write_cnf(tmp_path / "php.cnf", *scrambled_pigeonhole(holes, holes + 1))
    assert prove(path).status == "proved"


def test_as_many_holes_as_pigeons_give_a_model(tmp_path):
    result = prove(write_cnf(tmp_path / "php.cnf", *scrambled_pigeonhole(8, 8)))
    assert (result.status, result.value) == ("refuted", 0)


def test_contradictory_hard_clauses_are_reported(tmp_path):
    _, clauses = scrambled_pigeonhole(5, 6)
    path = tmp_path / "hard.wcnf"
    path.write_text("3 1 2 0\n" + "".join(f"h {' '.join(map(str, c))} 0\n" for c in clauses))
    result = bound(path)
    assert result.infeasible and result.upper is None


@pytest.mark.parametrize(("holes", "solver"), [(20, "builtin"), (4, "scs")])
def test_a_complete_graph_needs_a_colour_for_each_vertex(tmp_path, holes, solver):
    path = write_graph(tmp_path / "k.col", holes + 1, list(combinations(range(1, holes + 2), 2)))
    result = prove(path, colors=holes, solver=solver)
    assert result.status == "proved" and result.sparsity <= holes**2


def test_a_long_odd_cycle_needs_three_colours(tmp_path):
    path = write_graph(tmp_path / "c.col", 31, [(v, v % 31 + 1) for v in range(1, 32)])
    result = bound(path)
    assert result.lower == result.upper == 3


def mycielskian(size, edges):
    shadows = [(a, b + size) for edge in edges for a, b in (edge, edge[::-1])]
    return 2 * size + 1, edges + shadows + [(v + size, 2 * size + 1) for v in range(1, size + 1)]


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_level_whose_iterate_dies_away_leads_to_the_next(tmp_path):
    graph = mycielskian(*mycielskian(2, [(1, 2)]))
    result = bound(write_graph(tmp_path / "m.col", *graph))
    assert result.lower == result.upper == 4


def test_a_singular_system_keeps_the_bounds_so_far(tmp_path, monkeypatch):
    def singular(*_, **__):
        raise RuntimeError("Factor is exactly singular")

    monkeypatch.setattr("scipy.sparse.linalg.splu", singular)
    result = bound(write_graph(tmp_path / "m.col", *mycielskian(*mycielskian(2, [(1, 2)]))))
    assert result.status == "bounded" and result.lower <= 4 == result.upper


def random_formula(path, size, count, width):
    draw = random.Random(size)
    picks = (draw.sample(range(1, size + 1), width) for _ in range(count))
    return write_cnf(path, size, [[v * draw.choice((1, -1)) for v in pick] for pick in picks])


@pytest.mark.parametrize(
    ("size", "width", "solver"), [(40, 2, "builtin"), (24, 3, "builtin"), (18, 2, "scs")]
)
def test_a_random_formula_is_solved_to_optimality(tmp_path, size, width, solver):
    result = bound(random_formula(tmp_path / "f.cnf", size, 8 * size, width), solver=solver)
    assert result.optimal and result.lower > 0


def test_a_small_memory_budget_keeps_the_bound_that_fits(tmp_path):
    result = bound(random_formula(tmp_path / "f.cnf", 80, 800, 2), memory=0.003, plain=True)
    assert result.status == "bounded" and not result.optimal
    assert 0.7 * result.upper < result.lower and result.sparsity <= 120


def test_no_time_keeps_the_evident_bound(tmp_path):
    result = bound(random_formula(tmp_path / "f.cnf", 80, 800, 2), time_limit=1e-6)
    assert (result.status, result.lower, result.optimal) == ("bounded", 0, False)
    assert "time limit" in result.reason


def test_long_soft_clauses_still_count(tmp_path):
    units = "".join(f"5 -{v} 0\n" for v in range(1, 41))
    path = tmp_path / "long.wcnf"
    path.write_text(units + f"3 {' '.join(map(str, range(1, 41)))} 0\n")
    result = bound(path)
    assert result.lower == result.upper == 3
