"""DIMACS CNF and WCNF, with a header or without one.

In a CNF file every clause is soft with weight 1, so that the optimum counts falsified clauses.
Clauses are kept as written, with their repeats, repeated literals and tautologies.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from flint import fmpq

from ...trusted.errors import InputError, quoted
from ...trusted.limits import VARIABLES
from ...trusted.statement import Clause, Formula
from ..limits import ENTRIES, LITERALS
from ..numerals import Numerals
from .lines import Records, count, integer, miscount

_REMEMBERED = 2**16
_HEADERS = "'p cnf VARIABLES CLAUSES' or 'p wcnf VARIABLES CLAUSES [TOP]'"


@dataclass(frozen=True)
class _Header:
    """The defaults describe the newer WCNF format, which has no header."""

    weighted: bool = True
    size: int | None = None
    clauses: int | None = None
    top: fmpq | None = None


def read_formula(text: str, *, weighted: bool | None = None) -> Formula:
    """`weighted` says what a file without a header is, unless it has an `h` line.

    If nothing says, it is in the newer WCNF format as long as no line begins with a minus sign.
    """
    records, numerals = Records(text), Numerals()
    lines = iter(records)
    with records.placing_errors():
        first = next(lines, None)
        if first is None:
            if weighted or (weighted is None and text.strip()):
                return Formula(0, ())
            raise InputError("there is no header and no clause")
        if first[0].lower() == "p":
            header = _header(first, numerals)
        else:
            marks = {fields[0][0].lower() for fields in Records(text)}
            header = _Header("h" in marks or ("-" not in marks if weighted is None else weighted))
            lines = chain([first], lines)
        clauses = _clauses(_fields(lines), header, numerals)
        used = max((abs(literal) for clause in clauses for literal in clause.literals), default=0)
        return Formula(used if header.size is None else header.size, tuple(clauses))


def _header(fields: list[str], numerals: Numerals) -> _Header:
    form = fields[1].lower() if len(fields) > 1 else ""
    if (form, len(fields)) not in (("cnf", 4), ("wcnf", 4), ("wcnf", 5)):
        raise InputError(f"the header must be {_HEADERS}")
    size, clauses = count(fields[2], "variables"), count(fields[3], "clauses")
    VARIABLES.enforce(size)
    ENTRIES.enforce(clauses)
    top = numerals.read(fields[4]) if len(fields) == 5 else None
    if top is not None and top <= 0:
        raise InputError("the top weight must be positive")
    return _Header(form == "wcnf", size, clauses, top)


def _fields(lines: Iterator[list[str]]) -> Iterator[str]:
    """Clauses ignore line breaks. SATLIB closes a file with a line % and a line 0."""
    for fields in lines:
        if fields[0] == "%":
            for rest in chain([fields[1:]], lines):
                if rest not in ([], ["0"]):
                    raise InputError("only 0 may follow the closing %")
            return
        if fields[0] in "pP":
            raise InputError("a header may stand only once, before the clauses")
        if fields[0][0] in "xX":
            raise InputError("XOR lines are not read: write each as clauses")
        yield from fields


def _clauses(fields: Iterator[str], header: _Header, numerals: Numerals) -> list[Clause]:
    clauses: list[Clause] = []
    literals: list[int] | None = None
    weight: fmpq | None = fmpq(1)
    known: dict[str, int] = {}
    total = 0
    for field in fields:
        if literals is None:
            if len(clauses) == header.clauses:
                raise miscount(len(clauses), len(clauses) + 1, "clauses")
            ENTRIES.enforce(len(clauses) + 1)
            literals = []
            if header.weighted:
                weight = _weight(field, header, numerals)
                continue
        literal = known.get(field)
        if literal is None:
            literal = _literal(field, header.size)
            if len(known) < _REMEMBERED:
                known[field] = literal
        if literal:
            literals.append(literal)
            LITERALS.enforce(total := total + 1)
        else:
            clauses.append(Clause(tuple(literals), weight))
            literals = None
    if literals is not None:
        raise InputError("the last clause does not end with 0: is the file cut short?")
    if header.clauses not in (None, len(clauses)):
        raise miscount(header.clauses or 0, len(clauses), "clauses")
    return clauses


def _weight(field: str, header: _Header, numerals: Numerals) -> fmpq | None:
    if field in "hH":
        return None
    weight = numerals.read(field)
    if weight < 0:
        hint = ": a CNF file needs a 'p cnf' header or the name .cnf" if header.size is None else ""
        raise InputError(f"the weight {quoted(field)} is negative{hint}")
    return None if header.top is not None and weight >= header.top else weight


def _literal(field: str, size: int | None) -> int:
    literal = integer(field, "a literal")
    if size is None:
        VARIABLES.enforce(abs(literal))
    elif abs(literal) > size:
        raise InputError(
            f"the literal {literal} is out of range: the header states {size} variables"
        )
    return literal
