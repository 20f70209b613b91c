"""Two rules that show the remainder of an identity to be nonnegative.

Dominated: a character has modulus 1, so a real function is at least its constant term minus the
moduli of its other coefficients. By the l1 lemma it is then a sum of squares on any support whose
quotients cover its terms.

Pointwise: if r = R(g_1, ..., g_m) for characters g_j of finite order d_j, then r takes only
values that R takes on Z_d1 x ... x Z_dm.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from math import gcd, lcm, prod

from flint import acb, ctx, fmpq, fmpz

from .. import limits
from ..algebra.cyclotomic import ZERO, I
from ..algebra.group import CIRCLE, TRIVIAL, Character, Group, character_steps
from ..algebra.matrix import Matrix
from ..algebra.rootsum import RootSum, root_ball
from ..algebra.series import Series
from ..errors import require
from .blocks import add_gram, limit_quotients, require_characters


def require_dominated(
    series: Series, grams: Sequence[tuple[Sequence[Character], Matrix]]
) -> set[Character]:
    """Check the remainder `series` - sum of v* Q v, for matrices over Q(i).

    The matrices may have millions of terms, so those stay integers over one denominator unless
    `series` has the same character. Return the remainder's nonconstant characters that are not
    yet known to be quotients of a support.
    """
    denominator = limits.common_multiple(gram.denominator for _, gram in grams)
    real: dict[Character, fmpz] = {}
    imag: dict[Character, fmpz] = {}
    for support, gram in grams:
        add_gram(
            {0: real, 1: imag}, series.group, support, gram * (denominator // gram.denominator)
        )
    unseen = {c for c in series.terms if c != TRIVIAL and c not in real and c not in imag}
    slack = ZERO
    for character in dict.fromkeys([TRIVIAL, *series.terms]):
        value = series[character]
        if character in real:
            value -= fmpq(real.pop(character), denominator)
        if character in imag:
            value -= I * fmpq(imag.pop(character), denominator)
        slack += value if character == TRIVIAL else -value.taxicab()
    slack -= fmpq(sum(map(abs, real.values())) + sum(map(abs, imag.values())), denominator)
    require(slack.sign() >= 0, "the remainder outweighs its constant term")
    return unseen


def require_quotients(
    group: Group, characters: Collection[Character], support: Collection[Character]
) -> None:
    """No bound needs this. It makes the sparsity reported for a dominated remainder true."""
    missing = set(characters)
    if len(support) < 4 * len(missing) and len(support) <= limits.GRAM_ORDER.most:
        limit_quotients(group, [list(support)])
        for quotients in group.quotients(list(support)):
            missing.difference_update(quotients, map(group.inverse, quotients))
    longest = max(map(character_steps, support), default=0)
    for character in missing:
        limits.spend(len(support) * (2 + longest + character_steps(character)))
        covered = any(group.multiply(character, other) in support for other in support)
        require(covered, "the remainder has a term that is no quotient of the supports")


def character_order(group: Group, character: Character) -> int:
    orders = [group.orders[index] for index, _ in character]
    require(CIRCLE not in orders, "a generator has infinite order")
    return limits.common_multiple(n // gcd(n, k) for n, (_, k) in zip(orders, character))


def subgroup(group: Group, generators: Sequence[Character]) -> dict[Character, tuple[int, ...]]:
    """Each product of powers of independent generators, with those powers."""
    require_characters(group, generators)
    limits.POINTWISE.enforce(2 ** min(len(generators) - 1, 64) if generators else 1)
    orders = [character_order(group, generator) for generator in generators]
    limits.POINTWISE.enforce(prod(orders))
    limits.spend(prod(orders) * (16 + 3 * sum(map(character_steps, generators)) // 2))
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
    members = subgroup(remainder.group, generators)
    orders = [character_order(remainder.group, generator) for generator in generators]
    limits.POINTWISE.enforce(len(members) * len(remainder.terms))
    require(all(c in members for c in remainder.terms), "a term lies outside the subgroup")
    exponent = lcm(*orders)
    order = limits.common_multiple([exponent, remainder.conductor])
    step, bits = order // exponent, remainder.bits()
    limits.spend(len(members) * (8 + 2 * len(remainder.terms)))
    coefficients = [value.root_sum() for value in remainder.terms.values()]
    exact = [coefficient.over(order) for coefficient in coefficients]
    with ctx.workprec(96):
        balls = [value.ball() for value in remainder.terms.values()]
        roots = [root_ball(power, exponent) for power in range(exponent)]
        for phases in _phases([members[c] for c in remainder.terms], orders):
            if not sum((b * roots[phase] for b, phase in zip(balls, phases)), acb(0)).real > 0:
                limits.spend(limits.steps(sum(map(len, exact)), bits))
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
