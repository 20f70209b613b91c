"""Each method of branching, alone, against enumeration, with and without the compiled loops."""

import random
from fractions import Fraction
from itertools import combinations, product
from math import prod

import pytest
from flint import fmpq

from fsos_exact.readers import parse_statement
from fsos_exact.search import driver
from fsos_exact.search.branching import (
    cycles,
    methods,
    native,
    nodes,
    semidefinite,
    splitting,
    tree,
)
from fsos_exact.search.options import Options
from fsos_exact.search.task import Route
from fsos_exact.trusted.certificate import Status
from fsos_exact.trusted.statement import Clause, Coloring, Cut, Formula, Statement

SEEDS = range(12)
METHODS = {
    "semidefinite": methods.by_semidefinite,
    "cycles": methods.by_cycles,
    "cores": lambda task: methods.by_cores(task, False),
    "rising cores": lambda task: methods.by_cores(task, True),
    "solver": lambda task: methods.by_solver(task, False),
    "annealing": methods.brief_annealing,
    "colouring": lambda task: methods.by_coloring(task, task.problem, False),
}
RELATIONS = {
    ">=": lambda x: x >= 0,
    ">": lambda x: x > 0,
    "<=": lambda x: x <= 0,
    "=": lambda x: x == 0,
    "!=": lambda x: x != 0,
}


@pytest.fixture(params=["compiled", "interpreted"])
def loops(request, monkeypatch):
    if request.param == "interpreted":
        monkeypatch.setattr(native, "library", lambda: None)
    else:
        request.getfixturevalue("compiled")


@pytest.fixture
def compiled():
    if native.library() is None:
        pytest.skip("there is no C compiler")


@pytest.fixture
def weak(monkeypatch):
    """Relaxations that stop at once, so that small problems need real trees."""
    monkeypatch.setattr(semidefinite, "MOST_ROUNDS", 2)
    monkeypatch.setattr(cycles, "MOST_PATH_WORK", 30)
    monkeypatch.setattr(methods, "NARROW_GAP", 10)
    monkeypatch.setattr(nodes, "POLISH_SWEEPS", 0)
    monkeypatch.setattr(splitting, "JOB_DEPTH", 2)
    monkeypatch.setattr(splitting, "MANY_NODES", 0)


@pytest.fixture
def solve(monkeypatch):
    def run(statement, *names, **options):
        refusals = []

        def route(task):
            for name in names:
                METHODS[name](task)
            refusals.append(task.best.obstacle)

        monkeypatch.setattr(driver, "routes", lambda: (Route("it", 1, "", 1, bool, route),))
        outcome = driver.run(statement, Options(time_limit=10, **options), None)
        assert refusals in ([], [None]) and "stopped" not in (outcome.reason or "")
        return outcome

    return run


def ends(outcome):
    found = outcome.verdict.findings
    if found.infeasible:
        return None, None
    return tuple(end and Fraction(str(end.terms.get(0, 0))) for end in (found.lower, found.upper))


def random_cut(rng, size, density, weights):
    pairs = [pair for pair in combinations(range(1, size + 1), 2) if rng.random() < density]
    return Cut(size, tuple((*pair, fmpq(*rng.choice(weights))) for pair in pairs))


def largest_cut(graph):
    edges = [(a - 1, b - 1, Fraction(str(weight))) for a, b, weight in graph.edges]
    sides = range(2 ** (graph.size - 1))
    return max(sum(w for a, b, w in edges if (s >> a ^ s >> b) & 1) for s in sides)


def random_formula(rng, size, count, lengths, weights):
    def clause():
        literals = (rng.choice((-1, 1)) * rng.randint(1, size) for _ in range(rng.choice(lengths)))
        return Clause(tuple(literals), None if (w := rng.choice(weights)) is None else fmpq(w))

    return Formula(size, tuple(clause() for _ in range(count)))


def least_cost(formula):
    costs = []
    for bits in product((False, True), repeat=formula.size):
        true = {k if bit else -k for k, bit in enumerate(bits, 1)}
        false = [c.weight for c in formula.clauses if true.isdisjoint(c.literals)]
        costs += [] if None in false else [sum(map(int, false))]
    return min(costs, default=None)


def random_program(rng, size=6):
    """Its text from the objective on, its bindings and constraints, and its least value."""
    domain = rng.choice([(0, 1), (-1, 1)])

    def polynomial(count, degree):
        terms = [(rng.randint(-4, 4), [])]
        for _ in range(count):
            terms.append((rng.randint(-5, 5), rng.sample(range(size), rng.randint(1, degree))))
        text = " + ".join("*".join([f"({c})", *(f"x{i}" for i in some)]) for c, some in terms)
        return text, lambda x: sum(c * prod(x[i] for i in some) for c, some in terms)

    text, target = polynomial(14, rng.choice([2, 2, 4]))
    sides = [(*polynomial(4, rng.choice([1, 1, 2, 3])), rng.choice([*RELATIONS])) for _ in "ab"]
    points = product(domain, repeat=size)
    values = [target(x) for x in points if all(RELATIONS[r](f(x)) for _, f, r in sides)]
    where = ", ".join(f"{left} {relation} 0" for left, _, relation in sides)
    tail = f"for x[0..{size - 1}] in {{{domain[0]}, 1}} where {where}"
    return f"({text})/3", tail, Fraction(min(values), 3) if values else None


