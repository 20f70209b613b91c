"""A clause as a series: the product of its negated literals is 1 where it fails, and else 0."""

from __future__ import annotations

from flint import fmpq

from .. import limits
from .group import TRIVIAL, Character, Group
from .series import Series


def falsified(group: Group, costs: list[tuple[tuple[int, ...], fmpq]]) -> Series:
    """The sum of the weights of the clauses whose literals are all false."""
    limits.CLAUSE_WIDTH.enforce(max((len(literals) for literals, _ in costs), default=0))
    limits.EXPANSION.enforce(count := sum(2 ** len(literals) for literals, _ in costs))
    bits = limits.common_multiple(weight.q for _, weight in costs).bit_length()
    bits += max((weight.p.bit_length() for _, weight in costs), default=0)
    limits.spend(limits.steps(6 * count, bits))
    totals: dict[Character, fmpq] = {}
    zero = fmpq()
    for literals, weight in costs:
        if any(-literal in literals for literal in literals):
            continue
        # A literal x is false where (1 + u)/2 is 1, and its negation where (1 - u)/2 is.
        terms: list[tuple[Character, fmpq]] = [(TRIVIAL, weight / 2 ** len(literals))]
        for literal in sorted(literals, key=abs):
            u = ((abs(literal) - 1, 1),)
            terms += [(c + u, value if literal > 0 else -value) for c, value in terms]
        for character, value in terms:
            totals[character] = totals.get(character, zero) + value
    return Series.of(group, totals.items())
