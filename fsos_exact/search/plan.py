"""The table of routes. Cheap and complete ones come first, and sparser proofs replace theirs."""

from __future__ import annotations

import math
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from .task import Route

_PACKAGES = ("points", "finite", "univariate", "squares", "branching", "angles", "reals")


@cache
def routes() -> tuple[Route, ...]:
    names = (f"{__package__}.{name}" for name in _PACKAGES)
    found = (f"{name}.routes" for name in names if find_spec(name) and find_spec(f"{name}.routes"))
    return tuple(sorted((r for n in found for r in import_module(n).ROUTES), key=lambda r: r.rank))


def table() -> str:
    """Each route in its order, with its share of the time that is left and when it applies."""
    width = max(len(route.name) for route in routes())
    lines = [f"{'route':{width}}  {'time':14}  when"]
    for route in routes():
        time = f"{route.share:.0%}" + (f", <= {route.seconds:g} s" * (route.seconds < math.inf))
        again = "; also to improve a proof in hand" * route.improves
        lines.append(f"{route.name:{width}}  {time:14}  {route.when}{again}")
    return "\n".join(lines)
