"""Sparse rational combinations of roots of unity of any order, with exact signs.

A function's value at a point of Z_N is such a sum, and N may be far too large for a dense field
element. Zero is decided one prime p of the order n = p m at a time. If p divides m, then
1, zeta_n, ..., zeta_n^(p-1) are independent over Q(zeta_m). If not, the only relation among the
pth roots of unity over Q(zeta_m) is that they sum to 0. So a prime larger than the number of
terms allows no cancellation, and n need not be factored.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from math import gcd, lcm

from flint import acb, arb, ctx, fmpq

from .. import limits


@dataclass(frozen=True, eq=False)
class RootSum:
    """The sum of coefficient * exp(2 pi i power / order) over `terms`."""

    order: int
    terms: Mapping[int, fmpq]

    @classmethod
    def of(cls, order: int, terms: Iterable[tuple[int, fmpq]]) -> RootSum:
        """Collect like terms, and use the least order that their powers allow."""
        collected: dict[int, fmpq] = {}
        terms = list(terms)
        limits.spend(8 + limits.steps(3 * len(terms), order.bit_length()))
        for power, coefficient in terms:
            power %= order
            if 2 * power >= order and order % 2 == 0:
                power, coefficient = power - order // 2, -coefficient
            collected[power] = collected.get(power, fmpq()) + coefficient
        kept = {power: value for power, value in sorted(collected.items()) if value != 0}
        step = gcd(order, *kept)
        return cls(order // step, {power // step: value for power, value in kept.items()})

    def __neg__(self) -> RootSum:
        return RootSum(self.order, {power: -value for power, value in self.terms.items()})

    def __add__(self, other: RootSum) -> RootSum:
        order = lcm(self.order, other.order)
        return RootSum.of(order, [*self.over(order), *other.over(order)])

    def __sub__(self, other: RootSum) -> RootSum:
        return self + -other

    def over(self, order: int) -> list[tuple[int, fmpq]]:
        """The terms as powers of a root whose order is a multiple of this one's."""
        step = order // self.order
        limits.spend(limits.steps(len(self.terms), order.bit_length()))
        return [(power * step, value) for power, value in self.terms.items()]

    def is_zero(self) -> bool:
        pending = [(self.order, dict(self.terms))]
        while pending:
            order, terms = pending.pop()
            limits.spend(4 + limits.steps(2 * len(terms), order.bit_length()))
            terms = {power: value for power, value in terms.items() if value != 0}
            if not terms:
                continue
            prime = next((p for p in range(2, len(terms) + 1) if order % p == 0), None)
            if prime is None:
                return False
            pending += [(order // prime, part) for part in _split(order, prime, terms)]
        return True

    def is_real(self) -> bool:
        return (self - RootSum.of(self.order, ((-k, c) for k, c in self.terms.items()))).is_zero()

    def ball(self) -> acb:
        """An enclosure at python-flint's current precision."""
        total = acb(0)
        for power, value in self.terms.items():
            total += root_ball(power, self.order) * arb(value)
        return total

    def sign(self) -> int:
        """The sign of a sum that is known to be real."""
        return 0 if self.is_zero() else nonzero_sign(self.ball)


def nonzero_sign(enclose: Callable[[], acb]) -> int:
    """The sign of a real number that is not 0, from ever smaller enclosures."""
    precision = 64
    while True:
        with ctx.workprec(precision):
            ball = enclose().real
            if ball > 0:
                return 1
            if ball < 0:
                return -1
        precision *= 4
        limits.PRECISION.enforce(precision)


def root_ball(power: int, order: int) -> acb:
    """An enclosure of exp(2 pi i power / order)."""
    limits.spend(limits.steps(12, ctx.prec + order.bit_length()))
    sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * power, order))
    return acb(cosine, sine)


def _split(order: int, prime: int, terms: dict[int, fmpq]) -> list[dict[int, fmpq]]:
    """Sums of roots of order / prime that all vanish exactly when the given sum does."""
    rest = order // prime
    repeated = rest % prime == 0
    classes: dict[int, dict[int, fmpq]] = {}
    for power, value in terms.items():
        classes.setdefault(power % prime, {})[power // prime if repeated else power % rest] = value
    parts = sorted(classes.values(), key=len)
    if repeated or len(parts) < prime:
        return parts
    for part in parts[1:]:
        for power, value in parts[0].items():
            part[power] = part.get(power, fmpq()) - value
    return parts[1:]
