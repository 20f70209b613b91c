"""A target q^2 p + m with a constant m >= 0, which holds if q^2 p >= 0 does."""

from __future__ import annotations

from ..points.levels import least_level
from .proofs import Fact, Proof, Sign, Sum, Unproved, times, total
from .system import Method, System


def without_margin(system: System, solve: Method) -> Proof:
    if (found := least_level(system.target)) is None or (margin := found[0]) < 0:
        raise Unproved
    if not margin:
        return solve(system)
    proof = solve(system.about(system.target - margin, False))
    rest = Fact(system.target - margin, Sign.NONNEGATIVE, proof)
    return total(times(weight=margin), *(proof.parts if isinstance(proof, Sum) else [times(rest)]))
