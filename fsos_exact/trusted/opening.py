"""What a statement becomes before any rule is applied: a goal, and its side goals."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from .goal import Goal
from .language.expression import Expression


@dataclass(frozen=True)
class Relaxation:
    """A proof's choices in turning its statement into a goal.

    For a formula, soft clauses of up to `width` literals are multiplied out, and those numbered
    in `assumed` serve as constraints. Without a width the target is 0. For a colouring, `colors`
    is the number that is too few. For an expression, `circles` makes closed intervals circles and
    not lines, and `cover` divides each angle once more.
    """

    width: int | None = None
    assumed: tuple[int, ...] = ()
    colors: int | None = None
    circles: bool = False
    cover: int = 1


@dataclass(frozen=True)
class Side:
    """A further goal: that `node` is defined or, without a node, a later relation of a chain."""

    goal: Goal
    node: Expression | None = None


@dataclass(frozen=True)
class Opening:
    """A lower bound on the goal's target is one on the statement's, once the sides are proved.

    An angle t has u = exp(i t / q), where `scales` has q at its index. Each of `equations` gives
    the multiples of angles, by index, and of pi whose sum is 0. `named` has the expression for
    which each of the goal's names first stood.
    """

    goal: Goal
    sides: tuple[Side, ...] = ()
    scales: tuple[int, ...] = ()
    equations: tuple[tuple[dict[int, fmpq], fmpq], ...] = ()
    named: tuple[Expression, ...] = ()
