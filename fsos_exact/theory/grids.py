"""Restriction from circles to grids of roots of unity, and the lift back.

Restriction reduces exponents modulo the grid's orders, and is a ring homomorphism. The lift takes
the exponent j on Z_k to its representative with -k/2 <= j < k/2. It is linear, and it commutes
with conjugation except at j = k/2. Finite factors pass through both unchanged.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from flint import fmpq

from .. import values
from ..trusted.algebra.group import CIRCLE, Character, Group
from ..trusted.algebra.series import Series
from ..trusted.errors import InputError
from ..trusted.language.domains import Domain, Kind, Variable, group_of
from ..trusted.language.expression import (
    Exponential,
    Expression,
    Name,
    Number,
    Operator,
    Power,
    Product,
    Sum,
    Unary,
    Wave,
    Zeta,
)
from ..trusted.statement import Function, Statement
from ..values.groups import GroupLike, orders_of
from ..values.series import plain_series
from .common import problem_of, target_of


def restrict(series: Series, grid: GroupLike) -> values.Series:
    """The series on a grid: one order for all the circles, or one for each factor."""
    series = plain_series(series)
    return values.Series(_grid(series.group, grid), series.terms)


def lift(series: Series, onto: GroupLike | None = None) -> values.Series:
    """The series on the torus. `onto` keeps a factor finite by its order, and lifts it by 0."""
    grid = plain_series(series).group
    torus = Group((CIRCLE,) * len(grid.orders) if onto is None else orders_of(onto))
    require_grid_of(torus, grid)
    lifted = {lift_character(c, grid, torus): value for c, value in series.terms.items()}
    return values.Series(torus, lifted)


def lift_character(character: Character, grid: Group, torus: Group) -> Character:
    return torus.character(
        (index, exponent - grid.orders[index] if 2 * exponent >= grid.orders[index] else exponent)
        for index, exponent in character
    )


def require_grid_of(torus: Group, grid: Group) -> None:
    if len(torus.orders) != len(grid.orders):
        raise InputError(
            f"the grid has {len(grid.orders)} factors, and the domain has {len(torus.orders)}"
        )
    for number, (order, points) in enumerate(zip(torus.orders, grid.orders), 1):
        if points < 1:
            raise InputError(f"factor {number} of the grid needs a positive order")
        if order not in (CIRCLE, points):
            raise InputError(f"factor {number} is Z_{order}, and cannot become Z_{points}")


def _grid(torus: Group, grid: GroupLike) -> Group:
    orders = orders_of(grid)
    if not isinstance(grid, Group | Iterable):
        orders = tuple(order or orders[0] for order in torus.orders)
    require_grid_of(torus, group := Group(orders))
    return group


def restrict_statement(statement: Statement, grid: GroupLike) -> Statement:
    """The same claim on a grid. There a variable's name stands for its unit number u."""
    problem, claim = problem_of(statement), statement.claim
    orders = _grid(group_of(problem.variables), grid).orders
    if not isinstance(problem, Function):
        return statement
    # What is not a function on the torus must not become one by restriction.
    target_of(statement)
    domains = {variable.name: variable.domain for variable in problem.variables}
    variables = tuple(
        Variable(variable.name, Domain.roots(order))
        if variable.domain.order == CIRCLE
        else variable
        for variable, order in zip(problem.variables, orders)
    )
    if claim is not None:
        claim = replace(claim, right=_in_units(claim.right, domains))
    return Statement(Function(variables, _in_units(problem.expression, domains)), claim)


def _in_units(node: Expression, domains: Mapping[str, Domain]) -> Expression:
    match node:
        case Name(name) if domains[name].kind is Kind.INTERVAL:
            low, high = domains[name].low, domains[name].high
            middle, radius = (low + high) / 2, (high - low) / 2
            swing: Expression = Unary(Operator.REAL, node)
            swing = swing if radius == 1 else Product((Number(radius), swing))
            return Sum((Number(middle), swing)) if middle else swing
        case Wave(sine, multiples, phase) if any(domains[name].is_angle for name, _ in multiples):
            part = Operator.IMAGINARY if sine else Operator.REAL
            return Unary(part, _in_units(Exponential(multiples, phase), domains))
        case Exponential(multiples, phase):
            angles = [(Name(name), int(k)) for name, k in multiples if domains[name].is_angle]
            factors: list[Expression] = [unit if k == 1 else Power(unit, k) for unit, k in angles]
            if others := tuple(pair for pair in multiples if not domains[pair[0]].is_angle):
                factors.append(Exponential(others, fmpq()))
            turn = phase / 2
            rotation = [Power(Zeta(int(turn.q)), int(turn.p))] if turn.q > 1 else []
            return Product((*rotation, *factors))
        case Sum(terms):
            return Sum(tuple(_in_units(term, domains) for term in terms))
        case Product(parts):
            return Product(tuple(_in_units(factor, domains) for factor in parts))
        case Power(base, exponent):
            return Power(_in_units(base, domains), exponent)
        case Unary(operator, operand):
            return Unary(operator, _in_units(operand, domains))
    return node
