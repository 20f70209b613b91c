"""Exact numbers, points and series as SymPy expressions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import sympy
from flint import fmpq
from sympy import Expr

from ..trusted.algebra.algebraic import Root
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import Character, Group
from ..trusted.certificate import Coordinate, Point, Unit
from ..trusted.language.domains import Domain, Kind
from ..trusted.language.notation import number_text
from ..trusted.statement import Coloring, Problem
from .squares import signed_exponents
from .values import Exact, as_root_sum, real_angle, turn_of, variables_of

_QUADRATIC = re.compile(r"(?:(\S+) )?([+-]?) ?(?:(\S+)\*)?sqrt\((-?\d+)\)")


def number(value: Exact | Root) -> Expr:
    """A real number comes as radicals or cosines, so that SymPy can compare it."""
    if isinstance(value, Root):
        polynomial = sympy.Poly(
            [int(c) for c in value.minimal_polynomial.coeffs()[::-1]], sympy.Symbol("x")
        )
        below = polynomial.count_roots(None, _rational(value.high)) - 1
        return sympy.rootof(polynomial, below)
    roots = as_root_sum(value)
    if roots.order == 1:
        return _rational(roots.terms.get(0, fmpq()))
    if roots.order > 4 and (quadratic := _QUADRATIC.fullmatch(number_text(value))):
        middle, sign, scale, radicand = quadratic.groups()
        radical = _rational(fmpq(scale or "1")) * sympy.sqrt(int(radicand))
        return _rational(fmpq(middle or "0")) + (-radical if sign == "-" else radical)
    real = roots.is_real()
    angles = [(_angle(fmpq(k, roots.order)), _rational(c)) for k, c in roots.terms.items()]
    return sympy.Add(*(c * (sympy.cos(a) if real else sympy.exp(sympy.I * a)) for a, c in angles))


def point_values(problem: Problem, point: Point) -> dict[str, Expr]:
    pairs = zip(variables_of(problem), point.coordinates)
    if isinstance(problem, Coloring):
        return {variable.name: sympy.Integer(color) for variable, color in pairs}
    return {variable.name: _coordinate(variable.domain, c) for variable, c in pairs}


def combination(
    group: Group, terms: Iterable[tuple[Character, Exact]], bases: Sequence[Expr]
) -> Expr:
    """The sum of the terms, with these expressions for the factors' generators."""
    powers = ((value, signed_exponents(group, character)) for character, value in terms)
    return sympy.Add(
        *(sympy.Mul(number(v), *(bases[i] ** e for i, e in pairs)) for v, pairs in powers)
    )


def _rational(value: fmpq) -> Expr:
    return sympy.Rational(int(value.p), int(value.q))


def _angle(turn: fmpq) -> Expr:
    return 2 * sympy.pi * _rational(turn)


def _coordinate(domain: Domain, coordinate: Coordinate) -> Expr:
    if isinstance(coordinate, int) and domain.kind is Kind.SET:
        return number(domain.members[coordinate])
    if domain.kind in (Kind.BITS, Kind.RESIDUES):
        return sympy.Integer(coordinate)
    if domain.is_angle:
        angle = real_angle(domain, coordinate)
        return angle.times * sympy.arg(_unit(angle.unit)) + sympy.pi * _rational(angle.pi)
    turn = turn_of(domain, coordinate)
    if turn is None and isinstance(coordinate, Cyclotomic | Root | Unit):
        return _unit(coordinate)
    return sympy.exp(sympy.I * _angle(turn or fmpq()))


def _unit(value: Cyclotomic | Root | Unit) -> Expr:
    return (
        number(value.real) + sympy.I * number(value.imag)
        if isinstance(value, Unit)
        else number(value)
    )
