"""The pseudo-Boolean competition's OPB format, with products of literals.

    min: 2 x1 -1 x2 ~x3 ;
    1 x1 +1 x2 >= 1 ;

A literal is a bit x or its complement ~x, which is 1 - x. A semicolon ends each statement.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from ...trusted.errors import InputError, quoted
from ...trusted.language.claim import Comparison, Equality, Relation
from ...trusted.language.domains import BITS, Variable
from ...trusted.language.expression import Expression, Name, Number, Operator, Sum, Unary
from ...trusted.limits import VARIABLES
from ...trusted.statement import Function
from ..limits import ENTRIES, LITERALS
from ..numerals import Numerals
from .lines import Records, count, miscount
from .polynomials import in_order, names_for, term, total

_TOKEN = re.compile(
    r"(?i:min|max|soft)\s*:|[<>!=]=|[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?|[^\W\d]\w*(?:\[[\w,]*\])*|\S"
)
_COUNT = r"^[ \t]*\*.*?#{}=[ \t]*([0-9]+)"
_NUMBERED = re.compile(r"x[1-9][0-9]{0,6}")
_RELATIONS: dict[str, Relation | Equality] = {
    **{str(relation): relation for relation in (*Relation, *Equality)},
    "==": Equality.EQUAL,
    "≥": Relation.AT_LEAST,
    "≤": Relation.AT_MOST,
}

# A coefficient with its literals, each a label and whether it is complemented.
_Term = tuple[fmpq, list[tuple[str, bool]]]


@dataclass(frozen=True)
class Program:
    """The objective on the bits that meet the constraints. Without an objective it is 0."""

    function: Function
    maximize: bool
    labels: dict[str, str]


def read_program(text: str) -> Program:
    reader = _Reader(text)
    with reader.records.placing_errors():
        reader.read()
    return reader.program()


class _Reader:
    def __init__(self, text: str) -> None:
        self.records, self._numerals = Records(text, comments="*#"), Numerals()
        self._objective: list[_Term] | None = None
        self._maximize = False
        self._constraints: list[tuple[list[_Term], Relation | Equality, fmpq]] = []
        self._labels: dict[str, None] = {}
        self._literals = 0

    def read(self) -> None:
        size, promised = self._promised("variable"), self._promised("constraint")
        tokens = (token for fields in self.records for token in _TOKEN.findall(" ".join(fields)))
        for first in tokens:
            self._statement(first, tokens)
        if promised is not None and len(self._constraints) < promised:
            raise miscount(promised, len(self._constraints), "constraints")
        if size is None and self._objective is None and not self._constraints:
            raise InputError("there is no objective and no constraint")
        if size is not None and all(map(_NUMBERED.fullmatch, self._labels)):
            VARIABLES.enforce(size)
            # Some writers count the variables that occur, however those are numbered.
            if all(int(label[1:]) <= size for label in self._labels):
                self._labels = {f"x{number}": None for number in range(1, size + 1)}

    def _promised(self, what: str) -> int | None:
        found = re.search(_COUNT.format(what), self.records.text, re.MULTILINE)
        return count(found[1], f"{what}s") if found else None

    def _statement(self, first: str, tokens: Iterator[str]) -> None:
        if first == "[" or first.lower().replace(" ", "") == "soft:":
            raise InputError("soft constraints belong to the WBO format, which is not read")
        if len(first) > 1 and first.endswith(":"):
            if self._objective is not None:
                raise InputError("there may be only one objective")
            self._maximize = first.lower().startswith("max")
            self._objective, end = self._terms(_next(tokens), tokens)
            if end != ";":
                raise InputError("the objective must end with ';'")
            return
        terms, end = self._terms(first, tokens)
        if end == ";":
            raise InputError("a constraint needs a relation, such as '>= 1', before its ';'")
        sign, token = _signed(_next(tokens), tokens)
        self._constraints.append((terms, _RELATIONS[end], sign * self._numerals.read(token)))
        ENTRIES.enforce(len(self._constraints))
        if _next(tokens) != ";":
            raise InputError("a constraint must end with one number and ';'")

    def _terms(self, token: str, tokens: Iterator[str]) -> tuple[list[_Term], str]:
        """The terms, and the relation or semicolon that follows them."""
        terms: list[_Term] = []
        while token != ";" and token not in _RELATIONS:
            sign, token = _signed(token, tokens)
            numbered = token[-1].isdigit() and not _is_name(token)
            coefficient = self._numerals.read(token) if numbered else fmpq(1)
            token = _next(tokens) if numbered else token
            literals: list[tuple[str, bool]] = []
            while token in ("*", "~") or _is_name(token):
                token = _next(tokens) if token == "*" else token
                label = _next(tokens) if token == "~" else token
                if not _is_name(label):
                    raise InputError(f"a variable is needed, not {quoted(label)}")
                literals.append((label, token == "~"))
                self._labels[label] = None
                token = _next(tokens)
            if not (numbered or literals):
                raise InputError(f"a term such as '+2 x1 ~x2' is needed, not {quoted(token)}")
            self._literals += len(literals) + 1
            LITERALS.enforce(self._literals)
            terms.append((sign * coefficient, literals))
        return terms, token

    def program(self) -> Program:
        labels = [str(label) for label in in_order(self._labels)]
        names = {label: Name(name) for label, name in zip(labels, names_for(labels, "x"))}

        def literal(label: str, complemented: bool) -> Expression:
            name = names[label]
            return Sum((Number.of(1), Unary(Operator.NEGATE, name))) if complemented else name

        def written(terms: list[_Term]) -> Expression:
            return total([term(c, [literal(*each) for each in literals]) for c, literals in terms])

        function = Function(
            tuple(Variable(name.name, BITS) for name in names.values()),
            written(self._objective or []),
            tuple(Comparison(written(t), how, term(b, [])) for t, how, b in self._constraints),
        )
        return Program(function, self._maximize, {n.name: label for label, n in names.items()})


def _next(tokens: Iterator[str]) -> str:
    token = next(tokens, None)
    if token is None:
        raise InputError("the last statement does not end with ';': is the file cut short?")
    return token


def _signed(token: str, tokens: Iterator[str]) -> tuple[int, str]:
    sign = 1
    while token in ("+", "-"):
        sign, token = -sign if token == "-" else sign, _next(tokens)
    return sign, token


def _is_name(token: str) -> bool:
    return (token[0].isalpha() or token[0] == "_") and not token.endswith(":")
