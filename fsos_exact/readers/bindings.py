"""A Python mapping from names or SymPy symbols to domains."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..trusted import limits
from ..trusted.errors import InputError, quoted
from ..trusted.language.domains import BITS, SIGNS, Domain, Variable
from .places import at
from .scalars import exact_number, is_sympy

_FORMS = "text such as 'roots(6)', a pair (a, b), a closed Interval, {0, 1} or {-1, 1}"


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


def _names(key: Any) -> list[str]:
    if isinstance(key, tuple):
        return [name for member in key for name in _names(member)]
    if getattr(key, "is_Symbol", False):
        return [str(key.name)]
    if not isinstance(key, str):
        raise InputError("a variable is a name, a SymPy symbol or a tuple of them")
    from . import language

    with at(f"the names {quoted(key)}"):
        return language.names(key)


def _domain(value: Any) -> Domain:
    if isinstance(value, Domain):
        return value
    if isinstance(value, str):
        from . import language

        return language.domain(value)
    if isinstance(value, tuple | list) and len(value) == 2:
        return Domain.interval(*map(exact_number, value))
    if is_sympy(value) and getattr(value, "is_Interval", False):
        if value.left_open or value.right_open:
            raise InputError("an interval must be closed and bounded")
        return Domain.interval(exact_number(value.start), exact_number(value.end))
    if isinstance(value, set | frozenset) or getattr(value, "is_FiniteSet", False):
        members = [exact_number(member) for member in value]
        if len(members) == 1:
            # SymPy turns Interval(a, a) into the set of a.
            return Domain.interval(members[0], members[0])
        if members in ([0, 1], [1, 0]):
            return BITS
        if members in ([-1, 1], [1, -1]):
            return SIGNS
    raise InputError(f"a domain is {_FORMS}")
