"""Claims that are linear in each of a few cases need no certificate: `lra` decides each case.

The cases are the values of signs, bits and members of sets, and the branches of abs, min, max
and eq.
"""

from __future__ import annotations

from collections.abc import Collection
from math import prod

from ..terms import Op, Term
from ..theorem import Theorem
from .statements import Proofs, Wording
from .syntax import RATIONAL, is_divisor

# What to unfold to see an operation's branches, and the test that chooses among them.
_BRANCHES = {
    Op.ABS: ("Rabs", "Rcase_abs"),
    Op.MAX: ("Rmax", "Rle_dec"),
    Op.MIN: ("Rmin", "Rle_dec"),
    Op.SAME: ("same, Cmod2", "Req_EM_T"),
}
# Past these counts of cases, and of operations in all of them, reflection is faster.
CASES, OPERATIONS = 128, 12_000
DEGREE = 100


def by_cases(theorem: Theorem, wording: Wording) -> Proofs | None:
    """None unless each case is linear with rational coefficients, and the work is small."""
    finite = {a.axis: len(a.formulas) for a in theorem.assumptions if a.alternatives}
    if not _is_easy(theorem, finite):
        return None
    patterns = ", ".join(
        f"{wording.domains[axis]} as {_pattern(count)}"
        for axis, count in finite.items()
        if axis is not None and count > 1
    )
    steps = [f"destruct {patterns}"] * bool(patterns) + ["subst"] * bool(finite)
    operations = {part.op for part in theorem.parts()}
    if branches := [pair for op, pair in _BRANCHES.items() if op in operations]:
        tests = dict.fromkeys(f"destruct {test}" for _, test in branches)
        steps.append(f"unfold {', '.join(name for name, _ in branches)} in *")
        steps += ["cbn [Re Im RtoC Cminus Cplus Copp] in *"] * (Op.SAME in operations)
        steps.append(f"repeat (lra || {' || '.join(tests)})")
    tactics = ["; ".join(steps if branches else [*steps, "lra"]) + "."]
    conditions = [formula for formula, _ in theorem.defined]
    claim: Proofs = [("claim", theorem.conclusions, tactics)]
    return [("defined", conditions, tactics), *claim] if conditions else claim


def _is_easy(theorem: Theorem, finite: dict[int | None, int]) -> bool:
    parts = theorem.parts()
    if len(parts) > OPERATIONS or not all(map(_is_allowed, parts)):
        return False
    sides = [(f.relation, f.left, f.right) for f in theorem.formulas]
    if any(_degree(side, finite) > 1 for _, *pair in sides for side in pair):
        return False
    branching = {part for part in parts if part.op in _BRANCHES}
    # `lra` itself takes two cases for each `<>`.
    forks = sum(_degree(part, finite) for part in branching) + sum(
        relation == "!=" and _degree(left, finite) + _degree(right, finite) > 0
        for relation, left, right in sides
    )
    cases = prod(finite.values()) << forks
    return cases <= CASES and cases * len(parts) * (1 + len(branching)) <= OPERATIONS


def _is_allowed(part: Term) -> bool:
    if part.is_complex:
        return part.op is Op.EMBED
    if part.op is Op.INVERT:
        return is_divisor(part)
    if part.op is Op.POWER:
        return part.number <= DEGREE
    return part.op in RATIONAL or part.op in _BRANCHES


def _degree(term: Term, finite: Collection[int | None]) -> int:
    """In the variables that are not finite. To divide by one, or compare one, is not linear."""
    degrees = [_degree(operand, finite) for operand in term.operands]
    match term.op:
        case Op.VARIABLE:
            return int(term.number not in finite)
        case Op.PRODUCT:
            return sum(degrees)
        case Op.POWER:
            return degrees[0] * max(int(term.number), 1)
        case Op.INVERT | Op.SAME:
            return 2 * max(degrees)
    return max(degrees, default=0)


def _pattern(count: int) -> str:
    return "[? | " * (count - 1) + "?" + "]" * (count - 1)
