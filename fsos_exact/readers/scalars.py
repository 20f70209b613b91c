"""Python's numbers as exact ones. A float is taken at its exact binary value."""

from __future__ import annotations

import numbers
from decimal import Decimal
from typing import Any

from flint import fmpq, fmpz

from ..trusted import limits
from ..trusted.algebra.cyclotomic import Cyclotomic, I
from ..trusted.errors import InputError, quoted
from .numerals import Numerals, binary_value
from .text import read_number


def is_sympy(value: object) -> bool:
    """Told without importing SymPy, which takes longer than most proofs."""
    return any(base.__module__.startswith("sympy.") for base in type(value).__mro__)


def exact_number(value: Any, numerals: Numerals | None = None) -> Cyclotomic:
    """
    >>> exact_number(0.1).rational(), exact_number("0.1").rational()
    (3602879701896397/36028797018963968, 1/10)
    """
    if isinstance(value, str | Decimal):
        return read_number(str(value), numerals or Numerals())
    if isinstance(value, Cyclotomic):
        # The conveniences of a subclass stay out of the checker's path.
        number = Cyclotomic(value.conductor, value.polynomial)
    elif isinstance(value, int | fmpz | fmpq):
        number = Cyclotomic.of(value)
    elif isinstance(value, numbers.Rational):
        number = Cyclotomic.of(fmpq(int(value.numerator), int(value.denominator)))
    elif hasattr(value, "_mpf_"):
        number = Cyclotomic.of(binary_value(value._mpf_))
    elif isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio"):
        try:
            number = Cyclotomic.of(fmpq(*map(int, value.as_integer_ratio())))
        except (OverflowError, ValueError):
            raise InputError(f"{value} is not a finite number") from None
    elif is_sympy(value):
        from .symbolic import sympy_number

        number = sympy_number(value)
    elif isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        number = exact_number(value.real) + I * exact_number(value.imag)
    else:
        raise InputError(f"a value of type {quoted(type(value).__name__)} is not a number")
    limits.enforce_bits(number.bits())
    return number
