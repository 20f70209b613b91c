"""Searches that use only some of the routes for finite groups, so that no other hides a fault."""

from unittest import mock

import mpmath

from fsos_exact.readers import parse_statement
from fsos_exact.search import driver
from fsos_exact.search.finite.routes import ROUTES
from fsos_exact.search.options import Options


def run(claim, *names, others=(), **options):
    statement = parse_statement(claim) if isinstance(claim, str) else claim
    chosen = [route for route in ROUTES if not names or route.name in names] + list(others)
    with mock.patch.object(driver, "routes", lambda: tuple(sorted(chosen, key=lambda r: r.rank))):
        return driver.run(statement, Options(time_limit=100, **options), None)


def number(value):
    """A sum of roots of unity, at mpmath's current precision."""
    turn = mpmath.mpf(2) / value.order
    return mpmath.fsum(int(c.p) * mpmath.cospi(k * turn) / int(c.q) for k, c in value.terms.items())


def assert_least(outcome, expected):
    """The bounds meet at the expected value. None stands for constraints that cannot hold."""
    assert outcome.verdict is not None, outcome.reason
    findings = outcome.verdict.findings
    if expected is None:
        assert findings.infeasible
    else:
        assert findings.optimal
        with mpmath.workdps(60):
            assert abs(number(findings.lower) - expected) < 1e-9
