"""Statements from Python objects: SymPy, Fourier coefficients, arrays, graphs and models."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..choices import choose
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
from ..trusted.statement import Coloring, Cut, Formula, Function, Statement, Table
from . import arrays, structures
from .arrays import is_array
from .bindings import read_bindings
from .claims import NONNEGATIVE, Purpose, stated_claim
from .groups import GroupLike, read_orders
from .inputs import Input
from .kinds import TABLES, InputKind
from .numerals import Numerals
from .places import at
from .scalars import exact_number, is_sympy
from .statements import asked_of, require_fitting_options

_KINDS = {
    Table: InputKind.TABLE,
    Formula: InputKind.MAXSAT,
    Cut: InputKind.MAXCUT,
    Coloring: InputKind.COLORING,
}
_ARRAY_READERS = {
    InputKind.TABLE: arrays.read_array,
    InputKind.ROWS: arrays.read_rows,
    InputKind.BITS: arrays.read_bits,
}


def statement_from_python(
    obj: object,
    domains: Mapping[Any, Any] | None = None,
    *,
    goal: Purpose,
    kind: InputKind | str | None = None,
    group: GroupLike | None = None,
    at_least: object = None,
    at_most: object = None,
    colors: int | None = None,
    maximize: bool = False,
) -> Statement:
    """The statement that an object makes. Without a relation, "prove" claims that it is >= 0.

    >>> from fsos_exact.trusted.language.notation import statement_text
    >>> statement_text(statement_from_python({0: 2, 1: -1, -1: -1}, group=[6], goal="prove"))
    '2 - z - 1/z >= 0 for z in roots(6)'
    """
    stated = stated_claim(at_least, at_most, colors)
    told = None if kind is None else choose(InputKind, kind, "the kind")
    written = read_object(obj, domains, told, group, colored=colors is not None)
    return asked_of(written, goal, stated, maximize).statement


def read_object(
    obj: object,
    domains: Mapping[Any, Any] | None = None,
    kind: InputKind | None = None,
    group: GroupLike | None = None,
    *,
    colored: bool = False,
) -> Input:
    """What the object itself says. Without `kind`, a list or an array is a table."""
    orders = None if group is None else read_orders(group)
    variables = read_bindings(domains)
    if kind is None and not is_sympy(obj):
        kind = structures.own_kind(obj, colored)
    if kind is None and not isinstance(obj, Series | Mapping) and is_array(obj):
        kind = InputKind.TABLE
    if kind is None or kind is InputKind.CLAIM:
        require_fitting_options(InputKind.CLAIM, False, colored)
        return _read_function(obj, variables, orders)
    require_fitting_options(kind, orders is not None, colored)
    if variables:
        takes = (
            "an array of values takes a group, not" if kind in TABLES else f"{kind.noun} takes no"
        )
        raise InputError(f"{takes} domains")
    match kind:
        case InputKind.MAXSAT:
            return structures.read_clauses(obj)
        case InputKind.MAXCUT | InputKind.COLORING:
            return structures.read_graph(obj, kind)
        case InputKind.QUBO | InputKind.ISING:
            return structures.read_quadratic(obj, kind)
    if kind not in TABLES or not is_array(obj):
        raise InputError(f"a value of type {quoted(type(obj).__name__)} is not {kind.noun}")
    return Input(Statement(_ARRAY_READERS[kind](obj, orders)), kind)


def _read_function(
    obj: object, variables: tuple[Variable, ...], orders: tuple[int, ...] | None
) -> Input:
    if isinstance(obj, Series | Mapping):
        written = Statement(_from_coefficients(obj, orders, variables))
    elif orders is not None:
        raise InputError("a group goes with an array of values or with Fourier coefficients")
    elif isinstance(obj, Statement):
        return Input(obj, _KINDS.get(type(obj.problem), InputKind.CLAIM))
    elif isinstance(obj, str):
        from . import language

        return Input(language.statement(obj, variables), InputKind.CLAIM)
    elif is_sympy(obj):
        from .symbolic import sympy_statement

        written = sympy_statement(obj, variables)
    elif isinstance(obj, bool):
        raise InputError(f"Python has already evaluated this comparison to {obj}: pass it as text")
    else:
        written = Statement(Function(variables, Number(exact_number(obj))))
    return Input(written, InputKind.CLAIM, default=NONNEGATIVE)


def character_of(exponents: Any, group: Group) -> Character:
    """One integer exponent for each factor. For one factor, the integer alone will do."""
    try:
        dense = list(map(operator.index, exponents if is_array(exponents) else [exponents]))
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
        raise InputError(
            "Fourier coefficients need their group, as in group=(6, 4), where 0 is a circle; "
            "a QUBO's dictionary needs kind='qubo'"
        )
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
    if isinstance(obj, Series):
        from ..values.series import plain_series

        series = plain_series(obj)
    else:
        series = Series.of(group, _terms(obj, group))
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
