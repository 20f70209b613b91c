"""The exact sign of a real series at every point of a finite group.

The values come from a fast Fourier transform in fixed point. Each stage fixes one digit of the
point, multiplies every term by the root of unity that the digit contributes, and collects the
terms that have become alike. Many points go at once: a vector v is the integer sum of
v[i] * 2^(i * width), on which sums and multiples act entry by entry.

Error. Scale the T coefficients so that their moduli sum to at most 2^(P-1), and round each to a
Gaussian integer, within 3. Round each root of unity within 3 / 2^P. While the total error is at
most 2^(P-1), a stage adds at most 3 through the roots, and 2 for each sum that it rounds. So s
stages leave an error of at most E = 5 T (s + 1), and a result beyond E has the true sign.

Ties. Once denominators are cleared, a value is an algebraic integer in a real field of degree at
most D, and each of its conjugates is at most S, the sum of the moduli of the integers in the
coefficients. Its norm is an integer, so it is 0 or at least 1 / S^(D-1) in modulus. At a precision
that resolves this gap every tie is a zero. Short of it, each tie is evaluated exactly.

If the coefficients lie in Q(zeta_c), then the values at a * x, for units a = 1 mod c, are one in
phi(c) of the conjugates of the value at x. Where these are all ties, D = phi(c) will do.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from math import gcd, isqrt
from typing import NamedTuple, TypeAlias

from flint import acb, arb, ctx, fmpz

from .. import limits
from ..errors import require
from .cyclotomic import Cyclotomic
from .rootsum import RootSum, root_ball
from .series import Series

# Two of Python's 30-bit digits: enough to leave few ties, and cheap to multiply by.
FIRST_PRECISION = 59
NEGATIVE, TIE, POSITIVE = 0x00, 0x80, 0xC0
_DIGITS = {mark: bytes(b"01"[byte == mark] for byte in range(256)) for mark in (NEGATIVE, TIE)}

# Real and imaginary vectors, under the row-major position of their character's exponents.
Terms: TypeAlias = dict[int, tuple[int, int]]


class Stage(NamedTuple):
    """The last coordinate k, modulo `order`, becomes shift + (order / rest) * k, for each shift.

    The new k lies in Z_rest. A step of the old k moves the point's position by `stride`.
    """

    order: int
    rest: int
    shifts: Sequence[int]
    stride: int


def signs(series: Series) -> tuple[int, int]:
    """Bit masks of the points, in row-major order, where a real series is negative and is zero.

    >>> from .group import Group
    >>> cosine = Series.of(Group((4,)), [(((0, 1),), 1), (((0, 3),), 1)])
    >>> [bin(mask) for mask in signs(cosine)]
    ['0b100', '0b1010']
    """
    orders, size = series.group.orders, 1
    for order in orders:
        require(order > 0, "a proof by values needs a finite group")
        size *= order
        limits.POINTS.enforce(size)
    limits.spend(32 + len(orders) + size // 32)
    values = series.terms.values()
    denominator = limits.common_multiple(value.polynomial.denom() for value in values)
    limits.spend(limits.steps(sum(len(value.polynomial) for value in values), series.bits()))
    total = sum(abs(c) for v in values for c in (v.polynomial * denominator).numer().coeffs())
    magnitude = int(total).bit_length()
    field = limits.common_multiple([*orders, *(value.conductor for value in values)])
    packed, looped = _stages(orders, 2 * isqrt(size))
    error = 5 * len(values) * (len(packed) + len(looped) + 1)
    enough = _degree(series, field, size) * magnitude + error.bit_length() + 2
    enough_if_closed = _totient(series.conductor) * magnitude + error.bit_length() + 2
    strides = [size]
    for order in orders:
        strides.append(strides[-1] // order)
    # A term and its conjugate have the same real part, so one of them stands for both.
    halves = [
        (sum(k * strides[axis + 1] for axis, k in c), value, denominator * (1 + (c < conjugate)))
        for c, value in series.terms.items()
        if c <= (conjugate := series.group.conjugate(c))
    ]
    precision = FIRST_PRECISION
    while True:
        precision = enough if enough <= 2 * precision else precision
        shift = precision - 1 - magnitude
        terms = {key: _scaled(value, factor, shift) for key, value, factor in halves}
        marks = _Transform(packed, looped, precision).marks(terms, size, error)
        if precision == enough:
            break
        # Whichever seems cheaper: the ties one by one, or every point once more.
        if 64 * marks.count(TIE) * len(values) <= size * (precision // 32) ** 2:
            _decide_ties(series, marks, field, strides)
            break
        if precision >= enough_if_closed and _ties_are_closed(series, marks, field):
            break
        precision *= 2
    marks.reverse()
    return int(marks.translate(_DIGITS[NEGATIVE]), 2), int(marks.translate(_DIGITS[TIE]), 2)


def _totient(order: int) -> int:
    """Euler's function, or a bound on it where factoring could be slow."""
    return int(fmpz(order).euler_phi()) if order < 2**32 else order


