"""A certificate: a statement, the status claimed for it, and the evidence.

The Gram convention, used everywhere: a matrix Q on a support v stands for the function

    v* Q v = sum over a, b of Q[a, b] * conj(v[a]) * v[b].

So the first index is conjugated, and the square |r v|^2 of a row r has the Gram matrix r* r.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from os import PathLike
from typing import Any, TypeAlias

from flint import fmpq

from .algebra.cyclotomic import Cyclotomic
from .algebra.group import Character
from .algebra.matrix import Matrix
from .algebra.rootsum import RootSum
from .statement import Statement

Terms: TypeAlias = tuple[tuple[Character, Cyclotomic], ...]


class Status(StrEnum):
    PROVED = "proved"
    BOUNDED = "bounded"
    REFUTED = "refuted"
    UNKNOWN = "unknown"
    SUPPORT_TOO_SMALL = "support-too-small"

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True)
class Squares:
    """The sum of weights[i] * |rows[i] v|^2, times an inequality if `constraint` names one."""

    support: tuple[Character, ...]
    weights: tuple[Cyclotomic, ...]
    rows: Matrix
    constraint: int | None = None


@dataclass(frozen=True)
class Gram:
    """The function (B v)* gram (B v), where B is `basis` or else the identity.

    `gram` is PSD because gram - witness* witness is diagonally dominant.
    """

    support: tuple[Character, ...]
    gram: Matrix
    witness: Matrix
    basis: Matrix | None = None
    constraint: int | None = None


Block: TypeAlias = Squares | Gram


@dataclass(frozen=True)
class Multiplier:
    """A real function of any sign, times the function that vanishes where a constraint holds."""

    constraint: int
    terms: Terms


@dataclass(frozen=True)
class Dominated:
    """The remainder is nonnegative because its constant term outweighs the rest."""


@dataclass(frozen=True)
class Pointwise:
    """The remainder is a function of these characters, nonnegative at each of their values.

    This is the dense certificate: the sum of remainder(x) * |indicator of x|^2.
    """

    generators: tuple[Character, ...]


@dataclass(frozen=True)
class Proof:
    """The identity target = bound + blocks + multipliers + remainder.

    The remainder is zero unless a rule for it is given. For a formula, `width` is the length up
    to which soft clauses are multiplied out; without it the target is 0, and a positive bound is
    a contradiction. For a colouring, `colors` is the number of colours that is too few.
    """

    bound: Cyclotomic
    blocks: tuple[Block, ...] = ()
    multipliers: tuple[Multiplier, ...] = ()
    remainder: Dominated | Pointwise | None = None
    width: int | None = None
    colors: int | None = None


@dataclass(frozen=True)
class Turn:
    """The point u = exp(2 pi i fraction) of a circle."""

    fraction: fmpq


Coordinate: TypeAlias = int | Turn | Cyclotomic


@dataclass(frozen=True)
class Point:
    """A point and the value there.

    A coordinate is the integer k for u = zeta(N)^k on a finite domain, a turn or u itself on a
    circle, and the variable's own value on an interval. For formulas and cuts it is 0 or 1, and
    for colourings the number of a colour.
    """

    coordinates: tuple[Coordinate, ...]
    value: RootSum


@dataclass(frozen=True)
class Dual:
    """A functional, given by its value on characters, that no sum of squares can make negative.

    Its moment matrix M[a, b] = moment of conj(v[a]) v[b] on the support is PSD because
    M - witness* witness is diagonally dominant.
    """

    support: tuple[Character, ...]
    moments: Terms
    witness: Matrix


@dataclass(frozen=True)
class Certificate:
    """Unchecked data. Only `check` says whether it shows its status."""

    statement: Statement
    status: Status
    proof: Proof | None = None
    point: Point | None = None
    dual: Dual | None = None

    def save(self, path: str | PathLike[str]) -> None:
        """Write the file atomically, gzipped if its name ends in .gz."""
        from .files import save

        save(self, path)

    def __reduce__(self) -> tuple[Any, ...]:
        from .files import dumps, loads

        return loads, (dumps(self),)
