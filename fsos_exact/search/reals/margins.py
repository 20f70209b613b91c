"""A target q^2 p + m, whose constant m hides the square from factoring.

Every partial derivative is a multiple of q, and m is the target's remainder on division by q.
"""

from __future__ import annotations

from functools import reduce

from flint import fmpq

from .factors import MOST_VARIABLES, factors_of
from .polynomials import variables
from .proofs import Fact, Proof, Sign, Sum, Unproved, times, total
from .system import Method, System

# The common divisor of longer derivatives may take seconds.
MOST_TERMS = 5000


def without_margin(system: System, solve: Method) -> Proof:
    """Prove that the target is at least its least value on such a zero set."""
    target = system.target
    if len(target) > MOST_TERMS or not 1 < len(indices := variables(target)) <= MOST_VARIABLES:
        raise Unproved
    common = reduce(lambda a, b: a.gcd(b), map(target.derivative, indices))
    rests = (target % factor for factor, _ in factors_of(common))
    levels = (sum(rest.coeffs(), fmpq()) for rest in rests if rest.is_constant())
    if (margin := min(levels, default=fmpq(-1))) < 0:
        raise Unproved
    if not margin:
        return solve(system)
    proof = solve(system.about(target - margin, False))
    rest = Fact(target - margin, Sign.NONNEGATIVE, proof)
    return total(times(weight=margin), *(proof.parts if isinstance(proof, Sum) else [times(rest)]))
