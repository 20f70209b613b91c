"""Limits that keep a stranger's file from taking the machine. docs/limits.md explains each."""

from dataclasses import dataclass

from .errors import LimitError


@dataclass(frozen=True)
class Limit:
    """The most that one quantity may be."""

    what: str
    most: int

    def enforce(self, amount: int) -> None:
        if amount > self.most:
            shown = f"{amount:,}" if amount < 10**18 else "over 10^18"
            most = f"{self.most:,}" if self.most < 10**18 else f"10^{len(str(self.most)) - 1}"
            raise LimitError(f"{self.what} is {shown}, past the limit of {most}")


NESTING = Limit("the nesting depth", 100)
DIGITS = Limit("the number of digits in a number", 20_000)
EXPONENT = Limit("an exponent or the order of a cyclic group", 10**100)
DEGREE = Limit("the degree in a circle, angle or interval variable", 4096)
VARIABLES = Limit("the number of variables or vertices", 1_000_000)
CONDUCTOR = Limit("the conductor of the cyclotomic field", 65_536)
FIELD_BITS = Limit("the size in bits of a cyclotomic number", 2**26)
INVERSION = Limit("the work of a division by an irrational number", 2**24)
EXPANSION = Limit("the number of expanded terms", 2_000_000)
TABLE = Limit("the number of values in a table", 2**20)
TRANSFORM = Limit("the work of a table's exact Fourier transform", 2**23)
POINTWISE = Limit("the number of points times terms in a pointwise proof", 2**22)
CLAUSE_WIDTH = Limit("the length of a clause that is multiplied out", 12)
GRAM_ORDER = Limit("the order of a Gram matrix", 5000)
MATRIX_CELLS = Limit("the number of integers in exact matrices", 2**25)
MATRIX_DIGITS = Limit("the squared order of a matrix times its longest entry's digits", 2**29)
FILE_BYTES = Limit("the decompressed size in bytes", 2**27)
JSON_VALUES = Limit("the number of JSON values", 6_000_000)
PRECISION = Limit("the precision in bits that a sign needs", 2**20)


def enforce_bits(bits: int) -> None:
    """Apply the limit on digits to a number of this many bits."""
    DIGITS.enforce(bits * 3 // 10)


class Budget:
    """A running total that is held to a limit before the work is done."""

    def __init__(self, limit: Limit) -> None:
        self._limit = limit
        self._spent = 0

    def spend(self, amount: int) -> None:
        self._spent += amount
        self._limit.enforce(self._spent)
