import pytest
from trusted import trees

from fsos_exact import prove
from fsos_exact.readers import parse_statement
from fsos_exact.search import driver, plan
from fsos_exact.search.options import Options
from fsos_exact.search.progress import progress_line
from fsos_exact.search.task import Route, RouteFailure
from fsos_exact.trusted.algebra.cyclotomic import ONE
from fsos_exact.trusted.errors import LimitError
from fsos_exact.trusted.statement import Cut, Statement

CLAIM = "x^2 >= 0 for x in reals"
SQUARE = trees.identity(trees.square("x"))
LONGER = trees.identity(trees.square("x + 1"), trees.square("x - 1"))


def follow(monkeypatch, claim, *runs):
    routes = [
        Route(f"r{k}", k, "always", 1, lambda _: True, run, improves=True)
        for k, run in enumerate(runs)
    ]
    monkeypatch.setattr(driver, "routes", lambda: tuple(routes))
    return driver.run(parse_statement(claim), Options(), None)


def raising(error):
    def run(_):
        raise error

    return run


def test_a_wrong_proof_is_refused_and_named(monkeypatch):
    outcome = follow(monkeypatch, CLAIM, lambda task: task.offer(trees.NOTHING))
    assert outcome.status == "unknown" and "refused a proposal of the route r0" in outcome.reason


def test_a_limit_ends_one_route_and_not_the_search(monkeypatch):
    outcome = follow(monkeypatch, CLAIM, raising(LimitError("too wide")), lambda t: t.offer(SQUARE))
    assert (outcome.status, outcome.route) == ("proved", "r1")


def test_a_fault_in_a_route_warns_and_loses_nothing(monkeypatch):
    with pytest.warns(RouteFailure, match="r0 failed with ZeroDivisionError"):
        outcome = follow(
            monkeypatch, CLAIM, raising(ZeroDivisionError()), lambda t: t.offer(SQUARE)
        )
    assert outcome.status == "proved"


def test_an_interrupt_keeps_the_best_bound(monkeypatch):
    def bounds(task):
        task.best.offer_point([ONE])
        task.offer(SQUARE, 0 * ONE)

    outcome = follow(monkeypatch, "x^2 for x in reals", bounds, raising(KeyboardInterrupt()))
    findings = outcome.verdict.findings
    assert outcome.interrupted and (findings.lower.sign(), findings.upper.sign()) == (0, 1)


def test_a_sparser_proof_replaces_another_and_is_not_replaced(monkeypatch):
    claim, sparse = "2*x^2 + 2 >= 0 for x in reals", trees.identity(trees.square("x", weight=2))
    runs = [
        lambda t: t.offer(LONGER),
        lambda t: t.offer(sparse, 2 * ONE),
        lambda t: t.offer(LONGER),
    ]
    outcome = follow(monkeypatch, claim, *runs)
    assert (outcome.route, outcome.verdict.findings.sparsity) == ("r1", 1)


def test_the_table_lists_each_route_in_order_with_its_share():
    lines = plan.table().splitlines()[1:]
    assert len(lines) == len(plan.routes())
    assert all(line.startswith(r.name) and r.when in line for line, r in zip(lines, plan.routes()))


def test_progress_shows_a_cut_with_its_own_sign():
    line = progress_line(
        Statement(Cut(2, ())), "branch and cut", -540.5, (ONE * -536).root_sum(), 3
    )
    assert line == "branch and cut; 536 <= cut <= 540.5, gap 4.5; 3 open nodes"


def test_constraints_that_contradict_each_other_are_reported_so():
    result = prove("x >= 0 for x in [0, 1] where x > 2")
    assert result.infeasible and not result.may_be_vacuous


def test_plain_asks_for_one_identity():
    form = "x^4*y^2 + x^2*y^4 + z^6 >= 3*x^2*y^2*z^2 for x, y, z in [-1, 1]"
    assert prove(form, plain=True, time_limit=2).status == "unknown"
    assert prove("x^3 + 1 >= x for x in [-1, 2]", plain=True).cases == 1
