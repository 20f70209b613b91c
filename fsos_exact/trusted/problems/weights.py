"""Sums of weights: a cost or a cut is a multiple of the weights' common step."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..errors import InputError, require
from ..rules.integrality import common_step


def limit_weights(weights: Iterable[fmpq]) -> None:
    """Keep sums of the weights small, however many there are."""
    denominators = [weight.denominator for weight in weights]
    bits = limits.common_multiple(denominators).bit_length()
    limits.spend(limits.steps(len(denominators), bits))


def validate_size(size: int) -> None:
    if size < 0:
        raise InputError("the number of variables or vertices is negative")
    limits.VARIABLES.enforce(size)


def granularity(weights: Iterable[fmpq]) -> fmpq:
    """The largest rational of which all the weights, and so all their sums, are multiples."""
    return common_step(weights) or fmpq(1)


def rounded_up(bound: Cyclotomic, weights: Iterable[fmpq], strict: bool = False) -> fmpq:
    """The least that a sum of the weights can be, if it is at least the bound, or above it."""
    require(bound.conductor == 1, "a bound on a formula or graph must be rational")
    count = bound.rational() / (step := granularity(weights))
    return (count.floor() + 1 if strict else count.ceil()) * step
