"""Claims on a few rational points need no certificate: `lra` evaluates them at each point."""

from __future__ import annotations

from math import prod

from ..terms import Op
from ..theorem import Theorem
from .statements import Proofs, Wording

RATIONAL = {Op.INTEGER, Op.VARIABLE, Op.SUM, Op.PRODUCT, Op.NEGATE, Op.INVERT, Op.POWER}
# Past these counts of points, and of operations at all of them, reflection is faster.
POINTS, OPERATIONS = 128, 12_000
DEGREE = 100


def by_cases(theorem: Theorem, wording: Wording) -> Proofs | None:
    """None unless the variables are signs, bits or members of sets, and the work is small."""
    domains, parts = [a for a in theorem.assumptions if a.alternatives], theorem.parts()
    points = prod(len(domain.formulas) for domain in domains)
    if (
        not 0 < len(domains) == len(theorem.variables)
        or points > POINTS
        or points * len(parts) > OPERATIONS
        or not all(part.op in RATIONAL for part in parts)
        or any(part.op is Op.POWER and part.number > DEGREE for part in parts)
    ):
        return None
    cases = ", ".join(
        f"{wording.domains[axis]} as {_pattern(len(domain.formulas))}"
        for axis, domain in enumerate(domains)
        if len(domain.formulas) > 1
    )
    tactics = [f"destruct {cases}; " * bool(cases) + "subst; lra."]
    conditions = [formula for formula, _ in theorem.defined]
    claim: Proofs = [("claim", theorem.conclusions, tactics)]
    return [("defined", conditions, tactics), *claim] if conditions else claim


def _pattern(count: int) -> str:
    return "[? | " * (count - 1) + "?" + "]" * (count - 1)
