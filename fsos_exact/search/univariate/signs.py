"""The real roots of a real polynomial, exactly, and its sign at and between them.

A root is known by its minimal polynomial over the rationals and an interval that holds no other
root of that. The disc of radius n |p/p'| about any point holds a root of p, of degree n. So n
such discs that are well apart hold one root each, and it is real if its disc meets the real line.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import total_ordering
from itertools import pairwise

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from ...trusted import limits
from ...trusted.algebra.algebraic import Root
from ..decimals import rational_of, simplest_between
from .polynomials import Polynomial
from .roots import SHORT, first_guesses, first_precision, mean_root, refined_roots, rough_roots


@total_ordering
class RealRoot:
    """Root number `index`, from the left, of an irreducible polynomial.

    It lies between `low` and `high`, which move inwards as needed, and agree if it is rational.
    """

    def __init__(self, minimal: fmpz_poly, index: int, low: fmpq, high: fmpq) -> None:
        self.minimal, self.index, self.low, self.high = minimal, index, low, high
        self._rising = minimal(high) > 0
        # The bits that may cancel in a value.
        self._lost = minimal.height_bits() + 2 * minimal.degree()

    @staticmethod
    def of(value: fmpq) -> RealRoot:
        return RealRoot(fmpz_poly([-value.p, value.q]), 0, value, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RealRoot) and (
            self.index == other.index and self.minimal == other.minimal
        )

    def __lt__(self, other: RealRoot) -> bool:
        if self == other:
            return False
        while not (self.high < other.low or other.high < self.low):
            max(self, other, key=lambda root: root.high - root.low).narrow()
        return bool(self.high < other.low)

    def narrow(self) -> None:
        """Halve the interval, and then cut on both sides of where Newton's step leads."""
        if self.low == self.high:
            return
        middle, width = (self.low + self.high) / 2, self.high - self.low
        known = max(((abs(middle) + width) / width).floor().bit_length(), 4)
        cuts = [middle]
        with ctx.workprec(2 * known + 16 + self._lost):
            step = self._value(middle) / arb_poly(self.minimal.derivative())(arb(middle)).mid()
            if step.is_finite():
                reach = arb(width) / 2 ** (known // 2)
                ends = [middle - step + sign * reach for sign in (-1, 1)]
                with ctx.workprec(2 * known + 16):
                    cuts += [rational_of(+end.mid()) for end in ends]
            for cut in cuts:
                if self.low < cut < self.high:
                    if (self._value(cut) > 0) == self._rising:
                        self.high = cut
                    else:
                        self.low = cut

    def _value(self, point: fmpq) -> arb:
        """The minimal polynomial's value, with its sign certain."""
        value = arb_poly(self.minimal)(arb(point))
        return arb(self.minimal(point)) if value.contains(0) else value

    def ball(self) -> arb:
        """An enclosure at the working precision."""
        while (self.high - self.low) * 2**ctx.prec > abs(self.high):
            self.narrow()
        return arb(self.low).union(arb(self.high))

    def stated(self, digits: int = 0) -> Root:
        """The number as a certificate states it, between decimals that agree in these digits."""
        others = [root for root in real_roots(self.minimal, lambda: None) if root != self]
        step = fmpq(10) ** (abs(self.high).ceil().bit_length() * 3 // 10)
        while True:
            step /= 10
            while self.high - self.low > step / 2:
                self.narrow()
            low, high = (self.low / step).floor() * step, (self.high / step).ceil() * step
            is_close = not digits or (high - low) * 10**digits <= abs(high)
            if is_close and not any(
                RealRoot.of(low) <= other <= RealRoot.of(high) for other in others
            ):
                return Root(tuple(map(int, self.minimal.coeffs())), low, high)


def rational_between(low: RealRoot | None, high: RealRoot | None) -> fmpq:
    """A simple rational strictly between two numbers, where None is infinite."""
    if low is None:
        return fmpq(0 if high is None else min(int(high.low.ceil()) - 1, 0))
    if high is None:
        return fmpq(max(int(low.high.floor()) + 1, 0))
    while (wide := max(low.high - low.low, high.high - high.low)) * 4 > high.low - low.high:
        (low if low.high - low.low == wide else high).narrow()
    inset = (high.low - low.high) / 16
    return simplest_between(low.high + inset, high.low - inset)


def real_roots(
    minimal: fmpz_poly, tick: Callable[[], None], guesses: Sequence[acb] = ()
) -> list[RealRoot]:
    """The real roots of an irreducible polynomial with a positive leading coefficient, rising."""
    degree = minimal.degree()
    if degree == 1:
        return [RealRoot.of(fmpq(-minimal[0], minimal[1]))]
    centre = mean_root(fmpq_poly(minimal))
    centred = fmpq_poly(minimal)(fmpq_poly([centre, 1])).numer()
    precision, roots = first_precision(degree), [] if centre else list(guesses)
    while True:
        with ctx.workprec(precision):
            polynomial = acb_poly(centred)
            roots = refined_roots(polynomial, roots or first_guesses(polynomial), tick)
            if (intervals := _real_intervals(centred, roots)) is not None:
                ends = ((centre + low, centre + high) for low, high in intervals)
                return [RealRoot(minimal, index, *pair) for index, pair in enumerate(ends)]
        limits.PRECISION.enforce(precision := 2 * precision)


def _real_intervals(polynomial: fmpz_poly, roots: list[acb]) -> list[tuple[fmpq, fmpq]] | None:
    """An interval for each real root, or None if the approximations do not tell."""
    values, slopes = acb_poly(polynomial), acb_poly(polynomial.derivative())
    radii = [(len(roots) * abs(values(root) / slopes(root))).upper() for root in roots]
    if not all(radius.is_finite() for radius in radii):
        return None
    order = sorted(range(len(roots)), key=lambda k: roots[k].real)
    reach = 8 * max(radii)
    for place, first in enumerate(order):
        for second in order[place + 1 :]:
            if (gap := roots[second] - roots[first]).real > reach:
                break
            if not abs(gap) > 4 * (radii[first] + radii[second]):
                return None
    real = (k for k in order if not abs(roots[k].imag) > radii[k])
    pairs = [(rational_of(roots[k].real), rational_of(radii[k])) for k in real]
    gaps = [(b[0] - a[0]) / 4 for a, b in pairwise(pairs)]
    intervals = []
    for k, (centre, radius) in enumerate(pairs):
        # Short ends keep exact values there short.
        room = min([abs(centre) / 2**64, *gaps[max(k - 1, 0) : k + 1]])
        low, high = centre - radius, centre + radius
        intervals.append((simplest_between(low - room, low), simplest_between(high, high + room)))
    return intervals


@total_ordering
@dataclass(frozen=True)
class Place:
    """A real number, or the points just left (-1) or right (1) of it.

    Without a number, the place is just right of minus infinity (1), or just left of infinity (-1).
    """

    number: RealRoot | None
    side: int

    def __lt__(self, other: Place) -> bool:
        if self.number == other.number:
            return self.side > other.side if self.number is None else self.side < other.side
        if self.number is None or other.number is None:
            return self.side > 0 if self.number is None else other.side < 0
        return self.number < other.number

    def next(self) -> Place:
        """What follows the last place of an interval."""
        return Place(self.number, self.side + 1)


FIRST, LAST = Place(None, 1), Place(None, -1)


class SignTable:
    """A real polynomial's `roots`, rising, and its `signs` on the intervals that they leave."""

    def __init__(self, polynomial: Polynomial, candidates: list[RealRoot]) -> None:
        self.polynomial = polynomial
        if polynomial.conductor > 1:
            candidates = [root for root in candidates if vanishes(polynomial, root)]
        self.roots = sorted(candidates)
        between = pairwise([None, *self.roots, None])
        self.signs = [sign_at(polynomial, rational_between(*pair)) for pair in between]

    def _slot(self, place: Place) -> int:
        """2k for the interval k, and 2k + 1 for the root k."""
        if place.number is None:
            return 0 if place.side > 0 else 2 * len(self.roots)
        index = bisect_left(self.roots, place.number)
        is_root = self.roots[index : index + 1] == [place.number]
        return 2 * index + is_root * (1 + place.side)

    def _sign(self, slot: int) -> int:
        return 0 if slot % 2 else self.signs[slot // 2]

    def at(self, place: Place) -> int:
        return self._sign(self._slot(place))

    def extent(
        self, place: Place, admits: Callable[[int], bool] | None = None
    ) -> tuple[Place, Place]:
        """The longest interval about a place on which the sign stays admitted, or else the same."""
        first = last = self._slot(place)
        while admits and first > 0 and admits(self._sign(first - 1)):
            first -= 1
        while admits and last < 2 * len(self.roots) and admits(self._sign(last + 1)):
            last += 1
        start = Place(self.roots[(first - 1) // 2], 1 - first % 2) if first else FIRST
        is_last = last == 2 * len(self.roots)
        return start, LAST if is_last else Place(self.roots[last // 2], last % 2 - 1)


def sign_at(polynomial: Polynomial, point: fmpq) -> int:
    if polynomial.degree > 2:
        with ctx.workprec(128 + 2 * polynomial.degree + 4 * point.q.bit_length()):
            value = real_balls(polynomial)(arb(point))
        if not value.contains(0):
            return 1 if value > 0 else -1
    return polynomial(point).sign()


def vanishes(polynomial: Polynomial, root: RealRoot) -> bool:
    if root.low == root.high:
        return not sign_at(polynomial, root.low)
    with ctx.workprec(128):
        if not real_balls(polynomial)(root.ball()).contains(0):
            return False
    factor = polynomial.gcd(Polynomial.of(root.minimal.coeffs()))
    return sign_at(factor, root.low) != sign_at(factor, root.high)


def real_balls(polynomial: Polynomial) -> arb_poly:
    return arb_poly([coefficient.real for coefficient in polynomial.balls().coeffs()])


class SignTables:
    """The tables that one search has needed, and the roots that they share."""

    def __init__(self, tick: Callable[[], None]) -> None:
        self.tick = tick
        self._tables: dict[tuple[int, str], SignTable] = {}
        self._roots: dict[str, list[RealRoot]] = {}

    def __getitem__(self, polynomial: Polynomial) -> SignTable:
        if polynomial.key not in self._tables:
            self.tick()
            factors = polynomial.norm().factor()[1] if polynomial.degree > 0 else []
            roots = [root for factor, _ in factors for root in self._real_roots(factor, polynomial)]
            self._tables[polynomial.key] = SignTable(polynomial, roots)
        return self._tables[polynomial.key]

    def _real_roots(self, minimal: fmpz_poly, source: Polynomial) -> list[RealRoot]:
        if (key := str(minimal)) not in self._roots:
            # Conjugates often have close roots, which are found much sooner apart.
            parts = source.conjugates
            is_norm = len(parts) > 1 and len(parts) * source.degree == minimal.degree() > SHORT
            guesses = [z for part in parts for z in rough_roots(part, self.tick)] if is_norm else []
            self._roots[key] = real_roots(minimal, self.tick, guesses)
        return self._roots[key]

    def square_part(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial whose square divides this one, and leaves it no multiple real root."""
        if (monic := polynomial.monic()).conductor == 1:
            return monic.rational_square_part()
        root = Polynomial.of([1])
        for zero in self[polynomial].roots:
            minimal = Polynomial.of(zero.minimal.coeffs())
            while vanishes(slope := monic.derivative(), zero) and vanishes(monic, zero):
                factor = minimal.gcd(monic).gcd(slope)
                root, monic = root * factor, monic // (factor * factor)
        return root
