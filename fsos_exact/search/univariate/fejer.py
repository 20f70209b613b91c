"""A nonnegative function on the circle as one square and a dominated remainder.

By the theorem of Fejer and Riesz a positive trigonometric polynomial of degree d is |q|^2, where q
has its d roots inside the disc. The factor is found for the function less a small constant, which
then outweighs the rounding errors. Zeros on the circle are divided out exactly first.

A function of degree d is held as the polynomial u^d times it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from math import gcd

from flint import acb, acb_poly, arb, ctx

from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic, I
from ...trusted.algebra.series import Series
from ...trusted.rules.dominance import Dominated
from ...trusted.rules.identity import Identity, Positive
from ..decimals import ball_of, rational_below
from .cells import Side, divided_out, squares_block
from .polynomials import UNIT, Polynomial, X
from .positive import Lowered, lowered, rounded
from .signs import SignTables

# u = (1 + i t)/(1 - i t) maps the real line onto the circle but for u = -1.
CAYLEY = Polynomial.of([1, I]), Polynomial.of([1, -I])


def on_tangents(function: Polynomial, degree: int) -> Polynomial:
    """(1 + t^2)^degree times the function, a real polynomial in t."""
    return function.composed(*CAYLEY, 2 * degree)


def fejer_identity(
    function: Polynomial, root: Polynomial, factors: Iterable[Polynomial], strict: bool, axis: int
) -> Identity | None:
    """The proof for |root|^2 times a positive function, from the first factor that is close.

    A strict proof has the root 1.
    """
    degree = function.degree // 2
    for factor in factors:
        padding = X ** (degree - factor.degree) if factor else UNIT
        rest = (function - factor * factor.mirrored() * padding).coefficients[degree:]
        slack = sum((-2 * value.taxicab() for value in rest[1:]), rest[0] if rest else ZERO)
        if slack.sign() < strict:
            continue
        margin = Cyclotomic.of(rational_below(slack.root_sum(), 1) if strict else 0)
        positive = Positive(margin) if strict else None
        squares = [(Cyclotomic.of(1), factor * root)] if factor else []
        if factor and not root.degree:
            block = squares_block(squares, axis, powers=range(degree + 1))
            return Identity((block,), positive=positive, remainder=Dominated())
        # c u^k + conj(c u^k) + 2 |c| = |c| |1 + c u^k/|c||^2, for the real and the imaginary part.
        for power, value in enumerate(rest[1:], 1):
            for part, unit in ((value.real, Cyclotomic.of(1)), (value.imag, I)):
                if sign := part.sign():
                    squares.append((part * sign, (X**power * (unit * sign) + 1) * root))
        squares += [(slack - margin, root)] if slack != margin else []
        return Identity((squares_block(squares, axis),) if squares else (), positive=positive)
    return None


def _factors(
    function: Polynomial, attempts: Iterable[Lowered], inside: Callable[[list[acb]], list[acb]]
) -> Iterator[Polynomial]:
    """Rounded spectral factors, after 0, which does for a function whose mean outweighs it."""
    yield Polynomial.of([])
    degree, is_real = function.degree // 2, function == Polynomial.of(function.coefficients[::-1])
    for attempt in attempts:
        with ctx.workprec(attempt.precision + 2 * degree):
            monic = acb_poly.from_roots([root.mid() for root in inside(attempt.roots)]).coeffs()
            mean = ball_of(function[degree], ctx.prec).real - arb(2) ** -attempt.depth
            scale = (mean / sum((abs(c.mid()) ** 2 for c in monic), arb(0))).sqrt()
            factor = [c * scale for c in monic]
        if not scale.is_finite():
            continue
        height = rational_below(function[degree].root_sum(), 1)
        size = (height.p.bit_length() - height.q.bit_length()) // 2
        for extra in attempt.roundings():
            grid = -attempt.depth - size - extra
            real = Polynomial.of(rounded(c.real, grid) for c in factor)
            yield (
                real if is_real else real + Polynomial.of(rounded(c.imag, grid) for c in factor) * I
            )


def circle_identity(function: Polynomial, strict: bool, axis: int, tables: SignTables) -> Identity:
    """The proof that a function is >= 0, or > 0, on the circle, where it is."""
    degree = function.degree // 2
    tangents = on_tangents(function, degree)
    root = UNIT
    if not strict:
        part = tables.square_part(tangents)
        root = part.composed((X - 1) * -I, X + 1, part.degree)
        root = (root * (X + 1) ** (degree - tangents.degree // 2)).monic()
        function //= root * root.mirrored()
        tangents = on_tangents(function, degree := degree - root.degree)

    def inside(roots: list[acb]) -> list[acb]:
        upper = sorted(roots, key=lambda t: t.imag)[degree:]
        return [(1 + acb(0, 1) * t) / (1 - acb(0, 1) * t) for t in upper]

    attempts = lowered(tangents, (X * X + 1) ** degree, lambda t: t, [ZERO], tables.tick)
    return _found(
        fejer_identity(function, root, _factors(function, attempts, inside), strict, axis)
    )


def interval_identity(
    polynomial: Polynomial, strict: bool, low: Side, high: Side, axis: int, tables: SignTables
) -> Identity:
    """The same for a polynomial on a closed interval, where x = middle + half * re(u)."""
    if not polynomial:
        return Identity()
    left, right = (-side.polynomial[0] / side.polynomial[1] for side in (low, high))
    middle, half = (left + right) / 2, (right - left) / 2
    cosine = Polynomial.of([half / 2, middle, half / 2])
    sides, rest = divided_out(polynomial, (low, high))
    part = UNIT if strict else tables.square_part(rest)
    rest, root = rest // (part * part), part.composed(cosine, X, part.degree)
    for side in sides:
        sign = side.polynomial[1].sign()
        rest, root = rest * (side.polynomial[1] * sign * half / 2), root * (X + sign)
    rest, root = rest * root.leading**2, root.monic()
    function = rest.composed(cosine, X, rest.degree)
    if (left * right).sign() > 0:
        # Seen from far away, the roots near the interval would be one cluster.
        rest, left, middle, right = rest.shifted(middle), -half, ZERO, half

    def ball(number: Cyclotomic) -> arb:
        return ball_of(number, ctx.prec).real

    def inside(roots: list[acb]) -> list[acb]:
        cosines = [((x - ball(middle)) / ball(half)).mid() for x in roots]
        pairs = ((y, (y * y - 1).mid().sqrt()) for y in cosines)
        return [1 / max(y + sine, y - sine, key=lambda u: abs(u).mid()) for y, sine in pairs]

    def nearest(x: arb) -> arb:
        return x.max(ball(left)).min(ball(right))

    attempts = lowered(rest, UNIT, nearest, [left, right], tables.tick)
    return _found(
        fejer_identity(function, root, _factors(function, attempts, inside), strict, axis)
    )


def _found(identity: Identity | None) -> Identity:
    if identity is None:
        raise AssertionError("the attempts end only at a limit")
    return identity


def degree_and_stride(series: Series) -> tuple[int, int]:
    """A series in one circle is one of this degree in u^stride."""
    exponents = [character[0][1] for character in series.terms if character]
    stride = gcd(*exponents) or 1
    return max(exponents, default=0) // stride, stride


def compressed(series: Series, stride: int) -> Series:
    terms = series.terms.items()
    return Series(series.group, {tuple((a, k // stride) for a, k in c): v for c, v in terms})


def spread(identity: Identity, stride: int) -> Identity:
    """The same proof with u^stride in place of u."""
    blocks = (
        replace(b, support=tuple(tuple((a, k * stride) for a, k in c) for c in b.support))
        for b in identity.blocks
    )
    return replace(identity, blocks=tuple(blocks))
