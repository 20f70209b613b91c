"""A support as the user gives it: monomials, or exponent tuples."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..trusted import limits
from ..trusted.algebra.group import CIRCLE, Character
from ..trusted.errors import InputError, quoted
from ..trusted.language.domains import Variable, group_of
from ..trusted.language.expression import Expression, Name, Number, Operator, Power, Product, Unary
from ..trusted.statement import Coloring, Statement, Table
from .objects import character_of
from .places import at, error_at
from .scalars import is_sympy


def read_support(
    support: str | Sequence[str | Sequence[int]], statement: Statement
) -> tuple[Character, ...]:
    """The distinct characters, in the order given. A name stands for its variable's unit number.

    >>> from fsos_exact.readers import parse_statement
    >>> read_support("1, z, conj(z)", parse_statement("re(z) for z in roots(6)"))
    ((), ((0, 1),), ((0, 5),))
    """
    problem = statement.problem
    if isinstance(problem, Coloring):
        raise InputError("a support cannot be given for a colouring")
    variables = problem.variables
    group = group_of(variables)
    indices = {variable.name: index for index, variable in enumerate(variables)}
    if isinstance(problem, Table) and len(variables) == 1:
        indices = {"z": 0, **indices}
    characters: dict[Character, None] = {}
    items: Sequence[Any] = [support] if isinstance(support, str) else list(support)
    for number, item in enumerate(items, 1):
        with at("the support" if isinstance(support, str) else f"item {number} of the support"):
            if isinstance(item, str | int) or is_sympy(item):
                monomials = _monomials(item, variables)
                found = [group.character(_exponents(m, indices, 1)) for m in monomials]
            else:
                found = [character_of(item, group)]
            for index, exponent in (pair for character in found for pair in character):
                if group.orders[index] == CIRCLE:
                    limits.DEGREE.enforce(abs(exponent))
            characters.update(dict.fromkeys(found))
            limits.GRAM_ORDER.enforce(len(characters))
    if not characters:
        raise InputError("the support is empty")
    return tuple(characters)


def _monomials(item: Any, variables: Sequence[Variable]) -> list[Expression]:
    if isinstance(item, int):
        return [Number.of(item)]
    if isinstance(item, str):
        from . import language

        return language.expressions(item)
    from .symbolic import Converter

    return [Converter(variables).expression(item)]


def _exponents(node: Expression, indices: Mapping[str, int], depth: int) -> list[tuple[int, int]]:
    limits.NESTING.enforce(depth)
    match node:
        case Number(value) if value == 1:
            return []
        case Name(name) if name in indices:
            return [(indices[name], 1)]
        case Name(name):
            names = list(indices)
            known = ", ".join(names if len(names) <= 6 else [*names[:3], "...", names[-1]])
            cause = f"{quoted(name)} is outside the group, whose variables are {known or 'none'}"
            raise error_at(node.place, cause)
        case Product(factors):
            return [pair for factor in factors for pair in _exponents(factor, indices, depth + 1)]
        case Power(base, power):
            pairs = [(index, e * power) for index, e in _exponents(base, indices, depth + 1)]
            limits.EXPONENT.enforce(max((abs(e) for _, e in pairs), default=0))
            return pairs
        case Unary(Operator.CONJUGATE, operand):
            return [(index, -e) for index, e in _exponents(operand, indices, depth + 1)]
    raise error_at(node.place, "a character is 1 or a product of powers of variables, as in z*w^2")
