"""Two rules that show the remainder of an identity to be nonnegative.

Dominated: a character has modulus 1, so a real function is at least its constant term minus the
moduli of its other coefficients. By the l1 lemma it is then a sum of squares on any support whose
quotients cover its terms.

Pointwise: if r = R(g_1, ..., g_m) for characters g_j of finite order d_j, then r takes only
values that R takes on Z_d1 x ... x Z_dm.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterator, Sequence
from itertools import product
from math import gcd, lcm, prod

from flint import acb, ctx

from . import limits
from .blocks import require_characters
from .cyclotomic import ZERO
from .errors import require
from .group import CIRCLE, TRIVIAL, Character, Group
from .rootsum import RootSum, root_ball
from .series import Series


def require_dominated(
    remainder: Series, support: Collection[Character], quotients: Container[Character]
) -> None:
    """`quotients` holds characters already known to be quotients of two in the support."""
    others = [(c, value) for c, value in remainder.terms.items() if c != TRIVIAL]
    total = sum((value.taxicab() for _, value in others), ZERO)
    require((remainder[TRIVIAL] - total).sign() >= 0, "the remainder outweighs its constant term")
    # This is not needed for the bound. It makes the reported sparsity true.
    multiply = remainder.group.multiply
    for character, _ in others:
        covered = character in quotients or any(multiply(character, c) in support for c in support)
        require(covered, "the remainder has a term that is no quotient of the supports")


def character_order(group: Group, character: Character) -> int:
    orders = [group.orders[index] for index, _ in character]
    require(CIRCLE not in orders, "a generator has infinite order")
    return lcm(*(order // gcd(order, exponent) for order, (_, exponent) in zip(orders, character)))


def subgroup(group: Group, generators: Sequence[Character]) -> dict[Character, tuple[int, ...]]:
    """Each product of powers of independent generators, with those powers."""
    require_characters(group, generators)
    limits.POINTWISE.enforce(2 ** min(len(generators) - 1, 64) if generators else 1)
    orders = [character_order(group, generator) for generator in generators]
    limits.POINTWISE.enforce(prod(orders) * (2 + len({i for g in generators for i, _ in g}) // 4))
    members: dict[Character, tuple[int, ...]] = {TRIVIAL: ()}
    for generator, order in zip(generators, orders):
        powers = [group.power(generator, k) for k in range(order)]
        members = {
            group.multiply(member, power): (*exponents, k)
            for member, exponents in members.items()
            for k, power in enumerate(powers)
        }
    require(len(members) == prod(orders), "the generators are not independent")
    return members


def require_pointwise(remainder: Series, generators: Sequence[Character]) -> set[Character]:
    """Check the sign at every point, and return the characters of the dense certificate."""
    orders = [
        character_order(remainder.group, g) for g in generators if remainder.group.contains(g)
    ]
    limits.POINTWISE.enforce(prod(orders) * len(remainder.terms))
    members = subgroup(remainder.group, generators)
    require(all(c in members for c in remainder.terms), "a term lies outside the subgroup")
    exponent = lcm(*orders)
    order = lcm(exponent, remainder.conductor)
    step = order // exponent
    coefficients = [value.root_sum() for value in remainder.terms.values()]
    exact = [coefficient.over(order) for coefficient in coefficients]
    with ctx.workprec(96):
        balls = [coefficient.ball() for coefficient in coefficients]
        roots = [root_ball(power, exponent) for power in range(exponent)]
        for phases in _phases([members[c] for c in remainder.terms], orders):
            if not sum((b * roots[phase] for b, phase in zip(balls, phases)), acb(0)).real > 0:
                terms = ((k + phase * step, c) for v, phase in zip(exact, phases) for k, c in v)
                require(RootSum.of(order, terms).sign() >= 0, "the function is negative at a point")
    return set(members)


def _phases(terms: list[tuple[int, ...]], orders: list[int]) -> Iterator[list[int]]:
    """For each point, the power of zeta(lcm of the orders) that each term takes there."""
    exponent = lcm(*orders)
    columns = [[term[axis] * (exponent // n) for term in terms] for axis, n in enumerate(orders)]
    phases, before = [0] * len(terms), (0,) * len(orders)
    for point in product(*map(range, orders)):
        for column, new, old in zip(columns, point, before):
            if new != old:
                phases = [(p + (new - old) * c) % exponent for p, c in zip(phases, column)]
        before = point
        yield phases
