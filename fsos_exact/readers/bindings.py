"""Domains and constraints as Python gives them: text, pairs, sets, and SymPy objects."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, cast

from ..trusted import limits
from ..trusted.errors import InputError, quoted
from ..trusted.language.domains import Domain, End, Variable
from ..trusted.statement import Function, Statement
from . import language
from .language.hints import INFINITIES
from .language.meaning import with_constraints
from .language.syntax import Condition
from .language.variables import finite_set, span
from .numerals import Numerals
from .places import at
from .scalars import exact_number, is_sympy

_FORMS = (
    "text such as 'roots(6)' or 'reals', a pair (a, b), a set, or a SymPy Interval or FiniteSet"
)


def read_bindings(domains: Mapping[Any, Any] | None) -> tuple[Variable, ...]:
    """
    >>> [v.name for v in read_bindings({"x1..x3": {0, 1}, ("s", "t"): "angles"})]
    ['x1', 'x2', 'x3', 's', 't']
    """
    if domains is None:
        return ()
    if not isinstance(domains, Mapping):
        raise InputError("the domains must be a mapping from variables to their domains")
    variables: dict[str, Variable] = {}
    for key, value in domains.items():
        names = _names(key)
        limits.VARIABLES.enforce(len(variables) + len(names))
        with at(f"the domain of {quoted(', '.join(names[:10]))}"):
            domain = _domain(value)
        for name in names:
            if name in variables:
                raise InputError(f"the variable {quoted(name)} is bound twice")
            variables[name] = Variable(name, domain)
    return tuple(variables.values())


@limits.metered()
def constrained(statement: Statement, where: object) -> Statement:
    """The statement with the constraints of `where`: text, SymPy relations, or a list of them.

    >>> from fsos_exact.readers import parse_statement
    >>> stated = parse_statement("x*y <= 1/4 for x, y in [0, 1]")
    >>> len(constrained(stated, ["x + y = 1", "0 < x <= y"]).problem.constraints)
    3
    """
    if where is None:
        return statement
    single = isinstance(where, str) or is_sympy(where) or not isinstance(where, Iterable)
    items: list[Any] = [where] if single else list(cast("Iterable[Any]", where))
    if not items:
        return statement
    if not isinstance(statement.problem, Function):
        raise InputError("constraints go only with an expression")
    numerals, conditions, converter = Numerals(), list[Condition](), None
    for number, item in enumerate(items, 1):
        place = "where" if single else f"item {number} of where"
        if isinstance(item, str):
            conditions += language.conditions(item, numerals, place)
            continue
        with at(place):
            if isinstance(item, bool):
                raise InputError(
                    f"Python has already evaluated this comparison to {item}: "
                    "pass it as text, or use SymPy's Eq and Ne"
                )
            if not is_sympy(item):
                raise InputError("a constraint is text or a SymPy relation")
            from .symbolic import Converter

            converter = converter or Converter(statement.problem.variables)
            conditions += converter.conditions(item)
    return with_constraints(statement, conditions, numerals.budget)


def _names(key: Any) -> list[str]:
    if isinstance(key, tuple):
        return [name for member in key for name in _names(member)]
    if getattr(key, "is_Indexed", False):
        key = str(key.name)
    elif getattr(key, "is_Symbol", False):
        return [str(key.name)]
    if not isinstance(key, str):
        raise InputError(
            "a variable is a name, a run such as 'x[1..9]', a SymPy symbol or a tuple of them"
        )
    with at(f"the names {quoted(key)}"):
        return language.names(key)


def _domain(value: Any) -> Domain:
    if isinstance(value, Domain):
        return value
    if isinstance(value, str):
        return language.domain(value)
    if isinstance(value, tuple | list) and len(value) == 2:
        return span(_end(value[0], -1, False), _end(value[1], 1, False))
    if is_sympy(value) and getattr(value, "is_Interval", False):
        return span(_end(value.start, -1, value.left_open), _end(value.end, 1, value.right_open))
    if isinstance(value, set | frozenset | range) or getattr(value, "is_FiniteSet", False):
        members = list(islice(value, limits.SET.most + 1))
        if len(members) == 1:
            # SymPy turns Interval(a, a) into the set of a.
            return _domain(members * 2)
        return finite_set([exact_number(member) for member in members])
    raise InputError(f"a domain is {_FORMS}")


def _end(value: Any, side: int, is_open: object) -> End | None:
    """The lower end for the side -1, and the upper for 1. None if it is infinite."""
    if isinstance(value, str):
        sign = -1 if value.strip().startswith("-") else 1
        infinity = sign * (value.strip().lstrip("+-") in INFINITIES)
    else:
        infinity = int(value == math.inf) - int(value == -math.inf) if _is_scalar(value) else 0
    if infinity == side:
        return None
    if infinity:
        raise InputError("the interval is reversed: its lower end must come first")
    if isinstance(value, str):
        end = language.end(value)
    elif is_sympy(value):
        from .symbolic import sympy_end

        end = sympy_end(value)
    else:
        end = End(exact_number(value))
    return replace(end, open=bool(is_open))


def _is_scalar(value: object) -> bool:
    return isinstance(value, numbers.Number) or is_sympy(value)
