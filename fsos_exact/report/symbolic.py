"""A proof as SymPy expressions in the user's own variables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import sympy
from sympy import Expr

from ..trusted.certificate import Certificate, Tree
from .boxes import box_form, has_real_roots, intervals_of
from .flat import Identity
from .listing import WRITTEN_TERMS
from .numbers import combination, number, point_values
from .plain import one_identity
from .squares import Terms
from .summands import Summand, generator, tree_summands
from .values import Exact, as_cyclotomic

__all__ = ["SymbolicSquare", "number", "point_values", "symbolic_squares", "symbolic_sum"]


class SymbolicSquare(NamedTuple):
    """weight * factor * |root|^2, where the factor is nonnegative on the domain."""

    weight: Expr
    factor: Expr
    root: Expr


def symbolic_squares(certificate: Certificate, symbols: Mapping[str, Any]) -> list[SymbolicSquare]:
    return [SymbolicSquare(*each[:3]) for each in _summands(certificate, symbols) if each.square]


def symbolic_sum(certificate: Certificate, symbols: Mapping[str, Any]) -> Expr:
    return sympy.Add(
        *(
            sympy.Mul(weight, factor, (root if real else sympy.Abs(root, evaluate=False)) ** 2)
            for weight, factor, root, real, _ in _summands(certificate, symbols)
        )
    )


def _summands(certificate: Certificate, symbols: Mapping[str, Any]) -> Iterator[Summand]:
    statement, proof = certificate.statement, certificate.proof
    if isinstance(proof, Tree) and statement.problem.pointwise:
        return tree_summands(statement, proof, symbols)
    return _flat_summands(Identity(one_identity(certificate)), symbols)


def _flat_summands(identity: Identity, symbols: Mapping[str, Any]) -> Iterator[Summand]:
    """The constant is the square of 1."""
    WRITTEN_TERMS.enforce(identity.size)
    group, one = identity.group, sympy.Integer(1)
    bases = [generator(variable, symbols) for variable in identity.variables]

    def constraint(index: int, equation: bool) -> Expr:
        return combination(group, identity.constraint(index, equation).terms.items(), bases)

    parts: list[tuple[Exact, Expr, Terms]] = []
    if intervals := intervals_of(identity):
        constant, boxed = box_form(identity)
        for box in boxed:
            ends = ((bases[i], intervals[i], upper) for i, upper in box.sides)
            sides = (number(d.high) - x if upper else x - number(d.low) for x, d, upper in ends)
            parts.append((box.weight, sympy.Mul(*sides), box.terms))
    else:
        constant, squares = identity.compact()
        for each in squares:
            clause = identity.clause_of(each)
            parts.append(
                (each.weight, one if clause is None else constraint(clause, False), each.terms)
            )
    real = has_real_roots(identity)
    yield from [Summand(number(constant), one)] if constant else []
    for weight, factor, terms in parts:
        plain = real and all(as_cyclotomic(value).is_real() for _, value in terms)
        yield Summand(number(weight), factor, combination(group, terms, bases), plain)
    for multiplier in identity.proof.multipliers:
        product = combination(group, multiplier.terms, bases) * constraint(
            multiplier.constraint, True
        )
        yield Summand(one, product, square=False)
