"""Searches that use one method for real variables, so that no other hides a fault."""

from contextlib import suppress
from unittest import mock

from fsos_exact.readers import parse_statement
from fsos_exact.search import driver
from fsos_exact.search.options import Options
from fsos_exact.search.reals.goals import offer_quick, step_for
from fsos_exact.search.reals.proofs import Unproved
from fsos_exact.search.reals.routes import ROUTES
from fsos_exact.search.task import Route
from fsos_exact.trusted.certificate import Status

SIDES = Route("signs", 0, "a side goal", 1, lambda task: not task.is_root, offer_quick)


def _run(claim, routes):
    with mock.patch.object(driver, "routes", lambda: tuple(routes)):
        outcome = driver.run(parse_statement(claim), Options(time_limit=600), None)
    return outcome.verdict.findings if outcome.status is Status.PROVED else None


def by_method(claim, method_of):
    """The checker's findings, or None. `method_of` makes the method for a task."""

    def run(task):
        with suppress(Unproved):
            assert task.offer(step_for(task.goal, method_of(task))), task.best.obstacle

    return _run(claim, [SIDES, Route("method", 1, "the claim", 1, lambda task: task.is_root, run)])


def by_route(claim, name):
    """The same for one route. The goals that it leaves may use the others."""

    def confined(route):
        return Route(
            route.name,
            route.rank,
            route.when,
            route.share,
            lambda task: (route.name == name or not task.is_root) and route.applies(task),
            route.run,
        )

    return _run(claim, sorted(map(confined, ROUTES), key=lambda route: route.rank))
