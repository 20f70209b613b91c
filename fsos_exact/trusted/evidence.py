"""What a certificate holds: a statement, the status claimed for it, and the evidence."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from .algebra.algebraic import Root
from .algebra.cyclotomic import Cyclotomic
from .algebra.rootsum import RootSum
from .evaluation import Coordinate
from .opening import Relaxation
from .rules import Block, Dominated, Multiplier, Pointwise
from .rules.duals import Dual
from .statement import Statement
from .step import Step


class Status(StrEnum):
    PROVED = "proved"
    BOUNDED = "bounded"
    REFUTED = "refuted"
    UNKNOWN = "unknown"
    SUPPORT_TOO_SMALL = "support-too-small"

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True, eq=False)
class Tree:
    """A proof that the statement's target is at least `bound`, or above it if `strict`.

    `step` proves that of the goal which `relaxation` gives, and `sides` prove its side goals.
    """

    bound: Cyclotomic
    step: Step
    strict: bool = False
    sides: tuple[Step, ...] = ()
    relaxation: Relaxation = field(default_factory=Relaxation)


@dataclass(frozen=True)
class Proof:
    """A proof of version 1: the identity target = bound + blocks + multipliers + remainder.

    Constraints are numbered as the problem's clauses or edges, and closed intervals are circles.
    `width` and `colors` are those of a relaxation. It is checked as the tree that it migrates to.
    """

    bound: Cyclotomic
    blocks: tuple[Block, ...] = ()
    multipliers: tuple[Multiplier, ...] = ()
    remainder: Dominated | Pointwise | None = None
    width: int | None = None
    colors: int | None = None


@dataclass(frozen=True)
class Point:
    """A point, with one coordinate for each variable, and the value there.

    A coordinate is the integer k for u = zeta(N)^k on a finite domain, a point of the circle, an
    angle, or a real variable's own value. For formulas and cuts it is 0 or 1, and for colourings
    the number of a colour. Unless it is `exact`, the value is only a bound on the true one, from
    the side on which the point bounds the optimum.
    """

    coordinates: tuple[Coordinate, ...]
    value: RootSum | Root
    exact: bool = True


@dataclass(frozen=True)
class Contents:
    """Unchecked data. `version` is that of the file that it was read from, if any."""

    statement: Statement
    status: Status
    proof: Proof | Tree | None = None
    point: Point | None = None
    dual: Dual | None = None
    version: int | None = field(default=None, compare=False, repr=False)
