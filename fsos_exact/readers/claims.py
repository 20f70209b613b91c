"""The claim that goes with a problem, from the purpose, the options and the defaults."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, TypeAlias

from ..trusted.errors import InputError, quoted
from ..trusted.language.expression import Expression, Number
from ..trusted.statement import (
    Claim,
    Coloring,
    Cut,
    Formula,
    Function,
    Problem,
    Relation,
    Statement,
    Table,
)
from ..trusted.targets import threshold
from .places import at
from .scalars import exact_number
from .text import is_plain_number

Purpose: TypeAlias = Literal["prove", "bound", "match"]

NONNEGATIVE = Claim(Relation.AT_LEAST, Number.of(0))


def stated_claim(at_least: object, at_most: object, colors: int | None = None) -> Claim | None:
    """The claim that the options make."""
    if sum(option is not None for option in (at_least, at_most, colors)) > 1:
        raise InputError("give only one of --at-least, --at-most and --colors")
    if colors is not None:
        if not isinstance(colors, int) or colors < 1:
            raise InputError("--colors needs a positive integer")
        return Claim(Relation.ABOVE, Number.of(colors))
    if at_least is None and at_most is None:
        return None
    with at("--at-most" if at_least is None else "--at-least"):
        if at_least is None:
            claim = Claim(Relation.AT_MOST, _constant(at_most))
        else:
            claim = Claim(Relation.AT_LEAST, _constant(at_least))
        threshold(claim)
    return claim


def _constant(value: object) -> Expression:
    if not isinstance(value, str) or is_plain_number(value):
        return Number(exact_number(value))
    from . import language

    return language.constant(value)


def for_purpose(
    written: Statement,
    purpose: Purpose,
    stated: Claim | None,
    default: Claim | None = None,
    maximize: bool = False,
) -> Statement:
    """`default` is what to prove of a function that comes with no claim."""
    if purpose not in ("prove", "bound", "match"):
        raise InputError(f"{quoted(purpose)} is not a goal: the goals are prove, bound and match")
    if purpose == "bound":
        return _to_bound(written, maximize)
    if written.claim is not None and stated is not None:
        raise InputError("the claim has its own relation, so --at-least and --at-most do not apply")
    claim = written.claim or stated
    if claim is None and purpose == "prove":
        claim = default or _default_claim(written.problem)
    return written if claim is None else Statement(written.problem, claim, written.chain)


def _to_bound(written: Statement, maximize: bool) -> Statement:
    """Of a claim, its left side. Of a chain such as -2 <= e <= 2, what stands in the middle."""
    problem = written.problem
    if written.chain and written.claim is not None and isinstance(problem, Function):
        if len(written.chain) > 1:
            raise InputError("a chain of three or more relations has no one expression to bound")
        problem = replace(problem, expression=written.claim.right)
    if maximize and isinstance(problem, Formula | Coloring):
        raise InputError("--maximize is for an expression, a table, a QUBO or the like")
    # The optimum of a cut is a maximum already.
    return Statement(
        problem, maximize=(maximize or written.maximize) and not isinstance(problem, Cut)
    )


def _default_claim(problem: Problem) -> Claim:
    match problem:
        case Table():
            return NONNEGATIVE
        case Formula(_, clauses):
            if any(clause.weight is not None and clause.weight < 1 for clause in clauses):
                return Claim(Relation.ABOVE, Number.of(0))
            return Claim(Relation.AT_LEAST, Number.of(1))
        case Cut():
            missing = "give --at-most or --at-least for its largest cut, or --colors"
        case Coloring():
            missing = "give --colors K for the claim that K colours are too few"
        case _:
            missing = "add a relation such as '>= 0', or give --at-least or --at-most"
    raise InputError(f"there is no claim to prove: {missing}, or ask for a bound")