def _degree(series: Series, field: int, size: int) -> int:
    """A bound on the degree of each value. It is 1 if every automorphism fixes the function."""
    degree, terms = max(1, _totient(field) // 2), series.terms
    if degree <= 2 or 16 * (field + sum(len(value.polynomial) for value in terms.values())) > size:
        return degree
    for unit in _units(field, 1):
        for character, value in terms.items():
            image = Cyclotomic.from_terms(
                value.conductor, ((k * unit, c) for k, c in value.terms())
            )
            if image != series[series.group.power(character, unit)]:
                return degree
    return 1


def _ties_are_closed(series: Series, marks: bytearray, field: int) -> bool:
    """Whether a * x is a tie with x, for each unit a that fixes the coefficients."""
    if field > len(marks):
        return False
    ties = marks.translate(_DIGITS[TIE])
    for unit in _units(field, series.conductor):
        moved = bytes(ties)
        # Each round permutes the last axis and makes it the first.
        for order in (order for order in reversed(series.group.orders) if order > 1):
            limits.spend(order, 4 * len(marks))
            moved = b"".join(moved[unit * k % order :: order] for k in range(order))
        if moved != ties:
            return False
    return True


def _units(field: int, conductor: int) -> Iterator[int]:
    """Generators of the units modulo `field` that are 1 modulo its divisor `conductor`."""
    reached = {1}
    for unit in range(1 + conductor, field, conductor):
        if unit not in reached and gcd(unit, field) == 1:
            yield unit
            limits.spend(field)
            coset = reached
            while (coset := {unit * other % field for other in coset}).isdisjoint(reached):
                reached |= coset


def _stages(orders: Sequence[int], most: int) -> tuple[list[Stage], list[Stage]]:
    """The stages that fill a vector of up to `most` consecutive points, and the others."""
    packed: list[Stage] = []
    looped: list[Stage] = []
    stride = 1
    for order in reversed(orders):
        for prime in [int(p) for p, times in fmpz(order).factor() for _ in range(times)]:
            if stride * prime <= most:
                packed.append(Stage(order, order // prime, range(prime), stride))
            else:
                # A large prime is covered by runs of `span` points. The last two may overlap.
                span = 1
                while 2 * span * stride <= most and 8 * span < prime:
                    packed.append(Stage(order, order, (0, span), stride))
                    span *= 2
                shifts = [*range(0, prime - span, span), prime - span]
                looped.append(Stage(order, order // prime, shifts, stride))
            order, stride = order // prime, stride * prime
    return packed, looped


class _Transform:
    """The fixed-point transform at one precision."""

    def __init__(self, packed: list[Stage], looped: list[Stage], precision: int) -> None:
        self.packed, self.looped = packed, looped
        # Fourth roots of unity are Gaussian integers already.
        self.bits = precision if any(4 % stage.order for stage in packed + looped) else 0
        self.width = 8 * ((precision + self.bits + 9) // 8)
        self.root = cache(_root)
        self._resize(1)

    def _resize(self, length: int) -> None:
        limits.MATRIX_BYTES.enforce(length * self.width)
        self.length = length
        self.ones = int.from_bytes((1).to_bytes(self.width // 8, "little") * length, "little")
        self.tops = self.ones << (self.width - 1)
        self.kept = (self.ones << (self.width - self.bits)) - self.ones
        self.bias = self.tops >> self.bits

    def marks(self, terms: Terms, size: int, error: int) -> bytearray:
        """For each point, whether the computed value is below -error, above error, or neither."""
        for stage in self.packed:
            limits.MATRIX_BYTES.enforce(len(terms) * self.length * self.width // 2)
            parts = [self._substitute(terms, stage, shift) for shift in stage.shifts]
            terms = _joined(parts, self.length * self.width)
            self._resize(self.length * len(parts))
        marks, step = bytearray(size), self.width // 8
        low, high = self.tops + error * self.ones, self.tops - (error + 1) * self.ones
        for start, real in self._vectors(terms, self.looped, 0):
            # Adding 2^(width-1) to an entry sets its top bit exactly when it is nonnegative.
            flags = (real + low) & self.tops | ((real + high) & self.tops) >> 1
            entries = flags.to_bytes(self.length * step, "little")
            marks[start : start + self.length] = entries[step - 1 :: step]
        return marks

    def _vectors(self, terms: Terms, stages: list[Stage], start: int) -> Iterator[tuple[int, int]]:
        if not stages:
            yield start, terms[0][0] if terms else 0
            return
        for shift in stages[0].shifts:
            fewer = self._substitute(terms, stages[0], shift, last=len(stages) == 1)
            yield from self._vectors(fewer, stages[1:], start + shift * stages[0].stride)

    def _substitute(self, terms: Terms, stage: Stage, shift: int, last: bool = False) -> Terms:
        """Nothing reads the imaginary part that the last stage would give."""
        order, rest = stage.order, stage.rest
        bits = self.bits if 4 % order else 0
        words = 1 + self.length * self.width // 32
        limits.spend(4 + 2 * len(terms), len(terms) * words * (8 + bits // 4))
        sums: Terms = {}
        for key, (real, imag) in terms.items():
            others, exponent = divmod(key, order)
            cos, sin = self.root(exponent * shift % order, order, bits)
            key = others * rest + exponent % rest
            x, y = sums.get(key, (0, 0))
            sums[key] = x + real * cos - imag * sin, 0 if last else y + real * sin + imag * cos
        if not bits:
            return sums
        return {key: (self._rounded(x), self._rounded(y)) for key, (x, y) in sums.items()}

    def _rounded(self, vector: int) -> int:
        """Each entry divided by 2^bits and rounded down. The bias keeps entries from borrowing."""
        return ((vector + self.tops) >> self.bits & self.kept) - self.bias


def _joined(parts: list[Terms], bits: int) -> Terms:
    """The vectors of each term end to end, given that each takes this many bits."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    first, second, shift = _joined(parts[:half], bits), _joined(parts[half:], bits), half * bits
    return {
        key: (x + (second[key][0] << shift), y + (second[key][1] << shift))
        for key, (x, y) in first.items()
    }


def _root(power: int, order: int, bits: int) -> tuple[int, int]:
    """2^bits * zeta(order)^power within 3, and exactly for a fourth root of unity."""
    if 4 * power % order == 0:
        cos, sin = [(1, 0), (0, 1), (-1, 0), (0, -1)][4 * power // order]
        return cos << bits, sin << bits
    return _enclosed(partial(root_ball, power, order), bits, bits)


def _scaled(value: Cyclotomic, factor: int, shift: int) -> tuple[int, int]:
    """value * factor * 2^shift within 3."""
    if value.conductor == 1:
        integer = int((value.rational() * factor).p)
        return integer << shift if shift >= 0 else integer >> -shift, 0
    return _enclosed(lambda: value.ball() * factor, shift, FIRST_PRECISION)


def _enclosed(enclose: Callable[[], acb], shift: int, bits: int) -> tuple[int, int]:
    """The number times 2^shift, with each part less than 2 from the truth."""
    precision = bits + 32
    while True:
        with ctx.workprec(precision):
            ball = enclose() * arb(2) ** shift
            if ball.real.rad() < 1 and ball.imag.rad() < 1:
                return _floor(ball.real), _floor(ball.imag)
        precision *= 2
        limits.PRECISION.enforce(precision)


def _floor(ball: arb) -> int:
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent


def _decide_ties(series: Series, marks: bytearray, field: int, strides: list[int]) -> None:
    """Leave TIE only where the value is 0. All its roots of unity have order dividing `field`."""
    orders, position = series.group.orders, marks.find(TIE)
    if position < 0:
        return
    terms = [(character, value.root_sum().over(field)) for character, value in series.terms.items()]
    work = limits.steps(sum(len(powers) for _, powers in terms), series.bits())
    while position >= 0:
        limits.spend(work + sum(len(character) for character, _ in terms) // 4)
        summands = []
        for character, powers in terms:
            turn = sum(k * (position // strides[i + 1]) * field // orders[i] for i, k in character)
            summands += [(power + turn, c) for power, c in powers]
        marks[position] = (NEGATIVE, TIE, POSITIVE)[RootSum.of(field, summands).sign() + 1]
        position = marks.find(TIE, position + 1)
