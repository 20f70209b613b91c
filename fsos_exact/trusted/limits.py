"""Limits that keep a stranger's file from taking the machine. docs/limits.md explains each."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import lcm
from typing import SupportsInt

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
DEGREE = Limit("the degree in a circle, angle or real variable", 2**14)
VARIABLES = Limit("the number of variables or vertices", 1_000_000)
CONDUCTOR = Limit("the conductor of the cyclotomic field", 65_536)
FIELD_BITS = Limit("the size in bits of a cyclotomic number", 2**26)
INVERSION = Limit("the work of a division by an irrational number", 2**24)
EXPANSION = Limit("the number of expanded terms", 2_000_000)
SET = Limit("the number of members of a finite set", 1024)
NAMES = Limit("the number of distinct roots, moduli and quotients", 256)
ROOT_DEGREE = Limit("the degree of the polynomial in root(...)", 512)
TABLE = Limit("the number of values in a table", 2**20)
TRANSFORM = Limit("the work of a table's exact Fourier transform", 2**23)
POINTS = Limit("the number of points in a proof by values", 2**26)
GENERATORS = Limit("the number of generators in a pointwise proof", 64)
STEPS = Limit("the number of steps in a proof", 500_000)
DEPTH = Limit("the depth of a proof", 20_000)
ROW = Limit("the number of words in a row or a derived clause", 2**21)
CLAUSE_WIDTH = Limit("the length of a clause that is multiplied out", 12)
GRAM_ORDER = Limit("the order of a Gram matrix", 4096)
SUPPORT = Limit("the number of characters in a support", 2**17)
# A matrix with at most this many rows may be as wide as any support.
FEW_ROWS = 8
QUOTIENTS = Limit("the weighted number of pairs of characters in all blocks", 2**23)
MATRIX_CELLS = Limit("the number of integers in exact matrices", 2**25)
MATRIX_DIGITS = Limit("the squared order of a matrix times its longest entry's digits", 2**29)
MATRIX_BYTES = Limit("the size in bytes of a computed matrix", 2**29)
MATRIX_WORK = Limit("the number of word multiplications in matrix products", 2**37)
JSON_DIGITS = Limit("the number of digits in a JSON integer", 4000)
FILE_BYTES = Limit("the decompressed size in bytes", 2**27)
JSON_VALUES = Limit("the number of JSON keys and values", 4_000_000)
PRECISION = Limit("the precision in bits that a sign needs", 2**20)
# A step is about one operation on small integers in Python, or 32 bytes of a result.
WORK = Limit("the number of steps of exact arithmetic", 2**25)


def enforce_bits(bits: int) -> None:
    """Apply the limit on digits to a number of this many bits."""
    DIGITS.enforce(bits * 3 // 10)


def common_multiple(integers: Iterable[SupportsInt]) -> int:
    """The least common multiple, refused as soon as it has too many digits."""
    common = 1
    for integer in set(map(int, integers)):
        common = lcm(common, integer)
        enforce_bits(common.bit_length())
        spend(steps(1, common.bit_length()))
    return common


def steps(count: int, bits: int) -> int:
    """The steps that arithmetic on this many rationals of this size counts for."""
    return count * (1 + bits // 128 + (bits // 2048) ** 2)


class Budget:
    """A running total that is held to a limit before the work is done."""

    def __init__(self, limit: Limit) -> None:
        self._limit = limit
        self._spent = 0

    def spend(self, amount: int) -> None:
        self._spent += amount
        if self._spent > self._limit.most:
            self._limit.enforce(self._spent)


_BUDGETS: ContextVar[tuple[Budget, Budget] | None] = ContextVar("budgets", default=None)


@contextmanager
def metered() -> Iterator[None]:
    """Hold all the arithmetic inside to WORK and MATRIX_WORK. Nested uses share the totals.

    A few bytes can ask for many operations that are each within the other limits.
    """
    token = _BUDGETS.set(_BUDGETS.get() or (Budget(WORK), Budget(MATRIX_WORK)))
    try:
        yield
    finally:
        _BUDGETS.reset(token)


def spend(work: int, matrix_work: int = 0) -> None:
    """Count work that is about to be done. Outside `metered` it is free."""
    if budgets := _BUDGETS.get():
        budgets[0].spend(work)
        if matrix_work:
            budgets[1].spend(matrix_work)
