"""What formulas and graphs share."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from .. import limits
from ..errors import InputError


def limit_weights(weights: Iterable[fmpq]) -> None:
    """Keep sums of the weights small, however many there are."""
    denominators = [weight.denominator for weight in weights]
    bits = limits.common_multiple(denominators).bit_length()
    limits.spend(limits.steps(len(denominators), bits))


def validate_size(size: int) -> None:
    if size < 0:
        raise InputError("the number of variables or vertices is negative")
    limits.VARIABLES.enforce(size)
