"""What was typed, before any name has a meaning. Text and SymPy objects both become these trees.

The bindings come last in a claim, and decide what stands before them: `k` may be an index, a
residue or an angle. So a claim is parsed whole, and given its meaning afterwards.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq


class Literal(NamedTuple):
    value: fmpq
    place: str = ""


class Word(NamedTuple):
    """A name. It is `called` if a parenthesis follows, as in x(x + 1)."""

    text: str
    place: str = ""
    called: bool = False


class Element(NamedTuple):
    """An indexed name, as x[i, j]."""

    stem: str
    indices: tuple[Syntax, ...]
    place: str = ""


class Range(NamedTuple):
    """low..high, with both ends. The ends are integers, or the names of a run."""

    low: Syntax
    high: Syntax
    place: str = ""


class Negation(NamedTuple):
    operand: Syntax
    place: str = ""


class Addition(NamedTuple):
    terms: tuple[Syntax, ...]
    place: str = ""


class Divisor(NamedTuple):
    """A factor that stands after `/`."""

    operand: Syntax
    place: str = ""


class Multiplication(NamedTuple):
    factors: tuple[Syntax, ...]
    place: str = ""


class Raising(NamedTuple):
    base: Syntax
    exponent: Syntax
    place: str = ""


class Call(NamedTuple):
    """A function of the language, or one of the operators `%` and `//`."""

    name: str
    arguments: tuple[Syntax, ...]
    place: str = ""


class Chain(NamedTuple):
    """Sides with a relation between each two. `places` are those of the relations."""

    sides: tuple[Syntax, ...]
    relations: tuple[str, ...] = ()
    places: tuple[str, ...] = ()


class Loop(NamedTuple):
    """`for counter in values`, and the condition after `if`, if there is one.

    An `oriented` range may not run backwards, since SymPy negates a sum over such a one.
    """

    counter: Word
    values: Range
    condition: Chain | None = None
    oriented: bool = False


class Fold(NamedTuple):
    """sum, prod, min or max of the body, over the loops. The first loop is the outermost."""

    name: str
    body: Syntax
    loops: tuple[Loop, ...]
    place: str = ""


class Interval(NamedTuple):
    low: Syntax
    high: Syntax
    low_open: bool
    high_open: bool
    place: str = ""


class Members(NamedTuple):
    """A set in braces. A member may be a range."""

    members: tuple[Syntax, ...]
    place: str = ""


Syntax: TypeAlias = (
    Literal
    | Word
    | Element
    | Range
    | Negation
    | Addition
    | Divisor
    | Multiplication
    | Raising
    | Call
    | Fold
)
DomainSyntax: TypeAlias = Word | Call | Interval | Members


class Binding(NamedTuple):
    names: tuple[Syntax, ...]
    domain: DomainSyntax


class Condition(NamedTuple):
    """A chain of relations, once for each value of the loops."""

    chain: Chain
    loops: tuple[Loop, ...] = ()


class Sentence(NamedTuple):
    """A claim or an expression, what follows `for`, and what follows `where`."""

    claim: Chain
    bindings: tuple[Binding | Chain, ...] = ()
    conditions: tuple[Condition, ...] = ()


def parts(node: Syntax) -> Sequence[Syntax]:
    """The trees directly under a node, in reading order."""
    match node:
        case Literal() | Word():
            return ()
        case Negation(operand) | Divisor(operand):
            return (operand,)
        case Addition(many) | Multiplication(many) | Call(_, many) | Element(_, many):
            return many
        case Range(first, second) | Raising(first, second):
            return first, second
        case Fold(_, body, loops):
            return [body, *(part for loop in loops for part in loop_parts(loop))]


def loop_parts(loop: Loop) -> Sequence[Syntax]:
    return [loop.values, *(loop.condition.sides if loop.condition else ())]


def walk(*roots: Syntax) -> Iterator[Syntax]:
    """Every node of the trees, in reading order."""
    pending = list(reversed(roots))
    while pending:
        yield (node := pending.pop())
        pending += reversed(parts(node))
