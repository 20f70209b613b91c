"""A support as the user gives it: monomials, or exponent tuples."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq

from ..trusted import limits
from ..trusted.algebra.group import CIRCLE, LINE, Character
from ..trusted.errors import InputError, quoted
from ..trusted.language.domains import Variable, group_of
from ..trusted.statement import Coloring, Statement, Table
from . import language
from .language.constants import Constants
from .language.linear import Evaluator
from .language.syntax import Call, Divisor, Element, Literal, Multiplication, Raising, Syntax, Word
from .numerals import Numerals
from .objects import character_of
from .places import at
from .scalars import is_sympy


def read_support(
    support: str | Sequence[str | Sequence[int]], statement: Statement
) -> tuple[Character, ...]:
    """The distinct characters, in the order given. A name stands for its variable's unit number.

    >>> from fsos_exact.readers import parse_statement
    >>> read_support("1, z, conj(z)", parse_statement("re(z) for z in roots(6)"))
    ((), ((0, 1),), ((0, 5),))
    """
    if not isinstance(statement, Statement):
        raise TypeError(f"a statement is needed here, not a {type(statement).__name__}")
    problem = statement.problem
    if isinstance(problem, Coloring):
        raise InputError("a support cannot be given for a colouring")
    variables = problem.variables
    if any(variable.domain.order == LINE for variable in variables):
        raise InputError("a support cannot be given on an open or unbounded interval")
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
                constants = Constants(Numerals().budget)
                constants.sizes.admit(monomials)
                pairs = [_exponents(m, indices, constants.evaluator) for m in monomials]
                found = list(map(group.character, pairs))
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


def _monomials(item: Any, variables: Sequence[Variable]) -> Sequence[Syntax]:
    if isinstance(item, int):
        return [Literal(fmpq(item))]
    if isinstance(item, str):
        return language.expressions(item)
    from .symbolic import Converter

    return [Converter(variables).syntax(item)]


def _exponents(
    node: Syntax, indices: Mapping[str, int], evaluator: Evaluator
) -> list[tuple[int, int]]:
    def inner(part: Syntax) -> list[tuple[int, int]]:
        return _exponents(part, indices, evaluator)

    with evaluator.places.at(node.place):
        match node:
            case Literal(value) if value == 1:
                return []
            case Word() | Element() if (name := evaluator.name(node)) != "I":
                if name in indices:
                    return [(indices[name], 1)]
                names = list(indices)
                known = ", ".join(names if len(names) <= 6 else [*names[:3], "...", names[-1]])
                raise InputError(
                    f"{quoted(name)} is outside the group, whose variables are {known or 'none'}"
                )
            case Multiplication(factors):
                return [pair for factor in factors for pair in inner(factor)]
            case Raising(base, exponent):
                power = evaluator.integer(exponent, "an exponent must be an integer")
                pairs = [(index, e * power) for index, e in inner(base)]
                limits.EXPONENT.enforce(max((abs(e) for _, e in pairs), default=0))
                return pairs
            case Divisor(operand) | Call("conj", (operand,)):
                return [(index, -e) for index, e in inner(operand)]
        raise InputError("a character is 1 or a product of powers of variables, as in z*w^2")
