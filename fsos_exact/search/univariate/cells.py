"""One identity for a polynomial that is nonnegative on an interval, or at a point.

Its zeros at the ends and its square part are divided out exactly, and what is left is positive.
An end may be algebraic: the interval is then the part of a rational one where a `pivot` is > 0.
Between two ends, t = (x - low)/(high - x) turns the interval into a half-line.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import comb
from typing import TypeAlias

from flint import acb, ctx

from ...trusted import limits
from ...trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ...trusted.algebra.group import Group
from ...trusted.algebra.matrix import Matrix
from ...trusted.rules.blocks import Squares
from ...trusted.rules.identity import Identity, Multiplier, Positive
from ...trusted.rules.products import Products
from ...trusted.step import terms_of
from ..decimals import rational_below
from .polynomials import UNIT, Polynomial, X
from .positive import Square, on_half_line, on_line
from .roots import first_precision, rough_roots
from .signs import FIRST, LAST, Place, SignTables

# More products of the ends than this are listed by their exponents, and not as squares.
FEW_PRODUCTS = 8


@dataclass(frozen=True)
class Side:
    """The hypothesis with this index, which says that a polynomial is >= 0, > 0 or else = 0."""

    polynomial: Polynomial
    index: int


@dataclass(frozen=True)
class Cell:
    """The points from `first` to `last`, and the hypotheses that confine x to them.

    `low` and `high` are linear. `pivot` is positive on the cell, and `zero` vanishes there.
    """

    first: Place = FIRST
    last: Place = LAST
    low: Side | None = None
    high: Side | None = None
    pivot: Side | None = None
    zero: Side | None = None


# A weighted square, times some hypotheses.
Product: TypeAlias = tuple[Cyclotomic, Polynomial, tuple[Side, ...]]


def squares_block(
    squares: Sequence[Square], axis: int, times: tuple[int, ...] = (), powers: Sequence[int] = ()
) -> Squares:
    powers = powers or sorted(
        {k for _, root in squares for k, c in enumerate(root.coefficients) if c}
    )
    rows = Matrix.from_rows([[root[power] for power in powers] for _, root in squares])
    support = tuple(((axis, power),) if power else () for power in powers)
    return Squares(support, tuple(weight for weight, _ in squares), rows, times=times)


def divided_out(polynomial: Polynomial, sides: Sequence[Side]) -> tuple[list[Side], Polynomial]:
    """The sides that divide a nonzero polynomial, as often as they do, and the quotient."""
    factors = []
    for side in sides:
        count, polynomial = polynomial.without(side.polynomial)
        factors += [side] * count
    return factors, polynomial


def cell_identity(
    polynomial: Polynomial, strict: bool, cell: Cell, group: Group, axis: int, tables: SignTables
) -> Identity:
    """The proof that a polynomial is >= 0, or > 0, on a cell where it is."""
    multipliers: tuple[Multiplier, ...] = ()
    if cell.zero is not None:
        quotient, rest = divmod(polynomial, cell.zero.polynomial)
        if rest.degree <= 0 and quotient:
            multipliers = (Multiplier(cell.zero.index, terms_of(quotient.series(group, axis))),)
            polynomial = rest
    if not polynomial:
        return Identity(multipliers=multipliers)
    sides = [side for side in (cell.low, cell.high, cell.pivot) if side]
    factors, rest = divided_out(polynomial, sides)
    root = UNIT if strict else tables.square_part(rest)
    products, margin = _positive(rest // (root * root), cell, tables)
    positive = Positive(margin, tuple(side.index for side in factors)) if strict else None
    products += [] if strict else [(margin, UNIT, ())]
    summands: tuple[Products, ...] = ()
    plain = [(w, times) for w, square, times in products if square is UNIT and w]
    if (
        sides
        and len(plain) > FEW_PRODUCTS
        and not root.degree
        and all(w.conductor == 1 for w, _ in plain)
    ):
        common = limits.common_multiple(weight.rational().q for weight, _ in plain)
        terms = tuple(
            (int(weight.rational() * common), *map([*factors, *times].count, sides))
            for weight, times in plain
        )
        summands = (Products(tuple(side.index for side in sides), terms, common),)
        products = [product for product in products if product[1] is not UNIT]
    blocks: dict[tuple[int, ...], list[Square]] = defaultdict(list)
    for weight, square, times in products:
        if weight and square:
            counts = [(side, [*factors, *times].count(side)) for side in sides]
            for side, count in counts:
                square *= side.polynomial ** (count // 2)
            odd = tuple(side.index for side, count in counts if count % 2)
            blocks[odd].append((weight, square * root))
    squares = tuple(squares_block(parts, axis, times) for times, parts in blocks.items())
    return Identity(squares, multipliers, summands, positive=positive)


def _positive(
    polynomial: Polynomial, cell: Cell, tables: SignTables
) -> tuple[list[Product], Cyclotomic]:
    """Products and a positive constant, whose sum is a polynomial positive on the closed cell."""
    if polynomial.degree == 0:
        return [], polynomial[0]
    if polynomial.degree == 1 and (side := cell.low if polynomial[1].sign() > 0 else cell.high):
        weight = polynomial[1] / side.polynomial[1]
        return [(weight, UNIT, (side,))], polynomial[0] - weight * side.polynomial[0]
    if cell.low and cell.high:
        return _between(polynomial, cell.low, cell.high, tables)
    if end := cell.low or cell.high:
        return _beyond(polynomial, end, tables)
    return _everywhere(polynomial, tables)


def _everywhere(polynomial: Polynomial, tables: SignTables) -> tuple[list[Product], Cyclotomic]:
    squares, margin = on_line(polynomial, tables.tick)
    return [(weight, root, ()) for weight, root in squares], margin


def _moved(
    polynomial: Polynomial, top: Polynomial, bottom: Polynomial, tables: SignTables
) -> list[acb]:
    """The roots in t = top/bottom, where they may crowd together, from those in x."""
    with ctx.workprec(first_precision(polynomial.degree)):
        roots = rough_roots(polynomial, tables.tick)
        return [(top.balls()(x) / bottom.balls()(x)).mid() for x in roots]


def _beyond(
    polynomial: Polynomial, end: Side, tables: SignTables
) -> tuple[list[Product], Cyclotomic]:
    t, products = end.polynomial, list[Product]()
    rest = polynomial.composed((X - t[0]) * t[1].inverse(), UNIT, polynomial.degree)
    if any(coefficient.sign() < 0 for coefficient in rest.coefficients):
        if not tables[polynomial].roots:
            return _everywhere(polynomial, tables)
        even, odd, rest = on_half_line(rest, _moved(polynomial, t, UNIT, tables), tables.tick)
        for part, times in ((even, ()), (odd, (end,))):
            products.append((ONE, part.composed(t, UNIT, max(part.degree, 0)), times))
    products += [(c, UNIT, (end,) * k) for k, c in enumerate(rest.coefficients) if k]
    return products, rest[0]


def _between(
    polynomial: Polynomial, low: Side, high: Side, tables: SignTables
) -> tuple[list[Product], Cyclotomic]:
    degree, left, right = polynomial.degree, low.polynomial, high.polynomial
    # With these two, 1 = constant(t) * right and x = linear(t) * right, where t = left/right.
    determinant = left[1] * right[0] - left[0] * right[1]
    constant = Polynomial.of([left[1], -right[1]]) * determinant.inverse()
    linear = Polynomial.of([-left[0], right[0]]) * determinant.inverse()
    rest, products = polynomial.composed(linear, constant, degree), list[Product]()
    if any(rest[power].sign() <= 0 for power in range(degree + 1)):
        if not tables[polynomial].roots:
            return _everywhere(polynomial, tables)
        even, odd, rest = on_half_line(rest, _moved(polynomial, left, right, tables), tables.tick)
        for part, lows in ((even, 0), (odd, 1)):
            half, highs = divmod(degree - lows, 2)
            times = (low,) * lows + (high,) * highs
            products.append((ONE, part.composed(left, right, half), times))
    ones = [
        comb(degree, k) * constant[1] ** k * constant[0] ** (degree - k) for k in range(degree + 1)
    ]
    least = min(rational_below((rest[k] / one).root_sum(), 1) for k, one in enumerate(ones))
    products += [
        (rest[k] - one * least, UNIT, (low,) * k + (high,) * (degree - k))
        for k, one in enumerate(ones)
    ]
    return products, ZERO + least
