"""Each method of branching, alone, against enumeration, with and without the compiled loops."""

import math
import random
import time
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import prod

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fsos_exact import bound
from fsos_exact.readers import parse_statement
from fsos_exact.sdp.clock import Clock
from fsos_exact.search import driver
from fsos_exact.search.best import Best
from fsos_exact.search.branching import (
    cycles,
    methods,
    native,
    nodes,
    semidefinite,
    splitting,
    tree,
)
from fsos_exact.search.branching.crossing import crossed
from fsos_exact.search.branching.polynomials import Polynomials
from fsos_exact.search.branching.walking import walk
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
        outcome = driver.run(statement, Options(time_limit=120, **options), None)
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
    # Odd cycles seldom branch, and on which graphs depends on the version of HiGHS.
    for seed in range(36):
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
        assert ends(solve(parse_statement(f"{target} {tail}"), method)) == (least, least)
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


def test_a_root_without_time_still_gives_both_bounds(solve, monkeypatch):
    graph = random_cut(random.Random(2), 70, 0.5, [(1,)])
    monkeypatch.setattr(tree, "STEP_SECONDS", 1)
    lower, upper = ends(solve(Statement(graph), "annealing", "semidefinite"))
    assert lower < upper < 1.05 * lower


@pytest.mark.parametrize("moment", ["branching", "checking"])
def test_ctrl_c_keeps_the_bound_of_the_tree(solve, weak, monkeypatch, moment):
    graph, calls = random_cut(random.Random(5), 40, 0.5, [(1,), (10,)]), []
    owner, name = (tree.Tree, "_take") if moment == "branching" else (Best, "offer")
    method = getattr(owner, name)

    def interrupted(*arguments):
        calls.append(name)
        if len(calls) == (4 if moment == "branching" else 1):
            raise KeyboardInterrupt
        return method(*arguments)

    monkeypatch.setattr(owner, name, interrupted)
    monkeypatch.setattr(tree, "TIMING_SECONDS", math.inf if moment == "branching" else 0)
    outcome = solve(Statement(graph), "annealing", "semidefinite")
    lower, upper = ends(outcome)
    assert outcome.interrupted and lower < upper < 1.05 * lower


@given(st.integers(0, 10**6))
def test_a_mixture_of_two_points_is_no_worse_than_either(seed):
    rng = np.random.default_rng(seed)
    pairs = np.sort([rng.choice(30, 2, replace=False) for _ in range(45)])[:, ::-1]
    quadratic = Polynomials(30, 1, np.zeros(45, int), pairs, rng.integers(-9, 10, 45))
    points = [np.r_[1, rng.choice([-1, 1], 29)] for _ in range(2)]
    points.append(crossed(quadratic, *points))
    *parents, child = (quadratic.terms_at(point).sum() for point in points)
    assert child <= min(parents) and points[2][0] == 1


def test_a_mixture_takes_each_region_from_the_point_that_has_it_right():
    chain = np.c_[np.arange(1, 12), np.arange(11)]
    quadratic = Polynomials(12, 1, np.zeros(11, int), chain, -np.ones(11))
    first, second = (np.where(np.isin(range(12), wrong), -1, 1) for wrong in ([2, 3], [7, 8, 9]))
    assert (crossed(quadratic, first, second) == 1).all()


@pytest.mark.parametrize("length", [3, 4])
def test_a_random_walk_finds_a_model_of_a_planted_formula(compiled, length):
    rng, clauses = random.Random(length), []
    while len(clauses) < 200 * (4, 7)[length - 3]:
        clause = [2 * atom + rng.randint(0, 1) for atom in rng.sample(range(200), length)]
        clauses += [clause] * (len({(x ^ x >> 1) & 1 for x in clause}) == 2)
    model = walk(200, clauses, 10**6, Clock(), 0)
    assert all(any(model[x >> 1] != x & 1 for x in clause) for clause in clauses)
    assert walk(1, [[0], [1]], 1, Clock(), 0) is None


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.integers(4, 40), st.sampled_from([3, 5, 12]))
def test_a_claim_a_graph_and_a_formula_of_one_problem_have_one_optimum(seed, size, degree):
    rng = random.Random(seed)
    pairs = [p for p in combinations(range(1, size + 1), 2) if rng.random() * size < degree]
    edges = [(a, b, rng.choice([-3, -1, 1, 1, 2])) for a, b in pairs or [(1, 2)]]
    text = " + ".join(f"({w})*(1 - s{a}*s{b})/2" for a, b, w in edges)
    claim = bound(f"{text} for s[1..{size}] in {{-1, 1}}", maximize=True, effort=0)
    # An edge costs its weight if it is positive and not cut, or negative and cut.
    clauses = [((k * a, k * b * w // abs(w)), abs(w)) for a, b, w in edges for k in (1, -1)]
    graph = Cut(size, tuple((a, b, fmpq(w)) for a, b, w in edges))
    formula = Formula(size, tuple(Clause(literals, fmpq(w)) for literals, w in clauses))
    cut, cost = (ends(driver.run(Statement(p), Options(effort=0), None)) for p in (graph, formula))
    positive = sum(max(w, 0) for _, _, w in edges)
    assert claim.optimal and cut == (claim.lower,) * 2 and cost == (positive - claim.lower,) * 2
    assert size > 12 or claim.lower == largest_cut(graph)


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **local) as c:
        yield c


def test_subtrees_run_on_a_cluster(solve, weak, cluster):
    rng, address = random.Random(1), cluster.scheduler_address
    graph, formula = random_cut(rng, 9, 1, [(1,)]), random_formula(rng, 9, 150, [3], [1])
    outcome = solve(Statement(graph), "cycles", scheduler=address)
    assert ends(outcome) == (largest_cut(graph),) * 2 and (tasks := cluster.scheduler.n_tasks) > 2
    outcome = solve(Statement(formula), "rising cores", scheduler=address)
    assert ends(outcome) == (least_cost(formula),) * 2 and cluster.scheduler.n_tasks > tasks


def test_a_lost_worker_loses_no_finished_node(solve, weak, cluster, monkeypatch):
    from distributed import get_worker

    graph, scout, explored = random_cut(random.Random(1), 10, 1, [(1,)]), nodes.Scout, []

    def losing_a_worker(annealer, job):
        explored.append(tuple(job.image))
        if len(explored) == 8:
            worker = get_worker()
            worker.loop.add_callback(worker.close, executor_wait=False)
            while worker.address in cluster.scheduler.workers:
                time.sleep(0.01)
        return scout(annealer, job)

    monkeypatch.setattr(nodes, "Scout", losing_a_worker)
    outcome = solve(Statement(graph), "cycles", scheduler=cluster.scheduler_address)
    assert ends(outcome) == (largest_cut(graph),) * 2 and len(cluster.scheduler.workers) == 1
    # Only the jobs that were out at that moment may have run twice.
    assert Counter(explored)[explored[7]] == 2 and len(explored) - len(set(explored)) <= 2
