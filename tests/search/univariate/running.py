"""Searches that use only some routes, so that no other hides a fault."""

from unittest import mock

import sympy

from fsos_exact import bound, prove
from fsos_exact.search import driver, plan

ONE_VARIABLE = ("constant", "modulus", "one variable", "spectral factor")


def only(names):
    chosen = tuple(route for route in plan.routes() if route.name in names)
    return mock.patch.object(driver, "routes", lambda: chosen)


def decided(claim, names=ONE_VARIABLE):
    with only(names):
        return prove(claim, time_limit=600, effort=0)


def bounded(problem, names=ONE_VARIABLE, **options):
    with only(names):
        return bound(problem, time_limit=600, effort=0, **options)


def assert_encloses(result, expected, relative=1e-12):
    lower, upper, value = (sympy.N(x, 60) for x in (result.lower, result.upper, expected))
    assert lower <= value <= upper
    assert upper - lower <= relative * abs(value)