@pytest.mark.parametrize("method", ["semidefinite", "cycles", "cores"])
def test_the_largest_cut_is_that_of_enumeration(method, solve, loops, weak):
    leaves = 0
    for seed in SEEDS:
        rng = random.Random(seed)
        weights = rng.choice([[(1,)], [(1,), (-1,)], [(1, 3), (-2, 7), (5,)], [(10**9,), (7,)]])
        graph = random_cut(rng, rng.randint(7, 10), rng.uniform(0.4, 1), weights)
        outcome = solve(Statement(graph), method)
        assert ends(outcome) == (largest_cut(graph),) * 2
        leaves = max(leaves, outcome.verdict.findings.cases)
    assert leaves > 2


@pytest.mark.parametrize("method", ["semidefinite", "cores", "rising cores"])
def test_the_least_cost_of_a_formula_is_that_of_enumeration(method, solve, loops, weak):
    for seed in SEEDS:
        rng = random.Random(seed)
        lengths = rng.choice([[2], [1, 2, 3], [3], [2, 3, 14]])
        weights = rng.choice([[1], [0, 1, 4, 9], [1, 2, 3, None], [1, None]])
        formula = random_formula(rng, 7, 16 if 14 in lengths else 40, lengths, weights)
        assert ends(solve(Statement(formula), method)) == (least_cost(formula),) * 2


@pytest.mark.parametrize("method", ["semidefinite", "cores"])
def test_a_constrained_minimum_is_that_of_enumeration(method, solve, loops, weak):
    for seed in SEEDS:
        target, tail, least = random_program(random.Random(seed))
        bound = parse_statement(f"{target} {tail}")
        assert ends(solve(bound, method)) == (least, least)
        if least is not None:
            relation, status = [(">=", Status.PROVED), (">", Status.REFUTED)][seed % 2]
            claim = parse_statement(f"{target} {relation} {least} {tail}")
            assert solve(claim, method).status is status


def test_learned_clauses_refute_exactly_the_unsatisfiable_formulas(solve, compiled):
    costs = set()
    for seed in range(40):
        rng = random.Random(seed)
        formula = random_formula(rng, 9, 34, [2, 3, 3, 3, 4], rng.choice([[1], [None], [1, None]]))
        if (least := least_cost(formula)) in (None, 0, 1):
            assert ends(solve(Statement(formula), "annealing", "solver")) == (least, least)
            costs.add(least)
    assert costs == {None, 0, 1}


def test_the_graphs_of_mycielski_need_one_more_colour_each(solve, compiled):
    size, edges = 2, [(1, 2)]
    for colors in (3, 4, 5):
        edges += [edge for a, b in edges for edge in ((a, b + size), (b, a + size))]
        edges += [(size + vertex, 2 * size + 1) for vertex in range(1, size + 1)]
        size = 2 * size + 1
        outcome = solve(Statement(Coloring(size, tuple(edges))), "colouring")
        assert ends(outcome) == (colors, colors)


def test_annealing_finds_a_planted_cut(solve, loops):
    rng = random.Random(0)
    side = [rng.randint(0, 1) for _ in range(61)]
    pairs = rng.sample(list(combinations(range(1, 61), 2)), 300)
    graph = Cut(60, tuple((a, b, fmpq(1 if side[a] != side[b] else -1)) for a, b in pairs))
    assert ends(solve(Statement(graph), "annealing"))[0] == sum(w > 0 for _, _, w in graph.edges)


def test_an_unfinished_tree_proves_more_than_its_root(solve, weak, monkeypatch):
    graph, uppers = random_cut(random.Random(5), 40, 0.5, [(1,), (10,)]), []
    for share in (0, 0.02):
        monkeypatch.setattr(tree, "WORK_SHARE", share)
        uppers.append(ends(solve(Statement(graph), "annealing", "semidefinite"))[1])
    monkeypatch.setattr(semidefinite, "MOST_ROUNDS", 200)
    lower, optimum = ends(solve(Statement(graph), "annealing", "semidefinite"))
    assert lower == optimum <= uppers[1] < uppers[0]


def test_subtrees_run_on_a_cluster(solve, weak):
    distributed = pytest.importorskip("distributed")
    rng = random.Random(1)
    graph, formula = random_cut(rng, 10, 1, [(1,), (-1,)]), random_formula(rng, 9, 150, [3], [1])
    local = {"n_workers": 1, "host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(processes=False, threads_per_worker=2, **local) as cluster:
        address = cluster.scheduler_address
        outcome = solve(Statement(graph), "cycles", scheduler=address)
        assert ends(outcome) == (largest_cut(graph),) * 2
        outcome = solve(Statement(formula), "rising cores", scheduler=address)
        assert ends(outcome) == (least_cost(formula),) * 2
        assert cluster.scheduler.n_tasks > 4
