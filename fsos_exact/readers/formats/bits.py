"""A truth table as one string of 2^n bits: the values on Z_2^n in row-major order."""

from __future__ import annotations

import re

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.errors import InputError, quoted
from ...trusted.limits import TABLE
from ...trusted.statement import Table
from ..numerals import NUMERAL
from .lines import Records

HEXADECIMAL = "this is a truth table in hexadecimal, which is not read: write out its bits"
PLA = "this is a PLA file, which is not read: write its truth table as one string of bits"

_PLA_LINE = re.compile(r"^[ \t]*\.[io][ \t]+[0-9]+[ \t]*$", re.MULTILINE)
_HEXADECIMAL = re.compile(r"(?:0x|[0-9]*'h)[0-9a-f_]+|(?=.*[a-f])[0-9a-f]{2,}", re.IGNORECASE)
_DECORATION = re.compile(r"""^["']?(?:0b)?|["']$|_""")


def is_hexadecimal(field: str) -> bool:
    return bool(_HEXADECIMAL.fullmatch(field)) and not NUMERAL.fullmatch(field)


def refuse_other_truth_tables(text: str) -> None:
    """Name the formats that are not read, in place of a complaint about their syntax."""
    if _PLA_LINE.search(text):
        raise InputError(PLA)
    fields = [field for line in Records(text[:4096], comments="#") for field in line]
    if any(map(is_hexadecimal, fields)) and all(is_hexadecimal(f) or f.isdigit() for f in fields):
        raise InputError(HEXADECIMAL)


def read_bits(text: str, *, joined: bool) -> Table:
    """Several lines are one string only if `joined`, since they may be several functions.

    >>> read_bits("0110", joined=False).orders
    (2, 2)
    """
    refuse_other_truth_tables(text)
    records = Records(text, comments="#")
    lines: list[str] = []
    with records.placing_errors():
        for fields in records:
            line = _DECORATION.sub("", "".join(fields))
            if stray := line.strip("01"):
                guess = ": hexadecimal is not read, so write out the bits" * line.isdigit()
                raise InputError(f"{quoted(stray[0])} is not a bit{guess}")
            if lines and not joined:
                raise InputError(
                    "a second line may be a second function: keep one in each file, or give "
                    "--as bits to join the lines"
                )
            lines.append(line)
    bits = "".join(lines)
    TABLE.enforce(len(bits))
    if len(bits).bit_count() != 1:
        raise InputError(f"there are {len(bits)} bits, and a truth table has a power of 2")
    values = {"0": Cyclotomic.of(0), "1": Cyclotomic.of(1)}
    return Table((2,) * (len(bits).bit_length() - 1) or (1,), tuple(map(values.__getitem__, bits)))
