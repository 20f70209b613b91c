"""Numbers, names and points as a reader sees them."""

from __future__ import annotations

from cmath import phase
from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from math import lcm, tau
from typing import TypeAlias

from flint import ctx, fmpq

from ..trusted.algebra.algebraic import Root
from ..trusted.algebra.cyclotomic import ONE, Cyclotomic
from ..trusted.algebra.rootsum import RootSum
from ..trusted.certificate import Angle, Coordinate, Point, Turn, Unit
from ..trusted.evaluation import compare
from ..trusted.language.angles import as_angle
from ..trusted.language.domains import Domain, Kind, Variable
from ..trusted.language.notation import combination_text, number_text
from ..trusted.statement import Coloring, Problem, Table

Exact: TypeAlias = Cyclotomic | RootSum

# Numbers longer than this are hard to size up, so a decimal goes with them.
READABLE = 8
# Longer numbers than this are left to --json and to `show`.
WRITTEN = 160


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most * 2 // 3]} ... {text[-most // 3 :]}"


def counted(count: int, noun: str) -> str:
    if count.bit_length() > 40 and count.bit_count() == 1:
        return f"2^{count.bit_length() - 1} {noun}s"
    if count.bit_length() > 100:
        return f"about {decimal(Cyclotomic.of(count), 3)} {noun}s"
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def as_root_sum(number: Exact) -> RootSum:
    return number.root_sum() if isinstance(number, Cyclotomic) else number


def as_cyclotomic(number: Exact) -> Cyclotomic:
    if isinstance(number, Cyclotomic):
        return number
    return Cyclotomic.from_terms(number.order, number.terms.items())


def decimal(number: Exact | Root, digits: int = 8) -> str:
    """A real number's leading digits, however much its terms cancel."""
    roots, precision = number if isinstance(number, Root) else as_root_sum(number), 128
    if compare(roots, RootSum(1, {})) == 0:
        return "0"
    while True:
        with ctx.workprec(precision):
            ball = roots.ball().real
            if ball.rel_accuracy_bits() > 4 * digits:
                mantissa, mark, exponent = str(ball.str(digits, radius=False)).partition("e")
                short = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
                return short + mark + exponent
        precision *= 4


def readable(number: Exact | Root) -> str:
    """A real number exactly, with its decimal where that helps, or only that if it is very long."""
    text = number_text(number)
    if text.lstrip("-").isdigit() or (len(text) <= READABLE and "(" not in text):
        return text
    return f"{text} (about {decimal(number)})" if is_short(number) else f"about {decimal(number)}"


def is_short(number: Exact | Root) -> bool:
    """Whether `readable` writes the number exactly."""
    return len(text := number_text(number)) <= WRITTEN or text.lstrip("-").isdigit()


def outward(number: Exact | Root, upper: bool, digits: int = 17) -> str:
    """A decimal that is at most the number or, if `upper`, at least it."""
    roots = number if isinstance(number, Root) else as_root_sum(number)
    if isinstance(roots, RootSum) and roots.order == 1 and roots.terms.get(0, fmpq()).q == 1:
        return number_text(roots)
    # The nearest decimal of these digits is the answer, or is one unit from it.
    context, sign = Context(digits, Emax=MAX_EMAX, Emin=MIN_EMIN), 1 if upper else -1
    near = context.create_decimal(decimal(roots, digits + 3))
    while sign * compare(Cyclotomic.of(Fraction(near)).root_sum(), roots) < 0:
        near = near.next_toward(Decimal("Infinity") * sign, context)
    near = near.normalize(context)
    return f"{near:f}" if abs(near.adjusted()) < 20 else f"{near:e}"


def variables_of(problem: Problem, colors: int = 1) -> tuple[Variable, ...]:
    if isinstance(problem, Coloring):
        return tuple(Variable(f"v{i}", Domain.roots(colors)) for i in range(1, problem.size + 1))
    if isinstance(problem, Table) and len(problem.orders) == 1:
        return (Variable("z", Domain.roots(problem.orders[0])),)
    return problem.variables


def point_text(problem: Problem, point: Point) -> dict[str, str]:
    return coordinates_text(problem, point.coordinates)


def coordinates_text(problem: Problem, coordinates: Sequence[Coordinate]) -> dict[str, str]:
    """Each variable's own value in the claim language. A vertex has the number of its colour."""
    pairs = zip(variables_of(problem), coordinates)
    if isinstance(problem, Coloring):
        return {variable.name: str(color) for variable, color in pairs}
    return {variable.name: _coordinate_text(variable.domain, c) for variable, c in pairs}


def turn_of(domain: Domain, coordinate: Coordinate) -> fmpq | None:
    """The fraction of a turn at which u stands, if u is a root of unity."""
    if isinstance(coordinate, int):
        return fmpq(coordinate, domain.order)
    if isinstance(coordinate, Turn):
        return coordinate.fraction - coordinate.fraction.floor()
    real = domain.kind in (Kind.INTERVAL, Kind.LINE)
    if real or not isinstance(coordinate, Cyclotomic) or coordinate.polynomial.denom() != 1:
        return None
    # An algebraic integer of modulus 1 in a cyclotomic field is one of its roots of unity.
    order = lcm(2, coordinate.conductor)
    power = round(phase(complex(coordinate.root_sum().ball())) / tau * order)
    return fmpq(power % order, order) if Cyclotomic.zeta(order, power) == coordinate else None


def _coordinate_text(domain: Domain, coordinate: Coordinate) -> str:
    if isinstance(coordinate, int) and domain.kind is Kind.SET:
        return number_text(domain.members[coordinate])
    if domain.kind in (Kind.BITS, Kind.RESIDUES):
        return str(coordinate)
    if domain.is_angle:
        return _angle_text(real_angle(domain, coordinate))
    if (turn := turn_of(domain, coordinate)) is None:
        return _unit_text(coordinate) if isinstance(coordinate, Cyclotomic | Root | Unit) else ""
    if turn.q <= 2:
        return "1" if turn == 0 else "-1"
    order = domain.order or turn.q
    return f"zeta({order})" if turn * order == 1 else f"zeta({order})^{turn * order}"


def real_angle(domain: Domain, coordinate: Coordinate) -> Angle:
    """The angle, as a multiple of pi alone if its unit is a root of unity."""
    angle = as_angle(coordinate)
    turn = turn_of(domain, angle.unit) if angle.times else fmpq()
    if turn is None:
        return angle
    return Angle(angle.pi + 2 * angle.times * (turn - int(2 * turn > 1)), 0, ONE)


def _angle_text(angle: Angle) -> str:
    top, bottom = abs(angle.pi.p), angle.pi.q
    pi = ("pi" if top == 1 else f"{top}*pi") + ("" if bottom == 1 else f"/{bottom}")
    turns = combination_text([(fmpq(angle.times), f"arg({_unit_text(angle.unit)})")])
    if not angle.times:
        return "0" if top == 0 else "-" * (angle.pi < 0) + pi
    return turns if top == 0 else f"{turns} {'-' if angle.pi < 0 else '+'} {pi}"


def _unit_text(number: Cyclotomic | Root | Unit) -> str:
    if not isinstance(number, Unit):
        return number_text(number)
    imag = number_text(number.imag)
    plain = isinstance(number.imag, Root) or " " not in imag
    return f"{number_text(number.real)} + {imag if plain else f'({imag})'}*I".replace("+ -", "- ")
