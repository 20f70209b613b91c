"""Statements from Python objects: SymPy, sparse Fourier coefficients, and arrays of values."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from math import prod
from typing import Any

from ..trusted import limits
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import CIRCLE, Character, Group
from ..trusted.algebra.series import Series
from ..trusted.errors import InputError, quoted
from ..trusted.language.domains import UNIT_CIRCLE, Domain, Kind, Variable, group_of
from ..trusted.language.expression import (
    Expression,
    Name,
    Number,
    Operator,
    Power,
    Product,
    Sum,
    Unary,
)
from ..trusted.statement import Function, Statement, Table
from .bindings import read_bindings
from .claims import NONNEGATIVE, Purpose, for_purpose, stated_claim
from .groups import GroupLike, read_orders
from .numerals import Numerals
from .places import at
from .scalars import exact_number, is_sympy

_MOST_AXES = 64
# A range can be too long even for len().
_TOO_MANY = limits.TABLE.most + 1


def statement_from_python(
    obj: object,
    domains: Mapping[Any, Any] | None = None,
    *,
    goal: Purpose,
    group: GroupLike | None = None,
    at_least: object = None,
    at_most: object = None,
) -> Statement:
    """The statement that an object makes. Without a relation, "prove" claims that it is >= 0.

    >>> from fsos_exact.trusted.language.notation import statement_text
    >>> statement_text(statement_from_python({0: 2, 1: -1, -1: -1}, group=[6], goal="prove"))
    '2 - z - 1/z >= 0 for z in roots(6)'
    """
    stated = stated_claim(at_least, at_most)
    orders = None if group is None else read_orders(group)
    variables = read_bindings(domains)
    if isinstance(obj, Series | Mapping):
        written = Statement(_from_coefficients(obj, orders, variables))
    elif _is_array(obj):
        if variables:
            raise InputError("an array of values takes a group, not domains")
        written = Statement(_from_array(obj, orders))
    elif orders is not None:
        raise InputError("a group goes with an array of values or with Fourier coefficients")
    elif isinstance(obj, Statement):
        return for_purpose(obj, goal, stated)
    elif isinstance(obj, str):
        from . import language

        return for_purpose(language.statement(obj, variables), goal, stated)
    elif is_sympy(obj):
        from .symbolic import sympy_statement

        written = sympy_statement(obj, variables)
    elif isinstance(obj, bool):
        raise InputError(f"Python has already evaluated this comparison to {obj}: pass it as text")
    else:
        written = Statement(Function(variables, Number(exact_number(obj))))
    return for_purpose(written, goal, stated, NONNEGATIVE)


def character_of(exponents: Any, group: Group) -> Character:
    """One integer exponent for each factor. For one factor, the integer alone will do."""
    try:
        dense = list(map(operator.index, exponents if _is_array(exponents) else [exponents]))
    except TypeError:
        raise InputError("a character is a sequence of integer exponents") from None
    if len(dense) != len(group.orders):
        raise InputError(
            f"a character of this group has {len(group.orders)} exponents, not {len(dense)}"
        )
    limits.EXPONENT.enforce(max(map(abs, dense), default=0))
    return group.from_exponents(dense)


def _from_coefficients(
    obj: Series | Mapping[Any, Any], orders: tuple[int, ...] | None, variables: Sequence[Variable]
) -> Function:
    known = [orders, obj.group.orders if isinstance(obj, Series) else None]
    known.append(group_of(variables).orders if variables else None)
    groups = {orders for orders in known if orders is not None}
    if not groups:
        raise InputError("Fourier coefficients need their group, as in group=(6, 4); 0 is a circle")
    if len(groups) > 1:
        raise InputError("the group, the domains and the series do not agree")
    group = Group(groups.pop())
    if any(v.domain.kind not in (Kind.ROOTS, Kind.SIGNS, Kind.CIRCLE) for v in variables):
        raise InputError("Fourier coefficients need variables in roots(N), {-1, 1} or circle")
    variables = variables or [
        Variable(
            "z" if len(group.orders) == 1 else f"z{number}",
            UNIT_CIRCLE if order == CIRCLE else Domain.roots(order),
        )
        for number, order in enumerate(group.orders, 1)
    ]
    series = obj if isinstance(obj, Series) else Series.of(group, _terms(obj, group))
    terms = [_term(character, c, variables) for character, c in series.terms.items()]
    return Function(tuple(variables), Sum(tuple(terms)) if terms else Number.of(0))


def _terms(coefficients: Mapping[Any, Any], group: Group) -> Iterable[tuple[Character, Cyclotomic]]:
    numerals = Numerals()
    for number, (exponents, value) in enumerate(coefficients.items(), 1):
        with at(f"coefficient {number}"):
            term = character_of(exponents, group), exact_number(value, numerals)
        yield term


def _term(character: Character, value: Cyclotomic, variables: Sequence[Variable]) -> Expression:
    if character and value.conductor == 1 and value.sign() < 0:
        return Unary(Operator.NEGATE, _term(character, -value, variables))
    factors: list[Expression] = [] if character and value == 1 else [Number(value)]
    for index, exponent in character:
        name, order = Name(variables[index].name), variables[index].domain.order
        exponent -= order if order and 2 * exponent > order else 0
        factors.append(name if exponent == 1 else Power(name, exponent))
    return Product(tuple(factors))


def _is_array(obj: object) -> bool:
    if isinstance(obj, Sequence):
        return not isinstance(obj, str | bytes)
    return bool(getattr(obj, "shape", ())) and hasattr(obj, "__len__")


def _from_array(obj: Any, orders: tuple[int, ...] | None) -> Table:
    """Flatten one axis at a time, so that the size is known before it is spent."""
    level, shape = [obj], list[int]()
    while any(map(_is_array, level)):
        limits.TABLE.enforce(sum(prod(getattr(part, "shape", ())) for part in level))
        level = [_listed(part) for part in level]
        if not all(map(_is_array, level)) or len({len(part[:_TOO_MANY]) for part in level}) > 1:
            raise InputError(f"the array is ragged along axis {len(shape)}")
        shape.append(len(level[0][:_TOO_MANY]))
        limits.TABLE.enforce(prod(shape))
        if len(shape) > _MOST_AXES:
            raise InputError(f"the array has more than {_MOST_AXES} axes")
        level = [member for part in level for member in part]
    if not level:
        raise InputError("the table has no values")
    numerals, values = Numerals(), []
    for position, value in enumerate(level, 1):
        try:
            values.append(exact_number(value, numerals))
        except InputError:
            with at(f"value {position} of the table"):
                raise
    default = tuple(length for length in shape if length > 1) or (1,)
    return Table(default if orders is None else orders, tuple(values))


def _listed(part: Any) -> Any:
    """NumPy, pandas and SymPy arrays as nested lists of their own exact values."""
    if isinstance(part, Sequence) or not _is_array(part):
        return part
    part = part.to_numpy() if hasattr(part, "to_numpy") else part
    if not hasattr(part, "tolist"):
        raise InputError(f"an array of type {quoted(type(part).__name__)} cannot be read")
    return part.tolist()
