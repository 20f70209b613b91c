"""Numbers, points and proofs as SymPy expressions in the user's own variables."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import sympy
from flint import fmpq
from sympy import Expr

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character
from ..trusted.algebra.rootsum import RootSum
from ..trusted.certificate import Certificate, Coordinate, Point
from ..trusted.language.domains import Domain, Kind
from ..trusted.language.notation import number_text
from ..trusted.statement import Coloring, Problem
from .boxes import box_form, has_real_roots, intervals_of
from .listing import WRITTEN_TERMS
from .squares import Identity, Terms, signed_exponents
from .values import Exact, as_cyclotomic, as_root_sum, turn_of, variables_of

_QUADRATIC = re.compile(r"(?:(\S+) )?([+-]?) ?(?:(\S+)\*)?sqrt\((-?\d+)\)")


class SymbolicSquare(NamedTuple):
    """weight * factor * |root|^2, where the factor is nonnegative on the domain."""

    weight: Expr
    factor: Expr
    root: Expr


def number(value: Exact) -> Expr:
    """A real number comes as radicals or cosines, so that SymPy can compare it."""
    roots = as_root_sum(value)
    if roots.order == 1:
        return _rational(roots.terms.get(0, fmpq()))
    if roots.order > 4 and (quadratic := _QUADRATIC.fullmatch(number_text(value))):
        middle, sign, scale, radicand = quadratic.groups()
        radical = _rational(fmpq(scale or "1")) * sympy.sqrt(int(radicand))
        return _rational(fmpq(middle or "0")) + (-radical if sign == "-" else radical)
    real = (roots - RootSum.of(roots.order, ((-k, c) for k, c in roots.terms.items()))).is_zero()
    angles = [(_angle(fmpq(k, roots.order)), _rational(c)) for k, c in roots.terms.items()]
    return sympy.Add(*(c * (sympy.cos(a) if real else sympy.exp(sympy.I * a)) for a, c in angles))


def point_values(problem: Problem, point: Point) -> dict[str, Expr]:
    pairs = zip(variables_of(problem), point.coordinates)
    if isinstance(problem, Coloring):
        return {variable.name: sympy.Integer(color) for variable, color in pairs}
    return {variable.name: _coordinate(variable.domain, c) for variable, c in pairs}


def symbolic_squares(certificate: Certificate, symbols: Mapping[str, Any]) -> list[SymbolicSquare]:
    return [square for square, _ in _Translation(certificate, symbols).squares()]


def symbolic_sum(certificate: Certificate, symbols: Mapping[str, Any]) -> Expr:
    translation = _Translation(certificate, symbols)
    summands = [
        sympy.Mul(weight, factor, (root if real else sympy.Abs(root, evaluate=False)) ** 2)
        for (weight, factor, root), real in translation.squares()
    ]
    for multiplier in translation.identity.proof.multipliers:
        vanishing = translation.identity.constraint(multiplier.constraint, True).terms.items()
        summands.append(translation.sum(multiplier.terms) * translation.sum(vanishing))
    return sympy.Add(*summands)


def _rational(value: fmpq) -> Expr:
    return sympy.Rational(int(value.p), int(value.q))


def _angle(turn: fmpq) -> Expr:
    return 2 * sympy.pi * _rational(turn)


def _coordinate(domain: Domain, coordinate: Coordinate) -> Expr:
    if domain.kind is Kind.BITS:
        return sympy.Integer(coordinate)
    turn = turn_of(domain, coordinate)
    if turn is None and isinstance(coordinate, Cyclotomic):
        return sympy.arg(number(coordinate)) if domain.kind is Kind.ANGLES else number(coordinate)
    angle = _angle(turn or fmpq())
    return angle if domain.kind is Kind.ANGLES else sympy.exp(sympy.I * angle)


class _Translation:
    def __init__(self, certificate: Certificate, symbols: Mapping[str, Any]) -> None:
        self.identity = Identity(certificate)
        WRITTEN_TERMS.enforce(self.identity.size)
        self._bases = []
        for variable in self.identity.variables:
            x = symbols.get(variable.name, sympy.Symbol(variable.name))
            units = {Kind.BITS: 1 - 2 * x, Kind.ANGLES: sympy.exp(sympy.I * x)}
            self._bases.append(units.get(variable.domain.kind, x))

    def sum(self, terms: Iterable[tuple[Character, Exact]]) -> Expr:
        powers = ((value, signed_exponents(self.identity.group, c)) for c, value in terms)
        return sympy.Add(
            *(sympy.Mul(number(v), *(self._bases[i] ** e for i, e in pairs)) for v, pairs in powers)
        )

    def squares(self) -> list[tuple[SymbolicSquare, bool]]:
        """Each square, with whether its root is real. The constant is the square of 1."""
        identity, one = self.identity, sympy.Integer(1)
        parts: list[tuple[Exact, Expr, Terms]] = []
        if intervals := intervals_of(identity):
            constant, boxed = box_form(identity)
            for box in boxed:
                ends = ((self._bases[i], intervals[i], upper) for i, upper in box.sides)
                sides = (number(d.high) - x if upper else x - number(d.low) for x, d, upper in ends)
                parts.append((box.weight, sympy.Mul(*sides), box.terms))
        else:
            constant, squares = identity.compact()
            for each in squares:
                factor = one
                if each.constraint is not None:
                    factor = self.sum(identity.constraint(each.constraint, False).terms.items())
                parts.append((each.weight, factor, each.terms))
        real = has_real_roots(identity)
        found = [(SymbolicSquare(number(constant), one, one), True)] if constant else []
        for weight, factor, terms in parts:
            plain = real and all(as_cyclotomic(value).is_real() for _, value in terms)
            found.append((SymbolicSquare(number(weight), factor, self.sum(terms)), plain))
        return found
