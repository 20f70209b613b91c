"""Decimal and binary numerals as exact rationals."""

from __future__ import annotations

import re

from flint import fmpq, fmpz

from ..trusted.errors import InputError, quoted
from ..trusted.limits import DIGITS, Budget, enforce_bits
from .limits import TOTAL_DIGITS

NUMERAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eE]([-+]?)([0-9]++))?")


class Numerals:
    """The numerals of one input. They share a budget, because 1e19999 is short to type."""

    def __init__(self) -> None:
        self.budget = Budget(TOTAL_DIGITS)

    def read(self, text: str) -> fmpq:
        """
        >>> Numerals().read("-1.25e-1")
        -1/8
        """
        if len(text) < 19 and text.isascii() and text.isdigit():
            return fmpq(int(text))
        match = NUMERAL.fullmatch(text)
        if match is None:
            raise InputError(f"{quoted(text)} is not a number")
        sign, whole, decimals, exponent_sign, exponent = match.groups("")
        # Twenty digits are past the limit already.
        shift = int(exponent_sign + (exponent.lstrip("0")[:20] or "0")) - len(decimals)
        digits = max(len(whole) + len(decimals) + max(shift, 0), -shift)
        DIGITS.enforce(digits)
        self.budget.spend(digits)
        mantissa, scale = fmpz(whole + decimals), fmpz(10) ** abs(shift)
        value = fmpq(mantissa * scale) if shift >= 0 else fmpq(mantissa, scale)
        return -value if sign == "-" else value


def binary_value(parts: tuple[int, int, int, int]) -> fmpq:
    """The value of an mpmath or SymPy float: a sign, a mantissa, an exponent and a bit count."""
    sign, mantissa, exponent, bits = map(int, parts)
    if bits < 0:
        raise InputError("an infinity or a NaN is not a finite number")
    enforce_bits(bits + abs(exponent))
    return (-mantissa if sign else mantissa) * fmpq(2) ** exponent
