"""The parts of a claim that are evaluated while it is read: exponents, orders and angles.

Each is a rational combination of symbols, where the empty symbol stands for 1.
"""

from __future__ import annotations

from typing import TypeAlias

from flint import fmpq

from ..trusted import limits
from ..trusted.errors import InputError
from ..trusted.language.expression import (
    Expression,
    Name,
    Number,
    Operator,
    Power,
    Product,
    Sum,
    Unary,
    Wave,
)

Combination: TypeAlias = dict[str, fmpq]


class _NotLinearError(Exception):
    pass


def combination(node: Expression, budget: limits.Budget) -> Combination | None:
    """The nonzero coefficients of the expression, or None if it is not linear over Q."""
    try:
        return _combination(node, budget, 1)
    except _NotLinearError:
        return None


def rational(node: Expression, budget: limits.Budget) -> fmpq | None:
    terms = combination(node, budget)
    return None if terms is None or terms.keys() - {""} else terms.get("", fmpq())


def wave(sine: bool, angle: Expression, budget: limits.Budget) -> Wave:
    """The cosine or the sine of the angle, in which `pi` is a name."""
    terms = combination(angle, budget)
    if terms is None or "" in terms or any(c.q != 1 for n, c in terms.items() if n != "pi"):
        raise InputError(
            "cos and sin take an integer combination of angle variables "
            "plus a rational multiple of pi"
        )
    phase = terms.pop("pi", fmpq())
    return Wave(sine, tuple((name, int(c.p)) for name, c in terms.items()), phase)


def _combination(node: Expression, budget: limits.Budget, depth: int) -> Combination:
    limits.NESTING.enforce(depth)
    match node:
        case Number(value) if value.conductor == 1:
            return {"": value.rational()} if value else {}
        case Name(name):
            return {name: fmpq(1)}
        case Unary(Operator.NEGATE, operand):
            return {name: -c for name, c in _combination(operand, budget, depth + 1).items()}
        case Sum(terms):
            total: Combination = {}
            for term in terms:
                for name, c in _combination(term, budget, depth + 1).items():
                    total[name] = _charged(total.get(name, fmpq()) + c, budget)
            return {name: c for name, c in total.items() if c}
        case Product(factors):
            scale, symbolic = fmpq(1), None
            for factor in factors:
                part = _combination(factor, budget, depth + 1)
                if part.keys() <= {""}:
                    scale = _charged(scale * part.get("", fmpq()), budget)
                elif symbolic is None:
                    symbolic = part
                else:
                    raise _NotLinearError
            unscaled = symbolic or {"": fmpq(1)}
            return {name: _charged(scale * c, budget) for name, c in unscaled.items() if scale}
        case Power(base, exponent):
            part = _combination(base, budget, depth + 1)
            if part.keys() <= {""}:
                power = _charged(_power(part.get("", fmpq()), exponent), budget)
                return {"": power} if power else {}
    raise _NotLinearError


def _power(base: fmpq, exponent: int) -> fmpq:
    if base == 0 and exponent < 0:
        raise InputError("division by zero")
    if base in (-1, 0, 1):
        return base ** (2 - exponent % 2) if exponent else fmpq(1)
    limits.enforce_bits((base.height_bits() - 1) * abs(exponent))
    return base**exponent


def _charged(value: fmpq, budget: limits.Budget) -> fmpq:
    limits.enforce_bits(value.height_bits())
    budget.spend(value.height_bits())
    return value
