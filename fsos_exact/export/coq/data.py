"""Numbers, series and matrices in the form that theories/Data.v reads.

Coq reads a machine integer much faster than any other numeral, so all bulk data is made of those.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import lcm

from flint import fmpq, fmpz

from ...trusted.algebra.cyclotomic import Cyclotomic, Scalar
from ...trusted.algebra.group import Character
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from .library import Library

DIGITS = 18
# Coq's parser recurses on a list's length, so longer ones are written in pieces.
PIECE = 400


def words(integers: Iterable[int | fmpz]) -> str:
    """
    >>> words([5, -(10**18) - 7])
    '(5;, -1&, -7;, stop)'
    """
    return f"({''.join(map(_word, integers))}stop)"


def _word(integer: int | fmpz) -> str:
    digits, sign = str(abs(fmpz(integer))), "-" if integer < 0 else ""
    if len(digits) <= DIGITS:
        return f"{sign}{digits};, "
    ends = range(len(digits) % DIGITS or DIGITS, len(digits) + 1, DIGITS)
    limbs = (int(sign + digits[max(end - DIGITS, 0) : end]) for end in ends)
    return "&, ".join(map(str, limbs)) + ";, "


def table(rows: Sequence[Iterable[int | fmpz]]) -> str:
    if len(rows) > PIECE:
        return f"(both {table(rows[: len(rows) // 2])} {table(rows[len(rows) // 2 :])})"
    return "".join(f"\n  (row {words(row)}" for row in rows) + " done" + ")" * len(rows)


def listed(items: Iterable[object]) -> str:
    texts = list(map(str, items))
    if len(texts) > PIECE:
        return f"({listed(texts[: len(texts) // 2])} ++ {listed(texts[len(texts) // 2 :])})%list"
    return f"[{'; '.join(texts)}]"


def fraction(value: fmpq) -> str:
    """A term of type Q."""
    return f"({value.p} # {value.q})"


class Data:
    """Writes exact data, and tells the library which roots of unity that takes."""

    def __init__(self, library: Library) -> None:
        self.library = library

    def _basis(self, conductor: int, powers: Iterable[int], bits: int) -> str:
        self.library.need_roots([conductor])
        self.library.bits = max(self.library.bits, bits if conductor in (1, 4) else 2 * bits)
        unit = "imaginary" if conductor == 4 else f"turn {{}} {conductor}"
        return listed(unit.format(power) if power else "one" for power in powers)

    def _coordinates(self, values: Sequence[Cyclotomic]) -> tuple[str, fmpz, list[list[fmpz]]]:
        """A basis, a common denominator, and each value's integers."""
        conductor, denominator = lcm(*{value.conductor for value in values}), fmpz(1)
        polynomials = [value.over(conductor) for value in values]
        for polynomial in polynomials:
            denominator = denominator.lcm(polynomial.denom())
        numerators = [(polynomial * denominator).numer() for polynomial in polynomials]
        powers = sorted({k for p in numerators for k, c in enumerate(p.coeffs()) if c != 0}) or [0]
        bits = max((value.bits() for value in values), default=0)
        rows = [[numerator[k] for k in powers] for numerator in numerators]
        return self._basis(conductor, powers, bits), denominator, rows

    def number(self, value: Scalar) -> str:
        basis, denominator, (row,) = self._coordinates([Cyclotomic.of(value)])
        return f"(number_of {basis} {words([denominator])} {words(row)})"

    def numerators(self, values: Sequence[Cyclotomic]) -> tuple[str, fmpz]:
        """A matrix of one column, and the denominator that it has to be divided by."""
        basis, denominator, rows = self._coordinates(values)
        return f"(matrix {basis} {table(rows)})", denominator

    def series(self, series: Series, indices: Sequence[int]) -> str:
        """`indices` has the checker's variable for each axis."""
        basis, denominator, rows = self._coordinates(list(series.terms.values()))
        terms: list[list[int | fmpz]] = [
            [*row, *_monomial(c, indices)] for row, c in zip(rows, series.terms)
        ]
        return f"(terms {basis} {words([denominator])} {table(terms)})"

    def monomials(self, characters: Sequence[Character], indices: Sequence[int]) -> str:
        return f"(monomials {table([_monomial(c, indices) for c in characters])})"

    def matrix(self, matrix: Matrix, upper: bool = False) -> str:
        """The matrix times its denominator. With `upper`, each row starts at the diagonal."""
        parts = [part.tolist() for part in matrix.parts.values()]
        rows = []
        for a in range(matrix.rows):
            entries = list(zip(*(part[a][a if upper else 0 :] for part in parts)))
            while entries and not any(entries[-1]):
                entries.pop()
            rows.append([integer for entry in entries for integer in entry])
        basis = self._basis(matrix.conductor, matrix.parts or [0], matrix.bits)
        return f"(matrix {basis} {table(rows)})"


def _monomial(character: Character, indices: Sequence[int]) -> list[int]:
    return [n for pair in sorted((indices[axis], e) for axis, e in character) for n in pair]
