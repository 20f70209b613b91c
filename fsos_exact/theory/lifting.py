"""The lifting theorem: when a sum of squares on a grid is one on the torus.

Let the ith circle be restricted to k_i points. The squares lift if

1. k_i exceeds four times the degree of f in that circle,
2. they are a sum of squares for the restriction of f, and
3. each of their exponents j there has 4 |j| < k_i.

Then no product wraps around the grid. The conditions are sufficient but not necessary, so a lift
is always decided by the checker, on the torus.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum

from ..trusted.algebra.group import CIRCLE, Character, Group
from ..trusted.certificate import Certificate, Pointwise, Proof
from ..trusted.checker import check
from ..trusted.errors import InputError
from ..trusted.language.domains import group_of
from ..trusted.statement import Statement
from .common import certified, problem_of, target_of
from .grids import lift_character, require_grid_of, restrict


class LiftingCondition(IntEnum):
    """The theorem's conditions, by their numbers in the paper."""

    FINE_GRID = 1
    SUM_OF_SQUARES = 2
    LOW_EXPONENTS = 3


@dataclass(frozen=True)
class LiftingFailure:
    condition: LiftingCondition
    reason: str

    def __str__(self) -> str:
        return f"condition {self.condition.value}: {self.reason}"


def lifting_failures(certificate: Certificate, statement: Statement) -> tuple[LiftingFailure, ...]:
    """The conditions that a certificate on a grid fails for a statement on the torus.

    The two statements' variables correspond by position.
    """
    grid, _ = _groups(certificate, statement)
    reasons = (
        _coarse_grid(statement, grid),
        _other_function(certificate, statement, grid),
        _high_exponent(_identity(certificate), statement, grid),
    )
    return tuple(
        LiftingFailure(c, reason) for c, reason in zip(LiftingCondition, reasons) if reason
    )


def lift_certificate(certificate: Certificate, statement: Statement) -> Certificate:
    """The certificate's squares as a checked proof of the statement on the torus.

    If the checker refuses them there, the error names the conditions that fail.
    """
    grid, torus = _groups(certificate, statement)
    if (proof := _identity(certificate)) is None:
        raise InputError("the certificate holds no sum of squares to lift")

    def lifted(characters: tuple[Character, ...]) -> tuple[Character, ...]:
        return tuple(lift_character(character, grid, torus) for character in characters)

    if not all(map(grid.contains, _characters(proof))):
        raise InputError("the certificate has a character outside its own group")
    blocks = tuple(replace(block, support=lifted(block.support)) for block in proof.blocks)
    try:
        return certified(statement, replace(proof, blocks=blocks), "the squares do not lift")
    except InputError as error:
        failures = lifting_failures(certificate, statement)
        raise type(error)("; ".join(map(str, [error, *failures]))) from None


def _identity(certificate: Certificate) -> Proof | None:
    if certificate.proof is not None and not isinstance(certificate.proof, Proof):
        raise InputError(
            "only one identity can be lifted, and this proof has several steps or rules: "
            "ask for it with plain=True"
        )
    return certificate.proof


def _groups(certificate: Certificate, statement: Statement) -> tuple[Group, Group]:
    if not isinstance(certificate, Certificate):
        raise TypeError(
            f"a certificate is needed here, not a {type(certificate).__name__}: "
            "a result has one as its `certificate`"
        )
    grid, torus = (group_of(problem_of(s).variables) for s in (certificate.statement, statement))
    require_grid_of(torus, grid)
    return grid, torus


def _characters(proof: Proof) -> list[Character]:
    generators = proof.remainder.generators if isinstance(proof.remainder, Pointwise) else ()
    return [*generators, *(character for block in proof.blocks for character in block.support)]


def _coarse_grid(statement: Statement, grid: Group) -> str | None:
    series = target_of(statement)
    for index, variable in enumerate(problem_of(statement).variables):
        if variable.domain.order == CIRCLE:
            degree = max((abs(e) for c in series.terms for i, e in c if i == index), default=0)
            if grid.orders[index] <= 4 * degree:
                return (
                    f"the degree in {variable.name} is {degree}, so its grid needs more than "
                    f"{4 * degree} points, and has {grid.orders[index]}"
                )
    return None


def _other_function(certificate: Certificate, statement: Statement, grid: Group) -> str | None:
    if not (verdict := check(certificate)):
        return f"the certificate is not valid on the grid ({verdict.reason})"
    if certificate.proof is None:
        return "the certificate holds no sum of squares"
    if target_of(certificate.statement) != restrict(target_of(statement), grid.orders):
        return "the certificate is not about the restriction of the function"
    if statement.claim and not statement.claim.relation.holds(certificate.proof.bound.sign()):
        return "the certificate's bound is too weak for the claim"
    return None


def _high_exponent(proof: Proof | None, statement: Statement, grid: Group) -> str | None:
    if proof is None:
        return None
    variables = problem_of(statement).variables
    generators = proof.remainder.generators if isinstance(proof.remainder, Pointwise) else ()
    for character in filter(grid.contains, _characters(proof)):
        for index, exponent in character:
            name, points = variables[index].name, grid.orders[index]
            if variables[index].domain.order != CIRCLE:
                continue
            if character in generators:
                return f"a dense certificate has exponents of {name} all around the grid"
            if 4 * (size := min(exponent, points - exponent)) >= points:
                return (
                    f"a square has degree {size} in {name}, so its grid needs more than "
                    f"{4 * size} points, and has {points}"
                )
    return None
