"""Numbers, names and points as a reader sees them."""

from __future__ import annotations

from cmath import phase
from math import lcm, tau
from typing import TypeAlias

from flint import ctx, fmpq

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.rootsum import RootSum
from ..trusted.certificate import Coordinate, Point, Turn
from ..trusted.language.domains import Domain, Kind, Variable
from ..trusted.language.notation import number_text
from ..trusted.statement import Coloring, Problem, Table

Exact: TypeAlias = Cyclotomic | RootSum

# Numbers longer than this are hard to size up, so a decimal goes with them.
READABLE = 8


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most * 2 // 3]} ... {text[-most // 3 :]}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def as_root_sum(number: Exact) -> RootSum:
    return number.root_sum() if isinstance(number, Cyclotomic) else number


def as_cyclotomic(number: Exact) -> Cyclotomic:
    if isinstance(number, Cyclotomic):
        return number
    return Cyclotomic.from_terms(number.order, number.terms.items())


def decimal(number: Exact, digits: int = 8) -> str:
    """A real number's leading digits, however much its terms cancel."""
    roots, precision = as_root_sum(number), 128
    if roots.is_zero():
        return "0"
    while True:
        with ctx.workprec(precision):
            ball = roots.ball().real
            if ball.rel_accuracy_bits() > 4 * digits:
                mantissa, mark, exponent = str(ball.str(digits, radius=False)).partition("e")
                short = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
                return short + mark + exponent
        precision *= 4


def readable(number: Exact) -> str:
    """A real number exactly, with its decimal where that helps, or only that if it is very long."""
    text = number_text(number)
    if text.lstrip("-").isdigit() or (len(text) <= READABLE and "(" not in text):
        return text
    return f"{text} (about {decimal(number)})" if len(text) <= 80 else f"about {decimal(number)}"


def variables_of(problem: Problem, colors: int = 1) -> tuple[Variable, ...]:
    if isinstance(problem, Coloring):
        return tuple(Variable(f"v{i}", Domain.roots(colors)) for i in range(1, problem.size + 1))
    if isinstance(problem, Table) and len(problem.orders) == 1:
        return (Variable("z", Domain.roots(problem.orders[0])),)
    return problem.variables


def point_text(problem: Problem, point: Point) -> dict[str, str]:
    """Each variable's own value in the claim language. A vertex has the number of its colour."""
    pairs = zip(variables_of(problem), point.coordinates)
    if isinstance(problem, Coloring):
        return {variable.name: str(color) for variable, color in pairs}
    return {variable.name: _coordinate_text(variable.domain, c) for variable, c in pairs}


def turn_of(domain: Domain, coordinate: Coordinate) -> fmpq | None:
    """The fraction of a turn at which u stands, if u is a root of unity."""
    if isinstance(coordinate, int):
        return fmpq(coordinate, domain.order)
    if isinstance(coordinate, Turn):
        return coordinate.fraction - coordinate.fraction.floor()
    if domain.kind is Kind.INTERVAL or coordinate.polynomial.denom() != 1:
        return None
    # An algebraic integer of modulus 1 in a cyclotomic field is one of its roots of unity.
    order = lcm(2, coordinate.conductor)
    power = round(phase(complex(coordinate.root_sum().ball())) / tau * order)
    return fmpq(power % order, order) if Cyclotomic.zeta(order, power) == coordinate else None


def _coordinate_text(domain: Domain, coordinate: Coordinate) -> str:
    if domain.kind is Kind.BITS:
        return str(coordinate)
    turn = turn_of(domain, coordinate)
    if isinstance(coordinate, Cyclotomic) and turn is None:
        text = number_text(coordinate)
        return f"arg({text})" if domain.kind is Kind.ANGLES else text
    turn = turn or fmpq()
    if domain.kind is Kind.ANGLES:
        top, bottom = (2 * turn).p, (2 * turn).q
        multiple = "0" if top == 0 else "pi" if top == 1 else f"{top}*pi"
        return multiple if bottom == 1 else f"{multiple}/{bottom}"
    if turn.q <= 2:
        return "1" if turn == 0 else "-1"
    order = domain.order or turn.q
    return f"zeta({order})" if turn * order == 1 else f"zeta({order})^{turn * order}"
