"""The table of routes. Cheap and complete ones come first, and sparser proofs replace theirs."""

from __future__ import annotations

import math
from functools import cache

from . import vacuity
from .angles import routes as angles
from .branching import routes as branching
from .finite import routes as finite
from .points import routes as points
from .reals import routes as reals
from .squares import routes as squares
from .task import Route
from .univariate import routes as univariate

_FAMILIES = (points, finite, univariate, squares, branching, angles, reals, vacuity)


@cache
def routes() -> tuple[Route, ...]:
    found = (route for family in _FAMILIES for route in family.ROUTES)
    return tuple(sorted(found, key=lambda route: route.rank))


def table() -> str:
    """Each route in its order, with its share of the time that is left and when it applies."""
    width = max(len(route.name) for route in routes())
    lines = [f"{'route':{width}}  {'time':14}  when"]
    for route in routes():
        time = f"{route.share:.0%}" + (f", <= {route.seconds:g} s" * (route.seconds < math.inf))
        again = "; also to improve a proof in hand" * route.improves
        lines.append(f"{route.name:{width}}  {time:14}  {route.when}{again}")
    return "\n".join(lines)
